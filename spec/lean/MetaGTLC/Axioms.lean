import Lean

/-! The checks that `Audit.lean` makes. -/

namespace MetaGTLC

open Lean

/-- Fails if this file, or a module that is not Lean's, rests on more than Lean's own three axioms. -/
def checkAxioms : MetaM Unit := do
  let env ← getEnv
  let mut names := env.constants.map₂.toArray.map (·.1)
  for (module, data) in env.header.moduleNames.zip env.header.moduleData do
    unless [`Init, `Std, `Lean].contains module.getRoot do
      names := names ++ data.constNames
  for name in names do
    for used in ← collectAxioms name do
      unless [``propext, ``Classical.choice, ``Quot.sound].contains used do
        throwError "{name} rests on the axiom {used}"

/-- Fails if a module of the project is not imported, so that `checkAxioms` would miss it. The files in
`Exports` are about other rules, and `check` checks each by itself. -/
def checkImports : MetaM Unit := do
  let header := (← getEnv).header
  let project := (← IO.FS.realPath (← getFileName)).parent.getD "."
  let isOurs (folder : System.FilePath) := pure (folder != project / ".lake" && folder != project / "Exports")
  for file in ← project.walkDir isOurs do
    if file.extension == some "lean" then
      let module ← moduleNameOfFileName file project
      unless module == `Audit || header.moduleNames.contains module do
        throwError "{module} is not imported, so its axioms are not checked: add it to MetaGTLC.lean"

end MetaGTLC

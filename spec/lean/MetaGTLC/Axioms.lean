import Lean
import MetaGTLC.Theorems

/-! The build fails here if anything in the project rests on more than Lean's own three axioms. -/

open Lean in
run_meta do
  let env ← getEnv
  for (module, data) in env.header.moduleNames.zip env.header.moduleData do
    if module.getRoot == `MetaGTLC then
      for name in data.constNames do
        for used in ← collectAxioms name do
          unless [``propext, ``Classical.choice, ``Quot.sound].contains used do
            throwError "{name} rests on the axiom {used}"

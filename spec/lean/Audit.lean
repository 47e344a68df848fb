import MetaGTLC
import MetaGTLC.Axioms
import Serve

/-! The build fails here if any module of the project rests on more than Lean's own three axioms. -/

run_meta MetaGTLC.checkImports
run_meta MetaGTLC.checkAxioms

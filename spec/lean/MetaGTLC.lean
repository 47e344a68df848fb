import MetaGTLC.Theorems
import MetaGTLC.Axioms

import MetaGTLC.Theorems

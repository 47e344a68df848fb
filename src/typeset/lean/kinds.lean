
/-! ## Declared variables and names

Each is a number. A binder has no name: under it, 0 is its own variable, and `n + 1` is what is `n`
outside. Each kind counts only its own binders. So terms that differ only in bound names are equal,
and every value of a sort is a term.

`names_X` lists the free variables of the kind of `X`, and `map_X` renames them. What a rule writes as
`∀X. A` is the form around `map_X (close X) A`. -/

/-- How a variable is known under a binder of `X`. -/
def close (X n : Nat) : Nat := if n = X then 0 else n + 1

/-- A renaming, under one more binder. -/
def under (f : Nat → Nat) : Nat → Nat
  | 0 => 0
  | n + 1 => f n + 1

/-- The free variables of a binder's scope, as they are known outside. -/
def outside : List Nat → List Nat
  | [] => []
  | 0 :: rest => outside rest
  | (n + 1) :: rest => n :: outside rest

-- their names and renamings

/-! The syntax of the calculus, from its grammar. A declared form is named by its declaration. -/

set_option autoImplicit false
set_option linter.unusedVariables false

namespace MetaGTLC

/-- Variables of both levels. Only their equality matters. -/
abbrev Name := Nat

abbrev Label := Int
-- the sorts

-- object types as types
-- kinds.lean

end MetaGTLC
-- Functions.lean

namespace MetaGTLC

/-! ## Frames and code -/

-- plugging

-- splice-free

/-! ## Every name in a term, bound or free -/

-- names
/-- `z fresh`, where `used` has the names in the rest of the goal. -/
abbrev is_fresh (z : Name) (used : List Name) : Prop := z ∉ used

/-- A name in the place of `y` that is not `used`. Two names never get the same one. -/
def freshName (used : List Name) (y : Name) : Name := used.foldr max 0 + 1 + y

/-! ## Free variables -/

-- free variables
class HasFree (α : Type) where
  hasFree : Name → α → Bool

instance : HasFree CcTerm := ⟨CcTerm.hasFree⟩
instance : HasFree CcCode := ⟨CcCode.hasFree⟩

abbrev is_free {α : Type} [HasFree α] (x : Name) (M : α) : Prop := HasFree.hasFree x M = true

/-! ## Renaming. No binder in the term may be called `new`. -/

-- renaming
/-! ## Substitution

`apart` renames each binder that would capture a variable of `V`. Then `graft` puts `V` for each free
`x` that is a term of MetaCC. -/

/-- The name that a form's binder `y` gets. `scopes` has each binder of the form, once for each part in
which it binds, with whether `V` goes into that part. -/
def binderName (isFreeInV : Name → Bool) (used : List Name) (scopes : List (Name × Bool)) (y : Name) : Name :=
  if scopes.contains (y, true) && isFreeInV y then freshName used y else y

-- substitution
-- substitution for declared variables
def CcTerm.replace (x : Name) (V N : CcTerm) : CcTerm := CcTerm.graft x V (CcTerm.apart x V N)

abbrev replace (N : CcTerm) (x : Name) (V M : CcTerm) : Prop := M = CcTerm.replace x V N

/-! `under_binder` is the paper's case of `binderName`, for one `λ`. No rule file can change it, and
substitution goes by the binders above. Its rules need these. -/

inductive Node where
  | CcTerm (M : CcTerm)
  | CcCode (M : CcCode)

def has_free : Node → Name → Prop
  | .CcTerm M, x | .CcCode M, x => is_free x M

def fresh : Name → Node → CcTerm → Name → Prop
  | y, .CcTerm N, V, z | y, .CcCode N, V, z => z = freshName (y :: N.names ++ V.names) y

end MetaGTLC

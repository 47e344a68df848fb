import MetaGTLC.Functions

/-! Variables and substitution. It mirrors `spec/src/syntax/variables.rs` and `substitution.rs`. -/

namespace MetaGTLC

mutual
/-- `Node::has_free` -/
def CcTerm.hasFree (x : Name) : CcTerm → Bool
  | .Var y => x == y
  | .Const _ | .Blame _ => false
  | .Lam y _ M => x != y && M.hasFree x
  | .App L M => L.hasFree x || M.hasFree x
  | .Cast M _ => M.hasFree x
  | .Quote M => M.hasFree x

def CcCode.hasFree (x : Name) : CcCode → Bool
  | .OVar y => x == y
  | .OConst _ => false
  | .OLam y M => x != y && M.hasFree x
  | .OApp L M => L.hasFree x || M.hasFree x
  | .Ann M _ => M.hasFree x
  | .Splice M => M.hasFree x
end

def Node.hasFree (x : Name) : Node → Bool
  | .CcTerm M => M.hasFree x
  | .CcCode M => M.hasFree x

class HasFree (α : Type) where
  hasFree : Name → α → Bool

instance : HasFree CcTerm := ⟨CcTerm.hasFree⟩
instance : HasFree CcCode := ⟨CcCode.hasFree⟩

abbrev is_free {α} [HasFree α] (x : Name) (M : α) : Prop := HasFree.hasFree x M = true
abbrev has_free (N : Node) (x : Name) : Prop := N.hasFree x = true

mutual
/-- A number above every name in the term, bound or free. -/
def CcTerm.above : CcTerm → Nat
  | .Var x => x + 1
  | .Const _ | .Blame _ => 0
  | .Lam x _ M => max (x + 1) M.above
  | .App L M => max L.above M.above
  | .Cast M _ => M.above
  | .Quote M => M.above

def CcCode.above : CcCode → Nat
  | .OVar x => x + 1
  | .OConst _ => 0
  | .OLam x M => max (x + 1) M.above
  | .OApp L M => max L.above M.above
  | .Ann M _ => M.above
  | .Splice M => M.above
end

def Node.above : Node → Nat
  | .CcTerm M => M.above
  | .CcCode M => M.above

/-- `fresh`. The Rust picks another name, which also occurs nowhere in `N` or `V`. -/
def freshName (N : Node) (V : CcTerm) : Name := max N.above V.above

abbrev fresh (_ : Name) (N : Node) (V : CcTerm) (z : Name) : Prop := z = freshName N V

mutual
/-- `Node::rename` -/
def CcTerm.rename (old new : Name) : CcTerm → CcTerm
  | .Var x => .Var (if x = old then new else x)
  | .Const k => .Const k
  | .Blame ℓ => .Blame ℓ
  | .Lam x A M => .Lam x A (if x = old then M else M.rename old new)
  | .App L M => .App (L.rename old new) (M.rename old new)
  | .Quote M => .Quote (M.rename old new)
  | .Cast M c => .Cast (M.rename old new) c

def CcCode.rename (old new : Name) : CcCode → CcCode
  | .OVar x => .OVar (if x = old then new else x)
  | .OConst k => .OConst k
  | .OLam x M => .OLam x (if x = old then M else M.rename old new)
  | .OApp L M => .OApp (L.rename old new) (M.rename old new)
  | .Ann M T => .Ann (M.rename old new) T
  | .Splice M => .Splice (M.rename old new)
end

mutual
def CcTerm.height : CcTerm → Nat
  | .Var _ | .Const _ | .Blame _ => 0
  | .App L M => max L.height M.height + 1
  | .Lam _ _ M | .Cast M _ => M.height + 1
  | .Quote M => M.height + 1

def CcCode.height : CcCode → Nat
  | .OVar _ | .OConst _ => 0
  | .OApp L M => max L.height M.height + 1
  | .OLam _ M | .Ann M _ => M.height + 1
  | .Splice M => M.height + 1
end

mutual
@[simp] theorem CcTerm.height_rename (y z : Name) : (M : CcTerm) → (M.rename y z).height = M.height
  | .Var _ | .Const _ | .Blame _ => rfl
  | .App L M => by simp [CcTerm.rename, CcTerm.height, L.height_rename, M.height_rename]
  | .Lam _ _ M | .Cast M _ => by
    simp [CcTerm.rename, CcTerm.height, apply_ite, M.height_rename]
  | .Quote M => by
    simp [CcTerm.rename, CcTerm.height, M.height_rename]

@[simp] theorem CcCode.height_rename (y z : Name) : (M : CcCode) → (M.rename y z).height = M.height
  | .OVar _ | .OConst _ => rfl
  | .OApp L M => by simp [CcCode.rename, CcCode.height, L.height_rename, M.height_rename]
  | .OLam _ M | .Ann M _ => by
    simp [CcCode.rename, CcCode.height, apply_ite, M.height_rename]
  | .Splice M => by
    simp [CcCode.rename, CcCode.height, M.height_rename]
end

/-- The answer of the judgment `under_binder`, which the traversal asks. The theorem
`binderName_iff` holds it to the exported rules. -/
def binderName (y : Name) (N : Node) (x : Name) (V : CcTerm) : Option Name :=
  if y = x then none
  else if !V.hasFree y then some y
  else if N.hasFree x then some (freshName N V)
  else none

mutual
/-- `Substitution::term` -/
def CcTerm.replace (x : Name) (V : CcTerm) : CcTerm → CcTerm
  | .Var y => if y = x then V else .Var y
  | .Const k => .Const k
  | .Blame ℓ => .Blame ℓ
  | .Lam y A N =>
    match binderName y (.CcTerm N) x V with
    | none => .Lam y A N
    | some z => .Lam z A (CcTerm.replace x V (if z = y then N else N.rename y z))
  | .App L M => .App (CcTerm.replace x V L) (CcTerm.replace x V M)
  | .Quote M => .Quote (CcCode.replace x V M)
  | .Cast M c => .Cast (CcTerm.replace x V M) c
termination_by M => M.height
decreasing_by all_goals simp [CcTerm.height, apply_ite] <;> omega

/-- `Substitution::code` -/
def CcCode.replace (x : Name) (V : CcTerm) : CcCode → CcCode
  | .OVar y => .OVar y
  | .OConst k => .OConst k
  | .OLam y N =>
    match binderName y (.CcCode N) x V with
    | none => .OLam y N
    | some z => .OLam z (CcCode.replace x V (if z = y then N else N.rename y z))
  | .OApp L M => .OApp (CcCode.replace x V L) (CcCode.replace x V M)
  | .Ann M T => .Ann (CcCode.replace x V M) T
  | .Splice M => .Splice (CcTerm.replace x V M)
termination_by M => M.height
decreasing_by all_goals simp [CcCode.height, apply_ite] <;> omega
end

abbrev replace (N : CcTerm) (x : Name) (V M : CcTerm) : Prop := M = CcTerm.replace x V N

end MetaGTLC

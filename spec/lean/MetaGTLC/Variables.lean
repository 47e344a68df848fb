import MetaGTLC.Forms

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

/-! The traversal of `substitution.rs`. At each binder it asks `enters`, for which `Rules.lean` gives
its judgment `under_binder`. -/

section
variable (enters : Name → Node → Name → CcTerm → Name → Prop) (x : Name) (V : CcTerm)

mutual
/-- `Substitution::term` -/
inductive CcTerm.Replaced : CcTerm → CcTerm → Prop where
  | same : CcTerm.Replaced (.Var x) V
  | other {y} : y ≠ x → CcTerm.Replaced (.Var y) (.Var y)
  | const {k} : CcTerm.Replaced (.Const k) (.Const k)
  | blame {ℓ} : CcTerm.Replaced (.Blame ℓ) (.Blame ℓ)
  | pastLam {y A N} : (∀ z, ¬ enters y (.CcTerm N) x V z) → CcTerm.Replaced (.Lam y A N) (.Lam y A N)
  | intoLam {y z A N M} : enters y (.CcTerm N) x V z →
      CcTerm.Replaced (if z = y then N else N.rename y z) M → CcTerm.Replaced (.Lam y A N) (.Lam z A M)
  | app {L L' M M'} :
      CcTerm.Replaced L L' → CcTerm.Replaced M M' → CcTerm.Replaced (.App L M) (.App L' M')
  | quote {M M'} : CcCode.Replaced M M' → CcTerm.Replaced (.Quote M) (.Quote M')
  | cast {M M' c} : CcTerm.Replaced M M' → CcTerm.Replaced (.Cast M c) (.Cast M' c)

/-- `Substitution::code` -/
inductive CcCode.Replaced : CcCode → CcCode → Prop where
  | ovar {y} : CcCode.Replaced (.OVar y) (.OVar y)
  | oconst {k} : CcCode.Replaced (.OConst k) (.OConst k)
  | pastOLam {y N} : (∀ z, ¬ enters y (.CcCode N) x V z) → CcCode.Replaced (.OLam y N) (.OLam y N)
  | intoOLam {y z N M} : enters y (.CcCode N) x V z →
      CcCode.Replaced (if z = y then N else N.rename y z) M → CcCode.Replaced (.OLam y N) (.OLam z M)
  | oapp {L L' M M'} :
      CcCode.Replaced L L' → CcCode.Replaced M M' → CcCode.Replaced (.OApp L M) (.OApp L' M')
  | ann {M M' T} : CcCode.Replaced M M' → CcCode.Replaced (.Ann M T) (.Ann M' T)
  | splice {M M'} : CcTerm.Replaced M M' → CcCode.Replaced (.Splice M) (.Splice M')
end

end

abbrev replace (enters : Name → Node → Name → CcTerm → Name → Prop)
    (N : CcTerm) (x : Name) (V M : CcTerm) : Prop :=
  CcTerm.Replaced enters x V N M

end MetaGTLC

import MetaGTLC.Rules

/-! Substitution as a function, for the evaluator. The rules do not mention it: `substitute_iff` proves
that it follows them. -/

namespace MetaGTLC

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

/-- The answer of the judgment `under_binder`. -/
def binderName (y : Name) (N : Node) (x : Name) (V : CcTerm) : Option Name :=
  if y = x then none
  else if !V.hasFree y then some y
  else if N.hasFree x then some (freshName N V)
  else none

mutual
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

end MetaGTLC

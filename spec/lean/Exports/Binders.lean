import MetaGTLC.Rules

/-! The substitution that the binders of `tests/rules/exported/recursion.rules` give. -/

namespace MetaGTLC

abbrev letrec (y : Name) (M N : CcTerm) : CcTerm := .«letrec _ : _ = _ in _» y .Star M N
abbrev recursive (f y : Name) (M : CcTerm) : CcTerm := .«rec _ _ : _ . _» f y .Star M

/-- A binder hides its name in each part where it binds. -/
example (V) : CcTerm.replace 0 V (letrec 0 (.Var 0) (.Var 0)) = letrec 0 (.Var 0) (.Var 0) := rfl

/-- A binder that would capture in one part is renamed in both. -/
example : ∃ z, z ≠ 1 ∧
    CcTerm.replace 0 (.Var 1) (letrec 1 (.Var 1) (.App (.Var 0) (.Var 1))) =
      letrec z (.Var z) (.App (.Var 1) (.Var z)) :=
  ⟨3, by decide, rfl⟩

/-- It keeps its name if there is nothing to capture. -/
example : CcTerm.replace 0 (.Var 1) (letrec 1 (.Var 1) (.Var 2)) = letrec 1 (.Var 1) (.Var 2) := rfl

/-- Two binders of one form stay apart. -/
example : ∃ f y, [f, y, 1, 2].Nodup ∧
    CcTerm.replace 0 (.App (.Var 1) (.Var 2)) (recursive 1 2 (.App (.Var 0) (.App (.Var 1) (.Var 2)))) =
      recursive f y (.App (.App (.Var 1) (.Var 2)) (.App (.Var f) (.Var y))) :=
  ⟨4, 5, by decide, rfl⟩

/-- An object variable is renamed with its binder, and is never replaced. -/
example : ∃ z, z ≠ 1 ∧
    CcTerm.replace 0 (.Quote (.OVar 1)) (.Quote (.OLam 1 (.OApp (.Splice (.Var 0)) (.OApp (.OVar 0) (.OVar 1))))) =
      .Quote (.OLam z (.OApp (.Splice (.Quote (.OVar 1))) (.OApp (.OVar 0) (.OVar z)))) :=
  ⟨3, by decide, rfl⟩

/-- Where the paper's rules go under a `λ`, they give it the same name. -/
theorem binderName_follows_the_rules {y N x V z} (h : under_binder y (.CcTerm N) x V z) :
    binderName V.hasFree ([y] ++ N.names ++ V.names) [(y, x != y && N.hasFree x)] y = z := by
  cases h <;> simp_all [binderName, fresh, has_free, is_free, HasFree.hasFree, eq_comm (a := x)]

end MetaGTLC

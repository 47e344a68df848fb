import MetaGTLC.Proofs.Results

/-! The statements speak of real programs, and the tempting ones are false. -/

namespace MetaGTLC

deriving instance DecidableEq for Primitive, Constant, Coercion
deriving instance DecidableEq for CcTerm, CcCode

namespace Examples

/-- The type of a program, and its term after at most 50 steps. -/
def ending (P : MetaTerm) : Option (Ty × CcTerm) :=
  (P.compiled .EMPTY).map fun r => (r.1, (run 50 r.2 #[]).1)

theorem ends {P A N} (h : ending P = some (A, N)) : ∃ M, compile .EMPTY P A M ∧ steps M N := by
  obtain ⟨⟨_, M⟩, c, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
  exact ⟨M, compiled_sound.1 _ _ _ _ c, run_steps ..⟩

abbrev int : Ty := .ofBaseType .Int
abbrev objectInt : ObjectTy := .ofBaseType .Int

/-- `((λx:⋆. x) M)ˡ` -/
def dyn (ℓ : Label) (M : MetaTerm) : MetaTerm := .App ℓ (.Lam 9 .Star (.Var 9)) M

/-- `(λx:A. x) ≺1≻` -/
def pass (A : Ty) : MetaTerm := .App 1 (.Lam 0 A (.Var 0)) (.Quote (.OConst (.Int 1)))

theorem meta_eval_differs : ¬ SameMetaEval := fun same => by
  obtain ⟨M, c, s⟩ := @ends (pass (.Code objectInt)) (.Code objectInt) (.Quote (.OConst (.Int 1)))
    (by decide_cbv)
  obtain ⟨_, _, c', -⟩ := @same _ (pass .Star) _ (by repeat constructor) ⟨_, M, c, s, trivial⟩
  have typed : meta_type .EMPTY (pass .Star) .Star :=
    .«⊢ᵐ-app» (.«⊢ᵐ-lam» (.«⊢ᵐ-var» rfl)) (.«⊢ᵐ-quote» (T := objectInt) (.«⊢ᵒ-const» rfl)) .«∼-⋆-left»
  cases (compile_unique (typed_compiles typed).choose_spec c').1

/-- `((λx:A. (suc (dyn x))³) (dyn true))¹` -/
def late (A : Ty) : MetaTerm :=
  .App 1 (.Lam 0 A (.App 3 (.Const (.Prim .Suc)) (dyn 2 (.Var 0)))) (dyn 4 (.Const (.Bool true)))

theorem blame_differs : ¬ SameBlame := fun same => by
  obtain ⟨M, c, s⟩ := @ends (late int) (.ofBaseType .Nat) (.Blame 1) (by decide_cbv)
  obtain ⟨_, c', s'⟩ := @ends (late .Star) (.ofBaseType .Nat) (.Blame 3) (by decide_cbv)
  have three := @same (late int) (late .Star) _ 3 (by repeat constructor) (compile_typed c).1
    ⟨_, _, c', s'⟩
  cases s.same_end (((outcomes c).2.1 _).1 three) (fun _ => blame_ends) fun _ => blame_ends

/-- `(λy. M) : Int → Int`, where `y` is the name `1`. -/
def function (M : CodeTerm) : CodeTerm := .Ann (.OLam 1 M) (.Fun objectInt objectInt)

/-- `≺function ~((λx:A. ≺(function ~x) 0≻) ≺y≻)≻`: open code, and a binder to rename. -/
def capture (A : Ty) : MetaTerm :=
  let body := .Quote (.OApp (function (.Splice 1 (.Var 0))) (.OConst (.Int 0)))
  .Quote (function (.Splice 3 (.App 2 (.Lam 0 A body) (.Quote (.OVar 1)))))

example : ∀ A ∈ [Ty.Code objectInt, .CodeStar, .Star],
    let T : ObjectTy := .Fun objectInt objectInt
    let call := .OApp (.Ann (.OLam 2 (.OVar 1)) T) (.OConst (.Int 0))
    ending (capture A) = some (.Code T, .Quote (.Ann (.OLam 1 call) T)) := by
  decide_cbv

/-- `((λa:⋆. (a a)²) not)¹` blames the context. -/
example : blames (.App 1 (.Lam 0 .Star (.App 2 (.Var 0) (.Var 0))) (.Const (.Prim .Not))) (-1) :=
  ⟨.Star, ends (by decide_cbv)⟩

/-- The blame theorem clears this cast on both sides. Precision alone clears only one. -/
example : (∀ s, Safe s (.Fun .Star int) (.Fun int int)) ∧ ¬ Ty.Fun .Star int ⊑ .Fun int int :=
  ⟨fun | true => .fn (.viaGround (G := int) trivial .base) .base | false => .fn .toStar .base, nofun⟩

end Examples

end MetaGTLC

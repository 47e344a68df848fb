import MetaGTLC.Proofs.Replace
import MetaGTLC.Proofs.Induction

/-! Typing depends only on free variables, and is kept by renaming and by substitution. -/

namespace MetaGTLC

attribute [local grind] Env.get CcTerm.hasFree CcCode.hasFree CcTerm.above CcCode.above
  CcTerm.rename CcCode.rename
attribute [local grind intro] cc_type cc_code_type

theorem free_below (x : Nat) : (∀ M : CcTerm, M.hasFree x → x < M.above) ∧
    ∀ M : CcCode, M.hasFree x → x < M.above := by
  apply cc_induction <;> grind

theorem free_rename (y z w : Name) :
    (∀ M : CcTerm, (M.rename y z).hasFree w → w = z ∨ w ≠ y ∧ M.hasFree w) ∧
    ∀ M : CcCode, (M.rename y z).hasFree w → w = z ∨ w ≠ y ∧ M.hasFree w := by
  apply cc_induction <;> grind

theorem retype :
    (∀ M, ∀ Γ Δ A, cc_type Γ M A → (∀ x, M.hasFree x → Δ.get x = Γ.get x) → cc_type Δ M A) ∧
    ∀ M, ∀ Γ Δ T, cc_code_type Γ M T → (∀ x, M.hasFree x → Δ.get x = Γ.get x) →
      cc_code_type Δ M T := by
  apply cc_induction
  case lam | olam =>
    intros; rename_i ih _ _ _ h _
    cases h; constructor; apply ih <;> first | assumption | grind
  case app | oapp =>
    intro L M ihL ihM Γ Δ _ h _
    cases h; constructor
    · apply ihL <;> first | assumption | grind
    · apply ihM <;> first | assumption | grind
  case cast =>
    intro M c ih Γ Δ _ h _
    cases h; exact .«⊢ᶜ-cast» (ih _ _ _ ‹_› (by grind)) ‹_›
  all_goals intros; rename_i h _; cases h; constructor <;> grind

/-- `z` is any name above those of `M`. -/
theorem rename_typed (y z : Nat) :
    (∀ M, ∀ Γ Δ A, cc_type Γ M A → M.above ≤ z → Δ.get z = Γ.get y →
      (∀ x, M.hasFree x → x ≠ y → Δ.get x = Γ.get x) → cc_type Δ (M.rename y z) A) ∧
    ∀ M, ∀ Γ Δ T, cc_code_type Γ M T → M.above ≤ z → Δ.get z = Γ.get y →
      (∀ x, M.hasFree x → x ≠ y → Δ.get x = Γ.get x) → cc_code_type Δ (M.rename y z) T := by
  apply cc_induction
  case lam =>
    intro x _ M ih Γ Δ _ h _ _ _
    cases h with | «⊢ᶜ-lam» h =>
    refine .«⊢ᶜ-lam» ?_
    split
    · exact retype.1 _ _ _ _ h (by grind)
    · exact ih _ _ _ h (by grind) (by grind) (by grind)
  case olam =>
    intro x M ih Γ Δ _ h _ _ _
    cases h with | «⊢ᵒᶜ-lam» h =>
    refine .«⊢ᵒᶜ-lam» ?_
    split
    · exact retype.2 _ _ _ _ h (by grind)
    · exact ih _ _ _ h (by grind) (by grind) (by grind)
  case app | oapp =>
    intro L M ihL ihM Γ Δ _ h _ _ _
    rcases h with _ | _
    constructor
    · apply ihL <;> first | assumption | grind
    · apply ihM <;> first | assumption | grind
  case quote | cast | ann | splice =>
    intros; rename_i ih _ _ _ h _ _ _
    cases h; constructor
    apply ih <;> first | assumption | grind
    all_goals assumption
  all_goals intros; rename_i h _ _ _; cases h; constructor <;> grind

section
variable {x : Name} {V : CcTerm} {A : Ty}

/-- `Δ` is `Γ` without `x`, as far as a term with these free variables can tell. -/
def Removes (x : Name) (V : CcTerm) (A : Ty) (Γ Δ : Env) (free : Name → Bool) : Prop :=
  Γ.get x = .MType A ∧ cc_type Δ V A ∧ ∀ w, free w → w ≠ x → Δ.get w = Γ.get w

mutual
theorem replace_typed {Γ Δ B} (N : CcTerm) (h : cc_type Γ N B)
    (r : Removes x V A Γ Δ (N.hasFree ·)) : cc_type Δ (CcTerm.replace x V N) B :=
  match N, h, r with
  | .Var y, .«⊢ᶜ-var» _, ⟨hx, hV, same⟩ => by rw [CcTerm.replace]; split <;> grind
  | .Const _, .«⊢ᶜ-const» h, _ => by rw [CcTerm.replace]; exact .«⊢ᶜ-const» h
  | .Blame _, _, _ => by rw [CcTerm.replace]; exact .«⊢ᶜ-blame»
  | .App L M, .«⊢ᶜ-app» hL hM, ⟨hx, hV, same⟩ => by
    rw [CcTerm.replace]
    exact .«⊢ᶜ-app» (replace_typed L hL ⟨hx, hV, by grind⟩) (replace_typed M hM ⟨hx, hV, by grind⟩)
  | .Quote M, .«⊢ᶜ-quote» h, ⟨hx, hV, same⟩ => by
    rw [CcTerm.replace]; exact .«⊢ᶜ-quote» (replace_code_typed M h ⟨hx, hV, by grind⟩)
  | .Cast M _, .«⊢ᶜ-cast» h hc, ⟨hx, hV, same⟩ => by
    rw [CcTerm.replace]; exact .«⊢ᶜ-cast» (replace_typed M h ⟨hx, hV, by grind⟩) hc
  | .Lam y C M, .«⊢ᶜ-lam» h, ⟨hx, hV, same⟩ => by
    rw [CcTerm.replace]
    split <;> refine .«⊢ᶜ-lam» ?_
    · exact retype.1 _ _ _ _ h (by grind [binderName, Node.hasFree])
    next z entered =>
      have below := fun w => (free_below w).1
      have (w) (free : V.hasFree w) : w ≠ z := by grind [binderName, freshName]
      have hV := retype.1 _ _ (.extend Δ z (.MType C)) _ hV (by grind)
      split
      · exact replace_typed M h ⟨by grind [binderName], hV, by grind⟩
      · have : M.above ≤ z ∧ M.hasFree x := by grind [binderName, freshName, Node.above, Node.hasFree]
        have h := (rename_typed y z).1 _ _ (.extend Γ z (.MType C)) _ h this.1 (by grind) (by grind)
        have := fun w => (free_rename y z w).1 M
        exact replace_typed (M.rename y z) h ⟨by grind, hV, by grind⟩
termination_by N.height
decreasing_by all_goals simp [CcTerm.height] <;> omega

theorem replace_code_typed {Γ Δ T} (N : CcCode) (h : cc_code_type Γ N T)
    (r : Removes x V A Γ Δ (N.hasFree ·)) : cc_code_type Δ (CcCode.replace x V N) T :=
  match N, h, r with
  | .OVar y, .«⊢ᵒᶜ-var» _, ⟨hx, hV, same⟩ => by rw [CcCode.replace]; exact .«⊢ᵒᶜ-var» (by grind)
  | .OConst _, .«⊢ᵒᶜ-const» h, _ => by rw [CcCode.replace]; exact .«⊢ᵒᶜ-const» h
  | .OApp L M, .«⊢ᵒᶜ-app» hL hM, ⟨hx, hV, same⟩ => by
    rw [CcCode.replace]
    exact .«⊢ᵒᶜ-app» (replace_code_typed L hL ⟨hx, hV, by grind⟩)
      (replace_code_typed M hM ⟨hx, hV, by grind⟩)
  | .Ann M _, .«⊢ᵒᶜ-ann» h, ⟨hx, hV, same⟩ => by
    rw [CcCode.replace]; exact .«⊢ᵒᶜ-ann» (replace_code_typed M h ⟨hx, hV, by grind⟩)
  | .Splice M, .«⊢ᵒᶜ-splice» h, ⟨hx, hV, same⟩ => by
    rw [CcCode.replace]; exact .«⊢ᵒᶜ-splice» (replace_typed M h ⟨hx, hV, by grind⟩)
  | .OLam y M, .«⊢ᵒᶜ-lam» (S := S) h, ⟨hx, hV, same⟩ => by
    rw [CcCode.replace]
    split <;> refine .«⊢ᵒᶜ-lam» ?_
    · exact retype.2 _ _ _ _ h (by grind [binderName, Node.hasFree])
    next z entered =>
      have below := fun w => (free_below w).2
      have := fun w => (free_below w).1 V
      have (w) (free : V.hasFree w) : w ≠ z := by grind [binderName, freshName]
      have hV := retype.1 _ _ (.extend Δ z (.OType S)) _ hV (by grind)
      split
      · exact replace_code_typed M h ⟨by grind [binderName], hV, by grind⟩
      · have : M.above ≤ z ∧ M.hasFree x := by grind [binderName, freshName, Node.above, Node.hasFree]
        have h := (rename_typed y z).2 _ _ (.extend Γ z (.OType S)) _ h this.1 (by grind) (by grind)
        have := fun w => (free_rename y z w).2 M
        exact replace_code_typed (M.rename y z) h ⟨by grind, hV, by grind⟩
termination_by N.height
decreasing_by all_goals simp [CcCode.height] <;> omega
end

theorem substitute_typed {Γ N M B} (h : cc_type (.extend Γ x (.MType A)) N B) (hV : cc_type Γ V A)
    (s : substitute N x V M) : cc_type Γ M B := by
  cases substitute_iff.1 s
  exact replace_typed N h ⟨by grind, hV, by grind⟩

end

end MetaGTLC

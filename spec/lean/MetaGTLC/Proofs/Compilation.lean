import MetaGTLC.Proofs.Coercions
import MetaGTLC.Proofs.Induction

/-! Figure 9 is a function, accepts what Figure 4 accepts, and gives well-typed terms. -/

namespace MetaGTLC

theorem compile_typed {Γ M A Mc} (h : compile Γ M A Mc) : meta_type Γ M A ∧ cc_type Γ Mc A := by
  induction h using compile.rec
    (motive_1 := fun Γ M T Mc _ => synthesize Γ M T ∧ cc_code_type Γ Mc T)
    (motive_2 := fun Γ M T Mc _ => check Γ M T ∧ cc_code_type Γ Mc T) with
  | «⇝ᵒ-const» h => exact ⟨.«⊢ᵒ-const» h, .«⊢ᵒᶜ-const» h⟩
  | «⇝ᵒ-var» h => exact ⟨.«⊢ᵒ-var» h, .«⊢ᵒᶜ-var» h⟩
  | «⇝ᵒ-app» _ _ l m => exact ⟨.«⊢ᵒ-app» l.1 m.1, .«⊢ᵒᶜ-app» l.2 m.2⟩
  | «⇝ᵒ-ann» _ m => exact ⟨.«⊢ᵒ-ann» m.1, .«⊢ᵒᶜ-ann» m.2⟩
  | «⇝ᵒ-lam» _ m => exact ⟨.«⊢ᵒ-lam» m.1, .«⊢ᵒᶜ-lam» m.2⟩
  | «⇝ᵒ-check-infer» _ m => exact ⟨.«⊢ᵒ-check-infer» m.1, m.2⟩
  | «⇝ᵒ-splice» _ s c m => exact ⟨.«⊢ᵒ-splice» m.1 s, .«⊢ᵒᶜ-splice» (.«⊢ᶜ-cast» m.2 (coerce_typed c))⟩
  | «⇝ᵐ-const» h => exact ⟨.«⊢ᵐ-const» h, .«⊢ᶜ-const» h⟩
  | «⇝ᵐ-var» h => exact ⟨.«⊢ᵐ-var» h, .«⊢ᶜ-var» h⟩
  | «⇝ᵐ-lam» _ m => exact ⟨.«⊢ᵐ-lam» m.1, .«⊢ᶜ-lam» m.2⟩
  | «⇝ᵐ-app» _ _ s c l m => exact ⟨.«⊢ᵐ-app» l.1 m.1 s, .«⊢ᶜ-app» l.2 (.«⊢ᶜ-cast» m.2 (coerce_typed c))⟩
  | «⇝ᵐ-app⋆» _ _ c d l m =>
    exact ⟨.«⊢ᵐ-app⋆» l.1 m.1, .«⊢ᶜ-app» (.«⊢ᶜ-cast» l.2 (coerce_typed c)) (.«⊢ᶜ-cast» m.2 (coerce_typed d))⟩
  | «⇝ᵐ-quote» _ m => exact ⟨.«⊢ᵐ-quote» m.1, .«⊢ᶜ-quote» m.2⟩

theorem typed_compiles {Γ M A} (h : meta_type Γ M A) : ∃ Mc, compile Γ M A Mc := by
  induction h using meta_type.rec
    (motive_1 := fun Γ M T _ => ∃ Mc, compile_synthesize Γ M T Mc)
    (motive_2 := fun Γ M T _ => ∃ Mc, compile_check Γ M T Mc) with
  | «⊢ᵒ-const» h => exact ⟨_, .«⇝ᵒ-const» h⟩
  | «⊢ᵒ-var» h => exact ⟨_, .«⇝ᵒ-var» h⟩
  | «⊢ᵒ-app» _ _ l m => exact ⟨_, .«⇝ᵒ-app» l.choose_spec m.choose_spec⟩
  | «⊢ᵒ-ann» _ m => exact ⟨_, .«⇝ᵒ-ann» m.choose_spec⟩
  | «⊢ᵒ-lam» _ m => exact ⟨_, .«⇝ᵒ-lam» m.choose_spec⟩
  | «⊢ᵒ-check-infer» _ m => exact ⟨_, .«⇝ᵒ-check-infer» m.choose_spec⟩
  | «⊢ᵒ-splice» _ s m => exact ⟨_, .«⇝ᵒ-splice» m.choose_spec s (consistent_coerces s _).1.choose_spec⟩
  | «⊢ᵐ-const» h => exact ⟨_, .«⇝ᵐ-const» h⟩
  | «⊢ᵐ-var» h => exact ⟨_, .«⇝ᵐ-var» h⟩
  | «⊢ᵐ-lam» _ m => exact ⟨_, .«⇝ᵐ-lam» m.choose_spec⟩
  | «⊢ᵐ-app» _ _ s l m =>
    exact ⟨_, .«⇝ᵐ-app» l.choose_spec m.choose_spec s (consistent_coerces s _).2.choose_spec⟩
  | «⊢ᵐ-app⋆» _ _ l m =>
    exact ⟨_, .«⇝ᵐ-app⋆» l.choose_spec m.choose_spec (star_sound _ _).2 (star_sound _ _).1⟩
  | «⊢ᵐ-quote» _ m => exact ⟨_, .«⇝ᵐ-quote» m.choose_spec⟩

theorem toObjectTy_iff {A T} : A.toObjectTy = some T ↔ A = Ty.ofObjectTy T := by
  induction A generalizing T <;> cases T <;>
    simp_all [Ty.toObjectTy, Ty.ofObjectTy, Option.bind_eq_some_iff]

theorem checked_of_synthesized {Γ T Mc} {M : CodeTerm} (h : M.synthesized Γ = some (T, Mc)) :
    M.checked Γ T = some Mc := by
  cases M
  case OLam | Splice => simp [CodeTerm.synthesized] at h
  all_goals simp [CodeTerm.checked, h]

theorem compiled_complete {Γ M A Mc} (h : compile Γ M A Mc) : M.compiled Γ = some (A, Mc) := by
  induction h using compile.rec
    (motive_1 := fun Γ M T Mc _ => M.synthesized Γ = some (T, Mc))
    (motive_2 := fun Γ M T Mc _ => M.checked Γ T = some Mc)
  case «⇝ᵒ-check-infer» ih => exact checked_of_synthesized ih
  all_goals
    simp_all [MetaTerm.compiled, CodeTerm.synthesized, CodeTerm.checked, application, type_of, lookup,
      ← coercion_iff, toObjectTy_iff, Ty.fromStar]

theorem compile_unique {Γ A B P M N} (one : compile Γ P A M) (other : compile Γ P B N) :
    A = B ∧ M = N := by
  simpa using (compiled_complete one).symm.trans (compiled_complete other)

theorem application_sound {Γ ℓ L M C B Lc Mc A Nc} (l : compile Γ L C Lc) (m : compile Γ M B Mc)
    (h : application ℓ (C, Lc) (B, Mc) = some (A, Nc)) : compile Γ (.App ℓ L M) A Nc := by
  cases C <;> simp [application, coercion_iff] at h
  · obtain ⟨c, hc, rfl, rfl⟩ := h
    exact .«⇝ᵐ-app» l m (coerce_consistent hc).2 hc
  · obtain ⟨rfl, rfl⟩ := h
    exact .«⇝ᵐ-app⋆» l m (.«coerce-proj» trivial) (star_sound _ _).1

theorem compiled_sound :
    (∀ M : MetaTerm, ∀ Γ A Mc, M.compiled Γ = some (A, Mc) → compile Γ M A Mc) ∧
    ∀ M : CodeTerm, (∀ Γ T Mc, M.synthesized Γ = some (T, Mc) → compile_synthesize Γ M T Mc) ∧
      ∀ Γ T Mc, M.checked Γ T = some Mc → compile_check Γ M T Mc := by
  have both {M : CodeTerm}
      (plain : ∀ Γ T, M.checked Γ T = (M.synthesized Γ).bind fun r => if r.1 = T then some r.2 else none)
      (h : ∀ Γ T Mc, M.synthesized Γ = some (T, Mc) → compile_synthesize Γ M T Mc) :=
    And.intro h fun Γ T Mc (e : M.checked Γ T = some Mc) =>
      compile_check.«⇝ᵒ-check-infer» (h Γ T Mc (by rw [plain, Option.bind_eq_some_iff] at e; grind))
  apply source_induction
  case var => intro x Γ A Mc h; rw [MetaTerm.compiled] at h; split at h <;> cases h; constructor; assumption
  case const | lam | quote =>
    intros; rename_i h
    rw [MetaTerm.compiled, Option.map_eq_some_iff] at h
    obtain ⟨_, _, ⟨⟩⟩ := h
    constructor; grind
  case app =>
    intro ℓ L M ihL ihM Γ A Mc h
    simp only [MetaTerm.compiled, Option.bind_eq_some_iff] at h
    obtain ⟨_, l, _, m, h⟩ := h
    exact application_sound (ihL _ _ _ l) (ihM _ _ _ m) h
  case olam =>
    refine fun x M ih => ⟨by simp [CodeTerm.synthesized], fun Γ T Mc h => ?_⟩
    cases T <;> simp [CodeTerm.checked] at h
    obtain ⟨_, h, rfl⟩ := h
    exact .«⇝ᵒ-lam» (ih.2 _ _ _ h)
  case splice =>
    refine fun ℓ M ih => ⟨by simp [CodeTerm.synthesized], fun Γ T Mc h => ?_⟩
    simp only [CodeTerm.checked, Option.bind_eq_some_iff, Option.map_eq_some_iff, coercion_iff] at h
    obtain ⟨_, m, _, c, rfl⟩ := h
    exact .«⇝ᵒ-splice» (ih _ _ _ m) (coerce_consistent c).1 c
  all_goals
    intros
    refine both (by simp [CodeTerm.checked]) fun Γ T Mc h => ?_
    rw [CodeTerm.synthesized] at h
  case ovar => split at h <;> cases h; constructor; assumption
  case oapp ihL ihM =>
    split at h
    · obtain ⟨_, m, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
      exact .«⇝ᵒ-app» (ihL.1 _ _ _ ‹_›) (ihM.2 _ _ _ m)
    · cases h
  all_goals
    obtain ⟨_, h, ⟨⟩⟩ := Option.map_eq_some_iff.1 h
  case oconst => constructor; simpa [Option.bind_eq_some_iff, toObjectTy_iff] using h
  case ann => constructor; grind

end MetaGTLC

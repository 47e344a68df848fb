import MetaGTLC.Proofs.Coercions
import MetaGTLC.Proofs.Related

/-! A program and a less precise one compile to related terms. -/

namespace MetaGTLC

attribute [local grind] TypePairs.set

/-- `Δ` pairs the types that `Γ` and `Γ'` give. -/
def TypePairs.Joins (Δ : TypePairs) (Γ Γ' : Env) : Prop :=
  Γ.Precise Γ' ∧ ∀ x A A', Γ.get x = .MType A → Γ'.get x = .MType A' → Δ x = some (A, A')

theorem compile_related {Γ P A M} (h : compile Γ P A M) :
    ∀ {Γ' P'} {Δ : TypePairs}, Δ.Joins Γ Γ' → P.Precise P' →
    ∃ A' M', compile Γ' P' A' M' ∧ Related Δ (.term M M' A A') := by
  induction h using compile.rec
    (motive_1 := fun Γ P T M _ => ∀ {Γ' P'} {Δ : TypePairs}, Δ.Joins Γ Γ' → P.Precise P' →
      ∃ M', compile_synthesize Γ' P' T M' ∧ Related Δ (.code M M'))
    (motive_2 := fun Γ P T M _ => ∀ {Γ' P'} {Δ : TypePairs}, Δ.Joins Γ Γ' → P.Precise P' →
      ∃ M', compile_check Γ' P' T M' ∧ Related Δ (.code M M')) with
  | «⇝ᵒ-const» h => rename_i g p; cases p; exact ⟨_, .«⇝ᵒ-const» h, .oconst⟩
  | «⇝ᵒ-var» h => rename_i g p; cases p; exact ⟨_, .«⇝ᵒ-var» ((g.1 _).1 _ h), .ovar⟩
  | «⇝ᵒ-app» _ _ l m =>
    rename_i g p; cases p with | app p q =>
    obtain ⟨_, l, r⟩ := l g p; obtain ⟨_, m, s⟩ := m g q
    exact ⟨_, .«⇝ᵒ-app» l m, .oapp r s⟩
  | «⇝ᵒ-ann» _ m =>
    rename_i g p; cases p; obtain ⟨_, m, r⟩ := m g ‹_›; exact ⟨_, .«⇝ᵒ-ann» m, .ann r⟩
  | @«⇝ᵒ-lam» _ x _ _ _ _ _ m =>
    rename_i Δ g p; cases p
    obtain ⟨_, m, r⟩ := m (Δ := Δ.set x none) ⟨g.1.object _ _, by have := g.2; grind [Env.get]⟩ ‹_›
    exact ⟨_, .«⇝ᵒ-lam» m, .olam r⟩
  | «⇝ᵒ-check-infer» _ m => rename_i g p; obtain ⟨_, m, r⟩ := m g p; exact ⟨_, .«⇝ᵒ-check-infer» m, r⟩
  | «⇝ᵒ-splice» _ s c m =>
    rename_i g p; cases p; obtain ⟨_, _, m, r⟩ := m g ‹_›
    have s := consistent_mono s r.types .code
    have c' := fun ℓ => (consistent_coerces s ℓ).1.choose_spec
    exact ⟨_, .«⇝ᵒ-splice» m s (c' _), .splice (.both c (c' _) .code r)⟩
  | «⇝ᵐ-const» h => intro _ _ _ g p; cases p; exact ⟨_, _, .«⇝ᵐ-const» h, .const h⟩
  | «⇝ᵐ-var» h =>
    intro _ _ _ g p; cases p; obtain ⟨_, h', a⟩ := (g.1 _).2 _ h
    exact ⟨_, _, .«⇝ᵐ-var» h', .var (g.2 _ _ _ h h') a⟩
  | @«⇝ᵐ-lam» _ x A _ _ _ _ m =>
    intro _ _ Δ g p; cases p with | @lam _ _ A' _ _ a p =>
    obtain ⟨_, _, m, r⟩ := m (Δ := Δ.set x (some (A, A')))
      ⟨g.1.meta _ a, by have := g.2; grind [Env.get]⟩ p
    exact ⟨_, _, .«⇝ᵐ-lam» m, .lam a r⟩
  | @«⇝ᵐ-app» _ _ _ _ _ _ _ _ ℓ _ _ _ s c l m =>
    intro _ _ _ g p; cases p with | app p q =>
    obtain ⟨_, _, m, t⟩ := m g q; obtain ⟨_, _, l, r⟩ := l g p
    cases r.types with
    | star =>
      have j : coerce .Star (.Fun .Star .Star) ℓ _ := .«coerce-proj» trivial
      exact ⟨_, _, .«⇝ᵐ-app⋆» l m j (star_sound _ _).1,
        .app (.right j (.fn .star .star) r) (.both c (star_sound _ _).1 .star t)⟩
    | fn a _ =>
      have s := consistent_mono s a t.types
      obtain ⟨_, c'⟩ := (consistent_coerces s ℓ).2
      exact ⟨_, _, .«⇝ᵐ-app» l m s c', .app r (.both c c' a t)⟩
  | «⇝ᵐ-app⋆» _ _ j c l m =>
    intro _ _ _ g p; cases p with | app p q =>
    obtain ⟨_, _, m, t⟩ := m g q; obtain ⟨_, _, l, r⟩ := l g p
    cases r.types
    exact ⟨_, _, .«⇝ᵐ-app⋆» l m j (star_sound _ _).1,
      .app (.both j j (.refl _) r) (.both c (star_sound _ _).1 .star t)⟩
  | «⇝ᵐ-quote» _ m =>
    intro _ _ _ g p; cases p; obtain ⟨_, m, r⟩ := m g ‹_›; exact ⟨_, _, .«⇝ᵐ-quote» m, .quote r⟩

end MetaGTLC

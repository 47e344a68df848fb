import MetaGTLC.Guarantees

/-! The static gradual guarantee. -/

namespace MetaGTLC

theorem Ty.Precise.refl : ∀ A : Ty, A ⊑ A := by
  intro A; induction A <;> constructor <;> assumption

theorem consistent_mono {A B A' B'} (h : consistent A B) (a : A ⊑ A') (b : B ⊑ B') :
    consistent A' B' := by
  induction h generalizing A' B' <;> cases a <;> cases b <;> constructor <;> grind

theorem Env.Precise.meta {Γ Γ' : Env} {A A'} (g : Γ.Precise Γ') (x) (a : A ⊑ A') :
    (Γ.extend x (.MType A)).Precise (Γ'.extend x (.MType A')) := by
  intro y; have := g y; grind [Env.get]

theorem Env.Precise.object {Γ Γ' : Env} (g : Γ.Precise Γ') (x T) :
    (Γ.extend x (.OType T)).Precise (Γ'.extend x (.OType T)) := by
  intro y; have := g y; grind [Env.get]

theorem Env.Precise.empty : Env.Precise .EMPTY .EMPTY := by simp [Env.Precise, Env.get]

theorem less_precise_typed : StaticGuarantee := by
  intro Γ Γ' P P' A g p h
  revert Γ' P'
  induction h using meta_type.rec
    (motive_1 := fun Γ M T _ => ∀ {Γ' M'}, Γ.Precise Γ' → M.Precise M' → synthesize Γ' M' T)
    (motive_2 := fun Γ M T _ => ∀ {Γ' M'}, Γ.Precise Γ' → M.Precise M' → check Γ' M' T) with
  | «⊢ᵒ-const» h => rename_i g p; cases p; exact .«⊢ᵒ-const» h
  | «⊢ᵒ-var» h => rename_i g p; cases p; exact .«⊢ᵒ-var» ((g _).1 _ h)
  | «⊢ᵒ-app» _ _ l m => rename_i g p; cases p; exact .«⊢ᵒ-app» (l g ‹_›) (m g ‹_›)
  | «⊢ᵒ-ann» _ m => rename_i g p; cases p; exact .«⊢ᵒ-ann» (m g ‹_›)
  | «⊢ᵒ-lam» _ m => rename_i g p; cases p; exact .«⊢ᵒ-lam» (m (g.object _ _) ‹_›)
  | «⊢ᵒ-check-infer» _ m => rename_i g p; exact .«⊢ᵒ-check-infer» (m g p)
  | «⊢ᵒ-splice» _ s m =>
    rename_i g p; cases p
    obtain ⟨_, h, a⟩ := m g ‹_›
    exact .«⊢ᵒ-splice» h (consistent_mono s a .code)
  | «⊢ᵐ-const» h => intro _ _ g p; cases p; exact ⟨_, .«⊢ᵐ-const» h, .refl _⟩
  | «⊢ᵐ-var» h => intro _ _ g p; cases p; exact ((g _).2 _ h).imp fun _ h => ⟨.«⊢ᵐ-var» h.1, h.2⟩
  | «⊢ᵐ-lam» _ m =>
    intro _ _ g p; cases p with | lam a p =>
    obtain ⟨_, h, b⟩ := m (g.meta _ a) p
    exact ⟨_, .«⊢ᵐ-lam» h, .fn a b⟩
  | «⊢ᵐ-app» _ _ s l m =>
    intro _ _ g p; cases p with | app p q =>
    obtain ⟨_, hm, b⟩ := m g q
    obtain ⟨_, hl, f⟩ := l g p
    cases f with
    | star => exact ⟨_, .«⊢ᵐ-app⋆» hl hm, .star⟩
    | fn a r => exact ⟨_, .«⊢ᵐ-app» hl hm (consistent_mono s a b), r⟩
  | «⊢ᵐ-app⋆» _ _ l m =>
    intro _ _ g p; cases p with | app p q =>
    obtain ⟨_, hm, b⟩ := m g q
    obtain ⟨_, hl, ⟨⟩⟩ := l g p
    exact ⟨_, .«⊢ᵐ-app⋆» hl hm, .star⟩
  | «⊢ᵐ-quote» _ m => intro _ _ g p; cases p; exact ⟨_, .«⊢ᵐ-quote» (m g ‹_›), .code⟩

end MetaGTLC

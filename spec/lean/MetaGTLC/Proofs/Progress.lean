import MetaGTLC.Proofs.Reduction

/-! A well-typed term is not stuck. -/

namespace MetaGTLC

theorem constant_type {k A} (h : type_of k A) : (∃ ι, A = .ofBaseType ι) ∨ ∃ B C, A = .Fun B C := by
  unfold type_of at h
  fun_cases Constant.ty k <;> simp [Constant.ty, *] at h <;> simp [← h]

theorem canonical_code {Γ V T} (v : is_value V) (h : cc_type Γ V (.Code T)) :
    ∃ M, V = .Quote M ∧ splice_free M := by
  cases v <;> cases h
  · obtain ⟨_, ⟨⟩⟩ | ⟨_, _, ⟨⟩⟩ := constant_type ‹_›
  · exact ⟨_, rfl, ‹_›⟩
  · cases ‹is_inert _› <;> cases ‹coercion_type _ _ _›

theorem canonical_base {Γ V ι} (v : is_value V) (h : cc_type Γ V (.ofBaseType ι)) :
    ∃ k, V = .Const k ∧ type_of k (.ofBaseType ι) := by
  cases v <;> cases h
  · exact ⟨_, rfl, ‹_›⟩
  · cases ‹is_inert _› <;> cases ‹coercion_type _ _ _›

theorem constant_function {f A B} (h : type_of f (.Fun A B)) :
    ∃ ι, A = .ofBaseType ι ∧ ∀ k, type_of k A → (f.applied k).isSome := by
  unfold type_of at *
  revert h
  fun_cases Constant.ty f <;> rintro ⟨⟩
  all_goals
    refine ⟨_, rfl, fun k => ?_⟩
    fun_cases Constant.ty k <;> simp [Constant.applied]

theorem call_not_stuck {Γ V W A B} (v : is_value V) (w : is_value W) (hV : cc_type Γ V (.Fun A B))
    (hW : cc_type Γ W A) : call V W ≠ .stuck := by
  cases v <;> cases hV
  · obtain ⟨ι, rfl, applies⟩ := constant_function ‹_›
    obtain ⟨k, rfl, hk⟩ := canonical_base w hW
    obtain ⟨r, hr⟩ := Option.isSome_iff_exists.1 (applies k hk)
    simp [call, hr]
  · simp [call]
  · cases ‹is_inert _› <;> cases ‹coercion_type _ _ _›
    simp [call]

theorem casted_not_stuck {Γ V c A B} (v : is_value V) (h : cc_type Γ V A)
    (hc : coercion_type c A B) : casted V c ≠ .stuck := by
  cases hc
  case «⊢-proj» | «⊢-code-proj» =>
    cases v <;> cases h
    · obtain ⟨_, ⟨⟩⟩ | ⟨_, _, ⟨⟩⟩ := constant_type ‹_›
    · cases ‹is_inert _› <;> cases ‹coercion_type _ _ _›
      rw [casted]; split <;> simp
  all_goals simp [casted]

theorem no_meta_binding {Γ} (h : no_meta_variables Γ) (x A) : Γ.get x ≠ .MType A := by
  induction h <;> grind [Env.get]

theorem inside_not_stuck {α β} {s : Status α} {around : α → β} {blamed after} (h : s ≠ .stuck)
    (hb : ∀ ℓ, blamed ℓ ≠ .stuck) (ha : s = .done → after ≠ .stuck) :
    s.inside around blamed after ≠ .stuck := by
  cases s <;> simp_all [Status.inside]

theorem not_stuck :
    (∀ M, ∀ Γ A, cc_type Γ M A → no_meta_variables Γ → M.status ≠ .stuck) ∧
    ∀ M, ∀ Γ T, cc_code_type Γ M T → no_meta_variables Γ → M.status ≠ .stuck := by
  apply cc_induction
  case var => intro x Γ A h e; cases h; exact absurd ‹_› (no_meta_binding e x A)
  case const | lam | blame | ovar | oconst => intros; simp [CcTerm.status, CcCode.status]
  case app =>
    intro L M ihL ihM Γ B h e
    cases h with | «⊢ᶜ-app» hL hM =>
    exact inside_not_stuck (ihL _ _ hL e) nofun fun vL => inside_not_stuck (ihM _ _ hM e) nofun
      fun vM => call_not_stuck (status_done.1 vL) (status_done.1 vM) hL hM
  case cast =>
    intro M c ih Γ B h e
    cases h with | «⊢ᶜ-cast» h hc =>
    exact inside_not_stuck (ih _ _ h e) nofun fun v => casted_not_stuck (status_done.1 v) h hc
  case quote | ann =>
    intros; rename_i ih _ _ h e
    cases h; exact inside_not_stuck (ih _ _ ‹_› e) nofun nofun
  case olam =>
    intro x M ih Γ T h e
    cases h; exact inside_not_stuck (ih _ _ ‹_› (.«Emptyᵐ-otype» e)) nofun nofun
  case oapp =>
    intro L M ihL ihM Γ T h e
    cases h with | «⊢ᵒᶜ-app» hL hM =>
    exact inside_not_stuck (ihL _ _ hL e) nofun fun _ => inside_not_stuck (ihM _ _ hM e) nofun nofun
  case splice =>
    intro M ih Γ T h e
    cases h with | «⊢ᵒᶜ-splice» h =>
    refine inside_not_stuck (ih _ _ h e) nofun fun v => ?_
    obtain ⟨_, rfl, _⟩ := canonical_code (status_done.1 v) h
    simp [spliced]

theorem typed_progress {Γ M A} (h : cc_type Γ M A) (e : no_meta_variables Γ) :
    is_value M ∨ (∃ ℓ, M = .Blame ℓ) ∨ ∃ N, step M N := by
  have sound := status_sound.1 M
  have := not_stuck.1 M Γ A h e
  generalize M.status = s at *
  cases s <;> grind [Status.HoldsOf]

end MetaGTLC

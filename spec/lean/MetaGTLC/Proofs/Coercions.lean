import MetaGTLC.Evaluator

/-! `coerce` is a function, is defined just on consistent types, and has their type. -/

namespace MetaGTLC

theorem coerce_typed {A B ℓ c} (h : coerce A B ℓ c) : coercion_type c A B := by
  induction h <;> constructor <;> first | assumption | trivial

theorem coerce_consistent {A B ℓ c} (h : coerce A B ℓ c) : consistent A B ∧ consistent B A := by
  induction h <;> refine ⟨?_, ?_⟩ <;> constructor <;> simp [*]

theorem star_sound (A : Ty) :
    ∀ ℓ, coerce A .Star ℓ (A.toStar ℓ) ∧ coerce .Star A ℓ (A.fromStar ℓ) := by
  induction A <;> intro ℓ
  case Star => exact ⟨.«coerce-⋆», .«coerce-⋆»⟩
  case ofBaseType | CodeStar => exact ⟨.«coerce-inj» trivial, .«coerce-proj» trivial⟩
  case Code =>
    exact ⟨.«coerce-to-⋆» .«ground-code» nofun .«coerce-code-inj» (.«coerce-inj» trivial),
      .«coerce-from-⋆» .«ground-code» nofun (.«coerce-proj» trivial) .«coerce-code-proj»⟩
  case Fun A B ihA ihB =>
    rw [Ty.toStar, Ty.fromStar]
    split
    next both => rw [both.1, both.2]; exact ⟨.«coerce-inj» trivial, .«coerce-proj» trivial⟩
    · exact ⟨.«coerce-to-⋆» .«ground-fun» (by grind) (.«coerce-fun» (ihA _).2 (ihB _).1) (.«coerce-inj» trivial),
        .«coerce-from-⋆» .«ground-fun» (by grind) (.«coerce-proj» trivial) (.«coerce-fun» (ihA _).1 (ihB _).2)⟩

@[simp] theorem coercion_from_star {ℓ B} : coercion ℓ .Star B = some (B.fromStar ℓ) := by
  rw [coercion]

@[simp] theorem coercion_to_star {ℓ A} : coercion ℓ A .Star = some (A.toStar ℓ) := by
  cases A <;> simp [coercion, Ty.toStar, Ty.fromStar]

theorem coercion_iff {A B ℓ c} : coercion ℓ A B = some c ↔ coerce A B ℓ c := by
  constructor
  · fun_induction coercion ℓ A B generalizing c <;> intro h
    case case1 => cases h; exact (star_sound _ _).2
    case case2 => cases h; exact (star_sound _ _).1
    case case5 ihd ihc =>
      simp only [Option.bind_eq_some_iff, Option.map_eq_some_iff] at h
      obtain ⟨c, hc, d, hd, rfl⟩ := h
      constructor <;> grind
    all_goals cases h <;> constructor
  · intro h
    induction h
    case «coerce-proj» h | «coerce-inj» h =>
      unfold is_ground at h
      split at h <;> simp_all [Ty.toStar, Ty.fromStar]
    case «coerce-from-⋆» g _ _ _ _ _ | «coerce-to-⋆» g _ _ _ _ _ =>
      cases g <;> simp_all [coercion, Ty.toStar, Ty.fromStar]
    all_goals simp [coercion, Ty.toStar, *]

theorem consistent_coerces {A B} (h : consistent A B) :
    ∀ ℓ, (∃ c, coerce A B ℓ c) ∧ ∃ c, coerce B A ℓ c := by
  induction h <;> intro ℓ
  case «∼-fun» ihA ihB =>
    obtain ⟨⟨_, a⟩, _, a'⟩ := ihA (complement ℓ)
    obtain ⟨⟨_, b⟩, _, b'⟩ := ihB ℓ
    exact ⟨⟨_, .«coerce-fun» a' b⟩, _, .«coerce-fun» a b'⟩
  all_goals simp [← coercion_iff, coercion]

end MetaGTLC

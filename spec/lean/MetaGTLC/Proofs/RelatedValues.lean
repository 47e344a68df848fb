import MetaGTLC.Proofs.Related
import MetaGTLC.Proofs.Runs

/-! Related values, and what a cast on either side does to them. -/

namespace MetaGTLC

/-- `Related` on values, with a case for each way in which they can be wrapped. -/
inductive RelatedValues : CcTerm → CcTerm → Ty → Ty → Prop where
  | base {k ι} : type_of k (.ofBaseType ι) →
      RelatedValues (.Const k) (.Const k) (.ofBaseType ι) (.ofBaseType ι)
  | prim {k A B} : type_of k (.Fun A B) → RelatedValues (.Const k) (.Const k) (.Fun A B) (.Fun A B)
  | lam {x A A' N N' B B'} : A ⊑ A' → Related (TypePairs.none.set x (some (A, A'))) (.term N N' B B') →
      RelatedValues (.Lam x A N) (.Lam x A' N') (.Fun A B) (.Fun A' B')
  | quote {S T} : splice_free S → RelatedValues (.Quote S) (.Quote S) (.Code T) (.Code T)
  | funLeft {V V' A B A' B' C D ℓ c d} :
      coerce C A (complement ℓ) c → coerce B D ℓ d → C ⊑ A' → D ⊑ B' →
      RelatedValues V V' (.Fun A B) (.Fun A' B') →
      RelatedValues (.Cast V (.Arrow c d)) V' (.Fun C D) (.Fun A' B')
  | funRight {V V' A B A' B' C D ℓ c d} :
      coerce C A' (complement ℓ) c → coerce B' D ℓ d → A ⊑ C → B ⊑ D →
      RelatedValues V V' (.Fun A B) (.Fun A' B') →
      RelatedValues V (.Cast V' (.Arrow c d)) (.Fun A B) (.Fun C D)
  | funBoth {V V' A B A' B' C D C' D' ℓ ℓ' c d c' d'} : coerce C A (complement ℓ) c → coerce B D ℓ d →
      coerce C' A' (complement ℓ') c' → coerce B' D' ℓ' d' → C ⊑ C' → D ⊑ D' →
      RelatedValues V V' (.Fun A B) (.Fun A' B') →
      RelatedValues (.Cast V (.Arrow c d)) (.Cast V' (.Arrow c' d')) (.Fun C D) (.Fun C' D')
  | injRight {V V' A G} : is_ground G → RelatedValues V V' A G →
      RelatedValues V (.Cast V' (.Inj G)) A .Star
  | injBoth {V V' G} : is_ground G → RelatedValues V V' G G →
      RelatedValues (.Cast V (.Inj G)) (.Cast V' (.Inj G)) .Star .Star
  | codeRight {V V' T} : RelatedValues V V' (.Code T) (.Code T) →
      RelatedValues V (.Cast V' (.CodeInj T)) (.Code T) .CodeStar
  | codeBoth {V V' T} : RelatedValues V V' (.Code T) (.Code T) →
      RelatedValues (.Cast V (.CodeInj T)) (.Cast V' (.CodeInj T)) .CodeStar .CodeStar

theorem Related.finished : ∀ S, splice_free S → ∀ Δ, Related Δ (.code S S)
  | .OVar _, _, _ => .ovar
  | .OConst _, _, _ => .oconst
  | .OLam _ M, h, _ => .olam (finished M h _)
  | .Ann M _, h, _ => .ann (finished M h _)
  | .OApp L M, h, _ => .oapp (finished L h.1 _) (finished M h.2 _)

theorem RelatedValues.related {V V' A A'} (h : RelatedValues V V' A A') :
    Related .none (.term V V' A A') := by
  induction h with
  | base h | prim h => exact .const h
  | lam a r => exact .lam a r
  | quote s => exact .quote (.finished _ s _)
  | funLeft c d a b _ r => exact .left (.«coerce-fun» c d) (.fn a b) r
  | funRight c d a b _ r => exact .right (.«coerce-fun» c d) (.fn a b) r
  | funBoth c d c' d' a b _ r => exact .both (.«coerce-fun» c d) (.«coerce-fun» c' d') (.fn a b) r
  | injRight g _ r => exact .right (ℓ := 0) (.«coerce-inj» g) .star r
  | injBoth g _ r => exact .both (ℓ := 0) (ℓ' := 0) (.«coerce-inj» g) (.«coerce-inj» g) .star r
  | codeRight _ r => exact .right (ℓ := 0) .«coerce-code-inj» .forget r
  | codeBoth _ r => exact .both (ℓ := 0) (ℓ' := 0) .«coerce-code-inj» .«coerce-code-inj» .codeStar r

theorem RelatedValues.values {V V' A A'} (h : RelatedValues V V' A A') : is_value V ∧ is_value V' := by
  induction h <;> grind [intro is_value, intro is_inert]

theorem RelatedValues.types {V V' A A'} (h : RelatedValues V V' A A') : A ⊑ A' := h.related.types

theorem ground_cases {G} (g : is_ground G) :
    (∃ ι, G = .ofBaseType ι) ∨ G = .Fun .Star .Star ∨ G = .CodeStar := by
  unfold is_ground at g; split at g <;> simp_all

theorem one_ground {A G H} (g : is_ground G) (h : is_ground H) (a : A ⊑ G) (b : A ⊑ H) : G = H := by
  obtain ⟨_, rfl⟩ | rfl | rfl := ground_cases g <;> obtain ⟨_, rfl⟩ | rfl | rfl := ground_cases h <;>
    cases a <;> cases b <;> rfl

theorem below_ground {A B G} (g : ground B G) (a : A ⊑ B) : A ⊑ G := by
  cases g <;> cases a <;> repeat constructor

theorem not_star {G} (g : is_ground G) : ¬ .Star ⊑ G := fun h => by cases h; exact g

/-- The less precise side catches up. -/
theorem cast_right {A' B' ℓ c} (k : coerce A' B' ℓ c) : ∀ {V V' A}, RelatedValues V V' A A' → A ⊑ B' →
    ∃ W', Reaches (.Cast V' c) W' ∧ RelatedValues V W' A B' := by
  induction k <;> intro V V' A v b
  case «coerce-base» | «coerce-⋆» => exact ⟨_, .one (step.«id» v.values.2), v⟩
  case «coerce-code» => exact ⟨_, .one (step.«code-idT» v.values.2), v⟩
  case «coerce-code⋆» => exact ⟨_, .one (step.«code-id⋆» v.values.2), v⟩
  case «coerce-inj» g => exact ⟨_, .zero, .injRight g v⟩
  case «coerce-code-inj» => cases v.types; exact ⟨_, .zero, .codeRight v⟩
  case «coerce-fun» c d _ _ => cases b with | fn a b => exact ⟨_, .zero, .funRight c d a b v⟩
  case «coerce-code-proj» =>
    cases b; cases v with | codeRight v => exact ⟨_, .one (step.«code-proj» v.values.2), v⟩
  case «coerce-proj» g =>
    cases v with
    | injBoth => exact absurd b (not_star g)
    | injRight h v => cases one_ground g h b v.types; exact ⟨_, .one (step.«proj» v.values.2), v⟩
  case «coerce-from-⋆» g _ _ _ first second =>
    obtain ⟨_, r, w⟩ := first v (below_ground g b); obtain ⟨_, s, w⟩ := second w b
    exact ⟨_, .more (step.«seq» v.values.2) ((inCast.reaches r).trans s), w⟩
  case «coerce-to-⋆» g _ _ _ first second =>
    obtain ⟨_, r, w⟩ := first v (below_ground g v.types); obtain ⟨_, s, w⟩ := second w b
    exact ⟨_, .more (step.«seq» v.values.2) ((inCast.reaches r).trans s), w⟩

/-- The more precise side catches up, or is blamed. -/
theorem cast_left {A B ℓ c} (k : coerce A B ℓ c) : ∀ {V V' A'}, RelatedValues V V' A A' → B ⊑ A' →
    Blames (CcTerm.Cast V c) ∨ ∃ W, Reaches (.Cast V c) W ∧ RelatedValues W V' B A' := by
  induction k <;> intro V V' A' v b
  case «coerce-base» | «coerce-⋆» => exact .inr ⟨_, .one (step.«id» v.values.1), v⟩
  case «coerce-code» => exact .inr ⟨_, .one (step.«code-idT» v.values.1), v⟩
  case «coerce-code⋆» => exact .inr ⟨_, .one (step.«code-id⋆» v.values.1), v⟩
  case «coerce-inj» g =>
    cases b; cases v with
    | injBoth => cases g
    | injRight h v => cases one_ground g h (.refl _) v.types; exact .inr ⟨_, .zero, .injBoth g v⟩
  case «coerce-proj» G _ g =>
    cases v with
    | injRight h v => exact absurd v.types (not_star h)
    | @injBoth _ _ H h v =>
      by_cases e : H = G
      · subst e; exact .inr ⟨_, .one (step.«proj» v.values.1), .injRight h v⟩
      · exact .inl ⟨_, .one (step.«proj-blame» v.values.1 e)⟩
  case «coerce-code-inj» =>
    refine .inr ⟨_, .zero, ?_⟩
    cases b <;> cases v
    case codeRight v => exact .codeBoth v
    case injRight g v =>
      cases one_ground (H := .CodeStar) g trivial v.types .forget
      cases v with | codeRight v => exact .injRight g (.codeBoth v)
  case «coerce-code-proj» T ℓ =>
    have plain {V V'} (v : RelatedValues V V' .CodeStar .CodeStar) :
        Blames (CcTerm.Cast V (.CodeProj ℓ T)) ∨
        ∃ W, Reaches (.Cast V (.CodeProj ℓ T)) W ∧ RelatedValues W V' (.Code T) .CodeStar := by
      cases v with | @codeBoth _ _ S v =>
      by_cases e : S = T
      · subst e; exact .inr ⟨_, .one (step.«code-proj» v.values.1), .codeRight v⟩
      · exact .inl ⟨_, .one (step.«code-proj-blame» v.values.1 e)⟩
    cases v.types
    case codeStar => exact plain v
    cases v with | injRight g v =>
    cases one_ground (H := .CodeStar) g trivial v.types .codeStar
    exact (plain v).imp_right fun ⟨_, r, w⟩ => ⟨_, r, .injRight g w⟩
  case «coerce-fun» c d _ _ =>
    refine .inr ⟨_, .zero, ?_⟩
    cases b with
    | fn a b => exact .funLeft c d a b v
    | star =>
      cases v with | injRight g v =>
      cases one_ground (H := .Fun .Star .Star) g trivial v.types (.fn .star .star)
      exact .injRight g (.funLeft c d .star .star v)
  case' «coerce-from-⋆» => cases v.types
  case' «coerce-to-⋆» => cases b
  all_goals
    rename_i first second
    have start {c d} : Reaches (CcTerm.Cast V (.Seq c d)) _ := .one (step.«seq» v.values.1)
    obtain f | ⟨_, r, w⟩ := first v .star
    · exact .inl (start.blames (inCast.blames f))
    have r {d} := start.trans ((inCast (c := d)).reaches r)
    exact (second w .star).imp r.blames fun ⟨_, s, w⟩ => ⟨_, r.trans s, w⟩

/-- Both reach values, which are related. -/
def BothReturn (M M' : CcTerm) (A A' : Ty) :=
  ∃ V V', Reaches M V ∧ Reaches M' V' ∧ RelatedValues V V' A A'

theorem cast_both {V V' A A' B B' ℓ ℓ' c c'} (k : coerce A B ℓ c) (k' : coerce A' B' ℓ' c')
    (v : RelatedValues V V' A A') (b : B ⊑ B') :
    Blames (CcTerm.Cast V c) ∨ BothReturn (.Cast V c) (.Cast V' c') B B' := by
  by_cases l : B ⊑ A'
  · refine (cast_left k v l).imp_right fun ⟨_, r, w⟩ => ?_
    obtain ⟨_, r', w⟩ := cast_right k' w b; exact ⟨_, _, r, r', w⟩
  by_cases m : A ⊑ B'
  · obtain ⟨_, r', w⟩ := cast_right k' v m
    exact (cast_left k w b).imp_right fun ⟨_, r, w⟩ => ⟨_, _, r, r', w⟩
  have a := v.types
  cases k' <;> try first | exact absurd .star l | exact absurd .star m | contradiction
  case «coerce-fun» c' d' =>
    cases a; cases b with | fn x y =>
    cases k with | «coerce-fun» c d => exact .inr ⟨_, _, .zero, .zero, .funBoth c d c' d' x y v⟩
  · cases b; exact absurd .forget l
  · cases a; exact absurd .forget m

end MetaGTLC

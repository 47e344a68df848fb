import MetaGTLC.Guarantees
import MetaGTLC.Proofs.Compilation
import MetaGTLC.Proofs.Replace

/-! The blame theorem. No step makes a label, so the proof needs no types at run time. -/

namespace MetaGTLC

/-- Whether the coercion can blame `p`. -/
def Coercion.mentions (p : Label) : Coercion → Bool
  | .Proj ℓ _ | .CodeProj ℓ _ => ℓ == p
  | .Arrow c d | .Seq c d => c.mentions p || d.mentions p
  | _ => false

mutual
def CcTerm.mentions (p : Label) : CcTerm → Bool
  | .Var _ | .Const _ => false
  | .Blame ℓ => ℓ == p
  | .Lam _ _ M => M.mentions p
  | .App L M => L.mentions p || M.mentions p
  | .Cast M c => M.mentions p || c.mentions p
  | .Quote M => M.mentions p

def CcCode.mentions (p : Label) : CcCode → Bool
  | .OVar _ | .OConst _ => false
  | .OLam _ M | .Ann M _ => M.mentions p
  | .OApp L M => L.mentions p || M.mentions p
  | .Splice M => M.mentions p
end

attribute [local simp] Coercion.mentions CcTerm.mentions CcCode.mentions

theorem mentions_rename (p y z) : (∀ M : CcTerm, (M.rename y z).mentions p = M.mentions p) ∧
    ∀ M : CcCode, (M.rename y z).mentions p = M.mentions p := by
  apply cc_induction <;> intros <;> simp [CcTerm.rename, CcCode.rename, apply_ite, *]

theorem mentions_replace {p x V} (v : V.mentions p = false) :
    (∀ M, (CcTerm.replace x V M).mentions p → M.mentions p) ∧
    ∀ M, (CcCode.replace x V M).mentions p → M.mentions p := by
  have r := mentions_rename p
  apply CcTerm.replace.mutual_induct x V <;> intros <;>
    grind [CcTerm.replace, CcCode.replace, CcTerm.mentions, CcCode.mentions]

theorem mentions_step {p M N} (s : step M N) : N.mentions p → M.mentions p := by
  induction s using step.rec (motive_2 := fun M N _ => N.mentions p → M.mentions p)
  case «β» s => cases substitute_iff.1 s; have := @mentions_replace p; simp; grind
  case «ξ» f _ _ | «ξ-blame» f => cases f <;> simp [plug] <;> grind
  case «ξᵒ» f _ _ _ | «ξ-splice-blame» f _ => cases f <;> simp_all [plug_code] <;> grind
  all_goals simp_all <;> grind

/-- `coerce` uses a label only on a side where the cast is not safe. -/
theorem coerce_mentions {A B ℓ c p} (h : coerce A B ℓ c) (m : c.mentions p) :
    p = ℓ ∧ ¬ Safe true A B ∨ p = complement ℓ ∧ ¬ Safe false A B := by
  have twice (ℓ) : complement (complement ℓ) = ℓ := Int.neg_neg ℓ
  have fn {s A B C D} (h : Safe s (.Fun A B) (.Fun C D)) : Safe (!s) C A ∧ Safe s B D := by
    cases h; exact ⟨‹_›, ‹_›⟩
  have star {B} (h : Safe true .Star B) : B = .Star := by cases h; rfl
  induction h <;> simp at m
  case «coerce-proj» G _ g => exact .inl ⟨m.symm, fun h => by cases star h; exact g⟩
  case «coerce-code-proj» => exact .inl ⟨m.symm, nofun⟩
  case «coerce-fun» ihc ihd => have := @fn true; have := @fn false; grind
  case «coerce-from-⋆» A G _ _ _ g _ _ _ ihc ihd =>
    have : ¬ Safe true .Star A := fun h => by cases star h; cases g
    have : Safe false G A := by cases g <;> constructor <;> constructor
    have : Safe false .Star G := .fromStar
    grind
  case «coerce-to-⋆» A G _ _ _ g _ _ _ ihc ihd =>
    have : Safe true A G := by cases g <;> constructor <;> constructor
    have : Safe true G .Star := .toStar
    have : Safe false G .Star := by
      refine .viaGround (G := G) ?_ ?_ <;> cases g <;> repeat constructor
    have (h : Safe false A .Star) : Safe false A G := by
      cases h with
      | fromStar => cases g
      | viaGround k h =>
        cases g <;> cases h <;> first | constructor; done | cases k; done | skip
        rename_i C D a b
        cases C <;> cases D <;> first | exact .fn a b | cases k
    grind

/-- Each label of a compiled term comes from a cast of the program. -/
theorem compile_mentions {Γ P C M p} (h : compile Γ P C M) : M.mentions p →
    ∃ ℓ A B, MetaTerm.Casts Γ P ℓ A B ∧ ∃ c, coerce A B ℓ c ∧ c.mentions p := by
  have typed {Γ P C M} (h : compile Γ P C M) := (compile_typed h).1
  have synth {Γ P T M} (h : compile_synthesize Γ P T M) : synthesize Γ P T := by
    cases typed (.«⇝ᵐ-quote» h); assumption
  induction h using compile.rec
    (motive_1 := fun Γ P T M _ => M.mentions p →
      ∃ ℓ A B, CodeTerm.Casts Γ P T ℓ A B ∧ ∃ c, coerce A B ℓ c ∧ c.mentions p)
    (motive_2 := fun Γ P T M _ => M.mentions p →
      ∃ ℓ A B, CodeTerm.Casts Γ P T ℓ A B ∧ ∃ c, coerce A B ℓ c ∧ c.mentions p) with
  | «⇝ᵒ-const» | «⇝ᵒ-var» | «⇝ᵐ-const» | «⇝ᵐ-var» => simp_all
  | «⇝ᵒ-check-infer» _ m => exact m ‹_›
  | «⇝ᵒ-ann» _ m => rename_i h; obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .ann c, r⟩
  | «⇝ᵒ-lam» _ m => rename_i h; obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .lam c, r⟩
  | «⇝ᵐ-lam» _ m => intro h; obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .lam c, r⟩
  | «⇝ᵐ-quote» t m => intro h; obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .quote (synth t) c, r⟩
  | «⇝ᵒ-app» t _ l m =>
    rename_i h; simp at h; rcases h with h | h
    · obtain ⟨_, _, _, c, r⟩ := l h; exact ⟨_, _, _, .left (synth t) c, r⟩
    · obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .right (synth t) c, r⟩
  | «⇝ᵒ-splice» t _ k m =>
    rename_i h; simp at h; rcases h with h | h
    · obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .inside c, r⟩
    · exact ⟨_, _, _, .splice (typed t), _, k, h⟩
  | «⇝ᵐ-app» t u _ k l m =>
    intro h; simp at h; rcases h with h | h | h
    · obtain ⟨_, _, _, c, r⟩ := l h; exact ⟨_, _, _, .left c, r⟩
    · obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .right c, r⟩
    · exact ⟨_, _, _, .argument (typed t) (typed u), _, k, h⟩
  | «⇝ᵐ-app⋆» t u j k l m =>
    intro h; simp at h; rcases h with (h | h) | h | h
    · obtain ⟨_, _, _, c, r⟩ := l h; exact ⟨_, _, _, .left c, r⟩
    · exact ⟨_, _, _, .dynamicFunction (typed t), _, j, h⟩
    · obtain ⟨_, _, _, c, r⟩ := m h; exact ⟨_, _, _, .right c, r⟩
    · exact ⟨_, _, _, .dynamicArgument (typed t) (typed u), _, k, h⟩

theorem blamed_cast : BlameTheorem := by
  rintro P p ⟨_, M, c, s⟩
  have back {M N} (s : steps M N) : N.mentions p → M.mentions p := by
    induction s with
    | zero => exact id
    | more s _ ih => exact mentions_step s ∘ ih
  obtain ⟨ℓ, A, B, cast, _, k, h⟩ := compile_mentions c (back s (by simp))
  exact ⟨ℓ, A, B, cast, coerce_mentions k h⟩

theorem precise_safe : PrecisionIsSafe := by
  intro A B h
  induction h <;> constructor <;> constructor <;> simp [*]

end MetaGTLC

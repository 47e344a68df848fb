import MetaGTLC.Evaluator
import MetaGTLC.Definitions
import MetaGTLC.Proofs.Induction
import MetaGTLC.Proofs.Replace

/-! `status` says just what Figure 7 says, of any term. So reduction is deterministic. -/

namespace MetaGTLC

theorem applied_iff {f k r} : f.applied k = some r ↔ delta f k r := by
  constructor
  · fun_cases Constant.applied f k <;> rintro ⟨⟩
    case case5 p _ _ _ => constructor; cases p <;> simp_all [is_binary]
    all_goals constructor; rfl
  · intro h
    cases h
    case «δ-partial» p _ h => cases p <;> first | rfl | cases h
    all_goals subst_vars; rfl

def Status.HoldsOf : Status CcTerm → CcTerm → Prop
  | .done, M => is_value M
  | .blame ℓ, M => M = .Blame ℓ
  | .next _ N, M => step M N
  | .stuck, _ => True

def Status.HoldsOfCode : Status CcCode → CcCode → Prop
  | .done, M => splice_free M
  | .blame ℓ, M => M = .Splice (.Blame ℓ)
  | .next _ N, M => code_step M N
  | .stuck, _ => True

theorem call_sound {V W} (hV : is_value V) (hW : is_value W) : (call V W).HoldsOf (.App V W) := by
  fun_cases call V W
  · exact .«β» hW (substitute_iff.2 rfl)
  · cases hV; exact .«fun-cast» ‹_› hW
  · exact .«δ» (applied_iff.1 ‹_›)
  all_goals trivial

theorem casted_sound {V} (c) (hV : is_value V) : (casted V c).HoldsOf (.Cast V c) := by
  fun_cases casted V c <;> simp only [Status.HoldsOf]
  iterate 3 exact .«value-cast» (by constructor) hV
  · exact .«id» hV
  · exact .«seq» hV
  · exact .«code-id⋆» hV
  · exact .«code-idT» hV
  all_goals cases hV
  · exact .«proj» ‹_›
  · exact .«proj-blame» ‹_› ‹_›
  · exact .«code-proj» ‹_›
  · exact .«code-proj-blame» ‹_› ‹_›

theorem in_frame {L F M after} {s : Status CcTerm} (f : frame L F M) (h : s.HoldsOf M)
    (rest : is_value M → after.HoldsOf L) : (s.inside (plug F) raise after).HoldsOf L := by
  cases s
  · exact rest h
  · cases h; exact .«ξ-blame» f
  · exact .«ξ» f h
  · trivial

theorem in_code_frame {L F M after} {s : Status CcCode} (f : code_frame L F M) (h : s.HoldsOfCode M)
    (rest : splice_free M → after.HoldsOfCode L) :
    (s.inside (plug_code F) raiseInCode after).HoldsOfCode L := by
  cases s
  · exact rest h
  · cases h; exact .«ξ-splice-blame» f
  · exact .«ξᵒ» f h
  · trivial

theorem status_sound :
    (∀ M : CcTerm, M.status.HoldsOf M) ∧ ∀ M : CcCode, M.status.HoldsOfCode M := by
  apply cc_induction
  case var | ovar | oconst => intros; trivial
  case const | lam | blame => intros; constructor
  case app =>
    intro L M hL hM
    exact in_frame .«F-function» hL fun vL => in_frame (.«F-argument» vL) hM (call_sound vL)
  case cast => intro M c h; exact in_frame .«F-cast» h (casted_sound c)
  case olam => intro x M h; exact in_code_frame .«Fᵒ-lam» h id
  case ann => intro M T h; exact in_code_frame .«Fᵒ-ann» h id
  case oapp =>
    intro L M hL hM
    exact in_code_frame .«Fᵒ-function» hL fun fL => in_code_frame (.«Fᵒ-argument» fL) hM (⟨fL, ·⟩)
  case quote =>
    intro M h
    rw [CcTerm.status]
    generalize M.status = s at h
    cases s
    · exact .«value-quote» h
    · cases h; exact .«quote-splice-blame»
    · exact .«ξ-quote» h
    · trivial
  case splice =>
    intro M h
    rw [CcCode.status]
    generalize M.status = s at h
    cases s
    · cases h <;> first | exact .«splice» ‹_› | trivial
    · cases h; rfl
    · exact .«ξ-splice» h
    · trivial

theorem finished_status :
    (∀ M, is_value M → M.status = .done) ∧ ∀ M, splice_free M → M.status = .done := by
  apply cc_induction
  case cast =>
    rintro M c ih (_ | _ | _ | ⟨inert, value⟩)
    cases inert <;> simp [CcTerm.status, Status.inside, ih value, casted]
  case var | const | lam | app | quote | blame =>
    intros; rename_i h; cases h <;> simp_all [CcTerm.status, Status.inside]
  all_goals intros; simp_all [CcCode.status, Status.inside, splice_free]

theorem status_complete :
    (∀ M, ∀ N, step M N → ∃ rule, M.status = .next rule N) ∧
    ∀ M, ∀ N, code_step M N → ∃ rule, M.status = .next rule N := by
  have value := finished_status.1
  have free := finished_status.2
  have inner {M N} {goal : Prop} (s : step M N) (ih : ∀ N, step M N → ∃ r, M.status = .next r N) :=
    (ih N s).elim (b := goal)
  have innerCode {M N} {goal : Prop} (s : code_step M N)
      (ih : ∀ N, code_step M N → ∃ r, M.status = .next r N) := (ih N s).elim (b := goal)
  apply cc_induction
  all_goals
    intros; rename_i h; cases h
    all_goals try cases ‹frame _ _ _›
    all_goals try cases ‹code_frame _ _ _›
    all_goals try cases substitute_iff.1 ‹substitute _ _ _ _›
    all_goals try have := applied_iff.2 ‹delta _ _ _›
    all_goals try (apply inner; assumption; assumption; intro _ _)
    all_goals try (apply innerCode; assumption; assumption; intro _ _)
    all_goals
      simp [CcTerm.status, CcCode.status, Status.inside, raise, raiseInCode, call, casted, spliced,
        plug, plug_code, *]

theorem step_unique {M N N'} (h : step M N) (h' : step M N') : N = N' := by
  have := status_complete.1 _ _ h
  have := status_complete.1 _ _ h'
  grind

theorem status_next {M N} : (∃ rule, M.status = .next rule N) ↔ step M N :=
  ⟨fun ⟨_, h⟩ => by have := status_sound.1 M; rwa [h] at this, status_complete.1 M N⟩

theorem status_done {M} : M.status = .done ↔ is_value M :=
  ⟨fun h => by have := status_sound.1 M; rwa [h] at this, finished_status.1 M⟩

theorem value_ends {V N} (value : is_value V) : ¬ step V N := by
  simp [← status_next, status_done.2 value]

theorem blame_ends {ℓ N} : ¬ step (.Blame ℓ) N := by
  simp [← status_next, CcTerm.status]

theorem run_steps (fuel M rules) : steps M (run fuel M rules).1 := by
  fun_induction run fuel M rules
  case case2 h ih => exact .more (status_next.1 ⟨_, h⟩) ih
  all_goals exact .zero

theorem steps_run {M N} (h : steps M N) : ∃ fuel, ∀ rules, (run fuel M rules).1 = N := by
  induction h with
  | zero => exact ⟨0, fun _ => rfl⟩
  | more h _ ih =>
    obtain ⟨fuel, ih⟩ := ih
    obtain ⟨rule, h⟩ := status_next.2 h
    exact ⟨fuel + 1, by simp [run, h, ih]⟩

end MetaGTLC

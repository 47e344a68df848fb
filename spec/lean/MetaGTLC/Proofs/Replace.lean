import MetaGTLC.Replace

/-! The function `replace` gives just what the exported rules of substitution derive. -/

namespace MetaGTLC

theorem binderName_iff {y N x V z} : binderName y N x V = some z ↔ under_binder y N x V z := by
  constructor
  · intro h
    unfold binderName at h
    repeat' split at h
    all_goals cases h
    · exact .«subst-under» ‹_› (by simp_all [is_free, HasFree.hasFree])
    · exact .«subst-rename» ‹_› (by simp_all [is_free, HasFree.hasFree]) ‹_› rfl
  · rintro (_ | _) <;> simp_all [binderName, is_free, HasFree.hasFree]

theorem binderName_none {y N x V} : binderName y N x V = none ↔ ∀ z, ¬ under_binder y N x V z := by
  simp [← binderName_iff, Option.eq_none_iff_forall_ne_some]

theorem replace_complete {x V N M} (h : CcTerm.Replaced under_binder x V N M) :
    CcTerm.replace x V N = M := by
  induction h using CcTerm.Replaced.rec (motive_2 := fun N M _ => CcCode.replace x V N = M) <;>
    simp_all only [CcTerm.replace, CcCode.replace, ← binderName_none, if_true, if_false] <;>
    simp_all [← binderName_iff]

theorem replace_sound (x V) :
    (∀ N, CcTerm.Replaced under_binder x V N (CcTerm.replace x V N)) ∧
    ∀ N, CcCode.Replaced under_binder x V N (CcCode.replace x V N) := by
  apply CcTerm.replace.mutual_induct x V <;> intros <;>
    simp only [CcTerm.replace, CcCode.replace, if_true, if_false, *]
  all_goals first
    | exact .pastLam (binderName_none.1 ‹_›)
    | exact .pastOLam (binderName_none.1 ‹_›)
    | exact .intoLam (binderName_iff.1 ‹_›) ‹_›
    | exact .intoOLam (binderName_iff.1 ‹_›) ‹_›
    | constructor <;> assumption

theorem substitute_iff {N x V M} : substitute N x V M ↔ CcTerm.replace x V N = M :=
  ⟨fun ⟨h⟩ => replace_complete h, fun e => .«subst» (e ▸ (replace_sound x V).1 N)⟩

end MetaGTLC

import MetaGTLC.Rules

/-! A lemma of `examples/rules/lemmas.rules`, proved of its export. -/

namespace MetaGTLC

theorem subtyping_is_transitive : Lemma.«subtyping-is-transitive» := by
  intro A B C
  -- Parameters turn the two derivations around, so the induction is on the type between them.
  induction B generalizing A C <;> intro below above
  case Fun parameters results =>
    cases below with
    | «<:-same» => exact above
    | «<:-fun» p r =>
      cases above with
      | «<:-same» => exact .«<:-fun» p r
      | «<:-fun» p' r' => exact .«<:-fun» (parameters p' p) (results r r')
  all_goals cases below <;> cases above <;> constructor

end MetaGTLC

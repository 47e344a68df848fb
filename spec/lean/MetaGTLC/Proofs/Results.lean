import MetaGTLC.Guarantees
import MetaGTLC.Proofs.Compilation
import MetaGTLC.Proofs.Reduction

/-! A run has one end, so a program has one result. -/

namespace MetaGTLC

/-- Every term of a run leads to the run's end. -/
theorem steps.to_end {M N E} (a : steps M N) (b : steps M E) (e : ∀ X, ¬ step E X) : steps N E := by
  induction a with
  | zero => exact b
  | more s _ ih =>
    cases b with
    | zero => exact absurd s (e _)
    | more s' b => cases step_unique s s'; exact ih b

theorem steps.same_end {M N E} (a : steps M N) (b : steps M E) (n : ∀ X, ¬ step N X)
    (e : ∀ X, ¬ step E X) : N = E := by
  cases a.to_end b e with
  | zero => rfl
  | more s => exact absurd s (n _)

theorem result_unique : MetaEvalIsAFunction := by
  rintro P r r' ⟨_, M, c, g⟩ ⟨_, _, c', g'⟩
  obtain ⟨-, rfl⟩ := compile_unique c c'
  have v {Ms} (f : splice_free Ms) (X) : ¬ step (.Quote Ms) X := value_ends (.«value-quote» f)
  have b (ℓ X) : ¬ step (.Blame ℓ) X := blame_ends
  have same := @steps.same_end M
  cases r <;> cases r' <;> simp only [gives] at g g' <;> grind

/-- What a program does is what its one compiled term does. -/
theorem outcomes {P A M} (c : compile .EMPTY P A M) :
    (∀ E, returns P E ↔ ∃ V, steps M V ∧ is_value V ∧ V.erase = E) ∧
    (∀ ℓ, blames P ℓ ↔ steps M (.Blame ℓ)) ∧ (diverges P ↔ gives M .Diverge) := by
  have := fun B N => @compile_unique .EMPTY A B P M N c
  unfold returns blames diverges; grind

end MetaGTLC

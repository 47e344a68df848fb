import MetaGTLC.Rules

/-! Definition 3.2. It mirrors `spec/src/definition3_2.rs`. -/

namespace MetaGTLC

/-- What reducing a MetaCC term gives. -/
def gives (M : CcTerm) : EvalResult → Prop
  | .Object Ms => steps M (.Quote Ms) ∧ splice_free Ms
  | .Blamed ℓ => steps M (.Blame ℓ)
  | .Diverge => ∀ N, steps M N → ∃ N', step N N'
  | .Stuck =>
    ∃ N, steps M N ∧ (∀ N', ¬ step N N') ∧ (∀ ℓ, N ≠ .Blame ℓ) ∧ ∀ Ms, splice_free Ms → N ≠ .Quote Ms

/-- `meta-eval M = r` -/
def meta_eval (M : MetaTerm) (r : EvalResult) : Prop :=
  ∃ T Mc, compile .EMPTY M (.Code T) Mc ∧ gives Mc r

end MetaGTLC

import MetaGTLC.Rules

/-! Multi-step reduction, and Definition 3.2. They mirror `spec/src/definition3_2.rs`. -/

namespace MetaGTLC

/-- `M ⟶* N` -/
inductive steps : CcTerm → CcTerm → Prop where
  | zero {M} : steps M M
  | more {L M N} : step L M → steps M N → steps L N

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

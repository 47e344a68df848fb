import MetaGTLC.Proofs.Progress
import MetaGTLC.Proofs.Preservation

/-! Every run of a well-typed term has a result, and each result is well typed. -/

namespace MetaGTLC

theorem steps_typed {Γ M N A} (h : cc_type Γ M A) (s : steps M N) : cc_type Γ N A := by
  induction s with
  | zero => exact h
  | more s _ ih => exact ih (step_typed.1 _ _ _ _ h s)

theorem gives_something (M) : ∃ r, gives M r := by
  apply Classical.byContradiction
  intro nothing
  have no (r) : ¬ gives M r := fun h => nothing ⟨r, h⟩
  refine no .Diverge fun N s => Classical.byContradiction fun ends => no .Stuck ⟨N, s, ?_, ?_, ?_⟩
  · exact fun N' h => ends ⟨N', h⟩
  · exact fun ℓ e => no (.Blamed ℓ) (by subst e; exact s)
  · exact fun Ms free e => no (.Object Ms) ⟨e ▸ s, free⟩

theorem gives_typed {M T r} (h : cc_type .EMPTY M (.Code T)) (g : gives M r) : result_type r T := by
  cases r
  case Object => cases steps_typed h g.1; exact .«WT-STLC» g.2 ‹_›
  case Blamed => exact .«WT-blame»
  case Diverge => exact .«WT-diverge»
  case Stuck =>
    obtain ⟨N, s, ends, noBlame, noCode⟩ := g
    have h := steps_typed h s
    obtain v | ⟨ℓ, e⟩ | ⟨N', s⟩ := typed_progress h .«Emptyᵐ-∅»
    · obtain ⟨Ms, e, free⟩ := canonical_code v h
      exact absurd e (noCode Ms free)
    · exact absurd e (noBlame ℓ)
    · exact absurd s (ends N')

end MetaGTLC

import MetaGTLC.Proofs.Blame
import MetaGTLC.Proofs.Examples
import MetaGTLC.Proofs.Safety
import MetaGTLC.Proofs.Simulation

/-! Section 6 of the paper, what it takes for granted, and what goes beyond it. Every relation here is
in `Rules.lean`, but for `meta_eval`, which is in `Definitions.lean`. -/

namespace MetaGTLC

variable {Γ : Env} {A B : Ty} {T : ObjectTy} {P : MetaTerm} {M N N' V : CcTerm}

/-- Lemma 6.1 -/
theorem progress (typed : cc_type Γ M A) (empty : no_meta_variables Γ) :
    is_value M ∨ (∃ ℓ, M = .Blame ℓ) ∨ ∃ N, step M N :=
  typed_progress typed empty

/-- Lemma 6.2 -/
theorem preservation (typed : cc_type Γ M A) (reduces : step M N) : cc_type Γ N A :=
  step_typed.1 M Γ N A typed reduces

/-- Lemma 6.3 -/
theorem multi_step_preservation (typed : cc_type Γ M A) (reduces : steps M N) : cc_type Γ N A :=
  steps_typed typed reduces

/-- Lemma 6.4 -/
theorem cast_insertion (typed : meta_type Γ P A) : ∃ M, compile Γ P A M ∧ cc_type Γ M A :=
  (typed_compiles typed).imp fun _ h => ⟨h, (compile_typed h).2⟩

/-- Lemma 6.5 -/
theorem canonical_forms (value : is_value V) (typed : cc_type Γ V (.Code T)) :
    ∃ Ms, V = .Quote Ms ∧ splice_free Ms :=
  canonical_code value typed

/-- Theorem 6.6: the program has a result, and any result that it has is well typed. -/
theorem type_safety (typed : meta_type .EMPTY P (.Code T)) :
    (∃ r, meta_eval P r) ∧ ∀ r, meta_eval P r → result_type r T := by
  obtain ⟨M, h, hM⟩ := cast_insertion typed
  refine ⟨(gives_something M).imp fun _ g => ⟨T, M, h, g⟩, fun r ⟨_, _, h', g⟩ => ?_⟩
  cases (compiled_complete h).symm.trans (compiled_complete h')
  exact gives_typed hM g

/-- The same, as `Rules.lean` states them for any calculus. -/
theorem stated_lemmas : Lemma.«progress» ∧ Lemma.«preservation» ∧ Lemma.«multi-step-preservation» ∧
    Lemma.«cast-insertion» ∧ Lemma.«canonical-forms» ∧ Lemma.«type-safety» := by
  refine ⟨flip progress, preservation, multi_step_preservation, cast_insertion, canonical_forms, ?_⟩
  intro _ _ _ _ _ compiled reduces
  have typed := steps_typed (compile_typed compiled).2 reduces
  refine (progress typed .«Emptyᵐ-∅»).imp_left fun value => ?_
  obtain ⟨Ms, rfl, free⟩ := canonical_forms value typed
  cases typed
  exact ⟨Ms, rfl, free, ‹_›⟩

/-! ## Beyond the paper. `Guarantees.lean` has these statements. -/

theorem static_guarantee : StaticGuarantee := less_precise_typed

theorem dynamic_guarantee : DynamicGuarantee := less_precise_runs

theorem same_code : SameCode := less_precise_code

theorem blame_theorem : BlameTheorem := blamed_cast

theorem precision_is_safe : PrecisionIsSafe := precise_safe

theorem meta_eval_is_a_function : MetaEvalIsAFunction := result_unique

theorem same_meta_eval_is_false : ¬ SameMetaEval := Examples.meta_eval_differs

theorem same_blame_is_false : ¬ SameBlame := Examples.blame_differs

/-! ## The judgments are functions -/

theorem determinism (one : step M N) (other : step M N') : N = N' :=
  step_unique one other

theorem values_do_not_step (value : is_value V) : ¬ step V N :=
  value_ends value

theorem blame_does_not_step {ℓ : Label} : ¬ step (.Blame ℓ) N :=
  blame_ends

/-- Figures 4 and 9 accept the same programs, at the same types. -/
theorem typing_agreement : meta_type Γ P A ↔ ∃ M, compile Γ P A M :=
  ⟨typed_compiles, fun ⟨_, h⟩ => (compile_typed h).1⟩

theorem unique_compilation (one : compile Γ P A M) (other : compile Γ P B N) : A = B ∧ M = N :=
  compile_unique one other

theorem unique_typing (one : meta_type Γ P A) (other : meta_type Γ P B) : A = B :=
  (unique_compilation (typed_compiles one).choose_spec (typed_compiles other).choose_spec).1

/-! ## The evaluator is sound and complete -/

theorem evaluator_compiles : P.compiled Γ = some (A, M) ↔ compile Γ P A M :=
  ⟨compiled_sound.1 P Γ A M, compiled_complete⟩

theorem evaluator_types : (∃ M, P.compiled Γ = some (A, M)) ↔ meta_type Γ P A := by
  simp [evaluator_compiles, typing_agreement]

theorem evaluator_knows_values : M.status = .done ↔ is_value M :=
  status_done

theorem evaluator_steps : (∃ rule, M.status = .next rule N) ↔ step M N :=
  status_next

theorem evaluator_runs : (∃ fuel, (run fuel M #[]).1 = N) ↔ steps M N :=
  ⟨fun ⟨fuel, e⟩ => e ▸ run_steps fuel M #[], fun h => (steps_run h).imp fun _ e => e #[]⟩

end MetaGTLC

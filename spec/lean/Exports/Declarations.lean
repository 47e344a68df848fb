import MetaGTLC.Rules

/-! The facts at the end of `tests/rules/exported/declarations.rules`. `verify` finds the same. -/

namespace MetaGTLC

example : Lemma.«bound-names-do-not-count» := ⟨0, 1, by decide, by decide, rfl, nofun⟩

example : Lemma.«no-type-is-captured» := ⟨0, 1, 0, by decide, by decide, by decide, rfl⟩

example : Lemma.«no-classifier-is-captured» := ⟨0, 0, 1, by decide, by decide, by decide, rfl⟩

example : Lemma.«a-λ-captures-nothing» := ⟨0, 0, 1, by decide, by decide, rfl, by decide⟩

example : Lemma.«a-Λ-captures-nothing» :=
  ⟨0, 1, 0, 0, by decide, by decide, by decide, by decide, .«subst» rfl⟩

example : Lemma.«the-later-binder-wins» := ⟨0, 1, by decide, by decide, rfl⟩

example : Lemma.«a-type-is-applied» :=
  ⟨0, 0, 0, _, by decide, by decide, by decide,
    step.«type-β» (X := 0) (γ := 0) (γ' := 1) (T := .ofBaseType .Int)
      (M := .Lam 0 (.«At _ _» 1 (.«var X» 0)) (.Var 0)) (by decide) (by decide)⟩

example : Lemma.«a-counter-starts-at-zero» :=
  ⟨_, .more (.«counter» (r := 0) (by decide) (.«new» nofun)) (.more (.«tick» .«last» .«last») .zero)⟩

example : Lemma.«a-vector-shrinks» := by
  refine ⟨.«shrinks» (n := 2) (by decide) (by decide), fun ⟨_, h⟩ => ?_⟩
  generalize empty : Ty.«Vec _ _» 0 (.ofBaseType .Int) = A at h
  cases h
  injection empty
  omega

example : Lemma.«entries-are-passed-over» :=
  ⟨0, 0, by decide, .«_, _» .«Emptyᵐ-∅», by decide, by decide, rfl⟩

end MetaGTLC

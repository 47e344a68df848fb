import MetaGTLC.Rules

/-! Lemma 6.2 is false of `examples/rules/pairs.rules` if a cast on a pair skips its second part. The
step is the one that `metagtlc verify --seed 1 --laws preservation --fail-fast` prints of that file. -/

namespace MetaGTLC

abbrev unit : CcTerm := .Const .Unit
abbrev nat : Ty := .ofBaseType .Nat
abbrev inject : Coercion := .Inj (.ofBaseType .Unit)

/-- `(λv:Nat. v)⟨Nat?⁻¹ → Nat!⟩ M⟨(⋆ × ⋆)!⟩` -/
abbrev called (M : CcTerm) : CcTerm :=
  .App (.Cast (.Lam 0 nat (.Var 0)) (.Arrow (.Proj (-1) nat) (.Inj nat)))
    (.Cast M (.Inj (.«_ × _» .Star .Star)))

abbrev before : CcTerm := called (.Cast (.«(_, _)» unit unit) (.«_ × _» inject inject))
abbrev after : CcTerm := called (.«(_, _)» (.Cast unit inject) unit)

theorem preservation_is_false : ¬ Lemma.«preservation» := fun preservation => by
  have typed : cc_type .EMPTY before .Star := by
    refine .«⊢ᶜ-app» (.«⊢ᶜ-cast» (.«⊢ᶜ-lam» (.«⊢ᶜ-var» rfl)) (.«⊢-fun» (.«⊢-proj» .base) (.«⊢-inj» .base)))
      (.«⊢ᶜ-cast» ?_ (.«⊢-inj» .«pair-is-ground»))
    exact .«⊢ᶜ-cast» (.«⊢ᶜ-pair» (.«⊢ᶜ-const» rfl) (.«⊢ᶜ-const» rfl))
      (.«⊢-pair» (.«⊢-inj» .base) (.«⊢-inj» .base))
  have reduces : step before after :=
    .«ξ» (.«F-argument» (.«value-cast» .«inert-fun» .«value-lam»))
      (.«ξ» .«F-cast» (.«pair-cast» .«value-const» .«value-const»))
  cases preservation typed reduces with | «⊢ᶜ-app» _ argument =>
  cases argument with | «⊢ᶜ-cast» pair injection =>
  cases injection
  cases pair with | «⊢ᶜ-pair» _ second =>
  cases second with | «⊢ᶜ-const» h => cases h

end MetaGTLC

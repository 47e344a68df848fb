import MetaGTLC.Rules

/-! The mutant `unchecked-proj` is unsound. The step is the one that
`metagtlc verify --calculus unchecked-proj --seed 1 --fail-fast` prints. -/

namespace MetaGTLC

abbrev int : Ty := .ofBaseType .Int

/-- `(λx:Int. x) M` -/
abbrev called (M : CcTerm) : CcTerm := .App (.Lam 0 int (.Var 0)) M

abbrev zero : CcTerm := .Const (.Nat 0)

/-- `0n⟨Nat!⟩⟨Int?²⟩` -/
abbrev projected : CcTerm := .Cast (.Cast zero (.Inj (.ofBaseType .Nat))) (.Proj 2 int)

theorem preservation_is_false : ¬ Lemma.«preservation» := fun preservation => by
  have typed : cc_type .EMPTY (called projected) int :=
    .«⊢ᶜ-app» (.«⊢ᶜ-lam» (.«⊢ᶜ-var» rfl))
      (.«⊢ᶜ-cast» (.«⊢ᶜ-cast» (.«⊢ᶜ-const» rfl) (.«⊢-inj» trivial)) (.«⊢-proj» trivial))
  have reduces : step (called projected) (called zero) :=
    .«ξ» (.«F-argument» .«value-lam») (.«proj-blame» .«value-const» nofun)
  cases preservation typed reduces with | «⊢ᶜ-app» function argument =>
  cases function
  cases argument with | «⊢ᶜ-const» h => cases h

end MetaGTLC

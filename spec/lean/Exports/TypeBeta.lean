import MetaGTLC.Rules

/-! Lemma 6.2 is false of `examples/rules/polymorphism.rules` if `type-β` substitutes nothing. The step
is the one that `metagtlc verify --seed 1 --laws preservation --fail-fast` prints of that file. -/

namespace MetaGTLC

abbrev X : ObjectTy := .«var X» 0
abbrev nat : ObjectTy := .ofBaseType .Nat

/-- `≺~(((λy:⋆. y) ()⟨Unit!⟩)⟨Code⋆?² ; code?² X⟩) : X≻` -/
abbrev body : CcTerm :=
  .Quote (.Ann (.Splice (.Cast
    (.App (.Lam 0 .Star (.Var 0)) (.Cast (.Const .Unit) (.Inj (.ofBaseType .Unit))))
    (.Seq (.Proj 2 .CodeStar) (.CodeProj 2 X)))) X)

abbrev before : CcTerm := .«_ @ _» (.«Λ _. _» (body.map_X (close 0))) nat

theorem preservation_is_false : ¬ Lemma.«preservation» := fun preservation => by
  have inner : cc_type .EMPTY body (.Code X) :=
    .«⊢ᶜ-quote» (.«⊢ᵒᶜ-ann» (.«⊢ᵒᶜ-splice» (.«⊢ᶜ-cast»
      (.«⊢ᶜ-app» (.«⊢ᶜ-lam» (.«⊢ᶜ-var» rfl)) (.«⊢ᶜ-cast» (.«⊢ᶜ-const» rfl) (.«⊢-inj» .base)))
      (.«⊢-seq» (.«⊢-proj» .code) .«⊢-code-proj»))))
  have typed : cc_type .EMPTY before (.Code nat) :=
    cc_type.«⊢ᶜ-inst» (X := 0) (A := .Code X) (by decide) (.«⊢ᶜ-Λ» (by decide) inner)
  have reduces : step before body := .«type-β» (by decide)
  cases preservation typed reduces with | «⊢ᶜ-quote» code => cases code

end MetaGTLC

import MetaGTLC.Rules

/-! Theorem 6.6 is false of the mutant `capturing-substitution`, which changes only a rule of
`under_binder`. The program is the one that
`metagtlc verify --calculus capturing-substitution --seed 1 --laws type-safety --fail-fast` prints. -/

namespace MetaGTLC

abbrev x : Name := 0
abbrev y : Name := 1
abbrev int : ObjectTy := .ofBaseType .Int
abbrev bool : ObjectTy := .ofBaseType .Bool

/-- `≺(λy. ~³((λx:⋆. ≺((λy. ~¹x) : Bool → Int) false≻) ≺y≻)²) : Int → Int≻` -/
def program : MetaTerm :=
  let body := .Quote (.OApp (.Ann (.OLam y (.Splice 1 (.Var x))) (.Fun bool int)) (.OConst (.Bool false)))
  .Quote (.Ann (.OLam y (.Splice 3 (.App 2 (.Lam x .Star body) (.Quote (.OVar y))))) (.Fun int int))

/-- `≺(λy. M) : Int → Int≻` -/
abbrev outer (M : CcCode) : CcTerm := .Quote (.Ann (.OLam y M) (.Fun int int))

/-- `((λy. M) : Bool → Int) false` -/
abbrev inner (M : CcCode) : CcCode := .OApp (.Ann (.OLam y M) (.Fun bool int)) (.OConst (.Bool false))

abbrev spliced (M : CcTerm) : CcCode := .Splice (.Cast M (.CodeId int))

def compiled : CcTerm :=
  let use := .Cast (.Var x) (.Seq (.Proj 1 .CodeStar) (.CodeProj 1 int))
  let argument := .Cast (.Quote (.OVar y)) (.Seq (.CodeInj int) (.Inj .CodeStar))
  outer (spliced (.App (.Lam x .Star (.Quote (inner (.Splice use)))) argument))

theorem typed : meta_type .EMPTY program (.Code (.Fun int int)) := by
  refine .«⊢ᵐ-quote» (.«⊢ᵒ-ann» (.«⊢ᵒ-lam» (.«⊢ᵒ-splice» ?_ .«∼-code»)))
  refine .«⊢ᵐ-app» (.«⊢ᵐ-lam» (.«⊢ᵐ-quote» ?_)) (.«⊢ᵐ-quote» (.«⊢ᵒ-var» rfl)) .«∼-⋆-left»
  refine .«⊢ᵒ-app» (.«⊢ᵒ-ann» (.«⊢ᵒ-lam» ?_)) (.«⊢ᵒ-check-infer» (.«⊢ᵒ-const» rfl))
  exact .«⊢ᵒ-splice» (.«⊢ᵐ-var» rfl) .«∼-⋆-left»

theorem compiles : compile .EMPTY program (.Code (.Fun int int)) compiled := by
  refine .«⇝ᵐ-quote» (.«⇝ᵒ-ann» (.«⇝ᵒ-lam» (.«⇝ᵒ-splice» ?_ .«∼-code» .«coerce-code»)))
  refine .«⇝ᵐ-app» (.«⇝ᵐ-lam» (.«⇝ᵐ-quote» ?_)) (.«⇝ᵐ-quote» (.«⇝ᵒ-var» rfl)) .«∼-⋆-left»
    (.«coerce-to-⋆» .«ground-code» nofun .«coerce-code-inj» (.«coerce-inj» trivial))
  refine .«⇝ᵒ-app» (.«⇝ᵒ-ann» (.«⇝ᵒ-lam» ?_)) (.«⇝ᵒ-check-infer» (.«⇝ᵒ-const» rfl))
  exact .«⇝ᵒ-splice» (.«⇝ᵐ-var» rfl) .«∼-⋆-left»
    (.«coerce-from-⋆» .«ground-code» nofun (.«coerce-proj» trivial) .«coerce-code-proj»)

theorem in_outer {M N} (s : code_step M N) : step (outer M) (outer N) :=
  .«ξ-quote» (.«ξᵒ» .«Fᵒ-ann» (.«ξᵒ» .«Fᵒ-lam» s))

theorem in_splice {M N} (s : step M N) : step (outer (spliced M)) (outer (spliced N)) :=
  in_outer (.«ξ-splice» (.«ξ» .«F-cast» s))

theorem in_inner {M N} (s : code_step M N) :
    step (outer (spliced (.Quote (inner M)))) (outer (spliced (.Quote (inner N)))) :=
  in_splice (.«ξ-quote» (.«ξᵒ» .«Fᵒ-function» (.«ξᵒ» .«Fᵒ-ann» (.«ξᵒ» .«Fᵒ-lam» s))))

/-- The inner `λy` captures the outer `y`. -/
theorem runs : steps compiled (outer (inner (.OVar y))) := by
  have code : is_value (.Quote (.OVar y)) := .«value-quote» trivial
  have tagged := is_value.«value-cast» (.«inert-code-inj» (T := int)) code
  have dynamic := is_value.«value-cast» (.«inert-inj» (G := .CodeStar)) tagged
  apply steps.more (in_splice (.«ξ» (.«F-argument» .«value-lam») (.«seq» code)))
  apply steps.more (in_splice (.«β» dynamic (.«subst» (.quote (.oapp
    (.ann (.intoOLam (.«subst-rename» (by decide)) (.splice (.cast .same)))) .oconst)))))
  apply steps.more (in_inner (.«ξ-splice» (.«seq» dynamic)))
  apply steps.more (in_inner (.«ξ-splice» (.«ξ» .«F-cast» (.«proj» tagged))))
  apply steps.more (in_inner (.«ξ-splice» (.«code-proj» code)))
  apply steps.more (in_inner (.«splice» (M := .OVar y) trivial))
  have finished : splice_free (inner (.OVar y)) := ⟨trivial, trivial⟩
  apply steps.more (in_outer (.«ξ-splice» (.«code-idT» (.«value-quote» finished))))
  exact .more (in_outer (.«splice» finished)) .zero

theorem has_splice {M N} (s : code_step M N) : ¬ splice_free M := by
  induction s using code_step.rec (motive_1 := fun _ _ _ => True)
  case «ξᵒ» f _ _ | «ξ-splice-blame» f => cases f <;> simp_all [splice_free]
  all_goals simp [splice_free]

theorem type_safety_is_false : ¬ Lemma.«type-safety» := fun safety => by
  obtain ⟨_, ⟨⟩, -, typed⟩ | ⟨_, ⟨⟩⟩ | ⟨_, s⟩ := safety typed compiles runs
  · cases typed with | «⊢ᵒᶜ-ann» typed =>
    cases typed with | «⊢ᵒᶜ-lam» typed =>
    cases typed with | «⊢ᵒᶜ-app» typed _ =>
    cases typed with | «⊢ᵒᶜ-ann» typed =>
    cases typed with | «⊢ᵒᶜ-lam» typed =>
    cases typed with | «⊢ᵒᶜ-var» found => cases found
  · cases s with
    | «ξ» f | «ξ-blame» f => cases f
    | «ξ-quote» s => exact has_splice s ⟨trivial, trivial⟩

end MetaGTLC

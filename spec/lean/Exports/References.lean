import MetaGTLC.Rules

/-! Runs of `examples/rules/references.rules`. -/

namespace MetaGTLC

abbrev int : Ty := .ofBaseType .Int
abbrev number (n : Int) : CcTerm := .Const (.Int n)

/-- `(λx:Ref Int. (λy:Unit. get x) (set¹ x 2)) (new¹ Int 1)` -/
abbrev program : CcTerm :=
  .App
    (.Lam 0 (.«Ref _» int)
      (.App (.Lam 1 (.ofBaseType .Unit) (.«get _» (.Var 0))) (.«set^_ _ _» 1 (.Var 0) (number 2))))
    (.«new^_ _ _» 1 int (number 1))

theorem allocates_writes_and_reads :
    steps program (number 2) .«∅'» (.«_, _ ↦ _» .«∅'» 0 (.«cell _ _» int (number 2))) :=
  .more (.«ξ» (.«F-argument» .«value-lam»)
    (.«alloc» (r := 0) .«value-const» (.«⊢ᶜ-const» rfl) (by decide) (.«new» nofun))) <|
  .more (.«β» .«value-loc» (.«subst» rfl)) <|
  .more (.«ξ» (.«F-argument» .«value-lam»)
    (.«write» .«value-const» .«last» (.«⊢ᶜ-const» rfl) .«last»)) <|
  .more (.«β» .«value-const» (.«subst» rfl)) <|
  .more (.«read» .«last») .zero

/-- `new¹ (Code Int) ≺y≻` is blamed, in any state. -/
theorem open_code_is_not_stored (μ) :
    step (.«new^_ _ _» 1 (.Code (.ofBaseType .Int)) (.Quote (.OVar 0))) (.Blame 1) μ μ := by
  refine .«alloc-extrudes» (.«value-quote» trivial) fun typed => ?_
  cases typed with | «⊢ᶜ-quote» code =>
  cases code with | «⊢ᵒᶜ-var» found => cases found

end MetaGTLC

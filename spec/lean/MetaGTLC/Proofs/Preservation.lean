import MetaGTLC.Proofs.Substitution

/-! A step keeps the type. -/

namespace MetaGTLC

theorem delta_typed {f k r A B} (h : delta f k r) (hf : type_of f (.Fun A B)) : type_of r B := by
  cases h
  case «δ-partial» p _ h => cases p <;> first | (cases hf; rfl) | cases h
  all_goals cases hf; rfl

theorem step_typed :
    (∀ M, ∀ Γ N A, cc_type Γ M A → step M N → cc_type Γ N A) ∧
    ∀ M, ∀ Γ N T, cc_code_type Γ M T → code_step M N → cc_code_type Γ N T := by
  apply cc_induction
  case var | const | lam | blame => intros; rename_i s; cases s <;> cases ‹frame _ _ _›
  case ovar | oconst => intros; rename_i s; cases s <;> cases ‹code_frame _ _ _›
  case app =>
    intro L M ihL ihM Γ N B h s
    cases h with | «⊢ᶜ-app» hL hM =>
    cases s with
    | «ξ» f s =>
      cases f
      · exact .«⊢ᶜ-app» (ihL _ _ _ hL s) hM
      · exact .«⊢ᶜ-app» hL (ihM _ _ _ hM s)
    | «ξ-blame» => exact .«⊢ᶜ-blame»
    | «β» _ s => cases hL; exact substitute_typed ‹_› hM s
    | «δ» d => cases hL; exact .«⊢ᶜ-const» (delta_typed d ‹_›)
    | «fun-cast» =>
      cases hL with | «⊢ᶜ-cast» hV hc =>
      cases hc with | «⊢-fun» hc hd =>
      exact .«⊢ᶜ-cast» (.«⊢ᶜ-app» hV (.«⊢ᶜ-cast» hM hc)) hd
  case cast =>
    intro M c ih Γ N B h s
    cases h with | «⊢ᶜ-cast» hM hc =>
    cases s with
    | «ξ» f s => cases f; exact .«⊢ᶜ-cast» (ih _ _ _ hM s) hc
    | «ξ-blame» | «proj-blame» | «code-proj-blame» => exact .«⊢ᶜ-blame»
    | «id» | «code-id⋆» | «code-idT» => cases hc; exact hM
    | «seq» => cases hc with | «⊢-seq» hc hd => exact .«⊢ᶜ-cast» (.«⊢ᶜ-cast» hM hc) hd
    | «proj» | «code-proj» => cases hc; cases hM with | «⊢ᶜ-cast» hV hc => cases hc; exact hV
  case quote =>
    intro M ih Γ N A h s
    cases h with | «⊢ᶜ-quote» h =>
    cases s with
    | «ξ» f => cases f
    | «ξ-quote» s => exact .«⊢ᶜ-quote» (ih _ _ _ h s)
    | «ξ-blame» | «quote-splice-blame» => exact .«⊢ᶜ-blame»
  case olam | ann =>
    intros; rename_i ih _ _ _ h s
    cases s with
    | «ξᵒ» f s => cases f; cases h; constructor; exact ih _ _ _ ‹_› s
    | «ξ-splice-blame» => exact .«⊢ᵒᶜ-splice» .«⊢ᶜ-blame»
  case oapp =>
    intro L M ihL ihM Γ N T h s
    cases h with | «⊢ᵒᶜ-app» hL hM =>
    cases s with
    | «ξᵒ» f s =>
      cases f
      · exact .«⊢ᵒᶜ-app» (ihL _ _ _ hL s) hM
      · exact .«⊢ᵒᶜ-app» hL (ihM _ _ _ hM s)
    | «ξ-splice-blame» => exact .«⊢ᵒᶜ-splice» .«⊢ᶜ-blame»
  case splice =>
    intro M ih Γ N T h s
    cases h with | «⊢ᵒᶜ-splice» h =>
    cases s with
    | «ξᵒ» f | «ξ-splice-blame» f => cases f
    | «ξ-splice» s => exact .«⊢ᵒᶜ-splice» (ih _ _ _ h s)
    | «splice» => cases h; assumption

end MetaGTLC

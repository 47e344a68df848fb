import MetaGTLC.Rules

/-! Induction on terms and code at once. -/

namespace MetaGTLC

theorem cc_induction {P : CcTerm → Prop} {Q : CcCode → Prop}
    (var : ∀ x, P (.Var x)) (const : ∀ k, P (.Const k)) (lam : ∀ x A M, P M → P (.Lam x A M))
    (app : ∀ L M, P L → P M → P (.App L M)) (quote : ∀ M, Q M → P (.Quote M))
    (cast : ∀ M c, P M → P (.Cast M c)) (blame : ∀ ℓ, P (.Blame ℓ))
    (ovar : ∀ x, Q (.OVar x)) (oconst : ∀ k, Q (.OConst k)) (olam : ∀ x M, Q M → Q (.OLam x M))
    (oapp : ∀ L M, Q L → Q M → Q (.OApp L M)) (ann : ∀ M T, Q M → Q (.Ann M T))
    (splice : ∀ M, P M → Q (.Splice M)) : (∀ M, P M) ∧ ∀ M, Q M :=
  ⟨CcTerm.rec var const lam app quote cast blame ovar oconst olam oapp ann splice,
    CcCode.rec var const lam app quote cast blame ovar oconst olam oapp ann splice⟩

theorem source_induction {P : MetaTerm → Prop} {Q : CodeTerm → Prop}
    (var : ∀ x, P (.Var x)) (const : ∀ k, P (.Const k)) (lam : ∀ x A M, P M → P (.Lam x A M))
    (app : ∀ ℓ L M, P L → P M → P (.App ℓ L M)) (quote : ∀ M, Q M → P (.Quote M))
    (ovar : ∀ x, Q (.OVar x)) (oconst : ∀ k, Q (.OConst k)) (olam : ∀ x M, Q M → Q (.OLam x M))
    (oapp : ∀ L M, Q L → Q M → Q (.OApp L M)) (ann : ∀ M T, Q M → Q (.Ann M T))
    (splice : ∀ ℓ M, P M → Q (.Splice ℓ M)) : (∀ M, P M) ∧ ∀ M, Q M :=
  ⟨MetaTerm.rec var const lam app quote ovar oconst olam oapp ann splice,
    CodeTerm.rec var const lam app quote ovar oconst olam oapp ann splice⟩

end MetaGTLC

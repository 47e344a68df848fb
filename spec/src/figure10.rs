//! Figure 10, well-typed results, and section 6's predicate `Emptyᵐ`.

use crate::Binding::OType;
use crate::definition3_2::EvalResult::{self, Blamed, Diverge, Object};
use crate::engine::unify;
use crate::figure6::cc_code_type;
use crate::figure7::splice_free;
use crate::syntax::innermost;
use crate::{EMPTY, Env, Type, judgment};

judgment! {
    /// `Emptyᵐ Γ`: the context has no metalanguage variable.
    #[written("Section 6", "Emptyᵐ ({0})")]
    pub fn no_meta_variables(Γ: Env<'a>);

    let None = innermost(Γ);
    ------------------------------------ ["Emptyᵐ-∅"]
    Γ => (),

    let Some((Γ1, x, OType(T))) = innermost(Γ);
    if no_meta_variables(Γ1);
    ------------------------------------ ["Emptyᵐ-otype"]
    Γ => (),
}

judgment! {
    /// `⊢ r : T`. No rule gives `stuck` a type.
    #[written("Figure 10", "⊢ {0} : {1}")]
    pub fn result_type(r: EvalResult<'a>, T: &'a Type<'a>);

    if splice_free(M);
    for T1 in cc_code_type(EMPTY, M, Some(T));
    if unify(T1, T);
    ------------------------------------ ["WT-STLC"]
    Object(M), T => (),

    ------------------------------------ ["WT-blame"]
    Blamed(label), T => (),

    ------------------------------------ ["WT-diverge"]
    Diverge, T => (),
}

//! `N[x := V]`, which the paper uses and does not define.
//!
//! `V` can be open code, and one `Γ` serves both levels. So a binder of either level hides `x`,
//! and a binder of either level is renamed where it would capture a variable of `V`.

use crate::engine::growth::occurrence;
use crate::figure6::{CcCode::*, CcTerm::*};
#[doc(inline)]
pub use crate::syntax::is_free;
use crate::{Calculus, CcCode, CcTerm, Cx, Name, Node, judgment};

judgment! {
    /// `N[x := V] = M`. It is a judgment so that another calculus can replace it.
    #[written("Substitution", "{0}[{1} := {2}] = {3}")]
    pub fn substitute(N: &'a CcTerm<'a>, x: Name<'a>, V: &'a CcTerm<'a>) -> &'a CcTerm<'a>;

    let M = replace(N, x, V);
    ------------------------------------ ["subst"]
    N, x, V => M,
}

judgment! {
    /// `[x := V]` enters `λy. N`, whose binder is then called `z`. With no answer it stays out,
    /// which is how `λx` hides `x`.
    #[written("Substitution", "[{2} := {3}] enters λ{0}. {1} as λ{4}")]
    pub fn under_binder(y: Name<'a>, N: Node<'a>, x: Name<'a>, V: &'a CcTerm<'a>) -> Name<'a>;

    if y != x;
    if !is_free(y, V);
    ------------------------------------ ["subst-under"]
    y, N, x, V => y,

    if y != x;
    if is_free(y, V);
    if N.has_free(x);
    let z = fresh(y, N, V);
    ------------------------------------ ["subst-rename"]
    y, N, x, V => z,
}

/// A name like `y` that occurs nowhere in `N` or `V`.
pub fn fresh<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    y: Name<'a>,
    N: Node<'a>,
    V: &'a CcTerm<'a>,
) -> Name<'a> {
    y.unlike(cx.arena(), &[N, V.into()])
}

/// Puts `V` for each free `x` in `N`. What does not change is shared, not copied.
pub fn replace<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    N: &'a CcTerm<'a>,
    x: Name<'a>,
    V: &'a CcTerm<'a>,
) -> &'a CcTerm<'a> {
    Substitution { cx, x, V }.term(N).unwrap_or(N)
}

/// Each method answers `None` where nothing changes.
struct Substitution<'c, 'a, C: Calculus> {
    cx: &'c Cx<'a, C>,
    x: Name<'a>,
    V: &'a CcTerm<'a>,
}

impl<'a, C: Calculus> Substitution<'_, 'a, C> {
    fn term(&self, term: &'a CcTerm<'a>) -> Option<&'a CcTerm<'a>> {
        let changed = match *term {
            Var(y) if y == self.x => return Some(occurrence(self.cx, self.V)),
            Var(_) | Const(_) | Blame(_) => return None,
            Lam(..) if self.cx.tables.is_closed(term) => return None,
            Lam(y, A, N) => match under_binder(self.cx, y, N.into(), self.x, self.V).first()? {
                z if z == y => Lam(y, A, self.term(N)?),
                z => {
                    let N = N.rename(self.cx.arena(), y, z);
                    Lam(z, A, self.term(N).unwrap_or(N))
                }
            },
            App(L, M) => match (self.term(L), self.term(M)) {
                (None, None) => return None,
                (L1, M1) => App(L1.unwrap_or(L), M1.unwrap_or(M)),
            },
            Quote(M) => Quote(self.code(M)?),
            Cast(M, c) => Cast(self.term(M)?, c),
        };
        Some(self.cx.arena().alloc(changed))
    }

    fn code(&self, code: &'a CcCode<'a>) -> Option<&'a CcCode<'a>> {
        let changed = match *code {
            OVar(_) | OConst(_) => return None,
            OLam(y, N) => match under_binder(self.cx, y, N.into(), self.x, self.V).first()? {
                z if z == y => OLam(y, self.code(N)?),
                z => {
                    let N = N.rename(self.cx.arena(), y, z);
                    OLam(z, self.code(N).unwrap_or(N))
                }
            },
            OApp(L, M) => match (self.code(L), self.code(M)) {
                (None, None) => return None,
                (L1, M1) => OApp(L1.unwrap_or(L), M1.unwrap_or(M)),
            },
            Ann(M, T) => Ann(self.code(M)?, T),
            Splice(M) => Splice(self.term(M)?),
        };
        Some(self.cx.arena().alloc(changed))
    }
}

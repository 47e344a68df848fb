//! A source term that compiles to much the same as a given MetaCC term, so that what a rule does to
//! that term may be shown by a program.

use crate::semantics::instance;
use crate::spec::Binding::{MType, OType};
use crate::spec::engine::resolve;
use crate::spec::figure5::coercion_type;
use crate::spec::figure6::cc_code_type;
use crate::spec::syntax::{Symbol, extend};
use crate::spec::{
    Calculus, CcCode, CcTerm, CodeTerm, Constant, Cx, Env, Label, MetaTerm, Name, Type,
};

type Ty<'a> = &'a Type<'a>;

pub(super) fn decompile<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    env: Env<'a>,
    term: &'a CcTerm<'a>,
) -> Option<&'a MetaTerm<'a>> {
    Decompiler { cx, labels: 0 }.term(env, term)
}

struct Decompiler<'c, 'a, C: Calculus> {
    cx: &'c Cx<'a, C>,
    labels: i64,
}

impl<'a, C: Calculus> Decompiler<'_, 'a, C> {
    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    /// `(λv:A. v) M`, which casts `M` to `A`.
    fn ascribed(&mut self, term: &'a MetaTerm<'a>, ty: Ty<'a>) -> &'a MetaTerm<'a> {
        const V: Name = const { Symbol::new("v") }.name();
        let arena = self.cx.arena();
        arena.alloc(MetaTerm::App(
            self.label(),
            arena.alloc(MetaTerm::Lam(V, ty, &MetaTerm::Var(V))),
            term,
        ))
    }

    fn term(&mut self, env: Env<'a>, term: &'a CcTerm<'a>) -> Option<&'a MetaTerm<'a>> {
        let arena = self.cx.arena();
        Some(arena.alloc(match *term {
            CcTerm::Var(x) => MetaTerm::Var(x),
            CcTerm::Const(Constant::Partial(f, k)) => MetaTerm::App(
                self.label(),
                arena.alloc(MetaTerm::Const(f)),
                arena.alloc(MetaTerm::Const(k)),
            ),
            CcTerm::Const(k) => MetaTerm::Const(k),
            CcTerm::Lam(x, a, body) => {
                MetaTerm::Lam(x, a, self.term(arena.alloc(extend(env, x, MType(a))), body)?)
            }
            CcTerm::App(l, m) => {
                MetaTerm::App(self.label(), self.term(env, l)?, self.term(env, m)?)
            }
            CcTerm::Quote(code) => {
                MetaTerm::Quote(self.synthesizing(env, code, self.type_of(env, code)?)?)
            }
            CcTerm::Cast(m, c) => {
                let (term, (_, target)) = (self.term(env, m)?, coercion_type(self.cx, c).first()?);
                return Some(self.ascribed(term, target));
            }
            CcTerm::Blame(_) => {
                let unit = &MetaTerm::Const(&Constant::Unit);
                return Some(
                    [&Type::Star, Type::INT, &Type::Star]
                        .into_iter()
                        .fold(unit, |m, a| self.ascribed(m, a)),
                );
            }
        }))
    }

    fn type_of(&self, env: Env<'a>, code: &'a CcCode<'a>) -> Option<Ty<'a>> {
        let ty = cc_code_type(self.cx, env, code, None).first()?;
        Some(instance(self.cx.arena(), resolve(self.cx, ty)))
    }

    fn synthesizing(
        &mut self,
        env: Env<'a>,
        code: &'a CcCode<'a>,
        ty: Ty<'a>,
    ) -> Option<&'a CodeTerm<'a>> {
        let checked = self.code(env, code, ty)?;
        let needs_annotation = matches!(code, CcCode::OLam(..) | CcCode::Splice(_));
        Some(if needs_annotation {
            self.cx.arena().alloc(CodeTerm::Ann(checked, ty))
        } else {
            checked
        })
    }

    fn code(&mut self, env: Env<'a>, code: &'a CcCode<'a>, ty: Ty<'a>) -> Option<&'a CodeTerm<'a>> {
        let arena = self.cx.arena();
        Some(arena.alloc(match (*code, ty) {
            (CcCode::OVar(x), _) => CodeTerm::OVar(x),
            (CcCode::OConst(Constant::Partial(..)), _) => return None,
            (CcCode::OConst(k), _) => CodeTerm::OConst(k),
            (CcCode::OLam(x, body), Type::Fun(s, t)) => {
                CodeTerm::OLam(x, self.code(arena.alloc(extend(env, x, OType(s))), body, t)?)
            }
            (CcCode::OLam(..), _) => return None,
            (CcCode::OApp(l, m), _) => {
                let s = match (l, self.type_of(env, l)?) {
                    (CcCode::OLam(..), _) => self.type_of(env, m)?,
                    (_, Type::Fun(s, _)) => s,
                    _ => self.type_of(env, m)?,
                };
                CodeTerm::OApp(
                    self.synthesizing(env, l, arena.alloc(Type::Fun(s, ty)))?,
                    self.code(env, m, s)?,
                )
            }
            (CcCode::Ann(m, t), _) => CodeTerm::Ann(self.code(env, m, t)?, t),
            (CcCode::Splice(m), _) => CodeTerm::Splice(self.label(), self.term(env, m)?),
        }))
    }
}

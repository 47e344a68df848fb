//! Well-typed MetaCC terms, generated directly. They have what compilation never makes: any
//! well-typed coercion, blame anywhere, and code that no annotation explains.

use crate::Settings;
use crate::choices::{Choices, NAME_FAMILIES};
use crate::types::{PRIMITIVES, Ty};
use arbitrary::Unstructured;
use metagtlc_spec::Binding::{self, MType, OType};
use metagtlc_spec::Coercion::{self, *};
use metagtlc_spec::Type::{Base, Code, CodeStar, Fun, Star};
use metagtlc_spec::figure6::{CcCode::*, CcTerm::*};
use metagtlc_spec::{Arena, CcCode, CcTerm, Constant, Label, Name, Type};

/// A closed MetaCC term, and a type that Figure 6 gives it.
pub fn cc_term<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    settings: &Settings,
) -> (&'a CcTerm<'a>, Ty<'a>) {
    let mut choose = Choices { arena, bytes };
    let names = choose.pick(NAME_FAMILIES);
    let blame = choose.pick(&[0, 0, 2, 10]);
    let ty = choose.any_type(2);
    let budget = settings.size * (1 + choose.below(4)) / 8;
    let mut generator = Generator { choose, names, blame, scope: Vec::new(), label: 0 };
    (generator.term(ty, None, budget), ty)
}

struct Generator<'a, 'u, 'b> {
    choose: Choices<'a, 'u, 'b>,
    names: &'static [Name<'static>],
    /// The percentage of terms that are `blame ℓ`.
    blame: usize,
    scope: Vec<(Name<'a>, Binding<'a>)>,
    label: i64,
}

type Typed<'a> = (&'a Coercion<'a>, Ty<'a>);

const FUNCTION: Ty = &Fun(&Star, &Star);
const GROUNDS: [Ty; 6] = [Type::INT, FUNCTION, &CodeStar, Type::BOOL, Type::NAT, Type::UNIT];

impl<'a> Generator<'a, '_, '_> {
    fn node<T: Copy>(&self, node: T) -> &'a T {
        self.choose.arena.alloc(node)
    }

    fn label(&mut self) -> Label {
        self.label += 1;
        Label(self.choose.pick(&[self.label, -self.label]))
    }

    fn variable(&mut self, wanted: Binding<'a>) -> Option<Name<'a>> {
        let start = self.choose.below(self.names.len());
        let mut names = self.names[start..].iter().chain(&self.names[..start]).copied();
        names
            .find(|&x| self.scope.iter().rfind(|(y, _)| x == *y).is_some_and(|(_, b)| *b == wanted))
    }

    fn bind<T>(
        &mut self,
        binding: Binding<'a>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (Name<'a>, T) {
        let x = self.choose.pick(self.names);
        self.scope.push((x, binding));
        let body = body(self);
        self.scope.pop();
        (x, body)
    }

    fn constant(&mut self, ty: Ty<'a>) -> Option<&'a Constant<'a>> {
        self.choose.literal(ty).or_else(|| PRIMITIVES.into_iter().rfind(|k| k.ty() == ty))
    }

    /// A term of type `ty`. A projection is waiting for the type `aim`, and mostly gets it.
    fn term(&mut self, ty: Ty<'a>, aim: Option<Ty<'a>>, budget: usize) -> &'a CcTerm<'a> {
        if self.choose.chance(self.blame) {
            return self.choose.arena.alloc(Blame(self.label()));
        }
        if budget < 4
            && self.choose.chance(70)
            && let Some(x) = self.variable(MType(ty))
        {
            return self.node(Var(x));
        }
        let form = if budget < 2 { 0 } else { self.choose.weighted(&[3, 3, 4]) };
        let term = match (form, ty) {
            (1, _) => {
                let a = if self.choose.chance(40) { ty } else { self.choose.any_type(1) };
                let function = self.term(self.choose.fun(a, ty), None, budget * 2 / 3);
                App(function, self.term(a, aim, budget / 3))
            }
            (2, _) => {
                let (c, source) = self.coercion(ty, false, 2);
                let aim = if source == ty { aim } else { Some(ty) };
                Cast(self.term(source, aim, budget - 2), c)
            }
            (_, Star | CodeStar) => {
                let aim = aim.filter(|_| self.choose.chance(90));
                let (c, source) = self.injection(ty, aim);
                Cast(self.term(source, aim, budget.saturating_sub(1)), c)
            }
            (_, Code(t)) => Quote(self.code(t, budget.saturating_sub(1))),
            _ => match (self.constant(ty), ty) {
                (Some(k), _) if budget < 4 || matches!(ty, Base(_)) => Const(k),
                (_, Fun(a, b)) => {
                    let (x, body) =
                        self.bind(MType(a), |g| g.term(b, None, budget.saturating_sub(1)));
                    Lam(x, a, body)
                }
                _ => Blame(self.label()),
            },
        };
        self.node(term)
    }

    fn code(&mut self, ty: Ty<'a>, budget: usize) -> &'a CcCode<'a> {
        if budget < 4
            && self.choose.chance(70)
            && let Some(x) = self.variable(OType(ty))
        {
            return self.node(OVar(x));
        }
        let form = if budget < 2 { 0 } else { self.choose.weighted(&[3, 3, 4, 1]) };
        let code = match (form, ty) {
            (1, _) => {
                let s = self.choose.any_object_type(1);
                OApp(self.code(self.choose.fun(s, ty), budget * 2 / 3), self.code(s, budget / 3))
            }
            (3, _) => Ann(self.code(ty, budget - 1), ty),
            (0, Fun(s, t)) => {
                let (x, body) = self.bind(OType(s), |g| g.code(t, budget.saturating_sub(1)));
                OLam(x, body)
            }
            _ => match self.constant(ty) {
                Some(k) if form == 0 => OConst(k),
                _ => Splice(self.term(self.choose.code(ty), None, budget.saturating_sub(1))),
            },
        };
        self.node(code)
    }

    /// An injection into `⋆` or `Code⋆`, and the type that it injects.
    fn injection(&mut self, target: Ty<'a>, aim: Option<Ty<'a>>) -> Typed<'a> {
        if *target == CodeStar {
            let t = if let Some(Code(t)) = aim { t } else { self.choose.any_object_type(1) };
            return (self.node(CodeInj(t)), self.choose.code(t));
        }
        let ground = match aim {
            Some(base @ Base(_)) => base,
            Some(Fun(..)) => FUNCTION,
            Some(Code(_) | CodeStar) => &CodeStar,
            _ => self.choose.pick(&GROUNDS),
        };
        (self.node(Inj(ground)), ground)
    }

    /// A coercion from `ty` if `forward` and to it if not, and the type at its other end.
    fn coercion(&mut self, ty: Ty<'a>, forward: bool, depth: usize) -> Typed<'a> {
        if depth > 0 && self.choose.chance(35) {
            let (near, middle) = self.coercion(ty, forward, depth - 1);
            let (far, end) = self.coercion(middle, forward, depth - 1);
            return (self.node(if forward { Seq(near, far) } else { Seq(far, near) }), end);
        }
        let (coercion, end): (_, Ty) = match (ty, self.choose.chance(70)) {
            (_, true) if ty.is_ground() && self.choose.chance(60) => {
                (if forward { Inj(ty) } else { Proj(self.label(), ty) }, &Star)
            }
            (Code(t), true) => {
                (if forward { CodeInj(t) } else { CodeProj(self.label(), t) }, &CodeStar)
            }
            (Star | CodeStar, true) => match self.injection(ty, None) {
                (Inj(g), end) if forward => (Proj(self.label(), g), end),
                (CodeInj(t), end) if forward => (CodeProj(self.label(), t), end),
                (injection, end) => (*injection, end),
            },
            (Fun(a, b), _) => {
                let (c, a) = self.coercion(a, !forward, depth.saturating_sub(1));
                let (d, b) = self.coercion(b, forward, depth.saturating_sub(1));
                (Arrow(c, d), self.choose.fun(a, b))
            }
            (Code(t), _) => (CodeId(t), ty),
            (CodeStar, _) => (CodeIdStar, ty),
            _ => (Id(ty), ty),
        };
        (self.node(coercion), end)
    }
}

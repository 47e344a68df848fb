//! The calculus of section 2's language: the paper's, with rules for the added constants.

use crate::builtins::{self, Effect, Literal};
use crate::spec::Coercion::Inj;
use crate::spec::Constant::{Added, Partial};
use crate::spec::figure6::{CcCode::OConst, CcTerm::*};
use crate::spec::figure7::{is_value, step};
use crate::spec::syntax::Symbol;
use crate::spec::{
    Arena, Calculus, CcTerm, Constant, Cx, MetaTerm, Name, Node, Shape, Type, Variant, rules,
};

/// The paper's calculus with strings, comparisons, `if`, `lift` and files.
///
/// A constant that fails, such as `int "x"`, steps to blame with a label of its own.
pub fn pipeline() -> Variant {
    with_built_ins(Variant::new("pipeline").with_constants(builtins::CONSTANTS))
}

/// The constants that a calculus adds to those of the language.
pub(crate) fn own_constants(calculus: &Variant) -> &'static [Constant<'static>] {
    if calculus.name() == "pipeline" { &[] } else { calculus.constants() }
}

pub(crate) fn lacks_a_constant(calculus: &Variant, program: &MetaTerm) -> bool {
    let mut lacks_one = false;
    Node::from(program).visit(&mut |node| {
        lacks_one |= matches!(node.shape(), Shape::Const(k @ Added(_)) if !calculus.constants().contains(k));
    });
    lacks_one
}

/// A calculus, with rules for the language's constants if a program uses one.
pub(crate) fn for_program(calculus: &Variant, program: &MetaTerm) -> Variant {
    match lacks_a_constant(calculus, program) && calculus.name() != "pipeline" {
        true => with_built_ins(calculus.clone()),
        false => calculus.clone(),
    }
}

fn with_built_ins(calculus: Variant) -> Variant {
    calculus.with(rules! { step:
        let Some(N) = call(k1, k2);
        ------------------------------------ ["δ-builtin", "delta"]
        App(Const(k1), Const(k2)) => N,

        if is_value(V);
        let Some(N) = inspect(k, V);
        ------------------------------------ ["δ-inspect", "delta"]
        App(Const(k), Cast(V, Inj(G))) => N,
    })
}

/// What a constant gives for an argument, if that is a step.
type Apply = for<'a> fn(&'a Arena, &'a Constant<'a>, &'a Constant<'a>) -> Option<CcTerm<'a>>;

/// The function behind one of those two rules.
pub(crate) fn built_in_step(rule: &str) -> Option<Apply> {
    match rule {
        "δ-builtin" => Some(apply),
        "δ-inspect" => Some(apply_test),
        _ => None,
    }
}

fn call<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    k1: &'a Constant<'a>,
    k2: &'a Constant<'a>,
) -> Option<CcTerm<'a>> {
    apply(cx.arena(), k1, k2)
}

fn inspect<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    k: &'a Constant<'a>,
    V: &'a CcTerm<'a>,
) -> Option<CcTerm<'a>> {
    apply_test(cx.arena(), k, if let Const(k) = V { k } else { &Constant::Unit })
}

/// A test such as `is_String : ⋆ → Bool`, on the value inside an injection.
fn apply_test<'a>(
    arena: &'a Arena,
    k: &'a Constant<'a>,
    argument: &'a Constant<'a>,
) -> Option<CcTerm<'a>> {
    if matches!(k.ty(), Type::Fun(Type::Star, _)) { apply(arena, k, argument) } else { None }
}

fn apply<'a>(
    arena: &'a Arena,
    function: &'a Constant<'a>,
    last: &'a Constant<'a>,
) -> Option<CcTerm<'a>> {
    const THEN: Name = const { Symbol::new("yes") }.name();
    const ELSE: Name = const { Symbol::new("no") }.name();
    let (k, effect) = match function {
        Added(k) if builtins::is_binary(k) => {
            return Some(Const(arena.alloc(Partial(function, last))));
        }
        Added(k) => (k, builtins::apply(k, &[Literal::of(last)])?),
        Partial(Added(k), first) => {
            (k, builtins::apply(k, &[Literal::of(first), Literal::of(last)])?)
        }
        _ => return None,
    };
    Some(match (effect, k.ty) {
        (Effect::Value(literal), _) => Const(literal.to_constant(arena)),
        (Effect::Quote(literal), _) => Quote(arena.alloc(OConst(literal.to_constant(arena)))),
        (Effect::Choose(first), Type::Fun(_, Type::Fun(A, _))) => {
            Lam(THEN, A, arena.alloc(Lam(ELSE, A, if first { &Var(THEN) } else { &Var(ELSE) })))
        }
        (Effect::Choose(_), _) => return None,
        (Effect::Fail(_), _) => Blame(builtins::label(k)),
    })
}

//! The context in which Figure 4 types each subterm of a well-typed program.

use crate::spec::Binding::{MType, OType};
use crate::spec::figure4::{meta_type, synthesize};
use crate::spec::syntax::extend;
use crate::spec::{Arena, Calculus, CodeTerm, Cx, EMPTY, Env, MetaTerm, Node, Paper, Shape, Type};

type Ty<'a> = &'a Type<'a>;

#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) env: Env<'a>,
    pub(super) node: Node<'a>,
    /// The type that code is checked against.
    pub(super) wanted: Option<Ty<'a>>,
}

pub(super) fn places<'a, C: Calculus>(cx: &Cx<'a, C>, program: &'a MetaTerm<'a>) -> Vec<Place<'a>> {
    let mut places = Vec::new();
    visit(cx, Place { env: EMPTY, node: program.into(), wanted: None }, &mut places);
    places
}

/// So many of the metaterms in a program of the paper's, each with its type.
pub(crate) fn typed_subterms<'a>(
    arena: &'a Arena,
    program: &'a MetaTerm<'a>,
    count: usize,
    mut below: impl FnMut(usize) -> usize,
) -> Vec<(Node<'a>, Ty<'a>)> {
    let cx = Cx::new(arena, &Paper);
    let mut all = places(&cx, program);
    all.retain(|place| matches!(place.node, Node::Meta(_)));
    let typed = |_| match all[below(all.len())] {
        Place { env, node: node @ Node::Meta(term), .. } => {
            Some((node, meta_type(&cx, env, term).first()?))
        }
        _ => None,
    };
    (0..count).filter_map(typed).collect()
}

/// Answers the type that code synthesizes.
fn visit<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    place: Place<'a>,
    places: &mut Vec<Place<'a>>,
) -> Option<Ty<'a>> {
    places.push(place);
    let mut inner = |env, node, wanted| visit(cx, Place { env, node, wanted }, places);
    let (env, arena) = (place.env, cx.arena());
    match (place.node.shape(), place.wanted) {
        (Shape::Lam(x, Some(a), body), _) => {
            inner(arena.alloc(extend(env, x, MType(a))), body, None)
        }
        (Shape::Lam(x, None, body), Some(Type::Fun(s, t))) => {
            inner(arena.alloc(extend(env, x, OType(s))), body, Some(t))
        }
        (Shape::Ann(code, t), _) => {
            inner(env, code, Some(t));
            Some(t)
        }
        (Shape::App(None, l, m), _) => {
            let Type::Fun(s, t) = inner(env, l, None)? else { return None };
            inner(env, m, Some(s));
            Some(t)
        }
        (Shape::Lam(..), _) => None,
        _ => {
            place.node.children().for_each(|child| _ = inner(env, child, None));
            match place.node {
                Node::Code(leaf @ (CodeTerm::OVar(_) | CodeTerm::OConst(_))) => {
                    synthesize(cx, env, leaf).first()
                }
                _ => None,
            }
        }
    }
}

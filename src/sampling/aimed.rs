//! Samples that are aimed at the rules that a calculus changes. The search makes a small piece,
//! and the generator fills its holes and puts it inside a program.

use super::decompile::decompile;
use super::pieces::{Closed, piece};
use super::pool::Pool;
use super::targets::{Target, targets};
use crate::definition::Explicit;
use crate::generator::{Fragment, Settings, Unstructured, program_around};
use crate::machine;
use crate::semantics::Semantics;
use crate::semantics::generic::Model;
use crate::spec::Binding::{self, MType, OType};
use crate::spec::engine::interrupt;
use crate::spec::figure4::meta_type;
use crate::spec::grammar::{ENV, GRAMMAR};
use crate::spec::{
    Arena, Calculus, CcTerm, Constant, Cx, EMPTY, Env, Label, Limit, MetaTerm, Name, Node, Shape,
    Type, Variant,
};
use metagtlc_rules::search::{Limits, Search};
use metagtlc_rules::{Choices, rust};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The pieces that are tried for one sample.
const TRIES: usize = 4;
/// Plain Rust is left to chance. So for such a rule, many pieces are tried for one that the calculus
/// types unlike the paper.
const OPAQUE_TRIES: usize = 16;
/// Most of those have types that are deeper by so much, since no pattern says how deep it looks.
const OPAQUE_DEPTH: i32 = 7;
/// The size of a program that does little more than compute its piece.
const BARE: usize = 4;

/// No rule of Figure 4 makes a `⋆`, a `Code⋆` or code of a function type from less. These follow from its rules, and if a
/// calculus changes those, what they give is dropped as ill typed.
#[rustfmt::skip]
const SHORTCUTS: &[(&str, &[&str], &str, &str)] = &[
    ("meta_type", &["for A in meta_type(Γ, M)"], "Γ, App(label, Lam(x, Star, Var(x)), M)", "Star"),
    ("meta_type", &["for T in synthesize(Γ, M)"], "Γ, App(label, Lam(x, CodeStar, Var(x)), Quote(M))", "CodeStar"),
    ("synthesize", &["for T in synthesize(extend(Γ, x, OType(S)), M)"], "Γ, Ann(OLam(x, M), Fun(S, T))", "Fun(S, T)"),
];

type Scope<'a> = Vec<(Name<'a>, Binding<'a>)>;

pub(super) struct Aimer {
    pub(super) model: Model,
    pub(super) targets: Vec<Target>,
    pub(super) pool: Pool,
    /// A rule that recurses without end is slow to find, and ends the run.
    met_endless_rule: AtomicBool,
}

/// A program, a MetaCC term, or both. The calculus types each.
#[derive(Default)]
pub(super) struct Aimed<'a> {
    pub(super) program: Option<&'a MetaTerm<'a>>,
    pub(super) term: Option<&'a CcTerm<'a>>,
}

impl Aimer {
    pub(super) fn new(calculus: &Variant) -> Self {
        let mut model = Model::new(calculus);
        let targets = targets(calculus, &mut model.language);
        for &(name, premises, inputs, answer) in SHORTCUTS {
            let rule = rust::rule(
                &GRAMMAR,
                GRAMMAR.statement(name),
                &rust::Source { name, premises, inputs, answer },
            );
            model.language.add_shortcut(&Explicit::of(calculus).rule(&rule));
        }
        model.language.finish();
        Aimer { model, targets, pool: Pool::default(), met_endless_rule: false.into() }
    }

    pub(super) fn search(&self) -> Search<'_> {
        Search::new(&self.model.language, Limits::default())
    }

    /// The targets take turns.
    pub(super) fn sample<'a, C: Calculus>(
        &self,
        cx: &Cx<'a, C>,
        turn: u64,
        bytes: &[u8],
        settings: &Settings,
    ) -> Aimed<'a> {
        let arena = cx.arena();
        let choices = &mut Choices(bytes);
        let mut search = self.search();
        let target = &self.targets[turn as usize % self.targets.len()];
        let mut attempt = |must_be_novel: bool| {
            search.extra_depth = if must_be_novel && choices.chance(60) { OPAQUE_DEPTH } else { 0 };
            let shares = Closed { source_percent: 20, compiled_percent: 45 };
            let piece = piece(&self.model, &mut search, target, shares, choices)?;
            let paper = |id, sort| self.model.dictionary.paper(&search.store, arena, id, sort);
            let scope = scope(paper(piece.env, ENV)?.get()?);
            let node = paper(piece.term, piece.sort)?.get()?;
            let (source, term) = match node {
                Node::CcTerm(term) => (
                    decompile(cx, context(arena, &scope), term),
                    closed(cx, scope.clone(), term, choices),
                ),
                Node::Meta(source) => (Some(source), None),
                _ => return None,
            };
            let is_novel = |source| {
                meta_type(cx, context(arena, &scope), source)
                    .any(|ty| machine::type_of(arena, &scope, source) != Some(ty))
            };
            if must_be_novel && !source.is_some_and(is_novel) {
                return None;
            }
            let program = source
                .and_then(|source| program(cx, Fragment::new(scope, source), choices, settings));
            (program.is_some() || term.is_some()).then_some(Aimed { program, term })
        };
        let tries = if self.met_endless_rule.load(Relaxed) {
            0
        } else {
            TRIES + OPAQUE_TRIES * usize::from(target.is_opaque)
        };
        let aimed = (0..tries)
            .rev()
            .take_while(|_| cx.within_limits().is_ok() && !interrupt::is_requested())
            .find_map(|left| attempt(left >= TRIES));
        if aimed.is_some() && matches!(cx.within_limits(), Err(Limit::Endless { .. })) {
            self.met_endless_rule.store(true, Relaxed);
        }
        aimed.unwrap_or_default()
    }
}

/// The entries of a context, outermost first.
fn scope(env: Env) -> Scope {
    let entries = std::iter::successors(env.split(), |(outer, ..)| outer.split());
    let mut scope = Vec::from_iter(entries.map(|(_, x, binding)| (x, binding)));
    scope.reverse();
    scope
}

fn context<'a>(arena: &'a Arena, scope: &Scope<'a>) -> Env<'a> {
    Fragment::new(scope.clone(), &MetaTerm::Const(&Constant::Unit)).env(arena)
}

fn program<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    fragment: Fragment<'a>,
    choices: &mut Choices,
    settings: &Settings,
) -> Option<&'a MetaTerm<'a>> {
    let arena = cx.arena();
    // What goes past a limit is the campaign's to report.
    let ty = meta_type(cx, fragment.env(arena), fragment.term)
        .first()
        .or(cx.within_limits().err().map(|_| &Type::Star))?;
    let is_typed = |program: &&'a MetaTerm<'a>| {
        meta_type(cx, EMPTY, program).holds() || cx.within_limits().is_err()
    };
    let alone = || match under_binders(arena, &fragment.scope, fragment.term.into(), ty)? {
        Node::Meta(program) => Some(program).filter(is_typed),
        _ => None,
    };
    let size = *choices.pick(&[0, BARE, BARE, settings.size, settings.size])?;
    let around = || {
        let settings = &settings.with_size(size);
        Some(program_around(arena, &mut Unstructured::new(choices.0), settings, &fragment, ty))
            .filter(is_typed)
    };
    if size == 0 { alone() } else { around().or_else(alone) }
}

/// A closed MetaCC term with the piece in it. The laws run it there, if only meta λs are outermost.
fn closed<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    mut scope: Scope<'a>,
    term: &'a CcTerm<'a>,
    choices: &mut Choices,
) -> Option<&'a CcTerm<'a>> {
    if choices.chance(75) {
        let all = std::mem::take(&mut scope);
        let is_seen =
            |(n, (x, _)): &(usize, &(Name, Binding))| all[n + 1..].iter().all(|(y, _)| x != y);
        scope.extend(all.iter().enumerate().filter(is_seen).map(|(_, entry)| *entry));
        scope.sort_by_key(|(_, binding)| matches!(binding, OType(_)));
    }
    let ty = cx.some_type(context(cx.arena(), &scope).into(), term.into())?.get()?;
    let Node::CcTerm(whole) = under_binders(cx.arena(), &scope, term.into(), ty)? else {
        return None;
    };
    cx.some_type(cx.empty(), whole.into()).map(|_| whole)
}

/// A term of either language, under a λ or a quoted λ for each of its variables.
fn under_binders<'a>(
    arena: &'a Arena,
    scope: &Scope<'a>,
    term: Node<'a>,
    mut ty: &'a Type<'a>,
) -> Option<Node<'a>> {
    let meta = term.sort();
    let code = meta.other_level();
    let label = meta.is_source().then_some(Label(1));
    let build = |sort, shape| Node::build(arena, sort, shape);
    let mut body = term;
    for &(x, binding) in scope.iter().rev() {
        let parameter = match binding {
            MType(a) => {
                body = build(meta, Shape::Lam(x, Some(a), body))?;
                ty = arena.alloc(Type::Fun(a, ty));
                continue;
            }
            OType(parameter) => parameter,
        };
        let result = if let Type::Code(result) = ty {
            result
        } else {
            // What is no code is computed and dropped.
            let unit = build(meta, Shape::Quote(build(code, Shape::Const(&Constant::Unit))?))?;
            let dropping = build(meta, Shape::Lam(x, Some(ty), unit))?;
            body = build(meta, Shape::App(label, dropping, body))?;
            Type::UNIT
        };
        let function = build(code, Shape::Lam(x, None, build(code, Shape::Splice(label, body))?))?;
        let arrow = arena.alloc(Type::Fun(parameter, result));
        body = build(meta, Shape::Quote(build(code, Shape::Ann(function, arrow))?))?;
        ty = arena.alloc(Type::Code(arrow));
    }
    Some(body)
}

//! Definitions: nested `let`s, each after those that it uses.
//!
//! Figure 4 has no recursion, but `⋆` types self-application. Definitions `f` and `g` that use each
//! other become `make_f = λmake_f:⋆. λmake_g:⋆. …`, and a use of `f` is `make_f make_f make_g`.

use super::meta::declared;
use super::scope::Global;
use super::{Elaborator, Typed};
use crate::pipeline::ast::{Annotation, Item, Syntax, Term, Ty, Word};
use crate::pipeline::load::Module;
use crate::pipeline::sites::Site;
use crate::spec::Type::{Fun, Star};
use crate::spec::{Constant, MetaTerm, Name};
use crate::text::diagnostic::{Result, error, quoted};
use crate::text::source::Span;
use crate::wire::MAX_NESTING;
use petgraph::{Graph, algo::tarjan_scc, graph::NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
struct Definition<'a> {
    name: Word<'a>,
    signature: Option<Annotation<'a>>,
    parameters: usize,
    term: Term<'a>,
}

/// `let name: ty = value in …`
struct Binding<'a>(Global<'a>, Typed<'a>, Site<'a>);

/// The definitions of a file that has no program, with their types.
type Library<'a> = Option<Vec<(&'a str, Ty<'a>)>>;

impl<'a> Elaborator<'a> {
    pub(super) fn modules(
        &mut self,
        modules: &[Module<'a>],
        main: usize,
    ) -> Result<'a, (Typed<'a>, Library<'a>)> {
        let (mut bindings, mut defined) = (Vec::new(), FxHashSet::default());
        // What each module sees, and what it defines itself.
        let mut scopes: Vec<[BTreeMap<&str, Global>; 2]> = Vec::new();
        let (mut body, mut library) = (self.constant(&Constant::Unit), None);
        for (index, module) in modules.iter().enumerate() {
            let (definitions, program) = gather(module, index == main)?;
            let mut own = BTreeMap::new();
            for Definition { name: Word { text, span }, signature, .. } in &definitions {
                let name = if defined.contains(text) {
                    self.fresh_name(text)
                } else {
                    Name::new(self.arena, text)
                };
                own.insert(*text, Global { name, ty: declared(*signature) });
                defined.insert(name.text());
                if defined.len() > MAX_NESTING {
                    return Err(error(
                        *span,
                        format_args!(
                            "a program has more than the limit of {MAX_NESTING} definitions"
                        ),
                    )
                    .not_done());
                }
            }
            // A name that an import defines hides one that an import only sees.
            let imported = [0, 1]
                .into_iter()
                .flat_map(|part| module.imports.iter().map(move |import| (*import, part)));
            self.scope.globals = imported
                .flat_map(|(import, part)| &scopes[import][part])
                .chain(&own)
                .map(|(x, global)| (*x, *global))
                .collect();
            for (group, recursive) in groups(&definitions) {
                self.group(&group, recursive, &mut bindings)?;
            }
            match program {
                Some(program) => body = self.meta(program, None)?,
                None if index == main => {
                    library = Some(
                        definitions.iter().map(|d| (d.name.text, declared(d.signature))).collect(),
                    )
                }
                None => {}
            }
            scopes.push([std::mem::take(&mut self.scope.globals), own]);
        }
        for Binding(Global { name, ty }, value, site) in bindings.into_iter().rev() {
            body = self.apply(self.lambda(name, ty, body), value, site)?;
        }
        Ok((body, library))
    }

    fn group(
        &mut self,
        group: &[Definition<'a>],
        recursive: bool,
        bindings: &mut Vec<Binding<'a>>,
    ) -> Result<'a, ()> {
        let globals: Vec<_> = group.iter().map(|d| self.scope.globals[d.name.text]).collect();
        for global in globals.iter().filter(|_| recursive) {
            let maker = self.fresh_name(&format!("make_{}", global.name.text()));
            self.scope.recursive.push((global.name, maker));
        }
        let makers: Vec<_> = self.scope.recursive.iter().map(|(_, maker)| *maker).collect();
        let site = |d: &Definition<'a>| Site::new(d.name.span, "definition");
        for (index, d) in group.iter().enumerate() {
            let value =
                self.body(d.term, d.parameters, globals[index].ty, d.signature.map(|a| a.span))?;
            let value = makers.iter().rfold(value, |body, maker| self.lambda(*maker, &Star, body));
            let maker = makers.get(index).map(|maker| Global { name: *maker, ty: &Star });
            bindings.push(Binding(maker.unwrap_or(globals[index]), value, site(d)));
        }
        for (d, global) in group.iter().zip(globals).filter(|_| recursive) {
            bindings.push(Binding(global, self.global(global, d.name.span)?, site(d)));
        }
        self.scope.recursive.clear();
        Ok(())
    }

    /// The signature `ty` types the parameters, any λs that follow them, and the body.
    fn body(
        &mut self,
        term: Term<'a>,
        parameters: usize,
        ty: Ty<'a>,
        signature: Option<Span<'a>>,
    ) -> Result<'a, Typed<'a>> {
        match (term.form, ty) {
            (Syntax::Lam(x, None, body), Fun(a, b)) => {
                return self
                    .function(x, a, |e| e.body(body, parameters.saturating_sub(1), b, signature));
            }
            (Syntax::Lam(x, ..), _) if parameters > 0 && *ty != Star => self.reject(|| {
                error(
                    x.span,
                    format_args!(
                        "the signature has no parameter {}: the result has type {} already",
                        quoted(x.text),
                        quoted(ty)
                    ),
                )
            })?,
            _ => {}
        }
        let typed = self.meta(term, Some(ty))?;
        match signature {
            Some(span) => self.ascribe(typed, ty, Site::new(term.span, "body").because(span)),
            None => Ok(typed),
        }
    }

    /// A use of a definition.
    pub(super) fn global(
        &mut self,
        Global { name, ty }: Global<'a>,
        span: Span<'a>,
    ) -> Result<'a, Typed<'a>> {
        let Some(&(_, maker)) = self.scope.recursive.iter().find(|(member, _)| *member == name)
        else {
            return Ok(self.typed(MetaTerm::Var(name), ty));
        };
        let (mut term, site) =
            (self.typed(MetaTerm::Var(maker), &Star), Site::new(span, "definition"));
        for (_, maker) in self.scope.recursive.clone() {
            term = self.apply(term, self.typed(MetaTerm::Var(maker), &Star), site)?;
        }
        self.ascribe(term, ty, site)
    }
}

/// A module's definitions, each with its signature, and its program.
fn gather<'a>(
    module: &Module<'a>,
    is_main: bool,
) -> Result<'a, (Vec<Definition<'a>>, Option<Term<'a>>)> {
    let (mut definitions, mut program) = (Vec::new(), None);
    let (mut names, mut signatures) = (FxHashMap::default(), BTreeMap::new());
    let repeated = |name: Word<'a>, first, what| {
        error(name.span, format_args!("{} {what}", quoted(name.text)))
            .mark(first, "the first is here")
    };
    for (index, item) in module.items.iter().enumerate() {
        match *item {
            Item::Import(_) => {}
            Item::Signature(name, a) => {
                if let Some((first, _)) = signatures.insert(name.text, (name.span, a)) {
                    return Err(repeated(name, first, "has two signatures"));
                }
            }
            Item::Definition(name, parameters, term) => {
                if let Some(first) = names.insert(name.text, name.span) {
                    return Err(repeated(name, first, "is defined twice")
                        .note("to compare at the start of a line, write `==`"));
                }
                definitions.push(Definition { name, signature: None, parameters, term });
            }
            Item::Program(term) if is_main && index + 1 == module.items.len() => {
                program = Some(term)
            }
            Item::Program(term) => {
                return Err(error(
                    term.span,
                    "only the last item of the last file can be an expression",
                )
                .note(
                    "a definition is `name x y = …`, and a line that continues an item is indented",
                ));
            }
        }
    }
    definitions
        .iter_mut()
        .for_each(|d| d.signature = signatures.remove(d.name.text).map(|(_, a)| a));
    match signatures.pop_first() {
        Some((name, (span, _))) => {
            Err(error(span, format_args!("{} has a signature, but no definition", quoted(name)))
                .suggest(name, definitions.iter().map(|d| d.name.text)))
        }
        None => Ok((definitions, program)),
    }
}

/// The definitions that use each other, and whether they are recursive. A group comes after those
/// that it uses, and otherwise in the order of the text.
fn groups<'a>(definitions: &[Definition<'a>]) -> Vec<(Vec<Definition<'a>>, bool)> {
    let mut graph = Graph::<(), ()>::new();
    let nodes: FxHashMap<_, _> =
        definitions.iter().map(|d| (d.name.text, graph.add_node(()))).collect();
    for d in definitions {
        let mut used = FxHashSet::default();
        free_names(d.term, false, &mut Vec::new(), &mut used);
        let mut used: Vec<_> = used.iter().filter_map(|name| nodes.get(name)).collect();
        used.sort_by(|a, b| b.cmp(a));
        graph.extend_with_edges(used.into_iter().map(|node| (nodes[d.name.text], *node)));
    }
    let group = |mut members: Vec<NodeIndex>| {
        members.sort();
        let recursive = members.len() > 1 || graph.contains_edge(members[0], members[0]);
        (members.iter().map(|node| definitions[node.index()]).collect(), recursive)
    };
    tarjan_scc(&graph).into_iter().map(group).collect()
}

/// The names that a term uses at the meta level, and does not bind.
fn free_names<'a>(
    term: Term<'a>,
    in_code: bool,
    bound: &mut Vec<&'a str>,
    free: &mut FxHashSet<&'a str>,
) {
    match term.form {
        Syntax::Var(x) if !in_code && !bound.contains(&x) => _ = free.insert(x),
        Syntax::Quote(inner) | Syntax::Splice(_, inner) => free_names(inner, !in_code, bound, free),
        Syntax::Lam(x, _, body) | Syntax::Let(x, _, _, body) => {
            if let Syntax::Let(_, _, value, _) = term.form {
                free_names(value, in_code, bound, free);
            }
            bound.push(x.text);
            free_names(body, in_code, bound, free);
            bound.pop();
        }
        form => {
            form.children().into_iter().for_each(|child| free_names(child, in_code, bound, free))
        }
    }
}

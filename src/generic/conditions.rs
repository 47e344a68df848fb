//! What `spec/` has as plain functions, for the search: as rules where it can run them backwards.

use super::Model;
use crate::spec::grammar::*;
use crate::spec::{Constant, Primitive, Type};
use metagtlc_rules::search::Builtin;
use metagtlc_rules::{Form, Grammar, Head, Role, Rule, Statement, Term, rust};

pub(super) static PRIMITIVES: [Constant; 6] = {
    let [a, b, c, d, e, f] = Primitive::ALL;
    [
        Constant::Prim(a),
        Constant::Prim(b),
        Constant::Prim(c),
        Constant::Prim(d),
        Constant::Prim(e),
        Constant::Prim(f),
    ]
};

/// A condition, the premises of a rule for it, and its conclusion, as the figures write them.
#[rustfmt::skip]
const RULES: &[(&str, &[&str], &str, &str)] = &[
    ("lookup", &["if x == y"], "extend(Γ, y, OType(T)), x", "OType(T)"),
    ("lookup", &["if x == y"], "extend(Γ, y, MType(A)), x", "MType(A)"),
    ("lookup", &["if x != y", "let c = lookup(Γ, x)"], "extend(Γ, y, b), x", "c"),
    ("lookup", &[], "EMPTY, x", "None"),
    ("type_of", &[], "Nat(n)", "NAT"),
    ("type_of", &[], "Int(m)", "INT"),
    ("type_of", &[], "Bool(b)", "BOOL"),
    ("type_of", &[], "Unit", "UNIT"),
    ("type_of", &["let Fun(A, B) = type_of(k)"], "Partial(k, _)", "B"),
    ("is_atomic", &[], "Star", "()"),
    ("is_atomic", &[], "Base(iota)", "()"),
    ("is_ground", &[], "Base(iota)", "()"),
    ("is_ground", &[], "Fun(Star, Star)", "()"),
    ("is_ground", &[], "CodeStar", "()"),
];

pub(super) fn define(model: &mut Model, grammar: &Grammar) {
    let language = &mut model.language;
    let truths = ["true", "false"].map(|name| GRAMMAR.form(name, BOOLEAN));
    for (name, builtin) in [
        ("is_free", Builtin::Free),
        ("replace", Builtin::Substitute),
        ("sum", Builtin::Arithmetic(|m, n| m + n)),
        ("difference", Builtin::Arithmetic(|m, n| m - n)),
        ("product", Builtin::Arithmetic(|m, n| m * n)),
    ] {
        language.define(GRAMMAR.statement(name), builtin);
    }
    for (name, sort, builtin) in
        [("<", BOOLEAN, Builtin::Less(truths)), ("complement", LABEL, Builtin::Negate)]
    {
        let graph = language.graph(GRAMMAR.form(name, sort));
        language.define(graph, builtin);
    }
    language.undrawn.extend([GRAMMAR.form("None", BINDING), GRAMMAR.form("Partial", CONSTANT)]);
    for &(name, premises, inputs, answer) in RULES {
        let rule = rust::rule(
            &GRAMMAR,
            GRAMMAR.statement(name),
            &rust::Source { name, premises, inputs, answer },
        );
        // No program or request can hold a partial application.
        language.add(None, &rule).weight *= u32::from(!inputs.starts_with("Partial"));
    }

    let atom = |form| Term::of(form, Vec::new());
    let mut facts = Vec::new();
    for [truth, opposite] in [truths, [truths[1], truths[0]]] {
        facts.push((
            language.graph(GRAMMAR.form("!", BOOLEAN)),
            vec![atom(truth), atom(opposite)],
            16,
        ));
    }
    let number = |name| Term::of(GRAMMAR.form(name, CONSTANT), vec![Term::named("n", NATURAL)]);
    facts.push((GRAMMAR.statement("as_int"), vec![number("Nat"), number("Int")], 16));
    for &(tag, k) in &model.constants {
        let own = atom(model.language.form(tag));
        if matches!(k, Constant::Prim(p) if p.is_binary()) {
            facts.push((GRAMMAR.statement("is_binary"), vec![own.clone()], 16));
        }
        let (term, weight) = match k {
            Constant::Prim(_) => (Term::of(GRAMMAR.form("Prim", CONSTANT), vec![own]), 4),
            _ => (own, 24),
        };
        facts.push((GRAMMAR.statement("type_of"), vec![term, written(model, k.ty())], weight));
    }
    for (form, parts, weight) in facts {
        let rule =
            Rule { name: form.name, premises: Vec::new(), conclusion: Statement::new(form, parts) };
        model.language.add(None, &rule).weight = weight;
    }
    grammar
        .forms
        .iter()
        .filter_map(|form| splice_free(form))
        .for_each(|rule| _ = model.language.add(None, &rule));
}

fn written(model: &Model, ty: &Type) -> Term {
    let (tag, parts) = match *ty {
        Type::Fun(a, b) => (model.tags.fun, vec![written(model, a), written(model, b)]),
        Type::Code(t) => (model.tags.code, vec![written(model, t)]),
        Type::CodeStar => (model.tags.code_star, Vec::new()),
        _ => (model.base(ty).unwrap_or(model.tags.star), Vec::new()),
    };
    Term::of(model.language.form(tag), parts)
}

/// Code is free of splices if its parts are, and none of those is a metaterm.
fn splice_free(form: &'static Form) -> Option<Rule> {
    let is_code = matches!(form.role, Role::Constructor | Role::Variable { .. });
    let sorts = form.parts_at(CC_CODE).filter(|sorts| is_code && !sorts.contains(&CC_TERM))?;
    let parts = Vec::from_iter(
        sorts.iter().enumerate().map(|(n, sort)| Term::named(format!("X{n}"), sort)),
    );
    let is_free =
        |term: &Term| Statement::new(GRAMMAR.statement("splice_free"), vec![term.clone()]);
    let premises = parts.iter().filter(|part| part.sort == CC_CODE).map(is_free).collect();
    Some(Rule {
        name: "splice-free",
        premises,
        conclusion: is_free(&Term::new(Head::Form(form), CC_CODE, parts)),
    })
}

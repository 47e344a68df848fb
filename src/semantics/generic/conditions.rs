//! What `spec/` has as plain functions, for the search: as rules where it can run them backwards.

use super::convert::{Dictionary, OTHER_CONSTANT};
use crate::definition::built_in_step;
use crate::notation::{FORMS, Phrase, is_term};
use crate::spec::grammar::*;
use crate::spec::{Arena, Constant};
use metagtlc_rules::form::{STATEMENT, UNSORTED};
use metagtlc_rules::search::{Builtin, Id, Language, Store, Weight};
use metagtlc_rules::{Form, Grammar, Head, Role, Rule, Statement, Term, forever, rust};
use std::sync::Arc;

/// How often generation takes a rule, a primitive, and a constant that the calculus adds.
const USUAL: u32 = 16;
const PRIMITIVE_WEIGHT: u32 = 4;
const ADDED_WEIGHT: u32 = 24;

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

pub(super) fn define(language: &mut Language, dictionary: &Dictionary, grammar: &Grammar) {
    for (name, builtin) in [
        ("is_free", Builtin::Free),
        ("replace", Builtin::Substitute),
        ("is_fresh", Builtin::Fresh(NAME)),
        ("sum", Builtin::Arithmetic(|m, n| m + n)),
        ("difference", Builtin::Arithmetic(|m, n| m - n)),
        ("product", Builtin::Arithmetic(|m, n| m * n)),
    ] {
        language.define(GRAMMAR.statement(name), builtin);
    }
    let less = language.graph(GRAMMAR.form("<", BOOLEAN));
    language.define(less, Builtin::Less { yes: FORMS.yes, no: FORMS.no });
    let complement = language.graph(GRAMMAR.form("complement", LABEL));
    language.define(complement, Builtin::Negate);
    language.undrawn.extend([GRAMMAR.form("None", BINDING), FORMS.partial]);
    for &(name, premises, inputs, answer) in RULES {
        let source = rust::Source { name, premises, inputs, answer };
        let clause = language.add(None, &rust::rule(&GRAMMAR, GRAMMAR.statement(name), &source));
        // No program or request can hold a partial application.
        if inputs.starts_with("Partial") {
            clause.weight = 0;
        }
    }
    add_facts(language, dictionary);
    for rule in grammar.forms.iter().filter_map(|form| splice_free(form)) {
        language.add(None, &rule);
    }
    // As `Limits::measure` counts, so that both engines refuse the same terms.
    for (form, weight) in language.forms.iter().zip(&mut language.weights) {
        if [CONSTANT, PRIMITIVE, BOOLEAN].contains(&form.sort()) {
            *weight = Weight::Nothing;
        } else if [FORMS.id, FORMS.inj, FORMS.proj].contains(form) {
            *weight = Weight::Leaf;
        }
    }
}

fn add_facts(language: &mut Language, dictionary: &Dictionary) {
    let not = language.graph(GRAMMAR.form("!", BOOLEAN));
    let mut fact = |form: &'static Form, parts, weight| {
        let rule =
            Rule { name: form.name, premises: Vec::new(), conclusion: Statement::new(form, parts) };
        language.add(None, &rule).weight = weight;
    };
    let atom = |form| Term::of(form, Vec::new());
    fact(not, vec![atom(FORMS.yes), atom(FORMS.no)], USUAL);
    fact(not, vec![atom(FORMS.no), atom(FORMS.yes)], USUAL);
    let number = |form| Term::of(form, vec![Term::named("n", NATURAL)]);
    fact(GRAMMAR.statement("as_int"), vec![number(FORMS.nat), number(FORMS.int)], USUAL);
    for &(form, k) in &dictionary.constants {
        let ty = tree_of_type(dictionary, k.ty().into());
        let Constant::Prim(p) = k else {
            fact(FORMS.type_of, vec![atom(form), ty], ADDED_WEIGHT);
            continue;
        };
        fact(FORMS.type_of, vec![Term::of(FORMS.prim, vec![atom(form)]), ty], PRIMITIVE_WEIGHT);
        if p.is_binary() {
            fact(GRAMMAR.statement("is_binary"), vec![atom(form)], USUAL);
        }
    }
    let ty = Term::named("A", TYPE);
    let parts = vec![Term::named("x", NAME), ty.clone(), Term::named("X", &UNSORTED)];
    fact(FORMS.type_of, vec![Term::of(&OTHER_CONSTANT, parts), ty], 0);
}

fn tree_of_type(dictionary: &Dictionary, ty: Phrase) -> Term {
    let form = ty.form().or_else(|| dictionary.base(ty.get()?)).unwrap_or(FORMS.star);
    Term::of(form, ty.parts().into_iter().map(|part| tree_of_type(dictionary, part)).collect())
}

/// A rule for the constants of the language, with its call of Rust made a relation of the search.
pub(super) fn built_in(
    language: &mut Language,
    dictionary: &Arc<Dictionary>,
    rule: &Rule,
) -> Option<Rule> {
    let apply = built_in_step(rule.name)?;
    let mut rule = rule.clone();
    let premise = rule.premises.last_mut()?;
    let call = premise.terms().find(|term| matches!(term.head, Head::Call(_)))?;
    let [function, argument] = call.parts.clone().try_into().ok()?;
    let argument_sort = if is_term(argument.sort) { CC_TERM } else { CONSTANT };
    let sorts = [&STATEMENT, CONSTANT, argument_sort, CC_TERM];
    let form = Form::new("built in", Role::Condition, 0, "{0} gives {2} for {1}", &[&sorts]);
    let form = forever(Form { outputs: vec![2], ..form });
    let dictionary = Arc::clone(dictionary);
    let step = move |store: &mut Store, function: Id, argument: Id| {
        let arena = Arena::new();
        let function = dictionary.paper(store, &arena, function, CONSTANT)?.get()?;
        let is_constant = store.tag(argument) == dictionary.tags.constant;
        let argument = if is_constant { store.parts(argument)[0] } else { argument };
        let argument = dictionary.paper(store, &arena, argument, CONSTANT).and_then(Phrase::get);
        let result = apply(&arena, function, argument.unwrap_or(&Constant::Unit))?;
        Some(dictionary.generic(store, &result))
    };
    language.define(form, Builtin::Foreign(Arc::new(step)));
    *premise =
        Statement::new(form, vec![function, argument, rule.conclusion.outputs().next()?.clone()]);
    Some(rule)
}

/// Code is free of splices if its parts are, and none of those is a metaterm.
fn splice_free(form: &'static Form) -> Option<Rule> {
    let is_code = matches!(form.role, Role::Constructor | Role::Variable { .. });
    let sorts = form.parts_at(CC_CODE).filter(|sorts| is_code && !sorts.contains(&CC_TERM))?;
    let parts = Vec::from_iter(
        sorts.iter().enumerate().map(|(n, sort)| Term::named(format!("X{n}"), sort)),
    );
    let is_free = |term: &Term| Statement::new(FORMS.splice_free, vec![term.clone()]);
    let premises = parts.iter().filter(|part| part.sort == CC_CODE).map(is_free).collect();
    Some(Rule {
        name: "splice-free",
        premises,
        conclusion: is_free(&Term::new(Head::Form(form), CC_CODE, parts)),
    })
}

//! From a rule as it was read to one that runs: its premises are put in an order in which each has
//! its inputs. Its source text is written as `spec/` would have it.

use super::asks::ITSELF;
use super::goal::Goal;
use super::interpret::{Premise, Program};
use super::scope::Scope;
use super::term::{Head, Term, list};
use super::values::Constructor;
use super::vocabulary::Vocabulary;
use crate::diagnostic::{Diagnostic, Result, error, quoted};
use crate::typeset::forms::Sort;

pub(super) struct Plan {
    pub(super) judgment: &'static str,
    pub(super) program: Program,
    pub(super) premises: Vec<String>,
    pub(super) inputs: String,
    pub(super) answer: String,
}

/// The side conditions. They run as soon as they can, since one may be what ends a recursion.
const GUARDS: [&str; 7] =
    ["==", "is_ground", "is_atomic", "is_free", "splice_free", "is_value", "is_inert"];

/// `lines` is the conclusion, and then the premises.
pub(super) fn plan<'a>(lines: &[Term<'a>], vocabulary: &Vocabulary) -> Result<'a, Plan> {
    let (mut scope, mut conclusion) = (Scope::new(vocabulary, lines), Goal::of(&lines[0]));
    scope.hoist(&mut conclusion.inputs, true);
    for line in &lines[1..] {
        let mut premise = Goal::of(line);
        if premise.name == "unknown" && !conclusion.guesses() {
            return Err(error(line.span, "only a rule of Figure 6 can guess a type with `any`"));
        }
        scope.hoist(&mut premise.inputs, true);
        scope.hoist(&mut premise.answers, true);
        scope.waiting.push(premise);
    }
    scope.hoist(&mut conclusion.answers, false);
    if conclusion.name == "cc_code_type" {
        conclusion.inputs[2] = hint(&lines[0], Head::Variable("hint".into()), Vec::new());
    }
    let inputs = scope.matched(&mut conclusion.inputs, false)?;

    let (mut premises, mut sources) = (Vec::new(), Vec::new());
    while let Some(index) = next(&scope) {
        let goal = scope.waiting.remove(index);
        let goal = hinted(&scope, oriented(&scope, goal), &conclusion);
        let (premise, source) = place(&mut scope, goal)?;
        premises.push(premise);
        sources.push(source);
    }
    let blocked = scope.waiting.iter().flat_map(|goal| &goal.inputs).chain(&conclusion.answers);
    let unbound: Vec<_> =
        blocked.filter(|term| !is_hint(term)).filter_map(|term| scope.unbound(term)).collect();
    let is_answered = |term: &&Term| {
        scope
            .waiting
            .iter()
            .flat_map(|goal| &goal.answers)
            .flat_map(Term::all)
            .any(|answer| answer.head == term.head)
    };
    if let Some(term) =
        unbound.iter().copied().find(|term| !is_answered(term)).or(unbound.first().copied())
    {
        return Err(nothing_binds(term, &conclusion));
    }
    let mut guard = [None; 3];
    guard
        .iter_mut()
        .zip(&conclusion.inputs)
        .for_each(|(guard, input)| *guard = Constructor::named(input.sort, input.form()));
    let answers = scope.built(&conclusion.answers, conclusion.guesses());
    Ok(Plan {
        judgment: conclusion.name,
        program: Program { guard, inputs, premises, answers, is_redex: false },
        premises: sources,
        inputs: list(&conclusion.inputs),
        answer: tuple(&conclusion.answers),
    })
}

fn tuple(terms: &[Term]) -> String {
    if terms.len() == 1 { list(terms) } else { format!("({})", list(terms)) }
}

fn nothing_binds<'a>(term: &Term<'a>, conclusion: &Goal) -> Diagnostic<'a> {
    let name = quoted(term.span.text());
    if term.head == Head::Anything {
        let what =
            if term.sort == Sort::Label { "a label" } else { "a metavariable in the place of `_`" };
        return error(term.span, format_args!("this is built, not matched, so it needs {what}"));
    }
    let unbound = error(term.span, format_args!("nothing binds {name}"))
        .note("a metavariable gets its value from the inputs of the conclusion, from the answer of a premise, or from an equation");
    match term.sort {
        Sort::Type | Sort::Object if conclusion.guesses() => unbound.help(format_args!(
            "to let it be any type, add the premise `any {}`",
            term.span.text()
        )),
        _ => unbound,
    }
}

/// The place of the premise to run next.
fn next(scope: &Scope) -> Option<usize> {
    let closed = |terms: &[Term]| terms.iter().all(|term| is_hint(term) || scope.is_closed(term));
    let is_ready = |goal: &Goal| match goal.name {
        // What is denied binds nothing, so only `_` may be open in it.
        _ if goal.negated
            && goal.terms().any(|term| term.variable().is_some() && !scope.is_closed(term)) =>
        {
            false
        }
        "==" => goal.inputs.iter().any(|side| scope.is_closed(side)),
        "frame" | "code_frame" => closed(&goal.inputs) || closed(&goal.answers),
        _ => closed(&goal.inputs),
    };
    let first = scope.waiting.iter().position(is_ready)?;
    let is_guard = |goal: &Goal| GUARDS.contains(&goal.name) && closed(&goal.inputs);
    let is_side_condition = GUARDS.contains(&scope.waiting[first].name);
    scope.waiting.iter().position(is_guard).filter(|_| !is_side_condition).or(Some(first))
}

/// An equation with an open side is a match of that side against the other.
fn oriented<'a>(scope: &Scope<'_, 'a>, mut goal: Goal<'a>) -> Goal<'a> {
    match (goal.name, goal.inputs.iter().position(|side| !scope.is_closed(side))) {
        ("==", Some(open)) => Goal { name: "", answers: vec![goal.inputs.remove(open)], ..goal },
        ("==", None) if scope.unifies && !goal.negated && goal.inputs[0].sort == Sort::Type => {
            Goal { name: "unify", ..goal }
        }
        ("frame" | "code_frame", Some(_)) => {
            let head = Head::Form(if goal.name == "frame" { "plug" } else { "plug_code" });
            let whole = Term { head, parts: goal.answers, ..goal.inputs[0] };
            Goal { name: "", inputs: vec![whole], answers: goal.inputs, ..goal }
        }
        _ => goal,
    }
}

/// Whether it is the hint of `⊢ᵒᶜ`, which the notation leaves out.
fn is_hint(term: &Term) -> bool {
    term.sort == Sort::Hint
}

fn hint<'a>(near: &Term<'a>, head: Head, parts: Vec<Term<'a>>) -> Term<'a> {
    Term { head, sort: Sort::Hint, parts, span: near.span }
}

/// Tells `⊢ᵒᶜ` the type that the rule is about to ask for, as Figure 6 does. It spares a guess.
fn hinted<'a>(scope: &Scope<'_, 'a>, mut goal: Goal<'a>, conclusion: &Goal<'a>) -> Goal<'a> {
    let Some(answer) = goal.answers.first().cloned() else { return goal };
    let variable = |name: &str| hint(&answer, Head::Variable(name.into()), Vec::new());
    let has_rest = scope.bound.iter().any(|name| name == "rest");
    let is_part = |index: usize| {
        let result = conclusion
            .answers
            .first()
            .filter(|result| conclusion.name == "cc_code_type" && result.form() == "Fun");
        !goal.negated
            && !scope.is_closed(&answer)
            && answer.variable().is_some()
            && result.is_some_and(|result| result.parts[index].head == answer.head)
    };
    if goal.name == "unknown" && !has_rest && is_part(0) {
        return Goal {
            name: "guess_parameter",
            inputs: vec![variable("hint")],
            answers: vec![answer.clone(), variable("rest")],
            ..goal
        };
    }
    if goal.name == "cc_code_type" {
        let equations = scope.waiting.iter().filter(|later| later.name == "==" && !later.negated);
        let mut equal = equations.filter(|later| {
            later.inputs.iter().any(|side| answer.variable().is_some() && side.head == answer.head)
        });
        let later = equal.next().into_iter().flat_map(|later| &later.inputs);
        goal.inputs[2] = match [&answer].into_iter().chain(later).find(|ty| scope.is_closed(ty)) {
            Some(ty) if !goal.negated => hint(&answer, Head::Form("Some"), vec![ty.clone()]),
            _ if has_rest && is_part(1) => variable("rest"),
            _ => hint(&answer, Head::Form("None"), Vec::new()),
        };
    }
    goal
}

/// A premise that has its inputs, and its source text.
fn place<'a>(scope: &mut Scope<'_, 'a>, mut goal: Goal<'a>) -> Result<'a, (Premise, String)> {
    let unifies = scope.unifies && !goal.negated;
    let inputs = scope.built(
        &goal.inputs,
        goal.guesses() || goal.name == "unify" || (goal.name.is_empty() && unifies),
    );
    let answers = match goal.negated {
        true => scope.built(&goal.answers, false),
        false => scope.matched(&mut goal.answers, unifies)?,
    };
    let ask = if goal.name.is_empty() { ITSELF.ask } else { goal.question().ask };
    Ok((Premise { ask, inputs, answers, negated: goal.negated }, source(&goal, unifies)))
}

fn source(goal: &Goal, unifies: bool) -> String {
    let (name, inputs, answer) = (goal.name, list(&goal.inputs), tuple(&goal.answers));
    let form = goal.answers.first().map_or("", Term::form);
    match (name, &goal.inputs[..]) {
        ("==", [one, other]) => format!(
            "if {} {} {}",
            one.source(),
            if goal.negated { "!=" } else { "==" },
            other.source()
        ),
        ("", _) if goal.negated => format!("if {inputs} != {answer}"),
        ("frame" | "code_frame", _) if goal.negated => format!("if {inputs} != plug{answer}"),
        ("ground" | "coerce" | "substitute" | "delta" | "lookup", _) if goal.negated => {
            format!("if {name}({inputs}) != {answer}")
        }
        _ if goal.negated => {
            format!("if !{name}({})", list(&[&goal.inputs[..], &goal.answers].concat()))
        }
        ("", _) if unifies && form == "Fun" => format!("let {answer} = as_function({inputs})"),
        ("", _) if unifies && form == "Code" => format!("let {answer} = as_code({inputs})"),
        ("", _) => format!("let {answer} = {inputs}"),
        _ if goal.answers.is_empty() => format!("if {name}({inputs})"),
        _ if goal.judgment().is_some() => format!("for {answer} in {name}({inputs})"),
        _ => format!("let {answer} = {name}({inputs})"),
    }
}

//! Mutants that nobody chose: every small edit to the rules of Figures 3 to 9, or of a rule file.

use super::file::{can_change, judgment_of, left_implicit, with_rule};
use super::{Mutant, equivalent, read_in};
use crate::Error;
use crate::notation::ascii;
use crate::spec::grammar::{
    BINDING, CC_CODE, CC_TERM, CODE, COERCION, CONSTANT, ENV, GRAMMAR, LABEL, META, TYPE,
};
use crate::spec::{Calculus, Paper};
use crate::text::files;
use metagtlc_rules::{Form, Head, Piece, Role, Rule, Sort, Statement, Term};

/// The mutants that are made mechanically.
#[derive(Clone)]
#[non_exhaustive]
pub struct Systematic {
    /// Those that some law should kill.
    pub mutants: Vec<Mutant>,
    /// Those that change no answer. Each description ends with the reason.
    pub equivalent: Vec<Mutant>,
}

/// One edit to one rule.
struct Edit {
    name: String,
    description: String,
    rule: Rule,
    /// Why it changes nothing, if the rule itself shows that.
    reason: Option<String>,
}

/// Each premise dropped, each `=` and `≠` flipped, each label complemented, and each use of a
/// metavariable replaced by each other of its sort. Two in one line are also exchanged, each
/// context of a premise is emptied, and each `otype` is made `mtype`. An edit
/// that leaves one unbound gives no mutant.
pub fn systematic() -> Systematic {
    let mut all = Systematic { mutants: Vec::new(), equivalent: Vec::new() };
    for edit in all_edits() {
        if let Some(mutant) = edit.mutant() {
            all.add(mutant, edit.reason.as_deref().or(equivalent::reason(&edit.name)));
        }
    }
    all
}

/// The same of the rules that a file gives, each of which is also removed.
pub(crate) fn systematic_of(path: &str) -> Result<Systematic, Error> {
    let text = files::read_text(path.as_ref()).map_err(Error)?;
    let folder = files::folder(path.as_ref());
    let mut rules = Vec::new();
    read_in(Some(&folder), path, &text, &mut |rule| {
        rules.push(rule.clone());
        Some(rule)
    })?;
    // Each reading declares its forms anew, so an edit is made again on the rule as it is then read.
    let mutant = |name: &str, of: &Rule, edit: &dyn Fn(Rule) -> Option<Rule>| {
        let mut only_it = |rule: Rule| if rule.name == of.name { edit(rule) } else { Some(rule) };
        read_in(Some(&folder), name, &text, &mut only_it).ok().map(|loaded| loaded.calculus)
    };
    let mut all = Systematic { mutants: Vec::new(), equivalent: Vec::new() };
    for rule in &rules {
        let removed = mutant(&format!("{}:removed", ascii::name(rule.name)), rule, &|_| None);
        let description = format!("{} is removed.", rule.name);
        all.mutants.extend(removed.map(|calculus| Mutant { calculus, description }));
        for (index, edit) in edits(rule).into_iter().enumerate().filter(|(_, it)| it.is_sorted()) {
            let again = |rule: Rule| edits(&rule).into_iter().nth(index).map(|it| it.rule);
            if let Some(calculus) = mutant(&edit.name, rule, &again) {
                all.add(Mutant { calculus, description: edit.description }, edit.reason.as_deref());
            }
        }
    }
    Ok(all)
}

impl Systematic {
    /// `reason` says why it is equivalent, if it is.
    fn add(&mut self, mut mutant: Mutant, reason: Option<&str>) {
        match reason {
            Some(reason) => {
                mutant.description += &format!(" {reason}");
                self.equivalent.push(mutant);
            }
            None => self.mutants.push(mutant),
        }
    }
}

pub(super) fn named(name: &str) -> Option<Mutant> {
    all_edits().find(|edit| edit.name == name)?.mutant()
}

fn all_edits() -> impl Iterator<Item = Edit> {
    let rules = Paper.as_variant().trees().map(|(_, rule)| rule);
    let rules = rules.filter(|rule| judgment_of(&rule.conclusion).is_some_and(can_change));
    rules.flat_map(|rule| edits(&left_implicit(rule.clone())))
}

impl Edit {
    fn is_sorted(&self) -> bool {
        let is_sorted = |statement: &Statement| {
            let fits = |sorts: &[Sort]| {
                statement.parts.iter().zip(sorts).all(|(part, sort)| part.fits(sort))
            };
            match statement.form.role {
                Role::Equation => fits(&[statement.parts[0].sort.widest(); 2]),
                _ => statement.form.signatures.iter().any(|sorts| fits(&sorts[1..])),
            }
        };
        self.rule.statements().all(is_sorted) && !self.rule.conclusion.negated
    }

    fn mutant(&self) -> Option<Mutant> {
        self.is_sorted().then_some(())?;
        Some(Mutant {
            calculus: with_rule(&self.name, &self.rule)?,
            description: self.description.clone(),
        })
    }
}

/// Metavariables of one kind may stand for each other.
fn kind(term: &Term) -> Option<Sort> {
    let sort =
        if [CODE, CC_TERM, CC_CODE].contains(&term.sort) { META } else { term.sort.widest() };
    let is_edited = sort.is_declared || [TYPE, META, COERCION, CONSTANT].contains(&sort);
    (term.variable().is_some() && is_edited).then_some(sort)
}

/// Each term among some parts, in the order in which they are written, with the way to it.
fn places<'t>(
    form: &Form,
    parts: &'t [Term],
    path: &[usize],
    all: &mut Vec<(Vec<usize>, &'t Term)>,
) {
    for piece in &form.template {
        if let Piece::Hole { part, .. } = *piece {
            let path = [path, &[part]].concat();
            let term = &parts[part];
            all.push((path.clone(), term));
            term.form().into_iter().for_each(|form| places(form, &term.parts, &path, all));
        }
    }
}

fn written(statement: &Statement) -> Vec<(Vec<usize>, &Term)> {
    let mut all = Vec::new();
    places(statement.form, &statement.parts, &[], &mut all);
    all
}

fn replaced(statement: &Statement, path: &[usize], new: Term) -> Statement {
    let mut changed = statement.clone();
    *path[1..].iter().fold(&mut changed.parts[path[0]], |term, part| &mut term.parts[*part]) = new;
    changed
}

fn exchanged(statement: &Statement, [one, other]: [&Term; 2]) -> Statement {
    let mut changed = statement.clone();
    changed.rewrite(&mut |term| {
        if term == one || term == other {
            *term = if term == one { other.clone() } else { one.clone() };
        }
    });
    changed
}

/// A premise is numbered from 1, and the conclusion is 0.
fn edits(rule: &Rule) -> Vec<Edit> {
    let mut variables: Vec<&Term> = Vec::new();
    for (_, term) in rule.statements().flat_map(written).filter(|(_, term)| kind(term).is_some()) {
        if !variables.contains(&term) {
            variables.push(term);
        }
    }
    let labels =
        rule.terms().filter(|term| term.sort == LABEL && term.variable().is_some()).count();
    let mut edits: Vec<Edit> = Vec::new();
    for (number, line) in rule.statements().enumerate() {
        let place = if number == 0 { "conclusion".into() } else { format!("premise{number}") };
        let mut add = |what: &str, new: Option<Statement>, reason| {
            let mut changed = rule.clone();
            let description = match &new {
                Some(new) => format!("{} has `{new}` for `{line}`.", rule.name),
                None => format!("{} lacks its premise `{line}`.", rule.name),
            };
            match number.checked_sub(1) {
                Some(index) => _ = changed.premises.splice(index..=index, new),
                None => changed.conclusion = new.unwrap_or(changed.conclusion),
            }
            let stem = format!(
                "{}:{place}:{}",
                ascii::name(rule.name),
                ascii::statement(what).replace('^', "")
            );
            let mut names =
                (1..).map(|nth| if nth == 1 { stem.clone() } else { format!("{stem}:{nth}") });
            let name =
                names.find(|name| edits.iter().all(|edit| edit.name != *name)).unwrap_or_default();
            edits.push(Edit { name, description, rule: changed, reason });
        };
        if number > 0 {
            add("dropped", None, None);
        }
        let here = Vec::from_iter(
            variables.iter().copied().filter(|it| line.terms().any(|term| term == *it)),
        );
        let pairs = here
            .iter()
            .enumerate()
            .flat_map(|(n, one)| here[n + 1..].iter().map(move |other| [*one, *other]));
        // The sides of a comparison are alike, so exchanging them is no edit.
        for pair @ [one, other] in
            pairs.filter(|[one, other]| kind(one) == kind(other) && !compares_two(line))
        {
            let reason = equation(rule, line, pair).or_else(|| renaming(rule, line, pair));
            add(&format!("{one}-swaps-{other}"), Some(exchanged(line, pair)), reason);
        }
        // The sign of an equation comes before its last part, and that of a frame after its first.
        let sides = if line.form.outputs.len() > 1 { 1 } else { line.parts.len() - 1 };
        for (path, old) in written(line) {
            if path == [sides] && line.form.negated_template().is_some() {
                add("flipped", Some(Statement { negated: !line.negated, ..line.clone() }), None);
            }
            let with = |new: Term| Some(replaced(line, &path, new));
            match (old.form_name(), &old.head) {
                ("OType", _) => add(
                    "mtype",
                    with(Term::of(GRAMMAR.form("MType", BINDING), old.parts.clone())),
                    None,
                ),
                ("complement", _) => add("complemented", with(old.parts[0].clone()), None),
                (_, Head::Variable(_)) if old.sort == ENV && number > 0 => {
                    add("empty", with(Term::of(GRAMMAR.form("EMPTY", ENV), Vec::new())), None)
                }
                (_, Head::Variable(_))
                    if old.sort == LABEL && line.terms().all(|t| t.form_name() != "complement") =>
                {
                    let reason = (labels == 1)
                        .then(|| "The rule matches any label there, and never uses it.".into());
                    add(
                        "complemented",
                        with(Term::of(GRAMMAR.form("complement", LABEL), vec![old.clone()])),
                        reason,
                    )
                }
                _ => {}
            }
            for new in variables.iter().filter(|new| kind(new) == kind(old) && **new != old) {
                add(
                    &format!("{new}-for-{old}"),
                    with((*new).clone()),
                    equation(rule, line, [old, new]),
                );
            }
        }
    }
    edits
}

/// Whether it says that two metavariables are equal, differ, or are consistent.
fn compares_two(line: &Statement) -> bool {
    (line.form.role == Role::Equation || line.is("consistent"))
        && line.parts.iter().all(|part| part.parts.is_empty())
}

/// Why two metavariables may stand for each other in a line, if another line says that they are equal.
fn equation(rule: &Rule, line: &Statement, pair: [&Term; 2]) -> Option<String> {
    let equates = |it: &&Statement| {
        it.is("==") && !it.negated && pair.iter().all(|side| it.parts.contains(side))
    };
    let equation = rule.premises.iter().filter(|premise| *premise != line).find(equates)?;
    Some(format!("Its premise `{equation}` makes the two equal."))
}

/// Why two metavariables may be exchanged in one line, if the other lines treat them alike.
fn renaming(rule: &Rule, line: &Statement, pair: [&Term; 2]) -> Option<String> {
    let others = || rule.statements().filter(|other| !std::ptr::eq(*other, line));
    let is_known = |new: Statement| {
        let backwards = Statement { parts: new.parts.iter().rev().cloned().collect(), ..new };
        others().any(|other| *other == new || (compares_two(&new) && *other == backwards))
    };
    let alike = others().all(|other| is_known(exchanged(other, pair)));
    alike.then(|| "The rest of the rule treats the two alike, so this only renames them.".into())
}

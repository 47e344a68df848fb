//! Mutants that nobody chose: every small edit to the printed rules of Figures 3 to 9.

use super::file::can_change;
use super::file::lex::{self, Token};
use super::{Mutant, equivalent, read};
use crate::typeset::{Rule, ascii};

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
    let (mut mutants, mut equivalents) = (Vec::new(), Vec::new());
    for (edit, mut mutant) in
        all_edits().filter_map(|edit| edit.mutant().map(|mutant| (edit, mutant)))
    {
        match edit.reason.as_deref().or(equivalent::reason(&edit.name)) {
            Some(reason) => {
                mutant.description += &format!(" {reason}");
                equivalents.push(mutant);
            }
            None => mutants.push(mutant),
        }
    }
    Systematic { mutants, equivalent: equivalents }
}

pub(super) fn named(name: &str) -> Option<Mutant> {
    all_edits().find(|edit| edit.name == name)?.mutant()
}

fn all_edits() -> impl Iterator<Item = Edit> {
    Rule::of_the_paper()
        .iter()
        .filter(|(judgment, _)| can_change(judgment))
        .flat_map(|(_, rule)| edits(rule))
}

impl Edit {
    fn mutant(&self) -> Option<Mutant> {
        let calculus = read(&self.name, &self.rule.to_string()).ok()?.calculus;
        Some(Mutant { calculus, description: self.description.clone() })
    }
}

/// The letters that may stand for each other.
fn sort(token: &Token) -> Option<&'static str> {
    let sorts = ["ABCDGHSTaι", "LMNVW", "cd", "k", "ℓ"];
    sorts.into_iter().find(|letters| {
        token.text.starts_with(|c| letters.contains(c)) && !lex::sorts(&token.text).is_empty()
    })
}

/// A premise is numbered from 1, and the conclusion is 0.
fn edits(rule: &Rule) -> Vec<Edit> {
    let lines: Vec<_> = [&rule.conclusion].into_iter().chain(&rule.premises).collect();
    let tokens: Vec<_> = lines.iter().map(|line| lex::tokens(line)).collect();
    let mut variables: Vec<(&Token, &str)> = Vec::new();
    for (line, token) in lines
        .iter()
        .zip(&tokens)
        .flat_map(|(line, tokens)| tokens.iter().map(move |token| (line, token)))
    {
        if sort(token).is_some_and(|sort| sort != "ℓ")
            && variables.iter().all(|(known, _)| known.text != token.text)
        {
            variables.push((token, &line[token.at.clone()]));
        }
    }
    let labels = tokens.iter().flatten().filter(|token| token.text == "ℓ").count();
    let mut edits: Vec<Edit> = Vec::new();
    for (number, (line, tokens)) in lines.iter().zip(&tokens).enumerate() {
        let place = if number == 0 { "conclusion".into() } else { format!("premise{number}") };
        let mut add = |what: &str, new: Option<String>, reason| {
            let mut changed = rule.clone();
            let description = match &new {
                Some(new) => format!("{} has `{new}` for `{line}`.", rule.name),
                None => format!("{} lacks its premise `{line}`.", rule.name),
            };
            match number.checked_sub(1) {
                Some(index) => _ = changed.premises.splice(index..=index, new),
                None => changed.conclusion = new.unwrap_or_default(),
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
        let here: Vec<_> = variables
            .iter()
            .filter(|(known, _)| tokens.iter().any(|token| token.text == known.text))
            .collect();
        let pairs = here
            .iter()
            .enumerate()
            .flat_map(|(index, one)| here[index + 1..].iter().map(move |other| (*one, *other)));
        // The sides of a comparison are alike, so exchanging them is no edit.
        for (one, other) in
            pairs.filter(|(one, other)| sort(one.0) == sort(other.0) && tokens.len() > 3)
        {
            let reason = equation(rule, line, one.1, other.1)
                .or_else(|| renaming(&lines, number, [one.1, other.1]));
            add(
                &format!("{}-swaps-{}", one.1, other.1),
                Some(exchanged(line, tokens, [one.1, other.1])),
                reason,
            );
        }
        for token in tokens {
            let old = &line[token.at.clone()];
            let with =
                |new: &str| Some([&line[..token.at.start], new, &line[token.at.end..]].concat());
            match &*token.text {
                "=" => add("flipped", with("≠"), None),
                "≠" => add("flipped", with("="), None),
                "otype" => add("mtype", with("mtype"), None),
                "Γ" if number > 0 => add("empty", with("∅"), None),
                "ℓ" => {
                    let new =
                        old.strip_suffix('\u{304}').map_or(format!("{old}\u{304}"), String::from);
                    let reason = (labels == 1)
                        .then(|| "The rule matches any label there, and never uses it.".into());
                    add("complemented", with(&new), reason)
                }
                _ => {}
            }
            for (_, new) in variables
                .iter()
                .filter(|(other, _)| sort(other) == sort(token) && other.text != token.text)
            {
                let reason = equation(rule, line, old, new);
                add(&format!("{new}-for-{old}"), with(new), reason);
            }
        }
    }
    edits
}

/// Why two metavariables may stand for each other in a line, if another line says that they are equal.
fn equation(rule: &Rule, line: &str, one: &str, other: &str) -> Option<String> {
    let equations = [format!("{one} = {other}"), format!("{other} = {one}")];
    let equation =
        rule.premises.iter().find(|premise| *premise != line && equations.contains(premise))?;
    Some(format!("Its premise `{equation}` makes the two equal."))
}

fn exchanged(line: &str, tokens: &[Token], pair: [&str; 2]) -> String {
    tokens.iter().rfold(line.to_owned(), |mut changed, token| {
        if let Some(index) = pair.iter().position(|name| *name == &line[token.at.clone()]) {
            changed.replace_range(token.at.clone(), pair[1 - index]);
        }
        changed
    })
}

/// Why two metavariables may be exchanged in one line, if the other lines treat them alike.
fn renaming(lines: &[&String], number: usize, pair: [&str; 2]) -> Option<String> {
    let others = || {
        lines
            .iter()
            .enumerate()
            .filter(|(index, _)| *index != number)
            .map(|(_, line)| line.as_str())
    };
    let is_known = |line: String| {
        let backwards = line.split(' ').rev().collect::<Vec<_>>().join(" ");
        let is_symmetric =
            matches!(line.split(' ').collect::<Vec<_>>()[..], [_, "=" | "≠" | "∼", _]);
        others().any(|other| other == line || (is_symmetric && other == backwards))
    };
    let alike = others().all(|line| is_known(exchanged(line, &lex::tokens(line), pair)));
    alike.then(|| "The rest of the rule treats the two alike, so this only renames them.".into())
}

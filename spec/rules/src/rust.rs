//! Reading the rules that are written in Rust, from the text that their macro keeps.
//!
//! Whatever is not a form of the grammar, applied to such forms and to variables, is opaque.

use crate::Grammar;
use crate::form::{Form, OPAQUE, Role, STATEMENT, Sort, UNSORTED};
use crate::tree::{Head, Rule, Statement, Term, subscript};

/// The source of a rule's parts.
pub struct Source<'s> {
    pub name: &'static str,
    pub premises: &'s [&'s str],
    pub inputs: &'s str,
    pub answer: &'s str,
}

pub fn rule(grammar: &Grammar, judgment: &'static Form, source: &Source) -> Rule {
    let mut reader = Reader { grammar, scope: Vec::new() };
    let opaque = |reader: &Reader, text: &str| reader.opaque(text.trim());
    let mut parts = Vec::new();
    for (text, sort) in split(source.inputs).zip(&judgment.signatures[0][1..]) {
        parts.push(match Cursor(text).whole() {
            Some(pattern) => reader.term(pattern, sort, true),
            None => {
                // Whatever it binds is known only to Rust.
                reader.scope.extend(words(text).map(|word| (word.into(), variable(word))));
                opaque(&reader, text)
            }
        });
    }
    let premise = |text: &&str| {
        reader.premise(text).unwrap_or_else(|| {
            let bound =
                text.split_once(" =").filter(|_| text.starts_with("let")).unwrap_or_default().0;
            reader.scope.extend(words(bound).skip(1).map(|word| (word.into(), variable(word))));
            Statement::new(&OPAQUE, vec![opaque(&reader, text)])
        })
    };
    let premises = source.premises.iter().map(premise).collect();
    let answers =
        Cursor(source.answer).whole().map(|answer| spread(answer, judgment.outputs.len()));
    let mut answers =
        answers.filter(|all| all.len() == judgment.outputs.len()).unwrap_or_default().into_iter();
    for sort in &judgment.signatures[0][1 + parts.len()..] {
        let answer = answers.next().map(|answer| reader.term(answer, sort, false));
        parts.push(answer.unwrap_or_else(|| opaque(&reader, source.answer)));
    }
    let mut rule =
        Rule { name: source.name, premises, conclusion: Statement::new(judgment, parts) };
    infer_sorts(&mut rule);
    rule
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty())
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The pieces between the commas that no bracket holds.
fn split(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

/// The parts of a tuple, where several are expected.
fn spread(term: Term, expected: usize) -> Vec<Term> {
    if expected != 1 && term.head == Head::Call(String::new()) { term.parts } else { vec![term] }
}

/// `iota1` is `ι₁`, `Mc` is `Mᶜ`, and `A_` is `A′`.
fn variable(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let marks = subscript(&name[stem.len()..]).replace('_', "′");
    match stem {
        "iota" => "ι".to_owned() + &marks,
        "label" => "ℓ".to_owned() + &marks,
        "Lc" | "Mc" | "Nc" => stem.replace('c', "ᶜ") + &marks,
        _ => stem.to_owned() + &marks,
    }
}

/// Reads calls, tuples and comparisons. Each head is a [`Head::Call`], which is empty for a tuple.
struct Cursor<'s>(&'s str);

impl<'s> Cursor<'s> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    /// The last name of a path.
    fn name(&mut self) -> &'s str {
        let (text, name);
        text = self.0.trim_start();
        (name, self.0) = text.split_at(text.find(|c| !is_word(c)).unwrap_or(text.len()));
        if self.eat("::") { self.name() } else { name }
    }

    fn call(&mut self) -> Option<Term> {
        let name = self.name();
        let mut parts = Vec::new();
        let has_parts = self.eat("(");
        while has_parts && !self.eat(")") {
            parts.push(self.term()?);
            self.eat(",");
        }
        (has_parts || !name.is_empty())
            .then(|| Term::new(Head::Call(name.into()), &UNSORTED, parts))
    }

    fn term(&mut self) -> Option<Term> {
        let operator = |name: &str, parts| Term::new(Head::Call(name.into()), &UNSORTED, parts);
        while self.eat("*") || self.eat("&") {}
        if self.eat("!") {
            return Some(operator("!", vec![self.term()?]));
        }
        let mut term = self.call()?;
        while self.eat(".") {
            let mut method = self.call()?;
            method.parts.insert(0, term);
            term = method;
        }
        match ["==", "!=", "<"].into_iter().find(|symbol| self.eat(symbol)) {
            Some(symbol) => Some(operator(symbol, vec![term, self.term()?])),
            None => Some(term),
        }
    }

    fn whole(mut self) -> Option<Term> {
        self.term().filter(|_| self.0.trim().is_empty())
    }
}

struct Reader<'g> {
    grammar: &'g Grammar,
    /// Each variable that is bound, by its name in Rust and in the rule.
    scope: Vec<(String, String)>,
}

impl Reader<'_> {
    fn lookup(&self, name: &str, sort: Sort) -> Option<Term> {
        self.scope.iter().rfind(|(known, _)| known == name).map(|(_, own)| Term::named(own, sort))
    }

    fn opaque(&self, text: &str) -> Term {
        let mentioned = words(text).filter_map(|word| self.lookup(word, &UNSORTED));
        Term::new(Head::Opaque(text.into()), &UNSORTED, mentioned.collect())
    }

    fn premise(&mut self, text: &str) -> Option<Statement> {
        let mut cursor = Cursor(text);
        let pattern = match cursor.name() {
            "if" => None,
            _ => Some(cursor.term().filter(|_| cursor.eat("in") || cursor.eat("="))?),
        };
        Some(self.statement(cursor.whole()?, pattern))
    }

    fn statement(&mut self, mut call: Term, pattern: Option<Term>) -> Statement {
        let name = if let Head::Call(name) = &call.head { name.clone() } else { String::new() };
        let takes = |form: &&Form| {
            form.sort() == &STATEMENT && form.arity() - form.outputs.len() == call.parts.len()
        };
        let form = self.grammar.named(&name).find(takes);
        let answers =
            form.zip(pattern.clone()).map(|(form, pattern)| spread(pattern, form.outputs.len()));
        match (&*name, form, pattern) {
            ("!", _, None) => {
                let denied = self.statement(call.parts.remove(0), None);
                Statement { negated: !denied.negated, ..denied }
            }
            ("==" | "!=", _, None) => {
                let mut side = || self.term(call.parts.remove(0), &UNSORTED, false);
                Statement { negated: name == "!=", ..Statement::equation(side(), side()) }
            }
            (_, Some(form), _)
                if answers.as_ref().is_none_or(|all| all.len() == form.outputs.len()) =>
            {
                let inputs = call.parts.len();
                let unused = Term::new(Head::Call("_".into()), &UNSORTED, Vec::new());
                call.parts.extend(answers.unwrap_or_else(|| vec![unused; form.outputs.len()]));
                let parts = call.parts.into_iter().zip(&form.signatures[0][1..]).enumerate();
                let sort = |sort| if form.signatures.len() > 1 { &UNSORTED } else { sort };
                Statement::new(
                    form,
                    parts.map(|(n, (part, own))| self.term(part, sort(own), n >= inputs)).collect(),
                )
            }
            (_, _, Some(pattern)) => {
                let value = self.term(call, &UNSORTED, false);
                Statement::equation(self.term(pattern, value.sort, true), value)
            }
            _ => Statement::new(&OPAQUE, vec![self.term(call, &UNSORTED, false)]),
        }
    }

    /// Gives a term its forms and its variables. A pattern binds those.
    fn term(&mut self, mut term: Term, sort: Sort, is_pattern: bool) -> Term {
        let Head::Call(name) = &term.head else { return term };
        let fits = |form: &&Form| {
            let is_term = form.sort() != &STATEMENT && !matches!(form.role, Role::Call(_));
            is_term
                && form.arity() == term.parts.len()
                && (sort == &UNSORTED || form.parts_at(sort).is_some())
        };
        if let Some(form) = self.grammar.named(name).find(fits) {
            let sorts = form.parts_at(sort).unwrap_or(&form.signatures[0][1..]);
            let is_open =
                sort == &UNSORTED && (form.signatures.len() > 1 || form.role == Role::Transparent);
            let part =
                |(part, own)| self.term(part, if is_open { &UNSORTED } else { own }, is_pattern);
            term.parts = term.parts.into_iter().zip(sorts.iter().copied()).map(part).collect();
            return match form.role {
                Role::Transparent => term.parts.remove(0),
                _ => Term::new(
                    Head::Form(form),
                    if is_open || sort != &UNSORTED { sort } else { form.sort() },
                    term.parts,
                ),
            };
        }
        // A constant of Rust starts with a capital, and is longer than a metavariable.
        let is_constant = name.starts_with(|c: char| c.is_ascii_digit())
            || (name.starts_with(char::is_uppercase)
                && name.chars().filter(|c| c.is_alphabetic()).count() > 2);
        if name == "_" {
            return Term::new(Head::Anything, sort, Vec::new());
        } else if is_pattern && term.parts.is_empty() && !is_constant && !name.is_empty() {
            let mut own = variable(name);
            while self.scope.iter().any(|(_, taken)| *taken == own) {
                own.push('′');
            }
            self.scope.push((name.clone(), own));
        }
        let known = self.lookup(name, sort).filter(|_| term.parts.is_empty());
        known.unwrap_or_else(|| {
            let parts = term.parts.into_iter().map(|part| self.term(part, &UNSORTED, is_pattern));
            Term::new(term.head, sort, parts.collect())
        })
    }
}

/// Gives each metavariable the narrowest sort that one of its places needs.
fn infer_sorts(rule: &mut Rule) {
    loop {
        let uses = Vec::from_iter(rule.terms().filter(|term| term.variable().is_some()).cloned());
        let mut changed = false;
        let mut narrow = |term: &mut Term, sort: Sort| {
            if sort != term.sort
                && sort != &UNSORTED
                && (term.sort == &UNSORTED || sort.is_within(term.sort))
            {
                (term.sort, changed) = (sort, true);
            }
        };
        rule.rewrite(|term| {
            for other in uses.iter().filter(|other| other.head == term.head).collect::<Vec<_>>() {
                narrow(term, other.sort);
            }
            let sorts = term.form().and_then(|form| form.parts_at(term.sort)).unwrap_or_default();
            term.parts.iter_mut().zip(sorts).for_each(|(part, sort)| narrow(part, sort));
        });
        for statement in rule.statements_mut() {
            let known = Vec::from_iter(statement.parts.iter().map(|part| part.sort));
            let agrees =
                |sorts: &&Vec<Sort>| known.iter().zip(&sorts[1..]).any(|(own, sort)| own == sort);
            let sorts = match statement.form.role {
                Role::Equation => vec![known[1].widest(), known[0].widest()],
                _ => statement
                    .form
                    .signatures
                    .iter()
                    .find(agrees)
                    .map_or(Vec::new(), |sorts| sorts[1..].to_vec()),
            };
            statement.parts.iter_mut().zip(sorts).for_each(|(part, sort)| narrow(part, sort));
        }
        if !changed {
            return;
        }
    }
}

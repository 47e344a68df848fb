//! Terms of any grammar on the wire. A form of the paper is as the wire format has it, and a declared
//! one is tagged with its template, as in `["fst^_ _", 1, M]`.

use super::Json;
use crate::notation::{FORMS, Subject, Written};
use crate::spec::grammar::*;
use crate::spec::{Constant, Limit, Limits};
use crate::text::excerpt;
use metagtlc_rules::form::Literals;
use metagtlc_rules::stack::with_room_if_unoptimized;
use metagtlc_rules::{Form, Grammar, Head, Lemma, Origin, Role, Rule, Sort, Term};
use num_bigint::BigInt;
use serde_json::Value;
use std::sync::Arc;

/// The forms whose tag is not their name in small letters.
#[rustfmt::skip]
const TAGS: &[(&str, &str)] = &[
    ("Star", "*"), ("CodeStar", "Code*"), ("Fun", "->"), ("Code", "Code"), ("OVar", "var"), ("OLam", "lam"),
    ("OApp", "app"), ("Arrow", "fun"), ("CodeIdStar", "code-id*"), ("CodeId", "code-id"),
    ("CodeInj", "code-inj"), ("CodeProj", "code-proj"), ("Add", "+"), ("Sub", "-"), ("Mul", "*"), ("Less", "<"),
];

fn tag(form: &Form) -> String {
    match TAGS.iter().find(|(name, _)| *name == form.name) {
        _ if let Role::Frame { of, hole } = form.role => format!("{} □{hole}", tag(of)),
        Some((_, tag)) => (*tag).into(),
        None if form.origin == Origin::Rust && form.sort() != BASE => form.name.to_lowercase(),
        None => form.title().into(),
    }
}

/// A constant stands for itself where a term is wanted.
fn holds_a_constant(form: &Form) -> bool {
    form == FORMS.constant || form == FORMS.oconst
}

fn is_added_constant(form: &Form) -> bool {
    form.sort() == CONSTANT && form.origin != Origin::Rust
}

/// A term that has a declared form, with its JSON.
#[derive(Debug, PartialEq)]
pub(crate) struct Tree {
    pub(crate) term: Term,
    pub(crate) json: String,
}

/// What a calculus adds to the wire format.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dialect<'d> {
    pub(crate) constants: &'static [Constant<'static>],
    /// `None` for the paper's.
    pub(crate) grammar: Option<&'d Grammar>,
    /// The types of the constants that mention its own forms.
    pub(crate) typings: &'d [Rule],
    pub(crate) lemmas: &'d [Lemma],
}

impl<'d> Dialect<'d> {
    fn grammar(self) -> &'d Grammar {
        self.grammar.unwrap_or(&GRAMMAR)
    }

    /// The metavariables that an instance of a lemma must give.
    pub(crate) fn given(self, lemma: &str) -> Option<(&'d Lemma, Vec<Term>)> {
        let lemma = self.lemmas.iter().find(|it| it.name == lemma)?;
        Some((lemma, lemma.plan(self.grammar()).ok()?.given))
    }

    /// The keys of a request for a subject, with no braces around them.
    pub(crate) fn fields(self, subject: &Subject, fuel: u64) -> String {
        let keys = match subject {
            Subject::Term { term, env } => {
                let key = if term.is_program() { "program" } else { "term" };
                let json = match term {
                    Written::Paper(node) => Json(*node).to_string(),
                    Written::Tree(tree) => self.json(tree),
                };
                let context = env.as_ref().map(|env| format!(r#","context":{}"#, self.json(env)));
                format!(r#""{key}":{json}{}"#, context.unwrap_or_default())
            }
            Subject::Instance { lemma, values } => {
                let names = self.given(lemma).map_or(Vec::new(), |(_, given)| given);
                let pair = |(name, value): (&Term, _)| {
                    format!("{}:{}", Json(&*name.to_string()), self.json(value))
                };
                let with = Vec::from_iter(names.iter().zip(&**values).map(pair)).join(",");
                format!(r#""lemma":{},"with":{{{with}}}"#, Json(*lemma))
            }
        };
        format!(r#"{keys},"fuel":{fuel}"#)
    }

    pub(crate) fn with_json(self, term: Term) -> Arc<Tree> {
        Arc::new(Tree { json: self.json(&term), term })
    }

    fn json(self, tree: &Term) -> String {
        let form = match &tree.head {
            Head::Form(form) => form,
            Head::Variable(name) => return Json(&**name).to_string(),
            Head::Number(digits) => return digits.clone(),
            _ => return "null".into(),
        };
        let own = Json(&*tag(form)).to_string();
        if holds_a_constant(form) {
            self.json(&tree.parts[0])
        } else if form.sort() == BOOLEAN {
            form.name.into()
        } else if form.arity() == 0 && (form.sort().is_within(TYPE) || form.sort() == PRIMITIVE) {
            own
        } else if is_added_constant(form) {
            format!(r#"["added",{own},{}]"#, self.type_of(form).unwrap_or("null".into()))
        } else {
            let parts = tree
                .parts
                .iter()
                .map(|part| format!(",{}", with_room_if_unoptimized(|| self.json(part))));
            format!("[{own}{}]", String::from_iter(parts))
        }
    }

    fn type_of(self, constant: &Form) -> Option<String> {
        let is_it = |k: &&Constant| matches!(k, Constant::Added(k) if k.name == constant.title());
        if let Some(k) = self.constants.iter().find(is_it) {
            return Some(Json(k.ty()).to_string());
        }
        let typing = self.typings.iter().find(|rule| rule.name == constant.name)?;
        Some(self.json(typing.conclusion.parts.last()?))
    }

    /// Whether some JSON has the tag of a form that the calculus declares.
    pub(super) fn is_spoken_in(self, json: &Value) -> bool {
        let declared = self.grammar().forms.iter().filter(|form| form.is_declared());
        let words = self.typings.iter().filter_map(|rule| rule.conclusion.parts[0].form());
        let tags = Vec::from_iter(declared.copied().chain(words).map(tag));
        let mut waiting = vec![json];
        while let Some(json) = waiting.pop() {
            match json {
                Value::String(text) if tags.contains(text) => return true,
                Value::Array(items) => waiting.extend(items),
                _ => {}
            }
        }
        false
    }

    pub(super) fn instance<'a>(self, lemma: &Value, with: &Value) -> Result<Subject<'a>, String> {
        let known = lemma.as_str().and_then(|name| self.given(name));
        let (lemma, given) = known.ok_or_else(|| format!("the calculus has no lemma {lemma}"))?;
        let mut values = Vec::new();
        for name in given {
            let key = name.to_string();
            let json = with.get(&key).ok_or_else(|| format!("the request has no {key:?}"))?;
            values
                .push(self.tree(json, name.sort).map_err(|cause| format!("in {key:?}, {cause}"))?);
        }
        Ok(Subject::Instance { lemma: lemma.name, values: values.into() })
    }

    pub(super) fn tree(self, json: &Value, sort: Sort) -> Result<Term, String> {
        let is_written = |form: &&Form| {
            matches!(form.role, Role::Constructor | Role::Variable { .. } | Role::Frame { .. })
                && *form != FORMS.partial
        };
        let forms = self.grammar().forms.iter().copied().filter(is_written);
        read(&Vec::from_iter(forms.map(|form| (tag(form), form))), json, sort)
    }
}

fn read(forms: &[(String, &'static Form)], json: &Value, sort: Sort) -> Result<Term, String> {
    let wrong = || format!("expected {}, found {}", sort.description, excerpt(json, 60));
    let text = || json.as_str().map_or_else(|| json.to_string(), String::from);
    let is_added = json.get(0).is_some_and(|first| first == "added");
    let (name, parts) = match (sort.literals, json) {
        (Literals::Names, Value::String(name)) if !name.is_empty() => {
            return Ok(Term::named(name, sort));
        }
        (Literals::None, Value::Array(items)) => match &items[..] {
            [_, Value::String(name), _] if is_added => (name.clone(), &[][..]),
            [Value::String(name), parts @ ..] => (name.clone(), parts),
            _ => return Err(wrong()),
        },
        (Literals::None, _) => (text(), &[][..]),
        _ => return number(&text(), sort)?.ok_or_else(wrong),
    };
    let mut failure = None;
    for (tag, form) in forms {
        let Some(sorts) = form.parts_at(sort) else { continue };
        let read_parts = if holds_a_constant(form) {
            read(forms, json, CONSTANT).ok().map(|k| Ok(vec![k]))
        } else if *tag == name && sorts.len() == parts.len() && is_added_constant(form) == is_added
        {
            Some(
                parts
                    .iter()
                    .zip(sorts)
                    .map(|(part, sort)| with_room_if_unoptimized(|| read(forms, part, sort)))
                    .collect(),
            )
        } else {
            None
        };
        match read_parts {
            Some(Ok(parts)) => return Ok(Term::new(Head::Form(form), sort, parts)),
            Some(Err(cause)) => failure = Some(cause),
            None => {}
        }
    }
    Err(failure.unwrap_or_else(wrong))
}

/// `None` if it is no number of the sort.
fn number(digits: &str, sort: Sort) -> Result<Option<Term>, String> {
    // A digit is more than three bits, and parsing takes quadratic time.
    let bits = Limits::default().bits;
    if digits.len() as u64 * 3 > bits {
        return Err(Limit::Bits(bits).to_string());
    }
    let fits = |n: &BigInt| match sort.literals {
        Literals::Integers => true,
        Literals::Naturals => !digits.starts_with('-'),
        Literals::NonZero => i64::try_from(n).is_ok_and(|n| n != 0),
        Literals::Names | Literals::None => false,
    };
    Ok(digits
        .parse()
        .ok()
        .filter(fits)
        .map(|_| Term::new(Head::Number(digits.into()), sort, Vec::new())))
}

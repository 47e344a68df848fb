//! Generic terms on the wire. A form of the paper is as the wire format has it, and a declared one
//! is tagged with its template, as in `["fst^_ _", 1, M]`.

use super::{Extended, Subject};
use crate::spec::grammar::*;
use crate::text::excerpt;
use crate::wire::{DEFAULT_FUEL, Json, broken, to_value};
use metagtlc_rules::form::Literals;
use metagtlc_rules::search::{Id, Machine, View};
use metagtlc_rules::{Form, Role, Sort};
use serde_json::Value;

#[rustfmt::skip]
const TAGS: &[(&str, &str)] = &[
    ("Star", "*"), ("CodeStar", "Code*"), ("Fun", "->"), ("Code", "Code"), ("OVar", "var"), ("OLam", "lam"),
    ("OApp", "app"), ("Arrow", "fun"), ("CodeIdStar", "code-id*"), ("CodeId", "code-id"),
    ("CodeInj", "code-inj"), ("CodeProj", "code-proj"), ("Add", "+"), ("Sub", "-"), ("Mul", "*"), ("Less", "<"),
];

fn tag(form: &Form) -> String {
    let declared = form.name.strip_prefix('‘').and_then(|name| name.strip_suffix('’'));
    match TAGS.iter().find(|(name, _)| *name == form.name) {
        _ if let Role::Frame { of, hole } = form.role => format!("{} □{hole}", tag(of)),
        Some((_, tag)) => (*tag).into(),
        None if form.sort() == BASE || form.name.starts_with('`') => {
            form.name.trim_matches('`').into()
        }
        None => declared.map_or_else(|| form.name.to_lowercase(), String::from),
    }
}

/// Whether a form with no parts is a string, and not an array.
fn is_bare(form: &Form) -> bool {
    form.arity() == 0 && (form.sort().is_within(TYPE) || form.sort() == PRIMITIVE)
}

fn is_constant(form: &Form) -> bool {
    matches!(form.name, "Const" | "OConst")
}

impl Extended {
    pub(super) fn json(&self, machine: &mut Machine, term: Id) -> String {
        let form = match machine.store.view(term) {
            View::Form(tag, _) => machine.language.form(tag),
            View::Name(text) => return Json(text).to_string(),
            View::Number(n) => return n.to_string(),
            _ => return "null".into(),
        };
        let mut parts = Vec::from_iter(
            machine.store.parts(term).to_vec().into_iter().map(|part| self.json(machine, part)),
        );
        let own = Json(&*tag(form)).to_string();
        match form.sort() {
            _ if is_constant(form) => parts.remove(0),
            _ if is_bare(form) => own,
            sort if sort == BOOLEAN => form.name.into(),
            sort if sort == CONSTANT && form.name.starts_with('`') => {
                let types =
                    machine.ask(self.model.tags.type_of, &[term, metagtlc_rules::search::WILD]);
                let ty = types.first().map(|answer| machine.store.parts(*answer)[1]);
                format!(
                    r#"["added",{own},{}]"#,
                    ty.map_or("null".into(), |ty| self.json(machine, ty))
                )
            }
            _ => {
                format!("[{own}{}]", String::from_iter(parts.iter().map(|part| format!(",{part}"))))
            }
        }
    }

    fn term(&self, machine: &mut Machine, json: &Value, sort: Sort) -> Result<Id, String> {
        let wrong = || format!("expected {}, not {}", sort.description, excerpt(json, 60));
        let digits = json.as_str().map_or_else(|| json.to_string(), String::from);
        let (name, parts) = match (sort.literals, json) {
            (Literals::Names, Value::String(text)) if !text.is_empty() => {
                return Ok(machine.store.name(text));
            }
            (Literals::Names, _) => return Err(wrong()),
            (Literals::None, Value::Array(items)) => match &items[..] {
                [first, Value::String(name), _] if first == "added" => (&**name, &[][..]),
                [Value::String(name), parts @ ..] => (&**name, parts),
                _ => return Err(wrong()),
            },
            (Literals::None, _) => (&*digits, &[][..]),
            (literals, _) => {
                let n: num_bigint::BigInt = digits.parse().map_err(|_| wrong())?;
                let fits = match literals {
                    Literals::Naturals => !digits.starts_with('-'),
                    Literals::NonZero => i64::try_from(&n).is_ok_and(|n| n != 0),
                    _ => true,
                };
                return fits.then(|| machine.store.number(&n)).ok_or_else(wrong);
            }
        };
        let language = machine.language;
        let is_term = |form: &&&Form| {
            matches!(form.role, Role::Constructor | Role::Variable { .. } | Role::Frame { .. })
        };
        let forms =
            || language.forms.iter().filter(is_term).filter(|form| form.parts_at(sort).is_some());
        let is_added = json.get(0).is_some_and(|first| first == "added");
        let is_it = |form: &&&Form| {
            tag(form) == name
                && form.arity() == parts.len()
                && !is_constant(form)
                && (form.name.starts_with('`') && sort == CONSTANT) == is_added
        };
        let mut failure = None;
        for form in forms().filter(is_it) {
            let read = parts
                .iter()
                .zip(form.parts_at(sort).unwrap_or_default())
                .map(|(part, sort)| self.term(machine, part, sort));
            match read.collect::<Result<Vec<_>, _>>() {
                Ok(parts) => return Ok(machine.store.make(language.tag(form), &parts)),
                Err(cause) => failure = Some(cause),
            }
        }
        match (failure, forms().find(|form| is_constant(form))) {
            (Some(cause), _) => Err(cause),
            (_, Some(form)) => {
                let k = self.term(machine, json, CONSTANT).map_err(|_| wrong())?;
                Ok(machine.store.make(language.tag(form), &[k]))
            }
            _ => Err(wrong()),
        }
    }

    /// The keys of a request for a subject.
    pub(crate) fn request(&self, machine: &mut Machine, subject: &Subject, fuel: u64) -> String {
        let keys = match subject {
            Subject::Term { env, term, is_source } => {
                let is_open = machine.store.tag(*env) != self.model.tags.empty;
                let context = if is_open {
                    format!(r#","context":{}"#, self.json(machine, *env))
                } else {
                    String::new()
                };
                format!(
                    r#""{}":{}{context}"#,
                    if *is_source { "program" } else { "term" },
                    self.json(machine, *term)
                )
            }
            Subject::Instance { lemma, values } => {
                let lemma = &self.lemmas[*lemma];
                let pair = |(name, value): (&metagtlc_rules::Term, &Id)| {
                    format!("{}:{}", Json(&*name.to_string()), self.json(machine, *value))
                };
                format!(
                    r#""lemma":{},"with":{{{}}}"#,
                    Json(lemma.name),
                    Vec::from_iter(lemma.given.iter().zip(values).map(pair)).join(",")
                )
            }
        };
        format!(r#"{keys},"fuel":{fuel}"#)
    }

    /// The subject of a request, and its fuel.
    pub(crate) fn read(&self, machine: &mut Machine, line: &str) -> Result<(Subject, u64), String> {
        broken(line).map_or(Ok(()), |why| Err(format!("it is not JSON: {why}")))?;
        let request = to_value(line);
        let fuel = request.get("fuel").map_or(Some(DEFAULT_FUEL), |fuel| {
            fuel.as_f64().filter(|n| *n >= 0.0).map(|n| n as u64)
        });
        let mut part = |json: &Value, key: &str, sort| match json.get(key) {
            Some(json) => {
                self.term(machine, json, sort).map_err(|cause| format!("in {key:?}, {cause}"))
            }
            None if key == "context" => Ok(machine.store.make(self.model.tags.empty, &[])),
            None => Err(format!("the request has no {key:?}")),
        };
        let subject = if let Some(name) = request.get("lemma") {
            let lemma = self
                .lemmas
                .iter()
                .position(|lemma| name == lemma.name)
                .ok_or_else(|| format!("the calculus has no lemma {name}"))?;
            let values = self.lemmas[lemma]
                .given
                .iter()
                .map(|name| part(&request["with"], &name.to_string(), name.sort));
            Subject::Instance { lemma, values: values.collect::<Result<_, _>>()? }
        } else {
            let is_source = request.get("term").is_none();
            let term = if is_source {
                part(&request, "program", META)
            } else {
                part(&request, "term", CC_TERM)
            }?;
            Subject::Term { env: part(&request, "context", ENV)?, term, is_source }
        };
        Ok((subject, fuel.ok_or("the fuel is not a number of steps")?))
    }
}

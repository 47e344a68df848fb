//! Requests and replies, from their lines.

use super::cursor::{Cursor, broken, field, shallow};
use super::terms::{Misread, Terms, expected};
use super::{DEFAULT_FUEL, Dialect, Error, Outcome, Reply, Request, to_value};
use crate::notation::{Subject, Written};
use crate::spec::grammar::{CC_CODE, CC_TERM, CONSTANT, ENV, META, TYPE};
use crate::spec::{Arena, Node, Sort};
use crate::text::excerpt;
use metagtlc_rules::stack::with_room_if_unoptimized;
use serde_json::Value;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    arena: &'a Arena,
    dialect: Dialect<'a>,
}

/// A request, or a line of a corpus. Its `id` is as it was written.
pub(crate) struct Envelope<'a, 't> {
    pub(crate) id: &'t str,
    pub(crate) subject: Subject<'a>,
    pub(crate) fuel: u64,
}

const REQUEST: &str = "a request: an object with the key \"program\"";

impl<'a> Reader<'a> {
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Reader { arena, dialect: Dialect::default() }
    }

    pub(crate) fn with_dialect(self, dialect: Dialect<'a>) -> Self {
        Reader { dialect, ..self }
    }

    /// Reads an object. `value` answers whether it has read the value of a key.
    fn keys<'t>(
        self,
        line: &'t str,
        what: &str,
        mut value: impl FnMut(&mut Terms<'a, 't>, &str) -> Result<bool, Misread>,
    ) -> Result<(), String> {
        shallow(line)?;
        let mut json = Cursor(line);
        let mut misread = Misread::Form;
        let whole = json.object(|json, key| {
            let mut terms = Terms { arena: self.arena, added: self.dialect.constants, json: *json };
            let read = with_room_if_unoptimized(|| value(&mut terms, key))
                .map_err(|cause| misread = cause);
            *json = terms.json;
            read.is_ok_and(|read| read || json.raw().is_some())
        });
        match misread {
            _ if whole && json.peek().is_none() => Ok(()),
            Misread::Form => Err(unlike(what, line)),
            Misread::Part(cause) | Misread::Final(cause) => Err(broken(line).unwrap_or(cause)),
        }
    }

    /// A request. If it is `in_corpus`, it may also be a MetaCC term under the key `term`, have a
    /// `context`, or be an instance of a lemma.
    pub(crate) fn subject<'t>(
        self,
        line: &'t str,
        in_corpus: bool,
    ) -> Result<Envelope<'a, 't>, String> {
        let mut id = None;
        let mut term = None;
        let mut env = None;
        let mut lemma = None;
        let mut fuel = DEFAULT_FUEL;
        self.keys(line, REQUEST, |terms, key| {
            match key {
                "id" => id = terms.json.raw(),
                "program" => term = Some(self.term(terms, Sort::Meta)?),
                "term" if in_corpus && field(line, "program").is_none() => {
                    term = Some(self.term(terms, Sort::CcTerm)?)
                }
                // It may be a key of the user's own.
                "context" if in_corpus && terms.json.peek() == Some(b'[') => env = terms.json.raw(),
                "lemma" if in_corpus => lemma = terms.json.raw(),
                "fuel" => fuel = read_fuel(&mut terms.json)?,
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        let subject = match (term, lemma) {
            (Some(term), _) => {
                let env = env.filter(|env| env.contains(r#""extend""#));
                let env = env.map(|env| self.dialect.tree(&to_value(env), ENV)).transpose()?;
                Subject::Term { term, env: env.map(Arc::new) }
            }
            (None, Some(lemma)) => self
                .dialect
                .instance(&to_value(lemma), &to_value(field(line, "with").unwrap_or("{}")))?,
            (None, None) => return Err(unlike(REQUEST, line)),
        };
        Ok(Envelope { id: id.unwrap_or("null"), subject, fuel })
    }

    /// What has only the paper's forms is read, and refused, alike under every calculus.
    fn either<'t, T>(
        self,
        terms: &mut Terms<'a, 't>,
        as_the_papers: impl FnOnce(&mut Terms<'a, 't>) -> Result<T, Misread>,
        as_a_tree: impl FnOnce(&Value) -> Result<T, String>,
    ) -> Result<T, Misread> {
        let mut start = terms.json;
        as_the_papers(terms).or_else(|misread| {
            let json = start.raw().map(to_value).filter(|json| self.dialect.is_spoken_in(json));
            terms.json = start;
            as_a_tree(&json.ok_or(misread)?).map_err(Misread::Final)
        })
    }

    fn term(self, terms: &mut Terms<'a, '_>, sort: Sort) -> Result<Written<'a>, Misread> {
        let own_sort = if sort == Sort::Meta { META } else { CC_TERM };
        self.either(
            terms,
            |terms| terms.node(sort).map(Written::Paper),
            |json| Ok(Written::Tree(Arc::new(self.dialect.tree(json, own_sort)?))),
        )
    }

    /// A reply that has only a result.
    fn result(self, terms: &mut Terms<'a, '_>) -> Result<Reply<'a>, Misread> {
        self.either(
            terms,
            |terms| terms.outcome().map(Reply::from),
            |json| {
                let sort = match json[0].as_str() {
                    Some("code") => CC_CODE,
                    Some("const") => CONSTANT,
                    _ => return Err(format!("expected a result, found {}", excerpt(json, 60))),
                };
                let tree = self.dialect.with_json(self.dialect.tree(&json[1], sort)?);
                Ok(Reply::from(Outcome::Stuck).with_result(tree))
            },
        )
    }

    /// A request for a program of any syntax, with its fuel.
    pub(crate) fn program(self, line: &str) -> Result<(Written<'a>, u64), String> {
        match self.subject(line, false)? {
            Envelope { subject: Subject::Term { term, .. }, fuel, .. } => Ok((term, fuel)),
            _ => Err(unlike(REQUEST, line)),
        }
    }

    pub(crate) fn request(self, line: &str) -> Result<Request<'a>, Error> {
        match self.subject(line, false) {
            Ok(Envelope { id, subject, fuel })
                if let Some(Node::Meta(program)) = subject.node() =>
            {
                Ok(Request { id: to_value(id), program, fuel })
            }
            read => {
                let id = id_of(line).map_or(Value::Null, to_value);
                Err(Error { id, cause: read.err().unwrap_or_default() })
            }
        }
    }

    /// A reply, and its `id` as it was written.
    pub(crate) fn reply<'t>(self, line: &'t str) -> Result<(Reply<'a>, Option<&'t str>), String> {
        const REPLY: &str = "a reply: an object with the key \"result\"";
        let mut id = None;
        let mut result = None;
        let mut rest = Reply::from(Outcome::Stuck);
        self.keys(line, REPLY, |terms, key| {
            let start = terms.json;
            match key {
                _ if terms.json.word("null") => {}
                "error" => {
                    return Err(Misread::Final(format!("it is the error {}", start.shown(200))));
                }
                "id" => id = terms.json.raw(),
                "result" => result = Some(self.result(terms)?),
                "type" => {
                    let tree =
                        |json: &Value| Ok(self.dialect.with_json(self.dialect.tree(json, TYPE)?));
                    (rest.ty, rest.trees.ty) = self.either(
                        terms,
                        |terms| Ok((Some(terms.ty()?), None)),
                        |json| tree(json).map(|tree| (None, Some(tree))),
                    )?;
                }
                "compiled" => match self.term(terms, Sort::CcTerm)? {
                    Written::Paper(Node::CcTerm(term)) => rest.compiled = Some(term),
                    Written::Paper(_) => {}
                    Written::Tree(tree) => {
                        rest.trees.compiled =
                            Some(self.dialect.with_json(Arc::unwrap_or_clone(tree)))
                    }
                },
                "rules" => {
                    let mut names = Vec::new();
                    let name = |json: &mut Cursor| {
                        json.string().map(|name| names.push(self.arena.text(&name))).is_some()
                    };
                    if !terms.json.sequence(*b"[]", name) {
                        return expected("\"rules\" to be a list of names", start);
                    }
                    rest.rules = Some(names);
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        let Reply { result, trees, .. } = result.ok_or_else(|| unlike(REPLY, line))?;
        rest.trees.result = trees.result;
        Ok((Reply { result, ..rest }, id))
    }
}

/// The `id` of a line that could not be read, unless it is no JSON at all.
pub(crate) fn id_of(line: &str) -> Option<&str> {
    field(line, "id").filter(|_| broken(line).is_none())
}

fn unlike(what: &str, line: &str) -> String {
    broken(line).unwrap_or_else(|| format!("expected {what}, found {}", excerpt(line, 60)))
}

fn read_fuel(json: &mut Cursor) -> Result<u64, Misread> {
    let start = *json;
    let number = json.digits().or_else(|| json.raw()).unwrap_or_default();
    // A program that computes it with floats may write it as one.
    let float = || number.parse::<f64>().ok().filter(|x| *x >= 0.0 && x.floor() == *x);
    match number.parse().ok().or_else(|| float().map(|x| x as u64)) {
        Some(fuel) => Ok(fuel),
        None if number == "null" => Ok(DEFAULT_FUEL),
        None => expected("\"fuel\" to be a whole number that is not negative", start),
    }
}

//! Requests and replies, from their lines.

use super::cursor::{Cursor, broken, field, shallow};
use super::terms::{Misread, Terms, expected};
use super::{DEFAULT_FUEL, Error, Reply, Request, to_value};
use crate::spec::{Arena, Constant, Node, Sort};
use crate::text::excerpt;
use metagtlc_rules::stack::with_room_if_unoptimized;
use serde_json::Value;

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    arena: &'a Arena,
    added: &'static [Constant<'static>],
}

/// A request, or a line of a corpus. Its `id` is as it was written.
pub(crate) struct Subject<'a, 't> {
    pub(crate) id: &'t str,
    pub(crate) node: Node<'a>,
    pub(crate) fuel: u64,
}

const REQUEST: &str = "a request: an object with the key \"program\"";

impl<'a> Reader<'a> {
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Reader { arena, added: &[] }
    }

    pub(crate) fn with_constants(self, added: &'static [Constant<'static>]) -> Self {
        Reader { added, ..self }
    }

    /// Reads an object. `value` answers whether it has read the value of a key.
    fn keys<'t>(
        self,
        line: &'t str,
        what: &str,
        mut value: impl FnMut(&mut Terms<'a, 't>, &str) -> Result<bool, Misread>,
    ) -> Result<(), String> {
        shallow(line)?;
        let (mut json, mut misread) = (Cursor(line), Misread::Form);
        let whole = json.object(|json, key| {
            let mut terms = Terms { arena: self.arena, added: self.added, json: *json };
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

    /// A request; or if it is `in_corpus`, perhaps a MetaCC term under the key `term`.
    pub(crate) fn subject<'t>(
        self,
        line: &'t str,
        in_corpus: bool,
    ) -> Result<Subject<'a, 't>, String> {
        let (mut id, mut node, mut fuel) = (None, None, DEFAULT_FUEL);
        self.keys(line, REQUEST, |terms, key| {
            match key {
                "id" => id = terms.json.raw(),
                "program" => node = Some(terms.node(Sort::Meta)?),
                "term" if in_corpus && field(line, "program").is_none() => {
                    node = Some(terms.node(Sort::CcTerm)?)
                }
                "fuel" => fuel = read_fuel(&mut terms.json)?,
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        Ok(Subject {
            id: id.unwrap_or("null"),
            node: node.ok_or_else(|| unlike(REQUEST, line))?,
            fuel,
        })
    }

    pub(crate) fn request(self, line: &str) -> Result<Request<'a>, Error> {
        match self.subject(line, false) {
            Ok(Subject { id, node: Node::Meta(program), fuel }) => {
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
        let (mut id, mut result, mut ty, mut compiled, mut rules) = Default::default();
        self.keys(line, REPLY, |terms, key| {
            let start = terms.json;
            match key {
                _ if terms.json.word("null") => {}
                "error" => {
                    return Err(Misread::Final(format!("it is the error {}", start.shown(200))));
                }
                "id" => id = terms.json.raw(),
                "result" => result = Some(terms.outcome()?),
                "type" => ty = Some(terms.ty()?),
                "compiled" => {
                    if let Node::CcTerm(term) = terms.node(Sort::CcTerm)? {
                        compiled = Some(term);
                    }
                }
                "rules" => {
                    let mut names = Vec::new();
                    let name = |json: &mut Cursor| {
                        json.string().map(|name| names.push(self.arena.text(&name))).is_some()
                    };
                    if !terms.json.sequence(*b"[]", name) {
                        return expected("\"rules\" to be a list of names", start);
                    }
                    rules = Some(names);
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        let result = Option::ok_or_else(result, || unlike(REPLY, line))?;
        Ok((Reply { result, ty, compiled, rules }, id))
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

//! From JSON to terms.

use super::{DEFAULT_FUEL, Error, Outcome, Reply, Request};
use crate::spec::{
    Arena, BaseType, Coercion, Constant, Integer, Label, Limit, Limits, Name, Node, Primitive,
    Shape, Sort, Type,
};
use crate::text::excerpt;
use serde::Deserialize;
use serde_json::Value;

/// The deepest nesting of a line, or of a source file.
pub(crate) const MAX_NESTING: usize = 10_000;

type Read<T> = Result<T, String>;

/// One JSON value.
pub(crate) fn parse(text: &str) -> Result<Value, Error> {
    #[derive(Deserialize)]
    struct IdAlone {
        id: Value,
    }
    if is_too_deep(text) {
        let id = serde_json::from_str(text).map_or(Value::Null, |line: IdAlone| line.id);
        let cause = format!("the JSON is nested deeper than the limit of {MAX_NESTING} levels");
        return Err(Error { id, cause });
    }
    let mut json = serde_json::Deserializer::from_str(text);
    json.disable_recursion_limit();
    Value::deserialize(&mut json).and_then(|value| json.end().map(|()| value)).map_err(|error| {
        let mut cause = format!("broken JSON: {error}");
        if !text.contains('\n') {
            let column = text.char_indices().take_while(|(at, _)| *at < error.column()).count();
            let what = cause.split(" at line ").next().unwrap_or_default();
            cause = format!("{what} at column {column}");
        }
        if text.contains(['“', '”', '\u{a0}']) {
            cause += " (JSON takes no curly quotation marks or non-breaking spaces)";
        }
        Error { id: Value::Null, cause }
    })
}

fn is_too_deep(text: &str) -> bool {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    text.len() > MAX_NESTING
        && text.bytes().any(|byte| {
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = in_string,
                b'"' => in_string = !in_string,
                b'[' | b'{' if !in_string => depth += 1,
                b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
                _ => {}
            }
            depth > MAX_NESTING
        })
}

fn expected<T>(what: &str, found: &Value) -> Read<T> {
    Err(format!("expected {what}, found {}", excerpt(found, 60)))
}

/// A tag and what follows it.
fn tagged<'v>(value: &'v Value, what: &str) -> Read<(&'v str, &'v [Value])> {
    match value.as_array().map(Vec::as_slice) {
        Some([Value::String(tag), parts @ ..]) => Ok((tag, parts)),
        _ => expected(&format!("{what}: an array that starts with a tag"), value),
    }
}

/// Why a tagged value is none of the `forms`, which are written as `tag part part`.
fn misfit<T>(value: &Value, tag: &str, what: &str, forms: &[&str]) -> Read<T> {
    let Some(form) = forms.iter().find(|form| form.split(' ').next() == Some(tag)) else {
        let (tag, value) = (excerpt(Value::from(tag), 30), excerpt(value, 60));
        return Err(format!("unknown tag {tag} for {what}, in {value}"));
    };
    let parts: String = form.split(' ').skip(1).map(|part| format!(", {part}")).collect();
    expected(&format!("[\"{tag}\"{parts}]"), value)
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    arena: &'a Arena,
    /// The constants that the calculus adds, which bring their base types with them.
    added: &'static [Constant<'static>],
}

impl<'a> Reader<'a> {
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Reader { arena, added: &[] }
    }

    pub(crate) fn with_constants(self, added: &'static [Constant<'static>]) -> Self {
        Reader { added, ..self }
    }

    pub(crate) fn request(self, line: &Value) -> Result<Request<'a>, Error> {
        let id = line.get("id").cloned().unwrap_or(Value::Null);
        let read = || match line.get("program").map(|program| self.node(Sort::Meta, program)) {
            Some(Ok(Node::Meta(program))) => Ok((program, Self::fuel(line)?)),
            Some(Err(cause)) => Err(cause),
            _ => expected("a request: an object with the key \"program\"", line),
        };
        match read() {
            Ok((program, fuel)) => Ok(Request { id, program, fuel }),
            Err(cause) => Err(Error { id, cause }),
        }
    }

    /// A line of a corpus: a request, or a MetaCC term under the key `term`.
    pub(crate) fn subject(self, line: &Value) -> Read<(Node<'a>, u64)> {
        match (line.get("program"), line.get("term")) {
            (None, Some(term)) => Ok((self.node(Sort::CcTerm, term)?, Self::fuel(line)?)),
            _ => self.request(line).map(|r| (r.program.into(), r.fuel)).map_err(|e| e.cause),
        }
    }

    fn fuel(line: &Value) -> Read<u64> {
        match &line["fuel"] {
            Value::Null => Ok(DEFAULT_FUEL),
            Value::Number(n) if n.as_str().bytes().all(|byte| byte.is_ascii_digit()) => {
                Ok(n.as_u64().unwrap_or(u64::MAX))
            }
            // As a program that computes it with floats writes it.
            Value::Number(n) if n.as_f64().is_some_and(|x| x >= 0.0 && x.fract() == 0.0) => {
                Ok(n.as_f64().unwrap_or_default() as u64)
            }
            other => expected("\"fuel\" to be a whole number that is not negative", other),
        }
    }

    pub(crate) fn reply(self, line: &Value) -> Read<Reply<'a>> {
        let field = |key| line.get(key).filter(|value| !value.is_null());
        let result = match (field("error"), field("result")) {
            (Some(error), _) => return Err(format!("it is the error {}", excerpt(error, 200))),
            (_, Some(result)) => self.outcome(result)?,
            _ => return expected("a reply: an object with the key \"result\"", line),
        };
        let compiled = match field("compiled").map(|m| self.node(Sort::CcTerm, m)).transpose()? {
            Some(Node::CcTerm(term)) => Some(term),
            _ => None,
        };
        let rules = field("rules").map(|rules| {
            let name = |name: &Value| name.as_str().map(|name| self.arena.text(name));
            let names = rules.as_array().and_then(|names| names.iter().map(name).collect());
            names.map_or_else(|| expected("\"rules\" to be a list of names", rules), Ok)
        });
        let ty = field("type").map(|ty| self.ty(ty)).transpose()?;
        Ok(Reply { result, ty, compiled, rules: rules.transpose()? })
    }

    fn outcome(self, value: &Value) -> Read<Outcome<'a>> {
        const FORMS: &[&str] =
            &["ill-typed", "code O", "const k", "function", "blame label", "timeout", "stuck"];
        Ok(match tagged(value, "a result")? {
            ("ill-typed", []) => Outcome::IllTyped,
            ("code", [code]) => match self.node(Sort::CcCode, code)? {
                Node::CcCode(code) => Outcome::Code(code),
                _ => return expected("code", code),
            },
            ("const", [k]) => Outcome::Const(self.constant(k, "a constant", &[])?),
            ("function", []) => Outcome::Function,
            ("blame", [label]) => Outcome::Blame(self.label(label, false)?),
            ("timeout", []) => Outcome::Timeout,
            ("stuck", []) => Outcome::Stuck,
            (tag, _) => return misfit(value, tag, "a result", FORMS),
        })
    }

    pub(crate) fn node(self, sort: Sort, value: &Value) -> Read<Node<'a>> {
        let (what, forms): (_, &[&str]) = match sort {
            Sort::Meta => ("a metaterm", &["var x", "lam x A M", "app label M M", "quote O"]),
            Sort::Code => ("code", &["var x", "lam x O", "app O O", "ann O T", "splice label M"]),
            Sort::CcTerm => (
                "a MetaCC term",
                &["var x", "lam x A M", "app M M", "quote O", "cast M c", "blame label"],
            ),
            Sort::CcCode => {
                ("MetaCC code", &["var x", "lam x O", "app O O", "ann O T", "splice M"])
            }
        };
        let (same, other) = (|m| self.node(sort, m), |m| self.node(sort.other_level(), m));
        let (tag, parts) = tagged(value, what)?;
        let shape = match (tag, parts, sort) {
            ("var", [x], _) => Shape::Var(self.name(x)?),
            ("lam", [x, a, m], Sort::Meta | Sort::CcTerm) => {
                Shape::Lam(self.name(x)?, Some(self.ty(a)?), same(m)?)
            }
            ("lam", [x, m], Sort::Code | Sort::CcCode) => Shape::Lam(self.name(x)?, None, same(m)?),
            ("app", [label, l, m], Sort::Meta) => {
                Shape::App(Some(self.label(label, true)?), same(l)?, same(m)?)
            }
            ("app", [l, m], Sort::Code | Sort::CcTerm | Sort::CcCode) => {
                Shape::App(None, same(l)?, same(m)?)
            }
            ("quote", [m], Sort::Meta | Sort::CcTerm) => Shape::Quote(other(m)?),
            ("ann", [m, t], Sort::Code | Sort::CcCode) => Shape::Ann(same(m)?, self.object(t)?),
            ("splice", [label, m], Sort::Code) => {
                Shape::Splice(Some(self.label(label, true)?), other(m)?)
            }
            ("splice", [m], Sort::CcCode) => Shape::Splice(None, other(m)?),
            ("cast", [m, c], Sort::CcTerm) => Shape::Cast(same(m)?, self.coercion(c)?),
            ("blame", [label], Sort::CcTerm) => Shape::Blame(self.label(label, false)?),
            _ => Shape::Const(self.constant(value, what, forms)?),
        };
        Node::build(self.arena, sort, shape).map_or_else(|| expected(what, value), Ok)
    }

    /// A constant, where `what` with its other `forms` was wanted.
    fn constant(self, value: &Value, what: &str, forms: &[&str]) -> Read<&'a Constant<'a>> {
        const FORMS: &[&str] = &["nat n", "int n", "bool b", "unit", "prim p"];
        Ok(self.arena.alloc(match tagged(value, what)? {
            ("nat", [n]) => match self.integer(n)? {
                n if n >= Integer::small(0) => Constant::Nat(n),
                _ => return expected("a \"nat\" that is not negative", value),
            },
            ("int", [n]) => Constant::Int(self.integer(n)?),
            ("bool", [Value::Bool(b)]) => Constant::Bool(*b),
            ("unit", []) => Constant::Unit,
            ("prim", [p]) => match Primitive::ALL.into_iter().find(|known| p == known.symbol()) {
                Some(p) => Constant::Prim(p),
                None => return expected("a primitive: one of + - * < not suc", p),
            },
            ("added", [Value::String(name), ty]) if !self.added.is_empty() => {
                let ty = self.ty(ty)?;
                let literal = matches!(ty, Type::Base(BaseType::Added(_)));
                let known = |k: &Constant| {
                    matches!(k, Constant::Added(k) if k.name == name && (k.ty == ty || name == "if"))
                };
                if !literal && !self.added.iter().any(known) {
                    return expected("a constant of this calculus", value);
                }
                crate::builtins::constant(self.arena, name, ty, &[])
            }
            (tag, _) => return misfit(value, tag, what, &[forms, FORMS].concat()),
        }))
    }

    fn integer(self, value: &Value) -> Read<Integer<'a>> {
        let Value::Number(n) = value else { return expected("an integer", value) };
        if let Some(n) = n.as_i64() {
            return Ok(Integer::small(n));
        }
        // A digit is more than three bits, and parsing takes quadratic time.
        let bits = Limits::default().bits;
        match (n.as_str().len() as u64 * 3 <= bits)
            .then(|| n.as_str().parse::<num_bigint::BigInt>())
        {
            Some(Ok(n)) if n.bits() <= bits => Ok(Integer::new(self.arena, &n)),
            Some(Err(_)) => expected("an integer", value),
            _ => Err(Limit::Bits(bits).to_string()),
        }
    }

    fn name(self, value: &Value) -> Read<Name<'a>> {
        match value.as_str() {
            Some(text) if !text.is_empty() => Ok(Name::new(self.arena, text)),
            _ => expected("a name: a string that is not empty", value),
        }
    }

    fn label(self, value: &Value, source: bool) -> Read<Label> {
        match value.as_i64() {
            Some(label) if label > 0 || (!source && label != 0 && label != i64::MIN) => {
                Ok(Label(label))
            }
            _ if source => expected("a label: a positive integer below 2^63", value),
            _ => expected("a label: an integer other than 0", value),
        }
    }

    fn ty(self, value: &Value) -> Read<&'a Type<'a>> {
        let added = |name| {
            let mut types = self.added.iter().map(Constant::ty);
            types.find(|ty| matches!(ty, Type::Base(BaseType::Added(base)) if base.text() == name))
        };
        Ok(match value.as_str() {
            Some("Nat") => Type::NAT,
            Some("Int") => Type::INT,
            Some("Bool") => Type::BOOL,
            Some("Unit") => Type::UNIT,
            Some("*") => &Type::Star,
            Some("Code*") => &Type::CodeStar,
            Some(name) => {
                added(name).ok_or_else(|| format!("unknown type {}", excerpt(value, 60)))?
            }
            None => self.arena.alloc(match tagged(value, "a type: a name, or else")? {
                ("->", [a, b]) => Type::Fun(self.ty(a)?, self.ty(b)?),
                ("Code", [t]) => Type::Code(self.object(t)?),
                (tag, _) => return misfit(value, tag, "a type", &["-> A B", "Code T"]),
            }),
        })
    }

    fn object(self, value: &Value) -> Read<&'a Type<'a>> {
        match self.ty(value)? {
            t if t.is_object() => Ok(t),
            _ => expected("an object type, which holds no \"*\", \"Code*\" or \"Code\"", value),
        }
    }

    fn coercion(self, value: &Value) -> Read<&'a Coercion<'a>> {
        const FORMS: &[&str] = &[
            "id a",
            "inj G",
            "proj label G",
            "fun c c",
            "seq c c",
            "code-id*",
            "code-id T",
            "code-inj T",
            "code-proj label T",
        ];
        Ok(self.arena.alloc(match tagged(value, "a coercion")? {
            ("id", [a]) => Coercion::Id(self.ty(a)?),
            ("inj", [g]) => Coercion::Inj(self.ty(g)?),
            ("proj", [label, g]) => Coercion::Proj(self.label(label, false)?, self.ty(g)?),
            ("fun", [c, d]) => Coercion::Arrow(self.coercion(c)?, self.coercion(d)?),
            ("seq", [c, d]) => Coercion::Seq(self.coercion(c)?, self.coercion(d)?),
            ("code-id*", []) => Coercion::CodeIdStar,
            ("code-id", [t]) => Coercion::CodeId(self.object(t)?),
            ("code-inj", [t]) => Coercion::CodeInj(self.object(t)?),
            ("code-proj", [l, t]) => Coercion::CodeProj(self.label(l, false)?, self.object(t)?),
            (tag, _) => return misfit(value, tag, "a coercion", FORMS),
        }))
    }
}

//! The wire format: programs and results as JSON Lines. `docs/wire-format.md` defines it.
//!
//! ```
//! use metagtlc::spec::Arena;
//! use metagtlc::wire::Request;
//!
//! let arena = Arena::new();
//! let line = r#"{"id":1,"program":["quote",["int",7]],"fuel":100}"#;
//! let request = Request::read(&arena, line).unwrap();
//! assert_eq!(request.program.to_string(), "≺7≻");
//! assert_eq!(request.to_string(), line);
//! ```

mod cursor;
pub(crate) mod exact;
mod lines;
mod read;
mod terms;
mod trees;
mod write;

pub(crate) use terms::added_bases;

pub(crate) use cursor::{MAX_NESTING, broken, field, nesting};
pub(crate) use exact::to_value;
pub(crate) use lines::{Line, Lines};
pub(crate) use read::{Envelope, Reader, id_of};
pub(crate) use trees::{Dialect, Tree};
pub(crate) use write::Fields;
pub use write::Json;

use crate::spec::{Arena, CcCode, CcTerm, Constant, Label, MetaTerm, Type};
use serde_json::Value;
use std::sync::Arc;

/// The fuel of a request that states none.
pub(crate) const DEFAULT_FUEL: u64 = 10_000;

/// A program to evaluate. It displays as its line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request<'a> {
    /// What the reply must repeat.
    pub id: Value,
    /// The program.
    pub program: &'a MetaTerm<'a>,
    /// The steps of Figure 7 that it may take.
    pub fuel: u64,
}

/// What became of a program: the `result` of a reply.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// Figure 4 gives it no type.
    IllTyped,
    /// It reduces to a quote of this code, perhaps inside inert casts.
    Code(&'a CcCode<'a>),
    /// It reduces to a constant of base type, perhaps inside inert casts.
    Const(&'a Constant<'a>),
    /// It reduces to any other value.
    Function,
    /// It reduces to `blame ℓ`.
    Blame(Label),
    /// The fuel ran out.
    Timeout,
    /// None of the others.
    Stuck,
    /// The implementation does not handle such a program yet.
    Unsupported,
}

/// The answer to a [`Request`]. Whatever it holds is compared.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reply<'a> {
    /// What became of the program.
    pub result: Outcome<'a>,
    /// The program's type.
    pub ty: Option<&'a Type<'a>>,
    /// Figure 9's output.
    pub compiled: Option<&'a CcTerm<'a>>,
    /// For each step, the wire name of the rule at the redex.
    pub rules: Option<Vec<&'a str>>,
    pub(crate) trees: Trees,
}

/// The parts of a reply that have forms which the paper lacks. Each stands in for the field of its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Trees {
    /// The code or the constant. Of the reply's own `result`, only the tag then counts.
    pub(crate) result: Option<Arc<Tree>>,
    pub(crate) ty: Option<Arc<Tree>>,
    pub(crate) compiled: Option<Arc<Tree>>,
}

/// Why a line cannot be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Error {
    /// The line's `id`, or null where that is unknown.
    pub id: Value,
    /// What is wrong.
    pub cause: String,
}

impl<'a> Request<'a> {
    /// A request.
    pub fn new(id: u64, program: &'a MetaTerm<'a>, fuel: u64) -> Self {
        Request { id: id.into(), program, fuel }
    }

    /// Reads a line. The deepest lines need a large stack: see [`on_large_stack`](crate::on_large_stack).
    pub fn read(arena: &'a Arena, line: &str) -> Result<Self, Error> {
        Reader::new(arena).request(line)
    }
}

impl<'a> Outcome<'a> {
    /// Its tag on the wire.
    pub fn tag(&self) -> &'static str {
        match self {
            Outcome::IllTyped => "ill-typed",
            Outcome::Code(_) => "code",
            Outcome::Const(_) => "const",
            Outcome::Function => "function",
            Outcome::Blame(_) => "blame",
            Outcome::Timeout => "timeout",
            Outcome::Stuck => "stuck",
            Outcome::Unsupported => "unsupported",
        }
    }

    /// The same in another arena.
    pub(crate) fn copy<'b>(self, arena: &'b Arena) -> Outcome<'b> {
        let copy = match self {
            Outcome::Code(code) => CcTerm::Quote(code),
            Outcome::Const(k) => CcTerm::Const(k),
            Outcome::Blame(label) => return Outcome::Blame(label),
            Outcome::IllTyped => return Outcome::IllTyped,
            Outcome::Function => return Outcome::Function,
            Outcome::Timeout => return Outcome::Timeout,
            Outcome::Stuck => return Outcome::Stuck,
            Outcome::Unsupported => return Outcome::Unsupported,
        };
        match copy.copy(arena) {
            CcTerm::Quote(code) => Outcome::Code(code),
            CcTerm::Const(k) => Outcome::Const(k),
            _ => unreachable!("a copy has the same form"),
        }
    }

    /// Whether the two are equal, up to the names of bound variables.
    pub fn agrees_with(self, other: Outcome<'a>) -> bool {
        match (self, other) {
            (Outcome::Code(m), Outcome::Code(n)) => crate::spec::Node::from(m).alpha_eq(n.into()),
            _ => self == other,
        }
    }
}

impl std::fmt::Display for Outcome<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Outcome::Code(code) => CcTerm::Quote(code).fmt(f),
            Outcome::Const(k) => k.fmt(f),
            Outcome::Blame(label) => write!(f, "blame {label}"),
            Outcome::Function => f.write_str("a function"),
            _ => f.write_str(self.tag()),
        }
    }
}

impl<'a> From<Outcome<'a>> for Reply<'a> {
    fn from(result: Outcome<'a>) -> Self {
        Reply { result, ty: None, compiled: None, rules: None, trees: Trees::default() }
    }
}

impl<'a> Reply<'a> {
    /// Reads a line, and ignores its `id`. A reply that holds `error` is an error.
    pub fn read(arena: &'a Arena, line: &str) -> Result<Self, Error> {
        let cause = |cause| Error { id: Value::Null, cause };
        Reader::new(arena).reply(line).map(|(reply, _)| reply).map_err(cause)
    }

    /// Its result is this code or this constant.
    pub(crate) fn with_result(mut self, tree: Arc<Tree>) -> Self {
        self.result = if tree.term.sort == crate::spec::grammar::CONSTANT {
            Outcome::Const(&Constant::Unit)
        } else {
            Outcome::Code(&CcCode::OConst(&Constant::Unit))
        };
        self.trees.result = Some(tree);
        self
    }

    pub(crate) fn has_type(&self) -> bool {
        self.ty.is_some() || self.trees.ty.is_some()
    }

    pub(crate) fn has_compiled(&self) -> bool {
        self.compiled.is_some() || self.trees.compiled.is_some()
    }

    /// The same in another arena.
    pub(crate) fn copy<'b>(&self, arena: &'b Arena) -> Reply<'b> {
        Reply {
            result: self.result.copy(arena),
            ty: self.ty.map(|ty| ty.copy(arena)),
            compiled: self.compiled.map(|term| term.copy(arena)),
            rules: self.rules.as_ref().map(|all| all.iter().map(|name| arena.text(name)).collect()),
            trees: self.trees.clone(),
        }
    }

    /// The line that answers the request with this `id`.
    pub fn line(&self, id: &Value) -> String {
        format!(r#"{{"id":{id},{}}}"#, Fields(self))
    }
}

impl Error {
    /// The line that reports it.
    pub fn line(&self) -> String {
        format!(r#"{{"id":{},"error":{}}}"#, self.id, Json(&*self.cause))
    }
}

//! The language of the paper's section 2: metaprograms in files, blame at a line, and SQL.
//!
//! `docs/language.md` describes it. Deeply nested programs need [`on_large_stack`](crate::on_large_stack).
//!
//! ```
//! use metagtlc::pipeline::{Options, Output, Program, Schema};
//! use metagtlc::spec::Arena;
//!
//! let arena = Arena::new();
//! let schema = Schema::parse(&arena, "schema", "CREATE TABLE t (n INTEGER)").unwrap();
//! let text = "sqr x = ≺~x * ~x≻\n≺SELECT * FROM t WHERE ~(sqr ≺n + 1≻) < 9≻";
//! let program = Program::parse(&arena, "example", text, Options::default().with_schema(&schema));
//! let sql = "SELECT * FROM t WHERE (n + 1) * (n + 1) < 9";
//! assert!(matches!(program.unwrap().run(1000), Ok(Output::Query(query)) if query == sql));
//! ```

mod ast;
mod elaborate;
mod execute;
mod lex;
mod load;
mod normalize;
mod output_type;
pub(crate) mod own;
mod parse;
mod print;
mod query;
mod schema;
mod sites;
mod spelling;
mod sql;
mod unsupported_sql;

pub use crate::text::diagnostic::Diagnostic;
pub(crate) use execute::Stop;
pub use schema::Schema;

use crate::builtins::QUERY;
use crate::machine::{self, End};
use crate::spec::{Arena, CcCode, Constant, Limits, MetaTerm, Type};
use crate::text::diagnostic::{Result, error, quoted};
use crate::text::files;
use crate::text::source::{File, Place, Span};
use crate::text::thousands;
use crate::wire::Outcome;
use load::Loader;
use metagtlc_rules::stack::{NESTING, with_room};
use print::{Syntax, print};
use std::path::PathBuf;

/// How to read and run a program.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The tables that its queries may use.
    pub schema: Option<&'a Schema>,
    /// Whether to generate with no checks, and type only the output.
    pub unchecked: bool,
    /// How large the generated code may be.
    pub limits: Limits,
    /// A database that must have what the queries use of the schema.
    pub(crate) database: Option<&'a Schema>,
    /// Whether a variable may be unbound, or of the wrong level, for the rules to judge.
    pub(crate) open: bool,
    /// The constants that a calculus adds.
    pub(crate) constants: &'static [Constant<'static>],
}

impl<'a> Options<'a> {
    /// The same, with these tables.
    #[must_use]
    pub fn with_schema(self, schema: &'a Schema) -> Self {
        Options { schema: Some(schema), ..self }
    }
}

/// Source files, elaborated into one program of Figure 4.
pub struct Program<'a> {
    arena: &'a Arena,
    options: Options<'a>,
    term: &'a MetaTerm<'a>,
    ty: &'a Type<'a>,
    /// The last file's definitions, if it has no program.
    library: Option<Vec<(&'a str, &'a Type<'a>)>>,
    file: &'a File<'a>,
    sites: sites::Sites<'a>,
    warnings: Vec<Diagnostic<'a>>,
}

/// What a program gives.
#[derive(Debug)]
#[non_exhaustive]
pub enum Output<'a> {
    /// One statement of SQL.
    Query(String),
    /// Any other code.
    Code(String),
    /// A value that is not code.
    Value(String),
    /// Only if unchecked: code, and why it has no type.
    IllTyped(String, Diagnostic<'a>),
}

pub(crate) type Generated<'a> = std::result::Result<sql::Statement<'a>, Output<'a>>;

impl<'a> Program<'a> {
    /// Reads files. The last holds the program, and the others are its libraries.
    pub fn load(arena: &'a Arena, paths: &[PathBuf], options: Options<'a>) -> Result<'a, Self> {
        let read = |path: &PathBuf| Ok((path.clone(), files::read_text(path)?));
        let texts: std::result::Result<Vec<_>, String> = paths.iter().map(read).collect();
        Self::from_texts(arena, &texts.map_err(|cause| Diagnostic::new(cause).not_done())?, options)
    }

    /// Likewise, for files that have been read.
    pub(crate) fn from_texts(
        arena: &'a Arena,
        texts: &[(PathBuf, String)],
        options: Options<'a>,
    ) -> Result<'a, Self> {
        with_room(NESTING, || {
            let mut loader = Loader::new(arena, options.constants);
            let mut loaded = Vec::new();
            for (path, text) in texts {
                loaded.push(loader.file(path, Some(text), &loaded, None)?);
            }
            let main = loaded
                .pop()
                .ok_or_else(|| Diagnostic::new("there is no file to read").not_done())?;
            elaborate::program(arena, loader, main, options)
        })
    }

    /// Reads text, with a name for messages. Such a program can neither import nor read a file.
    pub fn parse(
        arena: &'a Arena,
        name: &str,
        text: &str,
        options: Options<'a>,
    ) -> Result<'a, Self> {
        let decoded = files::within(text.as_bytes(), files::MAX_LINE)
            .and_then(|()| crate::text::encoding::decode(text.as_bytes()));
        let (text, _) = decoded.map_err(|cause| {
            Diagnostic::new(format_args!("cannot read {name}: {cause}")).not_done()
        })?;
        with_room(NESTING, || {
            let mut loader = Loader::new(arena, options.constants);
            let main = loader.text(name, &text, None, &[])?;
            elaborate::program(arena, loader, main, options)
        })
    }

    /// The core program, for the [`pipeline`](crate::calculi::pipeline) calculus. It is an error if
    /// the last file has only definitions.
    pub fn term(&self) -> Result<'a, &'a MetaTerm<'a>> {
        let end = self.file.text.trim_end().len();
        match self.library {
            None => Ok(self.term),
            Some(_) => Err(error(
                Span::new(self.file, end..end),
                "there is no program: the last item of the last file must be an expression",
            )),
        }
    }

    /// The last file's definitions and their types, if it has no program.
    pub(crate) fn library(&self) -> Option<&[(&'a str, &'a Type<'a>)]> {
        self.library.as_deref().filter(|definitions| !definitions.is_empty())
    }

    /// Where each label comes from.
    pub(crate) fn places(&self) -> Vec<Place<'a>> {
        self.sites.places()
    }

    /// What is suspicious in it, such as a column that hides a meta variable.
    pub fn warnings(&self) -> &[Diagnostic<'a>] {
        &self.warnings
    }

    /// Runs it on the machine, for at most `fuel` calls.
    pub fn run(&self, fuel: u64) -> Result<'a, Output<'a>> {
        Ok(self
            .generate(fuel)?
            .map_or_else(|other| other, |statement| Output::Query(statement.sql)))
    }

    /// Its query, or else whatever it gives.
    pub(crate) fn generate(&self, fuel: u64) -> Result<'a, Generated<'a>> {
        with_room(NESTING, || self.evaluate(fuel))
    }

    fn evaluate(&self, fuel: u64) -> Result<'a, Generated<'a>> {
        let Options { unchecked, limits, .. } = &self.options;
        let options = machine::Options { fuel, limits, typed: !unchecked, seek_loop: true };
        match machine::execute(self.arena, self.term()?, options)?.end {
            End::Plain(Outcome::Code(code)) => self.output(code),
            End::Plain(Outcome::Const(k)) => Ok(Err(Output::Value(k.to_string()))),
            End::Plain(Outcome::Function) => Ok(Err(Output::Value(format!("a function of type {}", self.ty)))),
            End::Plain(Outcome::Timeout) => {
                let spent = Diagnostic::new(format_args!("out of fuel after {} calls", thousands(fuel)));
                Err(spent.help("the program may be in a loop; if it is only long, give it more with --fuel").not_done())
            }
            End::Plain(other) => Err(Diagnostic::new(format_args!("the machine answers {} for an elaborated program, which is a bug", quoted(other.tag())))),
            End::Blame(clash, origin) => Err(self.sites.blame(clash, origin)),
            End::Failure(label, cause) => Err(self.sites.failure(label, &cause)),
            End::Stuck(cause) => Err(Diagnostic::new(format_args!("evaluation is stuck: {cause}"))
                .note("no check ran, so there is no place in the source to point at")),
            End::Diverge => Err(Diagnostic::new("diverge: the program never ends")
                .note("a function is called again with the same argument before it returns, which no --fuel would change")),
        }
    }

    pub(crate) fn output(&self, code: &'a CcCode<'a>) -> Result<'a, Generated<'a>> {
        let is_query =
            match self.options.unchecked.then(|| output_type::output_type(self.arena, code)) {
                Some(Err(error)) if error.is_finding() => {
                    return Ok(Err(Output::IllTyped(print(code, Syntax::Source), error)));
                }
                Some(ty) => ty? == QUERY,
                None => synthesized(code) == Some(QUERY),
            };
        match self.options.schema.filter(|_| is_query) {
            Some(schema) => sql::statement(
                self.arena,
                code,
                schema,
                &self.sites,
                &self.options.limits,
                Span::new(self.file, 0..0),
            )
            .map(Ok),
            None => Ok(Err(Output::Code(print(code, Syntax::Source)))),
        }
    }
}

/// The type of checked code, which its head gives: Figure 4 annotates any λ that stands there.
fn synthesized<'a>(code: &'a CcCode<'a>) -> Option<&'a Type<'a>> {
    match *code {
        CcCode::OConst(k) => Some(k.ty()),
        CcCode::Ann(_, t) => Some(t),
        CcCode::OApp(function, _) => match synthesized(function)? {
            Type::Fun(_, t) => Some(t),
            _ => None,
        },
        _ => None,
    }
}

//! `run`, `check`, `compile` and `trace`.

use super::terminal::{print, warn};
use super::{Exit, Failure, Status, options};
use crate::pipeline::{Diagnostic, Generated, Options, Output, Program, Schema, Stop};
use crate::spec::definition3_2::End;
use crate::spec::figure4::meta_type;
use crate::spec::{Arena, Calculus, CcTerm, Cx, EMPTY, Limits, MetaTerm, Paper, Variant, figure9};
use crate::text::{count, hanging};
use crate::{files, reference, stack, typeset};
use std::io::{BufWriter, IsTerminal, Write, stderr, stdout};
use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;

/// A generator that recurses 100,000 deep makes code that is a few times as deep.
const DEEPEST_OUTPUT: usize = 500_000;
const STACK: usize = 512 << 20;
const WIDTH: usize = 100;

#[derive(clap::Args)]
pub(super) struct Files {
    /// Libraries, and last the program; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// SQL that creates the tables
    #[arg(long, value_name = "FILE.sql")]
    schema: Option<PathBuf>,
    /// A SQLite database with the tables; it is opened read-only
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
}

fn rendered(diagnostic: &Diagnostic) -> String {
    let coloured =
        stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if coloured { format!("{diagnostic:#}") } else { diagnostic.to_string() }
}

impl From<Diagnostic<'_>> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        let text = rendered(&diagnostic);
        Failure::Diagnostic(
            text,
            if diagnostic.is_finding() { Status::Finding } else { Status::NotDone },
        )
    }
}

impl From<crate::spec::Limit> for Failure {
    fn from(limit: crate::spec::Limit) -> Self {
        Failure::Message(limit.to_string())
    }
}

impl Files {
    /// Loads the program for a command, which also gets the database.
    fn with(
        &self,
        options: Options,
        command: impl for<'a> FnOnce(&'a Arena, Program<'a>, Option<&Schema>) -> Exit,
    ) -> Exit {
        let arena = Arena::new();
        let database = self.db.as_deref().map(Schema::open).transpose()?;
        let schema = self.schema.as_deref().map(|path| Schema::read(&arena, path)).transpose()?;
        schema.iter().flat_map(Schema::warnings).for_each(warn);
        let options = Options {
            schema: schema.as_ref().or(database.as_ref()),
            database: schema.as_ref().and(database.as_ref()),
            ..options
        };
        let exit = Program::load(&arena, &self.files, options).map_err(Failure::from).and_then(
            |program| {
                program.warnings().iter().for_each(|warning| warn(rendered(warning)));
                command(&arena, program, database.as_ref())
            },
        );
        files::doubts().for_each(|doubt| warn(rendered(&doubt)));
        exit
    }

    pub(super) fn compile(self) -> Exit {
        self.with(Options::default(), |arena, program, _| {
            let term = compiled(&Cx::new(arena, &Paper), program.term()?)?;
            print(format_args!("{term:WIDTH$}"), Status::Fine)
        })
    }
}

fn compiled<'a, C: Calculus>(
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
) -> Result<&'a CcTerm<'a>, Failure> {
    let compiled = figure9::compile(cx, EMPTY, program).first();
    cx.within_limits()?;
    let (_, term) = compiled.ok_or_else(|| {
        Failure::Diagnostic(
            "error: no rule of this calculus compiles the program".into(),
            Status::Finding,
        )
    })?;
    Limits::default().measure(term.into())?;
    Ok(term)
}

#[derive(clap::Args)]
pub(super) struct Run {
    #[command(flatten)]
    files: Files,
    /// Print the query's rows instead of its SQL
    #[arg(long, requires = "db")]
    execute: bool,
    /// Generate with no checks, and then type the output
    #[arg(long)]
    unchecked: bool,
    /// The calls that the program may make
    #[arg(long, value_name = "N", default_value = "20000000", value_parser = options::number)]
    fuel: u64,
}

impl Run {
    pub(super) fn run(self) -> Exit {
        let work = || {
            let mut options = Options { unchecked: self.unchecked, ..Options::default() };
            options.limits.depth = DEEPEST_OUTPUT;
            self.files.with(options, |_, program, database| {
                self.show(program.generate(self.fuel)?, database)
            })
        };
        stack::on_stack(STACK, work).map_err(|error| format!("cannot start a thread: {error}"))?
    }

    fn show(&self, generated: Generated, database: Option<&Schema>) -> Exit {
        match (generated, database.filter(|_| self.execute)) {
            (Err(Output::IllTyped(code, error)), _) => {
                print(code, Status::Finding).and(Err(error.into()))
            }
            (Ok(statement), None) => print(statement.sql, Status::Fine),
            (Err(Output::Query(text) | Output::Code(text) | Output::Value(text)), None) => {
                print(text, Status::Fine)
            }
            (Ok(statement), Some(database)) => {
                let mut out = BufWriter::new(stdout().lock());
                let ended = statement
                    .execute(database, &mut out, |doubt| warn(format_args!("warning: {doubt}")));
                out.flush()?;
                match ended {
                    Ok(()) => Ok(Status::Fine),
                    Err(Stop::Output(error)) => Err(error.into()),
                    Err(Stop::Fault(fault)) => Err(fault.into()),
                }
            }
            (_, Some(_)) => {
                warn("error: the program gives no query, so there is nothing to execute");
                Ok(Status::Finding)
            }
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Check {
    #[command(flatten)]
    files: Files,
    /// Print the derivation in Figure 4
    #[arg(long)]
    derivation: bool,
    /// Print the derivation as a LaTeX document that uses mathpartir
    #[arg(long, requires = "derivation")]
    latex: bool,
}

impl Check {
    pub(super) fn run(self) -> Exit {
        self.files.with(Options::default(), |arena, program, _| {
            if let Some(definitions) = program.library().filter(|_| !self.derivation) {
                let lines: Vec<_> =
                    definitions.iter().map(|(name, ty)| format!("{name} : {ty}")).collect();
                return print(lines.join("\n"), Status::Fine);
            }
            // The added constants carry their types, so the paper's rules type the program.
            let (cx, term) = (Cx::new(arena, &Paper), program.term()?);
            let ty = meta_type(&cx, EMPTY, term).first();
            cx.within_limits()?;
            match ty {
                Some(_) if self.derivation => {
                    print(typeset::derivation(&cx, term, self.latex), Status::Fine)
                }
                Some(ty) => print(ty, Status::Fine),
                None => {
                    Err("Figure 4 rejects the elaborated program, which is a bug".to_owned().into())
                }
            }
        })
    }
}

#[derive(clap::Args)]
pub(super) struct Trace {
    #[command(flatten)]
    files: Files,
    /// The steps that the program may take
    #[arg(long, value_name = "N", default_value = "10000", value_parser = options::number)]
    fuel: u64,
    /// pipeline, paper, or the name of a mutant
    #[arg(long, value_name = "NAME", default_value = "pipeline", value_parser = options::calculus)]
    calculus: Variant,
}

impl Trace {
    pub(super) fn run(self) -> Exit {
        self.files.with(Options::default(), |arena, program, _| {
            let cx = Cx::new(arena, &self.calculus);
            let (mut out, mut written) = (BufWriter::new(stdout().lock()), Ok(()));
            let run = reference::trace(
                &cx,
                compiled(&cx, program.term()?)?,
                self.fuel,
                &Limits::default(),
                |number, rule, term| {
                    written = writeln!(
                        out,
                        "{number}. {rule}\n    {}",
                        hanging(format_args!("{term:WIDTH$}"), 4)
                    );
                    if written.is_ok() { Continue(()) } else { Break(()) }
                },
            );
            written.and_then(|()| out.flush())?;
            let (run, steps) = run.map(|run| (run, count(run.steps, "step")))?;
            if matches!(run.end, End::Timeout | End::Stopped) {
                return Err(format!("out of fuel after {steps}; give it more with --fuel").into());
            }
            writeln!(
                out,
                "after {steps}\n    {}",
                hanging(format_args!("{:WIDTH$}", run.term), 4)
            )?;
            out.flush()?;
            match run.end {
                End::Value => Ok(Status::Fine),
                // The machine finds the same blame, and knows the types and the quote behind it.
                End::Blame(_) if self.calculus.name() == "pipeline" => {
                    program.run(self.fuel).map(|_| Status::Finding).map_err(Failure::from)
                }
                End::Blame(_) => Ok(Status::Finding),
                _ => Err(Failure::Diagnostic("error: the term is stuck".into(), Status::Finding)),
            }
        })
    }
}

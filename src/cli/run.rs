//! `run`.

use super::exit::{Exit, Failure, Status, warn};
use super::input::{Command, Files, Input};
use super::options;
use super::terminal::{Stdout, print};
use crate::pipeline::{Generated, Options, Output, Schema, Stop};
use crate::semantics::{Ending, Semantics, Start, Syntax};
use crate::spec::{Limits, Variant};
use crate::stack;
use crate::text::{count, excerpt};
use std::io::Write;

/// A generator that recurses 100,000 deep makes code that is a few times as deep.
const DEEPEST_OUTPUT: usize = 500_000;
const STACK: usize = 512 << 20;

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
    /// Run it by the rules of a calculus, where --fuel counts steps: paper, the name of a mutant, or a file of rules
    #[arg(long, value_name = "NAME|FILE.rules", value_parser = options::calculus, conflicts_with_all = ["execute", "unchecked"])]
    calculus: Option<Variant>,
}

impl Run {
    pub(super) fn run(self) -> Exit {
        if let Some(calculus) =
            self.calculus.as_ref().filter(|calculus| calculus.name() != "pipeline")
        {
            return self.files.each(calculus, &mut &self);
        }
        let work = || {
            let mut options = Options { unchecked: self.unchecked, ..Options::default() };
            options.limits.depth = DEEPEST_OUTPUT;
            self.files.with_program(options, |program, database| {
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
            (Ok(statement), None) => Stdout::exact().print(statement.sql, Status::Fine),
            (Err(Output::Query(text) | Output::Code(text) | Output::Value(text)), None) => {
                print(text, Status::Fine)
            }
            (Ok(statement), Some(database)) => {
                let mut out = Stdout::exact().buffered();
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

/// By the rules of a calculus.
impl Command for &Run {
    fn run<'a, S: Semantics<'a>>(&mut self, s: &S, mut input: Input<'_, 'a>) -> Exit {
        let run =
            s.run(Start::untyped(input.compiled(s)?, self.fuel, Limits::default()), &mut ())?;
        match run.ending() {
            Ending::Code(code) => match input.program.zip(code.paper().and_then(|code| code.get()))
            {
                Some((program, code)) => self.show(program.output(code)?, None),
                None => print(code, Status::Fine),
            },
            Ending::Const(value) | Ending::Function(value) => print(value, Status::Fine),
            Ending::Blame(label) => Err(input.blame(label)),
            Ending::Timeout => Err(out_of_fuel(run.steps)),
            Ending::Stuck | Ending::IllTyped => {
                Err(Failure::Finding(format!("the term is stuck: {}", excerpt(run.term, 2000))))
            }
        }
    }
}

pub(super) fn out_of_fuel(steps: u64) -> Failure {
    format!("out of fuel after {}; give it more with --fuel", count(steps, "step")).into()
}

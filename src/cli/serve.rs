//! `serve`.

use super::{Exit, Status, options};
use crate::spec::{Arena, Cx, Limits, Paper, Variant};
use crate::stack::catching;
use crate::wire::{Error, Lines, Reader, Request, parse};
use crate::{calculi, files, machine, reference};
use serde_json::Value;
use std::io::{Write, stdin, stdout};

#[derive(clap::Args)]
pub(super) struct Serve {
    /// What answers
    #[arg(long, value_enum, default_value = "spec")]
    engine: Engine,
    /// paper, pipeline, or the name of a mutant
    #[arg(long, value_name = "NAME", default_value = "paper", value_parser = options::calculus)]
    calculus: Variant,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    /// The paper's rules; a reply has `result`, `type`, `compiled` and `rules`
    Spec,
    /// The abstract machine; a reply has `result` and `type`
    Machine,
}

impl Serve {
    pub(super) fn run(self) -> Exit {
        let name = self.calculus.name();
        if self.engine == Engine::Machine && !matches!(name, "paper" | "pipeline") {
            return Err(format!(
                "the machine has no rules to change: serve {name} with --engine spec"
            )
            .into());
        }
        let mut out = stdout().lock();
        for line in Lines::new(stdin()) {
            let line = line.map_err(|error| files::unreadable("-".as_ref(), &error))?;
            let text = line.text.map_err(|cause| Error { id: Value::Null, cause });
            let reply =
                text.and_then(|text| self.answer(&text)).unwrap_or_else(|Error { id, cause }| {
                    Error { id, cause: format!("line {}: {cause}", line.number) }.line()
                });
            out.write_all((reply + "\n").as_bytes())?;
            out.flush()?;
        }
        Ok(Status::Fine)
    }

    fn answer(&self, line: &str) -> Result<String, Error> {
        let (arena, limits, name) = (Arena::new(), &Limits::default(), self.calculus.name());
        let reader = Reader::new(&arena).with_constants(calculi::constants(name));
        let Request { id, program, fuel } = reader.request(&parse(line)?)?;
        let reply = catching(|| match (self.engine, name) {
            (Engine::Machine, _) => machine::evaluate(&arena, program, fuel, limits),
            (Engine::Spec, "paper") => {
                reference::evaluate(&Cx::new(&arena, &Paper), program, fuel, limits)
            }
            (Engine::Spec, _) => {
                reference::evaluate(&Cx::new(&arena, &self.calculus), program, fuel, limits)
            }
        });
        match reply.and_then(|reply| reply.map_err(|limit| limit.to_string())) {
            Ok(reply) => Ok(reply.line(&id)),
            Err(cause) => Err(Error { id, cause }),
        }
    }
}

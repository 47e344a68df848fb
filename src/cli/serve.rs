//! `serve`.

use super::exit::{Exit, Status};
use super::options;
use crate::definition::dialect;
use crate::notation::Subject;
use crate::spec::{Arena, Limits};
use crate::stack::catching;
use crate::text::escaped;
use crate::text::files;
use crate::wire::{Envelope, Fields, Json, Lines, Reader, id_of};
use crate::{machine, semantics};
use std::io::{Write, stdin, stdout};

#[derive(clap::Args)]
pub(super) struct Serve {
    /// What answers
    #[arg(long, value_enum, default_value = "spec")]
    engine: Engine,
    #[command(flatten)]
    rules: options::CalculusFlag,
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
        let name = self.rules.calculus.name();
        if self.engine == Engine::Machine && !matches!(name, "paper" | "pipeline") {
            return Err(format!(
                "the machine has no rules to change: serve {name} with --engine spec"
            )
            .into());
        }
        let mut out = stdout().lock();
        for line in Lines::new(stdin()) {
            let line = line.map_err(|error| files::unreadable("-".as_ref(), &error))?;
            let text = line.text.as_deref();
            let reply = text
                .map_err(String::clone)
                .and_then(|text| self.answer(text))
                .unwrap_or_else(|cause| {
                    let id = text.ok().and_then(id_of).unwrap_or("null");
                    format!(
                        r#"{{"id":{id},"error":{}}}"#,
                        Json(&*format!("line {}: {cause}", line.number))
                    )
                });
            out.write_all(escaped(&(reply + "\n")).as_bytes())?;
            out.flush()?;
        }
        Ok(Status::Fine)
    }

    fn answer(&self, line: &str) -> Result<String, String> {
        let arena = Arena::new();
        let limits = &Limits::default();
        let calculus = &self.rules.calculus;
        let reader = Reader::new(&arena).with_dialect(dialect(calculus));
        let Envelope { id, subject, fuel } = reader.subject(line, false)?;
        let Subject::Term { term, .. } = subject else { return Err("expected a program".into()) };
        let reply = catching(|| match (self.engine, term.meta()) {
            (Engine::Machine, Some(program)) => machine::evaluate(&arena, program, fuel, limits),
            _ => semantics::answer(calculus, &arena, &term, fuel, limits),
        });
        let reply = reply?.map_err(|limit| limit.to_string())?;
        Ok(format!(r#"{{"id":{id},{}}}"#, Fields(&reply)))
    }
}

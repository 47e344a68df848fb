//! `trace`.

use super::exit::{Exit, Failure, Status, warn};
use super::input::{Command, Files, Input};
use super::options;
use super::run::out_of_fuel;
use super::terminal::Stdout;
use crate::semantics::Semantics;
use crate::semantics::stepping::{trace, with_state};
use crate::spec::definition3_2::End;
use crate::text::count;
use crate::typeset::TraceWriter;
use crate::typeset::page::{Case, Focus, Sheet};
use std::io::Write;
use std::ops::ControlFlow::{Break, Continue};

const FUEL: u64 = 10_000;

#[derive(clap::Args)]
pub(super) struct Trace {
    #[command(flatten)]
    files: Files,
    /// The steps that the program may take [default: 10000, or what a request says]
    #[arg(long, value_name = "N", value_parser = options::number)]
    fuel: Option<u64>,
    #[command(flatten)]
    rules: options::ProgramCalculus,
    /// Leave out the steps that only move casts
    #[arg(long)]
    hide_casts: bool,
    /// Print the steps as a LaTeX document
    #[arg(long)]
    latex: bool,
    #[command(flatten)]
    page: super::page::PageFlag,
}

impl Trace {
    pub(super) fn run(self) -> Exit {
        self.page.check()?;
        let out = TraceWriter::new(Stdout::text().buffered(), self.latex, self.hide_casts)?;
        let mut tracer = Tracer { flags: &self, out, sheet: Sheet::default() };
        let exit = self.files.each(&self.rules.calculus, &mut tracer);
        let Tracer { out, sheet, .. } = tracer;
        if !sheet.is_empty() {
            self.page.write(|| sheet.trace_page(&self.files.name(), self.rules.calculus.name()))?;
        }
        let finished = out.finish();
        exit.and_then(|status| Ok(finished.map(|()| status)?))
    }
}

struct Tracer<'t, W> {
    flags: &'t Trace,
    out: TraceWriter<W>,
    sheet: Sheet,
}

impl<W: Write> Command for Tracer<'_, W> {
    fn run<'a, S: Semantics<'a>>(&mut self, s: &S, mut input: Input<'_, 'a>) -> Exit {
        let fuel = self.flags.fuel.or(input.fuel).unwrap_or(FUEL);
        let exit = self.print(s, &mut input, fuel);
        if let Some(subject) = input.subject.filter(|_| self.flags.page.is_wanted()) {
            let places = input.places;
            let case = Case { subject, calculus: s.calculus(), fuel, places, focus: Focus::Start };
            let message = exit.as_ref().err().and_then(Failure::plain_text);
            self.sheet.add_trace(&input.name, &case, message.as_deref());
        }
        exit
    }
}

impl<W: Write> Tracer<'_, W> {
    fn print<'a, S: Semantics<'a>>(&mut self, s: &S, input: &mut Input<'_, 'a>, fuel: u64) -> Exit {
        let out = &mut self.out;
        if input.is_one_of_several {
            out.line(&format!("== {} ==", input.name)).and_then(|()| out.flush())?;
        }
        let mut written = Ok(());
        let mut forks = 0;
        let run = trace(s, input.compiled(s)?, fuel, &mut |step| {
            forks += u64::from(!step.others.is_empty());
            written = out.step(&step);
            if written.is_ok() { Continue(()) } else { Break(()) }
        });
        written.and_then(|()| out.flush())?;
        if forks > 0 {
            warn(format_args!(
                "warning: the calculus is not deterministic: at {}, this trace follows only the first branch; --html shows them all",
                count(forks, "step")
            ));
        }
        let run = run?;
        let steps = count(run.steps, "step");
        if matches!(run.end, End::Timeout | End::Stopped) {
            return Err(out_of_fuel(run.steps));
        }
        out.term(&format!("after {steps}"), with_state(run.term, run.term))
            .and_then(|()| out.flush())?;
        match (run.end, input.program) {
            (End::Value, _) => Ok(Status::Fine),
            // The machine finds the same blame, and knows the types and the quote behind it.
            (End::Blame(_), Some(program)) if s.calculus().name() == "pipeline" => {
                program.run(fuel).map(|_| Status::Finding).map_err(Failure::from)
            }
            (End::Blame(label), None) if !input.places.is_empty() => Err(input.blame(label)),
            (End::Blame(_), _) => Ok(Status::Finding),
            _ => Err(Failure::Finding("the term is stuck".into())),
        }
    }
}

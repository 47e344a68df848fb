//! `trace`.

use super::check::compiled;
use super::exit::{Exit, Failure, Status, warn};
use super::input::{Files, Subject};
use super::options;
use super::terminal::Stdout;
use crate::reference::stepping::trace;
use crate::spec::definition3_2::End;
use crate::spec::{Arena, Cx};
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
        if self.hide_casts {
            crate::extended::refuse(&self.rules.calculus, "--hide-casts")?;
        }
        let mut out = TraceWriter::new(Stdout::text().buffered(), self.latex, self.hide_casts)?;
        let mut sheet = Sheet::default();
        let generic = super::generic::each(&self.files, &self.rules.calculus, |job| {
            if job.is_one_of_several {
                out.line(&format!("== {} ==", job.name))?;
            }
            let mut steps = Vec::new();
            let exit = job.trace(self.fuel.or(job.fuel).unwrap_or(FUEL), |heading, term| {
                out.term(&heading, format_args!("{term}"))?;
                steps.extend(self.page.is_wanted().then_some((heading, term)));
                Ok(())
            });
            if self.page.is_wanted() {
                sheet.add_steps(
                    &job.name,
                    &steps,
                    exit.as_ref().err().and_then(Failure::plain_text).as_deref(),
                );
            }
            out.flush()?;
            exit
        });
        let exit = generic.unwrap_or_else(|| {
            self.files.each(&self.rules.calculus, |arena, mut subject| {
                let fuel = self.fuel.or(subject.fuel).unwrap_or(FUEL);
                let exit = self.print(arena, &mut subject, fuel, &mut out);
                if let (Some(node), true) = (subject.node, self.page.is_wanted()) {
                    let places =
                        subject.program.map(|program| program.places()).unwrap_or_default();
                    let case = Case {
                        subject: node,
                        calculus: subject.calculus,
                        fuel,
                        places,
                        focus: Focus::Start,
                    };
                    sheet.add_trace(
                        &subject.name,
                        &case,
                        exit.as_ref().err().and_then(Failure::plain_text).as_deref(),
                    );
                }
                exit
            })
        });
        if !sheet.is_empty() {
            self.page.write(|| sheet.trace_page(&self.files.name(), self.rules.calculus.name()))?;
        }
        let finished = out.finish();
        exit.and_then(|status| Ok(finished.map(|()| status)?))
    }

    fn print<'a>(
        &self,
        arena: &'a Arena,
        subject: &mut Subject<'_, 'a>,
        fuel: u64,
        out: &mut TraceWriter<impl Write>,
    ) -> Exit {
        if subject.is_one_of_several {
            out.line(&format!("== {} ==", subject.name)).and_then(|()| out.flush())?;
        }
        let cx = Cx::new(arena, subject.calculus);
        let (mut written, mut forks) = (Ok(()), 0);
        let run = trace(&cx, compiled(&cx, subject)?, fuel, |step| {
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
            return Err(format!("out of fuel after {steps}; give it more with --fuel").into());
        }
        out.term(&format!("after {steps}"), run.term).and_then(|()| out.flush())?;
        match (run.end, subject.program) {
            (End::Value, _) => Ok(Status::Fine),
            // The machine finds the same blame, and knows the types and the quote behind it.
            (End::Blame(_), Some(program)) if subject.calculus.name() == "pipeline" => {
                program.run(fuel).map(|_| Status::Finding).map_err(Failure::from)
            }
            (End::Blame(_), _) => Ok(Status::Finding),
            _ => Err(Failure::Finding("the term is stuck".into())),
        }
    }
}

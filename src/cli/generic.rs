//! `check`, `compile`, `run` and `trace` under a rule file that has syntax of its own.

use super::exit::{Exit, Failure, Status};
use super::input::{Files, requests};
use super::terminal::print;
use crate::definition;
use crate::extended::{Extended, Subject, derivation, shown};
use crate::pipeline::{Options, Program};
use crate::spec::grammar::{CC_CODE, CC_TERM, TYPE};
use crate::spec::{Arena, Variant};
use crate::text::count;
use metagtlc_rules::search::{Id, Machine};

/// One program or request.
pub(super) struct Job<'j> {
    pub(super) name: String,
    pub(super) is_one_of_several: bool,
    pub(super) fuel: Option<u64>,
    extended: &'j Extended,
    machine: Machine<'j>,
    subject: Subject,
}

/// Runs a command on the program or on each request, if the calculus needs generic terms.
pub(super) fn each(
    files: &Files,
    calculus: &Variant,
    mut command: impl FnMut(&mut Job) -> Exit,
) -> Option<Exit> {
    let extended = Extended::of(calculus).filter(|extended| extended.is_generic)?;
    let mut all = || {
        let texts = files.texts()?;
        let Some(text) = requests(&texts) else {
            let (arena, mut machine) = (Arena::new(), extended.machine());
            let options = Options {
                unchecked: true,
                open: true,
                constants: definition::own_constants(calculus),
                ..Options::default()
            };
            let term = Program::from_texts(&arena, &texts, options)?.term()?;
            let term = extended.model.node(&mut machine.store, term.into());
            let term = term.ok_or_else(|| {
                format!("the program has constants or types that {} lacks", calculus.name())
            })?;
            let subject = extended.closed(&mut machine, term);
            return command(&mut Job {
                name: files.name(),
                is_one_of_several: false,
                fuel: None,
                extended,
                machine,
                subject,
            });
        };
        files.each_line(text, |line, name, is_one_of_several| {
            let mut machine = extended.machine();
            let (subject, fuel) = extended.read(&mut machine, line)?;
            command(&mut Job {
                name,
                is_one_of_several,
                fuel: Some(fuel),
                extended,
                machine,
                subject,
            })
        })
    };
    Some(all())
}

impl Job<'_> {
    fn whole(&mut self, term: Id, sort: metagtlc_rules::Sort) -> String {
        self.machine.tree(term, sort, &mut { 1 << 20 }).to_string()
    }

    pub(super) fn check(&mut self, with_derivation: bool) -> Exit {
        let goal = self.extended.typing(&mut self.machine, &self.subject)?;
        let answer = Extended::answer(&mut self.machine, goal)?;
        if with_derivation {
            print(derivation(&mut self.machine, *answer.as_ref().unwrap_or(&goal)), Status::Fine)?;
        }
        let answer =
            answer.map_err(|why| Failure::Finding(format!("the term has no type: {why}")))?;
        let ty = self.machine.store.parts(answer)[2];
        if with_derivation { Ok(Status::Fine) } else { print(self.whole(ty, TYPE), Status::Fine) }
    }

    fn compiled(&mut self) -> Result<Id, Failure> {
        self.extended.compiled(&mut self.machine, &self.subject)?.map_err(Failure::Finding)
    }

    pub(super) fn compile(&mut self) -> Exit {
        let term = self.compiled()?;
        print(self.whole(term, CC_TERM), Status::Fine)
    }

    pub(super) fn run(&mut self, fuel: u64) -> Exit {
        let start = self.compiled()?;
        let (end, outcome, steps) =
            self.extended.trace::<Failure>(&mut self.machine, start, fuel, |_, _, _| Ok(()))?;
        let is_quote = self.machine.store.tag(end) == self.extended.model.tags.quote;
        let (result, sort) =
            if is_quote { (self.machine.store.parts(end)[0], CC_CODE) } else { (end, CC_TERM) };
        print(self.whole(result, sort), status(outcome, steps)?)
    }

    /// Gives `show` a heading and a term for each step, and for the end.
    pub(super) fn trace(
        &mut self,
        fuel: u64,
        mut show: impl FnMut(String, String) -> std::io::Result<()>,
    ) -> Exit {
        let start = self.compiled()?;
        let (end, outcome, steps) = self.extended.trace::<Failure>(
            &mut self.machine,
            start,
            fuel,
            |machine, steps, number| {
                let (heading, term) = Extended::step_in_words(machine, steps, number);
                Ok(show(heading, term)?)
            },
        )?;
        if outcome != "timeout" {
            show(
                format!("after {}", count(steps, "step")),
                shown(&mut self.machine, end, CC_TERM),
            )?;
        }
        status(outcome, steps)
    }
}

fn status(outcome: &str, steps: u64) -> Exit {
    match outcome {
        "timeout" => {
            Err(format!("out of fuel after {}; give it more with --fuel", count(steps, "step"))
                .into())
        }
        "stuck" => Err(Failure::Finding("the term is stuck".into())),
        "blame" => Ok(Status::Finding),
        _ => Ok(Status::Fine),
    }
}

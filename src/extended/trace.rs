//! Typing, compiling and running one subject, for the commands that show it.

use super::explain::{redex, shown, why_not};
use super::laws::MOST_WORK;
use super::{Extended, Subject};
use crate::spec::grammar::CC_TERM;
use metagtlc_rules::search::{Id, Machine, WILD};

/// A run is cut off when its terms hold so many nodes.
const MOST_NODES: usize = 20_000_000;

impl Extended {
    /// The goal that a subject has some type.
    pub(crate) fn typing(&self, machine: &mut Machine, subject: &Subject) -> Result<Id, String> {
        let &Subject::Term { env, term, is_source } = subject else {
            return Err(
                "this is an instance of a lemma, which only `verify --corpus` checks".into()
            );
        };
        let tags = &self.model.tags;
        machine.resume(MOST_WORK);
        Ok(machine
            .store
            .make(if is_source { tags.meta_type } else { tags.cc_type }, &[env, term, WILD]))
    }

    /// The first instance of a goal that holds, or why there is none.
    pub(crate) fn answer(machine: &mut Machine, goal: Id) -> Result<Result<Id, String>, String> {
        let (tag, parts) = (machine.store.tag(goal), machine.store.parts(goal).to_vec());
        match (machine.ask(tag, &parts).first(), machine.halt) {
            (_, Some(_)) => {
                Err("deriving a goal takes more than the limit of work, or recurses without end"
                    .into())
            }
            (answer, None) => Ok(answer.copied().ok_or_else(|| why_not(machine, goal))),
        }
    }

    /// The MetaCC term from which a subject runs, or why there is none.
    pub(crate) fn compiled(
        &self,
        machine: &mut Machine,
        subject: &Subject,
    ) -> Result<Result<Id, String>, String> {
        let typing = self.typing(machine, subject)?;
        let [env, term, ..] = machine.store.padded(typing);
        if machine.store.tag(typing) == self.model.tags.cc_type {
            return Ok(Ok(term));
        }
        let goal = machine.store.make(self.model.tags.compile, &[env, term, WILD, WILD]);
        let compiled = Self::answer(machine, goal)?;
        Ok(compiled
            .map(|it| machine.store.parts(it)[3])
            .map_err(|why| format!("the program does not compile: {why}")))
    }

    /// Follows the first reduct of each term, and gives `each` all its steps and their number.
    /// It answers the last term, its outcome and the steps.
    pub(crate) fn trace<E: From<String>>(
        &self,
        machine: &mut Machine,
        mut term: Id,
        fuel: u64,
        mut each: impl FnMut(&mut Machine, &[Id], u64) -> Result<(), E>,
    ) -> Result<(Id, &'static str, u64), E> {
        for number in 0..=fuel {
            machine.resume(MOST_WORK);
            let steps = machine.ask(self.model.tags.step, &[term, WILD]);
            let outcome = self.outcome(machine, term, !steps.is_empty());
            if machine.halt.is_some() || machine.used() > MOST_NODES {
                break;
            } else if outcome != "timeout" || number == fuel {
                return Ok((term, outcome, number));
            }
            each(machine, &steps, number + 1)?;
            term = machine.store.parts(steps[0])[1];
        }
        Err("the run takes more than the limit of work or of memory".to_owned().into())
    }

    /// The heading of a step, and its term with the redex marked.
    pub(crate) fn step_in_words(
        machine: &mut Machine,
        steps: &[Id],
        number: u64,
    ) -> (String, String) {
        let (rule, at) = redex(machine, steps[0]);
        let others = Vec::from_iter(steps[1..].iter().map(|step| redex(machine, *step).0));
        let (whole, at) = (
            shown(machine, machine.store.parts(steps[0])[0], CC_TERM),
            shown(machine, at, CC_TERM),
        );
        let marked = if whole.matches(&at).count() == 1 {
            whole.replace(&at, &format!("⟦{at}⟧"))
        } else {
            whole
        };
        (crate::typeset::step_heading(number, rule, &others), marked)
    }

    /// The run of a request as text, for a page.
    pub(crate) fn trace_text(&self, request: &str, most: u64) -> Result<String, String> {
        let (machine, mut text) = (&mut self.machine(), String::new());
        let (subject, fuel) = self.read(machine, request)?;
        let start = self.compiled(machine, &subject)??;
        let (end, outcome, steps) =
            self.trace::<String>(machine, start, fuel.min(most), |machine, steps, number| {
                let (heading, term) = Self::step_in_words(machine, steps, number);
                text += &format!("{heading}\n    {term}\n");
                Ok(())
            })?;
        Ok(format!(
            "{text}after {} ({outcome})\n    {}",
            crate::text::count(steps, "step"),
            shown(machine, end, CC_TERM)
        ))
    }
}

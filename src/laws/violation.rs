//! A breach made fit to show: shrunk, explained, and with a command that replays it.

use super::tables::run_and_recheck;
use super::{Breach, Law, Options, Trial};
use crate::generator::shrink;
use crate::machine;
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Calculus, Cx, Node, Variant};
use crate::text::{excerpt, hanging, shell_word, thousands};
use crate::wire::{Json, to_value};
use metagtlc_rules::stack::with_room_if_unoptimized;
use serde::{Deserialize, Serialize};
use std::fmt;

/// A law that fails, with a small program on which it does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// The law's name.
    pub law: String,
    /// The shrunk program, in wire form. For the law `cc-terms` it is a MetaCC term. An integer
    /// past 64 bits is a string of digits here, and a number in the JSON.
    #[serde(with = "crate::wire::exact")]
    pub program: serde_json::Value,
    /// The same, in the paper's notation.
    pub text: String,
    /// The step that broke the law, and the premise that failed.
    pub explanation: String,
    /// A line for `verify --corpus` that holds the program.
    pub request: String,
    /// A shell command that finds the violation again.
    pub replay: String,
    /// The first sample that broke the law, from 0; in a corpus, its line.
    pub sample: u64,
    /// How many samples broke it.
    pub count: u64,
    /// What a rule file's own lemma says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub statement: Option<String>,
}

impl Violation {
    pub(crate) const UNEXPLAINED: &str = "it was not explained before the run ended";

    /// Shrinks the subject of a breach for as long as it breaks the same law. A program that
    /// the paper types stays one.
    pub fn new<C: Calculus>(calculus: &C, breach: Breach, options: &Options) -> Self {
        with_room_if_unoptimized(|| Self::shrunk(calculus, breach, options))
    }

    fn shrunk<C: Calculus>(
        calculus: &C,
        Breach { law, subject, within }: Breach,
        options: &Options,
    ) -> Self {
        let laws = if law.is_guard() { options.laws } else { law.into() };
        let options = &Options {
            laws,
            generated: false,
            recheck: Some(law == Law::Tables),
            only_within: (within != law).then_some(within),
            ..*options
        };
        let (arena, mut scratch) = (Arena::new(), Arena::new());
        let stays_typed = is_well_typed(&arena, subject);
        let small = shrink(&arena, subject, |candidate| {
            scratch.reset();
            if interrupt::is_requested() || (stays_typed && !is_well_typed(&scratch, candidate)) {
                return false;
            }
            let mut trial = Trial::new(candidate, options);
            trial.sought = Some(law);
            run_and_recheck(&mut trial, &Cx::new(&scratch, calculus), false);
            trial.verdict.breaks(law)
        });
        let mut trial = Trial::new(small, options);
        (trial.explaining, trial.sought) = (true, Some(law));
        let cx = Cx::new(&arena, calculus);
        run_and_recheck(&mut trial, &cx, false);
        let mut explained = trial.verdict.breaches.iter().zip(trial.explanations);
        let explanation = explained.find(|(breach, _)| breach.law == law).map(|(_, text)| text);
        let explanation = explanation.map(|text| {
            text.trim_end().to_owned()
                + &remarks(calculus.as_variant(), &Vec::from_iter(cx.firings()), Some(law))
        });

        let key = if matches!(small, Node::Meta(_)) { "program" } else { "term" };
        let request = format!(r#"{{"{key}":{},"fuel":{}}}"#, Json(small), options.fuel);
        let laws = if law.is_guard() { laws.to_string() } else { law.to_string() };
        Violation {
            program: to_value(Json(small)),
            text: format!("{small:84}"),
            explanation: explanation.unwrap_or(Violation::UNEXPLAINED.into()),
            ..Violation::of_request(law.name(), request, &laws, calculus.as_variant().name())
        }
    }

    /// One with no more than its request, and the command that checks some laws on that.
    pub(crate) fn of_request(law: &str, request: String, laws: &str, calculus: &str) -> Self {
        let calculus = match calculus {
            "paper" => String::new(),
            name => format!(" --calculus {}", shell_word(name)),
        };
        let (quoted, laws) = (request.replace('\'', r"\u0027"), shell_word(laws));
        Violation {
            law: law.into(),
            program: serde_json::Value::Null,
            text: String::new(),
            explanation: Violation::UNEXPLAINED.into(),
            replay: format!(
                r"printf '%s\n' '{quoted}' | metagtlc verify --corpus - --laws {laws}{calculus}"
            ),
            request,
            sample: 0,
            count: 1,
            statement: None,
        }
    }
}

/// What a reader should know of a violation under a calculus that is not the paper's.
pub(crate) fn remarks(calculus: &Variant, firings: &[u64], law: Option<Law>) -> String {
    let fired = Vec::from_iter(
        calculus.changed_trees().filter(|(n, _)| firings[*n] > 0).map(|(_, rule)| rule.name),
    );
    let mut remarks = String::new();
    if !fired.is_empty() {
        remarks += &format!(
            "\nof the changed rules, these fire on it: {}",
            excerpt(fired.join(", "), 300)
        );
    }
    if law.is_some_and(Law::presumes_the_paper) && !calculus.is_paper() {
        remarks +=
            "\nso this calculus differs from the paper's; that does not show it to be unsafe";
    }
    remarks
}

fn is_well_typed<'a>(arena: &'a Arena, node: Node<'a>) -> bool {
    matches!(node, Node::Meta(program) if machine::type_of(arena, &[], program).is_some())
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let law = self.law.parse::<Law>().ok();
        let source =
            law.and_then(Law::source).map_or(String::new(), |source| format!(" ({source})"));
        writeln!(
            f,
            "VIOLATION of {}{source}: {}",
            self.law,
            self.statement.as_deref().or(law.map(Law::statement)).unwrap_or_default()
        )?;
        writeln!(f, "  samples  {}, first at number {}", thousands(self.count), self.sample)?;
        let heading = if self.statement.is_some() { "with" } else { "program" };
        writeln!(f, "  {heading:<9}{}", hanging(excerpt(&self.text, 4000), 11))?;
        writeln!(f, "  because  {}", hanging(&self.explanation, 11))?;
        write!(f, "  replay   {}", self.replay)
    }
}

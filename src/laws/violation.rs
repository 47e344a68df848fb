//! A failure made fit to show: shrunk, explained, and with a command that replays it.

use super::culprits::Suspects;
use super::explain::LONGEST_PROGRAM;
use super::findings::{Claim, Failure};
use super::{Breach, Law, Laws, Options, check_and_recheck, lemmas};
use crate::definition::dialect;
use crate::generator::shrink;
use crate::machine;
use crate::notation::{Subject, pasteable};
use crate::semantics::generic::shrink_trees;
use crate::semantics::{Engine, Semantics, with_engine};
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Calculus, Node, Variant};
use crate::text::{excerpt, hanging, shell_word, thousands};
use crate::wire::{Reader, field, to_value};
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
    /// The same of the less precise program of a guarantee, or the renamed one of `renaming`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub second_request: Option<String>,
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
    /// Shrinks the subject of a breach for as long as it breaks the same law. A program that
    /// the paper types stays one.
    pub fn new<C: Calculus>(calculus: &C, breach: Breach, options: &Options) -> Self {
        let subject = Subject::closed(breach.subject);
        let failure = Failure::unexplained(Claim::Law(breach.law), breach.within, subject);
        let options = options.under(calculus.as_variant());
        with_engine!(calculus, |engine| Violation::of(engine, &failure, &options))
    }

    pub(crate) fn of(engine: impl Engine, failure: &Failure, options: &Options) -> Self {
        let calculus = engine.calculus();
        let law = if let Claim::Law(law) = failure.claim { Some(law) } else { None };
        let options = options.seeking(law, failure.within);
        let arena = Arena::new();
        let mut suspects = Suspects::default();
        let small =
            with_room_if_unoptimized(|| shrunk(engine, &arena, failure, &options, &mut suspects));
        let request = format!("{{{}}}", dialect(calculus).fields(&small, options.fuel));
        let is_guard = law.is_some_and(Law::is_guard);
        let laws = if is_guard { options.laws.to_string() } else { failure.claim.name().into() };
        let program = ["program", "term", "with"].into_iter().find_map(|key| field(&request, key));
        let (text, statement) = match &small {
            Subject::Term { term, .. } => (pasteable(term, dialect(calculus).grammar), None),
            Subject::Instance { lemma, values } => {
                let statement = dialect(calculus).given(lemma).map(|(lemma, _)| lemma.in_words());
                (lemmas::instance(calculus, lemma, values), statement)
            }
        };
        let explaining = Options { explains: true, ..options };
        let mut retrial =
            Retrial::of(engine, &mut engine.memory(), failure.claim.name(), &small, &explaining);
        suspects.note(&retrial.fired, retrial.fails);
        suspects.likeliest_first(&mut retrial.fired);
        Violation {
            law: failure.claim.name().into(),
            program: to_value(program.unwrap_or("null")),
            text,
            explanation: explanation(calculus, failure.claim, &small, &retrial),
            second_request: retrial.second_request,
            replay: replay(&request, &laws, calculus),
            request,
            sample: 0,
            count: 1,
            statement,
        }
    }

    /// Whether its subject breaks the same claim under another calculus.
    pub(crate) fn recurs(&self, engine: impl Engine, laws: Laws) -> bool {
        let calculus = engine.calculus();
        let arena = Arena::new();
        let reader = Reader::new(&arena).with_dialect(dialect(calculus));
        let Ok(request) = reader.subject(&self.request, true) else { return false };
        let options = Options { laws, fuel: request.fuel, ..Options::default() };
        let options = options.seeking(self.law.parse().ok(), None).under(calculus);
        Retrial::of(engine, &mut engine.memory(), &self.law, &request.subject, &options).fails
    }
}

/// One claim, checked again on one subject in a session of its own.
struct Retrial {
    fails: bool,
    explanation: String,
    second_request: Option<String>,
    /// The changed rules that fired.
    fired: Vec<&'static str>,
}

impl Retrial {
    fn of<E: Engine>(
        engine: E,
        memory: &mut E::Memory,
        claim: &str,
        subject: &Subject,
        options: &Options,
    ) -> Self {
        engine.clear(memory);
        let session = engine.open(memory, &options.setting());
        let (_, findings) = check_and_recheck(engine, &session, &subject.clone().into(), options);
        let firings = Vec::from_iter(session.firings());
        let has_fired = |rule: usize| {
            [&firings, &findings.firings_in_instances].iter().any(|it| it.get(rule) > Some(&0))
        };
        let changed = engine.calculus().changed_trees();
        let failure = findings.failures.iter().find(|failure| failure.claim.name() == claim);
        Retrial {
            fails: failure.is_some(),
            explanation: failure.map(|it| it.explanation.clone()).unwrap_or_default(),
            second_request: failure.and_then(|it| it.second_request.clone()),
            fired: changed
                .filter(|(number, _)| has_fired(*number))
                .map(|(_, rule)| rule.name)
                .collect(),
        }
    }
}

/// Each kind of term has its shrinker. A subject that loses its added forms goes on to the paper's.
fn shrunk<'a>(
    engine: impl Engine,
    arena: &'a Arena,
    failure: &Failure,
    options: &Options,
    suspects: &mut Suspects,
) -> Subject<'a> {
    let mut memory = engine.memory();
    let mut still_fails = |candidate: &Subject| {
        let retrial = Retrial::of(engine, &mut memory, failure.claim.name(), candidate, options);
        suspects.note(&retrial.fired, retrial.fails);
        retrial.fails && !interrupt::is_requested()
    };
    let subject = shrink_trees(engine.calculus(), arena, &failure.subject, &mut still_fails);
    let Some(node) = subject.node() else { return subject };
    let stays_typed = is_well_typed(node);
    Subject::closed(shrink(arena, node, |it| {
        (!stays_typed || is_well_typed(it)) && still_fails(&Subject::closed(it))
    }))
}

fn is_well_typed(node: Node) -> bool {
    matches!(node, Node::Meta(program) if machine::type_of(&Arena::new(), &[], program).is_some())
}

fn explanation(calculus: &Variant, claim: Claim, subject: &Subject, retrial: &Retrial) -> String {
    let Retrial { fails, explanation, fired, .. } = retrial;
    if !fails {
        return "it was not explained before the run ended".into();
    }
    let mut words = explanation.trim_end().to_owned();
    if let Subject::Term { env: Some(env), .. } = subject {
        words += &format!("\nthis is in the context {env}");
    }
    if !fired.is_empty() {
        let order = if fired.len() > 1 { ", the likeliest cause first" } else { "" };
        let rules = excerpt(fired.join(", "), 300);
        words += &format!("\nof the changed rules, these fire on it{order}: {rules}");
    }
    if matches!(claim, Claim::Law(law) if law.presumes_the_paper()) && !calculus.is_paper() {
        words += "\nso this calculus differs from the paper's; that does not show it to be unsafe";
    }
    words
}

/// The command that checks some laws on a request.
fn replay(request: &str, laws: &str, calculus: &Variant) -> String {
    // After a space, a value that starts with a dash would be taken for a flag.
    let flag = |flag: &str, value: &str| {
        format!(" --{flag}{}{}", if value.starts_with('-') { '=' } else { ' ' }, shell_word(value))
    };
    let quoted = request.replace('\'', r"\u0027");
    let mut command =
        format!(r"printf '%s\n' '{quoted}' | metagtlc verify --corpus -{}", flag("laws", laws));
    if calculus.name() != "paper" {
        command += &flag("calculus", calculus.name());
    }
    command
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
        // The key of the request, since a MetaCC term is no program that could be pasted back.
        let heading = ["with", "term"].into_iter().find(|key| field(&self.request, key).is_some());
        let heading = heading.unwrap_or("program");
        if !self.text.is_empty() {
            writeln!(f, "  {heading:<9}{}", hanging(excerpt(&self.text, LONGEST_PROGRAM), 11))?;
        }
        writeln!(f, "  because  {}", hanging(&self.explanation, 11))?;
        write!(f, "  replay   {}", self.replay)
    }
}

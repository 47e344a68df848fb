//! The caches and shortcuts of an engine change no verdict.

use super::findings::{Claim, Failure, Fate, Findings};
use super::{Law, Options, Purpose, guarded};
use crate::notation::Subject;
use crate::sampling::Sample;
use crate::semantics::{Caches, Engine, Semantics, Setting};
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Limit};
use crate::text::{count, excerpt};

/// With nothing cached, each step costs the whole term. So a run gets so many nodes times steps.
const EFFORT: u64 = 1_000_000;

/// Outside a numbered run, one subject in so many is checked again.
const SHARE: u8 = 32;

/// Checks a sample, and if the options say so, that it goes the same with nothing cached.
pub(crate) fn check_and_recheck<'a, S: Semantics<'a>>(
    engine: impl Engine,
    s: &S,
    sample: &Sample<'a>,
    options: &Options,
) -> (Fate<S::Term>, Findings<'a>) {
    let Some(own) = &sample.subject else { return (Fate::Instance, Findings::default()) };
    let (fate, mut trial) = guarded::check(s, own, sample, options);
    let has_panicked = trial.findings.failure_of(Claim::Law(Law::NoPanic)).is_some();
    trial.subject = own.clone();
    let by_hash = || {
        options.laws.single_out_tables()
            || trial.bytes(Purpose::Recheck, 0)[0].is_multiple_of(SHARE)
    };
    if options.recheck.unwrap_or_else(by_hash) && !has_panicked {
        let options = Options {
            fuel: options.fuel.min(EFFORT / own.size().max(1) as u64 + 1),
            explains: true,
            ..*options
        };
        let compare = |fewer| {
            let again = |caches| Summary::of(engine, caches, s.arena(), own, sample, &options);
            let without = again(fewer)?;
            Some(difference(own, &again(Caches::All)?, &without))
        };
        // With the memos on a difference is still a violation, but agreement is no pass.
        match compare(Caches::None).or_else(|| compare(Caches::Memos).filter(Option::is_some)) {
            Some(None) => trial.count(Law::Tables),
            Some(Some(Difference { subject, why })) => {
                trial.subject = subject;
                trial.record(Law::Tables, false, || why);
            }
            None => trial.findings.recheck_gave_up = true,
        }
    }
    (fate, trial.findings)
}

/// What one check of a sample gave.
struct Summary<'a> {
    fate: String,
    steps: u64,
    checks: [u64; Law::ALL.len()],
    failures: Vec<Failure<'a>>,
}

struct Difference<'a> {
    subject: Subject<'a>,
    why: String,
}

impl<'a> Summary<'a> {
    /// `None` if the check gave up. It has memory of its own, since with no caches it leaves
    /// megabytes of garbage.
    fn of(
        engine: impl Engine,
        caches: Caches,
        arena: &'a Arena,
        own: &Subject,
        sample: &Sample,
        options: &Options,
    ) -> Option<Self> {
        let memory = engine.memory();
        let session = engine.open(&memory, &Setting { caches, ..options.setting() });
        let (fate, trial) = guarded::check(&session, own, sample, options);
        let Findings { steps, checks, failures, undecided_beside, .. } = trial.findings;
        let gave_up = |limit| matches!(limit, Limit::Repeats(_) | Limit::Work(_) | Limit::Nodes(_));
        let fate = match fate {
            _ if interrupt::is_requested() || undecided_beside.is_some_and(gave_up) => return None,
            Fate::CutOff(limit) if gave_up(limit) => return None,
            Fate::CutOff(limit) => limit.to_string(),
            Fate::Ended(ending) => ending.to_string(),
            Fate::Instance | Fate::Panic => format!("a {}", fate.tag()),
        };
        let kept = |failure: Failure| Failure {
            explanation: failure.explanation,
            ..Failure::unexplained(failure.claim, failure.within, failure.subject.copy(arena))
        };
        Some(Summary {
            fate,
            steps: steps.unwrap_or(0),
            checks,
            failures: failures.into_iter().map(kept).collect(),
        })
    }

    fn in_words(&self) -> String {
        let checks = count(self.checks.iter().sum(), "check");
        format!(
            "it gives {} after {} and {checks}",
            excerpt(&self.fate, 200),
            count(self.steps, "step")
        )
    }
}

fn difference<'a>(
    own: &Subject<'a>,
    on: &Summary<'a>,
    off: &Summary<'a>,
) -> Option<Difference<'a>> {
    for (tables, these, others) in [("off", off, on), ("on", on, off)] {
        let is_only_here =
            |it: &&Failure| others.failures.iter().all(|other| other.claim != it.claim);
        if let Some(Failure { claim, subject, explanation, .. }) =
            these.failures.iter().find(is_only_here)
        {
            let why =
                format!("it breaks {} only with the tables {tables}: {explanation}", claim.name());
            return Some(Difference { subject: subject.clone(), why });
        }
    }
    if on.fate == off.fate && on.steps == off.steps && on.checks == off.checks {
        return None;
    }
    let why = format!("with the tables on {}, and with them off {}", on.in_words(), off.in_words());
    Some(Difference { subject: own.clone(), why })
}

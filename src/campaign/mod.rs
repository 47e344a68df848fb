//! Samples × laws, on every core: what `metagtlc verify` runs.
//!
//! ```
//! use metagtlc::campaign::{Campaign, Source};
//! use metagtlc::spec::Paper;
//!
//! let report = Campaign::new(Source::Random { samples: 500 }).run(&Paper).unwrap();
//! assert!(report.passed(), "{report}");
//! ```

mod batches;
mod display;
mod evidence;
pub(crate) mod hunt;
mod merge;
mod report;
mod summary;
mod tally;
mod work;

pub use merge::merge;
pub use report::{Plan, Report, Shard};
pub(crate) use tally::bucket;

use crate::definition::{Extension, refuse};
use crate::generator::{Enumeration, Settings};
use crate::laws::{Laws, Options};
use crate::sampling::Sampler;
use crate::semantics::{Engine, with_engine};
use crate::spec::engine::interrupt;
use crate::spec::{Calculus, Variant};
use crate::{Error, stack};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};
use work::Work;

/// Where the samples come from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Source {
    /// Generated from the seed.
    Random { samples: u64 },
    /// Every well-typed program of at most this many nodes.
    Exhaustive { size: usize },
    /// A file of wire requests, or standard input for `-`.
    Corpus(PathBuf),
}

impl Source {
    /// More samples than any run reaches, for one that ends when its time is up.
    pub const ENDLESS: Source = Source::Random { samples: 1 << 53 };
}

/// A run to be made. Its counts are the same for any number of threads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// Where the samples come from.
    pub source: Source,
    /// With a sample's number, it decides the sample. 0 unless set.
    pub seed: u64,
    /// What kind of program to generate.
    pub generator: Settings,
    /// The laws to check; the paper's unless set.
    pub laws: Laws,
    /// The steps that a sample may take: unless set, ten times the size, or what its request says.
    pub fuel: Option<u64>,
    /// 0 is one for each core.
    pub threads: usize,
    /// The part of a random or exhaustive run to make.
    pub shard: Option<Shard>,
    /// Whether to remember what is derived about each node. The verdicts are the same either way.
    pub tables: bool,
    /// When it has run for so long, the run ends as if it had no more samples.
    pub time: Option<Duration>,
    /// Whether the run ends at its first violation. The counts then depend on the threads.
    pub fail_fast: bool,
    /// The lemmas of a rule file to check beside `laws`. The paper's laws bring all of them.
    pub lemmas: Vec<String>,
}

/// Lets another thread watch a run, and stop it.
#[derive(Debug, Default)]
pub struct Monitor {
    done: AtomicU64,
    total: AtomicU64,
    stopped: Arc<AtomicBool>,
    /// What has been found so far, each with a line about it until that is taken.
    findings: Mutex<Vec<(String, Option<String>)>>,
}

impl Monitor {
    /// The samples done so far, and their total if it is known.
    pub fn progress(&self) -> (u64, Option<u64>) {
        (self.done.load(Relaxed), Some(self.total.load(Relaxed)).filter(|total| *total > 0))
    }

    /// Ends the run soon. Its report is marked as partial.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    /// Holds once the run has been stopped, or is past its deadline.
    pub(crate) fn interrupt(&self, deadline: Option<Instant>) -> interrupt::Request {
        let stopped = Arc::clone(&self.stopped);
        Arc::new(move || stopped.load(Relaxed) || deadline.is_some_and(|end| Instant::now() >= end))
    }

    fn announce(&self, law: &str, sample: u64) {
        self.note(law, || {
            format!("found: a violation of {law}, at number {sample}; the report will explain it")
        });
    }

    /// Keeps a line about a finding, if it is new.
    pub(crate) fn note(&self, finding: &str, line: impl FnOnce() -> String) {
        if let Ok(mut findings) = self.findings.lock()
            && findings.iter().all(|(known, _)| known != finding)
        {
            findings.push((finding.into(), Some(line())));
        }
    }

    /// The lines about what was found since the last call.
    pub(crate) fn news(&self) -> Vec<String> {
        self.findings.lock().map_or(Vec::new(), |mut all| {
            all.iter_mut().filter_map(|(_, line)| line.take()).collect()
        })
    }

    pub(crate) fn expect(&self, total: u64) {
        self.total.store(total, Relaxed);
    }

    pub(crate) fn advance(&self, samples: u64) {
        self.done.fetch_add(samples, Relaxed);
    }
}

/// A pool whose stacks hold the deepest terms.
pub(crate) fn pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack::STACK).build();
    pool.map_err(|error| Error(format!("cannot start the threads: {error}; try fewer --threads")))
}

impl Campaign {
    /// The paper's laws on these samples, on every core.
    pub fn new(source: Source) -> Self {
        let generator = Settings::default();
        let laws = Laws::PAPER;
        Campaign {
            source,
            seed: 0,
            generator,
            laws,
            fuel: None,
            threads: 0,
            shard: None,
            tables: true,
            time: None,
            fail_fast: false,
            lemmas: Vec::new(),
        }
    }

    /// Checks every sample, and then shrinks the first violation of each law.
    ///
    /// It fails if the corpus cannot be opened, or if a rule recurses without end.
    pub fn run<C: Calculus>(&self, calculus: &C) -> Result<Report, Error> {
        self.run_monitored(calculus, &Monitor::default())
    }

    /// [`Campaign::run`], for another thread to watch.
    pub fn run_monitored<C: Calculus>(
        &self,
        calculus: &C,
        monitor: &Monitor,
    ) -> Result<Report, Error> {
        with_engine!(calculus, |engine| self.run_on(engine, calculus, monitor))
    }

    fn run_on<C: Calculus>(
        &self,
        engine: impl Engine,
        calculus: &C,
        monitor: &Monitor,
    ) -> Result<Report, Error> {
        let start = Instant::now();
        let pool = pool(self.threads)?;
        let enumeration = match self.source {
            Source::Exhaustive { size } => Some(Enumeration::up_to(size).ok_or_else(|| {
                Error(format!(
                    "programs are enumerated up to size {}, not {size}",
                    Enumeration::MAX_SIZE
                ))
            })?),
            _ => None,
        };
        let deadline = self.time.and_then(|time| start.checked_add(time));
        let work = Work {
            campaign: self,
            engine,
            monitor,
            enumeration,
            sampler: self.sampler(calculus).map_err(Error)?,
            options: self.options(calculus.as_variant()),
            deadline,
            interrupt: monitor.interrupt(deadline),
            endless: OnceLock::new(),
            first_failure: u64::MAX.into(),
        };
        pool.install(|| {
            let (generator, tally) = rayon::join(
                || interrupt::during(&work.interrupt, || work.generator_digest()),
                || work.tally(),
            );
            let tally = tally?;
            if let Some(limit) = work.endless.get() {
                return Err(Error(format!(
                    "{limit}; premises run in order, so a rule must ask about something smaller"
                )));
            }
            let mut report = summary::report(tally, &work, generator);
            report.threads = pool.current_num_threads();
            report.seconds = start.elapsed().as_secs_f64();
            Ok(report.concluded())
        })
    }

    /// Its samples have the lemmas of a rule file that are to be checked.
    pub(crate) fn sampler<'c, C: Calculus>(
        &self,
        calculus: &'c C,
    ) -> Result<Sampler<'c, C>, String> {
        let variant = calculus.as_variant();
        let extension = Extension::of(variant);
        let is_known =
            |name: &&String| extension.iter().flat_map(|it| &it.lemmas).any(|it| it.name == *name);
        if let Some(name) = self.lemmas.iter().find(|name| !is_known(name)) {
            return Err(format!("{} has no lemma {name:?}", variant.name()));
        } else if let Source::Exhaustive { .. } = self.source {
            refuse(variant, "an exhaustive run")?;
        }
        let mut sampler = Sampler::new(calculus, self.seed, self.generator);
        let wanted = extension.map_or(Vec::new(), |it| it.wanted(self.laws, &self.lemmas));
        sampler.lemmas = wanted.iter().map(|lemma| lemma.name).collect();
        sampler.only_lemmas =
            !wanted.is_empty() && self.options(variant).laws == Laws::from_iter([]);
        Ok(sampler)
    }

    pub(crate) fn options(&self, calculus: &Variant) -> Options {
        let is_corpus = matches!(self.source, Source::Corpus(_));
        let mut options = Options::for_generated(self.laws, &self.generator);
        options.generated = !is_corpus;
        options.neighbours = !is_corpus;
        options.fuel = self.fuel.unwrap_or(options.fuel);
        if is_corpus {
            options.limits = Options::default().limits;
        }
        options.under(calculus)
    }
}

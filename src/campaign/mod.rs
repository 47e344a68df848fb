//! Samples × laws, on every core: what `metagtlc verify` runs.
//!
//! ```
//! use metagtlc::campaign::{Campaign, Source};
//! use metagtlc::spec::Paper;
//!
//! let report = Campaign::new(Source::Random { samples: 500 }).run(&Paper).unwrap();
//! assert!(report.passed(), "{report}");
//! ```

mod display;
mod merge;
mod report;
mod tally;
mod work;

pub use merge::merge;
pub use report::{Plan, Report, Shard};

use crate::generator::{Enumeration, Settings};
use crate::laws::{Laws, Options};
use crate::spec::Calculus;
use crate::{Error, stack};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;
use tally::Tally;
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
}

/// Lets another thread watch a run, and stop it.
#[derive(Debug, Default)]
pub struct Monitor {
    done: AtomicU64,
    total: AtomicU64,
    stopped: AtomicBool,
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
        let (generator, laws) = (Settings::default(), Laws::PAPER);
        Campaign {
            source,
            seed: 0,
            generator,
            laws,
            fuel: None,
            threads: 0,
            shard: None,
            tables: true,
        }
    }

    /// Checks every sample, and then shrinks the first violation of each law.
    pub fn run<C: Calculus>(&self, calculus: &C) -> Result<Report, Error> {
        self.run_monitored(calculus, &Monitor::default())
    }

    /// [`Campaign::run`], for another thread to watch.
    pub fn run_monitored<C: Calculus>(
        &self,
        calculus: &C,
        monitor: &Monitor,
    ) -> Result<Report, Error> {
        let (start, pool) = (Instant::now(), pool(self.threads)?);
        let enumeration = match self.source {
            Source::Exhaustive { size } => Some(Enumeration::up_to(size).ok_or_else(|| {
                Error(format!(
                    "programs are enumerated up to size {}, not {size}",
                    Enumeration::MAX_SIZE
                ))
            })?),
            _ => None,
        };
        let work = Work { campaign: self, calculus, monitor, enumeration, options: self.options() };
        pool.install(|| {
            let batches = work.batches()?.take_while(|_| !monitor.is_stopped()).par_bridge();
            let tally = batches.fold(Tally::default, |tally, batch| work.check(tally, batch));
            let mut report = tally.reduce(Tally::default, Tally::merge).report(&work);
            report.threads = pool.current_num_threads();
            report.seconds = start.elapsed().as_secs_f64();
            Ok(report)
        })
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = match self.source {
            Source::Corpus(_) => Options { laws: self.laws, ..Options::default() },
            _ => Options::for_generated(self.laws, &self.generator),
        };
        options.fuel = self.fuel.unwrap_or(options.fuel);
        options
    }
}

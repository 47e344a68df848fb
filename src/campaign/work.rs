//! What a thread does with a batch of samples.

use super::batches::{BATCH_BYTES, Batch};
use super::tally::{Broken, Origin, Tally};
use super::{Campaign, Monitor, Source};
use crate::Error;
use crate::definition::dialect;
use crate::generator::Enumeration;
use crate::laws::{Claim, Failure, Fate, Options, Violation, check_and_recheck};
use crate::notation::Subject;
use crate::sampling::{Sample, Sampler};
use crate::semantics::{Caches, Engine, Semantics, Setting};
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Calculus, Limit};
use crate::wire::{Line, Reader};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Under a changed calculus, so many lines at the start of a corpus are all checked again.
const RECHECKED_LINES: u64 = 100;

pub(super) struct Work<'w, E, C> {
    pub(super) campaign: &'w Campaign,
    pub(super) engine: E,
    pub(super) monitor: &'w Monitor,
    pub(super) enumeration: Option<Enumeration>,
    pub(super) sampler: Sampler<'w, C>,
    pub(super) options: Options,
    pub(super) deadline: Option<Instant>,
    /// Whether the time is up, or the monitor has stopped the run.
    pub(super) interrupt: interrupt::Request,
    /// A rule that recurses without end stops the run.
    pub(super) endless: OnceLock<String>,
    /// Under `fail_fast`, the place of the first sample that is known to break a law.
    pub(super) first_failure: AtomicU64,
}

/// What a thread keeps from one batch to the next.
pub(super) struct Worker<E: Engine> {
    pub(super) tally: Tally,
    samples: Arena,
    memory: E::Memory,
}

impl<E: Engine, C: Calculus> Work<'_, E, C> {
    /// Checks every batch, on every thread of the pool.
    pub(super) fn tally(&self) -> Result<Tally, Error> {
        let batches = self.batches()?.take_while(|_| !self.is_over() && !self.has_failed_fast());
        let workers = batches.par_bridge().fold(
            || self.worker(),
            |mut worker, batch| {
                interrupt::during(&self.interrupt, || self.check(&mut worker, batch));
                worker
            },
        );
        Ok(workers.map(|worker| worker.tally).reduce(Tally::default, Tally::merge))
    }

    fn worker(&self) -> Worker<E> {
        Worker { tally: Tally::default(), samples: Arena::new(), memory: self.engine.memory() }
    }

    /// `None` if the run ends before that is known.
    pub(super) fn generator_digest(&self) -> Option<String> {
        match self.campaign.source {
            Source::Corpus(_) => Some("corpus".into()),
            _ => Some(self.sampler.digest()).filter(|_| !self.is_over()),
        }
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn is_over(&self) -> bool {
        self.endless.get().is_some() || (self.interrupt)()
    }

    pub(super) fn has_failed_fast(&self) -> bool {
        self.first_failure.load(Relaxed) < u64::MAX
    }

    /// The samples before the first failure are all checked, so that threads do not decide which it is.
    fn is_wanted(&self, origin: &Origin) -> bool {
        origin.place < self.first_failure.load(Relaxed) && !self.is_over()
    }

    fn found(&self, claim: Claim, origin: &Origin) {
        if self.campaign.fail_fast {
            self.first_failure.fetch_min(origin.place, Relaxed);
        } else {
            self.monitor.announce(claim.name(), origin.number);
        }
    }

    pub(super) fn has_only_examples(&self) -> bool {
        let Sampler { only_lemmas, lemmas, .. } = &self.sampler;
        *only_lemmas && self.sampler.examples() == *lemmas
    }

    /// How many samples the whole run has, over all its shards.
    pub(super) fn total(&self) -> Option<u64> {
        match self.campaign.source {
            Source::Random { samples } if self.has_only_examples() => Some(samples.min(1)),
            Source::Random { samples } => Some(samples),
            _ => self.enumeration.as_ref().map(|all| all.counts().sum()),
        }
    }

    /// A sample, and how to check it.
    fn sample<'a>(
        &'a self,
        arena: &'a Arena,
        origin: &Origin,
    ) -> Result<(Sample<'a>, Options), String> {
        let calculus = self.engine.calculus();
        let mut options = self.options.for_sample(origin.place);
        let is_early_line = origin.line.is_some() && origin.place < RECHECKED_LINES;
        if !self.campaign.tables || (is_early_line && !calculus.is_paper()) {
            options.recheck = Some(self.campaign.tables);
        }
        let sample = if let Some(line) = &origin.line {
            let request = Reader::new(arena).with_dialect(dialect(calculus)).subject(line, true)?;
            options.fuel = self.campaign.fuel.unwrap_or(request.fuel);
            request.subject.into()
        } else if let Some(all) = &self.enumeration {
            let program = all.program(arena, origin.number).ok_or("there is no such program")?;
            self.sampler.around(arena, origin.number, program)
        } else {
            self.sampler.sample(arena, origin.number)
        };
        Ok((sample, options))
    }

    fn setting(&self, options: &Options) -> Setting {
        Setting {
            caches: if self.campaign.tables { Caches::All } else { Caches::Memos },
            ..options.setting()
        }
    }

    pub(super) fn check(&self, worker: &mut Worker<E>, batch: Batch) {
        let Worker { tally, samples, memory } = worker;
        let before = tally.drawn;
        let mut origins = Vec::new();
        match batch {
            Batch::Numbers(numbers) => {
                origins.extend(numbers.map(|number| Origin { number, place: number, line: None }))
            }
            Batch::Lines(first, lines) => {
                for (place, Line { number, text }) in (first..).zip(lines) {
                    match text {
                        Ok(text) => origins.push(Origin { number, place, line: Some(text) }),
                        Err(cause) => tally.unreadable(number, cause),
                    }
                }
            }
        }
        let mut origins = origins.iter().take_while(|origin| self.is_wanted(origin)).peekable();
        while origins.peek().is_some() {
            // Making many samples and then checking them keeps each job's code in the cache.
            samples.reset();
            let mut ready = Vec::new();
            while samples.used() < BATCH_BYTES
                && ready.len() < self.most_ready()
                && let Some(origin) = origins.next()
            {
                ready.push((origin, self.sample(samples, origin)));
            }
            for (origin, sample) in
                ready.into_iter().take_while(|(origin, _)| self.is_wanted(origin))
            {
                match sample {
                    Ok((sample, options)) => {
                        self.check_one(memory, tally, origin, &sample, &options)
                    }
                    Err(cause) => tally.unreadable(origin.number, cause),
                }
            }
        }
        self.monitor.advance(tally.drawn - before);
    }

    /// A sample that the search draws is slow to make, and a run may end before it is checked.
    fn most_ready(&self) -> usize {
        if self.engine.calculus().extension().is_some() { 1 } else { usize::MAX }
    }

    fn check_one(
        &self,
        memory: &mut E::Memory,
        tally: &mut Tally,
        origin: &Origin,
        sample: &Sample,
        options: &Options,
    ) {
        let start = Instant::now();
        self.engine.clear(memory);
        let session = self.engine.open(memory, &self.setting(options));
        let (fate, findings) = check_and_recheck(self.engine, &session, sample, options);
        tally.checking += start.elapsed();
        if let Fate::CutOff(limit @ Limit::Endless { .. }) = fate {
            self.endless.set(limit.to_string()).ok();
            return;
        }
        // It may have been cut short anywhere.
        if (self.interrupt)() {
            return;
        }
        for Failure { claim, subject, .. } in &findings.failures {
            self.found(*claim, origin);
            let fields = || dialect(self.engine.calculus()).fields(subject, options.fuel);
            tally.broke(*claim, origin, 1, || format!("{{{}}}", fields()));
        }
        let cut_off = if let Fate::CutOff(limit) = fate { Some(limit) } else { None };
        tally.add_undecided(origin.number, cut_off, &findings);
        match &sample.subject {
            Some(subject) => tally.add(fate.tag(), Some(subject.size()), &findings),
            None => tally.add("no-instance", None, &findings),
        }
        let in_instances = |rule| findings.firings_in_instances.get(rule).copied().unwrap_or(0);
        if findings.firings_in_instances.is_empty() {
            tally.add_firings(session.firings());
        } else {
            tally.add_firings(
                session.firings().enumerate().map(|(rule, count)| count + in_instances(rule)),
            );
        }
    }

    /// Checks a sample again, and shrinks what breaks a claim.
    pub(super) fn violation(&self, claim: Claim, broken: &Broken) -> Option<Violation> {
        let arena = Arena::new();
        let (sample, options) = self.sample(&arena, &broken.first).ok()?;
        let memory = self.engine.memory();
        let session = self.engine.open(&memory, &self.setting(&options));
        let (_, findings) = check_and_recheck(self.engine, &session, &sample, &options);
        // If the time is up before it is found again, the violation is still reported.
        let reader = Reader::new(&arena).with_dialect(dialect(self.engine.calculus()));
        let kept = reader.subject(&broken.request, true).ok().map(|request| request.subject);
        let nothing = Subject::Instance { lemma: claim.name(), values: [].into() };
        let subject = kept.or(sample.subject.clone()).unwrap_or(nothing);
        let unexplained = Failure::unexplained(claim, None, subject);
        Some(Violation::of(
            self.engine,
            findings.failure_of(claim).unwrap_or(&unexplained),
            &options,
        ))
    }
}

//! Batches of samples, and what a thread does with one.

use super::tally::{Origin, Tally};
use super::{Campaign, Monitor, Source};
use crate::Error;
use crate::extended::{Extended, Findings};
use crate::generator::Enumeration;
use crate::laws::{Options, check_beside};
use crate::sampling::{Sample, Sampler};
use crate::spec::engine::interrupt;
use crate::spec::{Arena, Calculus, CcTerm, Cx, Limit, Node};
use crate::text::files;
use crate::wire::{Line, Lines, Reader};
use metagtlc_rules::search::Machine;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

const BATCH: u64 = 128;
const BATCH_BYTES: usize = 512 << 10;
/// Under a changed calculus, so many lines at the start of a corpus are all checked again.
const RECHECKED_LINES: u64 = 100;

pub(super) enum Batch {
    Numbers(Range<u64>),
    /// With how many lines came before them.
    Lines(u64, Vec<Line>),
}

pub(super) struct Work<'w, C> {
    pub(super) campaign: &'w Campaign,
    pub(super) calculus: &'w C,
    pub(super) monitor: &'w Monitor,
    pub(super) enumeration: Option<Enumeration>,
    pub(super) sampler: Sampler<'w, C>,
    pub(super) options: Options,
    /// Of a rule file with declarations or lemmas, and the lemmas to check.
    pub(super) extended: Option<&'w Extended>,
    pub(super) lemmas: Vec<usize>,
    pub(super) deadline: Option<Instant>,
    /// Whether the time is up, or the monitor has stopped the run.
    pub(super) interrupt: interrupt::Request,
    /// A rule that recurses without end stops the run.
    pub(super) endless: OnceLock<String>,
    /// Under `fail_fast`, the place of the first sample that is known to break a law.
    pub(super) first_failure: AtomicU64,
}

/// What to check, and how.
pub(super) struct Subject<'a> {
    pub(super) node: Node<'a>,
    pub(super) beside: Option<&'a CcTerm<'a>>,
    pub(super) options: Options,
}

thread_local! {
    static ARENAS: RefCell<[Arena; 2]> = RefCell::new([Arena::new(), Arena::roomy()]);
}

impl<C: Calculus> Work<'_, C> {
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

    pub(super) fn found(&self, law: &str, origin: &Origin) {
        match self.campaign.fail_fast {
            true => _ = self.first_failure.fetch_min(origin.place, Relaxed),
            false => self.monitor.announce(law, origin.number),
        }
    }

    /// How many samples the whole run has, over all its shards.
    pub(super) fn total(&self) -> Option<u64> {
        match self.campaign.source {
            Source::Random { samples } => Some(samples),
            _ => self.enumeration.as_ref().map(|all| all.counts().sum()),
        }
    }

    pub(super) fn batches(&self) -> Result<Box<dyn Iterator<Item = Batch> + Send>, Error> {
        let Source::Corpus(path) = &self.campaign.source else {
            let total = self.total().unwrap_or(0);
            let Range { start, end } =
                self.campaign.shard.map_or(0..total, |shard| shard.of(total));
            self.monitor.expect(if self.campaign.source == Source::ENDLESS {
                0
            } else {
                end - start
            });
            let batch =
                move |first: u64| Batch::Numbers(first..end.min(first.saturating_add(BATCH)));
            return Ok(Box::new((start..end).step_by(BATCH as usize).map(batch)));
        };
        if self.campaign.shard.is_some() {
            return Err(Error("a corpus has no shards: split the file instead".into()));
        }
        let (mut lines, path) = (Some(Lines::new(files::open(path).map_err(Error)?)), path.clone());
        let mut read = 0;
        let batches = std::iter::from_fn(move || {
            let (mut batch, mut bytes) = (Vec::new(), 0);
            while bytes < BATCH_BYTES && batch.len() < BATCH as usize {
                let Some(line) = lines.as_mut().and_then(Iterator::next) else { break };
                let line = line.unwrap_or_else(|error| {
                    lines = None;
                    Line { number: 0, text: Err(files::unreadable(&path, &error)) }
                });
                bytes += line.text.as_ref().map_or(0, String::len);
                batch.push(line);
            }
            let before = read;
            read += batch.len() as u64;
            (!batch.is_empty()).then_some(Batch::Lines(before, batch))
        });
        // A thread of its own reads, since a pipe can stay silent for longer than the run may last.
        let ((sender, receiver), ended) = (mpsc::sync_channel(1), Arc::clone(&self.interrupt));
        let reader = std::thread::Builder::new().stack_size(crate::stack::STACK);
        reader
            .spawn(move || { batches }.try_for_each(|batch| sender.send(batch).ok()))
            .map_err(|error| Error(format!("cannot start a thread: {error}")))?;
        Ok(Box::new(std::iter::from_fn(move || {
            loop {
                match receiver.recv_timeout(Duration::from_millis(50)) {
                    Err(mpsc::RecvTimeoutError::Timeout) if !ended() => {}
                    received => return received.ok(),
                }
            }
        })))
    }

    pub(super) fn options_for(&self, origin: &Origin) -> Options {
        let (mut options, tables) = (self.options.for_sample(origin.place), self.campaign.tables);
        let is_changed = !self.calculus.as_variant().is_paper();
        if !tables || (is_changed && origin.line.is_some() && origin.place < RECHECKED_LINES) {
            options.recheck = Some(tables);
        }
        options
    }

    /// The subject of a sample, and how to check it.
    pub(super) fn subject<'a>(
        &'a self,
        arena: &'a Arena,
        origin: &Origin,
    ) -> Result<Subject<'a>, String> {
        let (fuel, options) = (self.campaign.fuel, self.options_for(origin));
        let Sample { program, beside } = match (&origin.line, &self.enumeration) {
            (Some(line), _) => {
                let read = Reader::new(arena)
                    .with_constants(self.sampler.settings.constants)
                    .subject(line, true)?;
                let options = Options { fuel: fuel.unwrap_or(read.fuel), ..options };
                return Ok(Subject { node: read.node, beside: None, options });
            }
            (_, Some(all)) => Sample {
                program: all.program(arena, origin.number).ok_or("there is no such program")?,
                beside: None,
            },
            _ => self.sampler.sample(arena, origin.number),
        };
        Ok(Subject { node: program.into(), beside, options })
    }

    /// The usual one is made in its place, since it is large.
    pub(super) fn cx<'a>(&'a self, arena: &'a Arena) -> Cx<'a, C> {
        match self.campaign.tables {
            true => Cx::new(arena, self.calculus),
            false => Cx::new(arena, self.calculus).with_tables(false),
        }
    }

    pub(super) fn check(&self, mut tally: Tally, batch: Batch) -> Tally {
        let (before, mut origins) = (tally.drawn, Vec::new());
        match batch {
            Batch::Numbers(numbers) => {
                origins.extend(numbers.map(|number| Origin { number, place: number, line: None }))
            }
            Batch::Lines(first, lines) => {
                (first..).zip(lines).for_each(|(place, Line { number, text })| match text {
                    Ok(text) => origins.push(Origin { number, place, line: Some(text) }),
                    Err(cause) => tally.unreadable(number, cause),
                })
            }
        }
        let mut machine = self.extended.map(Extended::machine);
        let (generic, origins): (Vec<_>, Vec<_>) =
            origins.into_iter().partition(|it| self.is_generic(it));
        for origin in generic.iter().take_while(|origin| self.is_wanted(origin)) {
            let start = Instant::now();
            match self.generically(machine.as_mut(), origin) {
                Some(Err(cause)) => tally.unreadable(origin.number, cause),
                Some(Ok(findings)) if !(self.interrupt)() => {
                    tally.add_outcome(origin, &findings);
                    tally.add_findings(origin, &findings);
                    tally.add_firings(findings.firings.iter().copied());
                }
                _ => {}
            }
            tally.checking += start.elapsed();
        }
        let mut origins = origins.iter();
        ARENAS.with_borrow_mut(|[programs, scratch]| {
            while origins.as_slice().first().is_some_and(|origin| self.is_wanted(origin)) {
                // Making many programs and then checking them keeps each job's code in the cache.
                programs.reset();
                let mut next = || {
                    origins
                        .next()
                        .filter(|_| !self.is_over())
                        .map(|origin| (origin, self.subject(programs, origin)))
                };
                let ready: Vec<_> =
                    std::iter::from_fn(|| (programs.used() < BATCH_BYTES).then(&mut next)?)
                        .collect();
                for (origin, subject) in
                    ready.into_iter().take_while(|(origin, _)| self.is_wanted(origin))
                {
                    match subject {
                        Ok(subject) => {
                            self.sample(scratch, machine.as_mut(), &mut tally, origin, subject)
                        }
                        Err(cause) => tally.unreadable(origin.number, cause),
                    }
                }
            }
        });
        self.monitor.advance(tally.drawn - before);
        tally
    }

    fn generically(
        &self,
        machine: Option<&mut Machine>,
        origin: &Origin,
    ) -> Option<Result<Findings, String>> {
        let (extended, machine) = self.extended.zip(machine)?;
        Some(self.findings(extended, machine, origin).map(|(mut findings, _)| {
            findings.firings.clone_from(&machine.firings);
            findings.dropped_answers = machine.dropped_answers;
            findings.endless.iter().for_each(|limit| _ = self.endless.set(limit.clone()));
            findings
                .breaches
                .iter()
                .filter(|_| !(self.interrupt)())
                .for_each(|breach| self.found(breach.law, origin));
            findings
        }))
    }

    fn sample(
        &self,
        arena: &mut Arena,
        machine: Option<&mut Machine>,
        tally: &mut Tally,
        origin: &Origin,
        Subject { node, beside, options }: Subject,
    ) {
        let start = Instant::now();
        arena.reset();
        let cx = self.cx(arena);
        let verdict = check_beside(&cx, node, beside, &options);
        let findings = self.generically(machine, origin).and_then(Result::ok);
        tally.checking += start.elapsed();
        if let Some(Err(limit @ Limit::Endless { .. })) = verdict.outcome {
            self.endless.set(limit.to_string()).ok();
        }
        // It may have been cut short anywhere.
        if (self.interrupt)() {
            return;
        }
        verdict.breaches.iter().for_each(|breach| self.found(breach.law.name(), origin));
        tally.add(origin, node.size(), &verdict);
        match findings {
            None => tally.add_firings(cx.firings()),
            Some(findings) => {
                tally.add_findings(origin, &findings);
                tally.add_firings(
                    cx.firings()
                        .enumerate()
                        .map(|(n, count)| count + findings.firings.get(n).unwrap_or(&0)),
                );
            }
        }
    }
}

//! The samples of a run, in batches for the threads to take.

use super::Source;
use super::work::Work;
use crate::Error;
use crate::semantics::Engine;
use crate::spec::Calculus;
use crate::text::files;
use crate::wire::{Line, Lines};
use std::ops::Range;
use std::sync::{Arc, mpsc};
use std::time::Duration;

const BATCH: u64 = 128;
pub(super) const BATCH_BYTES: usize = 512 << 10;

pub(super) enum Batch {
    Numbers(Range<u64>),
    /// With how many lines came before them.
    Lines(u64, Vec<Line>),
}

impl<E: Engine, C: Calculus> Work<'_, E, C> {
    pub(super) fn batches(&self) -> Result<Box<dyn Iterator<Item = Batch> + Send>, Error> {
        let Source::Corpus(path) = &self.campaign.source else {
            if self.campaign.shard.is_some() && self.has_only_examples() {
                return Err(Error(
                    "these lemmas have nothing to draw, so the run has no shards".into(),
                ));
            }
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
        let mut lines = Some(Lines::new(files::open(path).map_err(Error)?));
        let path = path.clone();
        let mut read = 0;
        let batches = std::iter::from_fn(move || {
            let mut batch = Vec::new();
            let mut bytes = 0;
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
        let (sender, receiver) = mpsc::sync_channel(1);
        let ended = Arc::clone(&self.interrupt);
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
}

//! Tests an implementation of MetaGTLC against the spec: what `metagtlc conform` runs.
//!
//! Implement [`Implementation`] and call [`Conform::run`]. `docs/conform.md` has an example.

mod bounds;
mod cases;
mod child;
mod compare;
mod confirm;
mod disagreement;
mod examination;
mod failure;
mod findings;
mod history;
mod kind;
mod once;
mod oracle;
mod pace;
mod peer;
mod profile;
mod report;
mod session;
mod shrink;
mod stderr;
mod turns;

pub use bounds::Bounds;
pub use cases::Source;
pub use disagreement::Disagreement;
pub use kind::Kind;
pub(crate) use once::once;
pub use report::Report;

use crate::campaign::Monitor;
use crate::definition::dialect;
use crate::spec::{Arena, MetaTerm, Variant};
use crate::wire::Reply;
use crate::{Error, on_large_stack};
use examination::examine;
use std::ffi::OsString;
use std::time::Duration;

/// An implementation in Rust, which needs no process.
pub trait Implementation {
    /// Types and runs a program. New terms go in `arena`, and an [`Outcome`](crate::wire::Outcome)
    /// alone converts into a reply. A panic is reported as a crash; a hang cannot be interrupted.
    fn evaluate<'a>(&mut self, arena: &'a Arena, program: &'a MetaTerm<'a>, fuel: u64)
    -> Reply<'a>;
}

/// A test to be made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conform {
    /// How many programs to try, from all sources together.
    pub samples: u64,
    /// Decides the random programs. 0 unless set.
    pub seed: u64,
    /// Where the programs come from; all sources unless set.
    pub sources: Vec<Source>,
    /// Whether the sign of a label is compared.
    pub polarity: bool,
    /// How long a process may take over one reply.
    pub timeout: Duration,
    /// Whether programs go past the bounds that any plain implementation can hold.
    pub deep: bool,
    /// Whether to go through every sample, and report each distinct bug once.
    pub keep_going: bool,
    /// Whether to end at the first disagreement, with no search for others.
    pub first_only: bool,
    /// Wire requests to try first, in a fresh process.
    pub corpus: Vec<String>,
    /// When it has run for so long, the test ends as if it had no more samples.
    pub time: Option<Duration>,
    /// The rules that give the right answers; the paper's unless set.
    pub calculus: Variant,
    /// The copies of a process that run at once; 1 unless set.
    pub threads: usize,
    /// More names for variables, such as a compiler's reserved words and temporaries.
    pub names: Vec<String>,
}

impl Conform {
    /// A test on this many programs.
    pub fn new(samples: u64) -> Self {
        let sources = vec![Source::Suite, Source::Exhaustive, Source::Random];
        Conform {
            samples,
            seed: 0,
            sources,
            polarity: false,
            timeout: Duration::from_secs(10),
            deep: false,
            keep_going: false,
            first_only: false,
            corpus: Vec::new(),
            time: None,
            calculus: Variant::new("paper"),
            threads: 1,
            names: Vec::new(),
        }
    }

    /// Tests an implementation in this process.
    pub fn run(&self, implementation: &mut (impl Implementation + Send)) -> Report {
        on_large_stack(|| {
            let peer = peer::InProcess::new(implementation, dialect(&self.calculus));
            examine(self, vec![peer], &Monitor::default())
        })
    }

    /// Tests a program that speaks the wire format. It fails only if that cannot be started.
    pub fn run_command(&self, command: &[OsString], monitor: &Monitor) -> Result<Report, Error> {
        on_large_stack(|| {
            let copies = (0..self.threads.max(1)).map(|_| child::Process::start(command, monitor));
            Ok(examine(self, copies.collect::<Result<_, _>>()?, monitor))
        })
    }
}

//! `conform`.

use super::terminal::{interruptible, report, with_progress};
use super::{Exit, Status, options};
use crate::conform::{self, Source};
use std::ffi::OsString;
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Conform {
    /// How many programs to try, from all sources together
    #[arg(long, value_name = "N", default_value = "20000", value_parser = options::number)]
    samples: u64,
    /// Decides the random programs [default: random]
    #[arg(long, value_name = "S", value_parser = options::number)]
    seed: Option<u64>,
    /// Where the programs come from
    #[arg(long, value_enum, value_delimiter = ',', default_value = "suite,exhaustive,random")]
    source: Vec<Source>,
    /// Compare the signs of labels too
    #[arg(long)]
    polarity: bool,
    /// How long one reply may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// The implementation, and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds".into())
}

impl Conform {
    pub(super) fn run(self) -> Exit {
        let Conform { samples, seed, source: sources, polarity, timeout, json, command } = self;
        let seed = seed.unwrap_or_else(options::random_seed);
        let (test, monitor) =
            (conform::Conform { samples, seed, sources, polarity, timeout }, interruptible(false));
        let found = with_progress(&monitor, || test.run_command(&command, &monitor))?;
        let unless_finding = if found.passed() { Status::Fine } else { Status::NotDone };
        report(
            &found,
            json,
            if found.disagreements.is_empty() { unless_finding } else { Status::Finding },
        )
    }
}

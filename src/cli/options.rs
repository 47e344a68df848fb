//! Values that several commands take.

use super::exit::{Status, warn};
use crate::spec::Variant;
use crate::{calculi, files};
use std::convert::Infallible;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::Duration;

const LARGEST_SIZE: u64 = 10_000;
/// What the commands read, and a forgotten name after `--html` would overwrite.
const INPUTS: [&str; 6] = ["mg", "json", "jsonl", "rules", "sql", "db"];

/// A whole number, perhaps as `1_000_000`, `1,000,000` or `1e6`.
pub(super) fn number(text: &str) -> Result<u64, String> {
    let digits = text.replace(['_', ','], "");
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let scale = exponent.parse().ok().and_then(|exponent| 10_u64.checked_pow(exponent));
    let number =
        mantissa.parse::<u64>().ok().zip(scale).and_then(|(n, scale)| n.checked_mul(scale));
    number.ok_or_else(|| "expected a whole number from 0 to 2^64 - 1".into())
}

pub(super) fn size(text: &str) -> Result<usize, String> {
    match number(text)? {
        size @ ..=LARGEST_SIZE => Ok(size as usize),
        _ => Err(format!("the limit is {LARGEST_SIZE}")),
    }
}

/// `90s`, `10m`, `1h 30m`, or a bare number of seconds.
pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok());
    duration
        .filter(|time| !time.is_zero())
        .ok_or("expected a positive time, such as 90s, 10m or 8h".into())
}

/// Short enough to type, and for any JSON reader to keep exact.
pub(super) fn random_seed() -> u64 {
    RandomState::new().hash_one(0) >> 32
}

#[derive(clap::Args)]
pub(super) struct CalculusFlag {
    /// paper, pipeline, the name of a mutant, or a file of rules
    #[arg(long, value_name = "NAME|FILE.rules", default_value = "paper", value_parser = calculus)]
    pub(super) calculus: Variant,
}

/// The same flag, for the commands that read the language.
#[derive(clap::Args)]
pub(super) struct ProgramCalculus {
    /// pipeline, paper, the name of a mutant, or a file of rules
    #[arg(long, value_name = "NAME|FILE.rules", default_value = "pipeline", value_parser = calculus)]
    pub(super) calculus: Variant,
}

#[derive(clap::Args)]
pub(super) struct PageFlag {
    /// Also write a page for a browser
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl PageFlag {
    pub(super) fn is_wanted(&self) -> bool {
        self.html.is_some()
    }

    /// Refuses, before a long run, a file that cannot be written or that holds something else.
    pub(super) fn check(&self) -> Result<(), String> {
        let Some(path) = &self.html else { return Ok(()) };
        let is_new = !path.exists();
        let file = File::options().append(true).create(true).open(path);
        let found = file
            .and_then(|file| file.metadata())
            .map_err(|error| files::unwritable(path, &error))?;
        let is_input =
            path.extension().is_some_and(|kind| INPUTS.iter().any(|input| kind == *input));
        if is_new {
            std::fs::remove_file(path).ok();
        } else if is_input && found.len() > 0 {
            return Err(format!(
                "--html would overwrite {}; it takes the name of the page to write",
                path.display()
            ));
        }
        Ok(())
    }

    pub(super) fn write(&self, page: impl FnOnce() -> String) -> Result<(), String> {
        let Some(path) = &self.html else { return Ok(()) };
        std::fs::write(path, page()).map_err(|error| files::unwritable(path, &error))
    }
}

/// A message about a rule file has several lines, so it is printed here and not by clap.
pub(super) fn calculus(name: &str) -> Result<Variant, Infallible> {
    match calculi::load(name) {
        Ok(loaded) => {
            loaded.warnings.iter().for_each(warn);
            Ok(loaded.calculus)
        }
        Err(error) => {
            warn(format_args!("error: {error}"));
            std::process::exit(Status::NotDone as i32)
        }
    }
}

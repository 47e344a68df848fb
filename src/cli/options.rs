//! Values that several commands take.

use super::exit::{Status, warn};
use crate::definition;
use crate::spec::Variant;
use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

const LARGEST_SIZE: u64 = 10_000;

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

/// A message about a rule file has several lines, so it is printed here and not by clap.
pub(super) fn calculus(name: &str) -> Result<Variant, Infallible> {
    Ok(load(name, |_| true))
}

/// The same, for `rules`, where a file that only restates the paper is no slip.
pub(super) fn listed_calculus(name: &str) -> Result<Variant, Infallible> {
    Ok(load(name, |warning| !warning.contains(definition::CHANGES_NOTHING)))
}

fn load(name: &str, is_shown: fn(&&String) -> bool) -> Variant {
    let loaded = definition::load(name).unwrap_or_else(|error| {
        warn(format_args!("error: {error}"));
        std::process::exit(Status::NotDone as i32)
    });
    loaded.warnings.iter().filter(is_shown).for_each(warn);
    loaded.calculus
}

//! Running commands, and timing them.

use serde_json::Value;
use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::Instant;

pub const METAGTLC: &str = env!("CARGO_BIN_EXE_metagtlc");
pub const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

pub fn output(program: &str, arguments: &[&str]) -> String {
    let output =
        Command::new(program).args(arguments).stderr(Stdio::inherit()).output().expect(program);
    assert!(output.status.success(), "{program} {arguments:?} failed");
    String::from_utf8(output.stdout).unwrap()
}

pub fn json(program: &str, arguments: &[&str]) -> Value {
    serde_json::from_str(&output(program, arguments)).unwrap()
}

pub fn verify(options: &str) -> Value {
    json(
        METAGTLC,
        &["verify", "--json", "--seed", "1"]
            .into_iter()
            .chain(options.split(' '))
            .collect::<Vec<_>>(),
    )
}

pub fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap()
}

/// The least of several measurements, since noise only adds.
pub fn least(times: usize, mut measure: impl FnMut() -> f64) -> f64 {
    (0..times).map(|_| measure()).fold(f64::INFINITY, f64::min)
}

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The least of each of several measurements, which take turns so that a slow spell hits all.
pub fn in_turn<const N: usize>(times: usize, mut measure: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..times).fold([f64::INFINITY; N], |best, _| {
        let new = measure();
        std::array::from_fn(|index| best[index].min(new[index]))
    })
}

//! The spec against the machine, on a program and a near miss of it.

#![no_main]

use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target};
use metagtlc::{Program, laws::Law};

fuzz_target!(|program: Program| metagtlc_fuzz::program(&program, Law::Machine.into()));
fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    Program::fuzz_mutator(data, size, most, seed)
});
fuzz_crossover!(|a: &[u8], b: &[u8], out: &mut [u8], seed: u32| {
    Program::fuzz_crossover(a, b, out, seed)
});

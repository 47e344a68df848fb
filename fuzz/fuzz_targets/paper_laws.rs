//! The paper's laws, on a program.

#![no_main]

use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target};
use metagtlc::{Program, laws::Laws};

fuzz_target!(|program: Program| metagtlc_fuzz::program(&program, Laws::PAPER));
fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    Program::fuzz_mutator(data, size, most, seed)
});
fuzz_crossover!(|a: &[u8], b: &[u8], out: &mut [u8], seed: u32| {
    Program::fuzz_crossover(a, b, out, seed)
});

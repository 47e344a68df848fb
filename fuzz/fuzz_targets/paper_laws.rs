//! The paper's laws, on a generated program.
#![no_main]

use metagtlc::laws::Laws;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| metagtlc_fuzz::program(bytes, Laws::PAPER));

//! The spec against the machine, on a generated program and a near miss of it.
#![no_main]

use metagtlc::laws::Law;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| metagtlc_fuzz::program(bytes, Law::Machine.into()));

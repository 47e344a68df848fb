//! Raw text into the reader of rule files.

#![no_main]

use metagtlc_fuzz::{properties, raw};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| raw(bytes, "rules", properties::rules));

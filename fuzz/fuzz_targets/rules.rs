//! A rule file is read, and a few of its samples are checked under a deadline.

#![no_main]

use metagtlc_fuzz::{properties, raw};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| raw(bytes, "rules", properties::rules));

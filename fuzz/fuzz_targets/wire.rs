//! Raw bytes into the wire reader.
#![no_main]

use metagtlc_fuzz::{properties, raw};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| raw(bytes, "wire", properties::wire));

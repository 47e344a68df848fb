//! Raw source text, from the lexer to SQL.
#![no_main]

use metagtlc_fuzz::{properties, raw};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| raw(bytes, "mg", properties::source));

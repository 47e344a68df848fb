//! Progress and preservation, on a generated MetaCC term.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| metagtlc_fuzz::cc_term(bytes));

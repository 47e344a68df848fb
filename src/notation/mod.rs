//! How the paper is written down, for what reads rule files and what prints them.

pub(crate) mod ascii;
pub(crate) mod grammar;

//! A bound on the work of reading, since a grammar may give a line any number of readings.

use super::problem::{Problem, Result};
use crate::tree::Span;
use std::cell::Cell;

/// The longest chain of applications that a line can hold fits in this.
const FOR_A_LINE: u64 = 15_000_000;
const FOR_A_FILE: u64 = 100_000_000;

/// The steps that the reading of one file has taken.
#[derive(Default)]
pub struct Work {
    in_line: Cell<u64>,
    in_file: Cell<u64>,
}

impl Work {
    pub(super) fn start_line(&self) {
        self.in_line.set(0);
    }

    pub(super) fn spend(&self, steps: usize) {
        self.in_line.update(|spent| spent + steps as u64);
        self.in_file.update(|spent| spent + steps as u64);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.in_line.get() > FOR_A_LINE || self.in_file.get() > FOR_A_FILE
    }

    pub(super) fn check(&self, line: Span) -> Result<()> {
        let message = if self.in_file.get() > FOR_A_FILE {
            format!("reading the file as far as this passes the limit of {FOR_A_FILE} steps")
        } else if self.in_line.get() > FOR_A_LINE {
            format!("there are too many ways to read this: the limit is {FOR_A_LINE} steps")
        } else {
            return Ok(());
        };
        Err(Problem::new(line, message).help("add parentheses, or give forms symbols of their own"))
    }
}

//! Pages for a browser: one file each, which loads nothing. The scripts beside this file draw the
//! stepper from the data that the page holds.

mod case;
mod charts;
mod graph;
mod reports;
mod sheet;
mod table;

pub(crate) use case::{Case, Focus};
pub(crate) use reports::{conform_page, verify_page};
pub(crate) use sheet::{Sheet, is_page};

//! How the paper is written down, for what reads rule files and what prints them.

pub(crate) mod ascii;
pub(crate) mod grammar;
mod pasteable;
mod phrase;
mod roles;
mod subject;

pub(crate) use pasteable::pasteable;
pub(crate) use phrase::Phrase;
pub(crate) use roles::{FORMS, Roles, is_step, is_term};
pub(crate) use subject::{Subject, Written};

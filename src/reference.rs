//! The reply that the rules of a calculus give to a request.

pub use crate::semantics::evaluate;

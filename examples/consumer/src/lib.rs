//! Your implementation would be here.

use metagtlc::conform::Implementation;
use metagtlc::spec::{Arena, Limits, MetaTerm};
use metagtlc::wire::{Outcome, Reply};

/// It borrows the model's own machine.
pub struct Mine;

impl Implementation for Mine {
    fn evaluate<'a>(
        &mut self,
        arena: &'a Arena,
        program: &'a MetaTerm<'a>,
        fuel: u64,
    ) -> Reply<'a> {
        metagtlc::machine::evaluate(arena, program, fuel, &Limits::default())
            .unwrap_or(Outcome::Unsupported.into())
    }
}

//! Drills: programs that go through the cases of one part of an implementation, in turn rather
//! than by chance.

mod chains;
mod names;
mod typing;

use crate::stretch::template::{self, Filling};
use metagtlc_spec::{Arena, MetaTerm, Type};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

/// What a drill goes through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drill {
    /// Each premise of Figure 4, broken.
    Typing,
    /// Names that a host language or a compiler uses, bound around every construct.
    Names {
        /// A bit for each name of the program that is not to be bound after all.
        left_out: u64,
    },
    /// Chains of casts, of which none, one or several fail.
    Chains,
}

impl Drill {
    /// The names that one program binds: as many as fit within the default bound on nesting.
    pub const MOST_NAMES: usize = 40;

    /// Program number `index` of a seed. `names` are more names for variables.
    pub fn program<'a>(
        self,
        arena: &'a Arena,
        seed: u64,
        index: u64,
        names: &[String],
    ) -> &'a MetaTerm<'a> {
        let odometer = &mut Odometer { rest: index, state: seed, is_opening: false };
        let mut filling = Filling::PLAIN;
        let text = match self {
            Drill::Typing => typing::program(odometer),
            Drill::Chains => chains::program(odometer),
            Drill::Names { left_out } => names::program(odometer, names, left_out, &mut filling),
        };
        template::read(arena, &text, filling)
    }
}

/// Choices that are the digits of a number, so that counting meets every combination. The first
/// choice turns fastest. Each later one starts from a place that those before it decide, so a
/// short run varies them all.
struct Odometer {
    rest: u64,
    state: u64,
    is_opening: bool,
}

impl Odometer {
    /// The number itself, if it is below `n`. Then each later choice takes its first option, so
    /// the likeliest cases come first whatever the seed.
    fn opening(&mut self, n: usize) -> Option<usize> {
        self.is_opening = self.rest < n as u64;
        self.is_opening.then_some(self.rest as usize)
    }

    fn below(&mut self, n: usize) -> usize {
        if self.is_opening {
            return 0;
        }
        let n = n as u64;
        let start = SplitMix64::seed_from_u64(self.state).next_u64();
        let digit = (start % n + self.rest % n) % n;
        self.rest /= n;
        self.state = start.wrapping_add(digit);
        digit as usize
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// A small metaterm of a type.
fn value(ty: &str) -> String {
    inhabitant(template::read_type(&Arena::new(), ty), false)
}

/// Small code that synthesizes an object type.
fn code(ty: &str) -> String {
    inhabitant(template::read_type(&Arena::new(), ty), true)
}

fn inhabitant(ty: &Type, is_code: bool) -> String {
    match ty {
        Type::Fun(_, b) if is_code => format!("(λz. {} : {ty})", inhabitant(b, true)),
        Type::Fun(a, b) => format!("(λz:{a}. {})", inhabitant(b, false)),
        Type::Code(t) => format!("≺{}≻", inhabitant(t, true)),
        Type::CodeStar => "[≺1≻ : Code⋆]".into(),
        Type::Star => "[1 : ⋆]".into(),
        _ if ty == Type::NAT => "1n".into(),
        _ if ty == Type::BOOL => "true".into(),
        _ if ty == Type::UNIT => "unit".into(),
        _ => "1".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::Odometer;
    use std::collections::BTreeSet;

    #[test]
    fn counting_meets_every_combination_once() {
        let combination = |rest| {
            let mut odometer = Odometer { rest, state: 7, is_opening: false };
            [3, 4, 5].map(|n| odometer.below(n))
        };
        assert_eq!((0..60).map(combination).collect::<BTreeSet<_>>().len(), 60);
    }
}

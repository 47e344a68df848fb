//! How the sources of generated programs share a run.

use crate::generator::Drill;
use Turn::*;

/// The first programs of a run, which are all that a hasty user waits for.
pub(super) const EARLY: u64 = 2000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turn {
    Random,
    Rewritten,
    /// Several rewritten programs in one.
    Packed,
    Stretched,
    Scheduled,
    Drilled(Drill),
    /// The program before it, with one detail changed.
    Twin,
    /// The program after it, with too little fuel.
    Starved,
}

const TYPING: Turn = Drilled(Drill::Typing);
const NAMES: Turn = Drilled(Drill::Names { left_out: 0 });
const CHAINS: Turn = Drilled(Drill::Chains);

/// Drills find most of what they can in a few hundred programs, so they have more of the early
/// turns. That leaves fewer to the rest, so those are packed, or stretched to the full. Neither length
/// has the factor 7, by which exact fuel comes round.
#[rustfmt::skip]
const EARLY_TURNS: &[Turn] = &[
    Random, Twin, Stretched, TYPING, Packed, Stretched, CHAINS, Twin, Packed, TYPING, Stretched, NAMES,
    Packed, TYPING, Stretched, Starved, Packed, Random, Stretched, Scheduled, TYPING, Stretched,
    Packed, Twin, CHAINS, Stretched, Packed, TYPING, NAMES, Stretched, Packed, TYPING, Stretched,
    Random, Packed, Stretched, TYPING, Packed, Stretched, Packed, Scheduled,
];
#[rustfmt::skip]
const LATE_TURNS: &[Turn] = &[
    Random, Twin, Stretched, Rewritten, TYPING, Random, Stretched, Rewritten, CHAINS, Twin, Random,
    Scheduled, Rewritten, TYPING, Stretched, Random, Rewritten, NAMES, Stretched, Starved, Random, Rewritten,
    Twin, Scheduled, TYPING, Random, CHAINS, Rewritten, Stretched, Random, Scheduled, Rewritten, TYPING,
    Stretched, Random, Rewritten, TYPING, CHAINS, Rewritten,
];

/// Whose turn comes after so many, and how many of those were its own.
pub(super) fn turn(before: u64) -> (Turn, u64) {
    let early = before.min(EARLY);
    let late = before.saturating_sub(EARLY);
    let at = |turns: &[Turn], n: u64| turns[(n % turns.len() as u64) as usize];
    let turn = if before < EARLY { at(EARLY_TURNS, early) } else { at(LATE_TURNS, late) };
    let count = |turns: &[Turn]| turns.iter().filter(|it| **it == turn).count() as u64;
    let among = |turns: &[Turn], n: u64| {
        let length = turns.len() as u64;
        n / length * count(turns) + count(&turns[..(n % length) as usize])
    };
    (turn, among(EARLY_TURNS, early) + among(LATE_TURNS, late))
}

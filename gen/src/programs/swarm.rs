//! Swarm testing: each program draws its own weights, and switches some features off.

use crate::Settings;
use crate::choices::{Choices, EDGES, NAME_FAMILIES};
use crate::types::Ty;
use Target::*;
use metagtlc_spec::{Name, Type};

/// What the whole program computes. Arithmetic shows only in a constant, hygiene only in code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Code,
    Constant,
    Function,
    /// One primitive on literals, so that nothing hides its result.
    Operation,
}

/// Rates are percentages. Weights are relative to those in `meta.rs` and `code.rs`.
pub(super) struct Swarm<'a> {
    pub(super) goal: Target,
    pub(super) budget: usize,
    /// The cost past which no variable is used again.
    pub(super) allowance: usize,
    /// The base type that most terms have, so that variables fit where they are needed.
    pub(super) focus: Ty<'a>,
    /// The rate of other base types.
    pub(super) variety: usize,
    /// The rate of function types in code.
    pub(super) higher_order: usize,
    /// The rate at which annotations are forgotten.
    pub(super) blur: usize,
    /// The weight of lies, in thousandths of the terms built.
    pub(super) lies: usize,
    /// Whether a term that never ends may still be placed.
    pub(super) may_loop: bool,
    /// The rate at which a binder takes the name of another.
    pub(super) shadowing: usize,
    /// The rate at which a meta binder draws from the object binders' names.
    pub(super) mixing: usize,
    /// The bits next to which most integers lie.
    pub(super) edge: Option<usize>,
    pub(super) names: &'static [Name<'static>],
    pub(super) first_label: i64,
    pub(super) races: usize,
    pub(super) casts: usize,
    pub(super) callbacks: usize,
    pub(super) combinators: usize,
    pub(super) object_binders: usize,
    pub(super) splices: usize,
}

impl<'a> Swarm<'a> {
    pub(super) fn new(choose: &mut Choices<'a, '_, '_>, settings: &Settings) -> Self {
        let goal = choose.one_of([(Code, 48), (Constant, 12), (Function, 2), (Operation, 3)]);
        // A few programs are several times as large, to reach states that small ones cannot.
        let tenths = if choose.chance(7) { 50 } else { choose.pick(&[2, 3, 4, 5, 6, 7, 8, 10]) };
        let budget = settings.size * tenths / 10;
        let blur = choose.pick(&[30, 0, 10, 20, 30, 45, 45, 60, 80, 100]);
        let lies = if blur == 0 { 0 } else { choose.pick(&[0, 0, 0, 0, 1, 2, 3, 7]) };
        let swarm = Swarm {
            goal,
            budget,
            allowance: 20 + budget * 2,
            focus: choose.one_of([
                (Type::INT, 18),
                (Type::BOOL, 9),
                (Type::NAT, 4),
                (Type::UNIT, 1),
            ]),
            variety: choose.pick(&[0, 10, 30, 70]),
            higher_order: choose.pick(&[0, 10, 25, 45]),
            blur,
            lies: lies * 3000 / (budget + 10),
            may_loop: blur > 0 && choose.chance(2),
            shadowing: choose.pick(&[0, 10, 30, 50]),
            mixing: choose.pick(&[0, 10, 30, 80]),
            edge: (goal == Operation || (goal == Constant && choose.chance(40))).then(|| {
                let edges = choose.pick(&[&EDGES[..7], &EDGES[..7], EDGES]);
                choose.pick(edges)
            }),
            names: choose.pick(NAME_FAMILIES),
            first_label: choose.one_of([(0, 30), (250, 1), (65_530, 1)]),
            races: if blur > 0 && choose.chance(8) { 6 } else { 0 },
            casts: choose.pick(&[0, 2, 4, 12]),
            callbacks: choose.pick(&[0, 2, 4, 10]),
            combinators: if blur == 0 { 0 } else { choose.pick(&[0, 0, 1, 4]) },
            object_binders: choose.pick(&[2, 4, 8, 12]),
            splices: choose.pick(&[6, 10, 16]),
        };
        if goal == Code && choose.chance(30) {
            // Hygiene needs many binders of one type, and a run that gets to its end.
            let shadowing = choose.pick(&[20, 40, 60]);
            let mixing = choose.pick(&[0, 0, 30]);
            let plain = Swarm { variety: 0, higher_order: 5, lies: 0, races: 0, casts: 0, ..swarm };
            return Swarm { focus: Type::INT, object_binders: 20, shadowing, mixing, ..plain };
        }
        swarm
    }
}

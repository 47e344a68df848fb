//! Stretched programs are well typed at every extent, and reach every dimension soon.

use metagtlc_gen::{Reach, Stretch};
use metagtlc_spec::{Arena, Cx, EMPTY, Paper, figure4::meta_type};
use std::collections::{BTreeMap, BTreeSet};

const REACH: Reach = Reach { deep: false, ill_typed: false, most: 20 };

#[test]
fn each_is_well_typed_at_its_own_extent_and_the_smallest() {
    let mut ill_typed = BTreeMap::new();
    for index in 0..12_000 {
        let drawn = Stretch::draw(1, index, REACH);
        for stretch in [drawn, drawn.with_extent(2), drawn.with_extent(1)] {
            let arena = Arena::new();
            let program = stretch.program(&arena);
            if !meta_type(&Cx::new(&arena, &Paper), EMPTY, program).holds() {
                ill_typed.insert(stretch.dimension(), program.to_string());
            }
        }
    }
    assert!(ill_typed.is_empty(), "{ill_typed:#?}");
}

#[test]
fn the_first_programs_have_every_dimension() {
    let dimensions =
        |n| (0..n).map(|i| Stretch::draw(1, i, REACH).dimension()).collect::<BTreeSet<_>>();
    assert_eq!(dimensions(120), dimensions(5000));
}

#[test]
fn the_schedule_takes_each_dimension_past_each_power_of_two_and_ten() {
    let reach = Reach { deep: true, ill_typed: true, most: usize::MAX };
    let schedule = (0..1800).map(|i| Stretch::scheduled(1, i, reach));
    let reached = BTreeSet::from_iter(schedule.map(|it| (it.dimension(), it.extent)));
    for edge in [8, 10, 100, 1000, 4096, 10_000, 100_000, 262_144] {
        for extent in edge - 1..=edge + 1 {
            assert!(reached.contains(&("hot-site", extent)), "{extent}");
        }
    }
    let dimensions = BTreeSet::from_iter((0..200).map(|i| Stretch::draw(1, i, reach).dimension()));
    assert!(dimensions.into_iter().all(|dimension| reached.contains(&(dimension, 2))));
}

//! Stretched programs are well typed at every extent, and reach every dimension soon.

use metagtlc_gen::{Reach, Stretch, shrink};
use metagtlc_spec::{Arena, Cx, EMPTY, Label, Node, Paper, Shape, figure4::meta_type};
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

#[test]
fn the_schedule_starts_with_the_farthest_extent_of_each_dimension() {
    let reach = Reach { most: usize::MAX, ..REACH };
    let mut farthest = BTreeMap::new();
    for stretch in (0..1200).map(|i| Stretch::scheduled(1, i, reach)) {
        assert!(stretch.extent <= *farthest.entry(stretch.dimension()).or_insert(stretch.extent));
    }
    let first = (0..farthest.len() as u64).map(|i| Stretch::scheduled(1, i, reach).dimension());
    assert_eq!(BTreeSet::from_iter(first).len(), farthest.len());
}

#[test]
fn a_large_program_with_many_types_shrinks_to_the_part_that_matters() {
    let mut stretches = (0..).map(|i| Stretch::draw(1, i, REACH));
    let stretch = stretches.find(|it| it.dimension() == "distinct-types").unwrap();
    let arena = &Arena::new();
    let shrunk = shrink(arena, stretch.with_extent(130).program(arena).into(), |node| {
        let mut has_it = false;
        node.visit(&mut |it| has_it |= matches!(it.shape(), Shape::Splice(Some(Label(257..)), _)));
        let Node::Meta(program) = node else { return false };
        has_it && meta_type(&Cx::new(&Arena::new(), &Paper), EMPTY, program).holds()
    });
    assert!(shrunk.size() <= 40, "{}", shrunk.size());
}

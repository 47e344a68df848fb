//! Drills hold the cases that they are for, and soon.

use metagtlc_gen::{Drill, Settings, Unstructured, bytes, twin};
use metagtlc_spec::{Arena, Cx, EMPTY, Label, MetaTerm, Node, Paper, Shape, figure4::meta_type};
use std::collections::BTreeSet;

fn is_well_typed<'a>(arena: &'a Arena, program: &'a MetaTerm<'a>) -> bool {
    meta_type(&Cx::new(arena, &Paper), EMPTY, program).holds()
}

#[test]
fn most_typing_drills_are_ill_typed_and_all_are_small() {
    let arena = &Arena::new();
    let programs = Vec::from_iter((0..2000).map(|i| Drill::Typing.program(arena, 1, i, &[])));
    let ill_typed = programs.iter().filter(|program| !is_well_typed(arena, program)).count();
    assert!(ill_typed > 1400, "{ill_typed}");
    assert!(programs.iter().all(|program| Node::from(*program).size() <= 40));
}

#[test]
fn chains_are_well_typed_and_each_cast_has_its_own_label() {
    for index in 0..1000 {
        let arena = &Arena::new();
        let program = Drill::Chains.program(arena, 1, index, &[]);
        assert!(is_well_typed(arena, program), "{program}");
        let mut labels = BTreeSet::new();
        Node::from(program).visit(&mut |node| {
            if let Shape::App(Some(label), ..) = node.shape() {
                assert!(labels.insert(label.0), "{program}");
            }
        });
    }
}

#[test]
fn names_of_hosts_of_compilers_and_of_the_user_are_soon_bound() {
    let mut bound = BTreeSet::new();
    for index in 0..130 {
        let arena = &Arena::new();
        let program = Drill::Names { left_out: 0 }.program(arena, 1, index, &["my own".into()]);
        let is_unbound = Node::from(program).size() == 4;
        assert!(is_well_typed(arena, program) != is_unbound, "{program}");
        Node::from(program).visit(&mut |node| {
            if let Shape::Lam(x, ..) = node.shape() {
                bound.insert(x.text().to_owned());
            }
        });
    }
    for name in ["undefined", "def", "t0", "tmp", "my own"] {
        assert!(bound.contains(name), "{name}");
    }
}

#[test]
fn a_twin_differs_in_one_node() {
    let mut twins = 0;
    for index in 0..300 {
        let arena = &Arena::new();
        let program = Drill::Chains.program(arena, 1, index, &[]);
        let bytes = bytes(1, index, &Settings::default());
        let Some(twin) = twin(arena, &mut Unstructured::new(&bytes), program, Some(Label(1)))
        else {
            continue;
        };
        let [old, new] = [program, twin].map(|program| {
            let mut nodes = Vec::new();
            Node::from(program).visit(&mut |node| nodes.push(node));
            nodes
        });
        let changed = old.iter().zip(&new).filter(|(old, new)| !old.has_form_of(**new));
        assert_eq!(changed.count(), 1, "{program} and {twin}");
        twins += 1;
    }
    assert!(twins > 150, "{twins}");
}

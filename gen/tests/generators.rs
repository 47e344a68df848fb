//! What each generator promises, for any bytes.

use metagtlc_gen::{Settings, Unstructured, bytes, cc_term, near_miss, program, shrink};
use metagtlc_spec::figure4::meta_type;
use metagtlc_spec::figure6::has_type;
use metagtlc_spec::{Arena, Cx, EMPTY, Node, Paper, Shape};

fn is_typed(node: Node) -> bool {
    matches!(node, Node::Meta(m) if meta_type(&Cx::new(&Arena::new(), &Paper), EMPTY, m).holds())
}

#[test]
fn any_bytes_give_a_well_typed_program_and_term() {
    let uniform = (0..=255).map(|byte| vec![byte; 4000]);
    let cut_short =
        (0..600).map(|index| bytes(3, index, &Settings::default())[..index as usize / 2].to_vec());
    for bytes in uniform.chain(cut_short) {
        for size in [0, 7, 100] {
            let (arena, settings) = (Arena::new(), Settings::default().with_size(size));
            let program = program(&arena, &mut Unstructured::new(&bytes), &settings);
            assert!(is_typed(program.into()), "{program}");
            let (term, ty) = cc_term(&arena, &mut Unstructured::new(&bytes), &settings);
            assert!(has_type(&Cx::new(&arena, &Paper), EMPTY, term, ty), "{term} : {ty}");
        }
    }
}

#[test]
fn most_near_misses_are_ill_typed_and_some_are_not() {
    let settings = Settings::default();
    let ill_typed = (0..1000).filter(|index| {
        let (arena, first, second) =
            (Arena::new(), bytes(4, *index, &settings), bytes(5, *index, &settings));
        let program = program(&arena, &mut Unstructured::new(&first), &settings);
        !is_typed(near_miss(&arena, &mut Unstructured::new(&second), program).into())
    });
    let count = ill_typed.count();
    assert!((500..980).contains(&count), "{count} of 1,000");
}

#[test]
fn shrinking_keeps_a_program_well_typed_and_failing() {
    let has_a_splice = |node: Node| {
        let mut found = false;
        node.visit(&mut |part| found |= matches!(part.shape(), Shape::Splice(..)));
        found && is_typed(node)
    };
    let (settings, mut sizes) = (Settings::default(), Vec::new());
    for index in 0..30 {
        let (arena, bytes) = (Arena::new(), bytes(6, index, &settings));
        let program = program(&arena, &mut Unstructured::new(&bytes), &settings).into();
        if has_a_splice(program) {
            let small = shrink(&arena, program, has_a_splice);
            assert!(has_a_splice(small), "{small}");
            sizes.push(small.size());
        }
    }
    sizes.sort_unstable();
    assert!(sizes.len() > 10 && sizes[sizes.len() / 2] == 5, "{sizes:?}");
}

#[test]
fn programs_that_tempt_an_optimizer_are_well_typed() {
    for index in 0..500 {
        let (arena, bytes) = (Arena::new(), bytes(4, index, &Settings::default()));
        let bytes = &mut Unstructured::new(&bytes);
        let plain = metagtlc_gen::dataflow_program(&arena, bytes);
        let rewritten = metagtlc_gen::rewritten(&arena, bytes, plain);
        assert!(is_typed(plain.into()) && is_typed(rewritten.into()), "{plain}\n{rewritten}");
    }
}

//! Deep programs work in a debug build: at 300 on a test's own thread, and at the limit on a large stack.

use metagtlc::generator::{self, Unstructured};
use metagtlc::laws::{Laws, Options, Violation, check};
use metagtlc::spec::figure4::meta_type;
use metagtlc::spec::{Arena, Cx, EMPTY, Limits, Node, Paper, Variant};
use metagtlc::wire::{Reply, Request};
use metagtlc::{machine, on_large_stack, reference};

fn nested(before: &str, middle: &str, after: &str, times: usize) -> String {
    [before.repeat(times), middle.into(), after.repeat(times)].concat()
}

fn programs(depth: usize) -> [String; 5] {
    let arrows = nested(r#"["->","#, r#""Int""#, r#","Int"]"#, depth);
    [
        nested(r#"["app",1,["lam","x","*",["var","x"]],"#, r#"["int",7]"#, "]", depth),
        format!(
            r#"["app",1,{},["unit"]]"#,
            nested(r#"["lam","x","*","#, r#"["var","x"]"#, "]", depth)
        ),
        format!(
            r#"["quote",{}]"#,
            nested(r#"["app",["prim","not"],"#, r#"["bool",true]"#, "]", depth)
        ),
        nested(
            r#"["quote",["ann",["splice",1,"#,
            r#"["quote",["int",1]]"#,
            r#"],"Int"]]"#,
            depth / 3,
        ),
        format!(r#"["app",1,["lam","f","*",["var","f"]],["lam","x",{arrows},["unit"]]]"#),
    ]
    .map(|program| format!(r#"{{"id":1,"program":{program},"fuel":9}}"#))
}

fn use_every_entry_point(depth: usize, laws: Laws) {
    for line in programs(depth) {
        let (arena, limits) = (Arena::new(), Limits::default());
        let program = Request::read(&arena, &line).unwrap().program;
        let (cx, node) = (Cx::new(&arena, &Paper), Node::from(program));
        let mut options = Options::default();
        (options.laws, options.fuel) = (laws, 20);
        assert!(check(&cx, node, &options).breaches.is_empty());
        let reply = reference::evaluate(&cx, program, 20, &limits).unwrap();
        assert_eq!(machine::evaluate(&arena, program, u64::MAX, &limits).unwrap().ty, reply.ty);
        let written = reply.line(&1.into());
        assert!(depth > 300 || Reply::read(&arena, &written).is_ok_and(|read| read == reply));
        assert!(format!("{program} {program:80} {program:?}").len() > depth);
        assert!(node.alpha_eq(node.copy(&arena)));
        assert!(cx.explain(|cx| _ = meta_type(cx, EMPTY, program))[0].holds);
        assert!(
            Node::from(generator::near_miss(&arena, &mut Unstructured::new(&[9; 64]), program))
                .size()
                > 0
        );
    }
}

#[test]
fn a_nesting_of_300_works_on_a_test_thread() {
    use_every_entry_point(300, Laws::ALL);
    let (arena, broken, options) =
        (Arena::new(), Variant::new("no-beta").without("β"), Options::default());
    let program = Request::read(&arena, &programs(300)[0]).unwrap().program;
    let breach = check(&Cx::new(&arena, &broken), program.into(), &options).breaches[0];
    assert!(Violation::new(&broken, breach, &options).text.len() < 100);
}

#[test]
fn the_limit_on_nesting_works_on_a_large_stack() {
    on_large_stack(|| use_every_entry_point(9990, Laws::PAPER));
}

#[cfg(feature = "sql")]
#[test]
fn deep_source_text_works() {
    let run = |depth| {
        for text in [
            nested("(", "7", ")", depth),
            nested("(λx. x) (", "7", ")", depth / 2),
            nested("let x = 1 in ", "x", "", depth),
            format!("≺{}≻", nested("1 + (", "7", ")", depth / 2)),
        ] {
            let arena = Arena::new();
            let program =
                metagtlc::pipeline::Program::parse(&arena, "deep.mg", &text, Default::default());
            assert!(program.and_then(|program| program.run(1_000_000)).is_ok());
        }
    };
    run(300);
    on_large_stack(|| run(9900));
}

//! Both engines against the answers of the authors' mechanization.

use metagtlc::spec::definition3_2::{EvalResult, meta_eval};
use metagtlc::spec::{Arena, Cx, Limits, Node, Paper, Type};
use metagtlc::wire::{Outcome, Reply, Request};
use metagtlc::{machine, on_large_stack, reference};

const FILES: [&str; 2] =
    [include_str!("conformance/named.jsonl"), include_str!("conformance/generated.jsonl")];

fn each_case(check: impl for<'a> Fn(&'a Arena, Request<'a>, Reply<'a>) + Sync) {
    let lines: Vec<_> = FILES.iter().flat_map(|file| file.lines()).collect();
    assert_eq!(lines.len(), 1041);
    on_large_stack(|| {
        for line in lines {
            let arena = Arena::new();
            check(&arena, Request::read(&arena, line).unwrap(), Reply::read(&arena, line).unwrap());
        }
    });
}

#[test]
fn the_spec_gives_each_result_type_compiled_term_and_rule() {
    each_case(|arena, Request { program, fuel, .. }, expected| {
        let actual =
            reference::evaluate(&Cx::new(arena, &Paper), program, fuel, &Limits::default())
                .unwrap();
        assert!(actual.result.agrees_with(expected.result), "{program} gives {}", actual.result);
        assert_eq!((actual.ty, &actual.rules), (expected.ty, &expected.rules), "{program}");
        match (actual.compiled, expected.compiled) {
            (Some(m), Some(n)) => {
                assert!(Node::from(m).alpha_eq(n.into()), "{program} compiles to {m}")
            }
            (m, n) => assert_eq!(m, n),
        }
    });
}

#[test]
fn the_machine_gives_each_result_and_type() {
    each_case(|arena, Request { program, fuel, .. }, expected| {
        let actual = machine::evaluate(arena, program, fuel, &Limits::default()).unwrap();
        assert_eq!(actual.ty, expected.ty, "{program}");
        // Its fuel goes further than Figure 7's, so it may finish where the case times out.
        let right = match expected.result {
            Outcome::Timeout if actual.result != Outcome::Timeout => {
                reference::evaluate(
                    &Cx::new(arena, &Paper),
                    program,
                    100 * fuel.max(10),
                    &Limits::default(),
                )
                .unwrap()
                .result
            }
            result => result,
        };
        assert!(actual.result.agrees_with(right), "{program} gives {}", actual.result);
    });
}

#[test]
fn definition_3_2_gives_each_result_of_type_code() {
    each_case(|arena, Request { program, fuel, .. }, expected| {
        let result = meta_eval(&Cx::new(arena, &Paper), program, fuel).unwrap();
        assert_eq!(result.is_some(), matches!(expected.ty, Some(Type::Code(_))), "{program}");
        let outcome = match result {
            Some(EvalResult::Object(code)) => Outcome::Code(code),
            Some(EvalResult::Blamed(label)) => Outcome::Blame(label),
            Some(EvalResult::Diverge | EvalResult::Timeout) => Outcome::Timeout,
            Some(EvalResult::Stuck) => Outcome::Stuck,
            None => return,
        };
        assert!(outcome.agrees_with(expected.result), "{program} gives {outcome}");
    });
}

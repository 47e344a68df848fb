//! The search, run forwards, gives the answers of the compiled paper.

use super::{Model, Typed};
use crate::generator::{Settings, Unstructured, bytes, near_miss, program};
use crate::spec::figure4::meta_type;
use crate::spec::figure7::{is_value, step};
use crate::spec::figure9::compile;
use crate::spec::grammar::GRAMMAR;
use crate::spec::{Arena, Calculus, Cx, EMPTY, MetaTerm, Node, Paper, Sort};
use crate::wire::Request;
use metagtlc_rules::search::{Machine, WILD};

/// With nothing remembered, typing takes time exponential in how deep applications nest.
const MOST_WORK: u64 = 300_000;

/// Whether the search went to the end. Every answer that it gave on the way is compared.
fn agrees<'a>(model: &Model, arena: &'a Arena, program: &'a MetaTerm<'a>, remembers: bool) -> bool {
    let (cx, mut machine, tags) =
        (Cx::new(arena, &Paper), Machine::new(&model.language), &model.tags);
    let generic = model.node(&mut machine.store, program.into()).unwrap();
    let empty = machine.store.make(tags.empty, &[]);
    (machine.remembers, machine.work) = (remembers, if remembers { u64::MAX } else { MOST_WORK });
    let types = machine.ask(tags.meta_type, &[empty, generic, WILD]);
    let compiled = machine.ask(tags.compile, &[empty, generic, WILD, WILD]);
    if machine.halt.is_some() {
        return false;
    }
    let typed = Typed { model, store: &machine.store, arena };
    let types =
        Vec::from_iter(types.iter().map(|answer| typed.ty(typed.store.parts(*answer)[2]).unwrap()));
    assert_eq!(types, Vec::from_iter(meta_type(&cx, EMPTY, program)), "{program}");
    assert_eq!(compiled.len(), types.len(), "{program}");
    let Some((_, mut term)) = compile(&cx, EMPTY, program).first() else { return true };
    let [_, _, ty, mut generic, ..] = machine.store.padded(compiled[0]);
    for _ in 0..300 {
        let own =
            Typed { model, store: &machine.store, arena }.node(generic, Sort::CcTerm).unwrap();
        assert!(own.alpha_eq(Node::CcTerm(term)), "{own} is not {term}");
        machine.resume(if remembers { u64::MAX } else { MOST_WORK });
        let facts = [
            machine.holds(tags.cc_type, &[empty, generic, ty]),
            machine.holds(tags.is_value, &[generic]),
        ];
        let reducts = machine.ask(tags.step, &[generic, WILD]);
        if machine.halt.is_some() {
            return false;
        }
        assert_eq!(
            (facts, reducts.len()),
            ([true, is_value(&cx, term).holds()], step(&cx, term).count()),
            "{term}"
        );
        let Some((next, answer)) = step(&cx, term).first().zip(reducts.first()) else { break };
        (term, generic) = (next, machine.store.parts(*answer)[1]);
        if machine.store.size(generic) > 5000 {
            break;
        }
    }
    true
}

#[test]
fn the_search_agrees_with_the_compiled_paper() {
    let mut model = Model::new(Paper.as_variant(), &GRAMMAR);
    model.language.finish();
    let files = std::fs::read_dir("tests/conformance").unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|end| end == "jsonl"));
    let cases = String::from_iter(files.map(|path| std::fs::read_to_string(path).unwrap()));
    crate::on_large_stack(|| {
        let (settings, mut lines, mut unfinished) =
            (Settings::default().with_size(40), cases.lines(), 0);
        let total = cases.lines().count() as u64 + 400;
        for index in 0..total {
            let (arena, bytes) = (Arena::new(), bytes(4, index, &settings));
            let bytes = &mut Unstructured::new(&bytes);
            let program = match (lines.next(), program(&arena, bytes, &settings)) {
                (Some(line), _) => Request::read(&arena, line).unwrap().program,
                (None, program) if index % 4 == 0 => near_miss(&arena, bytes, program),
                (None, program) => program,
            };
            unfinished += u64::from(!agrees(&model, &arena, program, false));
            assert!(agrees(&model, &arena, program, true));
        }
        assert!(
            unfinished < total / 20,
            "{unfinished} of {total} were compared only with the memo"
        );
    });
}

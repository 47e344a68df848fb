//! The search, run forwards, gives the answers of the compiled paper.

use super::Generic;
use crate::generator::{Settings, Unstructured, bytes, near_miss, program};
use crate::semantics::{Caches, Engine, Semantics, Setting, Syntax};
use crate::spec::{Arena, Calculus, Cx, MetaTerm, Paper};
use crate::wire::Request;

/// Whether the search went to the end. Every answer that it gave on the way is compared.
fn agrees(program: &MetaTerm, caches: Caches) -> bool {
    let engine = Generic::of(Paper.as_variant());
    let memory = engine.memory();
    let generic = engine.open(&memory, &Setting { caches, ..Setting::default() });
    let compiled = Cx::new(generic.arena(), &Paper);
    let types = generic.types(generic.empty(), generic.adopt(program));
    let compilations = generic.compilations(generic.empty(), generic.adopt(program));
    if generic.within_limits().is_err() {
        return false;
    }
    let as_paper = |terms: &[_]| Vec::from_iter(terms.iter().copied().filter_map(Syntax::paper));
    assert_eq!(as_paper(&types), compiled.types(compiled.empty(), program.into()), "{program}");
    assert_eq!(compilations.len(), types.len(), "{program}");
    let Some(&first) = compilations.first() else { return true };
    let mut term = first.term;
    assert_eq!(term.paper(), Some(compiled.compilations(compiled.empty(), program.into())[0].term));
    let mut limits = crate::spec::Limits::default();
    limits.size = 3000;
    for _ in 0..300 {
        let own = term.paper().unwrap();
        let is_typed = generic.has_type(generic.empty(), term, first.ty);
        let is_value = generic.is_finished(term);
        let reducts = generic.reducts(term);
        if generic.within_limits().is_err() {
            return false;
        }
        assert!(is_typed && is_value == compiled.is_finished(own), "{term}");
        assert_eq!(as_paper(&reducts), compiled.reducts(own), "{term}");
        assert_eq!(term.measure(&limits), own.measure(&limits), "{term}");
        match reducts.first() {
            Some(next) if next.measure(&limits).is_ok() => term = *next,
            _ => break,
        }
    }
    true
}

#[test]
fn the_search_agrees_with_the_compiled_paper() {
    let files = std::fs::read_dir("tests/conformance").unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|end| end == "jsonl"));
    let cases = String::from_iter(files.map(|path| std::fs::read_to_string(path).unwrap()));
    crate::on_large_stack(|| {
        let settings = Settings::default().with_size(40);
        let mut lines = cases.lines();
        let mut unfinished = 0;
        let total = cases.lines().count() as u64 + 400;
        for index in 0..total {
            let arena = Arena::new();
            let bytes = bytes(4, index, &settings);
            let bytes = &mut Unstructured::new(&bytes);
            let program = match (lines.next(), program(&arena, bytes, &settings)) {
                (Some(line), _) => Request::read(&arena, line).unwrap().program,
                (None, program) if index % 4 == 0 => near_miss(&arena, bytes, program),
                (None, program) => program,
            };
            unfinished += u64::from(!agrees(program, Caches::None));
            assert!(agrees(program, Caches::All));
        }
        assert!(
            unfinished < total / 20,
            "{unfinished} of {total} were compared only with the memo"
        );
    });
}

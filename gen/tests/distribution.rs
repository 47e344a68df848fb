//! What the generated programs are like. `cargo test --release --test distribution -- --ignored
//! --nocapture` prints the figures for 100,000 programs.

use metagtlc_gen::{Settings, Unstructured, bytes, program};
use metagtlc_spec::definition3_2::{End, reduce};
use metagtlc_spec::engine::paper_rules;
use metagtlc_spec::figure4::meta_type;
use metagtlc_spec::figure6::has_type;
use metagtlc_spec::figure9::compile;
use metagtlc_spec::{Arena, CcTerm, Cx, EMPTY, JUDGMENTS, Limits, Node, Paper};
use std::collections::{BTreeMap, HashSet};

fn is_code(term: &CcTerm) -> bool {
    matches!(term, CcTerm::Quote(_)) || matches!(term, CcTerm::Cast(inner, _) if is_code(inner))
}

fn distribution(seed: u64, samples: u64) {
    let (settings, mut limits) = (Settings::default(), Limits::default());
    limits.size = 50_000;
    let (mut distinct, mut steps, mut nodes) = (HashSet::new(), Vec::new(), 0);
    let mut counts = BTreeMap::<&str, u64>::new();
    for index in 0..samples {
        let (arena, bytes) = (Arena::new(), bytes(seed, index, &settings));
        let cx = Cx::new(&arena, &Paper);
        let program = program(&arena, &mut Unstructured::new(&bytes), &settings);
        assert!(meta_type(&cx, EMPTY, program).holds(), "ill typed: {program}");
        let (ty, term) = compile(&cx, EMPTY, program).first().unwrap();
        assert!(has_type(&cx, EMPTY, term, ty));
        let run = reduce(&cx, term, 1000, &limits, &mut ());
        assert!(run.is_err() || has_type(&cx, EMPTY, run.unwrap().term, ty));
        let outcome = match run.map(|run| (run.end, is_code(run.term))) {
            Ok((End::Value, true)) => "code",
            Ok((End::Blame(_), _)) => "blame",
            Ok((End::Timeout, _)) | Err(_) => "timeout",
            _ => "other value",
        };
        let fired = paper_rules().zip(cx.firings()).filter(|(_, firings)| *firings > 0);
        for name in fired.map(|(rule, _)| rule.name).chain([outcome]) {
            *counts.entry(name).or_default() += 1;
        }
        distinct.insert(program.to_string());
        steps.push(run.map_or(1000, |run| run.steps));
        nodes += Node::from(program).size() as u64;
    }
    steps.sort_unstable();
    let percent = |count: u64| 100.0 * count as f64 / samples as f64;
    let share = |name| percent(counts.get(name).copied().unwrap_or(0));
    let redexes = paper_rules().filter(|rule| rule.wire_name.is_some());
    let rarest = redexes.map(|rule| share(rule.name)).fold(100.0, f64::min);
    let figures = [
        ("distinct, %", percent(distinct.len() as u64), 90.0..=100.0),
        ("take a step, %", percent(steps.iter().filter(|n| **n > 0).count() as u64), 95.0..=100.0),
        ("median steps", steps[steps.len() / 2] as f64, 20.0..=1000.0),
        ("mean steps", steps.iter().sum::<u64>() as f64 / samples as f64, 20.0..=100.0),
        ("mean nodes", nodes as f64 / samples as f64, 50.0..=150.0),
        ("end in code, %", share("code"), 45.0..=100.0),
        ("end in blame, %", share("blame"), 15.0..=40.0),
        ("time out or run away, %", share("timeout"), 0.01..=2.0),
        ("use the rarest redex rule, %", rarest, 0.5..=100.0),
        ("rename a binder to avoid capture, %", share("subst-rename"), 1.0..=100.0),
    ];
    figures.iter().for_each(|(what, value, _)| println!("{what}: {value:.2}"));
    for (what, value, wanted) in figures {
        assert!(wanted.contains(&value), "{what}: {value} is outside {wanted:?}");
    }
    let figures_4_to_9 = |place| (4..=9).any(|n| place == format!("Figure {n}"));
    for rule in JUDGMENTS.iter().filter(|j| figures_4_to_9(j.place)).flat_map(|j| j.rules) {
        assert!(share(rule.name) > 0.0, "{} never fires", rule.name);
    }
}

#[test]
fn programs_are_well_typed_varied_and_run_deep() {
    distribution(1, 5000);
}

#[test]
#[ignore = "prints the figures in docs/performance.md"]
fn figures_for_a_hundred_thousand_programs() {
    distribution(1, 100_000);
}

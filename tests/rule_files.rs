//! Calculi from rule files: what is printed is what runs, and mistakes name their place.

mod common;

use common::{Ran, encodings, feed, folder, properties, read, run, run_in};
use metagtlc::calculi::{self, Hunt, hunt};
use metagtlc::generator::{Enumeration, Settings, Unstructured, bytes, near_miss, program};
use metagtlc::spec::{Arena, Cx, Limits, Node, Paper};
use metagtlc::wire::Request;
use metagtlc::{on_large_stack, reference};
use rayon::prelude::*;

fn with_rules(text: impl AsRef<[u8]>, command: &str) -> Ran {
    run_in(folder(&[("my.rules", text)]), &format!("{command} --calculus my.rules"), "")
}

const VERIFY: &str = "verify --seed 1 --samples 300";

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn the_printed_rules_give_the_answers_of_the_compiled_ones() {
    let listing = run("rules").out;
    for text in [&listing, &run("rules --ascii").out] {
        let ran = with_rules(text, "rules");
        assert_eq!((&ran.out, &*ran.err), (&listing, ""));
    }
    assert!(run("rules --ascii").out.is_ascii());

    let calculus = calculi::read("printed", &listing).unwrap().calculus;
    let still_compiled = calculus.rules().count() - calculus.added_rules().count();
    assert_eq!(
        still_compiled, 15,
        "only δ, substitution, Emptyᵐ and Figure 10 are not run from the text"
    );
    let cases: String = std::fs::read_dir("tests/conformance")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| {
            path.extension().is_some_and(|extension| extension == "jsonl")
                && !path.ends_with("thresholds.jsonl")
        })
        .map(read)
        .collect();
    on_large_stack(|| {
        let (settings, limits) = (Settings::default(), Limits::default());
        let mut lines = cases.lines();
        for index in 0..cases.lines().count() as u64 + 1500 {
            let (arena, bytes) = (Arena::new(), bytes(3, index, &settings));
            let bytes = &mut Unstructured::new(&bytes);
            let program = match (lines.next(), program(&arena, bytes, &settings)) {
                (Some(line), _) => Request::read(&arena, line).unwrap().program,
                (None, program) if index % 4 == 0 => near_miss(&arena, bytes, program),
                (None, program) => program,
            };
            let compiled = reference::evaluate(&Cx::new(&arena, &Paper), program, 1000, &limits);
            // With no tables, a copy of one of the paper's rules is interpreted too.
            let cx = Cx::new(&arena, &calculus).with_tables(index % 8 == 7);
            assert_eq!(
                reference::evaluate(&cx, program, 1000, &limits).ok(),
                compiled.ok(),
                "{program}"
            );
        }
    });
    with_rules(&listing, &format!("{VERIFY} --laws all")).says(0, "PASSED");
}

#[test]
fn an_edited_listing_is_refuted_and_replayed() {
    let edited =
        run("rules").out.replace("V⟨code! S⟩⟨code?ˡ T⟩ ⟶ blame ℓ", "V⟨code! S⟩⟨code?ˡ T⟩ ⟶ V");
    with_rules(&edited, VERIFY).says(1, "VIOLATION of preservation").says(1, "--calculus my.rules");
    let listed = with_rules(&edited, "rules").out;
    assert_eq!(listed.matches("# changed").count(), 1);
    assert_eq!(with_rules(&listed, "rules").out, listed);
    assert_eq!(with_rules(&edited, "rules --latex").out.matches(r"\boxed").count(), 1);
    with_rules(edited.replace("inert-fun\n", "inert-arrow\n"), "rules")
        .says(0, "leaves out inert-fun");
}

#[test]
fn copies_of_the_papers_rules_keep_their_order_and_their_counts() {
    // With no `value V`, rules overlap, and their order decides which reduct is followed.
    let listing = run("rules").out;
    let edited = listing.replacen("  value V\n  ────────────────── seq", "  --- seq", 1);
    assert_ne!(edited, listing);
    let report =
        with_rules(&edited, "verify --seed 1 --samples 150 --size 30 --laws tables --json");
    let report = report.says(0, "").json();
    assert!(report["laws"]["tables"].as_u64() > Some(100), "{report}");
    assert!(report["rules"]["β"].as_u64() > Some(100), "{report}");
}

#[test]
fn premises_come_in_any_order_and_functions_go_anywhere() {
    let rules = "
        coerce G ⋆ ℓ = d    coerce A G ℓ = c
        A ≠ G    G = ground A
        --- coerce-to-⋆
        coerce A ⋆ ℓ = c ; d

        value V
        --- β
        (λx:A. N) V ⟶ N[x := V]

        M --> N
        --- xi
        F[M] --> F[N]

        value V
        --- proj
        V<G!><G?^l> --> V

        Γ ⊢ᶜ L : A → B    Γ ⊢ᶜ M : A
        --- ⊢ᶜ-app
        Γ ⊢ᶜ L M : B

        Γ ⊢ᵐ M : A ⇝ M′    A ∼ Code T
        --- ⇝ᵒ-splice
        Γ ⊢ᵒ ~ˡN ⇐ T ⇝ ~M′⟨coerce A (Code T) ℓ⟩";
    with_rules(rules, VERIFY).says(2, "nothing binds `M`");
    with_rules(rules.replace("~ˡN", "~ˡM"), &format!("{VERIFY} --laws all")).says(0, "PASSED");
}

#[test]
fn declarations_are_used_by_the_generator() {
    let rules = "base Colour\nconstant red : Colour\nconstant code : Colour -> Int\n\n--- δ-code\ncode red ⟶ 7";
    let report = with_rules(rules, &format!("{VERIFY} --json")).says(0, "").json();
    assert!(report["samples_by_rule"]["δ-code"].as_u64().unwrap() >= 3, "{report}");
    with_rules(rules.replace("⟶ 7", "⟶ true"), VERIFY).says(1, "VIOLATION of preservation");
    with_rules("base Colour", VERIFY).says(0, "no constant has the type `Colour`");
}

#[test]
fn mistakes_have_a_line_and_a_caret() {
    let mistakes = [
        "valeu V\n--- id\nV⟨id a⟩ ⟶ V",
        "remove xi-splce",
        "--- id\nM⟨id a⟩ → M",
        "Γ ⊢ M : A\n--- quote\nΓ ⊢ᵐ M : ⋆",
        "--- id\nM⟨id a⟩ ⟶ N",
        "--- id\nM⟨A⟩ ⟶ M",
        "Γ ⊢ᵐ M : A\n--- quote\nΓ ⊢ᵐ ≺M≻ : Code T",
        "--- lifted\nA ∼ Code A",
        "ground A → B = C\n--- odd\nA → B ∼ C",
        "--- id\n(M⟨id a⟩ ⟶ M",
        "--- δ-add\nδ(k₁, k₂) = k₁",
        "remove subst",
        "value V\n\n--- id\nV⟨id a⟩ ⟶ V",
        "remove id\n\n--- id\nM⟨id a⟩ ⟶ M",
        "constant k : Int",
        "constant f : A → A",
        "--- side\nsplice-free M",
        "--- code-proj-blam\nV⟨code! S⟩⟨code?ˡ T⟩ ⟶ V",
    ];
    let page: String = mistakes
        .iter()
        .map(|text| with_rules(text, "rules"))
        .map(|ran| format!("{}exit status {}\n\n", ran.err, ran.status))
        .collect();
    insta::assert_snapshot!(page);
    run("verify --calculus missing.rules").says(2, "cannot read missing.rules");
}

#[test]
fn a_rule_without_end_is_named() {
    with_rules("Γ ⊢ᵐ M : A    A ∼ ⋆\n--- subsume\nΓ ⊢ᵐ M : ⋆", VERIFY)
        .says(2, "the rule subsume recurses without end");
    for wider in ["(A → A)", "(A → ⋆)"] {
        with_rules(format!("{wider} ∼ B\n--- widen\nA ∼ B"), VERIFY)
            .says(2, "the rule widen recurses without end");
    }
    let doubling = "value V\n--- seq\nV⟨c ; d⟩ ⟶ V⟨(c ; d) ; (c ; d)⟩";
    with_rules(doubling, "verify --seed 1 --samples 20 --laws determinism")
        .says(2, "the rule seq grows a term past the limit");
    with_rules("value V\n--- id\nV⟨id a⟩ ⟶ V⟨id a⟩", "verify --seed 1 --samples 20")
        .says(0, "of the added rules, id fired most");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn rules_that_overlap_do_not_take_exponential_time() {
    let program = (0..60).fold("≺1≻".to_owned(), |body, _| {
        format!("(λx:Int. ≺1 + ~((λy:Code Int. y) ({body}))≻) 0")
    });
    let twice = [
        "Γ, x:mtype A ⊢ᵐ M : B\n--- again\nΓ ⊢ᵐ λx:A. M : A → B",
        "Γ ⊢ᵒ L ⇒ S → T    Γ ⊢ᵒ M ⇐ S\n--- again\nΓ ⊢ᵒ L M ⇒ T",
        "Γ, x:mtype A ⊢ᶜ M : B\n--- again\nΓ ⊢ᶜ λx:A. M : A → B",
        "M ⟶ N\n--- again\nM⟨c⟩ ⟶ N⟨c⟩",
    ];
    for rules in twice {
        let files = folder(&[("my.rules", rules)]);
        run_in(&files, "check --derivation --calculus my.rules -", &program).says(0, "⊢ᵐ 0 : Int");
        run_in(&files, "trace --fuel 200 --calculus my.rules -", &program)
            .says(2, "out of fuel after 200");
        with_rules(rules, VERIFY).says(0, "PASSED");
    }
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let text =
        "# Zoë's rule\nconstant lift : Int -> Code Int\n\n-------- lifted\nlift k --> <<k>>\n";
    let listing = with_rules(text, "rules").says(0, "# added").out.clone();
    let others = [
        ("tabs", text.replace(' ', "\t").into()),
        ("non-breaking spaces", text.replace(' ', "\u{a0}").into()),
    ];
    for (how, bytes) in encodings(text).into_iter().chain(others) {
        assert_eq!(with_rules(bytes, "rules").out, listing, "{how}");
    }
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn damaged_rules_give_a_calculus_or_a_message() {
    let listing = run("rules").out;
    let rules: Vec<Vec<char>> = listing.split("\n\n").map(|rule| rule.chars().collect()).collect();
    on_large_stack(|| {
        for index in 0..1500 {
            let dice: Vec<_> =
                bytes(5, index, &Settings::default()).into_iter().map(usize::from).collect();
            let (mut rule, other) =
                (rules[dice[0] % rules.len()].clone(), &rules[dice[1] % rules.len()]);
            let (at, from) = (
                rule.len() - 1 - dice[2] % rule.len().min(30),
                other.len() - 1 - dice[3] % other.len().min(30),
            );
            rule.splice(
                at..(at + dice[4] % 4).min(rule.len()),
                other[from..].iter().copied().take(dice[5] % 6),
            );
            properties::rules(String::from_iter(rule).as_bytes());
        }
    });
}

#[test]
fn shards_merge_only_if_their_rules_are_the_same() {
    let lift = read("examples/rules/lift.rules");
    let shard = |name: &str, text: &str, part| {
        run_in(
            folder(&[(name, text)]),
            &format!("verify --seed 1 --samples 200 --json --shard {part}/2 --calculus {name}"),
            "",
        )
        .out
    };
    let first = shard("a.rules", &lift, 1);
    feed("merge -", first.clone() + &shard("b.rules", &format!("# A comment.\n{lift}"), 2))
        .says(0, "PASSED");
    feed("merge -", first + &shard("a.rules", &lift.replace("≺k≻", "≺0≻"), 2))
        .says(2, "has the rules");
}

#[test]
fn the_examples_do_what_the_manual_says() {
    let verify = |name: &str, flags: &str| {
        run(&format!("verify --calculus examples/rules/{name}.rules --seed 1 {flags}"))
    };
    verify("lift", "--samples 2000").says(0, "PASSED");
    verify("synthesizing-splice", "--samples 2000").says(0, "PASSED");
    verify("direct-casts", "--samples 2000").says(0, "PASSED");
    let manual = read("docs/rule-examples.md");
    let refuted = [
        ("run", "--samples 2000 --laws progress"),
        ("synthesizing-splice", "--samples 2000 --laws static-guarantee"),
    ];
    for (name, flags) in refuted {
        let report = verify(name, &format!("{flags} --json")).says(1, "").json();
        assert!(
            manual.contains(report["violations"][0]["text"].as_str().unwrap()),
            "{name}: {}",
            report["violations"][0]["text"]
        );
    }
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn the_manual_has_the_smallest_program_that_direct_casts_change() {
    let direct = calculi::load("examples/rules/direct-casts.rules").unwrap().calculus;
    let (all, limits) = (Enumeration::up_to(6).unwrap(), Limits::default());
    let differing = (0..).find_map(|index| {
        let arena = Arena::new();
        let program = all.program(&arena, index).unwrap();
        let ours =
            reference::evaluate(&Cx::new(&arena, &direct), program, 100, &limits).unwrap().result;
        let papers =
            reference::evaluate(&Cx::new(&arena, &Paper), program, 100, &limits).unwrap().result;
        (ours != papers).then(|| {
            (
                Node::from(program).size(),
                format!(
                    "{program}\n```\n\nThe paper gives `{papers}`, and direct casts give `{ours}`."
                ),
            )
        })
    });
    let (nodes, shown) = differing.unwrap();
    assert!(nodes == 6 && read("docs/rule-examples.md").contains(&shown), "{nodes}: {shown}");
}

#[test]
#[ignore = "it is slow, so .ci/run runs it"]
fn systematic_mutants_die_unless_they_are_equivalent() {
    let all = calculi::systematic();
    let counts = format!("{} of them, and {} more", all.mutants.len(), all.equivalent.len());
    assert!(all.mutants.len() >= 400 && read("docs/calculi.md").contains(&counts), "{counts}");
    let mut brief = Hunt::default();
    brief.samples = 10;
    let mut full = Hunt::default();
    full.seed = 1;
    let kills = all.mutants.par_iter().map(|mutant| {
        let (kill, name) =
            (on_large_stack(|| hunt(&mutant.calculus, &full)), mutant.calculus.name());
        (kill.unwrap_or_else(|| panic!("{name} survives")).samples, name)
    });
    println!("the slowest kill: {:?}", kills.max());
    on_large_stack(|| {
        for mutant in &all.equivalent {
            assert!(
                hunt(&mutant.calculus, &brief).is_none(),
                "{} is not equivalent",
                mutant.calculus.name()
            );
        }
    });
    run("verify --calculus code-proj:premise2:flipped --seed 1 --samples 200").says(1, "FAILED");
}

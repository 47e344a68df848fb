//! The export to Lean. `spec/lean/check` has what needs Lean itself.

mod common;

use common::{folder, read, run, run_in};

#[test]
fn the_proofs_are_about_the_rules_that_run() {
    let printed = run("rules --lean").out;
    assert!(
        printed == read("spec/lean/MetaGTLC/Rules.lean").replace("\r\n", "\n"),
        "run `metagtlc rules --lean > spec/lean/MetaGTLC/Rules.lean`, and then spec/lean/check"
    );
    for rule in metagtlc::spec::engine::paper_rules() {
        let is_named = |name| printed.contains(&format!("\n  | {name} "));
        assert!(
            is_named(format!("«{}»", rule.name)) || is_named(rule.name.into()),
            "{}",
            rule.name
        );
    }
}

#[test]
fn a_calculus_brings_its_constants_and_base_types() {
    run("rules --lean --calculus tests/rules/everything.rules")
        .says(0, "  | Colour'\n")
        .says(0, "  | .red' => some (.ofBaseType .Colour')")
        .says(0, "step (.App (.Const .end') (.Const .red'))");
}

#[test]
fn what_cannot_be_exported_is_named() {
    run("rules --lean --calculus pipeline").says(2, "the rule δ-builtin cannot be exported");
    let files = folder(&[("my.rules", "¬ M ⟶ _\n--- lazy\nM⟨c⟩ ⟶ M")]);
    run_in(files, "rules --lean --calculus my.rules", "")
        .says(2, "the rule lazy cannot be exported");
}

//! The export to Lean. `spec/lean/check` has what needs Lean itself.

mod common;

use common::{Ran, folder, read, run, run_in};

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

#[test]
fn two_judgments_that_deny_each_other_are_no_relations() {
    let rules = "judgment A big\njudgment A small\n\n\
        ¬ A small\n--- otherwise\nA big\n\nB big\n--- results\n(A → B) small";
    export_of(rules).says(2, "the rule otherwise cannot be exported");
}

#[test]
fn an_object_type_must_be_a_type() {
    export_of("g ::= low\nA ::= … | Box g\nT ::= … | Box T")
        .says(2, "the form `Box _` cannot be exported");
    export_of("variable X : T\nT ::= … | List T\n\n--- ground-var\nground X = X")
        .says(2, "`List _` cannot be exported to Lean: it may be put for a meta type");
}

fn export_of(rules: &str) -> Ran {
    run_in(folder(&[("my.rules", rules)]), "rules --lean --calculus my.rules", "")
}

fn export(name: &str) -> Ran {
    run(&format!("rules --lean --calculus tests/rules/exported/{name}.rules"))
}

#[test]
fn an_export_with_its_own_syntax_stands_alone_and_has_every_rule_and_lemma() {
    let files =
        ["lists", "recursion", "records", "control", "any-sort", "only-lemmas", "declarations"];
    let files = files.map(|name| format!("tests/rules/exported/{name}.rules"));
    for file in files.iter().map(String::as_str).chain(["examples/rules/pairs.rules"]) {
        let lean = run(&format!("rules --lean --calculus {file}"));
        for word in ["import ", "sorry", "axiom", "partial def"] {
            assert!(!lean.out.contains(word), "{file} has {word}");
        }
        let rules = run(&format!("rules --calculus {file}")).out;
        let lemmas = run(&format!("rules --lemmas --calculus {file}")).out;
        for line in rules.lines().chain(lemmas.lines()) {
            if let Some((_, name)) = line.split_once("─ ") {
                lean.says(0, &format!("\n  | «{name}"));
            } else if let Some((_, name)) = line.split_once("═ ") {
                lean.says(0, &format!("def Lemma.«{name}» : Prop"));
            }
        }
    }
}

#[test]
fn a_file_may_remove_or_replace_a_lemma_of_the_paper() {
    let lean = export("control");
    lean.says(0, "M = (.«throw _» _u2)");
    assert_eq!(lean.out.matches("def Lemma.«progress").count(), 1);
    assert!(!lean.out.contains("canonical-forms"));
}

#[test]
fn a_lemma_quantifies_as_verify_does() {
    export("only-lemmas")
        .says(0, "∀ {A B C : Ty},\n    consistent A B →\n    consistent B C →\n    consistent A C\n")
        .says(0, "∀ {A B : Ty} {ℓ : Label},\n    consistent A B →\n    (∃ c₁ : Coercion, coerce A B ℓ c₁ ∧")
        .says(0, "∀ {c : Coercion} {A _u1 : Ty},")
        .says(0, "(¬ ∃ _u2 : Ty, ground A _u2) →\n    A = .Star ∨\n    (∃ _u3 : Coercion,");
}

#[test]
fn a_fresh_name_avoids_the_goal_and_other_fresh_names() {
    export("recursion")
        .says(0, "is_fresh y ([x] ++ CcTerm.names M ++ CcTerm.names N) →")
        .says(0, "is_fresh z ([x] ++ CcTerm.names M ++ CcTerm.names N ++ [y]) →")
        .says(0, "is_fresh z (Env.names Γ ++ [x] ++ CcTerm.names N) →");
    // What `_` matches is in the goal too.
    export_of("z fresh\n--- forget\n_⟨c → d⟩ ⟶ λz:⋆. z").says(0, "is_fresh z (CcTerm.names M₁) →");
}

#[test]
fn a_matched_binder_is_new_unless_it_has_a_value() {
    export("declarations")
        .says(0, "is_fresh u (Env.names_u Γ ++ [w] ++ CcTerm.names_u M) →")
        .says(0, ":\n      «_ opens _ to _» X (.«∃_. _» (Ty.map_X (close X) A)) A\n")
        .says(0, "(¬ ∃ _u1 : Ty, A = (.«∃_. _» _u1)) →");
}

#[test]
fn the_lemmas_of_the_paper_hold_in_each_state_that_is_reached() {
    export("declarations").says(
        0,
        "reached program_ μ →\n    cc_type Γ M A μ →\n    step M N μ μ₁ →\n    cc_type Γ N A μ₁\n",
    );
}

#[test]
fn verify_finds_what_lean_proves_of_declarations() {
    let proofs = read("spec/lean/Exports/Declarations.lean");
    let laws = proofs.split("Lemma.«").skip(1).filter_map(|rest| rest.split('»').next());
    let laws = Vec::from_iter(laws);
    assert_eq!(laws.len(), 10);
    let calculus = "--calculus tests/rules/exported/declarations.rules";
    let command =
        format!("verify --seed 1 --samples 20 --json {calculus} --laws {}", laws.join(","));
    let report = run(&command).json();
    assert_eq!(report["violations"], serde_json::json!([]));
    for law in laws {
        assert_eq!(report["laws"][law], 1, "{law}");
    }
}

#[test]
fn a_frame_that_no_rule_has_is_left_out() {
    let rules = "Mᶜ ::= … | stop M\n\n--- ⊢ᶜ-stop\nΓ ⊢ᶜ stop M : Int\n\n";
    let lean = export_of(rules);
    assert!(!lean.says(0, "inductive Frame").out.contains("stop □") && !lean.out.contains("□»"));
    export_of(&format!("{rules}--- F-stop\nstop M = (stop □)[M]")).says(0, "\n  | «stop □'»\n");
    export_of(&format!("{rules}M ⟶ N\n=== any-frame\nF[M] ⟶ F[N]")).says(0, "\n  | «stop □'»\n");
}

#[test]
fn a_rule_holds_at_each_sort_that_has_its_forms() {
    export("any-sort")
        .says(0, "«simple _» (.Cast M c)")
        .says(0, "«simple _ (MetaTerm)» M →\n      «simple _ (MetaTerm)» (.Lam x A M)\n\n");
    export("declarations")
        .says(0, "X ∈ MetaTerm.names_X M →\n      «_ mentions _ (MetaTerm)» M X")
        .says(0, "«_ at _ is _ (MetaTerm)» M X (MetaTerm.graft_X X (.ofBaseType .Int) M)");
}

#[test]
fn names_are_kept_apart_from_each_other_and_from_those_of_lean() {
    export("names")
        .says(0, "| «rec'» {A : Ty} :\n      «_ where _» (.«do _ #2» A) (.«do _» .end')")
        .says(0, "inductive «_ where _ #2» : «Sort_τ» → «Sort_τ» → Prop")
        .says(0, "∀ {step_ Ty_ : Sort_fun},");
}

#[test]
fn an_object_type_that_is_no_meta_type_is_exported() {
    let folder = common::folder(&[("my.rules", "T ::= … | List T")]);
    let export = common::run_in(folder, "rules --lean --calculus my.rules", "");
    let types = export.says(0, "").out.split("inductive Ty where").nth(1).unwrap();
    assert!(!types.split("\n\n").next().unwrap().contains("List"), "{types:.400}");
}

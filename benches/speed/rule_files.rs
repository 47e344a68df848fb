//! Rules that are read from text, beside the same rules in Rust.

use crate::measure::{METAGTLC, in_turn, output};
use metagtlc::calculi;
use metagtlc::campaign::{Campaign, Source};
use metagtlc::spec::Coercion::Seq;
use metagtlc::spec::Type::Fun;
use metagtlc::spec::figure3::consistent;
use metagtlc::spec::figure4::{MetaTerm, meta_type};
use metagtlc::spec::figure7::{is_value, step};
use metagtlc::spec::substitution::substitute;
use metagtlc::spec::{Calculus, CcTerm::*, Paper, Variant, rules};

/// Rules that fire often, written again with the meaning that they have in the paper.
const FEW: &str = "
Γ ⊢ᵐ L : A₁ → A₂    Γ ⊢ᵐ M : B    A₁ ∼ B
--- ⊢ᵐ-app
Γ ⊢ᵐ (L M)ˡ : A₂

value V    N[x := V] = M
--- β
(λx:A. N) V ⟶ M

value V
--- seq
V⟨c ; d⟩ ⟶ V⟨c⟩⟨d⟩
";

fn few_in_rust() -> Variant {
    let typing = rules! { meta_type:
        for Fun(A1, A2) in meta_type(Γ, L);
        for B in meta_type(Γ, M);
        if consistent(A1, B);
        ------------------------------------ ["⊢ᵐ-app"]
        Γ, MetaTerm::App(label, L, M) => A2,
    };
    Variant::new("few").with(typing).with(rules! { step:
        if is_value(V);
        for M in substitute(N, x, V);
        ------------------------------------ ["β"]
        App(Lam(x, A, N), V) => M,

        if is_value(V);
        ------------------------------------ ["seq"]
        Cast(V, Seq(c, d)) => Cast(Cast(V, c), d),
    })
}

fn time(calculus: &impl Calculus) -> f64 {
    let mut campaign = Campaign::new(Source::Random { samples: 50_000 });
    campaign.seed = 1;
    let report = campaign.run(calculus).unwrap();
    assert!(report.passed(), "{report}");
    report.seconds
}

fn beside(name: &str, text: &str, in_rust: &impl Calculus) {
    let from_text = calculi::read(name, text).unwrap().calculus;
    let [read, compiled] = in_turn(3, || [time(&from_text), time(in_rust)]);
    println!(
        "{name}: {read:.2} s from text, {compiled:.2} s in Rust, {:.2} times as fast",
        compiled / read
    );
}

pub fn rule_files() {
    beside("three rules", FEW, &few_in_rust());
    beside("one added rule", include_str!("../../examples/rules/lift.rules"), &Paper);
    let listing = output(METAGTLC, &["rules"]);
    beside("the whole paper", &listing, &Paper);
    // Copies of the paper's rules run as compiled code only while they keep its order.
    let reversed = Vec::from_iter(listing.rsplit("\n\n")).join("\n\n");
    beside("the whole paper, in reverse", &reversed, &Paper);
}

/// The seconds and the steps of `verify` on one thread.
fn verify(flags: &[&str], clock: &str) -> (f64, f64) {
    let report = output(METAGTLC, &[&["verify", "--threads", "1", "--json"], flags].concat());
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!(report["verdict"], "PASSED");
    (report[clock].as_f64().unwrap(), report["steps"].as_f64().unwrap())
}

pub fn generic() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.display().to_string()
    };
    let corpus = output(METAGTLC, &["generate", "--seed", "1", "--samples", "5000"]);
    let corpus = write("corpus.jsonl", &corpus);
    let unused = write("unused.rules", "A ::= … | Void");
    let check =
        |calculus| verify(&["--corpus", &corpus, "--calculus", calculus], "check_seconds").0;
    let [generic, compiled] = in_turn(3, || [check(&unused), check("paper")]);
    println!(
        "one corpus: {generic:.2} s, compiled {compiled:.2} s, {:.2} times as fast",
        compiled / generic
    );

    let speed = |calculus: &str| {
        let flags = ["--seed", "1", "--samples", "10000", "--calculus", calculus];
        let (seconds, steps) = verify(&flags, "seconds");
        steps / seconds
    };
    for name in ["pairs", "polymorphism", "references"] {
        let generic = speed(&format!("examples/rules/{name}.rules"));
        let compiled = speed("paper");
        println!(
            "{name}: {generic:.0} steps a second, the paper {compiled:.0}, {:.3} times as fast",
            generic / compiled
        );
    }
}

//! A pass means something on rules that the generator has never heard of.

// Rules use the paper's names: Γ, A, M.
#![allow(non_snake_case, mixed_script_confusables)]

use metagtlc::campaign::{Campaign, Report, Source};
use metagtlc::laws::{Law, Laws};
use metagtlc::spec::Binding::{MType, OType};
use metagtlc::spec::Coercion::{CodeInj, CodeProj, Id, Seq};
use metagtlc::spec::Type::{Base, Code, Fun};
use metagtlc::spec::constants::{delta, type_of};
use metagtlc::spec::engine::AddedRules;
use metagtlc::spec::figure3::consistent;
use metagtlc::spec::figure4::{CodeTerm::*, MetaTerm::*, check, meta_type, synthesize};
use metagtlc::spec::figure6::{self as cc, cc_code_type, cc_type};
use metagtlc::spec::figure7::{is_value, step};
use metagtlc::spec::figure9::{compile, compile_check, compile_synthesize};
use metagtlc::spec::syntax::{extend, lookup};
use metagtlc::spec::{Constant, Cx, EMPTY, Integer, MetaTerm, Name, Type, Variant, rules};

fn calculus(rules: impl IntoIterator<Item = AddedRules>) -> Variant {
    rules.into_iter().fold(Variant::new("mine"), Variant::with)
}

fn verify(calculus: &Variant, samples: u64) -> Report {
    Campaign::new(Source::Random { samples }).run(calculus).unwrap()
}

fn on_program(calculus: &Variant, program: &str, laws: Laws) -> Report {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!(r#"{{"program":{program}}}"#)).unwrap();
    let mut campaign = Campaign::new(Source::Corpus(file.path().into()));
    campaign.laws = laws;
    campaign.run(calculus).unwrap()
}

#[track_caller]
fn assert_breaks(report: &Report, law: Law) {
    assert!(report.violations.iter().any(|violation| violation.law == law.name()), "{report}");
}

#[track_caller]
fn assert_safe_and_used(calculus: &Variant) {
    let report = verify(calculus, 600);
    assert!(report.passed(), "{report}");
    for rule in &report.plan.added_rules {
        assert!(report.samples_by_rule[rule] >= 12, "{rule}: {}", report.samples_by_rule[rule]);
    }
}

fn code_application() -> AddedRules {
    rules! { compile:
        for (Code(Fun(S, T)), Lc) in compile(Γ, L);
        for (Code(S1), Mc) in compile(Γ, M);
        ------------------------------------ ["⇝ᵐ-app-code"]
        Γ, App(label, L, M) => (Code(T), cc::Quote(cc::OApp(cc::Splice(Lc), cc::Splice(Mc)))),
    }
}

#[test]
fn a_rule_of_a_new_shape_is_used_and_passes_only_if_it_is_safe() {
    let safe = rules! { meta_type:
        for Code(Fun(S, T)) in meta_type(Γ, L);
        for Code(S1) in meta_type(Γ, M);
        if S == S1;
        ------------------------------------ ["⊢ᵐ-app-code"]
        Γ, App(label, L, M) => Code(T),
    };
    assert_safe_and_used(&calculus([safe, code_application()]));
    let lax = rules! { meta_type:
        for Code(Fun(S, T)) in meta_type(Γ, L);
        for Code(S1) in meta_type(Γ, M);
        ------------------------------------ ["⊢ᵐ-app-code"]
        Γ, App(label, L, M) => Code(T),
    };
    assert_breaks(&verify(&calculus([lax, code_application()]), 200), Law::CastInsertion);
}

#[test]
fn a_let_in_code_and_a_spliced_function_are_used() {
    assert_safe_and_used(&calculus([
        rules! { synthesize:
            for S in synthesize(Γ, N);
            for T in synthesize(extend(Γ, x, OType(S)), M);
            ------------------------------------ ["⊢ᵒ-let"]
            Γ, OApp(OLam(x, M), N) => T,
        },
        rules! { compile_synthesize:
            for (S, Nc) in compile_synthesize(Γ, N);
            for (T, Mc) in compile_synthesize(extend(Γ, x, OType(S)), M);
            ------------------------------------ ["⇝ᵒ-let"]
            Γ, OApp(OLam(x, M), N) => (T, cc::OApp(cc::OLam(x, Mc), Nc)),
        },
        rules! { check:
            for Fun(Code(S), Code(T)) in meta_type(Γ, M);
            if *U == Fun(S, T);
            ------------------------------------ ["⊢ᵒ-splice-function"]
            Γ, Splice(label, M), U => (),
        },
        rules! { compile_check:
            for (Fun(Code(S), Code(T)), Mc) in compile(Γ, M);
            if *U == Fun(S, T);
            let x = unused(M);
            ------------------------------------ ["⇝ᵒ-splice-function"]
            Γ, Splice(label, M), U =>
                cc::Ann(cc::OLam(x, cc::Splice(cc::App(Mc, cc::Quote(cc::OVar(x))))), U),
        },
    ]));
}

fn unused<'a>(cx: &Cx<'a, Variant>, M: &'a MetaTerm<'a>) -> Name<'a> {
    Name::new(cx.arena(), "eta").unlike(cx.arena(), &[M.into()])
}

#[test]
fn rules_about_types_three_arrows_deep_are_reached() {
    assert_safe_and_used(&calculus([
        rules! { meta_type:
            for Code(Fun(Fun(Fun(S1, S2), S3), T)) in meta_type(Γ, L);
            for Base(iota) in meta_type(Γ, M);
            ------------------------------------ ["⊢ᵐ-deep"]
            Γ, App(label, L, M) => Base(iota),
        },
        rules! { compile:
            for (Code(Fun(Fun(Fun(S1, S2), S3), T)), Lc) in compile(Γ, L);
            for (Base(iota), Mc) in compile(Γ, M);
            ------------------------------------ ["⇝ᵐ-deep"]
            Γ, App(label, L, M) => (Base(iota), Mc),
        },
    ]));
    let by_pattern = rules! { consistent:
        if B1 == B2;
        if C1 == C2;
        if D1 == D2;
        ------------------------------------ ["∼-deep"]
        Fun(Fun(Fun(A1, B1), C1), D1), Fun(Fun(Fun(A2, B2), C2), D2) => (),
    };
    let in_plain_rust = rules! { consistent:
        if S == T || (arrows(S) >= 4 && arrows(S) == arrows(T));
        ------------------------------------ ["∼-code"]
        Code(S), Code(T) => (),
    };
    for rules in [by_pattern, in_plain_rust] {
        assert_breaks(&verify(&calculus([rules]), 400), Law::CastInsertion);
    }
}

fn arrows(ty: &Type) -> usize {
    if let Fun(_, result) = ty { 1 + arrows(result) } else { 0 }
}

#[test]
fn a_rare_reduction_rule_is_reached() {
    let forgiving = rules! { step:
        if is_value(V);
        if S1 != S2;
        ------------------------------------ ["code-proj-deep"]
        cc::Cast(cc::Cast(V, CodeInj(Fun(Fun(Fun(S1, _), _), _))), CodeProj(label, Fun(Fun(Fun(S2, _), _), _))) => V,
    };
    assert_breaks(&verify(&calculus([forgiving]), 400), Law::Preservation);
}

#[test]
fn a_run_in_which_an_added_rule_never_fired_does_not_pass() {
    let idle = rules! { meta_type:
        if x.text() == "nobody has this name";
        let Some(MType(A)) = lookup(Γ, x);
        ------------------------------------ ["⊢ᵐ-idle"]
        Γ, Var(x) => A,
    };
    let report = verify(&calculus([idle]), 50);
    assert!(report.violations.is_empty() && !report.passed());
    assert!(
        report.to_string().contains("INCOMPLETE: the added rule ⊢ᵐ-idle never fired"),
        "{report}"
    );
}

#[test]
fn every_reduct_is_typed_and_others_are_followed() {
    // The rule that is written last gives the first answer.
    let ill_typed_second = rules! { step:
        ------------------------------------ ["not-to-unit"]
        cc::App(cc::Const(k), cc::Const(k1)) => cc::Const(Constant::Unit),

        for k2 in delta(k, k1);
        ------------------------------------ ["δ"]
        cc::App(cc::Const(k), cc::Const(k1)) => cc::Const(k2),
    };
    let negation = r#"["app",1,["prim","not"],["bool",true]]"#;
    let report = on_program(&calculus([ill_typed_second]), negation, Law::Preservation.into());
    assert_breaks(&report, Law::Preservation);
    assert!(report.violations[0].explanation.contains("by not-to-unit"), "{report}");

    // The second reduct is well typed, and only a step later is it stuck.
    const SEVEN: &Constant = &Constant::Int(Integer::small(7));
    let detour = rules! { step:
        let A = Type::INT;
        ------------------------------------ ["detour"]
        cc::Cast(cc::Const(SEVEN), Id(a)) => cc::Cast(cc::Const(SEVEN), Seq(Id(A), Id(A))),

        if is_value(V);
        ------------------------------------ ["id"]
        cc::Cast(V, Id(a)) => V,
    };
    let seven = r#"["app",1,["lam","x","Int",["var","x"]],["int",7]]"#;
    let report = on_program(&calculus([detour]).without("seq"), seven, Law::Progress.into());
    assert_breaks(&report, Law::Progress);
}

#[test]
fn a_lax_figure_6_cannot_vouch_for_its_own_code() {
    let believed = calculus([
        rules! { synthesize:
            ------------------------------------ ["⊢ᵒ-ann"]
            Γ, Ann(M, T) => T,
        },
        rules! { compile_synthesize:
            for (S, Mc) in compile_synthesize(Γ, M);
            ------------------------------------ ["⇝ᵒ-ann"]
            Γ, Ann(M, T) => (T, cc::Ann(Mc, T)),
        },
        rules! { cc_code_type:
            ------------------------------------ ["⊢ᵒᶜ-ann"]
            Γ, cc::Ann(M, T), _ => T,
        },
    ]);
    let report = on_program(&believed, r#"["quote",["ann",["bool",true],"Int"]]"#, Laws::PAPER);
    assert_breaks(&report, Law::TypeSafety);
    assert!(report.violations[0].explanation.contains("STLC does not"), "{report}");
}

const FIRST: &str = r#"["app",1,["lam","x","Int",["lam","y","Int",["var","x"]]],["int",1]]"#;

#[test]
fn the_tables_hide_no_rule_that_reads_the_whole_context() {
    let closed_constants = rules! { cc_type:
        if *Γ == *EMPTY;
        let A = type_of(k);
        ------------------------------------ ["⊢ᶜ-const"]
        Γ, cc::Const(k) => A,
    };
    let report = on_program(&calculus([closed_constants]), FIRST, Laws::PAPER);
    assert_breaks(&report, Law::Preservation);
    assert!(report.violations.iter().all(|violation| violation.law != "tables"), "{report}");
}

#[test]
fn a_verdict_that_depends_on_the_tables_is_a_violation() {
    // No reading of its text could show that this rule holds only the first time for each `Cx`.
    fn is_first_time(cx: &Cx<Variant>) -> bool {
        cx.firings().last() == Some(0)
    }
    let once = rules! { cc_type:
        if is_first_time();
        let A = type_of(k);
        ------------------------------------ ["⊢ᶜ-const"]
        Γ, cc::Const(k) => A,
    };
    let report = on_program(&calculus([once]), FIRST, Laws::PAPER);
    assert_breaks(&report, Law::Tables);
    assert!(report.to_string().contains("preservation only with the tables off"), "{report}");
    assert_eq!(verify(&Variant::new("paper"), 600).laws["tables"], 3);
}

#[test]
fn a_rule_that_recurses_without_end_is_named_with_its_goal() {
    let subsumption = rules! { meta_type:
        for A in meta_type(Γ, M);
        ------------------------------------ ["⊢ᵐ-sub"]
        Γ, M => Type::Star,
    };
    let growing = rules! { consistent:
        if consistent(Fun(A, A), B);
        ------------------------------------ ["∼-grow"]
        A, B => (),
    };
    for (rules, words) in
        [(subsumption, "⊢ᵐ-sub recurses without end, on the goal "), (growing, "∼-grow recurses")]
    {
        let error =
            Campaign::new(Source::Random { samples: 100 }).run(&calculus([rules])).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

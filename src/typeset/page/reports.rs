//! The reports of `verify`, `merge` and `conform` as pages.

use super::case::{Case, Focus};
use super::charts;
use super::sheet::Sheet;
use crate::campaign;
use crate::conform::{self, Disagreement, Kind};
use crate::definition::dialect;
use crate::laws::{Law, Violation};
use crate::spec::{Arena, Variant};
use crate::text::{excerpt, thousands};
use crate::wire::Reader;
use maud::{Markup, html};

/// The stepper of a finding goes no further than this.
const MOST_STEPS: u64 = 10_000;

fn verdict(text: &str, passed: bool, failed: bool) -> Markup {
    html! { p.verdict.passed[passed].failed[failed] { (text) } }
}

/// A finding's text, which opens to its stepper.
fn finding(
    sheet: &mut Sheet,
    calculus: Option<&Variant>,
    text: &str,
    request: &str,
    focus: Focus,
) -> Markup {
    let arena = Arena::new();
    let stepper = calculus
        .ok_or_else(|| "the rules of this run are not at hand".to_owned())
        .and_then(|calculus| {
            let read =
                Reader::new(&arena).with_dialect(dialect(calculus)).subject(request, true)?;
            let fuel = read.fuel.min(MOST_STEPS);
            Ok::<_, String>(sheet.stepper(&Case {
                subject: read.subject,
                calculus,
                fuel,
                places: Vec::new(),
                focus,
            }))
        });
    let (heading, rest) = text.split_once('\n').unwrap_or((text, ""));
    html! {
        details.finding {
            summary { (heading) }
            pre.message { (excerpt(rest, 100_000)) }
            @match stepper {
                Ok(stepper) => (stepper),
                Err(cause) => p.alert { "There is no stepper: " (cause) "." },
            }
        }
    }
}

fn where_it_breaks(violation: &Violation) -> Focus {
    use Law::*;
    match violation.law.parse() {
        Ok(Preservation | MultiStepPreservation | CcTerms | OpenTerms | Tables) => Focus::Unsafety,
        Ok(Progress) => Focus::Stuck,
        Ok(Determinism) => Focus::Fork,
        Ok(ValuesDoNotStep) => Focus::Restless,
        Ok(
            CanonicalForms | TypeSafety | DynamicGuarantee | BlameSafety | Erasure | Renaming
            | Machine,
        ) => Focus::Outcome,
        Ok(CastInsertion | UniqueTyping | TypingAgreement | StaticGuarantee | WellTyped) => {
            Focus::Derivation
        }
        _ => Focus::Start,
    }
}

/// Without the calculus of the run, the violations have no stepper.
pub(crate) fn verify_page(report: &campaign::Report, calculus: Option<&Variant>) -> String {
    let mut sheet = Sheet::default();
    let violation = |violation: &Violation| {
        finding(
            &mut sheet,
            calculus,
            &violation.to_string(),
            &violation.request,
            where_it_breaks(violation),
        )
    };
    let findings = Vec::from_iter(report.violations.iter().map(violation));
    sheet.page("metagtlc verify", html! {
        p.plan { (report.settings()) }
        (verdict(&report.last_line(), report.passed(), !findings.is_empty()))
        @for note in report.errors.iter().chain(&report.cut_off) { p.note { "Not checked to its end: " (note) } }
        @if let Some(note) = report.reach_of_violations() { p.note { (note) } }
        @for note in report.unchecked() { p.note { "Not checked: " (note) } }
        @for finding in &findings { (finding) }
        h2 { "Laws" }
        table.laws {
            tr { th { "law" } th.says { "says" } th.count { "times checked" } th { "status" } }
            @for (law, name, checks, status) in report.standings() {
                tr.violated[status == "VIOLATED"] {
                    td { (name) @if let Some(source) = law.and_then(Law::source) { " " small { (source) } } }
                    td.says { (report.plan.lemmas.get(name).map(|it| &**it).or(law.map(Law::statement)).unwrap_or_default()) }
                    td.count { (thousands(checks)) }
                    td { (status) }
                }
            }
        }
        h2 { "Programs" }
        div.charts {
            (charts::outcomes(&report.outcomes))
            (charts::histogram("Nodes", &report.size_histogram))
            (charts::histogram("Steps", &report.step_histogram))
        }
        h2 { "Rules" }
        (charts::firings(&report.rules))
    })
}

fn where_it_differs(disagreement: &Disagreement) -> Focus {
    let rules = |reply: &serde_json::Value| reply["rules"].as_array().cloned();
    match (disagreement.kind, rules(&disagreement.expected).zip(rules(&disagreement.actual))) {
        (Kind::WrongType, _) => Focus::Derivation,
        (Kind::WrongRules | Kind::WrongResult, Some((expected, actual))) if expected != actual => {
            Focus::After(expected.iter().zip(&actual).take_while(|(a, b)| a == b).count())
        }
        (Kind::WrongResult, _) => Focus::Outcome,
        _ => Focus::Start,
    }
}

pub(crate) fn conform_page(report: &conform::Report, calculus: &Variant, command: &str) -> String {
    let mut sheet = Sheet::default();
    let disagreement = |found: &Disagreement| {
        let mut untraced = found.clone();
        untraced.trace.clear();
        finding(
            &mut sheet,
            Some(calculus),
            &untraced.to_string(),
            &found.request,
            where_it_differs(found),
        )
    };
    let findings = Vec::from_iter(report.disagreements.iter().map(disagreement));
    sheet.page("metagtlc conform", html! {
        p.plan { code { (command) } " beside the calculus " (calculus.name()) }
        (verdict(&report.last_line(), report.passed(), !findings.is_empty()))
        @for note in report.notes() { p.note { (note) } }
        @for finding in &findings { (finding) }
        h2 { "What was compared" }
        p { "Keys of the replies: " (Vec::from_iter(report.compared.iter().copied()).join(", ")) }
        p { "Bounds: " (report.bounds) }
        h2 { "Programs" }
        div.charts {
            (charts::outcomes(&report.outcomes))
            (charts::histogram("Nodes", &report.size_histogram))
            (charts::histogram("Steps", &report.step_histogram))
        }
        h2 { "Rules at the redex" }
        (charts::firings(&report.rules))
    })
}

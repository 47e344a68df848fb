//! The reports of `verify`, `merge` and `conform` as pages.

use super::case::{Case, Focus};
use super::charts;
use super::sheet::Sheet;
use crate::campaign;
use crate::conform::{self, Disagreement, Kind};
use crate::definition::dialect;
use crate::laws::{Law, Violation};
use crate::spec::engine::RuleInfo;
use crate::spec::{Arena, Variant};
use crate::text::{excerpt, thousands};
use crate::wire::Reader;
use maud::{Markup, html};

/// The stepper of a finding goes no further than this.
const MOST_STEPS: u64 = 10_000;

fn verdict(text: &str, passed: bool, failed: bool) -> Markup {
    html! { p.verdict.passed[passed].failed[failed] { (text) } }
}

/// What a page shows of a violation or of a disagreement.
struct Finding<'f> {
    text: String,
    request: &'f str,
    replay: &'f str,
    focus: Focus,
    /// A title and a request for the program that a law compared it with.
    second: Option<(&'static str, &'f str)>,
    /// Whether the text has two results, for the script to mark where they differ.
    compares: bool,
}

impl Finding<'_> {
    /// Its text, which opens to its stepper.
    fn show(&self, sheet: &mut Sheet, calculus: Option<&Variant>, is_alone: bool) -> Markup {
        let steppers = calculus
            .ok_or_else(|| "the rules of this run are not at hand".to_owned())
            .and_then(|calculus| self.steppers(sheet, calculus));
        let (heading, rest) = self.text.split_once('\n').unwrap_or((&self.text, ""));
        html! {
            details.finding open[is_alone] {
                summary { (heading) }
                pre.message.compares[self.compares] { (excerpt(rest, 100_000)) }
                @if !self.replay.is_empty() {
                    p { button type="button" data-replay=(self.replay) { "Copy the replay command" } }
                }
                @match steppers {
                    Ok(steppers) => (steppers),
                    Err(cause) => p.alert { "There is no stepper: " (cause) "." },
                }
            }
        }
    }

    fn steppers(&self, sheet: &mut Sheet, calculus: &Variant) -> Result<Markup, String> {
        let mut stepper = |request: &str| -> Result<Markup, String> {
            let arena = Arena::new();
            let read =
                Reader::new(&arena).with_dialect(dialect(calculus)).subject(request, true)?;
            let fuel = read.fuel.min(MOST_STEPS);
            let case = Case {
                subject: read.subject,
                calculus,
                fuel,
                places: Vec::new(),
                focus: self.focus,
            };
            Ok(sheet.stepper(&case))
        };
        let first = stepper(self.request)?;
        let Some((title, request)) = self.second else { return Ok(first) };
        Ok(html! {
            h3 { "The program" }
            (first)
            h3 { (title) }
            (stepper(request)?)
        })
    }
}

/// The rules that are not the paper's.
fn changed_rules(calculus: &Variant) -> impl Iterator<Item = &'static RuleInfo> {
    let changed = Vec::from_iter(calculus.changed_trees().map(|(index, _)| index));
    calculus.rules().filter(move |(index, _)| changed.contains(index)).map(|(_, rule)| rule)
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
        Ok(CastInsertion) => Focus::Compilation,
        Ok(UniqueTyping | TypingAgreement | StaticGuarantee | WellTyped) => Focus::Derivation,
        _ => Focus::Start,
    }
}

/// Without the calculus of the run, the violations have no stepper.
pub(crate) fn verify_page(report: &campaign::Report, calculus: Option<&Variant>) -> String {
    let mut sheet = Sheet::default();
    let violation = |violation: &Violation| {
        let is_renamed = violation.law == Law::Renaming.name();
        let title = if is_renamed { "The renamed program" } else { "The less precise program" };
        let finding = Finding {
            text: violation.to_string(),
            request: &violation.request,
            replay: &violation.replay,
            focus: where_it_breaks(violation),
            second: violation.second_request.as_deref().map(|request| (title, request)),
            compares: false,
        };
        finding.show(&mut sheet, calculus, report.violations.len() == 1)
    };
    let changed = Vec::from_iter(calculus.into_iter().flat_map(changed_rules).map(|it| it.name));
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
        (charts::firings(&report.rules, &changed))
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
        let finding = Finding {
            text: untraced.to_string(),
            request: &found.request,
            replay: &found.replay,
            focus: where_it_differs(found),
            second: None,
            compares: found.actual.is_object(),
        };
        finding.show(&mut sheet, Some(calculus), report.disagreements.len() == 1)
    };
    let changed = Vec::from_iter(changed_rules(calculus).filter_map(|it| it.wire_name));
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
        (charts::firings(&report.rules, &changed))
    })
}

//! The frame of every page, with its data, style and script inside it.

use super::case::{Case, Shot};
use super::table::Table;
use crate::typeset::rule::Printed;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde::Serialize;
use std::collections::BTreeMap;

const STYLE: &str = include_str!("page.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("dom.js"),
    include_str!("terms.js"),
    include_str!("print.js"),
    include_str!("runs.js"),
    include_str!("branches.js"),
    include_str!("derivation.js"),
    include_str!("instance.js"),
    include_str!("findings.js"),
    include_str!("source.js"),
    include_str!("stepper.js"),
    include_str!("main.js"),
];
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Whether a file that starts with these bytes is a page that some release wrote.
pub(crate) fn is_page(start: &[u8]) -> bool {
    let start = String::from_utf8_lossy(start);
    start.starts_with(r#"<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">"#)
        && start.contains(&format!(r#"content="{POLICY}"><link rel="icon" href="data:,"><title>"#))
}

/// A page in the making.
#[derive(Default, Serialize)]
pub(crate) struct Sheet {
    #[serde(skip)]
    findings: Vec<Markup>,
    #[serde(flatten)]
    table: Table,
    /// The premises and the conclusion of each rule, by its name.
    rules: BTreeMap<&'static str, (Vec<String>, String)>,
    cases: Vec<Shot>,
}

impl Sheet {
    pub(crate) fn is_empty(&self) -> bool {
        self.findings.is_empty()
    }

    /// The place for a stepper, which the script fills when it is first open.
    pub(super) fn stepper(&mut self, case: &Case) -> Markup {
        for (_, rule) in case.calculus.trees() {
            self.rules.entry(rule.name).or_insert_with(|| {
                let Printed { premises, conclusion, .. } = Printed::new(rule);
                (premises, conclusion)
            });
        }
        let Some(shot) = Shot::new(&mut self.table, case) else { return html! {} };
        self.cases.push(shot);
        html! { div.stepper data-case=(self.cases.len() - 1) { noscript { "The stepper needs JavaScript." } } }
    }

    /// Adds a run, with what the terminal said of its end.
    pub(crate) fn add_trace(&mut self, name: &str, case: &Case, message: Option<&str>) {
        let stepper = self.stepper(case);
        self.findings.push(html! {
            details.finding open[self.findings.is_empty()] {
                summary { (name) }
                (stepper)
                @if let Some(message) = message { pre.message { (message) } }
            }
        });
    }

    pub(crate) fn trace_page(&self, title: &str, calculus: &str) -> String {
        self.page(
            title,
            html! {
                p.plan { "calculus " (calculus) }
                div.alone[self.findings.len() == 1] { @for finding in &self.findings { (finding) } }
            },
        )
    }

    pub(super) fn page(&self, title: &str, body: Markup) -> String {
        // With no `<` in it, no name or string can end the element.
        let data = serde_json::to_string(self).unwrap_or_default().replace('<', "\\u003c");
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    link rel="icon" href="data:,";
                    title { (title) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    main { h1 { (title) } (body) }
                    script #data type="application/json" { (PreEscaped(data)) }
                    script type="module" { (PreEscaped(script())) }
                }
            }
        };
        page.into_string()
    }
}

/// The modules as one, since a page that opens from disk can import nothing.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let kept = lines.filter(|line| !line.starts_with("import "));
    kept.flat_map(|line| [line.trim_start_matches("export "), "\n"]).collect()
}

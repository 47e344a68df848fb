//! Bar charts, which are tables too.

use crate::text::thousands;
use maud::{Markup, html};
use std::collections::BTreeMap;

fn bars(title: &str, rows: &[(String, u64)], changed: &[&str], length: fn(f64) -> f64) -> Markup {
    let longest = rows.iter().map(|(_, n)| length(*n as f64)).fold(1.0, f64::max);
    html! {
        table.chart {
            caption { (title) }
            @for (name, n) in rows {
                @let is_changed = changed.contains(&name.as_str());
                tr.never[*n == 0].changed[is_changed] {
                    th scope="row" { (name) @if is_changed { " " small { "changed" } } }
                    td.bar { span style=(format!("width:{:.1}%", 100.0 * length(*n as f64) / longest)) {} }
                    td.count { (thousands(*n)) }
                }
            }
        }
    }
}

/// Buckets of 0, 1, 2 to 3, 4 to 7, and so on.
pub(super) fn histogram(title: &str, buckets: &[u64]) -> Markup {
    let row = |(bits, n): (usize, &u64)| match (1_u64 << bits) / 2 {
        least @ ..2 => (least.to_string(), *n),
        least => (format!("{}–{}", thousands(least), thousands(2 * least - 1)), *n),
    };
    let rows = buckets.iter().take(64).enumerate().skip_while(|(_, n)| **n == 0).map(row);
    bars(title, &Vec::from_iter(rows), &[], |n| n)
}

fn ascending(counts: &BTreeMap<impl ToString, u64>) -> Vec<(String, u64)> {
    let mut rows = Vec::from_iter(counts.iter().map(|(name, n)| (name.to_string(), *n)));
    rows.sort_by_key(|(_, n)| *n);
    rows
}

pub(super) fn outcomes(counts: &BTreeMap<impl ToString, u64>) -> Markup {
    bars("Outcomes", &Vec::from_iter(ascending(counts).into_iter().rev()), &[], |n| n)
}

pub(super) fn firings(counts: &BTreeMap<impl ToString, u64>, changed: &[&str]) -> Markup {
    let mut rows = ascending(counts);
    rows.sort_by_key(|(name, _)| !changed.contains(&name.as_str()));
    let order =
        if changed.is_empty() { "rarest first" } else { "changed rules first and then the rarest" };
    bars(&format!("Firings, {order}, on a logarithmic scale"), &rows, changed, f64::ln_1p)
}

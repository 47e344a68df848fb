//! The earlier requests that a failure needs. Each test costs a fresh process, so it bisects.

use super::cases::PROBE;
use super::oracle::{Body, body};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The requests that are picked out one by one. A failure that needs more is taken for wear.
pub(super) const MOST_PICKED: usize = 4;

/// Requests are compared on so many words from their start, taken four at a time.
const COMPARED_WORDS: usize = 2000;
/// Two requests that differ in a longer stretch than this are not shrunk together.
const LONGEST_DETAIL: usize = 200;
/// The bytes on each side by which that stretch is found again.
const CONTEXT: usize = 40;

/// A part of a history that suffices, if any does. A cache confuses a request with one like it,
/// and a leak comes from one just before it. So it tries ever more of both.
pub(super) fn narrowed(
    history: &[Body],
    request: &str,
    mut suffices: impl FnMut(&[Body]) -> bool,
) -> Option<Vec<Body>> {
    let wanted = phrases(request);
    let mut by_likeness = Vec::from_iter((0..history.len()).rev());
    by_likeness.sort_by_cached_key(|&index| {
        let own = phrases(&history[index]);
        let shared = own.intersection(&wanted).count();
        Reverse(1000 * shared / (own.len() + wanted.len() - shared).max(1))
    });
    let mut count = 1;
    while 2 * count < history.len() {
        let mut chosen = by_likeness[..count].to_vec();
        chosen.extend(history.len() - count..history.len());
        chosen.sort_unstable();
        chosen.dedup();
        let part = Vec::from_iter(chosen.into_iter().map(|index| history[index].clone()));
        if suffices(&part) {
            return Some(part);
        }
        count *= 4;
    }
    suffices(history).then(|| history.to_vec())
}

fn phrases(request: &str) -> FxHashSet<[&str; 4]> {
    let words = request.split([',', '[', ']']).filter(|word| !word.is_empty());
    Vec::from_iter(words.take(COMPARED_WORDS)).array_windows().copied().collect()
}

/// `earlier` differs from `old` in one detail, or in its fuel. This differs from `new` in the same.
pub(super) fn carried_over(earlier: &str, old: &str, new: &str) -> Option<Body> {
    const FUEL: &str = r#","fuel":"#;
    let (earlier, own_fuel) = earlier.rsplit_once(FUEL)?;
    let (old, old_fuel) = old.rsplit_once(FUEL)?;
    let (new, new_fuel) = new.rsplit_once(FUEL)?;
    let [earlier, old, new] = [earlier, old, new].map(str::as_bytes);
    let (before, rest) = old.split_at(same_start(earlier, old));
    let earlier = &earlier[before.len()..];
    let (detail, after) = rest.split_at(rest.len() - same_end(earlier, rest));
    let own_detail = &earlier[..earlier.len() - after.len()];
    if detail.len().max(own_detail.len()) > LONGEST_DETAIL {
        return None;
    }
    let before = &before[before.len().saturating_sub(CONTEXT)..];
    let after = &after[..after.len().min(CONTEXT)];
    let places = (0..=new.len()).filter(|&at| new[at..].starts_with(detail));
    let at = places.max_by_key(|&at| {
        same_end(&new[..at], before) + same_start(&new[at + detail.len()..], after)
    })?;
    let program =
        String::from_utf8([&new[..at], own_detail, &new[at + detail.len()..]].concat()).ok()?;
    let fuel = if own_fuel == old_fuel { new_fuel } else { own_fuel };
    Some(format!("{program}{FUEL}{fuel}").into())
}

fn same_start(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

fn same_end(one: &[u8], other: &[u8]) -> usize {
    one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count()
}

/// A short part of a history that still suffices.
pub(super) fn shortened(
    history: Vec<Body>,
    mut suffices: impl FnMut(&[Body]) -> bool,
) -> Vec<Body> {
    // A process that wears out does not care what it was asked.
    let plain = vec![body(Default::default(), &PROBE.into(), 1000); history.len()];
    if suffices(&plain) {
        return plain[..least(0, plain.len(), |n| suffices(&plain[..n]))].to_vec();
    }
    // The last request of the shortest prefix that suffices is needed.
    let mut before = &history[..];
    let mut needed = Vec::new();
    while !before.is_empty() && needed.len() < MOST_PICKED {
        let length = least(0, before.len(), |n| suffices(&[&before[..n], &needed].concat()));
        needed.insert(0, before[length - 1].clone());
        before = &before[..length - 1];
        if suffices(&needed) {
            return needed;
        }
    }
    let last = |n: usize| [&before[before.len() - n..], &needed].concat();
    last(least(0, before.len(), |n| suffices(&last(n))))
}

/// By bisection, the least number above `low` that passes a test which `high` passes.
pub(super) fn least(mut low: usize, mut high: usize, mut test: impl FnMut(usize) -> bool) -> usize {
    while low + 1 < high {
        let middle = low.midpoint(high);
        if test(middle) { high = middle } else { low = middle }
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_like_request_among_thousands_is_tried_first() {
        let request =
            |n, label| format!(r#"["app",{label},["lam","x","Int",["int",{n}]],["int",{n}]]"#);
        let history = Vec::from_iter((0..11_000).map(|n| Body::from(request(n, 1))));
        let mut replayed = 0;
        let part = narrowed(&history, &request(77, 2), |tried| {
            replayed += tried.len();
            tried.contains(&history[77])
        });
        assert!(part.unwrap().contains(&history[77]));
        assert_eq!(replayed, 2);
        assert_eq!(narrowed(&history, "", |tried| tried.len() == 11_000).unwrap(), history);
        assert_eq!(narrowed(&history, "", |_| false), None);
    }

    #[test]
    fn a_detail_is_carried_over_to_a_smaller_request() {
        let old = r#"["app",2,["app",1,f,["int",2]],x],"fuel":9"#;
        let new = r#"["app",2,f,["int",2]],"fuel":5"#;
        let carried = |earlier: &str| carried_over(earlier, old, new).unwrap().to_string();
        assert_eq!(carried(&old.replace("2]", "-2]")), new.replace("2]", "-2]"));
        assert_eq!(carried(&old.replace(",2,", ",3,")), new.replace(",2,", ",3,"));
        assert_eq!(carried(&old.replace('9', "1")), new.replace('5', "1"));
    }

    #[test]
    fn two_requests_among_hundreds_are_found_with_few_processes() {
        let history = Vec::from_iter((0..432).map(|n| Body::from(n.to_string())));
        for wanted in [&history[1..2], &[history[7].clone(), history[300].clone()]] {
            let mut processes = 0;
            let needed = shortened(history.clone(), |tried| {
                processes += 1;
                wanted.iter().all(|request| tried.contains(request))
            });
            assert_eq!(needed, wanted);
            assert!(processes <= 1 + 10 * wanted.len(), "{processes}");
        }
    }
}

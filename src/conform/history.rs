//! The earlier requests that a failure needs. Each test costs a fresh process, so it bisects.

use super::cases::PROBE;
use super::oracle::{Body, body};

/// The requests that are picked out one by one. A failure that needs more is taken for wear.
const MOST_PICKED: usize = 4;

/// A short part of a history that still suffices.
pub(super) fn shortened(
    history: Vec<Body>,
    mut suffices: impl FnMut(&[Body]) -> bool,
) -> Vec<Body> {
    // A process that wears out does not care what it was asked.
    let plain = vec![body(PROBE, 1000); history.len()];
    if suffices(&plain) {
        return plain[..least(0, plain.len(), |n| suffices(&plain[..n]))].to_vec();
    }
    // The last request of the shortest prefix that suffices is needed.
    let (mut before, mut needed) = (&history[..], Vec::new());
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

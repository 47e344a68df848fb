//! Lean wants each declaration after those that it needs, and a cycle in one `mutual` block.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

/// Some items, and then all that they need, in the order in which it is found.
pub(super) fn reachable<T: Copy + Eq + Hash>(roots: &[T], needs: impl Fn(T) -> Vec<T>) -> Vec<T> {
    let mut seen = HashSet::new();
    let mut found = Vec::from_iter(roots.iter().copied().filter(|root| seen.insert(*root)));
    let mut next = 0;
    while let Some(&item) = found.get(next) {
        found.extend(needs(item).into_iter().filter(|needed| seen.insert(*needed)));
        next += 1;
    }
    found
}

/// What is reachable, in groups of items that need each other. A group is after those that it needs.
pub(super) fn groups<T: Copy + Eq + Hash>(roots: &[T], needs: impl Fn(T) -> Vec<T>) -> Vec<Vec<T>> {
    let mut waiting = reachable(roots, &needs);
    let direct: HashMap<T, Vec<T>> = waiting.iter().map(|item| (*item, needs(*item))).collect();
    let closure = |item: T| HashSet::from_iter(reachable(&[item], |next| direct[&next].clone()));
    let reached: HashMap<T, HashSet<T>> =
        waiting.iter().map(|item| (*item, closure(*item))).collect();
    let reaches = |from: &T, to: &T| reached[from].contains(to);

    let mut groups = Vec::new();
    loop {
        let is_ready =
            |item: &&T| waiting.iter().all(|other| !reaches(item, other) || reaches(other, item));
        let Some(&first) = waiting.iter().find(is_ready) else { return groups };
        groups.push(waiting.extract_if(.., |other| reaches(&first, other)).collect());
    }
}

//! Shrinking: a greedy search for a smaller term that fails in the same way.

mod edits;
mod weight;

use crate::choices::names;
use crate::edit::{everywhere, subterms};
pub(crate) use edits::edits;
use metagtlc_spec::engine::interrupt;
use metagtlc_spec::syntax::Symbol;
use metagtlc_spec::{Arena, Label, Name, Node, Shape};

/// The nodes that one search may look at, so that a huge term still ends in seconds.
const EFFORT: usize = 50_000_000;

const PLAIN_NAMES: &[Name] = names!("x" "y" "z" "f" "g" "h" "u" "v" "w");

/// The smallest term found for which `fails` holds, starting from one for which it does.
///
/// `fails` also sees ill-typed terms. To keep a term well typed, answer `false` for those.
pub fn shrink<'a>(
    arena: &'a Arena,
    term: Node<'a>,
    mut fails: impl FnMut(Node) -> bool,
) -> Node<'a> {
    let (mut best, mut effort, mut scratch) = (term, 0, Arena::new());
    // The first passes touch only large subterms, so that a large term is soon a small one.
    for fraction in [4, 16, 64, usize::MAX] {
        let (mut place, mut places_since_progress, mut nodes) = (0, 0, subterms(best));
        while places_since_progress <= nodes.len() && effort < EFFORT && !interrupt::is_requested()
        {
            scratch.reset();
            // Place 0 stands for the whole term.
            place %= nodes.len() + 1;
            let is_large = place == 0 || nodes[place - 1].size() >= nodes.len() / fraction;
            let edits = is_large.then(|| edits(&scratch, best, place.checked_sub(1)));
            let found = edits
                .into_iter()
                .flatten()
                .inspect(|_| effort += nodes.len())
                .find(|&edit| fails(edit));
            match found.map(|edit| edit.copy(arena)) {
                Some(edit) => (best, places_since_progress, nodes) = (edit, 0, subterms(edit)),
                None => (place, places_since_progress) = (place + 1, places_since_progress + 1),
            }
        }
    }
    tidy(arena, best, fails)
}

/// Every term that is one edit smaller, well typed or not.
pub fn smaller<'a>(arena: &'a Arena, term: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    (0..=term.size()).flat_map(move |place| edits(arena, term, place.checked_sub(1)))
}

/// Plain names and labels from 1, wherever the failure does not depend on them.
fn tidy<'a>(arena: &'a Arena, mut term: Node<'a>, mut fails: impl FnMut(Node) -> bool) -> Node<'a> {
    let mut count = 0;
    let mut next = |label: Option<Label>| {
        label.map(|_| {
            count += 1;
            Label(count)
        })
    };
    let numbered = everywhere(arena, term, &mut |shape| match shape {
        Shape::App(label, l, m) => Shape::App(next(label), l, m),
        Shape::Splice(label, m) => Shape::Splice(next(label), m),
        _ => shape,
    });
    if fails(numbered) {
        term = numbered;
    }
    let mut fresh =
        PLAIN_NAMES.iter().copied().chain((1..).map(|n| Name::new(arena, &format!("x{n}"))));
    let distinct = term.rename_binders(arena, &mut |_| fresh.next().unwrap_or(PLAIN_NAMES[0]));
    // If that hides the failure, it is about shadowing: keep equal names equal.
    let mut seen = Vec::new();
    let mut plain = |x| {
        let index = seen.iter().position(|y| x == *y).unwrap_or_else(|| {
            seen.push(x);
            seen.len() - 1
        });
        PLAIN_NAMES.get(index).copied().unwrap_or(x)
    };
    let shadowed = everywhere(arena, term, &mut |shape| match shape {
        Shape::Var(x) => Shape::Var(plain(x)),
        Shape::Lam(x, a, body) => Shape::Lam(plain(x), a, body),
        _ => shape,
    });
    [distinct, shadowed].into_iter().find(|&renamed| fails(renamed)).unwrap_or(term)
}

//! Shrinking: a greedy search for a smaller term that fails in the same way.

mod edits;
mod weight;

use crate::choices::names;
use crate::edit::{relabelled, renamed, subterms};
pub(crate) use edits::edits;
use metagtlc_spec::engine::interrupt;
use metagtlc_spec::{Arena, Name, Node};

/// The nodes that one search may look at, so that a huge term still ends in seconds.
const EFFORT: usize = 50_000_000;

/// A larger term is cut down between two edits of the whole, or changing its types one by one would
/// use up all the effort.
const LARGE: usize = 500;

const PLAIN_NAMES: &[Name] = names!("x" "y" "z" "f" "g" "h" "u" "v" "w");

/// The smallest term found for which `fails` holds, starting from one for which it does.
///
/// `fails` also sees ill-typed terms. To keep a term well typed, answer `false` for those.
pub fn shrink<'a>(
    arena: &'a Arena,
    term: Node<'a>,
    mut fails: impl FnMut(Node) -> bool,
) -> Node<'a> {
    let mut best = term;
    let mut effort = 0;
    let mut scratch = Arena::new();
    // The first passes touch only large subterms, so that a large term is soon a small one.
    for fraction in [4, 16, 64, usize::MAX] {
        let mut place = 0;
        let mut places_since_progress = 0;
        let mut nodes = subterms(best);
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
            if let Some(edit) = found {
                best = edit.copy(arena);
                nodes = subterms(best);
                places_since_progress = 0;
                if place == 0 && nodes.len() > LARGE {
                    place = 1;
                }
            } else {
                place += 1;
                places_since_progress += 1;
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
    let numbered = relabelled(arena, term);
    if fails(numbered) {
        term = numbered;
    }
    let mut fresh =
        PLAIN_NAMES.iter().copied().chain((1..).map(|n| Name::new(arena, &format!("x{n}"))));
    let distinct = term.rename_binders(arena, &mut |_| fresh.next().unwrap_or(PLAIN_NAMES[0]));
    // If that hides the failure, it is about shadowing: keep equal names equal.
    let shadowed = renamed(arena, term, Vec::new(), PLAIN_NAMES);
    [distinct, shadowed].into_iter().find(|&it| fails(it)).unwrap_or(term)
}

//! How far a process can be stretched before a slow reply would look like a hang.

use super::cases::{Case, Cases};
use super::confirm::Witness;
use super::peer::Peer;
use super::session::Session;
use crate::spec::Arena;
use std::collections::{HashMap, VecDeque};
use std::time::Instant;

/// Any implementation answers at this extent in good time.
const SAFE: usize = 260;

/// What is known of each dimension, by its name.
#[derive(Default)]
pub(super) struct Pace(HashMap<&'static str, Allowed>);

struct Allowed {
    extent: usize,
    /// Whether a reply at this extent was slow.
    is_final: bool,
}

impl Pace {
    /// Times the implementation on the way up to a case's extent, and draws the case in where it
    /// gets slow or wrong. Answers whether it was too slow for the case. A failure on the way is
    /// added to `suspects`, since the same process may not show it twice.
    pub(super) fn fit<'a, 't: 'a, P: Peer>(
        &mut self,
        arena: &'a Arena,
        case: &mut Case,
        cases: &Cases<'t>,
        session: &mut Session<P>,
        suspects: &mut VecDeque<Witness<'a>>,
    ) -> bool {
        let Some(stretch) = case.stretch().filter(|_| P::IS_PROCESS) else { return false };
        let allowed =
            self.0.entry(stretch.dimension()).or_insert(Allowed { extent: SAFE, is_final: false });
        while stretch.extent > allowed.extent && !allowed.is_final && !session.is_over() {
            let mut rung = case.stretched(stretch.with_extent(allowed.extent));
            if let Some(question) = cases.question(arena, &mut rung) {
                let start = Instant::now();
                if let Some(failure) = session.ask(&question, session.timeout) {
                    suspects.push_back(Witness::new(rung, question, failure, session));
                    *case = rung;
                    return false;
                }
                // The next rung is four times as far, and the cost may be quadratic.
                allowed.is_final = start.elapsed() > session.timeout / 50;
            }
            if !allowed.is_final {
                allowed.extent *= 4;
            }
        }
        *case = case.stretched(stretch.with_extent(stretch.extent.min(allowed.extent)));
        stretch.extent > allowed.extent
    }
}

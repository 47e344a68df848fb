//! Evidence of divergence: a call that is made again, with an equal argument and environment,
//! before it has returned.

use super::heap::{Cell, NIL, Raw, Ref};
use super::run::{Call, Machine};

/// How many more calls are watched.
const CALLS: usize = 4096;
/// How many cells one comparison may look at.
const EFFORT: usize = 1000;

impl<'a> Machine<'a> {
    /// Runs a little further, with no collection, and watches for a repeat (Brent's method).
    pub(super) fn recurs(&mut self, mut call: Call<'a>) -> bool {
        let (mut anchor, mut height, room) = (call, self.stack.len(), self.bytes() + (16 << 20));
        self.lowest = usize::MAX;
        for count in 1..CALLS {
            call = match self.call(call) {
                Ok(next) if self.bytes() < room => next,
                _ => return false,
            };
            let (returned, effort) = (self.lowest <= height, &mut { EFFORT });
            if !returned
                && anchor.argument.cast == call.argument.cast
                && self.same_raw(anchor.function, call.function, effort)
                && self.same_raw(anchor.argument.raw, call.argument.raw, effort)
            {
                return true;
            }
            if returned || count.is_power_of_two() {
                (anchor, height, self.lowest) = (call, self.stack.len(), usize::MAX);
            }
        }
        false
    }

    fn same_raw(&self, a: Raw<'a>, b: Raw<'a>, effort: &mut usize) -> bool {
        match (a, b) {
            (Raw::Int(m), Raw::Int(n)) | (Raw::Nat(m), Raw::Nat(n)) => m == n,
            (Raw::Source(j), Raw::Source(k)) => j == k,
            (Raw::Closure(p, m), Raw::Closure(q, n)) => {
                std::ptr::eq(m, n) && self.same_cell(p, q, effort)
            }
            (Raw::Boxed(p), Raw::Boxed(q)) => self.same_cell(p, q, effort),
            // Nothing can look into code, so it cannot change what happens next.
            (Raw::Code(..), Raw::Code(..)) => true,
            _ => false,
        }
    }

    fn same_cell(&self, p: Ref, q: Ref, effort: &mut usize) -> bool {
        if p == q || p == NIL || q == NIL || *effort == 0 {
            return p == q;
        }
        *effort -= 1;
        match (&self.heap[p], &self.heap[q]) {
            (Cell::Binding(a, c, p), Cell::Binding(b, d, q)) => {
                c == d && self.same_raw(*a, *b, effort) && self.same_cell(*p, *q, effort)
            }
            (Cell::Literal(a), Cell::Literal(b)) => a == b,
            (Cell::Partial(j, a), Cell::Partial(k, b)) => j == k && self.same_raw(*a, *b, effort),
            _ => false,
        }
    }
}

//! Threads with room for the deepest term that the limits allow, and panics as values.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Address space, not memory: only the part that a deep term uses is ever touched.
pub(crate) const STACK: usize = if cfg!(debug_assertions) { 192 << 20 } else { 96 << 20 };

/// Runs `work` on a thread whose stack holds any term within the limits.
///
/// Terms are checked and printed by recursion. An ordinary stack is enough for a nesting of a few
/// hundred; [`campaign`](crate::campaign) and [`conform`](crate::conform) make their own threads.
///
/// # Panics
/// If `work` does, or if the system refuses a thread.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    on_stack(STACK, work).expect("the system refused a thread")
}

pub(crate) fn on_stack<T: Send>(
    bytes: usize,
    work: impl FnOnce() -> T + Send,
) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

thread_local! {
    /// `Some` while a panic on this thread would be caught; then it holds the message.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `work`, and turns its panic into the message and place, without printing them.
pub(crate) fn catching<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let keep = |caught: &mut Option<String>| caught.as_mut().map(|m| *m = info.to_string());
            CAUGHT.with_borrow_mut(keep).unwrap_or_else(|| usual(info));
        }));
    });
    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    let message = CAUGHT.replace(outer);
    result.map_err(|_| message.unwrap_or_default())
}

//! Asking the long work of a thread to end, wherever it has got to.

use std::cell::RefCell;
use std::sync::Arc;

/// Says whether the work should end.
pub type Request = Arc<dyn Fn() -> bool + Send + Sync>;

thread_local! {
    static REQUEST: RefCell<Option<Request>> = const { RefCell::new(None) };
}

/// Does work on this thread. Once `request` holds, its runs and searches give up.
pub fn during<T>(request: &Request, work: impl FnOnce() -> T) -> T {
    let outer = REQUEST.replace(Some(Arc::clone(request)));
    let result = work();
    REQUEST.set(outer);
    result
}

/// Whether this thread's work should end.
pub fn is_requested() -> bool {
    REQUEST.with_borrow(|request| request.as_ref().is_some_and(|request| request()))
}

//! Room on the stack for work that recurses.

/// What a nesting of a few hundred needs in a debug build.
pub const NESTING: usize = 16 << 20;

/// Runs `work` on this thread, with at least so many bytes of stack.
pub fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, (2 * bytes).max(NESTING), work)
}

/// Likewise for work that is quick, and whose frames are small enough once they are optimized.
pub fn with_room_if_unoptimized<T>(work: impl FnOnce() -> T) -> T {
    if cfg!(debug_assertions) { with_room(NESTING, work) } else { work() }
}

//! What other crates work out from a set of rules, kept so that it is worked out once.

use std::any::Any;
use std::sync::OnceLock;

/// At most one value of each type, in a list that only grows.
#[derive(Default)]
pub(super) struct Derived(OnceLock<Box<Entry>>);

struct Entry {
    /// An `OnceLock` of the value, so that making one value may ask for another.
    slot: Box<dyn Any + Send + Sync>,
    rest: Derived,
}

impl Derived {
    pub(super) fn get_or_init<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let entry = self.0.get_or_init(|| {
            Box::new(Entry { slot: Box::new(OnceLock::<T>::new()), rest: Derived::default() })
        });
        match entry.slot.downcast_ref::<OnceLock<T>>() {
            Some(slot) => slot.get_or_init(make),
            None => entry.rest.get_or_init(make),
        }
    }
}

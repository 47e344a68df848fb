//! The systematic mutants that no law could kill, and why.

/// Each reason, and then the names that it holds for.
const REASONS: &[(&str, &str)] = &[];

pub(super) fn reason(name: &str) -> Option<&'static str> {
    REASONS
        .iter()
        .find(|(_, names)| names.split_whitespace().any(|known| known == name))
        .map(|(reason, _)| *reason)
}

//! The systematic mutants that no law could kill, and why.

/// Each reason, and then the names that it holds for.
const REASONS: &[(&str, &str)] = &[
    (
        "An injection has no label, so `coerce G ⋆ ℓ` is the same for any.",
        "coerce-to-star:premise4:complemented",
    ),
    (
        "The rule also asks `coerce`, which is defined only where the types are consistent.",
        "compile-code-splice:premise2:dropped compile-meta-app:premise3:dropped
         compile-meta-app:premise3:B-for-A1 compile-meta-app:premise3:A1-for-B",
    ),
];

pub(super) fn reason(name: &str) -> Option<&'static str> {
    REASONS
        .iter()
        .find(|(_, names)| names.split_whitespace().any(|known| known == name))
        .map(|(reason, _)| *reason)
}

//! The mutants that are rule files, in `mutants/`. The first line of each says what it changes.

use super::{Mutant, read};
use std::sync::LazyLock;

macro_rules! files {
    ($($name:literal)*) => {
        LazyLock::new(|| vec![$(mutant($name, include_str!(concat!("mutants/", $name, ".rules")))),*])
    };
}

fn mutant(name: &str, text: &str) -> Mutant {
    let description = text.lines().next().unwrap_or_default().trim_start_matches("# ").into();
    Mutant {
        calculus: read(name, text).expect("a test reads each built-in mutant").calculus,
        description,
    }
}

pub(super) static MUTANTS: LazyLock<Vec<Mutant>> = files! {
    "all-code-consistent" "nat-consistent-with-int" "consistency-ignores-parameters"
    "consistency-ignores-results" "unchecked-argument" "no-shadowing" "call-has-parameter-type"
    "untyped-dynamic-argument" "quote-has-two-types" "unchecked-annotation" "unchecked-splice"
    "object-parameter-has-result-type" "code-checks-at-any-type" "synthesizing-splice"
    "covariant-function-coercion" "unchecked-sequence" "blame-has-type-star" "unchecked-cast-source"
    "unchecked-cc-argument" "no-argument-cast" "backward-argument-cast" "no-function-cast"
    "dynamic-argument-blames-context" "no-splice-cast" "splice-blames-context" "annotations-compiled-away"
    "unpolarized-labels" "result-blames-context" "covariant-coerce" "code-projection-is-identity"
    "coerce-any-code" "splice-is-value" "projection-is-inert" "beta-does-not-wait" "argument-does-not-wait"
    "right-to-left" "splices-right-to-left" "reduction-under-lambda" "variable-steps" "fun-cast-swapped"
    "no-result-cast" "seq-reversed" "identity-loops" "proj-blames-context" "blame-flips-in-quote"
    "splice-does-not-wait" "mixed-cast-blames-term" "dynamic-function-is-wrapped"
};

pub(super) static EQUIVALENT: LazyLock<Vec<Mutant>> =
    files! { "splice-as-printed" "call-without-consistency" };

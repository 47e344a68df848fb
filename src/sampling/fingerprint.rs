//! Digests by which reports, and the rules that the generator was written for, are recognized.

use crate::definition::Extension;
use crate::generator::{SOURCE_DIGEST, Settings};
use crate::spec::{Calculus, Paper, SOURCES, Variant};
use std::fmt::Write;

/// The digest of the rules as the paper has them.
const PUBLISHED: u32 = 0x50a97a52;

/// Whether someone has changed the rules in `spec/`.
pub(super) fn spec_is_edited() -> bool {
    static IS_EDITED: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| digest(&printed(Paper.as_variant())) != PUBLISHED);
    *IS_EDITED
}

fn printed(calculus: &Variant) -> String {
    let mut text = String::new();
    for (_, rule) in calculus.trees() {
        text += rule.name;
        rule.statements().for_each(|statement| _ = write!(text, "{statement};"));
    }
    text
}

/// Digests of the generator and of the rules, as `generator-rules`.
pub(crate) fn fingerprint(calculus: &Variant, settings: &Settings) -> String {
    let mut generator = [
        SOURCE_DIGEST,
        include_str!("mod.rs"),
        include_str!("aimed.rs"),
        include_str!("pieces.rs"),
    ]
    .concat();
    settings.constants.iter().for_each(|k| _ = write!(generator, "{k}:{};", k.ty()));
    let mut rules = SOURCES.concat() + &printed(calculus);
    if let Some(extension) = Extension::of(calculus) {
        generator +=
            concat!(include_str!("../extended/programs.rs"), include_str!("../extended/lemmas.rs"));
        _ = write!(rules, "{}{:?}", extension.declarations.concat(), extension.removed_laws);
        extension
            .lemmas
            .iter()
            .for_each(|lemma| _ = write!(rules, "{}{}", lemma.name, lemma.in_words()));
    }
    format!("{:08x}-{:08x}", digest(&generator), digest(&rules))
}

/// FNV-1a, which is the same on every machine. Compilers and editors differ in white space.
fn digest(text: &str) -> u32 {
    let bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x100_0193))
}

#[cfg(test)]
mod tests {
    use crate::spec::{Calculus, Paper};

    #[test]
    fn the_rules_are_the_published_ones() {
        assert_eq!(super::digest(&super::printed(Paper.as_variant())), super::PUBLISHED);
    }
}

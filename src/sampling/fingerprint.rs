//! Digests by which reports, and the rules that the generator was written for, are recognized.

use super::Sampler;
use crate::definition::{Extension, dialect};
use crate::generator::{self, Settings, Unstructured};
use crate::spec::{Arena, Calculus, Node, Paper, SOURCES, Variant};
use crate::wire::Json;
use std::fmt::Write;

/// How many samples stand for a generator.
const DRAWN: u64 = 128;
/// Where FNV-1a starts.
const START: u32 = 0x811c_9dc5;
/// With this, the figures as they were first released have the digest that stored reports have.
const AS_RELEASED: u32 = 0x4b8fef38;

/// The digest of the rules as the paper has them.
const PUBLISHED: u32 = 0x50a97a52;

/// Whether someone has changed the rules in `spec/`.
pub(super) fn spec_is_edited() -> bool {
    static IS_EDITED: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| digest(START, &printed(Paper.as_variant())) != PUBLISHED);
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

impl<C: Calculus> Sampler<'_, C> {
    /// A digest of what it draws under one seed at the usual size, and of the terms near those.
    pub(crate) fn digest(&self) -> String {
        let settings = self.settings.with_size(Settings::default().size);
        let sampler = Sampler {
            lemmas: self.lemmas.clone(),
            only_lemmas: self.only_lemmas,
            ..Sampler::new(self.calculus, 0, settings)
        };
        let dialect = dialect(self.calculus.as_variant());
        let mut hash = START;
        for number in (0..DRAWN).take_while(|_| !crate::spec::engine::interrupt::is_requested()) {
            let arena = Arena::new();
            let sample = sampler.sample(&arena, number);
            for subject in sample.subject.iter().chain(&sample.beside) {
                hash = digest(hash, &dialect.fields(subject, 0));
            }
            let bytes = generator::bytes(1, number, &settings);
            let bytes = &mut Unstructured::new(&bytes);
            let near = generator::near_miss(
                &arena,
                bytes,
                sampler.without_search(&arena, number, &settings),
            );
            let (term, _) = generator::cc_term(&arena, bytes, &settings);
            let near_term = generator::cc_near_miss(&arena, bytes, term);
            hash =
                digest(hash, &format!("{}{}", Json(Node::from(near)), Json(Node::from(near_term))));
        }
        format!("{hash:08x}")
    }
}

/// A digest of a calculus. The functions in the figures count as much as its rules, and comments do not.
pub(crate) fn rules_digest(calculus: &Variant) -> String {
    let lines = SOURCES.iter().flat_map(|source| source.lines());
    let figures =
        lines.fold(START, |hash, line| digest(hash, line.split("//").next().unwrap_or(line)));
    let mut rules = printed(calculus);
    if let Some(extension) = Extension::of(calculus) {
        _ = write!(rules, "{}{:?}", extension.declarations.concat(), extension.removed_laws);
        for lemma in &extension.lemmas {
            _ = write!(rules, "{}{}", lemma.name, lemma.in_words());
        }
        if extension.removes_stlc_code {
            rules += crate::definition::STLC_CODE;
        }
    }
    format!("{:08x}", digest(figures ^ AS_RELEASED, &rules))
}

/// FNV-1a, which is the same on every machine. Compilers and editors differ in white space.
fn digest(hash: u32, text: &str) -> u32 {
    let bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    bytes.fold(hash, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x100_0193))
}

#[cfg(test)]
mod tests {
    use crate::spec::{Calculus, Paper};

    #[test]
    fn the_rules_are_the_published_ones() {
        assert_eq!(
            super::digest(super::START, &super::printed(Paper.as_variant())),
            super::PUBLISHED
        );
    }
}

//! The rules that the generator was written for, so that others stand out, even in `spec/`.

use crate::generator::{SOURCE_DIGEST, Settings};
use crate::spec::engine::{RuleInfo, paper_rules};
use crate::spec::{SOURCES, Variant};
use crate::typeset::is_restated;
use std::fmt::Write;

const PUBLISHED: &str = "
    ∼-⋆-left ∼-⋆-right ∼-base ∼-fun ∼-code ∼-code⋆ ∼-code⋆-left ∼-code⋆-right ⊢ᵒ-const ⊢ᵒ-var
    ⊢ᵒ-app ⊢ᵒ-ann ⊢ᵒ-lam ⊢ᵒ-check-infer ⊢ᵒ-splice ⊢ᵐ-const ⊢ᵐ-var ⊢ᵐ-lam ⊢ᵐ-app ⊢ᵐ-app⋆ ⊢ᵐ-quote
    ⊢-id ⊢-inj ⊢-proj ⊢-fun ⊢-seq ⊢-code-id⋆ ⊢-code-idT ⊢-code-inj ⊢-code-proj ⊢ᵒᶜ-const ⊢ᵒᶜ-var
    ⊢ᵒᶜ-lam ⊢ᵒᶜ-app ⊢ᵒᶜ-ann ⊢ᵒᶜ-splice ⊢ᶜ-const ⊢ᶜ-var ⊢ᶜ-lam ⊢ᶜ-app ⊢ᶜ-quote ⊢ᶜ-cast ⊢ᶜ-blame
    inert-inj inert-fun inert-code-inj value-const value-lam value-quote value-cast F-function
    F-argument F-cast Fᵒ-function Fᵒ-argument Fᵒ-ann Fᵒ-lam ξ ξ-quote ξ-blame β δ fun-cast id
    seq proj proj-blame code-id⋆ code-idT code-proj code-proj-blame quote-splice-blame ξᵒ
    ξ-splice splice ξ-splice-blame ground-base ground-fun ground-code ground-code⋆ coerce-base
    coerce-⋆ coerce-proj coerce-inj coerce-from-⋆ coerce-to-⋆ coerce-fun coerce-code
    coerce-code⋆ coerce-code-proj coerce-code-inj ⇝ᵒ-const ⇝ᵒ-var ⇝ᵒ-app ⇝ᵒ-ann ⇝ᵒ-lam
    ⇝ᵒ-check-infer ⇝ᵒ-splice ⇝ᵐ-const ⇝ᵐ-var ⇝ᵐ-lam ⇝ᵐ-app ⇝ᵐ-app⋆ ⇝ᵐ-quote Emptyᵐ-∅
    Emptyᵐ-otype WT-STLC WT-blame WT-diverge δ-partial δ-add δ-sub δ-mul δ-less δ-not δ-suc
    subst subst-under subst-rename";

/// The rules in force that a variant adds or replaces, and those that were added to the figures.
pub(crate) fn added_rules(calculus: &Variant) -> Vec<(usize, &'static RuleInfo)> {
    let printed = paper_rules().count();
    let is_new = |rule: &RuleInfo| !PUBLISHED.split_whitespace().any(|name| name == rule.name);
    let is_changed = |index, rule| index >= printed && !is_restated(calculus, rule);
    calculus.rules().filter(|(index, rule)| is_changed(*index, rule) || is_new(rule)).collect()
}

/// Digests of the generator and of the rules, as `generator-rules`.
pub(crate) fn fingerprint(calculus: &Variant, settings: &Settings) -> String {
    let mut generator =
        [SOURCE_DIGEST, include_str!("mod.rs"), include_str!("discovery.rs")].concat();
    settings.constants.iter().for_each(|k| _ = write!(generator, "{k}:{};", k.ty()));
    let mut rules = SOURCES.concat();
    for (_, rule) in calculus.rules() {
        rules.extend([rule.name, rule.inputs, rule.answer].iter().chain(rule.premises).copied());
    }
    format!("{:08x}-{:08x}", digest(&generator), digest(&rules))
}

/// FNV-1a, which is the same on every machine. Compilers and editors differ in white space.
fn digest(text: &str) -> u32 {
    let bytes = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x100_0193))
}

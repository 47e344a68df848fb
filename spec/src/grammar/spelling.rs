//! The paper's symbols as they can be typed on any keyboard.

/// A longer spelling comes before any that it starts with.
#[rustfmt::skip]
pub const SYMBOLS: &[(&str, &str)] = &[
    ("⊢ᵒᶜ", "|-oc"), ("⊢ᵒ", "|-o"), ("⊢ᵐ", "|-m"), ("⊢ᶜ", "|-c"), ("⊢", "|-"),
    ("⟶ₒ", "-->o"), ("⟶", "-->"), ("→", "->"), ("⇒", "=>"), ("⇐", "<="), ("⇝", "~>"), ("∼", "~"),
    ("≠", "!="), ("≺", "<<"), ("≻", ">>"), ("⟨", "<"), ("⟩", ">"), ("□", "[]"), ("λ", "\\"),
    ("Code⋆", "Code*"), ("code-id⋆", "code-id*"), ("⋆", "*"), ("\u{304}", "-bar"), ("−", "-"),
];

#[rustfmt::skip]
pub const WORDS: &[(&str, &str)] = &[
    ("Γ", "Gamma"), ("ι", "iota"), ("ℓ", "l"), ("δ", "delta"), ("∅", "empty"), ("∈", "in"),
    ("∉", "notin"), ("¬", "neg"), ("×", "times"),
];

/// Other spellings, and tokens of several characters that are their own spelling.
#[rustfmt::skip]
const OTHERS: &[(&str, &str)] = &[
    (":=", ":="), ("code!", "code!"), ("code?", "code?"), ("()", "()"),
    ("(+)", "(+)"), ("(-)", "(-)"), ("(*)", "(*)"), ("(<)", "(<)"), ("(-)", "(−)"), ("(*)", "(×)"),
    ("Code⋆", "Code★"), ("⋆", "★"), ("⋆", "∗"), ("⟨", "\u{2329}"), ("⟩", "\u{232a}"), ("⟨", "\u{3008}"),
    ("⟩", "\u{3009}"), ("⇝", "↝"), ("⇒", "⟹"), ("⇐", "⟸"), ("□", "◻"), (":=", "≔"), ("≺", "«"), ("≻", "»"),
];

pub(super) fn spellings() -> Vec<(&'static str, &'static str)> {
    // `>>>` may close a quote and then a cast, or the other way round, so a quote counts twice.
    let doubled = |&(symbol, typed): &(&'static str, &'static str)| match symbol {
        "≺" => vec![("⟨ ⟨", symbol), ("⟨ ⟨", typed)],
        "≻" => vec![("⟩ ⟩", symbol), ("⟩ ⟩", typed)],
        _ => vec![(symbol, typed)],
    };
    OTHERS.iter().chain(SYMBOLS).flat_map(doubled).collect()
}

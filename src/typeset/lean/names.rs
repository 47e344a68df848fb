//! What Lean calls each thing. A file may choose any word, so each kind of name has a mark that keeps
//! it apart from Lean's words and from the paper's.

use metagtlc_rules::{Form, Grammar, Origin, Piece, Role, Sort};

/// Any text as one identifier.
pub(super) fn quoted(name: &str) -> String {
    format!("«{}»", name.replace('«', "‹").replace('»', "›"))
}

/// A name with a mark that no keyword has needs quotes only if it is no ASCII word.
fn marked(name: String) -> String {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '₀'..='₉'));
    if is_word { name } else { quoted(&name) }
}

/// The constructor for a word that a calculus declares.
pub(super) fn word(word: &str) -> String {
    marked(format!("{word}'"))
}

pub(super) fn sort(sort: Sort) -> String {
    if sort.is_declared { marked(format!("Sort_{}", sort.letter)) } else { sort.name.into() }
}

/// A function on the variables of a declared kind, such as `names_X`, or else on the paper's.
pub(super) fn at_kind(function: &str, kind: Sort) -> String {
    if kind.is_declared { marked(format!("{function}_{}", kind.letter)) } else { function.into() }
}

/// One letter is safe as it is. A longer name could be a keyword, or hide a relation.
pub(super) fn metavariable(printed: &str) -> String {
    let mut name = printed.to_string();
    for (mark, plain) in [("ᵒ", "o"), ("ᵐ", "m"), ("ᶜ", "c"), ("ˢ", "s"), ("′", "'")] {
        name = name.replace(mark, plain);
    }
    let stem = printed.trim_end_matches(|c| matches!(c, '₀'..='₉') || "ᵒᵐᶜˢ′".contains(c));
    let is_letter = |c: char| {
        c.is_ascii_alphabetic() || (matches!(c, 'α'..='ω' | 'Α'..='Ω' | 'ℓ') && !"λΠΣ".contains(c))
    };
    if stem.chars().count() == 1 && stem.starts_with(is_letter) { name } else { marked(name + "_") }
}

/// A constructor, a function, or a relation at its first signature.
pub(super) fn form(grammar: &Grammar, form: &'static Form) -> String {
    match form.origin {
        Origin::Rust if form.name.starts_with(char::is_alphabetic) => form.name.into(),
        Origin::Rust | Origin::Operation(_) => quoted(form.name),
        Origin::Word(text) => word(text),
        Origin::Declared(title) if matches!(form.role, Role::Variable { .. }) => quoted(title),
        Origin::Declared(_) if form.arity() == 0 => word(&declaration(grammar, form)),
        Origin::Declared(_) => quoted(&declaration(grammar, form)),
    }
}

/// A declared judgment may be about terms of several sorts. Each signature is a relation.
pub(super) fn relation(grammar: &Grammar, judgment: &'static Form, sorts: &[Sort]) -> String {
    let usual = &judgment.signatures[0][1..];
    match sorts.iter().zip(usual).find(|(own, usual)| own != usual) {
        Some((own, _)) if judgment.is_declared() => {
            quoted(&format!("{} ({})", declaration(grammar, judgment), own.name))
        }
        _ => form(grammar, judgment),
    }
}

/// How a form is declared, with `_` for each part, and a number if an earlier one looks the same.
fn declaration(grammar: &Grammar, form: &'static Form) -> String {
    let text = spelled(form);
    let is_alike = |other: &&&Form| {
        other.is_declared()
            && !matches!(other.role, Role::Variable { .. })
            && other.sort().widest() == form.sort().widest()
            && spelled(other) == text
    };
    match grammar.forms.iter().take_while(|other| **other != form).filter(is_alike).count() {
        0 => text,
        earlier => format!("{text} #{}", earlier + 1),
    }
}

fn spelled(form: &Form) -> String {
    let pieces = form.template.iter().map(|piece| match piece {
        Piece::Text(text) => text,
        Piece::Hole { .. } => "_",
    });
    String::from_iter(pieces).replace('«', "‹").replace('»', "›")
}

/// Whether Lean keeps a name for itself, even in quotes, such as `rec` or `rec_1`.
fn is_reserved(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c == '_' || c.is_ascii_digit());
    ["rec", "recOn", "casesOn", "below", "brecOn", "noConfusion"].contains(&stem)
        || name == "_root_"
}

/// The constructor for a rule, or the name of a lemma: its own, with primes if that is `taken`.
pub(super) fn unused(name: &str, taken: &mut Vec<String>) -> String {
    let mut name = name.to_string();
    while is_reserved(&name) || taken.contains(&quoted(&name)) {
        name.push('\'');
    }
    taken.push(quoted(&name));
    quoted(&name)
}

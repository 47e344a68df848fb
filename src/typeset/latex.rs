//! From the paper's notation in Unicode to LaTeX, for the mathpartir package.

#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('Γ', r"\Gamma "), ('λ', r"\lambda "), ('ι', r"\iota "), ('ℓ', r"\ell "), ('δ', r"\delta "),
    ('β', r"\beta "), ('ξ', r"\xi "), ('⋆', r"{\star}"), ('□', r"\square "), ('∅', r"\emptyset "),
    ('≺', r"{\prec}"), ('≻', r"{\succ}"), ('⟨', r"\langle "), ('⟩', r"\rangle "), ('~', r"{\sim}"),
    ('¬', r"\neg "), ('′', r"{\prime}"), ('…', r"\ldots "), ('-', r"\mbox{-}"), ('!', "{!}"), ('?', "{?}"),
    ('_', r"\_"), ('%', r"\%"), ('#', r"\#"), ('$', r"\$"), ('&', r"\&"), ('{', r"\{"), ('}', r"\}"),
    ('\\', r"\backslash "), ('^', r"\hat{}"), ('"', r"\mbox{\textquotedbl}"), ('\'', r"\mbox{'}"),
    ('⊥', r"\bot "), ('⊤', r"\top "), ('∀', r"\forall "), ('Λ', r"\Lambda "), ('μ', r"\mu "), ('α', r"\alpha "),
    ('`', r"\mbox{`}"), ('⟦', r"\boldsymbol{[\![}"), ('⟧', r"\boldsymbol{]\!]}"),
];

/// Symbols that LaTeX spaces by itself.
#[rustfmt::skip]
const RELATIONS: &[(char, &str)] = &[
    ('⊢', r"\vdash "), ('→', r"\to "), ('⟶', r"\longrightarrow "), ('⇒', r"\Rightarrow "),
    ('⇐', r"\Leftarrow "), ('⇝', r"\rightsquigarrow "), ('∼', r"\sim "), ('≠', r"\neq "),
    ('∈', r"\in "), ('∉', r"\notin "), ('×', r"\times "), ('−', "-"), ('=', "="), (':', ":"),
    ('∨', r"\vee "), ('∧', r"\wedge "), ('⊔', r"\sqcup "), ('⊓', r"\sqcap "), ('⊑', r"\sqsubseteq "),
    ('≤', r"\leq "), ('∘', r"\circ "), ('⊗', r"\otimes "), ('⊕', r"\oplus "), ('⇓', r"\Downarrow "),
    ('≈', r"\approx "), ('≡', r"\equiv "), ('↦', r"\mapsto "), ('|', r"\mid "), ('+', "+"), ('<', "<"), ('>', ">"),
];

const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵒᵐᶜˢˡ", "0123456789-omcsℓ");
const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉ₒ", "0123456789o");

fn find(table: &[(char, &'static str)], c: char) -> Option<&'static str> {
    table.iter().find(|(known, _)| *known == c).map(|(_, command)| *command)
}

fn script((small, plain): (&str, &str), c: char) -> Option<char> {
    plain.chars().nth(small.chars().position(|known| known == c)?)
}

pub(super) fn math(text: &str) -> String {
    let chars: Vec<char> = text.replace('\u{304}', "¯").replace("ℓ¯", "\u{304}").chars().collect();
    let same_kind = |a: &char, b: &char| {
        let both = |test: &dyn Fn(char) -> bool| test(*a) && test(*b);
        both(&|c| c.is_ascii_alphabetic())
            || both(&|c| script(RAISED, c).is_some())
            || both(&|c| script(LOWERED, c).is_some())
    };
    let runs: Vec<&[char]> = chars.chunk_by(same_kind).collect();
    let is_relation =
        |index: usize| runs.get(index).is_some_and(|run| find(RELATIONS, run[0]).is_some());
    let scripted = |table, run: &[char]| {
        math(&run.iter().filter_map(|c| script(table, *c)).collect::<String>())
    };
    let run = |(index, run): (usize, &&[char])| match run[0] {
        ' ' if is_relation(index + 1) || is_relation(index.wrapping_sub(1)) => " ".into(),
        ' ' => r"\;".into(),
        '\u{304}' => r"\bar{\ell}".into(),
        '¯' => r"{}^{-}".into(),
        c if script(RAISED, c).is_some() => format!("^{{{}}}", scripted(RAISED, run)),
        c if script(LOWERED, c).is_some() => format!("_{{{}}}", scripted(LOWERED, run)),
        _ if run.len() > 1 => format!(r"\mathsf{{{}}}", String::from_iter(*run)),
        c => match find(SYMBOLS, c).or(find(RELATIONS, c)) {
            Some(command) => command.into(),
            None if c.is_ascii_graphic() => c.into(),
            None => format!(r"\mbox{{\tiny U+{:04X}}}", u32::from(c)),
        },
    };
    runs.iter().enumerate().map(run).collect()
}

/// The premises are LaTeX already.
pub(super) fn rule(name: &str, premises: &[String], conclusion: &str) -> String {
    let above = if premises.is_empty() { " ".into() } else { premises.join(" \\\\\n") };
    format!("\\inferrule*[right={{${}$}}]{{{above}}}{{{}}}", math(name), math(conclusion))
}

pub(super) const ARTICLE: &str = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}";

pub(super) fn preamble(class: &str) -> String {
    let packages = "\\usepackage[T1]{fontenc}\n\\usepackage{amsmath,amssymb,mathpartir}";
    format!("{class}\n{packages}\n\\begin{{document}}\n")
}

pub(super) fn document(class: &str, body: &str) -> String {
    format!("{}{body}\\end{{document}}", preamble(class))
}

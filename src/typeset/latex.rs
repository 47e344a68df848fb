//! From the paper's notation in Unicode to LaTeX, for the mathpartir package.

use std::collections::BTreeSet;

/// Each character is followed by its LaTeX.
const SYMBOLS: &str = r#"
    α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ϑ \vartheta ι \iota
    κ \kappa λ \lambda μ \mu µ \mu ν \nu ξ \xi ο o π \pi ρ \rho ϱ \varrho σ \sigma ς \varsigma τ \tau υ \upsilon
    φ \varphi ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma
    Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega ℓ \ell ℕ \mathbb{N} ℤ \mathbb{Z} ℚ \mathbb{Q} ℝ \mathbb{R} 𝔹 \mathbb{B}
    ⋆ {\star} ★ {\star} □ \square ◻ \square ◇ \lozenge ○ {\bigcirc} ◯ {\bigcirc} ∅ \emptyset ⊥ \bot ⊤ \top ∞ \infty
    ∀ \forall ∃ \exists ¬ \neg ∂ \partial ∇ \nabla † \dagger ♯ \sharp ♭ \flat ✓ \checkmark • {\bullet} ∙ {\bullet}
    ≺ {\prec} ≻ {\succ} ⟨ \langle ⟩ \rangle ⟪ \langle\!\langle ⟫ \rangle\!\rangle ⌊ \lfloor ⌋ \rfloor
    ⌈ \lceil ⌉ \rceil ⌜ \ulcorner ⌝ \urcorner ⟦ \boldsymbol{[\![} ⟧ \boldsymbol{]\!]} ‖ \|
    « \mbox{\guillemotleft} » \mbox{\guillemotright} ↑ {\uparrow} ↓ {\downarrow} ⇑ {\Uparrow}
    ~ {\sim} … \ldots ⋯ \cdots - \mbox{-} ! {!} ? {?} _ \_ % \% # \# $ \$ & \& { \{ } \} \ \backslash ^ \hat{}
    " \mbox{\textquotedbl} ' \mbox{'} ` \mbox{`} ¯ {}^{-}"#;

/// Symbols that LaTeX spaces by itself.
const RELATIONS: &str = r"
    ⊢ \vdash ⊣ \dashv ⊨ \vDash ⊩ \Vdash → \to ← \leftarrow ↔ \leftrightarrow ⟶ \longrightarrow ⟵ \longleftarrow
    ⇒ \Rightarrow ⇐ \Leftarrow ⇔ \Leftrightarrow ⟹ \Longrightarrow ⇛ \Rrightarrow ⇝ \rightsquigarrow ↝ \leadsto
    ↦ \mapsto ⟼ \longmapsto ↪ \hookrightarrow ↠ \twoheadrightarrow ↣ \rightarrowtail ⇀ \rightharpoonup
    ⊸ \multimap ⇓ \Downarrow ↗ \nearrow ↘ \searrow ∼ \sim ≁ \nsim ≃ \simeq ≅ \cong ≈ \approx ≡ \equiv ≢ \not\equiv
    ≠ \neq ≜ \triangleq ≐ \doteq ≔ := ∷ :: ≤ \leq ≥ \geq ⩽ \leqslant ≰ \nleq ≲ \lesssim ≪ \ll ≫ \gg ≼ \preccurlyeq
    ≽ \succcurlyeq ⪯ \preceq ⪰ \succeq ∈ \in ∉ \notin ∋ \ni ⊂ \subset ⊃ \supset ⊆ \subseteq ⊇ \supseteq
    ⊏ \sqsubset ⊐ \sqsupset ⊑ \sqsubseteq ⊒ \sqsupseteq ⋢ \not\sqsubseteq ◁ \lhd ▷ \rhd ⊲ \lhd ⊳ \rhd
    ▹ \triangleright ◃ \triangleleft ⋈ \bowtie ∥ \parallel ∣ \mid | \mid × \times ÷ \div ± \pm · \cdot ⋅ \cdot
    ∘ \circ ∗ \ast ⋄ \diamond ⊗ \otimes ⊕ \oplus ⊖ \ominus ⊙ \odot ⊞ \boxplus ⊠ \boxtimes ∨ \vee ∧ \wedge ∪ \cup
    ∩ \cap ⊎ \uplus ⊔ \sqcup ⊓ \sqcap ∖ \setminus ⨟ \mathbin{;} − - = = : : + + < < > >";

/// A form keeps the spelling that its file has.
const TYPED: [(&str, &str); 8] = [
    ("<=>", "⇔"),
    ("|->", "↦"),
    ("-->", "⟶"),
    ("->", "→"),
    ("=>", "⇒"),
    ("~>", "⇝"),
    ("|-", "⊢"),
    ("...", "…"),
];

const RAISED: (&str, &str) =
    ("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ′″‴", "0123456789-+abcdefghijkℓmnoprstuvwxyz′″‴");
const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+-aehijklmnoprstuvx");
const UNSET: &str = r"\mbox{\tiny U+";

fn find(table: &'static str, c: char) -> Option<&'static str> {
    let mut words = table.split_whitespace();
    while let (Some(known), Some(command)) = (words.next(), words.next()) {
        if known.starts_with(c) {
            return Some(command);
        }
    }
    None
}

fn script((small, plain): (&str, &str), c: char) -> Option<char> {
    plain.chars().nth(small.chars().position(|known| known == c)?)
}

fn is_script(c: char) -> bool {
    !c.is_ascii() && script(RAISED, c).or(script(LOWERED, c)).is_some()
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || (matches!(c, 'À'..='ÿ') && c.is_alphabetic())
}

/// TeX takes one subscript and one superscript, whatever their order in the text.
fn scripts(run: &[char]) -> String {
    let mut latex = String::new();
    for (mark, table) in [('_', LOWERED), ('^', RAISED)] {
        let plain = String::from_iter(run.iter().filter_map(|c| script(table, *c)));
        if !plain.is_empty() {
            latex += &format!("{mark}{{{}}}", plain.chars().map(symbol).collect::<String>());
        }
    }
    latex
}

fn symbol(c: char) -> String {
    match c {
        '′' | '″' | '‴' => r"\prime ".repeat(c as usize - '′' as usize + 1),
        '\u{304}' => r"\bar{\ell}".into(),
        _ if c.is_ascii_alphanumeric() => c.into(),
        _ => match find(SYMBOLS, c).or(find(RELATIONS, c)) {
            Some(command) if command.ends_with(char::is_alphabetic) => format!("{command} "),
            Some(command) => command.into(),
            None if c.is_ascii_graphic() => c.into(),
            None => format!("{UNSET}{:04X}}}", u32::from(c)),
        },
    }
}

pub(super) fn math(text: &str) -> String {
    let text =
        TYPED.iter().fold(text.to_owned(), |text, (typed, symbol)| text.replace(typed, symbol));
    let text = text.replace('\u{304}', "¯").replace("ℓ¯", "\u{304}").replace("⟶*", "⟶\u{1}");
    let chars = Vec::from_iter(text.chars());
    let same_kind = |a: &char, b: &char| {
        [is_letter, is_script, char::is_whitespace].iter().any(|is| is(*a) && is(*b))
    };
    let runs: Vec<&[char]> = chars.chunk_by(same_kind).collect();
    // A relation keeps its own space after its scripts too.
    let is_relation = |runs: &[&[char]]| {
        let base = runs.iter().rfind(|run| !is_script(run[0]) && run[0] != '\u{1}');
        base.is_some_and(|run| find(RELATIONS, run[0]).is_some())
    };
    let run = |(index, run): (usize, &&[char])| match run[0] {
        c if c.is_whitespace() && run.len() > 2 => r"\qquad ".into(),
        ' ' if is_relation(&runs[..index])
            || is_relation(&runs[index..runs.len().min(index + 2)]) =>
        {
            " ".into()
        }
        c if c.is_whitespace() => r"\;".into(),
        '\u{1}' => "^{*}".into(),
        c if is_script(c) => scripts(run),
        c if is_letter(c) && !run.iter().all(char::is_ascii) => {
            format!(r"\textsf{{{}}}", String::from_iter(*run))
        }
        _ if run.len() > 1 => format!(r"\mathsf{{{}}}", String::from_iter(*run)),
        c => symbol(c),
    };
    runs.iter().enumerate().map(run).collect()
}

/// The characters that a document shows by their numbers.
pub(crate) fn unset_symbols(document: &str) -> BTreeSet<char> {
    let number =
        |rest: &str| char::from_u32(u32::from_str_radix(rest.split('}').next()?, 16).ok()?);
    document.split(UNSET).skip(1).filter_map(number).collect()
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

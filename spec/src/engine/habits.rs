//! What the rules of a calculus look at, read from their text. The engine takes a shortcut only
//! where no rule could tell.

use super::{JudgmentInfo, Phrase, RuleInfo};

#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    /// Some rule of Figure 6 looks at `Γ` other than through `lookup`.
    pub(super) reads_whole_context: bool,
}

impl Habits {
    pub(super) fn of(
        rules: impl Iterator<Item = (&'static JudgmentInfo, &'static RuleInfo)>,
    ) -> Self {
        let mut typing = rules.filter(|(judgment, _)| is_typing(judgment.name));
        Habits { reads_whole_context: typing.any(|(_, rule)| reads_whole_context(rule)) }
    }
}

fn is_typing(judgment: &str) -> bool {
    matches!(judgment, "cc_type" | "cc_code_type")
}

fn reads_whole_context(rule: &RuleInfo) -> bool {
    let inputs = Phrase::list(rule.inputs);
    let Some(Phrase { head: context, parts }) = inputs.first() else { return true };
    let is_pattern = *context == "EMPTY" || !parts.is_empty();
    let mut rest = rule.premises.iter().chain([&rule.answer]).flat_map(|text| Phrase::list(text));
    is_pattern || (*context != "_" && rest.any(|phrase| escapes(&phrase, context, false)))
}

/// Whether the context occurs anywhere but where the tables follow it.
fn escapes(phrase: &Phrase, context: &str, followed: bool) -> bool {
    let follows = is_typing(phrase.head) || phrase.head == "lookup";
    let first = follows || (followed && phrase.head == "extend");
    (phrase.head == context && !followed)
        || (0..).zip(&phrase.parts).any(|(n, part)| escapes(part, context, first && n == 0))
}

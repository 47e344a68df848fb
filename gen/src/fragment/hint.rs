//! What the text of a rule says about the programs that it fires on.

use metagtlc_spec::engine::{JudgmentInfo, Phrase, RuleInfo};

pub(super) type Pattern = Phrase<'static>;

/// The patterns of one rule.
pub struct Hint {
    pub(super) form: Form,
    /// Every type that the rule writes out.
    pub(super) types: Vec<Pattern>,
    /// The type that a premise wants of a subterm, by the subterm's name.
    pub(super) wants: Vec<(&'static str, Pattern)>,
}

/// What a rule concludes about.
pub(super) enum Form {
    Meta(Pattern),
    /// Code, with the type that it is checked against.
    Code(Pattern, Option<Pattern>),
    /// Two types, which meet in a cast.
    Cast(Pattern, Pattern),
    /// Something that only a run of some program reaches.
    Other,
}

impl Hint {
    /// Reads a rule. What it cannot make out is left to chance.
    pub fn of(judgment: &JudgmentInfo, rule: &'static RuleInfo) -> Hint {
        let inputs = Phrase::list(rule.inputs);
        let premises: Vec<_> = rule.premises.iter().flat_map(|text| Phrase::list(text)).collect();
        let form = match (judgment.name, &inputs[..]) {
            ("meta_type" | "compile", [_, term]) => Form::Meta(term.clone()),
            ("synthesize" | "compile_synthesize", [_, code]) => Form::Code(code.clone(), None),
            ("check" | "compile_check", [_, code, ty]) => {
                Form::Code(code.clone(), Some(ty.clone()))
            }
            ("consistent" | "coerce", [a, b, ..]) => Form::Cast(a.clone(), b.clone()),
            _ => Form::Other,
        };
        let phrases = inputs.iter().chain(&premises).flat_map(Phrase::all);
        let types =
            phrases.filter(|phrase| matches!(phrase.head, "Fun" | "Code" | "Base" | "CodeStar"));
        Hint {
            form,
            types: types.cloned().collect(),
            wants: premises.iter().filter_map(wanted).collect(),
        }
    }
}

fn wanted(premise: &Pattern) -> Option<(&'static str, Pattern)> {
    let call = premise.parts.last()?;
    let answer = premise.parts.get(1)?;
    let ty = match (call.head, &call.parts[..]) {
        ("check" | "compile_check", [_, _, ty]) => ty,
        ("meta_type" | "synthesize", _) => answer,
        ("compile" | "compile_synthesize", _) => answer.parts.first()?,
        _ => return None,
    };
    Some((call.parts.get(1)?.head, ty.clone()))
}

//! What a rule says about the programs that it fires on.

use metagtlc_rules::{Rule, Statement, Term};
use metagtlc_spec::grammar::TYPE;

pub(super) type Pattern = Term;

/// The patterns of one rule.
pub struct Hint {
    pub(super) form: Subject,
    /// Every type that the rule writes out.
    pub(super) types: Vec<Pattern>,
    /// The type that a premise wants of a subterm, by the subterm's name.
    pub(super) wants: Vec<(&'static str, Pattern)>,
}

/// What a rule concludes about.
pub(super) enum Subject {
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
    pub fn of(rule: &'static Rule) -> Hint {
        let form = match (rule.conclusion.form.name, &rule.conclusion.parts[..]) {
            ("meta_type" | "compile", [_, term, ..]) => Subject::Meta(term.clone()),
            ("synthesize" | "compile_synthesize", [_, code, ..]) => {
                Subject::Code(code.clone(), None)
            }
            ("check" | "compile_check", [_, code, ty, ..]) => {
                Subject::Code(code.clone(), Some(ty.clone()))
            }
            ("consistent" | "coerce", [a, b, ..]) => Subject::Cast(a.clone(), b.clone()),
            _ => Subject::Other,
        };
        let types = rule.terms().filter(|term| term.sort.is_within(TYPE) && term.form().is_some());
        Hint {
            form,
            types: types.cloned().collect(),
            wants: rule.premises.iter().filter_map(wanted).collect(),
        }
    }
}

fn wanted(premise: &'static Statement) -> Option<(&'static str, Pattern)> {
    let [_, term, ty, ..] = &premise.parts[..] else { return None };
    Some((term.variable().filter(|_| ty.sort.is_within(TYPE))?, ty.clone()))
}

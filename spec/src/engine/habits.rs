//! What the rules of a calculus look at, read from their text. The engine takes a shortcut only
//! where no rule could tell.

use super::outline::Outlines;
use super::path::SIGHT;
use super::{JudgmentInfo, Phrase, RuleInfo};

#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    /// Some rule of Figure 6 looks at `Γ` other than through `lookup`.
    pub(super) reads_whole_context: bool,
    /// Whether a rule of Figure 7 fires depends only on what is near the top of a term.
    pub(super) steps_locally: bool,
    /// The forms that those rules look for below the top.
    pub(super) looked_for: Outlines,
    /// A term's type depends on its subterms only through their types.
    pub(super) types_locally: bool,
    /// Some added rule may make a term grow other than by the paper's substitution.
    pub(super) copies_terms: bool,
}

impl Habits {
    /// Each rule comes with its judgment, and with whether it was added.
    pub(super) fn of(
        rules: impl Iterator<Item = (&'static JudgmentInfo, &'static RuleInfo, bool)>,
    ) -> Self {
        let mut habits = Habits { steps_locally: true, types_locally: true, ..Habits::default() };
        for (judgment, rule, is_added) in rules {
            let name = judgment.name;
            let is_stepping = is_step(name) || matches!(name, "is_value" | "frame" | "code_frame");
            habits.reads_whole_context |= is_typing(name) && reads_whole_context(rule);
            habits.types_locally &= !is_typing(name) || types_locally(name, rule).is_some();
            habits.steps_locally &=
                !is_stepping || steps_locally(name, rule, &mut habits.looked_for).is_some();
            habits.copies_terms |= is_added
                && (is_step(name)
                    || matches!(name, "substitute" | "frame" | "code_frame" | "delta"));
        }
        habits
    }
}

fn is_step(judgment: &str) -> bool {
    matches!(judgment, "step" | "code_step")
}

/// Whether a rule is a step that rests on no other.
pub(super) fn contracts(judgment: &JudgmentInfo, rule: &RuleInfo) -> bool {
    let steps = |premise: &Phrase| {
        premise.parts.first().is_some_and(|word| word.head == "for")
            && premise.all().iter().any(|phrase| is_step(phrase.head))
    };
    is_step(judgment.name) && !premises(rule).iter().any(steps)
}

fn premises(rule: &RuleInfo) -> Vec<Phrase<'static>> {
    rule.premises.iter().flat_map(|text| Phrase::list(text)).collect()
}

/// The variables of a rule that a step inside them can change, each with how deep it lies.
#[derive(Default)]
struct Subterms(Vec<(&'static str, usize)>);

/// The depth of what only the conclusion may mention.
const OUT_OF_SIGHT: usize = 100;

impl Subterms {
    /// Binds the variables of a pattern. `None` if it has a constructor below `sight`.
    fn bind(&mut self, pattern: &Phrase<'static>, depth: usize, sight: usize) -> Option<()> {
        let children = match pattern.head {
            "App" | "OApp" => 0..2,
            "Cast" | "Ann" | "Quote" | "Splice" => 0..1,
            "OLam" => 1..2,
            // No path goes under a meta λ.
            "Lam" | "Var" | "OVar" | "Const" | "OConst" | "Blame" => 0..0,
            variable => return pattern.parts.is_empty().then(|| self.0.push((variable, depth))),
        };
        let children = pattern.parts.get(children).filter(|_| depth <= sight)?;
        children.iter().try_for_each(|child| self.bind(child, depth + 1, sight))
    }

    fn depth(&self, phrase: &Phrase) -> Option<usize> {
        self.0.iter().rfind(|(name, _)| *name == phrase.head).map(|(_, depth)| *depth)
    }

    fn absent_from(&self, phrase: &Phrase) -> Option<()> {
        phrase.all().iter().all(|part| part.head == "_" || self.depth(part).is_none()).then_some(())
    }
}

fn steps_locally(judgment: &str, rule: &RuleInfo, looked_for: &mut Outlines) -> Option<()> {
    let (mut subterms, premises) = (Subterms::default(), premises(rule));
    let mut look_into = |phrases: &[Phrase]| {
        phrases.iter().flat_map(Phrase::all).for_each(|part| looked_for.add(part))
    };
    let inputs = Phrase::list(rule.inputs);
    subterms.bind(inputs.first()?, 0, SIGHT)?;
    look_into(&inputs[0].parts);
    let is_finished =
        |call: &Phrase| matches!(call.head, "is_value" | "splice_free") && call.parts.len() == 1;
    let heads =
        |premise: &Phrase<'static>| Vec::from_iter(premise.parts.iter().map(|part| part.head));
    // What must be finished is never on the path, so a rule may do anything with it.
    for premise in &premises {
        if let [_, call] = &premise.parts[..]
            && is_finished(call)
            && subterms.depth(&call.parts[0]) <= Some(SIGHT)
        {
            subterms.0.retain(|(name, _)| *name != call.parts[0].head);
        }
    }
    for premise in &premises {
        let call = premise.parts.last()?;
        let depth = call.parts.first().and_then(|subject| subterms.depth(subject));
        match (&heads(premise)[..], depth) {
            (["if", .., _], Some(..=SIGHT)) if is_finished(call) && premise.parts.len() <= 3 => {}
            (["for", "", "in", "frame" | "code_frame"], Some(0)) => {
                let [frame, hole] = &premise.parts[1].parts[..] else { return None };
                subterms.bind(frame, OUT_OF_SIGHT, 0)?;
                subterms.bind(hole, 1, SIGHT)?;
                look_into(&premise.parts[1].parts);
            }
            (["for", _, "in", "step" | "code_step"], Some(1)) if is_step(judgment) => {
                subterms.bind(&premise.parts[1], OUT_OF_SIGHT, 0)?
            }
            _ => subterms.absent_from(premise)?,
        }
    }
    let hole = || subterms.depth(Phrase::list(rule.answer).first()?.parts.last()?);
    (!judgment.ends_with("frame") || hole() == Some(1)).then_some(())
}

/// The premises by which `path.rs` knows the context and the hint of a subterm of code.
const HINTING: [&str; 3] = [
    "let(S,rest)=guess_parameter(hint)forTincc_code_type(extend(Γ,x,OType(S)),M,rest)",
    "forT1incc_code_type(Γ,L,None)letFun(S,T)=as_function(T1)forS1incc_code_type(Γ,M,Some(S))ifunify(S1,S)",
    "forT1incc_code_type(Γ,M,Some(T))ifunify(T1,T)",
];

fn types_locally(judgment: &str, rule: &RuleInfo) -> Option<()> {
    let (mut subterms, inputs) = (Subterms::default(), Phrase::list(rule.inputs));
    let [context, subject, ..] = &inputs[..] else { return None };
    subterms.bind(subject, 0, 0)?;
    if judgment == "cc_code_type" && !matches!(subject.head, "OVar" | "OConst" | "Splice") {
        let text: String = rule.premises.concat().split_whitespace().collect();
        return HINTING.contains(&&*text).then_some(());
    }
    premises(rule).iter().try_for_each(|premise| match &premise.parts[..] {
        [_, _, _, Phrase { head, parts }]
            if is_typing(head)
                && parts.first() == Some(context)
                && subterms.depth(parts.get(1)?) == Some(1) =>
        {
            parts.get(2).is_none_or(|hint| hint.head == "None").then_some(())
        }
        _ => subterms.absent_from(premise),
    })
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

#[cfg(test)]
mod tests {
    use crate::{Calculus, Paper};

    #[test]
    fn the_paper_allows_every_shortcut() {
        let habits = Paper.as_variant().habits();
        assert!(habits.steps_locally && habits.types_locally && !habits.reads_whole_context);
    }
}

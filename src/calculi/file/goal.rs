//! A statement as a question: what it asks, of which inputs, and what the answers must look like.

use super::asks::{self, Question};
use super::term::Term;
use crate::spec::JUDGMENTS;
use crate::spec::engine::JudgmentInfo;

#[derive(Clone)]
pub(super) struct Goal<'a> {
    /// The name of a [`Question`]. For `==`, either of the two inputs may be a pattern.
    pub(super) name: &'static str,
    pub(super) inputs: Vec<Term<'a>>,
    pub(super) answers: Vec<Term<'a>>,
    pub(super) negated: bool,
}

/// Whether a term is a judgment that the paper writes as a function.
pub(super) fn is_call(term: &Term) -> bool {
    matches!(term.form(), "ground" | "coerce" | "substitute" | "delta" | "lookup")
}

pub(super) fn is_plug(term: &Term) -> bool {
    matches!(term.form(), "plug" | "plug_code")
}

impl<'a> Goal<'a> {
    pub(super) fn of(statement: &Term<'a>) -> Self {
        let negation = |head| {
            Goal::of(&Term::statement(head, statement.parts.clone(), statement.span)).negation()
        };
        let goal = |name, inputs: &[Term<'a>], answers: &[Term<'a>]| Goal {
            name,
            inputs: inputs.into(),
            answers: answers.into(),
            negated: false,
        };
        match (statement.form(), &statement.parts[..]) {
            ("!", [inner]) => Goal::of(inner).negation(),
            ("!=", _) => negation("=="),
            ("is_not_free", _) => negation("is_free"),
            ("==", [call, answer]) if is_call(call) => {
                goal(call.form(), &call.parts, std::slice::from_ref(answer))
            }
            ("==", [answer, call]) if is_call(call) => {
                goal(call.form(), &call.parts, std::slice::from_ref(answer))
            }
            ("==", [whole, plug] | [plug, whole]) if is_plug(plug) => {
                let name = if plug.form() == "plug" { "frame" } else { "code_frame" };
                goal(name, std::slice::from_ref(whole), &plug.parts)
            }
            (name, parts) => {
                let (inputs, answers) = parts.split_at(asks::named(name).inputs);
                goal(name, inputs, answers)
            }
        }
    }

    fn negation(self) -> Self {
        Goal { negated: !self.negated, ..self }
    }

    pub(super) fn question(&self) -> &'static Question {
        asks::named(self.name)
    }

    /// The judgment that it would conclude.
    pub(super) fn judgment(&self) -> Option<&'static JudgmentInfo> {
        JUDGMENTS.iter().copied().find(|judgment| judgment.name == self.name && !self.negated)
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &Term<'a>> {
        self.inputs.iter().chain(&self.answers).flat_map(Term::all)
    }

    /// Whether it is of Figure 6, whose types may hold unknowns.
    pub(super) fn guesses(&self) -> bool {
        matches!(self.name, "cc_type" | "cc_code_type")
    }
}

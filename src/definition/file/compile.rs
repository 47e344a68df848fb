//! From the tree of a planned rule to the patterns that the interpreter runs.

use super::interpret::{CompiledRule, Premise};
use super::pattern::{MOST_VARIABLES, Pattern};
use super::questions::{self, ITSELF};
use super::values::{Constructor, Value};
use super::vocabulary::Vocabulary;
use crate::spec::engine::is_typing;
use crate::spec::grammar::{BASE, OBJECT, TYPE};
use metagtlc_rules::plan::Bound;
use metagtlc_rules::read::{Problem, Result, quoted};
use metagtlc_rules::{Head, Role, Rule, Sort, Statement, Term};

struct Compiler<'v> {
    vocabulary: &'v Vocabulary,
    /// The place of a name here is its slot.
    bound: Bound,
    /// Whether types are matched by unification, as in Figure 6.
    unifies: bool,
}

pub(super) fn compile(
    rule: &Rule,
    vocabulary: &Vocabulary,
    is_redex: bool,
) -> Result<CompiledRule> {
    let conclusion = &rule.conclusion;
    let unifies = rule.statements().any(is_typing);
    let mut compiler = Compiler { vocabulary, bound: Bound::default(), unifies };
    let mut guard = [None; 3];
    guard
        .iter_mut()
        .zip(conclusion.inputs())
        .for_each(|(guard, input)| *guard = Constructor::of(input));
    let inputs =
        compiler.matched(&conclusion.form.signatures[0][1..], conclusion.inputs(), false)?;
    let premises =
        rule.premises.iter().map(|premise| compiler.premise(premise)).collect::<Result<_>>()?;
    let answers = compiler.built(conclusion.outputs(), is_typing(conclusion));
    Ok(CompiledRule { guard, inputs, premises, answers, is_redex })
}

fn is_type(term: &Term) -> bool {
    term.sort.is_within(TYPE)
}

impl Compiler<'_> {
    fn premise(&mut self, premise: &Statement) -> Result<Premise> {
        let negated = premise.negated;
        let mut ask = questions::named(premise.form.name).ask;
        let mut inputs = Vec::from_iter(premise.inputs());
        let mut outputs = Vec::from_iter(premise.outputs());
        let mut sorts = &premise.form.signatures[0][1 + inputs.len()..];
        let unifies = self.unifies && !negated;
        let mut raw = is_typing(premise) || premise.is("unify");
        // An equation with an open side is a match of that side against the other.
        let open = premise.parts.iter().position(|side| !self.bound.covers(side));
        let open = open.filter(|_| premise.form.role == Role::Equation);
        let known = open.map(|open| [premise.parts[1 - open].sort]);
        if let (Some(open), Some(known)) = (open, &known) {
            (inputs, outputs) = (vec![&premise.parts[1 - open]], vec![&premise.parts[open]]);
            (ask, raw, sorts) = (ITSELF.ask, unifies, known);
        }
        let inputs = self.built(inputs, raw);
        let answers = if negated {
            self.built(outputs, false)
        } else {
            self.matched(sorts, outputs, unifies)?
        };
        Ok(Premise { ask, inputs, answers, negated })
    }

    /// Terms that are built. `raw` leaves the unknowns of Figure 6 in their types.
    fn built<'t>(&self, terms: impl IntoIterator<Item = &'t Term>, raw: bool) -> Vec<Pattern> {
        let pattern = |term: &Term| match self
            .bound
            .0
            .iter()
            .position(|name| term.variable() == Some(name))
        {
            Some(slot) if self.unifies && !raw && is_type(term) => Pattern::Resolved(slot),
            Some(slot) => Pattern::Bound(slot),
            None => self.around(term, self.built(&term.parts, raw)),
        };
        terms.into_iter().map(pattern).collect()
    }

    /// Terms that are matched against values of some sorts, which binds their metavariables.
    fn matched<'t>(
        &mut self,
        sorts: &[Sort],
        terms: impl IntoIterator<Item = &'t Term>,
        unifies: bool,
    ) -> Result<Vec<Pattern>> {
        terms.into_iter().zip(sorts).map(|(term, sort)| self.pattern(term, sort, unifies)).collect()
    }

    fn pattern(&mut self, term: &Term, place: Sort, unifies: bool) -> Result<Pattern> {
        let pattern = match (&term.head, self.bound.0.len()) {
            (Head::Anything, _) => return Ok(Pattern::Anything),
            (Head::Variable(name), _) if self.bound.has(name) => {
                self.built([term], unifies).remove(0)
            }
            (Head::Variable(name), MOST_VARIABLES..) => {
                let message = format!(
                    "with {}, the rule has more than {MOST_VARIABLES} metavariables",
                    quoted(name)
                );
                return Err(Problem::new(term.span, message));
            }
            (Head::Variable(_), slot) => {
                self.bound.add([term]);
                return Ok(match term.sort {
                    sort if sort == BASE => Pattern::BindBase(slot),
                    sort if sort == OBJECT && place == TYPE => Pattern::BindObject(slot),
                    _ => Pattern::Bind(slot),
                });
            }
            _ => {
                let sorts =
                    term.form().and_then(|form| form.parts_at(term.sort)).unwrap_or_default();
                let parts = self.matched(sorts, &term.parts, unifies)?;
                self.around(term, parts)
            }
        };
        Ok(if unifies && is_type(term) { Pattern::Unified(Box::new(pattern)) } else { pattern })
    }

    fn around(&self, term: &Term, mut parts: Vec<Pattern>) -> Pattern {
        match (self.vocabulary.literal(term), term.form_name()) {
            _ if term.head == Head::Anything => Pattern::Anything,
            (Some(value), _) => Pattern::Literal(value),
            (_, "Some") => parts.remove(0),
            (_, "complement") => Pattern::Complement(Box::new(parts.remove(0))),
            (_, "extend") => Pattern::Extend(parts),
            (_, "plug" | "plug_code") => Pattern::Plug(parts),
            _ => Constructor::of(term)
                .map_or(Pattern::Literal(Value::Nothing), |c| Pattern::Node(c, parts)),
        }
    }
}

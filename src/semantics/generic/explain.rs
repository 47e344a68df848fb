//! Derivations on generic terms. Each goal is asked again, one rule at a time.

use super::Workspace;
use super::term::GenericTerm;
use crate::definition::needs_generic_terms;
use crate::notation::{FORMS, is_step};
use crate::semantics::derivation::Notation;
use crate::semantics::{Attempt, Derivation, Syntax};
use crate::spec::JUDGMENTS;
use crate::spec::engine::{RuleInfo, is_typing};
use crate::spec::grammar::{CC_CODE, CC_TERM};
use metagtlc_rules::search::{self, ASKED, Id, Parts, Tag};
use metagtlc_rules::stack::with_room;
use metagtlc_rules::{Head, Piece, Role, Sort, Statement};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The goals that one explanation follows, and the stack that each of them may need.
const MOST_GOALS: usize = 400_000;
const GOAL_BYTES: usize = 1 << 20;

type Explained<'a, 'l> = Derivation<'a, GenericTerm<'a, 'l>>;

impl<'l> Workspace<'l> {
    pub(super) fn derivation(&self, judgment: Tag, parts: Parts) -> Explained<'_, 'l> {
        let mut explainer = Explainer { workspace: self, known: FxHashMap::default() };
        self.unseen(|| explainer.goal(judgment, parts))
    }

    /// A goal, with nothing asked about it.
    pub(super) fn goal_alone(&self, goal: Id) -> Explained<'_, 'l> {
        let store = &self.search.borrow().store;
        self.line(store.tag(goal), &store.padded(goal), None)
    }

    fn attempts(&self, judgment: Tag, parts: &Parts) -> Vec<search::Attempt<'l>> {
        let mut search = self.search.borrow_mut();
        search.resume();
        search.attempts(judgment, parts)
    }

    /// The innermost rule of a step that holds, and what that rewrote.
    pub(super) fn redex(
        &self,
        mut judgment: Tag,
        mut step: Parts,
    ) -> Option<(&'static RuleInfo, GenericTerm<'_, 'l>)> {
        let rests_on = |premise: &Statement| {
            is_step(premise) && !premise.negated && premise.parts[1].head != Head::Anything
        };
        self.unseen(|| {
            loop {
                let attempt = self.attempts(judgment, &step).into_iter().rfind(|it| it.fired)?;
                let Some(inner) = attempt.clause.rule.premises.iter().position(rests_on) else {
                    let (_, rule) = self
                        .calculus
                        .rules()
                        .find(|(number, _)| Some(*number) == attempt.clause.number)?;
                    let sort =
                        if judgment == self.model.tags.code_step { CC_CODE } else { CC_TERM };
                    return Some((rule, self.term(step[0], sort)));
                };
                let store = &self.search.borrow().store;
                judgment = store.tag(attempt.premises[inner]);
                step = store.padded(attempt.premises[inner]);
            }
        })
    }

    /// A goal that fails and has no rules. As a premise, it may be denied and have sorts of its own.
    fn line(&self, tag: Tag, goal: &Parts, premise: Option<&Statement>) -> Explained<'_, 'l> {
        let form = self.model.language.form(tag);
        let mut ids = goal.iter();
        let mut parts = Vec::new();
        for place in 0..form.arity() {
            let own = premise.and_then(|premise| premise.parts.get(place));
            let sort: Sort = own.map_or(form.signatures[0][place + 1], |part| part.sort);
            let id = if form.shows(place) { ids.next() } else { None };
            parts.push(id.filter(|id| **id != ASKED).map(|id| self.term(*id, sort)));
        }
        let is_negated = premise.is_some_and(|premise| premise.negated);
        let crossed = form.negated_template().filter(|_| is_negated);
        let text = |text: &str| Piece::Text(text.into());
        let mut pieces =
            if is_negated && crossed.is_none() { vec![text("¬ ")] } else { Vec::new() };
        for piece in crossed.unwrap_or_else(|| form.template.clone()) {
            match piece {
                Piece::Hole { part, level }
                    if parts[part].and_then(Syntax::form).is_some_and(|it| it.level < level) =>
                {
                    pieces.extend([text("("), piece, text(")")]);
                }
                _ => pieces.push(piece),
            }
        }
        let has_two_states =
            form.outputs.contains(&3) && is_step(&Statement::new(form, Vec::new()));
        let printed =
            JUDGMENTS.iter().find(|it| it.name == form.name && !is_negated && !has_two_states);
        Derivation {
            notation: printed.map_or(Notation::Pieces(pieces), |it| Notation::Printed(it.notation)),
            parts,
            holds: false,
            is_condition: form.role != Role::Judgment,
            attempts: Vec::new(),
        }
    }
}

struct Explainer<'a, 'l> {
    workspace: &'a Workspace<'l>,
    known: FxHashMap<(Tag, Parts), Rc<Explained<'a, 'l>>>,
}

impl<'a, 'l> Explainer<'a, 'l> {
    /// The goal with the first answer that it gets.
    fn answered(&self, tag: Tag, goal: &Parts, premise: Option<&Statement>) -> Explained<'a, 'l> {
        let mut search = self.workspace.search.borrow_mut();
        search.resume();
        let answer = search.ask(tag, goal).found.pop();
        drop(search);
        let premise = premise.filter(|premise| !premise.negated);
        Derivation {
            holds: answer.is_some(),
            ..self.workspace.line(tag, &answer.unwrap_or(*goal), premise)
        }
    }

    fn goal(&mut self, tag: Tag, goal: Parts) -> Explained<'a, 'l> {
        let line = self.answered(tag, &goal, None);
        self.with_attempts(line, tag, goal)
    }

    fn with_attempts(
        &mut self,
        mut line: Explained<'a, 'l>,
        tag: Tag,
        goal: Parts,
    ) -> Explained<'a, 'l> {
        if self.known.len() > MOST_GOALS || self.workspace.search.borrow().halt().is_some() {
            return line;
        }
        for attempt in self.workspace.attempts(tag, &goal) {
            let rule = &attempt.clause.rule;
            // The compiled engine has no such rules, and shows no equation outside Figure 6.
            let shows_conditions = attempt.clause.number.is_none()
                || needs_generic_terms(rule)
                || is_typing(&rule.conclusion);
            let mut premises = Vec::new();
            for (index, (premise, asked)) in rule.premises.iter().zip(&attempt.premises).enumerate()
            {
                let has_failed = !attempt.fired && index + 1 == attempt.premises.len();
                premises.extend(with_room(GOAL_BYTES, || {
                    self.premise(premise, *asked, has_failed && shows_conditions)
                }));
            }
            line.attempts.push(Attempt {
                rule,
                fired: attempt.fired,
                reached: attempt.premises.len(),
                premises,
            });
        }
        line
    }

    fn premise(
        &mut self,
        premise: &Statement,
        asked: Id,
        shows_condition: bool,
    ) -> Option<Rc<Explained<'a, 'l>>> {
        let workspace = self.workspace;
        let tag = workspace.search.borrow().store.tag(asked);
        let asked = workspace.search.borrow().store.padded(asked);
        let mut goal = asked;
        let shown = (0..premise.parts.len()).filter(|place| premise.form.shows(*place));
        for (part, place) in goal.iter_mut().zip(shown) {
            if premise.form.outputs.contains(&place) {
                *part = ASKED;
            }
        }
        if premise.form == FORMS.lookup {
            return Some(Rc::new(lookup(self.answered(tag, &goal, None))));
        } else if premise.form == FORMS.type_of {
            return Some(Rc::new(self.answered(tag, &goal, None)));
        } else if premise.form.role != Role::Judgment {
            return shows_condition.then(|| Rc::new(workspace.line(tag, &asked, Some(premise))));
        } else if let Some(known) = self.known.get(&(tag, goal)) {
            return Some(Rc::clone(known));
        }
        let line = self.answered(tag, &goal, Some(premise));
        let explained = if line.holds && shows_condition && !premise.negated && asked != goal {
            // It has answers, and the one that is wanted says more.
            self.with_attempts(workspace.line(tag, &asked, Some(premise)), tag, asked)
        } else {
            let explained = Rc::new(self.with_attempts(line, tag, goal));
            self.known.insert((tag, goal), Rc::clone(&explained));
            return Some(explained);
        };
        Some(Rc::new(explained))
    }
}

/// `Γ(x)`, as the compiled engine writes it.
fn lookup<'a, 'l>(line: Explained<'a, 'l>) -> Explained<'a, 'l> {
    let [_, x, Some(binding)] = line.parts[..] else { return line };
    let (notation, ty) = match (binding.inside(FORMS.otype), binding.inside(FORMS.mtype)) {
        (Some(ty), _) => ("Γ({0}) = otype {1}", Some(ty)),
        (_, Some(ty)) => ("Γ({0}) = mtype {1}", Some(ty)),
        _ => ("{0} ∈ Γ", None),
    };
    Derivation {
        notation: Notation::Printed(notation),
        parts: vec![x, ty],
        holds: ty.is_some(),
        ..line
    }
}

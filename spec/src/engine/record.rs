//! The search behind an answer: its derivation, or the premise at which it failed.

use super::info::RuleInfo;
use super::locality::is_step;
use crate::definition3_2::EvalResult;
use crate::relations::{CodeFrame, Frame};
use crate::{CcCode, CcTerm, CodeTerm, Coercion, Constant, Env, Label, MetaTerm, Name, Node, Type};
use metagtlc_rules::{Rule, Statement};
use std::fmt;
use std::rc::Rc;

/// An input or an answer of a judgment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Shown<'a> {
    Type(&'a Type<'a>),
    Env(Env<'a>),
    Node(Node<'a>),
    Coercion(&'a Coercion<'a>),
    Constant(&'a Constant<'a>),
    Name(Name<'a>),
    Label(Label),
    /// Something that has no notation of its own, such as a frame.
    Hidden,
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Shown::Type(a) => a.fmt(f),
            Shown::Env(env) => env.fmt(f),
            Shown::Node(node) => node.fmt(f),
            Shown::Coercion(c) => c.fmt(f),
            Shown::Constant(k) => k.fmt(f),
            Shown::Name(x) => x.fmt(f),
            Shown::Label(label) => label.fmt(f),
            Shown::Hidden => f.write_str("_"),
        }
    }
}

/// What a judgment may take or give.
pub trait Show<'a>: Copy {
    /// Appends the parts that fill the judgment's notation.
    fn show(self, parts: &mut Vec<Shown<'a>>) {
        parts.push(Shown::Hidden);
    }

    /// The term that this is, if it is one.
    fn node(self) -> Option<Node<'a>> {
        None
    }
}

macro_rules! show {
    ($($variant:ident: $type:ty),*) => {$(
        impl<'a> Show<'a> for $type {
            fn show(self, parts: &mut Vec<Shown<'a>>) {
                parts.push(Shown::$variant(self));
            }
        }
    )*};
    (nodes $($type:ty),*) => {$(
        impl<'a> Show<'a> for $type {
            fn show(self, parts: &mut Vec<Shown<'a>>) {
                parts.push(Shown::Node(self.into()));
            }

            fn node(self) -> Option<Node<'a>> {
                Some(self.into())
            }
        }
    )*};
    (tuple $($part:ident),*) => {
        impl<'a, T: Show<'a>, $($part: Show<'a>),*> Show<'a> for (T, $($part),*) {
            fn show(self, parts: &mut Vec<Shown<'a>>) {
                let (first, $($part),*) = self;
                first.show(parts);
                $($part.show(parts);)*
            }

            fn node(self) -> Option<Node<'a>> {
                self.0.node()
            }
        }
    };
}

show!(Type: &'a Type<'a>, Env: Env<'a>, Coercion: &'a Coercion<'a>);
show!(Constant: &'a Constant<'a>, Name: Name<'a>, Label: Label);
show!(nodes &'a MetaTerm<'a>, &'a CodeTerm<'a>, &'a CcTerm<'a>, &'a CcCode<'a>, Node<'a>);
show!(tuple);
show!(tuple U);
show!(tuple U, V);
show!(tuple U, V, W);

impl<'a> Show<'a> for () {
    fn show(self, _: &mut Vec<Shown<'a>>) {}
}

impl<'a> Show<'a> for Option<&'a Type<'a>> {
    fn show(self, parts: &mut Vec<Shown<'a>>) {
        parts.push(self.map_or(Shown::Hidden, Shown::Type));
    }
}

impl Show<'_> for Frame<'_> {}
impl Show<'_> for CodeFrame<'_> {}

impl<'a> Show<'a> for EvalResult<'a> {
    fn show(self, parts: &mut Vec<Shown<'a>>) {
        parts.push(match self {
            EvalResult::Object(code) => Shown::Node(code.into()),
            _ => Shown::Hidden,
        });
    }
}

/// One question put to a judgment, and every rule whose conclusion matched it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Goal<'a> {
    /// How the paper writes the judgment; see [`JudgmentInfo`](super::JudgmentInfo).
    pub notation: &'static str,
    /// The inputs, and then the first answer if there was one.
    pub parts: Vec<Shown<'a>>,
    /// Whether there was an answer.
    pub holds: bool,
    /// The rules that were tried.
    pub attempts: Vec<Attempt<'a>>,
}

/// One rule tried on one [`Goal`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Attempt<'a> {
    /// The rule.
    pub rule: &'static RuleInfo,
    #[doc(hidden)]
    pub tree: &'static Rule,
    /// Whether every premise was met.
    pub fired: bool,
    /// How many premises were reached: unless the rule fired, the last of them failed.
    pub reached: usize,
    /// The judgments that the premises asked.
    pub premises: Vec<Rc<Goal<'a>>>,
}

impl Attempt<'_> {
    /// The last premise that was reached.
    #[doc(hidden)]
    pub fn last_premise(&self) -> Option<&'static Statement> {
        self.tree.premises.get(self.reached.saturating_sub(1))
    }
}

impl<'a> Goal<'a> {
    /// The notation with its holes filled by `part`; a missing answer is `?`.
    pub fn fill(&self, part: impl Fn(&Shown<'a>) -> String) -> String {
        let mut pieces = self.notation.split(['{', '}']);
        let mut text = String::new();
        while let Some(literal) = pieces.next() {
            text += literal;
            if let Some(index) = pieces.next().and_then(|hole| hole.parse::<usize>().ok()) {
                text += &self.parts.get(index).map_or("?".into(), &part);
            }
        }
        text
    }

    /// The rule that derived the answer.
    pub fn derivation(&self) -> Option<&Attempt<'a>> {
        self.attempts.iter().find(|attempt| attempt.fired)
    }

    /// The rule that got furthest. Of two that stop at one premise, it is the one that found a rule
    /// for that premise, and then the first.
    pub fn nearest(&self) -> Option<&Attempt<'a>> {
        let goes_deeper = |last: &Rc<Goal>| last.holds || !last.attempts.is_empty();
        let progress = |attempt: &&Attempt| {
            (attempt.reached, attempt.premises.last().is_some_and(goes_deeper))
        };
        self.attempts.iter().rev().max_by_key(progress)
    }

    /// From this goal to the innermost one that has no answer, each with the rule that came
    /// nearest. Empty if this goal holds.
    pub fn failure(&self) -> Vec<(&Goal<'a>, Option<&Attempt<'a>>)> {
        let mut path = Vec::new();
        let mut next = Some(self);
        while let Some(goal) = next.filter(|goal| !goal.holds) {
            let nearest = goal.nearest();
            path.push((goal, nearest));
            next = nearest.and_then(|attempt| attempt.premises.last()).map(Rc::as_ref);
        }
        path
    }
}

impl fmt::Display for Goal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.fill(Shown::to_string))
    }
}

#[derive(Default)]
pub(crate) struct Recorder<'a> {
    pub(super) open: Vec<Goal<'a>>,
    roots: Vec<Goal<'a>>,
    /// Each step that was derived.
    pub(super) rewrites: Vec<(&'static RuleInfo, Node<'a>, Node<'a>)>,
}

impl<'a> Recorder<'a> {
    pub(crate) fn enter(&mut self, notation: &'static str, inputs: impl Show<'a>) {
        let mut parts = Vec::new();
        inputs.show(&mut parts);
        self.open.push(Goal { notation, parts, holds: false, attempts: Vec::new() });
    }

    pub(crate) fn leave(&mut self, holds: bool) {
        let Some(goal) = self.open.pop() else { return };
        let goal = Goal { holds, ..goal };
        match self.current() {
            Some(attempt) => attempt.premises.push(Rc::new(goal)),
            None => self.roots.push(goal),
        }
    }

    /// A side condition, which no rule derives.
    pub(crate) fn fact(&mut self, notation: &'static str, parts: impl Show<'a>, holds: bool) {
        self.enter(notation, parts);
        self.leave(holds);
    }

    /// Records again what an earlier rule for this goal asked about `term`, if one did.
    pub(super) fn repeat(&mut self, term: Node<'a>) -> bool {
        let about =
            |goal: &&Rc<Goal<'a>>| matches!(goal.parts[..], [_, Shown::Node(n), ..] if n.is(term));
        let earlier = self.open.last().and_then(|goal| {
            goal.attempts.iter().flat_map(|attempt| &attempt.premises).find(about).cloned()
        });
        earlier.zip(self.current()).map(|(goal, attempt)| attempt.premises.push(goal)).is_some()
    }

    /// The premise that was last recorded.
    pub(super) fn latest(&mut self) -> Option<Rc<Goal<'a>>> {
        self.current()?.premises.last().cloned()
    }

    pub(super) fn again(&mut self, premise: Option<Rc<Goal<'a>>>) {
        self.current()
            .into_iter()
            .zip(premise)
            .for_each(|(attempt, goal)| attempt.premises.push(goal));
    }

    fn current(&mut self) -> Option<&mut Attempt<'a>> {
        self.open.last_mut()?.attempts.last_mut()
    }

    pub(super) fn attempt(&mut self, rule: &'static RuleInfo, tree: &'static Rule) {
        if let Some(goal) = self.open.last_mut() {
            goal.attempts.push(Attempt {
                rule,
                tree,
                fired: false,
                reached: 0,
                premises: Vec::new(),
            });
        }
    }

    pub(super) fn next_premise(&mut self) {
        if let Some(attempt) = self.current() {
            attempt.reached = attempt.rule.premises.len().min(attempt.reached + 1);
        }
    }

    pub(super) fn fire(&mut self, input: Option<Node<'a>>, answer: impl Show<'a>) {
        let rule = self
            .current()
            .filter(|attempt| is_step(&attempt.tree.conclusion))
            .map(|attempt| attempt.rule);
        if let (Some(rule), Some(from), Some(to)) = (rule, input, answer.node()) {
            self.rewrites.push((rule, from, to));
        }
        if let Some(goal) = self.open.last_mut().filter(|goal| goal.derivation().is_none()) {
            answer.show(&mut goal.parts);
        }
        if let Some(attempt) = self.current() {
            attempt.fired = true;
        }
    }

    pub(super) fn finish(self) -> Vec<Goal<'a>> {
        self.roots
    }
}

//! What the rules of a calculus look at. The engine takes a shortcut only where no rule could tell.

use super::calculus::Variant;
use super::outline::Outlines;
use crate::grammar::{CC_CODE, CC_TERM, GRAMMAR};
use metagtlc_rules::{Form, Head, Role, Rule, Statement, Term};

/// How many levels below itself a rule may look, if the path is to be kept.
pub const MAX_PATTERN_DEPTH: usize = 2;
/// The depth of what only the conclusion may mention.
const OUT_OF_REACH: usize = 100;

#[derive(Clone, Copy, Default)]
pub(super) struct Locality {
    /// Some typing rule of MetaCC looks at `Γ` other than through `lookup`.
    pub(super) reads_whole_context: bool,
    /// Whether a step depends only on what is near the top of a term.
    pub(super) steps_locally: bool,
    /// The forms that the rules of reduction look for below the top.
    pub(super) looked_for: Outlines,
    /// A term's type depends on its subterms only through their types.
    pub(super) types_locally: bool,
    /// Some changed rule may make a term grow other than at its redex.
    pub(super) copies_terms: bool,
    /// Some changed rule types code, and so may read the hint anywhere.
    pub(super) reads_hints: bool,
    /// Some changed rule does more than reduce a redex, so two rules may ask one goal at each level.
    pub(super) may_overlap: bool,
    /// A term that is typed with no context is closed, and substitution leaves it alone.
    pub(super) knows_closed: bool,
}

impl Locality {
    pub(super) fn of(calculus: &Variant) -> Self {
        let mut all = Locality { types_locally: true, knows_closed: true, ..Locality::default() };
        if let Some(steps) = LocalSteps::of(calculus) {
            all.steps_locally = true;
            steps.looked_for.iter().for_each(|pattern| all.looked_for.add(pattern));
        }
        for (_, rule) in calculus.trees().filter(|(_, rule)| is_typing(&rule.conclusion)) {
            all.reads_whole_context |= reads_whole_context(rule);
            all.types_locally &= types_locally(rule).is_some();
        }
        for (_, rule) in calculus.changed_trees() {
            let (of, is_opaque) = (&rule.conclusion, rule.is_opaque());
            let is_congruence = is_step(of) && (is_opaque || !contracts(rule));
            all.copies_terms |=
                is_congruence || is_frame(of) || of.is("substitute") || of.is("delta");
            all.reads_hints |= of.is("cc_code_type");
            all.may_overlap |= is_opaque || !is_step(of) || rule.premises.iter().any(is_step);
            all.knows_closed &= !is_typing(of) && !of.is("under_binder");
        }
        all
    }
}

/// What the rules of reduction look at, if none looks far below the top of a term.
#[derive(Default)]
pub struct LocalSteps {
    /// Their patterns below the top.
    pub looked_for: Vec<&'static Term>,
    /// The numbers of the rules that only pass a step of one part on to the whole.
    pub congruences: Vec<usize>,
}

impl LocalSteps {
    /// `None` if some rule looks further.
    pub fn of(calculus: &Variant) -> Option<Self> {
        let holes = Vec::from_iter(calculus.trees().flat_map(|(_, rule)| holes(rule)));
        // Under such a binder a term is no term on its own, until a rule has opened it.
        if holes.iter().any(|(form, part)| form.binders_of(*part).next().is_some()) {
            return None;
        }
        let mut all = LocalSteps::default();
        for (index, rule) in calculus.trees() {
            let of = &rule.conclusion;
            if (is_step(of) || is_frame(of) || of.is("is_value"))
                && steps_locally(rule, &holes, &mut all.looked_for)?
            {
                all.congruences.push(index);
            }
        }
        Some(all)
    }
}

/// A form, and one of its parts.
type Hole = (&'static Form, usize);

/// The parts of its subject in which a rule lets a step happen.
fn holes(rule: &Rule) -> impl Iterator<Item = Hole> {
    let (of, subject) = (&rule.conclusion, rule.conclusion.parts.first());
    let stepped =
        rule.premises.iter().filter(|it| is_step(it) && is_step(of)).map(|it| &it.parts[0]);
    stepped.chain(of.parts.get(2).filter(|_| is_frame(of))).filter_map(move |inner| {
        Some((subject?.form()?, subject?.parts.iter().position(|part| part == inner)?))
    })
}

pub(super) fn is_step(statement: &Statement) -> bool {
    statement.is("step") || statement.is("code_step")
}

fn is_frame(statement: &Statement) -> bool {
    statement.is("frame") || statement.is("code_frame")
}

/// Whether it is a judgment of MetaCC's typing, whose types may hold unknowns.
pub fn is_typing(statement: &Statement) -> bool {
    statement.is("cc_type") || statement.is("cc_code_type")
}

/// Whether a rule is a step that rests on no other.
pub fn contracts(rule: &Rule) -> bool {
    let steps = |premise: &Statement| {
        is_step(premise)
            && !premise.negated
            && premise.outputs().all(|to| to.head != Head::Anything)
    };
    is_step(&rule.conclusion) && !rule.premises.iter().any(steps)
}

/// The variables of a rule that a step inside them can change, each with how deep it lies.
#[derive(Default)]
struct Subterms<'r>(Vec<(&'r Term, usize)>, &'r [Hole]);

impl<'r> Subterms<'r> {
    /// Binds the variables of a pattern. `None` if it has a constructor below `reach`.
    fn bind(&mut self, pattern: &'r Term, depth: usize, reach: usize) -> Option<()> {
        match &pattern.head {
            Head::Anything => {}
            Head::Variable(_) => self.0.push((pattern, depth)),
            // No path goes under a meta λ.
            Head::Form(form) if depth <= reach && form.name == "Lam" => {}
            Head::Form(form) if depth <= reach => {
                // Nor does one go into a part of an added form in which nothing steps.
                let is_added = !GRAMMAR.forms.contains(form);
                for (n, child) in pattern.parts.iter().enumerate() {
                    if [CC_TERM, CC_CODE].contains(&child.sort)
                        && (!is_added || self.1.contains(&(form, n)))
                    {
                        self.bind(child, depth + 1, reach)?;
                    }
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn depth(&self, term: &Term) -> Option<usize> {
        self.0.iter().rfind(|(variable, _)| *variable == term).map(|(_, depth)| *depth)
    }

    /// A variable that a pattern repeats compares whole subterms.
    fn occur_once_in(&self, patterns: &[&Term]) -> Option<()> {
        let count = |variable: &Term| {
            patterns.iter().flat_map(|term| term.all()).filter(|t| *t == variable).count()
        };
        self.0.iter().all(|(variable, _)| count(variable) <= 1).then_some(())
    }

    fn absent_from(&self, premise: &Statement) -> Option<()> {
        premise.terms().all(|term| self.depth(term).is_none()).then_some(())
    }
}

/// Whether a rule is a congruence, or `None` if it is not local.
fn steps_locally<'r>(
    rule: &'r Rule,
    holes: &[Hole],
    looked_for: &mut Vec<&'r Term>,
) -> Option<bool> {
    let (mut subterms, conclusion) = (Subterms(Vec::new(), holes), &rule.conclusion);
    let mut is_congruence = false;
    let mut look_into = |terms: &'r [Term]| looked_for.extend(terms.iter().flat_map(Term::all));
    let subject = &conclusion.parts[0];
    subterms.bind(subject, 0, MAX_PATTERN_DEPTH)?;
    subterms.occur_once_in(&[subject])?;
    look_into(&subject.parts);
    let is_finished = |premise: &Statement| premise.is("is_value") || premise.is("splice_free");
    // What must be finished is never on the path, so a rule may do anything with it.
    for premise in rule.premises.iter().filter(|premise| is_finished(premise) && !premise.negated) {
        subterms.0.retain(|(variable, depth)| {
            **variable != premise.parts[0] || *depth > MAX_PATTERN_DEPTH
        });
    }
    // What the subject is after the steps of its premises.
    let mut stepped = subject.clone();
    for premise in &rule.premises {
        match (premise.parts.first().and_then(|about| subterms.depth(about)), &premise.parts[..]) {
            (Some(..=MAX_PATTERN_DEPTH), _) if is_finished(premise) => {}
            (Some(0), [_, frame, hole])
                if is_frame(premise) && is_step(conclusion) && !premise.negated =>
            {
                subterms.bind(frame, OUT_OF_REACH, 0)?;
                subterms.bind(hole, 1, MAX_PATTERN_DEPTH)?;
                subterms.occur_once_in(&[subject, frame, hole])?;
                look_into(&premise.parts[1..]);
                stepped.parts = vec![frame.clone(), hole.clone()];
            }
            (Some(1), [from, to])
                if is_step(premise) && is_step(conclusion) && !premise.negated =>
            {
                subterms.bind(to, OUT_OF_REACH, 0)?;
                stepped.all().all(|part| part != to).then_some(())?;
                stepped
                    .parts
                    .iter_mut()
                    .filter(|part| *part == from)
                    .for_each(|part| *part = to.clone());
                let reduct = &conclusion.parts[1];
                let has_form =
                    reduct.head == stepped.head || matches!(reduct.role(), Some(Role::Plug(_)));
                (has_form && reduct.parts == stepped.parts).then_some(())?;
                is_congruence = true;
            }
            _ => subterms.absent_from(premise)?,
        }
    }
    match &conclusion.parts[..] {
        [_, frame, hole] if is_frame(conclusion) => (subterms.depth(hole) == Some(1)
            && Term::plugged(frame, hole)? == *subject)
            .then_some(false),
        _ => Some(is_congruence),
    }
}

fn types_locally(rule: &Rule) -> Option<()> {
    let (mut subterms, [context, subject, ..]) = (Subterms::default(), &rule.conclusion.parts[..])
    else {
        return None;
    };
    subterms.bind(subject, 0, 0)?;
    subterms.occur_once_in(&[subject])?;
    if subject.sort == CC_CODE && !matches!(subject.form_name(), "OVar" | "OConst" | "Splice") {
        return passes_types_down(rule);
    }
    rule.premises.iter().try_for_each(|premise| match &premise.parts[..] {
        [own, child, hint @ .., _]
            if is_typing(premise)
                && !premise.negated
                && own == context
                && subterms.depth(child) == Some(1) =>
        {
            hint.iter().all(|hint| hint.form_name() == "None").then_some(())
        }
        _ => subterms.absent_from(premise),
    })
}

/// Whether a rule for code gives each child the context and the type that `path.rs` expects.
fn passes_types_down(rule: &Rule) -> Option<()> {
    let Rule { premises, conclusion, .. } = &rule.simplified();
    let [context, subject, _, ty] = &conclusion.parts[..] else { return None };
    let asks = |premise: &Statement, env: &Term, child: &Term, ty: &Term| {
        let is_honest =
            |hint: &Term| hint.parts.iter().all(|hinted| hinted == ty) && !hint.is_opaque();
        premise.form == conclusion.form
            && !premise.negated
            && matches!(&premise.parts[..], [a, b, hint, c] if (a, b, c) == (env, child, ty) && is_honest(hint))
    };
    let is_free = |term: &Term| term.variable().is_some();
    let halves = |ty: &Term| {
        (ty.form_name() == "Fun" && ty.parts.iter().all(is_free)).then(|| ty.parts.clone())
    };
    let holds = match (subject.form_name(), &subject.parts[..], &premises[..]) {
        ("Ann", [child, own], [only]) => {
            own == ty && is_free(ty) && asks(only, context, child, own)
        }
        ("OApp", [function, argument], [first, second]) => {
            let halves = halves(&first.parts[3])?;
            asks(first, context, function, &first.parts[3])
                && asks(second, context, argument, &halves[0])
                && halves[1] == *ty
        }
        ("OLam", [x, body], [only]) => {
            let (halves, env) = (halves(ty)?, only.parts.first()?);
            let binds = matches!(&env.parts[..], [outer, y, b] if outer == context && y == x && b.form_name() == "OType" && b.parts[0] == halves[0]);
            binds && asks(only, env, body, &halves[1])
        }
        _ => false,
    };
    // `==` does not look through unknowns, so a hint could change its answer.
    (holds && !rule.premises.iter().any(|premise| premise.is("=="))).then_some(())
}

fn reads_whole_context(rule: &Rule) -> bool {
    let context = &rule.conclusion.parts[0];
    let is_it = |term: &Term| term.all().any(|part| part == context);
    // The tables follow a context that is extended, and then typed in or looked in.
    let escapes = |premise: &Statement| {
        let (mut followed, is_followed) =
            (premise.parts.first(), is_typing(premise) || premise.is("lookup"));
        while let Some(env) = followed.filter(|env| env.form_name() == "extend") {
            followed = env.parts.first();
        }
        let is_allowed =
            |term: &Term| is_followed && followed.is_some_and(|env| std::ptr::eq(env, term));
        premise.terms().any(|term| term == context && !is_allowed(term))
    };
    match context.head {
        Head::Anything => false,
        Head::Variable(_) => {
            rule.premises.iter().any(escapes) || rule.conclusion.parts[1..].iter().any(is_it)
        }
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use crate::{Calculus, Paper};

    #[test]
    fn the_paper_allows_every_shortcut() {
        let locality = Paper.as_variant().analysis().0;
        assert!(locality.steps_locally && locality.types_locally && !locality.reads_whole_context);
    }

    #[test]
    fn no_rule_of_the_paper_is_opaque() {
        let paper = Paper.as_variant();
        assert_eq!(Vec::from_iter(paper.trees().filter(|(_, rule)| rule.is_opaque())), []);
    }
}

//! The compiled engine can unify a type that Figure 6 has left open, but only the search can make a
//! condition on it wait.

use crate::spec::Variant;
use crate::spec::engine::is_typing;
use crate::spec::grammar::TYPE;
use metagtlc_rules::{Role, Rule, Statement, Term};

pub(super) struct Unknowns {
    /// Whether some changed rule has a condition on such a type.
    pub(super) are_tested: bool,
}

impl Unknowns {
    pub(super) fn of(calculus: &Variant) -> Self {
        Unknowns { are_tested: calculus.changed_trees().any(|(_, rule)| tests_an_unknown(rule)) }
    }
}

fn tests_an_unknown(rule: &Rule) -> bool {
    let mut open: Vec<&Term> = Vec::new();
    for premise in &rule.premises {
        let mentions_one = |part: &Term| part.all().any(|term| open.contains(&term));
        let is_equation = premise.form.role == Role::Equation;
        let is_tested = if premise.negated {
            premise.shown().any(mentions_one)
        } else {
            !is_equation && !may_leave_open(rule, premise) && premise.inputs().any(mentions_one)
        };
        if is_tested {
            return true;
        }
        let is_type = |term: &&Term| term.variable().is_some() && term.sort.is_within(TYPE);
        if is_equation && premise.shown().any(mentions_one) {
            open.extend(premise.terms().filter(is_type));
        } else if may_leave_open(rule, premise) {
            open.extend(premise.outputs().flat_map(Term::all).filter(is_type));
        }
    }
    false
}

/// An object `λ` puts the type that it guesses in `Γ`.
fn may_leave_open(rule: &Rule, premise: &Statement) -> bool {
    is_typing(premise)
        || premise.form.role == Role::Guess
        || (is_typing(&rule.conclusion) && premise.is("lookup"))
}

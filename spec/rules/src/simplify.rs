//! A rule as a logician writes it, with no equation that only names a term, and no guess.

use crate::form::Role;
use crate::tree::{Head, Rule, Term};

impl Rule {
    /// The same rule, in which each such equation has been substituted away.
    #[must_use]
    pub fn simplified(&self) -> Rule {
        let mut rule = self.clone();
        rule.premises.retain(|premise| premise.form.role != Role::Guess);
        while let Some((index, name, value)) = rule.definition() {
            rule.premises.remove(index);
            rule.rewrite(|term| {
                if *term == name {
                    *term = value.clone();
                }
            });
        }
        rule
    }

    /// A premise that equates a metavariable with a term of its sort.
    fn definition(&self) -> Option<(usize, Term, Term)> {
        let can_replace = |name: &Term, value: &Term| {
            let is_built = |term: &Term| match term.role() {
                Some(Role::Function | Role::Plug(_) | Role::Call(_)) => false,
                // A binder that moved could be matched before its name has a value.
                _ if term.form().is_some_and(|form| form.nameless_binders().next().is_some()) => {
                    false
                }
                _ => term != name && term.head != Head::Anything && !term.is_opaque(),
            };
            name.variable().is_some() && value.fits(name.sort) && value.all().all(is_built)
        };
        self.premises.iter().enumerate().find_map(|(index, premise)| {
            let [left, right] = &premise.parts[..] else { return None };
            let is_equation = premise.form.role == Role::Equation && !premise.negated;
            let mut sides = [(left, right), (right, left)].into_iter();
            let (name, value) =
                sides.find(|(name, value)| is_equation && can_replace(name, value))?;
            Some((index, name.clone(), value.clone()))
        })
    }
}

//! Renaming a program's bound variables changes nothing: not its type, result or number of steps.

use super::explain::{self, block};
use super::{Evaluated, Law, Trial, walk};
use crate::semantics::{Ending, Semantics, Syntax};
use crate::spec::Name;
use crate::spec::grammar::NAME;
use metagtlc_rules::Role;

/// `evaluated` is `None` if the program is ill typed.
pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    program: S::Term,
    evaluated: Option<&Evaluated<S::Term>>,
) {
    if !trial.wants(Law::Renaming) {
        return;
    }
    let mut renamer = Renamer { s, scope: Vec::new(), binders: 0 };
    // An ill-typed program may have a free variable with one of the new names.
    let keeps_its_meaning =
        |renamed: &S::Term| renamed.free_variables() == program.free_variables();
    let Some(renamed) =
        renamer.renamed(program).filter(|it| renamer.binders > 0 && keeps_its_meaning(it))
    else {
        return;
    };
    let ty = s.types(s.empty(), renamed).first().copied();
    let (after, steps) = match walk::run(s, renamed, trial.options.fuel, trial.options.limits) {
        Some(run) => (run.ending(), run.steps),
        None if s.compilations(s.empty(), renamed).is_empty() => (Ending::IllTyped, 0),
        None => return,
    };
    let (before, steps_before) =
        evaluated.map_or((Ending::IllTyped, 0), |it| (it.ending, it.run.steps));
    let holds = match evaluated {
        Some(evaluated) => {
            ty == Some(evaluated.ty) && steps == steps_before && after.agrees_with(before)
        }
        None => ty.is_none(),
    };
    trial.compare(s, Law::Renaming, renamed, trial.options.fuel, holds, || {
        let before = block(before);
        let renamed = explain::program(s, renamed);
        let after = block(after);
        format!("in {steps_before} steps it gives{before}but renamed to{renamed}")
            + &format!("in {steps} it gives{after}")
    });
}

/// Gives every binder a name of its own, so that nothing shadows.
struct Renamer<'s, 'a, S: Semantics<'a>> {
    s: &'s S,
    /// Each old name with its new one, innermost last.
    scope: Vec<(S::Term, S::Term)>,
    binders: u64,
}

impl<'a, S: Semantics<'a>> Renamer<'_, 'a, S> {
    /// `None` if the grammar does not say what some name in it refers to.
    fn renamed(&mut self, term: S::Term) -> Option<S::Term> {
        let form = term.form()?;
        let old = term.parts();
        let mut new = old.clone();
        for (place, name) in old.iter().enumerate().filter(|(_, part)| part.sort() == NAME) {
            if let Role::Variable { .. } = form.role {
                new[place] =
                    self.scope.iter().rfind(|(old, _)| old == name).map_or(*name, |(_, new)| *new);
            } else if form.binders.iter().any(|(binder, _)| *binder == place)
                && !old[..place].contains(name)
            {
                self.binders += 1;
                new[place] =
                    self.s.adopt(Name::new(self.s.arena(), &format!("v{}_", self.binders)));
            } else {
                return None;
            }
        }
        for (place, part) in old.iter().enumerate() {
            let outer = self.scope.len();
            let binders = form.binders.iter().filter(|(_, scope)| *scope == place);
            self.scope.extend(binders.map(|(binder, _)| (old[*binder], new[*binder])));
            if part.holds_terms() {
                new[place] = self.renamed(*part)?;
            } else if part.form().is_some() && part.any(&|inner| inner.sort() == NAME) {
                return None;
            }
            self.scope.truncate(outer);
        }
        self.s.build(form, term.sort(), &new)
    }
}

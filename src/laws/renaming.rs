//! Renaming a program's bound variables changes nothing: not its type, result or number of steps.

use super::explain::block;
use super::{Evaluated, Law, Trial};
use crate::reference::run;
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, Cx, EMPTY, MetaTerm, Name, Node};
use crate::wire::Outcome;

/// `evaluated` is `None` if the program is ill typed.
pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial,
    cx: &Cx<'a, C>,
    program: &'a MetaTerm<'a>,
    evaluated: Option<&Evaluated<'a>>,
) {
    if !trial.wants(Law::Renaming) {
        return;
    }
    // Every binder gets a name of its own, so that nothing shadows.
    let (arena, original, mut count) = (cx.arena(), Node::from(program), 0);
    let renamed = original.rename_binders(arena, &mut |_| {
        count += 1;
        Name::new(arena, &format!("v{count}_"))
    });
    // An ill-typed program may have a free variable with one of those names.
    let (Node::Meta(renamed), true) = (renamed, count > 0 && renamed.alpha_eq(original)) else {
        return;
    };
    let ty = meta_type(cx, EMPTY, renamed).first();
    let Some((after, steps)) = run(cx, renamed, trial.options.fuel, &trial.options.limits) else {
        return;
    };
    let (before, steps_before) =
        evaluated.map_or((Outcome::IllTyped, 0), |e| (e.outcome, e.run.steps));
    let holds = match evaluated {
        Some(evaluated) => {
            ty == Some(evaluated.ty) && steps == steps_before && after.agrees_with(before)
        }
        None => ty.is_none(),
    };
    trial.check(Law::Renaming, holds, || {
        let (before, renamed, after) = (block(before), block(renamed), block(after));
        format!("in {steps_before} steps it gives{before}but renamed to{renamed}in {steps} it gives{after}")
    });
}

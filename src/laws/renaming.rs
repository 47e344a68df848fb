//! Renaming a program's bound variables changes nothing: not its type, result or number of steps.

use super::explain::block;
use super::{Evaluated, Law, Trial};
use crate::reference::run;
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, Cx, EMPTY, Name, Node};

pub(super) fn check<'a, C: Calculus>(trial: &mut Trial, cx: &Cx<'a, C>, original: &Evaluated<'a>) {
    if !trial.wants(Law::Renaming) {
        return;
    }
    // Every binder gets a name of its own, so that nothing shadows.
    let (arena, mut count) = (cx.arena(), 0);
    let renamed = Node::from(original.program).rename_binders(arena, &mut |_| {
        count += 1;
        Name::new(arena, &format!("v{count}_"))
    });
    let (Node::Meta(renamed), true) = (renamed, count > 0) else { return };
    let ty = meta_type(cx, EMPTY, renamed).first();
    let Some((outcome, steps)) = run(cx, renamed, trial.options.fuel, &trial.options.limits) else {
        return;
    };
    let holds = ty == Some(original.ty)
        && steps == original.run.steps
        && outcome.agrees_with(original.outcome);
    trial.check(Law::Renaming, holds, || {
        let (before, after) = (block(original.outcome), block(outcome));
        format!(
            "in {} steps it gives{before}but renamed to{}in {steps} it gives{after}",
            original.run.steps,
            block(renamed)
        )
    });
}

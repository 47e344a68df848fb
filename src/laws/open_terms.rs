//! Lemmas 6.1, 6.2 and 6.4 in a context. The open terms are subterms of the program, each in its
//! own context: progress is checked where that holds only object variables.

use super::{Law, Purpose, Trial, cast_insertion, walk};
use crate::notation::FORMS;
use crate::semantics::{Ending, Semantics, Syntax, Typing};
use crate::spec::grammar::META;
use crate::spec::{Label, Limit, Name, Type};

/// The subterms that are checked: of those whose context has only object variables, and of the others.
const MOST_WITH_PROGRESS: usize = 1;
const MOST_OTHERS: usize = 12;

pub(super) fn check<'a, S: Semantics<'a>>(trial: &mut Trial<'a, '_>, s: &S, program: S::Term) {
    let mut open = s.typed_subterms(program);
    let takes_no_step =
        |term: &S::Term| [FORMS.var, FORMS.constant, FORMS.lam].iter().any(|it| term.has_form(it));
    open.retain(|(term, typing)| !typing.env.has_form(FORMS.empty) && !takes_no_step(term));
    let (objects_only, others): (Vec<_>, _) =
        open.into_iter().partition(|(_, typing)| s.has_no_meta_variables(typing.env));
    let bytes = trial.bytes(Purpose::OpenTerms, 0);
    let start = usize::from(u16::from_le_bytes([bytes[0], bytes[1]]));
    for (group, most) in [(objects_only, MOST_WITH_PROGRESS), (others, MOST_OTHERS)] {
        for nth in 0..group.len().min(most) {
            let (term, Typing { env, .. }) =
                group[(start + nth * group.len().div_ceil(most)) % group.len()];
            // A run that is cut off has been checked as far as it went.
            trial.in_context(env, term, |trial| _ = check_one(trial, s, env, term));
            if nth == 0
                && let Some(moved) = under_own_name(s, term)
            {
                let both = format_args!("{term}, moved into {moved}");
                trial.in_context(env, both, |trial| _ = check_one(trial, s, env, moved));
            }
        }
    }
}

pub(super) fn check_one<'a, S: Semantics<'a>>(
    trial: &mut Trial<'a, '_>,
    s: &S,
    env: S::Term,
    term: S::Term,
) -> Result<Ending<S::Term>, Limit> {
    let Some(&ty) = s.types(env, term).first() else { return Ok(Ending::IllTyped) };
    let typing = Typing { env, ty };
    trial.under = Some(Law::OpenTerms);
    let ended = match cast_insertion::check(trial, s, term, typing, &s.compilations(env, term)) {
        Some(compiled) if compiled.is_typed => {
            walk::walk(trial, s, compiled.term, typing, true).map(|run| run.ending())
        }
        _ => Ok(Ending::Stuck),
    };
    trial.under = None;
    ended
}

/// `(λf:⋆. λy:Unit. f) (λf:Unit. M)`, where `y` is free in `M`. Closed programs never substitute a
/// value with a free meta variable, so nothing else would move one under a binder of its name.
fn under_own_name<'a, S: Semantics<'a>>(s: &S, term: S::Term) -> Option<S::Term> {
    let y = *term.free_variables().first()?;
    let mut names = (1..).map(|number| s.adopt(Name::new(s.arena(), &format!("f{number}"))));
    let f = names.find(|f| !term.any(&|part| part == *f))?;
    let lam = |x, ty: &'a Type<'a>, body| s.build(FORMS.lam, META, &[x, s.adopt(ty), body]);
    let function = lam(f, &Type::Star, lam(y, Type::UNIT, s.build(FORMS.var, META, &[f])?)?)?;
    s.build(FORMS.app, META, &[s.adopt(Label(1)), function, lam(f, Type::UNIT, term)?])
}

//! The gradual guarantee (Siek, Vitousek, Cimini and Boyland), which the paper does not prove.
//! Only meta types lose precision: the object language has no `⋆`.

use super::explain::{block, failed_premise, program};
use super::{Evaluated, Law, Purpose, Trial, walk};
use crate::notation::{FORMS, is_step, is_term};
use crate::semantics::syntax::{have_one_erasure, is_more_precise};
use crate::semantics::{Ending, Evaluation, Question, Semantics, Syntax};
use crate::spec::definition3_2::End;
use crate::spec::grammar::{OBJECT, TYPE};
use crate::spec::{Type, Variant};
use metagtlc_rules::operations::Operation;
use metagtlc_rules::{Choices, Origin, Rule, Sort, Term};

/// How many of the types of a program are blurred, in percent. The first makes every one `⋆`.
const SHARES: [usize; 4] = [100, 10, 25, 50];

pub(super) fn check<'a, S: Semantics<'a>>(trial: &mut Trial, s: &S, precise: &Evaluated<S::Term>) {
    if !trial.wants(Law::StaticGuarantee) && !trial.wants(Law::DynamicGuarantee) {
        return;
    }
    for bytes in [Vec::new(), trial.bytes(Purpose::Blurring, 20)] {
        let mut choices = Choices(&bytes);
        let percent = SHARES[choices.below(SHARES.len())];
        let blurred = Blur { s, choices, percent }.place(precise.program, precise.program.sort());
        let Some(blurred) = blurred.filter(|blurred| *blurred != precise.program) else { continue };
        let types = s.types(s.empty(), blurred);
        let holds = types.iter().any(|ty| is_more_precise(precise.ty, *ty));
        trial.compare(s, Law::StaticGuarantee, blurred, trial.options.fuel, holds, || {
            let has = match types.first() {
                Some(ty) => format!("type {ty}"),
                None => format!(
                    "no type:\n{}",
                    failed_premise(s, Question::Type { env: s.empty(), term: blurred })
                ),
            };
            format!(
                "it has type {}, but the less precise{}has {has}",
                precise.ty,
                program(s, blurred)
            )
        });
        if !types.is_empty() && trial.wants(Law::DynamicGuarantee) {
            dynamic(trial, s, precise, blurred);
        }
    }
}

fn dynamic<'a, S: Semantics<'a>>(
    trial: &mut Trial,
    s: &S,
    precise: &Evaluated<S::Term>,
    blurred: S::Term,
) {
    let limits = trial.options.limits;
    let fuel = match precise.ending {
        Ending::Blame(_) | Ending::Stuck => return,
        Ending::Timeout if s.evaluation(&precise.run, &limits) != Evaluation::Diverge => return,
        Ending::Timeout => trial.options.fuel,
        // More casts take more steps.
        _ => trial.options.fuel.saturating_mul(4),
    };
    let Some(run) = walk::run(s, blurred, fuel, limits) else { return };
    if run.end == End::Timeout
        && precise.ending != Ending::Timeout
        && s.evaluation(&run, &limits) != Evaluation::Diverge
    {
        return;
    }
    let agrees = run.ending().agrees_with(precise.ending);
    let differs_inside = agrees
        && run.end == End::Value
        && casts_leave_no_trace(s.calculus())
        && !have_one_erasure(run.term, precise.run.term);
    trial.compare(s, Law::DynamicGuarantee, blurred, fuel, agrees && !differs_inside, || {
        let (before, after) = match differs_inside {
            true => (block(precise.run.term), block(run.term)),
            false => (block(precise.ending), block(run.ending())),
        };
        format!("it gives{before}but the less precise{}gives{after}", program(s, blurred))
    });
}

/// Whether each rule for a cast only moves casts or blames. One that wraps a function in a new λ,
/// say, leaves values that differ inside and behave alike. So does one that draws a fresh name.
fn casts_leave_no_trace(calculus: &Variant) -> bool {
    let leaves_none = |rule: &Rule| {
        let forms = |side: &Term| {
            Vec::from_iter(side.all().filter(|it| is_term(it.sort)).filter_map(Term::form))
        };
        let [from, to] = &rule.conclusion.parts[..] else { return true };
        let known = [forms(from), vec![FORMS.cast, FORMS.blame]].concat();
        let is_for_a_cast = forms(from).contains(&FORMS.cast);
        rule.premises.iter().all(|premise| {
            premise.form != FORMS.is_fresh
                && premise.form.origin != Origin::Operation(Operation::Fresh)
        }) && (!is_for_a_cast || forms(to).iter().all(|form| known.contains(form)))
    };
    calculus.changed_trees().all(|(_, rule)| !is_step(&rule.conclusion) || leaves_none(rule))
}

struct Blur<'s, 'b, S> {
    s: &'s S,
    choices: Choices<'b>,
    percent: usize,
}

impl<'a, S: Semantics<'a>> Blur<'_, '_, S> {
    /// What stands in a place of some sort, with some of its meta types made less precise.
    fn place(&mut self, part: S::Term, sort: Sort) -> Option<S::Term> {
        if sort == TYPE
            && let Some(unknown) = self.unknown_for(part)
        {
            return Some(self.s.adopt(unknown));
        }
        let Some(form) = part.form().filter(|_| !sort.is_within(OBJECT)) else { return Some(part) };
        let mut places = part.places();
        // The subterms go first, as stored witnesses were drawn.
        for of_terms in [true, false] {
            for (part, sort) in places.iter_mut().filter(|(_, sort)| is_term(sort) == of_terms) {
                *part = self.place(*part, sort)?;
            }
        }
        self.s.build(form, sort, &Vec::from_iter(places.into_iter().map(|(part, _)| part)))
    }

    /// The unknown type that takes the place of a whole type, if one does.
    fn unknown_for(&mut self, ty: S::Term) -> Option<&'static Type<'static>> {
        if self.percent == 100 || ty.has_form(FORMS.star) {
            Some(&Type::Star)
        } else if ty.has_form(FORMS.code) {
            self.choices
                .chance(self.percent)
                .then(|| [&Type::Star, &Type::CodeStar][self.choices.below(2)])
        } else {
            let has_parts = ty.form().is_some_and(|form| form.arity() > 0);
            self.choices
                .chance(if has_parts { self.percent * 2 / 3 } else { self.percent })
                .then_some(&Type::Star)
        }
    }
}

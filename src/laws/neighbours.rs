//! The terms that are checked beside a program, since the lemmas speak of more than the generator
//! draws: of whatever the calculus types, in any context, and of any MetaCC term.

use super::{Law, Neighbours, Trial, cc_terms, open_terms, subject};
use crate::generator::{Unstructured, near_miss};
use crate::machine;
use crate::spec::figure4::meta_type;
use crate::spec::{Calculus, Cx, EMPTY, MetaTerm, Node};

/// Under the paper's laws, one program in so many has its open subterms checked, and one in so
/// many gets MetaCC terms.
const SHARE: u64 = 16;

/// A neighbour that runs away proves nothing either way.
pub(super) fn check<'a, C: Calculus>(
    trial: &mut Trial<'a, '_>,
    cx: &Cx<'a, C>,
    of: &'a MetaTerm<'a>,
) -> Neighbours {
    let laws = trial.options.laws;
    let further = laws.go_past_the_paper();
    // A fuzzer keeps the smallest program that reaches a branch. If only a neighbour reached it,
    // any change to the program would lose it again.
    let is_kept_by_fuzzer = cfg!(fuzzing) && Node::from(of).size() < 30;
    if is_kept_by_fuzzer || !(further || trial.options.neighbours) {
        return Neighbours::default();
    }
    // The report counts the paper's laws on the samples themselves.
    trial.counting = further;
    let bytes = trial.bytes(0, 4);
    let turn = bytes.last().map(|byte| u64::from(*byte) % SHARE);
    let turn = turn.filter(|_| trial.options.neighbours && laws.include_the_lemmas());
    let near = near_miss(cx.arena(), &mut Unstructured::new(&bytes), of);
    let opened = turn == Some(0) && !laws.contains(Law::OpenTerms);
    if opened && meta_type(cx, EMPTY, of).holds() {
        open_terms::check(trial, cx, of);
    }
    let terms = (turn == Some(1) || laws.contains(Law::CcTerms)).then(|| cc_terms::draw(trial, cx));
    let novel = is_typed_unlike_the_paper(cx, near);
    let near = (further || novel).then_some(near.into());
    let aimed = trial
        .beside
        .filter(|_| laws.include_the_lemmas() || laws.contains(Law::CcTerms))
        .map(Node::from);
    for neighbour in near.into_iter().chain(terms.into_iter().flatten()).chain(aimed) {
        trial.subject = neighbour;
        subject::check(trial, cx).ok();
    }
    Neighbours([
        1,
        novel.into(),
        opened.into(),
        terms.iter().flatten().chain(&aimed).count() as u64,
    ])
}

/// It is typed apart, so that a rule which fires only in ill-typed programs is not seen to fire.
fn is_typed_unlike_the_paper<'a, C: Calculus>(cx: &Cx<'a, C>, program: &'a MetaTerm<'a>) -> bool {
    let apart = cx.afresh(cx.arena());
    let types = meta_type(&apart, EMPTY, program);
    let differs =
        |ty| types.is_ambiguous() || machine::type_of(cx.arena(), &[], program) != Some(ty);
    apart.within_limits().is_err() || types.first().is_some_and(differs)
}

//! The terms that are checked beside a program, since the lemmas speak of more than the generator
//! draws: of whatever the calculus types, in any context, and of any MetaCC term.

use super::{Law, Purpose, Trial, cc_terms, open_terms, subject};
use crate::generator::{Unstructured, near_miss};
use crate::machine;
use crate::notation::Subject;
use crate::semantics::{Semantics, Syntax};
use crate::spec::{MetaTerm, Node};

/// Under the paper's laws, one program in so many has its open subterms checked, and one in so
/// many gets MetaCC terms.
const SHARE: u8 = 16;

/// A neighbour that runs away proves nothing either way.
pub(super) fn check<'a, S: Semantics<'a>>(
    trial: &mut Trial<'a, '_>,
    s: &S,
    beside: &[Subject<'a>],
) {
    let laws = trial.options.laws;
    let further = laws.go_past_the_paper();
    // A fuzzer keeps the smallest program that reaches a branch. If only a neighbour reached it,
    // any change to the program would lose it again.
    let is_kept_by_fuzzer = cfg!(fuzzing) && trial.subject.size() < 30;
    trial.is_beside = true;
    // The report counts the paper's laws on the samples themselves.
    trial.counting = further;
    s.resume();
    let mut subjects = Vec::new();
    if trial.subject.is_closed_program()
        && !is_kept_by_fuzzer
        && (further || trial.options.neighbours)
    {
        subjects = drawn(trial, s);
    }
    let wants_any_term = laws.include_the_lemmas() || laws.contains(Law::CcTerms);
    for subject in beside {
        let is_wanted = match subject {
            Subject::Term { term, env } if term.is_program() => {
                env.is_none()
                    || laws.include_the_lemmas()
                    || laws.contains(Law::OpenTerms)
                    || laws.contains(Law::TypingAgreement)
            }
            Subject::Term { .. } => wants_any_term,
            Subject::Instance { .. } => true,
        };
        if is_wanted {
            subjects.push(subject.clone());
        }
    }
    note_undecided(trial, s);
    for subject in subjects {
        let is_cc_term = matches!(&subject, Subject::Term { term, .. } if !term.is_program());
        trial.findings.neighbours.cc_terms += u64::from(is_cc_term);
        trial.subject = subject;
        subject::check(trial, s);
        note_undecided(trial, s);
    }
}

fn note_undecided<'a>(trial: &mut Trial, s: &impl Semantics<'a>) {
    trial.findings.undecided_beside = trial.findings.undecided_beside.or(s.within_limits().err());
    s.resume();
}

/// Checks the program's open subterms if it is their turn, and draws the other neighbours.
fn drawn<'a, S: Semantics<'a>>(trial: &mut Trial<'a, '_>, s: &S) -> Vec<Subject<'a>> {
    let laws = trial.options.laws;
    let bytes = trial.bytes(Purpose::Neighbours, 4);
    let has_turns = trial.options.neighbours && laws.include_the_lemmas();
    let turn = bytes.last().map(|byte| byte % SHARE).filter(|_| has_turns);
    if turn == Some(0) && !laws.contains(Law::OpenTerms) {
        trial.findings.neighbours.opened += 1;
        if let Some((_, program)) = s.adopt_subject(&trial.subject) {
            open_terms::check(trial, s, program);
        }
    }
    let mut subjects = Vec::new();
    if let Some(Node::Meta(program)) = trial.subject.node() {
        let near = near_miss(s.arena(), &mut Unstructured::new(&bytes), program);
        let is_novel = is_typed_unlike_the_paper(s, near);
        trial.findings.neighbours.near_misses += 1;
        trial.findings.neighbours.typed_unlike_the_paper += u64::from(is_novel);
        if is_novel || laws.go_past_the_paper() {
            subjects.push(Subject::closed(near));
        }
    }
    if turn == Some(1) || laws.contains(Law::CcTerms) {
        subjects.extend(cc_terms::draw(trial, s.arena()));
    }
    subjects
}

/// It is typed unseen, so that a rule which fires only in ill-typed programs is not seen to fire.
fn is_typed_unlike_the_paper<'a>(s: &impl Semantics<'a>, program: &'a MetaTerm<'a>) -> bool {
    match s.types_unseen(s.adopt(program)).as_deref() {
        Some([]) => false,
        Some([ty]) => ty.paper() != machine::type_of(s.arena(), &[], program).map(Into::into),
        Some(_) | None => true,
    }
}

//! Which code runs each rule of a variant, and which goals its added rules can match.

use super::calculus::{PAPER_RULES, Variant};
use super::outline::Outlines;
use crate::grammar::OBJECT;
use metagtlc_rules::Rule;

#[derive(Clone)]
pub(super) struct Dispatch {
    /// Whether the code of each rule runs: the paper's, and then the added ones.
    paper: [bool; PAPER_RULES],
    added: Vec<bool>,
    /// By the number of a judgment's first rule: the forms that its added rules are about.
    pub(super) subjects: [Outlines; PAPER_RULES],
    /// For a rule of the paper and a file's copy of it, the other's number. Otherwise its own.
    pub(super) twins: Vec<usize>,
}

impl Dispatch {
    /// With no shortcuts, each rule runs its own code, and is tried on every goal of its judgment.
    pub(super) fn of(calculus: &Variant, with_shortcuts: bool) -> Self {
        let mut all = Dispatch {
            paper: std::array::from_fn(|rule| calculus.has(rule)),
            added: vec![true; calculus.added_count()],
            subjects: [Outlines::default(); PAPER_RULES],
            twins: Vec::from_iter(0..PAPER_RULES + calculus.added_count()),
        };
        // The compiled rules take for granted that a constant may stand in code.
        let are_object = calculus.constants().iter().all(|k| k.ty().is_object());
        let may_copy =
            |rule: &Rule| with_shortcuts && (are_object || !types_constant_in_code(rule));
        for (first, added) in
            calculus.added.iter().filter(|(_, added)| added.judgment < PAPER_RULES)
        {
            let is_own = |rule: &usize| {
                calculus.tree(*rule).conclusion.form
                    == calculus.tree(added.judgment).conclusion.form
            };
            for (number, rule) in (*first..).zip(added.trees) {
                // Rules are tried in order, so a copy must not overtake one that runs.
                let unused = (added.judgment..PAPER_RULES)
                    .filter(is_own)
                    .rev()
                    .take_while(|own| !all.paper[*own]);
                let is_first =
                    may_copy(rule) && added.is_text && all.subjects[added.judgment].is_empty();
                match unused.filter(|_| is_first).find(|own| calculus.tree(*own) == rule) {
                    Some(own) => {
                        (all.paper[own], all.added[number - PAPER_RULES]) = (true, false);
                        all.twins.swap(own, number);
                    }
                    None => all.subjects[added.judgment]
                        .add_subject(rule.conclusion.parts.first().filter(|_| with_shortcuts)),
                }
            }
        }
        all
    }

    #[inline(always)]
    pub(super) fn runs(&self, rule: usize) -> bool {
        self.paper.get(rule).map_or_else(|| self.added[rule - PAPER_RULES], |runs| *runs)
    }
}

/// Whether a rule says `k : T`, where `T` is an object type.
pub fn types_constant_in_code(rule: &Rule) -> bool {
    rule.premises.iter().any(|premise| premise.is("type_of") && premise.parts[1].sort == OBJECT)
}

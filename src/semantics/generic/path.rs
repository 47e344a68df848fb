//! The way from the root of a generic term to its redex, kept from one step to the next. It is the
//! compiled engine's shortcut, under the same conditions on the rules of reduction.

use super::Model;
use super::term::GenericTerm;
use crate::notation::Roles;
use crate::spec::engine::{LocalSteps, MAX_PATTERN_DEPTH};
use crate::spec::grammar::{CC_CODE, CC_TERM};
use crate::spec::{Limits, Variant};
use metagtlc_rules::Term;
use metagtlc_rules::search::{ASKED, Id, Language, Need, Parts, Search, Tag, Truth, padded};

/// What the rules of reduction look at.
pub(super) struct Congruences {
    /// By its number, whether a rule only passes on a step of one part.
    is_congruence: Vec<bool>,
    /// The forms that rules look for below the top. A cast is known by its coercion.
    looked_for: Vec<(Tag, Option<Tag>)>,
}

impl Congruences {
    pub(super) fn of(
        calculus: &Variant,
        language: &Language,
        tags: &Roles<Tag>,
    ) -> Option<Congruences> {
        let steps = LocalSteps::of(calculus)?;
        let tag = |term: &Term| language.find(term.form()?);
        let outline = |pattern: &&Term| {
            let own = tag(pattern).filter(|_| [CC_TERM, CC_CODE].contains(&pattern.sort))?;
            Some((own, pattern.parts.get(1).filter(|_| own == tags.cast).and_then(tag)))
        };
        let mut looked_for = Vec::from_iter(steps.looked_for.iter().filter_map(outline));
        looked_for.sort_unstable();
        looked_for.dedup();
        let rules = steps.congruences.last().map_or(0, |last| last + 1);
        let is_congruence = (0..rules).map(|rule| steps.congruences.contains(&rule)).collect();
        Some(Congruences { is_congruence, looked_for })
    }

    fn looks_for(&self, search: &Search, term: Id) -> bool {
        let own = search.store.tag(term);
        let [_, coercion, ..] = search.store.padded(term);
        let is_it = |(form, inner): &(Tag, Option<Tag>)| {
            *form == own && inner.is_none_or(|inner| inner == search.store.tag(coercion))
        };
        self.looked_for.iter().any(is_it)
    }
}

/// A subterm on the path.
#[derive(Clone, Copy)]
struct Level {
    /// Outside the window, its part on the path may be out of date.
    term: Id,
    is_code: bool,
    /// Which part of the level before it is.
    part: usize,
    /// The nodes of the whole term that are outside it.
    outside: usize,
    /// A goal about it that, if it holds, gives the whole term its type.
    need: Option<Need>,
}

pub(super) struct GenericPath<'p> {
    congruences: &'p Congruences,
    model: &'p Model,
    /// A step that changes it may change what any frame does, and is left to the root.
    state: Id,
    /// Those past the window are kept for their `need`, since the next redex is often near.
    levels: Vec<Level>,
    /// No rule at a level before this one can see the last step's changes.
    window: usize,
}

impl<'p> GenericPath<'p> {
    /// `typing` is the goal that the term has its type, if that is to be checked.
    pub(super) fn new(
        congruences: &'p Congruences,
        model: &'p Model,
        GenericTerm { id: term, state, .. }: GenericTerm,
        typing: Option<Need>,
    ) -> Self {
        let root = Level { term, is_code: false, part: 0, outside: 0, need: typing };
        GenericPath { congruences, model, state, levels: vec![root], window: 0 }
    }

    /// Takes a step, if it is the only one, keeps the type, and stays within the limits. Anything
    /// else is left to be derived from the root. It answers the judgment, and the step of the redex.
    pub(super) fn step(&mut self, search: &mut Search, limits: &Limits) -> Option<(Tag, Parts)> {
        search.resume();
        let (mut at, contractum) = self.derive(search)?;
        let redex = self.levels[at];
        let fits = redex.outside + search.store.weight(contractum) <= limits.size
            && at + search.store.depth(contractum) <= limits.depth;
        if !fits || !self.preserves(search, at, contractum) || search.halt().is_some() {
            return None;
        }
        // A frame may have rested on the form that the redex had, or on its being finished.
        let mut must_widen =
            self.is_finished(search, redex) || self.congruences.looks_for(search, redex.term);
        self.levels.truncate(at + 1);
        self.levels[at].term = contractum;
        // The levels up from the last subterm that is finished, or from the contractum.
        let mut distance = 0;
        for is_first in (0..at).map(|level| level == 0) {
            let is_finished = self.is_finished(search, self.levels[at]);
            distance = if is_finished || is_first { 0 } else { distance + 1 };
            let is_seen = distance < MAX_PATTERN_DEPTH
                && self.congruences.looks_for(search, self.levels[at].term);
            if !(std::mem::take(&mut must_widen) || is_finished || is_seen) {
                break;
            }
            self.levels[at - 1].term = self.around(search, at, self.levels[at].term);
            at -= 1;
        }
        self.window = at;
        Some((self.stepping(redex), padded(&[redex.term, contractum, self.state, self.state])))
    }

    fn stepping(&self, level: Level) -> Tag {
        if level.is_code { self.model.tags.code_step } else { self.model.tags.step }
    }

    /// Derives the window's step, and follows it down: the level of its redex, and what that becomes.
    fn derive(&mut self, search: &mut Search) -> Option<(usize, Id)> {
        let mut at = self.window;
        let mut found = None;
        loop {
            let level @ Level { term, is_code, .. } = self.levels[at];
            let is_finished = self.is_finished(search, level);
            let is_end = at == self.window
                && (is_finished || search.store.tag(term) == self.model.tags.blame);
            // Two rules that agree on this step may part at the next.
            let step = search.only(self.stepping(level), &[term, ASKED, self.state]);
            let Some(([_, reduct, ..], rule)) =
                step.filter(|([_, _, _, after, ..], _)| !is_end && *after == self.state)
            else {
                return found;
            };
            found = Some((at, reduct));
            let parts = search.store.padded(term);
            let changed = search.store.padded(reduct);
            let passes_on =
                rule.number.is_some_and(|n| self.congruences.is_congruence.get(n) == Some(&true));
            let part = (0..parts.len()).find(|n| parts[*n] != changed[*n]);
            let Some(part) = part.filter(|_| passes_on && !is_finished) else { return found };
            let outside =
                level.outside + search.store.weight(term) - search.store.weight(parts[part]);
            at += 1;
            match self.levels.get_mut(at).filter(|known| known.part == part) {
                Some(known) => known.term = parts[part],
                None => {
                    let need =
                        level.need.and_then(|need| search.need_of_part(need.about(term), part));
                    let is_code =
                        holds_code(search.language, search.store.tag(term), is_code, part);
                    self.levels.truncate(at);
                    self.levels.push(Level { term: parts[part], is_code, part, outside, need });
                }
            }
        }
    }

    /// Whether the whole term has its type with a new term at a level.
    fn preserves(&self, search: &mut Search, at: usize, mut new: Id) -> bool {
        for level in (0..=at).rev() {
            match self.levels[level].need.map(|need| need.about(new)) {
                Some(need) if search.decide(need.judgment, &need.parts) == Truth::Holds => {
                    return true;
                }
                None if self.levels[0].need.is_none() => return true,
                _ => {}
            }
            new = if level > 0 { self.around(search, level, new) } else { new };
        }
        false
    }

    pub(super) fn root(&self, search: &mut Search) -> Id {
        let inner = self.levels[self.window].term;
        (1..=self.window).rfold(inner, |inner, level| self.around(search, level, inner))
    }

    /// The term of the level before one, with a new term for that one.
    fn around(&self, search: &mut Search, level: usize, new: Id) -> Id {
        let outer = self.levels[level - 1].term;
        let mut parts = search.store.padded(outer);
        parts[self.levels[level].part] = new;
        search.store.with_parts(outer, &parts)
    }

    /// Whether it is a value, or code with no splice.
    fn is_finished(&self, search: &mut Search, Level { term, is_code, .. }: Level) -> bool {
        let judgment = if is_code { self.model.tags.splice_free } else { self.model.tags.is_value };
        search.decide(judgment, &self.model.in_state(judgment, &[term], self.state)) == Truth::Holds
    }
}

fn holds_code(language: &Language, form: Tag, is_code: bool, part: usize) -> bool {
    let sorts = language.form(form).parts_at(if is_code { CC_CODE } else { CC_TERM });
    sorts.is_some_and(|sorts| sorts[part] == CC_CODE)
}

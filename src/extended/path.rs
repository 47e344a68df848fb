//! The way from the root of a generic term to its redex, kept from one step to the next. It is the
//! compiled engine's shortcut, under the same conditions on the rules of reduction.

use crate::generic::{Model, Tags};
use crate::spec::Variant;
use crate::spec::engine::{LocalSteps, MAX_PATTERN_DEPTH};
use crate::spec::grammar::{CC_CODE, CC_TERM};
use metagtlc_rules::Term;
use metagtlc_rules::search::{Id, Language, Machine, Needs, Tag, WILD};

/// What the rules of reduction look at.
pub(super) struct Locality {
    /// By its number, whether a rule only passes on a step of one part.
    is_congruence: Vec<bool>,
    /// The forms that rules look for below the top. A cast is known by its coercion.
    looked_for: Vec<(Tag, Option<Tag>)>,
}

impl Locality {
    pub(super) fn of(calculus: &Variant, Model { language, tags, .. }: &Model) -> Option<Locality> {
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
        Some(Locality { is_congruence, looked_for })
    }

    fn looks_for(&self, machine: &Machine, term: Id) -> bool {
        let (own, second) = (machine.store.tag(term), machine.store.padded(term)[1]);
        let is_it = |(form, inner): &(Tag, Option<Tag>)| {
            *form == own && inner.is_none_or(|inner| inner == machine.store.tag(second))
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
    needs: Option<Needs>,
}

pub(super) struct Path<'p> {
    locality: &'p Locality,
    tags: &'p Tags,
    /// Those past the window are kept for their `needs`, since the next redex is often near.
    levels: Vec<Level>,
    /// No rule at a level before this one can see the last step's changes.
    window: usize,
}

impl<'p> Path<'p> {
    /// `typing` is the goal that the term has its type, if that is to be checked.
    pub(super) fn new(
        locality: &'p Locality,
        tags: &'p Tags,
        term: Id,
        typing: Option<Needs>,
    ) -> Self {
        let root = Level { term, is_code: false, part: 0, outside: 0, needs: typing };
        Path { locality, tags, levels: vec![root], window: 0 }
    }

    /// Takes a step, if it is the only one, keeps the type, and leaves a term whose size and depth
    /// are admitted. Anything else is left to be derived from the root.
    pub(super) fn step(
        &mut self,
        machine: &mut Machine,
        admits: impl Fn(usize, usize) -> bool,
    ) -> bool {
        let Some((mut at, contractum)) = self.derive(machine) else { return false };
        let (redex, store) = (self.levels[at], &machine.store);
        if !admits(redex.outside + store.size(contractum), at + store.depth(contractum))
            || !self.preserves(machine, at, contractum)
        {
            return false;
        }
        // A frame may have rested on the form that the redex had, or on its being finished.
        let mut must_widen =
            self.is_finished(machine, redex) || self.locality.looks_for(machine, redex.term);
        self.levels.truncate(at + 1);
        self.levels[at].term = contractum;
        // The levels up from the last subterm that is finished, or from the contractum.
        let mut distance = 0;
        for is_first in (0..at).map(|level| level == 0) {
            let is_finished = self.is_finished(machine, self.levels[at]);
            distance = if is_finished || is_first { 0 } else { distance + 1 };
            let is_seen = distance < MAX_PATTERN_DEPTH
                && self.locality.looks_for(machine, self.levels[at].term);
            if !(std::mem::take(&mut must_widen) || is_finished || is_seen) {
                break;
            }
            self.levels[at - 1].term = self.around(machine, at, self.levels[at].term);
            at -= 1;
        }
        self.window = at;
        true
    }

    /// Derives the window's step, and follows it down: the level of its redex, and what that becomes.
    fn derive(&mut self, machine: &mut Machine) -> Option<(usize, Id)> {
        let (mut at, mut found) = (self.window, None);
        loop {
            let level @ Level { term, is_code, .. } = self.levels[at];
            let is_finished = self.is_finished(machine, level);
            let judgment = if is_code { self.tags.code_step } else { self.tags.step };
            let is_end =
                at == self.window && (is_finished || machine.store.tag(term) == self.tags.blame);
            // Two rules that agree on this step may part at the next.
            let Some(([_, reduct, ..], rule)) =
                machine.only(judgment, &[term, WILD]).filter(|_| !is_end)
            else {
                return found;
            };
            found = Some((at, reduct));
            let (parts, changed) = (machine.store.padded(term), machine.store.padded(reduct));
            let passes_on =
                rule.number.is_some_and(|n| self.locality.is_congruence.get(n) == Some(&true));
            let part = (0..parts.len()).find(|n| parts[*n] != changed[*n]);
            let Some(part) = part.filter(|_| passes_on && !is_finished) else { return found };
            let outside =
                level.outside + machine.store.size(term) - machine.store.size(parts[part]);
            at += 1;
            match self.levels.get_mut(at).filter(|known| known.part == part) {
                Some(known) => known.term = parts[part],
                None => {
                    let needs = level
                        .needs
                        .and_then(|needs| machine.needs_of_part(about(needs, term), part));
                    let is_code =
                        holds_code(machine.language, machine.store.tag(term), is_code, part);
                    self.levels.truncate(at);
                    self.levels.push(Level { term: parts[part], is_code, part, outside, needs });
                }
            }
        }
    }

    /// Whether the whole term has its type with a new term at a level.
    fn preserves(&self, machine: &mut Machine, at: usize, mut new: Id) -> bool {
        for level in (0..=at).rev() {
            if let Some((tag, parts, _)) = self.levels[level].needs.map(|needs| about(needs, new)) {
                if machine.holds(tag, &parts) {
                    return true;
                }
            } else if self.levels[0].needs.is_none() {
                return true;
            }
            new = if level > 0 { self.around(machine, level, new) } else { new };
        }
        false
    }

    pub(super) fn root(&self, machine: &mut Machine) -> Id {
        let inner = self.levels[self.window].term;
        (1..=self.window).rfold(inner, |inner, level| self.around(machine, level, inner))
    }

    /// The term of the level before one, with a new term for that one.
    fn around(&self, machine: &mut Machine, level: usize, new: Id) -> Id {
        let outer = self.levels[level - 1].term;
        let mut parts = machine.store.padded(outer);
        parts[self.levels[level].part] = new;
        machine.store.with_parts(outer, &parts)
    }

    /// Whether it is a value, or code with no splice.
    fn is_finished(&self, machine: &mut Machine, Level { term, is_code, .. }: Level) -> bool {
        machine.holds(if is_code { self.tags.splice_free } else { self.tags.is_value }, &[term])
    }
}

fn about((tag, mut parts, subject): Needs, term: Id) -> Needs {
    parts[subject] = term;
    (tag, parts, subject)
}

fn holds_code(language: &Language, form: Tag, is_code: bool, part: usize) -> bool {
    let sorts = language.form(form).parts_at(if is_code { CC_CODE } else { CC_TERM });
    sorts.is_some_and(|sorts| sorts[part] == CC_CODE)
}

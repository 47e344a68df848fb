//! The samples of a calculus with syntax of its own: the generator's programs, with contexts in them.

use super::aimed::Aimer;
use super::contexts::{Builder, Context, Effect};
use super::pieces::{Closed, piece};
use super::pool::Rarities;
use super::{DENSELY_AIMED, aimed_turn};
use crate::generator::{self, Settings, Unstructured};
use crate::notation::{Phrase, Subject, Written, is_term};
use crate::semantics::{Semantics, Syntax};
use crate::spec::grammar::META;
use crate::spec::{Arena, Cx, MetaTerm, Node, Paper, Type};
use metagtlc_rules::search::{Id, Search, View};
use metagtlc_rules::{Choices, Term};

/// The labels of contexts start here, past those of most programs.
const FIRST_LABEL: i64 = 500;
/// The subterms of one program that get a context, for each hundred nodes.
const SITES: usize = 5;
/// Most contexts should let the run go on, and many should carry its values.
const EFFECTS: [(u32, Effect); 3] =
    [(1, Effect::Blames), (5, Effect::Returns), (6, Effect::Passes)];
/// The contexts that are drawn for one with the effect that is wanted.
const DRAWN: usize = 12;
/// From this sample on, rare rules get more than their share. To know them takes the whole pool.
const FIRST_FOR_RARE_RULES: u64 = 256;
/// How often a context is then one in which a rare rule fires.
const RARE_PERCENT: usize = 10;
/// The tries for a piece whose rule has its turn, and for one whose rule is rare.
const TRIES: usize = 3;
const RARE_TRIES: usize = 8;

/// A subterm that gets a context.
struct Site<'s> {
    address: usize,
    ty: &'s Type<'s>,
    context: &'s Context,
}

impl Aimer {
    /// A program of the paper's with contexts in it, or as it is if the calculus rejects those.
    pub(super) fn grown(
        &self,
        search: &mut Search,
        program: &MetaTerm,
        number: u64,
        choices: &mut Choices,
    ) -> Id {
        let plain = self.model.dictionary.generic(&mut search.store, program);
        let arena = Arena::new();
        let all = Cx::new(&arena, &Paper).typed_subterms(program.into());
        let count = 1 + choices.below(2 * SITES) * Node::from(program).size().min(400) / 100;
        let mut sites = Vec::new();
        for _ in 0..count {
            if let Some((term, typing)) = choices.pick(&all)
                && let Some(ty) = typing.ty.get()
                && let Some(context) = self.context_for_a_site(number, choices)
            {
                sites.push(Site { address: term.address(), ty, context });
            }
        }
        let mut builder = Builder { aimer: self, search, labels: FIRST_LABEL };
        let grown = self.with_contexts(&mut builder, program.into(), plain, &sites);
        let env = builder.env(None);
        if grown == plain || builder.type_of(env, grown).is_some() { grown } else { plain }
    }

    fn rarities_at(&self, number: u64) -> Option<&Rarities> {
        if number < FIRST_FOR_RARE_RULES { None } else { self.rarities() }
    }

    fn context_for_a_site(&self, number: u64, choices: &mut Choices) -> Option<&Context> {
        if let Some(rarities) = self.rarities_at(number).filter(|_| choices.chance(RARE_PERCENT))
            && let Some(places) = choices.pick(&rarities.places)
        {
            return self.context_at(*choices.pick(places)?);
        }
        let effect = choices.take(&mut EFFECTS.to_vec());
        let mut harmless = None;
        for context in (0..DRAWN).filter_map(|_| self.any_context(choices)) {
            if Some(context.effect) == effect {
                return Some(context);
            } else if context.effect != Effect::Blames {
                harmless = Some(context);
            }
        }
        harmless
    }

    /// `term` is the same as `phrase`.
    fn with_contexts(&self, builder: &mut Builder, phrase: Phrase, term: Id, sites: &[Site]) -> Id {
        let mut parts = builder.search.store.padded(term);
        for (part, own) in
            parts.iter_mut().zip(phrase.parts()).filter(|(_, own)| is_term(own.sort()))
        {
            *part = self.with_contexts(builder, own, *part, sites);
        }
        let term = builder.search.store.with_parts(term, &parts);
        let is_here = |site: &&Site| phrase.sort() == META && site.address == phrase.address();
        let site = sites.iter().find(is_here);
        site.and_then(|site| builder.planted(site.context, term, site.ty)).unwrap_or(term)
    }

    /// A program with another small term or type for one part of an added form.
    pub(super) fn near_miss<'a>(
        &self,
        arena: &'a Arena,
        program: &Term,
        choices: &mut Choices,
    ) -> Option<Written<'a>> {
        let search = &mut self.search();
        let whole = search.term(program)?;
        let mut forms = search.places(whole, META);
        forms.retain(|place| {
            matches!(search.store.view(place.term), View::Form(tag, [_, ..]) if search.language.form(tag).is_declared())
        });
        let form = choices.pick(&forms)?;
        let sorts = search.language.parts_at(search.store.tag(form.term), form.sort);
        let part = choices.below(sorts.len());
        let new = search.draw(sorts[part], choices.below(2) as i32, choices)?;
        let edited = search.replaced(whole, &[&form.path[..], &[part]].concat(), new);
        Some(self.model.dictionary.written(search, arena, edited, META))
    }

    /// What is checked beside a sample: terms that are aimed at a changed rule, or a near miss.
    pub(super) fn beside<'a>(
        &self,
        search: &mut Search,
        arena: &'a Arena,
        number: u64,
        settings: &Settings,
        choices: &mut Choices,
    ) -> Vec<Subject<'a>> {
        let mut subjects = Vec::new();
        let Some(turn) = aimed_turn(number) else {
            if number < DENSELY_AIMED {
                let bytes = &mut Unstructured::new(choices.0);
                let program = generator::program(arena, bytes, &settings.with_size(12));
                subjects.push(Subject::closed(generator::near_miss(arena, bytes, program)));
            }
            return subjects;
        };
        let dictionary = &self.model.dictionary;
        let mut builder = Builder { aimer: self, search, labels: 0 };
        let empty = builder.env(None);
        let probed = builder.context(choices).map(|probed| probed.call);
        let staged = match turn % 4 {
            0 | 2 => builder.on_open_code(choices),
            1 => builder.with_a_failing_operand(choices),
            _ => self.model.reached.and_then(|_| builder.across_a_binder(choices)),
        };
        for program in probed.into_iter().chain(staged) {
            subjects.push(dictionary.subject(search, arena, empty, program, META));
        }
        let in_turn =
            self.targets.iter().cycle().skip(2 * turn as usize % self.targets.len().max(1));
        let rare = self.rarities_at(number).and_then(|it| choices.take(&mut it.targets.clone()));
        let rare = rare.map(|target| (&self.targets[target], RARE_TRIES));
        for (target, tries) in in_turn.take(2).map(|target| (target, TRIES)).chain(rare) {
            let closed = Closed { source_percent: 55, compiled_percent: 55 };
            if let Some(piece) =
                (0..tries).find_map(|_| piece(&self.model, search, target, closed, choices))
            {
                subjects.push(dictionary.subject(search, arena, piece.env, piece.term, piece.sort));
            }
        }
        subjects
    }
}

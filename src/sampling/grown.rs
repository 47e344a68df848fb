//! The samples of a calculus with syntax of its own: the generator's programs, with contexts in them.

use super::aimed::Aimer;
use super::contexts::{Builder, Effect};
use super::pieces::{Closed, piece};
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

impl Aimer {
    /// A program of the paper's with contexts in it, or as it is if the calculus rejects those.
    pub(super) fn grown(
        &self,
        search: &mut Search,
        program: &MetaTerm,
        choices: &mut Choices,
    ) -> Id {
        let plain = self.model.dictionary.generic(&mut search.store, program);
        let arena = Arena::new();
        let all = Cx::new(&arena, &Paper).typed_subterms(program.into());
        let count = 1 + choices.below(2 * SITES) * Node::from(program).size().min(400) / 100;
        let sites = (0..count).filter_map(|_| choices.pick(&all));
        let sites = Vec::from_iter(
            sites.filter_map(|(term, typing)| Some((term.address(), typing.ty.get()?))),
        );
        let mut builder = Builder { aimer: self, search, labels: FIRST_LABEL };
        let grown = self.with_contexts(&mut builder, program.into(), plain, &sites, choices);
        let env = builder.env(None);
        if grown == plain || builder.type_of(env, grown).is_some() { grown } else { plain }
    }

    /// `term` is the same as `phrase`. Each site is the address of a subterm, with its type.
    fn with_contexts(
        &self,
        builder: &mut Builder,
        phrase: Phrase,
        term: Id,
        sites: &[(usize, &Type)],
        choices: &mut Choices,
    ) -> Id {
        let mut parts = builder.search.store.padded(term);
        for (part, own) in
            parts.iter_mut().zip(phrase.parts()).filter(|(_, own)| is_term(own.sort()))
        {
            *part = self.with_contexts(builder, own, *part, sites, choices);
        }
        let term = builder.search.store.with_parts(term, &parts);
        let is_here =
            |(address, _): &&(usize, _)| phrase.sort() == META && *address == phrase.address();
        let Some((_, ty)) = sites.iter().find(is_here) else { return term };
        let effect = choices.take(&mut EFFECTS.to_vec());
        let pool = self.pool();
        let drawn = Vec::from_iter((0..DRAWN).filter_map(|_| choices.pick(pool)));
        let wanted = drawn.iter().find(|it| Some(it.effect) == effect);
        let context = wanted.or(drawn.iter().find(|it| it.effect != Effect::Blames));
        context.and_then(|context| builder.planted(context, term, ty)).unwrap_or(term)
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
        let first = 2 * turn as usize % self.targets.len().max(1);
        for target in self.targets.iter().cycle().skip(first).take(2) {
            let closed = Closed { source_percent: 55, compiled_percent: 55 };
            if let Some(piece) =
                (0..3).find_map(|_| piece(&self.model, search, target, closed, choices))
            {
                subjects.push(dictionary.subject(search, arena, piece.env, piece.term, piece.sort));
            }
        }
        subjects
    }
}

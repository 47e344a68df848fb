//! The search for what a calculus accepts and the generator would never draw.
//!
//! Fragments are drawn from the rules' own patterns. One is kept if the calculus types it and the
//! printed paper does not, or if it fires an added rule that ordinary programs seldom do.

use super::fingerprint::spec_is_edited;
use crate::generator::{self, Fragment, Hint, Settings, Unstructured, program_around};
use crate::machine;
use crate::spec::definition3_2::reduce;
use crate::spec::engine::interrupt;
use crate::spec::figure4::meta_type;
use crate::spec::figure6::has_type;
use crate::spec::figure9::compile;
use crate::spec::{Arena, Calculus, Cx, EMPTY, Limit, Limits, MetaTerm, Type, Variant};
use crate::stack::catching;
use metagtlc_rules::Rule;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

/// The fragments tried, and how far the search goes on while an added rule has not fired.
const TRIES: u64 = 12_000;
const MOST_TRIES: u64 = 200_000;
/// An added rule is rare if it fires in under a tenth of so many ordinary programs.
const PILOT: u64 = 60;
/// The finds that are kept of each kind, and of those the ones that fire the same rules.
const MOST_FINDS: usize = 500;
const MOST_ALIKE: usize = 6;

/// The rules that the generator was not written for. Which of those in `spec/` have been edited is
/// not known, so the ones that ordinary programs never fire stand for them.
pub(crate) fn added_rules(calculus: &Variant) -> Vec<(usize, &'static Rule)> {
    static UNFIRED: std::sync::LazyLock<Vec<usize>> = std::sync::LazyLock::new(|| {
        let is_checked = |(_, rule): &(usize, &Rule)| is_static(rule) || rule.conclusion.is("step");
        let all = crate::spec::Paper
            .as_variant()
            .trees()
            .filter(is_checked)
            .map(|(index, _)| index)
            .collect();
        rare(&crate::spec::Paper, 0, &Settings::default(), all).unwrap_or_default()
    });
    let edited = calculus.trees().filter(|(index, _)| spec_is_edited() && UNFIRED.contains(index));
    edited.chain(calculus.changed_trees()).collect()
}

fn is_of_the_source(rule: &Rule) -> bool {
    ["consistent", "synthesize", "check", "meta_type"].contains(&rule.conclusion.form.name)
}

fn is_static(rule: &Rule) -> bool {
    let name = rule.conclusion.form.name;
    is_of_the_source(rule) || name.starts_with("compile") || matches!(name, "ground" | "coerce")
}

/// Why a fragment is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    /// The last of the rare rules that it fires.
    rule: Option<usize>,
    /// Whether the paper gives it no type, or another.
    novel: bool,
}

/// Enough to draw a fragment again.
#[derive(Clone)]
struct Find {
    hint: Option<usize>,
    bytes: Vec<u8>,
}

pub(super) struct Discoveries {
    settings: Settings,
    /// Those of the rare rules come first, and then those of the other added rules.
    hints: Vec<Hint>,
    rare: Vec<usize>,
    /// Whether some rare rule fires only when a program runs.
    must_run: bool,
    finds: BTreeMap<Kind, Vec<Find>>,
}

impl Discoveries {
    pub(super) fn search<C: Calculus>(calculus: &C, seed: u64, settings: &Settings) -> Self {
        let variant = calculus.as_variant();
        let mut this = Discoveries {
            settings: settings.with_size(20),
            hints: Vec::new(),
            rare: Vec::new(),
            must_run: false,
            finds: BTreeMap::new(),
        };
        // A rule that panics or never ends is the campaign's to report.
        catching(|| {
            let mut rules = added_rules(variant);
            this.rare =
                rare(calculus, seed, settings, rules.iter().map(|(index, _)| *index).collect())?;
            rules.sort_by_key(|(index, _)| !this.rare.contains(index));
            this.must_run = rules[..this.rare.len()].iter().any(|(_, rule)| !is_static(rule));
            let added = rules.len();
            rules.extend(variant.trees().filter(|(_, rule)| is_of_the_source(rule)));
            this.hints.extend(rules.iter().map(|(_, rule)| Hint::of(rule)));
            this.try_fragments(calculus, seed, added)
        })
        .ok();
        this
    }

    fn try_fragments<C: Calculus>(
        &mut self,
        calculus: &C,
        seed: u64,
        added: usize,
    ) -> Result<(), Limit> {
        let (mut arena, mut alike) = (Arena::new(), BTreeMap::<_, usize>::new());
        let most = if self.must_run { MOST_TRIES / 8 } else { MOST_TRIES };
        for number in 0..most {
            let is_found = |rule: &usize| self.finds.keys().any(|kind| kind.rule == Some(*rule));
            if interrupt::is_requested() || (number >= TRIES && self.rare.iter().all(is_found)) {
                break;
            }
            let mut bytes =
                generator::bytes(seed.rotate_left(32), !number, &self.settings.with_size(0));
            let dice: Vec<usize> = bytes.drain(Fragment::BYTES..).map(usize::from).collect();
            let among = [self.rare.len(), added, added, self.hints.len()][dice[0] % 4];
            let among = if among == 0 { self.hints.len() } else { among };
            let hint = (dice[1] >= 64 && among > 0).then(|| dice[2] % among);
            // A find is a good place to look for another.
            let near =
                self.finds.values().nth(dice[3] % 8).map(|finds| &finds[dice[4] % finds.len()]);
            let find = near.map_or(Find { hint, bytes }, |find| find.varied(dice[5], dice[6]));
            arena.reset();
            let Some((kind, rules, ..)) = self.judge(calculus, &arena, &find)? else { continue };
            let (finds, count) =
                (self.finds.entry(kind).or_default(), alike.entry((kind, rules)).or_default());
            *count += 1;
            if *count <= MOST_ALIKE && finds.len() < MOST_FINDS {
                finds.push(find);
            }
        }
        Ok(())
    }

    /// If a fragment is worth keeping: why, a digest of the rules that it fires, itself and its type.
    fn judge<'a, C: Calculus>(
        &self,
        calculus: &'a C,
        arena: &'a Arena,
        find: &Find,
    ) -> Result<Option<(Kind, u64, Fragment<'a>, &'a Type<'a>)>, Limit> {
        let (hint, bytes) =
            (find.hint.map(|index| &self.hints[index]), || Unstructured::new(&find.bytes));
        let Some(fragment) = Fragment::draw(arena, &mut bytes(), hint, self.settings.constants)
        else {
            return Ok(None);
        };
        let (cx, env) = (Cx::new(arena, calculus), fragment.env(arena));
        let types = meta_type(&cx, env, fragment.term);
        cx.within_limits()?;
        let Some(ty) = types.first() else { return Ok(None) };
        let novel = types.is_ambiguous()
            || machine::type_of(arena, &fragment.scope, fragment.term) != Some(ty);
        if self.must_run {
            run(&cx, program_around(arena, &mut bytes(), &self.settings, &fragment, ty))?;
        } else if !self.rare.is_empty() {
            compile(&cx, env, fragment.term);
        }
        let fired: Vec<_> = cx.firings().map(|count| count > 0).collect();
        // A rule that has no find yet gets the credit, or else one that always fires with another would get none.
        let rare = self.rare.iter().copied().filter(|rule| fired[*rule]);
        let rule = rare.max_by_key(|&rule| self.finds.keys().all(|kind| kind.rule != Some(rule)));
        let digest = rustc_hash::FxBuildHasher.hash_one((fired, std::mem::discriminant(ty)));
        Ok((novel || rule.is_some()).then_some((Kind { rule, novel }, digest, fragment, ty)))
    }

    /// A program around one of the finds, or around a fragment near it, that the calculus types.
    pub(super) fn program<'a, C: Calculus>(
        &self,
        calculus: &'a C,
        arena: &'a Arena,
        bytes: &mut Unstructured,
        settings: &Settings,
    ) -> Option<&'a MetaTerm<'a>> {
        let mut die = || bytes.arbitrary::<u16>().map_or(0, usize::from);
        let last = self.finds.len().checked_sub(1)?;
        let (kind, finds) = self.finds.iter().nth(die() % (last + 1))?;
        let find = &finds[die() % finds.len()];
        let nearby = [find.varied(die(), die()), find.varied(die(), die()), find.clone()];
        let built = catching(|| {
            let mut judged =
                nearby.iter().filter_map(|find| self.judge(calculus, arena, find).ok()?);
            let is_alike = |other: &Kind| {
                other.novel == kind.novel && other.rule.is_some() == kind.rule.is_some()
            };
            let (.., fragment, ty) = judged.find(|(other, ..)| is_alike(other))?;
            let program = program_around(arena, bytes, settings, &fragment, ty);
            meta_type(&Cx::new(arena, calculus), EMPTY, program).holds().then_some(program)
        });
        built.ok()?
    }
}

impl Find {
    /// The first bytes are the ones that most fragments use.
    fn varied(&self, place: usize, byte: usize) -> Find {
        let mut find = self.clone();
        find.bytes[place % 48] = byte as u8;
        find
    }
}

/// Those of the rules that ordinary programs seldom fire.
fn rare<C: Calculus>(
    calculus: &C,
    seed: u64,
    settings: &Settings,
    mut rules: Vec<usize>,
) -> Result<Vec<usize>, Limit> {
    let mut samples = BTreeMap::<usize, u64>::new();
    let settings = settings.with_size(settings.size.min(100));
    for number in (0..PILOT).take_while(|_| !rules.is_empty() && !interrupt::is_requested()) {
        let (arena, bytes) = (Arena::new(), generator::bytes(seed, number, &settings));
        let cx = Cx::new(&arena, calculus);
        let program = generator::program(&arena, &mut Unstructured::new(&bytes), &settings);
        let is_typed = meta_type(&cx, EMPTY, program).holds();
        cx.within_limits()?;
        if is_typed {
            run(&cx, program)?;
            cx.firings()
                .enumerate()
                .for_each(|(rule, count)| *samples.entry(rule).or_default() += count.min(1));
        }
    }
    rules.retain(|rule| samples.get(rule).is_none_or(|count| *count < PILOT / 10));
    Ok(rules)
}

/// Compiles a program and runs it a little, for the rules that this fires.
fn run<'a, C: Calculus>(cx: &Cx<'a, C>, program: &'a MetaTerm<'a>) -> Result<(), Limit> {
    let mut limits = Limits::default();
    (limits.size, limits.bits) = (5000, 4096);
    if let Some((ty, term)) = compile(cx, EMPTY, program).first() {
        has_type(cx, EMPTY, term, ty);
        if let Ok(run) = reduce(cx, term, 100, &limits, &mut ()) {
            has_type(cx, EMPTY, run.term, ty);
        }
    }
    cx.within_limits()
}

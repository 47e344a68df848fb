//! Rules, compiled for the search.

use super::builtins::Builtin;
use super::instructions::{self, Instruction};
use super::nameless::OCCURS;
use super::store::{MOST_PARTS, Tag};
use super::unify::MOST_SLOTS;
use crate::form::{EQUAL, Form, Literals, OPAQUE, Origin, Role, STATEMENT, Sort, UNSORTED};
use crate::nameless::{BOUND, NAMELESS, OPENS, without_names};
use crate::operations::{Kind, Operation};
use crate::tree::{Head, Rule, Statement, Term};
use crate::{Grammar, forever};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

/// How a form counts towards the limits on size and depth.
#[derive(Clone, Copy, PartialEq)]
pub enum Weight {
    /// As one, beside its parts.
    Node,
    /// As one, with its parts if they are small.
    Leaf,
    /// Only its parts do.
    Nothing,
}

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Anything,
    /// A metavariable. It is narrow if its place takes more than its sort.
    Slot {
        slot: usize,
        is_narrow: bool,
    },
    Number(BigInt),
    Form(Tag, Vec<Pattern>),
}

impl Pattern {
    fn needs(&self) -> Option<u64> {
        match self {
            Pattern::Anything => None,
            Pattern::Slot { slot, .. } => Some(1 << slot),
            Pattern::Number(_) => Some(0),
            Pattern::Form(_, parts) => parts.iter().try_fold(0, |all, it| Some(all | it.needs()?)),
        }
    }

    /// A bit for each of its metavariables.
    fn slots(&self) -> u64 {
        match self {
            Pattern::Slot { slot, .. } => 1 << slot,
            Pattern::Form(_, parts) => parts.iter().fold(0, |all, part| all | part.slots()),
            _ => 0,
        }
    }

    /// How often a metavariable occurs in it.
    pub(super) fn count(&self, slot: usize) -> usize {
        match self {
            Pattern::Slot { slot: own, .. } => usize::from(*own == slot),
            Pattern::Form(_, parts) => parts.iter().map(|part| part.count(slot)).sum(),
            _ => 0,
        }
    }
}

#[derive(Clone)]
pub(super) struct Atom {
    pub(super) tag: Tag,
    pub(super) parts: Vec<Pattern>,
    /// For each part, a bit for each of its metavariables. It is `None` if the part has `_`.
    pub(super) needs: Vec<Option<u64>>,
    /// A bit for each of its metavariables.
    pub(super) slots: u64,
    /// The same for the inputs of its rule's conclusion, and for the premises before it.
    pub(super) earlier: u64,
    pub(super) negated: bool,
}

#[derive(Clone)]
pub struct Clause {
    /// What its firings are counted under, if they are.
    pub number: Option<usize>,
    /// With a premise for each function.
    pub rule: Rule,
    /// The atom of the body for each of those premises. The others open and close binders.
    pub places: Vec<usize>,
    /// How often generation takes it, where 16 is usual and 0 is only if nothing else fits.
    pub weight: u32,
    pub(super) head: Atom,
    pub(super) body: Vec<Atom>,
    pub(super) slots: Vec<Sort>,
    pub(super) instructions: Vec<Vec<Instruction>>,
    /// The same rule with the equations that this has substituted away, if it has any.
    pub(super) as_written: Option<Box<Clause>>,
    /// The forms that the first parts of its relation's key must have, which turn most goals away.
    pub(super) guard: [Option<Tag>; 2],
    /// How many of its premises can lead to derivations of any size.
    pub(super) growth: u32,
}

#[derive(Clone, Default)]
pub(super) struct Relation {
    pub(super) builtin: Option<Builtin>,
    pub(super) clauses: Vec<usize>,
    /// Each clause that has it as a premise, with the place of that.
    pub(super) askers: Vec<(usize, usize)>,
    /// The input that tells its clauses apart best, and the clauses for each form there.
    pub(super) key: usize,
    pub(super) by_key: Vec<Vec<usize>>,
    /// The same, without those whose first premise has no rule for the form, as `ξ` has no frame for a `λ`.
    pub(super) promising: Vec<Vec<usize>>,
    /// A bit for each part that it gives.
    pub(super) outputs: u32,
    /// The relations that its derivations may ask.
    pub(super) reaches: Vec<Tag>,
    /// Whether its answers are kept, which they are if it recurses.
    pub(super) is_remembered: bool,
    /// For each clause that recurses, a bit for each input of which it wants a form.
    pub(super) taken_apart: Vec<u32>,
    pub(super) arity: usize,
}

impl Relation {
    /// A bit for each part that it gives if that is not known.
    #[inline(always)]
    pub(super) fn may_give(&self) -> u32 {
        let is_two_way =
            matches!(self.builtin, Some(Builtin::Equal | Builtin::Negate | Builtin::Opens));
        if is_two_way { 0b11 } else { self.outputs }
    }
}

/// A grammar's forms, and rules for its statements.
#[derive(Default)]
pub struct Language {
    pub forms: Vec<&'static Form>,
    pub clauses: Vec<Clause>,
    /// Of each form.
    pub weights: Vec<Weight>,
    /// Forms that are never drawn at random.
    pub undrawn: Vec<&'static Form>,
    /// The numbers that its rules mention.
    pub(super) literals: Vec<BigInt>,
    pub(super) relations: Vec<Relation>,
    /// Rules that follow from the others, which only generation uses.
    pub(super) shortcuts: Vec<Clause>,
    pub(super) kinds: Vec<Kind>,
    pub(super) has_arithmetic: bool,
    /// Of each form, the sorts of its parts but for hints.
    pub(super) sorts: Vec<Vec<Sort>>,
    drawn_forms: FxHashMap<Sort, Vec<(Tag, &'static [Sort])>>,
    /// Of each function, the statement that gives its value.
    graphs: FxHashMap<&'static Form, &'static Form>,
    tags: FxHashMap<&'static Form, Tag>,
}

impl Language {
    pub fn new(grammar: &Grammar) -> Language {
        let mut language = Language { kinds: grammar.kinds.clone(), ..Language::default() };
        language.define(&EQUAL, Builtin::Equal);
        grammar.forms.iter().for_each(|form| _ = language.add_form(form));
        if !grammar.kinds.is_empty() {
            language.define(&OPENS, Builtin::Opens);
            language.define(&OCCURS, Builtin::Free);
            for form in [&*NAMELESS, &*BOUND] {
                let tag = language.add_form(form);
                language.weights[usize::from(tag)] = Weight::Nothing;
            }
        }
        for &form in &grammar.forms {
            if let Origin::Operation(operation) = form.origin {
                let statement =
                    if form.role == Role::Function { language.graph(form) } else { form };
                language.define(statement, Builtin::of(operation, form));
                language.has_arithmetic |= operation == Operation::Sum;
            }
        }
        for frame in &grammar.forms {
            let Role::Frame { of, hole } = frame.role else { continue };
            let plugs = |form: &&&Form| {
                matches!(form.role, Role::Plug(_)) && form.signatures[0][1] == frame.sort()
            };
            let Some(plug) = grammar.forms.iter().find(plugs) else { continue };
            let sorts = of.parts_at(plug.sort()).unwrap_or_default();
            let parts = Vec::from_iter(
                sorts.iter().enumerate().map(|(n, sort)| Term::named(format!("X{n}"), sort)),
            );
            let mut around = parts.clone();
            let filler = around.remove(hole);
            let whole = Term::new(Head::Form(of), plug.sort(), parts);
            let conclusion =
                Statement::new(language.graph(plug), vec![Term::of(frame, around), filler, whole]);
            language.add(None, &Rule { name: frame.name, premises: Vec::new(), conclusion });
        }
        language
    }

    pub fn add_form(&mut self, form: &'static Form) -> Tag {
        *self.tags.entry(form).or_insert_with(|| {
            let shown = Vec::from_iter((0..form.arity()).filter(|part| form.shows(*part)));
            let outputs = shown
                .iter()
                .enumerate()
                .map(|(n, part)| u32::from(form.outputs.contains(part)) << n)
                .sum();
            self.relations.push(Relation { outputs, arity: shown.len(), ..Relation::default() });
            self.sorts.push(shown.iter().map(|part| form.signatures[0][part + 1]).collect());
            self.weights.push(Weight::Node);
            self.forms.push(form);
            self.forms.len() as Tag - 1
        })
    }

    /// # Panics
    /// If the language lacks the form.
    pub fn tag(&self, form: &'static Form) -> Tag {
        self.tags[form]
    }

    pub fn find(&self, form: &'static Form) -> Option<Tag> {
        self.tags.get(form).copied()
    }

    pub fn form(&self, tag: Tag) -> &'static Form {
        self.forms[usize::from(tag)]
    }

    /// The sorts of a form's parts, where the form has a given sort.
    pub fn parts_at(&self, tag: Tag, sort: Sort) -> &[Sort] {
        self.form(tag).parts_at(sort).unwrap_or(&self.sorts[usize::from(tag)])
    }

    /// The forms that a term of a sort may be given, each with the sorts of its parts.
    pub(super) fn forms_of(&self, sort: Sort) -> impl Iterator<Item = (Tag, &'static [Sort])> {
        self.drawn_forms.get(sort).into_iter().flatten().copied()
    }

    #[inline(always)]
    pub(super) fn relation(&self, tag: Tag) -> &Relation {
        &self.relations[usize::from(tag)]
    }

    pub(super) fn is_equation(&self, tag: Tag) -> bool {
        matches!(self.relation(tag).builtin, Some(Builtin::Equal))
    }

    /// The statement that a function has a value, which is its last part.
    pub fn graph(&mut self, function: &'static Form) -> &'static Form {
        self.graphs.entry(function).or_insert_with(|| {
            let sorts = [&[&STATEMENT], &function.signatures[0][1..], &[function.sort()]].concat();
            let mut form = Form::new(
                function.name,
                Role::Condition,
                0,
                &format!(" = {{{}}}", function.arity()),
                &[&sorts],
            );
            form.template.splice(0..0, function.template.clone());
            forever(Form { outputs: vec![function.arity()], ..form })
        })
    }

    pub fn define(&mut self, statement: &'static Form, builtin: Builtin) {
        let tag = self.add_form(statement);
        self.relations[usize::from(tag)].builtin = Some(builtin);
    }

    /// Keeps the answers of a judgment that does not recurse, so that each is given once.
    pub fn remember(&mut self, judgment: &'static Form) -> Tag {
        let tag = self.add_form(judgment);
        self.relations[usize::from(tag)].is_remembered = true;
        tag
    }

    /// Adds a rule whose premises are in an order that runs. [`Language::finish`] must follow.
    pub fn add(&mut self, number: Option<usize>, rule: &Rule) -> &mut Clause {
        let mut clause = Clause { number, ..self.compile(rule) };
        let mut written = rule.clone();
        written.premises.retain(|premise| premise.form.role != Role::Guess);
        if written != rule.simplified() {
            clause.as_written = Some(Box::new(Clause { number, ..self.clause(written) }));
        }
        self.relations[usize::from(clause.head.tag)].clauses.push(self.clauses.len());
        self.clauses.push(clause);
        self.clauses.last_mut().expect("it was just added")
    }

    /// Adds a rule that takes generation at once where the others would take it by luck.
    pub fn add_shortcut(&mut self, rule: &Rule) {
        let clause = self.compile(rule);
        self.shortcuts.push(clause);
    }

    /// A rule that derives nothing, to be aimed at. What is plain Rust in it is left open.
    pub fn compile(&mut self, rule: &Rule) -> Clause {
        self.clause(rule.simplified())
    }

    fn clause(&mut self, rule: Rule) -> Clause {
        let mut rule = self.without_functions(rule);
        let is_plain_rust = |premise: &Statement| {
            *premise.form == *OPAQUE || (premise.negated && premise.terms().any(Term::is_opaque))
        };
        rule.premises.retain(|premise| !is_plain_rust(premise));
        let (nameless, places) = without_names(&self.kinds, &rule);
        let mut slots = Vec::new();
        let mut atom = |statement: &Statement| {
            let form = if statement.form.role == Role::Equation { &EQUAL } else { statement.form };
            let tag = self.add_form(form);
            let places = self.sorts[usize::from(tag)].clone();
            let parts = statement
                .shown()
                .zip(places)
                .take(MOST_PARTS)
                .map(|(part, place)| self.pattern(part, place, &mut slots));
            let parts = Vec::from_iter(parts);
            let needs = parts.iter().map(Pattern::needs).collect();
            let slots = parts.iter().fold(0, |all, part| all | part.slots());
            Atom { tag, parts, needs, slots, earlier: 0, negated: statement.negated }
        };
        let head = atom(&nameless.conclusion);
        let mut body = Vec::from_iter(nameless.premises.iter().map(atom));
        let mut earlier = self.inputs(&head).fold(0, |all, (_, part)| all | part.slots());
        for premise in &mut body {
            premise.earlier = earlier;
            earlier |= premise.slots;
        }
        Clause {
            number: None,
            rule,
            places,
            weight: 16,
            head,
            body,
            slots: slots.into_iter().map(|(_, sort)| sort).collect(),
            instructions: Vec::new(),
            as_written: None,
            guard: [None; 2],
            growth: 0,
        }
    }

    /// The parts that a statement does not give, each with its place.
    fn inputs<'a>(&self, atom: &'a Atom) -> impl Iterator<Item = (usize, &'a Pattern)> + use<'a> {
        let outputs = self.relation(atom.tag).outputs;
        atom.parts.iter().enumerate().filter(move |(n, _)| outputs >> n & 1 == 0)
    }

    fn pattern(&mut self, term: &Term, place: Sort, slots: &mut Vec<(String, Sort)>) -> Pattern {
        match &term.head {
            Head::Variable(name) => {
                let slot = slots.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
                    slots.push((name.clone(), term.sort));
                    slots.len() - 1
                });
                // A rule that is wider than this is only ever aimed at.
                match slot {
                    ..MOST_SLOTS => Pattern::Slot {
                        slot,
                        is_narrow: term.sort.within.is_some() && term.sort != place,
                    },
                    _ => Pattern::Anything,
                }
            }
            Head::Number(digits) => {
                let n: BigInt = digits.parse().unwrap_or_default();
                if term.sort.literals != Literals::NonZero && !self.literals.contains(&n) {
                    self.literals.push(n.clone());
                }
                Pattern::Number(n)
            }
            Head::Form(Form { role: Role::Abbreviation(long), .. }) => {
                self.pattern(long, place, slots)
            }
            Head::Form(form) => {
                // The widest places, since the term that is matched may have any signature.
                let widest = if form.signatures.len() > 1 {
                    &[&UNSORTED; MOST_PARTS]
                } else {
                    &form.signatures[0][1..]
                };
                let parts = term
                    .parts
                    .iter()
                    .zip(widest)
                    .map(|(part, place)| self.pattern(part, place, slots));
                let parts = parts.collect();
                Pattern::Form(self.add_form(form), parts)
            }
            Head::Anything | Head::Call(_) | Head::Opaque(_) => Pattern::Anything,
        }
    }

    /// Each function gets a premise: before what needs its value, or after what matches that.
    fn without_functions(&mut self, rule: Rule) -> Rule {
        let mut names = rule.clone();
        let mut hoist = |statement: &mut Statement, outputs: bool, into: &mut Vec<Statement>| {
            let parts = statement.parts.iter_mut().enumerate();
            for (_, part) in parts.filter(|(n, _)| statement.form.outputs.contains(n) == outputs) {
                part.rewrite(&mut |term| {
                    if let Head::Form(form @ Form { role: Role::Function | Role::Plug(_), .. }) =
                        term.head
                    {
                        let value = names.unused_variable(form.sort());
                        let parts =
                            [std::mem::replace(term, value.clone()).parts, vec![value]].concat();
                        into.push(Statement::new(self.graph(form), parts));
                        names.premises.extend(into.last().cloned());
                    }
                });
            }
        };
        let mut conclusion = rule.conclusion;
        let mut premises = Vec::new();
        hoist(&mut conclusion, false, &mut premises);
        for mut premise in rule.premises {
            let mut before = Vec::new();
            let mut after = Vec::new();
            let is_match = premise.form.role == Role::Equation && !premise.negated;
            hoist(&mut premise, false, if is_match { &mut after } else { &mut before });
            let is_denied = premise.negated;
            hoist(&mut premise, true, if is_denied { &mut before } else { &mut after });
            premises.extend(before.into_iter().chain([premise]).chain(after));
        }
        hoist(&mut conclusion, true, &mut premises);
        Rule { name: rule.name, premises, conclusion }
    }

    /// Indexes the clauses.
    pub fn finish(&mut self) {
        for tag in 0..self.relations.len() {
            let reaches = self.reached_from(tag as Tag);
            let relation = &mut self.relations[tag];
            relation.is_remembered |= reaches.contains(&(tag as Tag));
            relation.reaches = reaches;
            relation.clauses.sort_unstable();
            if !relation.is_remembered {
                // The answer that is derived last comes first, as it does from the memo.
                relation.clauses.reverse();
            }
            let form_at = |index: usize, part: usize| match self.clauses[index].head.parts.get(part)
            {
                Some(Pattern::Form(form, _)) => Some(usize::from(*form)),
                _ => None,
            };
            let clauses = || relation.clauses.iter().copied();
            let inputs = (0..relation.arity).filter(|part| relation.outputs >> part & 1 == 0);
            let forms_at =
                |part: &usize| clauses().filter_map(|index| form_at(index, *part)).count();
            let key = inputs.rev().max_by_key(forms_at).unwrap_or(0);
            let fitting = |form| {
                clauses()
                    .filter(|index| form_at(*index, key).is_none_or(|own| own == form))
                    .collect()
            };
            if !relation.clauses.is_empty() {
                relation.by_key = (0..self.forms.len()).map(fitting).collect();
            }
            relation.key = key;
        }
        for clause in &mut self.clauses {
            let grows = |atom: &&Atom| {
                !atom.negated
                    && self.relations[usize::from(atom.tag)].reaches.contains(&clause.head.tag)
            };
            let key = clause.head.parts.get(self.relations[usize::from(clause.head.tag)].key);
            let parts = if let Some(Pattern::Form(_, parts)) = key { &parts[..] } else { &[] };
            for (guard, part) in clause.guard.iter_mut().zip(parts) {
                *guard = if let Pattern::Form(tag, _) = part { Some(*tag) } else { None };
            }
            clause.growth = clause.body.iter().filter(grows).count() as u32;
        }
        for index in 0..self.clauses.len() {
            self.clauses[index].instructions = instructions::compile(self, &self.clauses[index]);
            for (place, premise) in self.clauses[index].body.iter().enumerate() {
                let askers = &mut self.relations[usize::from(premise.tag)].askers;
                if !askers.contains(&(index, place)) {
                    askers.push((index, place));
                }
            }
        }
        for tag in 0..self.relations.len() {
            let mut promising = self.relations[tag].by_key.clone();
            for (form, clauses) in promising.iter_mut().enumerate() {
                clauses.retain(|index| !self.fails_at_once(&self.clauses[*index], form));
            }
            self.relations[tag].promising = promising;
        }
        self.drawn_forms.clear();
        for (tag, form) in
            (0..).zip(&self.forms).filter(|(_, it)| it.is_syntax() && !self.undrawn.contains(it))
        {
            let mut sorts = Vec::from_iter(form.signatures.iter().flat_map(|it| it[0].and_above()));
            sorts.sort_by_key(|sort| sort.name);
            sorts.dedup();
            for sort in sorts {
                self.drawn_forms
                    .entry(sort)
                    .or_default()
                    .extend(form.parts_at(sort).map(|parts| (tag, parts)));
            }
        }
        for clause in self.clauses.iter().filter(|clause| clause.growth > 0) {
            let forms = self.inputs(&clause.head).filter(|(_, it)| matches!(it, Pattern::Form(..)));
            let inputs = forms.map(|(n, _)| 1 << n).sum();
            let known = &mut self.relations[usize::from(clause.head.tag)].taken_apart;
            if !known.contains(&inputs) {
                known.push(inputs);
            }
        }
    }

    /// Whether a clause first asks about its key, of a judgment that has no rule for some form.
    fn fails_at_once(&self, clause: &Clause, form: usize) -> bool {
        let slot_at_key = |atom: &Atom| match atom.parts.get(self.relation(atom.tag).key) {
            Some(Pattern::Slot { slot, .. }) => Some(*slot),
            _ => None,
        };
        clause.body.first().is_some_and(|first| {
            !first.negated
                && slot_at_key(first).is_some_and(|slot| slot_at_key(&clause.head) == Some(slot))
                && self.relation(first.tag).by_key.get(form).is_some_and(Vec::is_empty)
        })
    }

    fn reached_from(&self, start: Tag) -> Vec<Tag> {
        let mut reached = Vec::new();
        let mut waiting = vec![start];
        while let Some(tag) = waiting.pop() {
            for atom in
                self.relation(tag).clauses.iter().flat_map(|index| &self.clauses[*index].body)
            {
                if !reached.contains(&atom.tag) {
                    reached.push(atom.tag);
                    waiting.push(atom.tag);
                }
            }
        }
        reached
    }

    /// Whether a derivation of one statement may ask the other.
    pub fn reaches(&self, from: Tag, to: Tag) -> bool {
        from == to || self.relation(from).reaches.contains(&to)
    }
}

impl Clause {
    #[inline(always)]
    pub(super) fn is_ruled_out(&self, inner_forms: [Option<Tag>; 2]) -> bool {
        let clashes =
            |n: usize| self.guard[n].zip(inner_forms[n]).is_some_and(|(own, it)| own != it);
        clashes(0) || clashes(1)
    }

    pub fn concludes(&self) -> Tag {
        self.head.tag
    }
}

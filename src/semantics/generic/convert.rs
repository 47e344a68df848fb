//! Between the paper's phrases and generic terms.

use super::lemmas::{END, PAIR, from_list};
use crate::definition::{declared_bases, declared_word};
use crate::notation::{FORMS, Phrase, Roles, Subject, Written, is_term};
use crate::spec::grammar::*;
use crate::spec::{
    AddedConstant, Arena, BaseType, Constant, Integer, Label, Name, Primitive, Type, Variant,
};
use metagtlc_rules::form::{ATOM, UNSORTED};
use metagtlc_rules::search::{Id, Language, Search, Store, Tag, View};
use metagtlc_rules::stack::with_room_if_unoptimized;
use metagtlc_rules::{Form, Head, Role, Sort, Term, forever};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock};

/// A base type or a constant that the calculus does not declare, such as a string of a program.
pub(super) static OTHER_BASE: LazyLock<Form> =
    LazyLock::new(|| Form::new("other base", Role::Constructor, ATOM, "{0}", &[&[BASE, NAME]]));
pub(super) static OTHER_CONSTANT: LazyLock<Form> = LazyLock::new(|| {
    Form::new(
        "other constant",
        Role::Constructor,
        ATOM,
        "{0}",
        &[&[CONSTANT, NAME, TYPE, &UNSORTED]],
    )
});

pub(crate) struct Dictionary {
    pub(super) tags: Roles<Tag>,
    /// By their tags.
    forms: Vec<&'static Form>,
    tags_of_forms: FxHashMap<&'static Form, Tag>,
    bases: Vec<(&'static Form, &'static Type<'static>)>,
    /// The primitives are here as forms of their own sort.
    pub(super) constants: Vec<(&'static Form, &'static Constant<'static>)>,
}

impl Dictionary {
    pub(super) fn new(calculus: &Variant, language: &mut Language, tags: Roles<Tag>) -> Dictionary {
        let mut word = |word: &str, sort| {
            let new = declared_word(word, sort);
            let written =
                calculus.trees().flat_map(|(_, rule)| rule.terms()).filter_map(Term::form);
            let known =
                language.forms.iter().copied().chain(written).find(|it| it.name == new.name);
            let form = known.unwrap_or_else(|| forever(new));
            language.add_form(form);
            form
        };
        let mut bases = Vec::new();
        let mut constants = Vec::new();
        for ty in declared_bases(calculus) {
            bases.push((word(&ty.to_string(), BASE), ty));
        }
        for ty in [Type::NAT, Type::INT, Type::BOOL, Type::UNIT] {
            bases.push((GRAMMAR.form(&ty.to_string(), BASE), ty));
        }
        for k in calculus.constants() {
            if let Constant::Added(added) = k {
                constants.push((word(added.name, CONSTANT), k));
            }
        }
        static PRIMITIVES: LazyLock<[Constant; 6]> =
            LazyLock::new(|| Primitive::ALL.map(Constant::Prim));
        for (p, k) in Primitive::ALL.iter().zip(&*PRIMITIVES) {
            constants.push((GRAMMAR.form(&format!("{p:?}"), PRIMITIVE), k));
        }
        for form in [&*OTHER_BASE, &*OTHER_CONSTANT, &*PAIR, &*END] {
            language.add_form(form);
            language.undrawn.push(form);
        }
        Dictionary {
            tags,
            forms: language.forms.clone(),
            tags_of_forms: language.forms.iter().copied().zip(0..).collect(),
            bases,
            constants,
        }
    }

    fn make(&self, store: &mut Store, form: &Form, parts: &[Id]) -> Id {
        store.make(self.tags_of_forms[form], parts)
    }

    /// The form of a base type that the calculus knows.
    pub(super) fn base(&self, ty: &Type) -> Option<&'static Form> {
        self.bases.iter().find(|(_, own)| *own == ty).map(|(form, _)| *form)
    }

    pub(crate) fn generic<'a>(&self, store: &mut Store, phrase: impl Into<Phrase<'a>>) -> Id {
        let phrase = phrase.into();
        if let Some(form) = phrase.form() {
            let parts = phrase.parts().into_iter();
            let parts = Vec::from_iter(
                parts.map(|it| with_room_if_unoptimized(|| self.generic(store, it))),
            );
            return self.make(store, form, &parts);
        }
        match phrase {
            Phrase::Name(x) => store.name(x.text()),
            Phrase::Label(label) => store.small(label.0),
            Phrase::Constant(k) => self.generic_constant(store, k),
            Phrase::Type(ty) if let Some(form) = self.base(ty) => self.make(store, form, &[]),
            _ => {
                let name = store.name(&phrase.to_string());
                self.make(store, &OTHER_BASE, &[name])
            }
        }
    }

    fn generic_constant(&self, store: &mut Store, k: &Constant) -> Id {
        let known = self.constants.iter().find(|(_, own)| *own == k);
        let known = known.map(|(form, _)| self.make(store, form, &[]));
        let (form, parts): (&Form, &[Id]) = match (*k, known) {
            (Constant::Prim(_), Some(primitive)) => (FORMS.prim, &[primitive]),
            (_, Some(word)) => return word,
            (Constant::Nat(n), _) => (FORMS.nat, &[store.number(&n.to_big())]),
            (Constant::Int(n), _) => (FORMS.int, &[store.number(&n.to_big())]),
            (Constant::Bool(b), _) => {
                (FORMS.bool, &[self.make(store, if b { FORMS.yes } else { FORMS.no }, &[])])
            }
            (Constant::Partial(f, k), _) => {
                (FORMS.partial, &[self.generic(store, f), self.generic(store, k)])
            }
            (Constant::Added(added), _) => {
                let mut data = self.make(store, &END, &[]);
                for k in added.data.iter().rev() {
                    let k = self.generic(store, k);
                    data = self.make(store, &PAIR, &[k, data]);
                }
                (&OTHER_CONSTANT, &[store.name(added.name), self.generic(store, added.ty), data])
            }
            _ => (FORMS.unit, &[]),
        };
        self.make(store, form, parts)
    }

    /// `None` if it has a form that the paper lacks.
    pub(crate) fn paper<'a>(
        &self,
        store: &Store,
        arena: &'a Arena,
        id: Id,
        sort: Sort,
    ) -> Option<Phrase<'a>> {
        self.abridged(store, arena, id, sort, usize::MAX)
    }

    /// The same, with a variable called `…` for each subterm past so many.
    pub(super) fn abridged<'a>(
        &self,
        store: &Store,
        arena: &'a Arena,
        id: Id,
        sort: Sort,
        room: usize,
    ) -> Option<Phrase<'a>> {
        Reading { dictionary: self, store, arena, room, unknowns: Vec::new() }.phrase(id, sort)
    }

    pub(crate) fn written<'a>(
        &self,
        search: &Search,
        arena: &'a Arena,
        id: Id,
        sort: Sort,
    ) -> Written<'a> {
        if let Some(Phrase::Node(node)) = self.paper(&search.store, arena, id, sort) {
            return Written::Paper(node);
        }
        let mut tree = search.tree(id, sort, &mut { usize::MAX });
        if sort == META {
            // The search may have solved for a label's complement, which no program has.
            tree.rewrite(&mut |part| match &mut part.head {
                Head::Number(digits) if part.sort == LABEL => digits.retain(|c| c != '-'),
                _ => {}
            });
        }
        Written::Tree(Arc::new(tree))
    }

    pub(crate) fn subject<'a>(
        &self,
        search: &Search,
        arena: &'a Arena,
        env: Id,
        term: Id,
        sort: Sort,
    ) -> Subject<'a> {
        let is_open = search.store.tag(env) != self.tags.empty;
        Subject::Term {
            term: self.written(search, arena, term, sort),
            env: is_open.then(|| Arc::new(search.tree(env, ENV, &mut { usize::MAX }))),
        }
    }
}

/// The making of one phrase from a generic term.
struct Reading<'r, 'a> {
    dictionary: &'r Dictionary,
    store: &'r Store<'r>,
    arena: &'a Arena,
    room: usize,
    unknowns: Vec<Id>,
}

impl<'a> Reading<'_, 'a> {
    fn phrase(&mut self, id: Id, sort: Sort) -> Option<Phrase<'a>> {
        let arena = self.arena;
        if is_term(sort) && self.room == 0 {
            let form = if sort == CODE || sort == CC_CODE { FORMS.ovar } else { FORMS.var };
            return Phrase::build(arena, form, sort, &[Name::new(arena, "…").into()]);
        }
        self.room -= usize::from(is_term(sort));
        let (form, parts) = match self.store.view(id) {
            View::Form(tag, parts) => (*self.dictionary.forms.get(usize::from(tag))?, parts),
            View::Name(text) => return Some(Name::new(arena, text).into()),
            View::Number(n) if sort == LABEL => return Some(Label(n.try_into().ok()?).into()),
            View::Variable(_) if sort.is_within(TYPE) => {
                if !self.unknowns.contains(&id) {
                    self.unknowns.push(id);
                }
                let index = self.unknowns.iter().position(|known| *known == id)?;
                return Some(arena.alloc(Type::Unknown(index.try_into().ok()?)).into());
            }
            _ => return None,
        };
        if sort == CONSTANT && [CONSTANT, PRIMITIVE].contains(&form.sort()) {
            return Some(arena.alloc(self.constant(form, parts)?).into());
        } else if form == &*OTHER_BASE {
            let name = self.phrase(parts[0], NAME)?.get()?;
            return Some(arena.alloc(Type::Base(BaseType::Added(name))).into());
        } else if form.sort() == BASE {
            let known = self.dictionary.bases.iter().find(|(own, _)| *own == form);
            return known.map(|(_, ty)| Phrase::Type(ty));
        } else if form.is_declared() {
            return None;
        }
        let mut phrases = Vec::new();
        for (part, place) in parts.iter().zip(form.parts_at(sort)?) {
            phrases.push(match with_room_if_unoptimized(|| self.phrase(*part, place))? {
                // The search may have solved for its complement.
                Phrase::Label(label) if sort == META || sort == CODE => label.positive().into(),
                phrase => phrase,
            });
        }
        Phrase::build(arena, form, sort, &phrases)
    }

    fn constant(&mut self, form: &Form, parts: &[Id]) -> Option<Constant<'a>> {
        let store = self.store;
        let arena = self.arena;
        let integer = |id| {
            if let View::Number(n) = store.view(id) { Some(Integer::new(arena, n)) } else { None }
        };
        Some(match *parts {
            [n] if form == FORMS.nat => Constant::Nat(integer(n)?),
            [n] if form == FORMS.int => Constant::Int(integer(n)?),
            [b] if form == FORMS.bool => Constant::Bool(store.tag(b) == self.dictionary.tags.yes),
            [primitive] => *self.phrase(primitive, CONSTANT)?.get::<&Constant>()?,
            [f, k] => Constant::Partial(
                self.phrase(f, CONSTANT)?.get()?,
                self.phrase(k, CONSTANT)?.get()?,
            ),
            [name, ty, data] => {
                let data = from_list(store, data).into_iter();
                let data = data.map(|k| self.phrase(k, CONSTANT)?.get::<&Constant>().copied());
                let data = arena.slice(&data.collect::<Option<Vec<_>>>()?);
                let name = self.phrase(name, NAME)?.get::<Name>()?.text();
                Constant::Added(arena.alloc(AddedConstant {
                    name,
                    ty: self.phrase(ty, TYPE)?.get()?,
                    data,
                }))
            }
            _ if form == FORMS.unit => Constant::Unit,
            _ => *self.dictionary.constants.iter().find(|(own, _)| *own == form)?.1,
        })
    }
}

//! The paper's grammar with what a file declares, and the value of each term that is a literal.

use super::values::Value;
use crate::definition::State;
use crate::spec::grammar::{BASE, CONSTANT, GRAMMAR, LABEL};
use crate::spec::syntax::Symbol;
use crate::spec::{
    AddedConstant, BaseType, Coercion, Constant, EMPTY, Integer, Label, Primitive, Type,
};
use crate::text::source::File;
use metagtlc_rules::form::ATOM;
use metagtlc_rules::read::{Source, Work};
use metagtlc_rules::{
    Form, Grammar, Head, Origin, Piece, Role, Rule, Sort, Statement, Term, forever,
};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(super) struct Vocabulary {
    pub(super) grammar: Cow<'static, Grammar>,
    declared: FxHashMap<&'static Form, Value<'static>>,
    /// The constants that the file declares.
    pub(super) constants: Vec<Constant<'static>>,
    /// The types of those that mention its own forms.
    pub(super) typings: Vec<Rule>,
    pub(super) state: Option<State>,
    work: Work,
}

/// The form of a base type or a constant that a calculus adds. Its name is none that Rust has.
pub(crate) fn declared_word(word: &str, sort: Sort) -> Form {
    let form = Form::new(format!("`{word}`").leak(), Role::Constructor, ATOM, "", &[&[sort]]);
    let origin = Origin::Word(String::leak(word.into()));
    Form { template: vec![Piece::Text(word.into())], origin, ..form }
}

impl Vocabulary {
    pub(super) fn of_the_paper() -> Self {
        Vocabulary {
            grammar: Cow::Borrowed(&GRAMMAR),
            declared: FxHashMap::default(),
            constants: Vec::new(),
            typings: Vec::new(),
            state: None,
            work: Work::default(),
        }
    }

    pub(super) fn source<'s>(&'s self, file: &'s File) -> Source<'s> {
        Source { grammar: &self.grammar, file: file.text, work: &self.work }
    }

    pub(super) fn add_base(&mut self, name: &str) -> &'static Type<'static> {
        let ty = forever(Type::Base(BaseType::Added(
            forever(Symbol::new(String::leak(name.into()))).name(),
        )));
        self.declared.insert(self.grammar.to_mut().add(declared_word(name, BASE)), Value::Type(ty));
        ty
    }

    pub(super) fn add_constant(&mut self, name: &str, ty: &'static Type<'static>) {
        let k = Constant::Added(forever(AddedConstant {
            name: String::leak(name.into()),
            ty,
            data: &[],
        }));
        self.declared.insert(
            self.grammar.to_mut().add(declared_word(name, CONSTANT)),
            Value::Constant(forever(k)),
        );
        self.constants.push(k);
    }

    pub(super) fn add_generic_constant(&mut self, name: &str, ty: Term) {
        let form = self.grammar.to_mut().add(declared_word(name, CONSTANT));
        let conclusion =
            Statement::new(GRAMMAR.statement("type_of"), vec![Term::of(form, Vec::new()), ty]);
        self.typings.push(Rule { name: form.name, premises: Vec::new(), conclusion });
    }

    /// What a term with no metavariable stands for, unless it is built from other values.
    pub(super) fn literal(&self, term: &Term) -> Option<Value<'static>> {
        let number = |term: &Term| {
            if let Head::Number(digits) = &term.head { digits.parse().ok() } else { None }
        };
        let constant = |k| Value::Constant(forever(k));
        let Some(form) = term.form() else {
            return number(term).filter(|_| term.sort == LABEL).map(|n| Value::Label(Label(n)));
        };
        Some(match (form.name, &term.parts[..]) {
            _ if let Role::Abbreviation(long) = &form.role => self.literal(long)?,
            ("Unit", _) if form.sort() == CONSTANT => Value::Constant(&Constant::Unit),
            ("Nat", []) => Value::Type(Type::NAT),
            ("Int", []) => Value::Type(Type::INT),
            ("Bool", []) => Value::Type(Type::BOOL),
            ("Unit", []) => Value::Type(Type::UNIT),
            ("Star", _) => Value::Type(&Type::Star),
            ("CodeStar", _) => Value::Type(&Type::CodeStar),
            ("CodeIdStar", _) => Value::Coercion(&Coercion::CodeIdStar),
            ("EMPTY", _) => Value::Env(EMPTY),
            ("Nat", [n]) => constant(Constant::Nat(Integer::small(number(n)?))),
            ("Int", [n]) => constant(Constant::Int(Integer::small(number(n)?))),
            ("Bool", [b]) => constant(Constant::Bool(b.form_name() == "true")),
            ("Prim", [p]) => constant(Constant::Prim(
                Primitive::ALL.into_iter().find(|own| format!("{own:?}") == p.form_name())?,
            )),
            _ => *self.declared.get(form)?,
        })
    }
}

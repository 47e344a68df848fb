//! The words of a rule file that stand for themselves: base types, constants and numbers.

use super::values::Value;
use crate::spec::syntax::Symbol;
use crate::spec::{AddedConstant, BaseType, Constant, Integer, Label, Primitive, Type};
use crate::typeset::forms::Sort;

/// A calculus lives as long as the process.
pub(super) fn forever<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

pub(super) struct Vocabulary {
    pub(super) words: Vec<(String, Value<'static>)>,
    /// The constants that the file declares.
    pub(super) constants: Vec<Constant<'static>>,
}

impl Vocabulary {
    pub(super) fn of_the_paper() -> Self {
        static PRIMITIVES: [Constant; 6] = {
            let [a, b, c, d, e, f] = Primitive::ALL;
            [
                Constant::Prim(a),
                Constant::Prim(b),
                Constant::Prim(c),
                Constant::Prim(d),
                Constant::Prim(e),
                Constant::Prim(f),
            ]
        };
        let bases = [Type::NAT, Type::INT, Type::BOOL, Type::UNIT]
            .map(|ty| (ty.to_string(), Value::Type(ty)));
        let constants =
            PRIMITIVES.iter().chain(&[Constant::Bool(true), Constant::Bool(false), Constant::Unit]);
        let constants =
            constants.map(|k| (k.to_string().replace("(not)", "not"), Value::Constant(k)));
        Vocabulary { words: bases.into_iter().chain(constants).collect(), constants: Vec::new() }
    }

    pub(super) fn add_base(&mut self, name: &str) -> &'static Type<'static> {
        let ty = forever(Type::Base(BaseType::Added(
            forever(Symbol::new(String::leak(name.into()))).name(),
        )));
        self.words.push((name.into(), Value::Type(ty)));
        ty
    }

    pub(super) fn add_constant(&mut self, name: &str, ty: &'static Type<'static>) {
        let k = Constant::Added(forever(AddedConstant {
            name: String::leak(name.into()),
            ty,
            data: &[],
        }));
        self.words.push((name.into(), Value::Constant(forever(k))));
        self.constants.push(k);
    }

    /// The sorts that a token may have as a literal.
    pub(super) fn sorts(&self, token: &str) -> &'static [Sort] {
        match (self.words.iter().find(|(word, _)| word == token), number(token)) {
            (Some((_, Value::Type(_))), _) => &[Sort::Type, Sort::Object],
            (Some(_), _) | (_, Some((0, _) | (_, true))) => &[Sort::Constant],
            (_, Some(_)) => &[Sort::Constant, Sort::Label],
            _ => &[],
        }
    }

    /// What a literal stands for, at one of its sorts.
    pub(super) fn value(&self, token: &str, sort: Sort) -> Value<'static> {
        match number(token) {
            Some((n, _)) if sort == Sort::Label => Value::Label(Label(n)),
            Some((n, true)) => Value::Constant(forever(Constant::Nat(Integer::small(n)))),
            Some((n, false)) => Value::Constant(forever(Constant::Int(Integer::small(n)))),
            None => self
                .words
                .iter()
                .find(|(word, _)| word == token)
                .map_or(Value::Nothing, |(_, value)| *value),
        }
    }
}

/// A number, and whether it is a `Nat`, as `3n` is.
fn number(token: &str) -> Option<(i64, bool)> {
    let digits = token.strip_suffix('n').filter(|digits| !digits.starts_with('-'));
    let n = digits.unwrap_or(token).parse().ok().filter(|n| *n != i64::MIN)?;
    Some((n, digits.is_some()))
}

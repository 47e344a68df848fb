//! What a metavariable can stand for, and the constructors that build it and take it apart.

use crate::spec::figure7::{CodeFrame, Frame};
use crate::spec::grammar::*;
use crate::spec::{
    Arena, Binding, CcCode, CcTerm, CodeTerm, Coercion, Constant, Env, Label, MetaTerm, Name, Type,
};
use metagtlc_rules::Term;

/// The parts of a constructor, or the inputs or the answers of a judgment. The rest are `Nothing`.
pub(super) type Values<'a> = [Value<'a>; 3];

pub(super) const NOTHING: Values = [Value::Nothing; 3];

/// Something that a [`Value`] holds.
pub(super) trait Held<'a>: Sized {
    fn value(self, arena: &'a Arena) -> Value<'a>;

    /// Reading a rule has checked its sorts, so this fails only for a `Γ(x)` with no binding.
    fn of(value: Value<'a>) -> Option<Self>;
}

macro_rules! values {
    ($($sort:ident: $type:ty),*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Value<'a> { Nothing, $($sort($type)),* }

        $(impl<'a> Held<'a> for $type {
            fn value(self, _: &'a Arena) -> Value<'a> {
                Value::$sort(self)
            }

            fn of(value: Value<'a>) -> Option<Self> {
                if let Value::$sort(held) = value { Some(held) } else { None }
            }
        })*
    };
}

values! {
    Type: &'a Type<'a>, Binding: &'a Binding<'a>, Env: Env<'a>, Name: Name<'a>, Label: Label,
    Constant: &'a Constant<'a>, Coercion: &'a Coercion<'a>, Meta: &'a MetaTerm<'a>, Code: &'a CodeTerm<'a>,
    CcTerm: &'a CcTerm<'a>, CcCode: &'a CcCode<'a>, Frame: &'a Frame<'a>, CodeFrame: &'a CodeFrame<'a>
}

macro_rules! held_by_reference {
    ($($type:ident),*) => {$(
        impl<'a> Held<'a> for $type<'a> {
            fn value(self, arena: &'a Arena) -> Value<'a> {
                Value::$type(arena.alloc(self))
            }

            fn of(value: Value<'a>) -> Option<Self> {
                <&$type>::of(value).copied()
            }
        }
    )*};
}

held_by_reference!(Binding, Frame, CodeFrame);

impl<'a, T: Held<'a>> Held<'a> for Option<T> {
    fn value(self, arena: &'a Arena) -> Value<'a> {
        self.map_or(Value::Nothing, |held| held.value(arena))
    }

    fn of(value: Value<'a>) -> Option<Self> {
        Some(T::of(value))
    }
}

/// The inputs or the answer of a judgment.
pub(super) trait Tuple<'a>: Sized {
    fn values(self, arena: &'a Arena) -> Values<'a>;
    fn from_values(values: Values<'a>) -> Option<Self>;
}

impl<'a, T: Held<'a>> Tuple<'a> for T {
    fn values(self, arena: &'a Arena) -> Values<'a> {
        (self,).values(arena)
    }

    fn from_values(values: Values<'a>) -> Option<Self> {
        T::of(values[0])
    }
}

macro_rules! tuples {
    ($([$($type:ident $index:tt)*])*) => {$(
        #[allow(unused_variables, unused_mut)]
        impl<'a, $($type: Held<'a>),*> Tuple<'a> for ($($type,)*) {
            fn values(self, arena: &'a Arena) -> Values<'a> {
                let mut values = NOTHING;
                $(values[$index] = self.$index.value(arena);)*
                values
            }

            fn from_values(values: Values<'a>) -> Option<Self> {
                Some(($($type::of(values[$index])?,)*))
            }
        }
    )*};
}

tuples!([] [A 0] [A 0 B 1] [A 0 B 1 C 2]);

macro_rules! constructors {
    ($($id:ident $sort:ident $type:ident { $($name:ident = $head:ident $(($($part:ident),*))?),* })*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum Constructor { $($($name,)*)* }

        impl Constructor {
            pub(super) fn of(term: &Term) -> Option<Self> {
                match (term.sort.widest(), term.form_name()) {
                    $($((sort, stringify!($head)) if sort == $id => Some(Constructor::$name),)*)*
                    _ => None,
                }
            }

            pub(super) fn build<'a>(self, arena: &'a Arena, parts: Values<'a>) -> Option<Value<'a>> {
                match self {
                    $($(Constructor::$name => {
                        $(let ($($part,)*) = Tuple::from_values(parts)?;)?
                        Some(Value::$sort(arena.alloc($type::$head $(($($part),*))?)))
                    })*)*
                }
            }
        }

        impl<'a> Value<'a> {
            #[inline]
            pub(super) fn constructor(self) -> Option<Constructor> {
                match self {
                    $($(Value::$sort($type::$head { .. }) => Some(Constructor::$name),)*)*
                    _ => None,
                }
            }

            #[inline]
            pub(super) fn parts(self, arena: &'a Arena) -> Values<'a> {
                match self {
                    $($(Value::$sort(&$type::$head $(($($part),*))?) => ($($($part,)*)?).values(arena),)*)*
                    _ => NOTHING,
                }
            }
        }
    };
}

constructors! {
    TYPE Type Type { Fun = Fun(a, b), Star = Star, CodeStar = CodeStar, Code = Code(t) }
    BINDING Binding Binding { OType = OType(t), MType = MType(a) }
    META Meta MetaTerm { Var = Var(x), Const = Const(k), Lam = Lam(x, a, m), App = App(label, l, m), Quote = Quote(m) }
    CODE Code CodeTerm {
        OVar = OVar(x), OConst = OConst(k), OLam = OLam(x, m), OApp = OApp(l, m), Ann = Ann(m, t),
        Splice = Splice(label, m)
    }
    CC_TERM CcTerm CcTerm {
        CcVar = Var(x), CcConst = Const(k), CcLam = Lam(x, a, m), CcApp = App(l, m), CcQuote = Quote(m),
        Cast = Cast(m, c), Blame = Blame(label)
    }
    CC_CODE CcCode CcCode {
        CcOVar = OVar(x), CcOConst = OConst(k), CcOLam = OLam(x, m), CcOApp = OApp(l, m), CcAnn = Ann(m, t),
        CcSplice = Splice(m)
    }
    COERCION Coercion Coercion {
        Id = Id(a), Inj = Inj(g), Proj = Proj(label, g), Arrow = Arrow(c, d), Seq = Seq(c, d),
        CodeIdStar = CodeIdStar, CodeId = CodeId(t), CodeInj = CodeInj(t), CodeProj = CodeProj(label, t)
    }
    FRAME Frame Frame { InFunction = InFunction(m), InArgument = InArgument(v), InCast = InCast(c) }
    CODE_FRAME CodeFrame CodeFrame {
        InOFunction = InOFunction(m), InOArgument = InOArgument(l), InAnn = InAnn(t), InOLam = InOLam(x)
    }
}

//! The base types and constants that section 2's language adds, and what they compute.
//!
//! Both engines use [`apply`]. An occurrence of a constant in a source file carries its label and
//! its file's folder as data; one from the wire or the generator has neither, and reads no file.

use crate::spec::Type::{Base, Code, Fun, Star};
use crate::spec::syntax::Symbol;
use crate::spec::{AddedConstant, Arena, BaseType, Constant, Integer, Label, Primitive, Type};
use crate::text::excerpt;
use num_bigint::BigInt;
use std::borrow::Cow;

type Ty = &'static Type<'static>;

pub(crate) const STRING: Ty = &Base(BaseType::Added(const { Symbol::new("String") }.name()));
pub(crate) const QUERY: Ty = &Base(BaseType::Added(const { Symbol::new("Query") }.name()));
/// What a query makes of one row of its table. No program can name it.
pub(crate) const ROW: Ty = &Base(BaseType::Added(const { Symbol::new("Row") }.name()));
const INT: Ty = Type::INT;
const NAT: Ty = Type::NAT;
const BOOL: Ty = Type::BOOL;

macro_rules! constants {
    ($($($name:literal)|+ : $ty:expr;)*) => {
        &[$($(Constant::Added(&AddedConstant { name: $name, ty: $ty, data: &[] }),)+)*]
    };
}

/// Every added constant that runs at the meta level, with a few strings and instances of `if`.
pub(crate) const CONSTANTS: &[Constant] = constants! {
    "" | "42" | "-7" | "it's" | "a\nb" : STRING;
    "=" | "<>" | "<=" | ">" | ">=" : &Fun(INT, &Fun(INT, BOOL));
    "=" | "<>" | "<" | "<=" | ">" | ">=" : &Fun(STRING, &Fun(STRING, BOOL));
    "=" | "<>" | "<" | "<=" | ">" | ">=" : &Fun(NAT, &Fun(NAT, BOOL));
    "=" | "<>" | "and" | "or" : &Fun(BOOL, &Fun(BOOL, BOOL));
    "negate" : &Fun(INT, INT);
    "int" : &Fun(STRING, INT);
    "read" : &Fun(STRING, STRING);
    "read_and_quote" | "lift" : &Fun(STRING, &Code(STRING));
    "lift" : &Fun(INT, &Code(INT));
    "lift" : &Fun(NAT, &Code(NAT));
    "lift" : &Fun(BOOL, &Code(BOOL));
    "is_String" | "is_Nat" | "is_Bool" : &Fun(&Star, BOOL);
    "if" : &Fun(BOOL, &Fun(INT, &Fun(INT, INT)));
    "if" : &Fun(BOOL, &Fun(STRING, &Fun(STRING, STRING)));
    "if" : &Fun(BOOL, &Fun(&Code(INT), &Fun(&Code(INT), &Code(INT))));
};

/// The label that a constant with none of its own fails with.
const UNLABELLED: Label = Label(1_000_000_000);

pub(crate) fn constant<'a>(
    arena: &'a Arena,
    name: &str,
    ty: &'a Type<'a>,
    data: &[Constant<'a>],
) -> Constant<'a> {
    Constant::Added(arena.alloc(AddedConstant {
        name: arena.text(name),
        ty,
        data: arena.slice(data),
    }))
}

pub(crate) fn string<'a>(arena: &'a Arena, text: &str) -> Constant<'a> {
    constant(arena, text, STRING, &[])
}

/// How a constant is written, if it is a function.
pub(crate) fn symbol<'a>(k: &Constant<'a>) -> Option<&'a str> {
    match k {
        Constant::Prim(p) => Some(p.symbol()),
        Constant::Added(k) if matches!(k.ty, Fun(..)) => Some(k.name),
        _ => None,
    }
}

fn named(name: &str) -> impl Iterator<Item = &'static Constant<'static>> {
    use {Constant::Prim, Primitive::*};
    const PRIMITIVES: &[Constant] = &[Prim(Add), Prim(Sub), Prim(Mul), Prim(Less), Prim(Not)];
    PRIMITIVES.iter().chain(CONSTANTS).filter(move |k| symbol(k) == Some(name))
}

/// The function of this name. If there are several, it is the one on integers.
pub(crate) fn operator(name: &str) -> &'static Constant<'static> {
    instance(name, INT)
        .or_else(|| named(name).next())
        .expect("the front end names only built-in functions")
}

/// The function of this name that takes this type.
pub(crate) fn instance(name: &str, parameter: &Type) -> Option<&'static Constant<'static>> {
    named(name).find(|k| matches!(k.ty(), Fun(a, _) if *a == parameter))
}

pub(crate) fn is_comparison(name: &str) -> bool {
    matches!(name, "=" | "<>" | "<" | "<=" | ">" | ">=")
}

/// The label of an occurrence.
pub(crate) fn label(k: &AddedConstant) -> Label {
    match k.data {
        [Constant::Int(n), ..] => n.to_i64().map_or(UNLABELLED, Label),
        _ => UNLABELLED,
    }
}

/// Whether it waits for a second argument.
pub(crate) fn is_binary(k: &AddedConstant) -> bool {
    k.name != "if" && matches!(k.ty, Fun(_, Fun(..)))
}

/// A value of base type, apart from either engine.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Literal<'t> {
    Nat(BigInt),
    Int(BigInt),
    Bool(bool),
    Text(Cow<'t, str>),
    /// Any value that no added constant looks into.
    Other,
}

impl<'t> Literal<'t> {
    pub(crate) fn of(k: &Constant<'t>) -> Self {
        match *k {
            Constant::Nat(n) => Literal::Nat(n.to_big()),
            Constant::Int(n) => Literal::Int(n.to_big()),
            Constant::Bool(b) => Literal::Bool(b),
            Constant::Added(k) if k.ty == STRING => Literal::Text(k.name.into()),
            _ => Literal::Other,
        }
    }

    pub(crate) fn to_constant<'a>(&self, arena: &'a Arena) -> &'a Constant<'a> {
        arena.alloc(match self {
            Literal::Nat(n) => Constant::Nat(Integer::new(arena, n)),
            Literal::Int(n) => Constant::Int(Integer::new(arena, n)),
            Literal::Bool(b) => Constant::Bool(*b),
            Literal::Text(text) => string(arena, text),
            Literal::Other => Constant::Unit,
        })
    }

    fn to_static(&self) -> Literal<'static> {
        match self {
            Literal::Nat(n) => Literal::Nat(n.clone()),
            Literal::Int(n) => Literal::Int(n.clone()),
            Literal::Bool(b) => Literal::Bool(*b),
            Literal::Text(text) => Literal::Text(text.to_string().into()),
            Literal::Other => Literal::Other,
        }
    }
}

/// What a call of an added constant gives.
pub(crate) enum Effect {
    Value(Literal<'static>),
    /// Code for the literal.
    Quote(Literal<'static>),
    /// The function that takes two arguments, and returns the first if this is true.
    Choose(bool),
    /// An error at the call.
    Fail(String),
}

/// The call of an added constant on all its arguments; `None` if they are of the wrong types.
pub(crate) fn apply(k: &AddedConstant, arguments: &[Literal]) -> Option<Effect> {
    use Literal::{Bool, Int, Nat, Other, Text};
    let truth = |b| Effect::Value(Bool(b));
    Some(match (k.name, arguments) {
        _ if !matches!(k.ty, Fun(..)) => return None,
        ("is_String", [v]) => truth(matches!(v, Text(_))),
        ("is_Nat", [v]) => truth(matches!(v, Nat(_))),
        ("is_Bool", [v]) => truth(matches!(v, Bool(_))),
        (_, [Other, ..] | [_, Other]) => return None,
        ("if", [Bool(b)]) => Effect::Choose(*b),
        ("=", [m, n]) => truth(m == n),
        ("<>", [m, n]) => truth(m != n),
        ("<", [m, n]) => truth(m < n),
        ("<=", [m, n]) => truth(m <= n),
        (">", [m, n]) => truth(m > n),
        (">=", [m, n]) => truth(m >= n),
        ("and", [Bool(a), Bool(b)]) => truth(*a && *b),
        ("or", [Bool(a), Bool(b)]) => truth(*a || *b),
        ("negate", [Int(n)]) => Effect::Value(Int(-n)),
        ("lift", [v]) => Effect::Quote(v.to_static()),
        ("int", [Text(text)]) => integer(text).map_or_else(Effect::Fail, Effect::Value),
        ("read", [Text(path)]) => read(k, path).map_or_else(Effect::Fail, Effect::Value),
        ("read_and_quote", [Text(path)]) => read(k, path).map_or_else(Effect::Fail, Effect::Quote),
        _ => return None,
    })
}

/// Whether the cause of an [`Effect::Fail`] is a limit, and so is no fault of the program.
pub(crate) fn is_past_a_limit(cause: &str) -> bool {
    let bits = crate::spec::Limit::Bits(crate::spec::Limits::default().bits);
    cause == bits.to_string()
        || cause.ends_with(&crate::text::files::too_large(crate::text::files::MAX_LINE))
}

fn integer(text: &str) -> Result<Literal<'static>, String> {
    let number = text.trim().replace('−', "-");
    let digits = number.strip_prefix(['-', '+']).unwrap_or(&number);
    let bits = crate::spec::Limits::default().bits;
    if digits.len() as u64 * 10 > bits * 3 {
        return Err(crate::spec::Limit::Bits(bits).to_string());
    }
    let parsed = number.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
    parsed.map(Literal::Int).ok_or_else(|| {
        format!(
            "{} is not an integer: expected digits, after a sign if any",
            excerpt(format_args!("{text:?}"), 60)
        )
    })
}

fn read(k: &AddedConstant, path: &str) -> Result<Literal<'static>, String> {
    let [_, Constant::Added(folder)] = k.data else {
        return Err("only a program in a file can read one".into());
    };
    let text = crate::text::files::read_text(&crate::text::files::beside(folder.name, path))?;
    Ok(Literal::Text(text.strip_suffix('\n').unwrap_or(&text).to_owned().into()))
}

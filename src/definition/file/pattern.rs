//! The terms of a rule as they run: each is matched against a value, or built into one.

use super::values::{Constructor, Held, NOTHING, Tuple, Value, Values};
use crate::spec::engine::{as_code, as_function, outermost, resolve, unify};
use crate::spec::figure7::{plug, plug_code};
use crate::spec::syntax::{extend, innermost};
use crate::spec::{Cx, Type, Variant};

/// Hands each answer of a question to a continuation.
pub(super) type Ask = for<'a> fn(&Cx<'a, Variant>, Values<'a>, &mut dyn FnMut(Values<'a>));

pub(super) const MOST_VARIABLES: usize = 32;

/// What each metavariable of a rule stands for.
pub(super) type Slots<'a> = [Value<'a>; MOST_VARIABLES];

pub(super) enum Pattern {
    Anything,
    /// The first use of a metavariable.
    Bind(usize),
    /// Likewise, of `ι`.
    BindBase(usize),
    /// Likewise, of `S` or `T` where a metalanguage type could stand.
    BindObject(usize),
    Bound(usize),
    /// A type from Figure 6, on its way to where no unknown is expected.
    Resolved(usize),
    Literal(Value<'static>),
    Node(Constructor, Vec<Pattern>),
    /// Matches a type that may hold unknowns, by solving them.
    Unified(Box<Pattern>),
    Complement(Box<Pattern>),
    Extend(Vec<Pattern>),
    Plug(Vec<Pattern>),
}

#[inline]
pub(super) fn match_all<'a>(
    cx: &Cx<'a, Variant>,
    patterns: &[Pattern],
    values: &Values<'a>,
    slots: &mut Slots<'a>,
) -> bool {
    patterns.iter().zip(values).all(|(pattern, value)| match pattern {
        Pattern::Bind(slot) => {
            slots[*slot] = *value;
            true
        }
        _ => pattern.matches(cx, *value, slots),
    })
}

#[inline]
pub(super) fn build_all<'a>(
    cx: &Cx<'a, Variant>,
    patterns: &[Pattern],
    slots: &Slots<'a>,
) -> Values<'a> {
    let mut values = NOTHING;
    for (value, pattern) in values.iter_mut().zip(patterns) {
        *value = match pattern {
            Pattern::Bound(slot) => slots[*slot],
            _ => pattern.build(cx, slots).unwrap_or(Value::Nothing),
        };
    }
    values
}

fn may_be_object<'a>(cx: &Cx<'a, Variant>, ty: &'a Type<'a>) -> bool {
    match outermost(cx, ty) {
        Type::Fun(s, t) => may_be_object(cx, s) && may_be_object(cx, t),
        other => matches!(other, Type::Base(_) | Type::Unknown(_)),
    }
}

impl Pattern {
    fn matches<'a>(&self, cx: &Cx<'a, Variant>, value: Value<'a>, slots: &mut Slots<'a>) -> bool {
        let mut bind = |slot: &usize, value| {
            slots[*slot] = value;
            true
        };
        match (self, value) {
            (Pattern::Node(constructor, parts), _) => {
                value.constructor() == Some(*constructor)
                    && match_all(cx, parts, &value.parts(cx.arena()), slots)
            }
            (Pattern::Anything, _) => true,
            (Pattern::Bind(slot), _) => bind(slot, value),
            (Pattern::BindBase(slot), Value::Type(a)) => {
                matches!(outermost(cx, a), Type::Base(_)) && bind(slot, value)
            }
            (Pattern::BindObject(slot), Value::Type(a)) => {
                may_be_object(cx, a) && bind(slot, value)
            }
            (Pattern::Unified(inner), Value::Type(a)) => match **inner {
                Pattern::Node(Constructor::Fun, _) => {
                    inner.matches(cx, Value::Type(as_function(cx, a)), slots)
                }
                Pattern::Node(Constructor::Code, _) => {
                    inner.matches(cx, Value::Type(as_code(cx, a)), slots)
                }
                _ => matches!(inner.build(cx, slots), Some(Value::Type(b)) if unify(cx, a, b)),
            },
            (Pattern::Complement(inner), Value::Label(label)) => {
                inner.matches(cx, Value::Label(label.complement()), slots)
            }
            (Pattern::Extend(parts), Value::Env(env)) => innermost(cx, env)
                .is_some_and(|entry| match_all(cx, parts, &entry.values(cx.arena()), slots)),
            _ => self.build(cx, slots) == Some(value),
        }
    }

    fn build<'a>(&self, cx: &Cx<'a, Variant>, slots: &Slots<'a>) -> Option<Value<'a>> {
        let arena = cx.arena();
        Some(match self {
            Pattern::Node(constructor, parts) => {
                constructor.build(arena, build_all(cx, parts, slots))?
            }
            Pattern::Bound(slot) => slots[*slot],
            Pattern::Resolved(slot) => Value::Type(resolve(cx, Held::of(slots[*slot])?)),
            Pattern::Literal(value) => *value,
            Pattern::Complement(inner) => match inner.build(cx, slots)? {
                Value::Label(label) => Value::Label(label.complement()),
                _ => return None,
            },
            Pattern::Extend(parts) => {
                let (env, x, binding) = Tuple::from_values(build_all(cx, parts, slots))?;
                Value::Env(arena.alloc(extend(env, x, binding)))
            }
            Pattern::Plug(parts) => match build_all(cx, parts, slots) {
                [Value::Frame(frame), Value::CcTerm(m), _] => {
                    Value::CcTerm(arena.alloc(plug(*frame, m)))
                }
                [Value::CodeFrame(frame), Value::CcCode(m), _] => {
                    Value::CcCode(arena.alloc(plug_code(*frame, m)))
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}

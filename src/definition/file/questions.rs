//! What a premise can ask: each judgment of the spec, and each side condition.

use super::interpret::{CompiledRule, Interpreter};
use super::pattern::Ask;
use super::values::{NOTHING, Tuple, Value};
use crate::spec::engine::{AddedRules, Judgment, RuleInfo, Rules, unify, unknown};
use crate::spec::{Cx, Node, Type, Variant, constants, substitution, syntax};
use crate::spec::{figure3, figure4, figure5, figure6, figure7, figure8, figure9, figure10};
use metagtlc_rules::Rule;

type Add = fn(&'static [RuleInfo], &'static [Rule], Vec<CompiledRule>) -> AddedRules;

pub(super) struct Question {
    name: &'static str,
    pub(super) ask: Ask,
    /// For a judgment: makes rules that conclude it part of a calculus.
    pub(super) add: Option<Add>,
}

macro_rules! judgments {
    ($($module:ident::$name:ident),*) => {
        $(impl Rules<$module::$name> for Interpreter {
            fn run<'a>(
                &self,
                cx: &Cx<'a, Variant>,
                inputs: <$module::$name as Judgment>::Inputs<'a>,
                first: usize,
                emit: &mut dyn FnMut(<$module::$name as Judgment>::Answer<'a>),
            ) {
                self.conclude(cx, inputs.values(cx.arena()), first, &mut |rule, is_redex, answer| {
                    if let Some(answer) = Tuple::from_values(answer) {
                        emit(cx.fire(rule, is_redex, &inputs, answer));
                    }
                });
            }
        })*

        const JUDGMENTS: &[Question] = &[$(Question {
            name: stringify!($name),
            ask: |cx, inputs, emit| {
                if let Some(inputs) = Tuple::from_values(inputs) {
                    <$module::$name>::each(cx, inputs, |answer| emit(answer.values(cx.arena())));
                }
            },
            add: Some(|rules, trees, compiled| AddedRules::run_by::<$module::$name>(rules, trees, Interpreter(compiled))),
        }),*];
    };
}

judgments! {
    figure3::consistent, figure4::synthesize, figure4::check, figure4::meta_type,
    figure5::coercion_type, figure6::cc_code_type, figure6::cc_type, figure7::is_inert,
    figure7::is_value, figure7::frame, figure7::code_frame, figure7::step, figure7::code_step,
    figure8::ground, figure8::coerce, figure9::compile_synthesize, figure9::compile_check,
    figure9::compile, figure10::no_meta_variables, constants::delta, substitution::substitute
}

/// A function gives one answer, and a test gives one if it holds.
macro_rules! conditions {
    ($cx:ident; $($name:literal $kind:ident $pattern:pat => $value:expr,)*) => {
        &[$(Question {
            name: $name,
            ask: |$cx, inputs, emit| {
                #[allow(irrefutable_let_patterns)]
                if let $pattern = inputs {
                    conditions!(@$kind $cx emit $value)
                }
            },
            add: None,
        }),*]
    };
    (@function $cx:ident $emit:ident $value:expr) => { $emit($value.values($cx.arena())) };
    (@test $cx:ident $emit:ident $value:expr) => { if $value { $emit(NOTHING) } };
}

#[allow(unused_variables)]
const CONDITIONS: &[Question] = conditions! { cx;
    "==" test [one, other, _] => one == other,
    "unify" test [Value::Type(a), Value::Type(b), _] => unify(cx, a, b),
    "type_of" function [Value::Constant(k), ..] => constants::type_of(cx, k),
    "lookup" function [Value::Env(env), Value::Name(x), _] => syntax::lookup(cx, env, x),
    "unknown" function _ => unknown(cx),
    "guess_parameter" function [hint, ..] => figure6::guess_parameter(cx, <&Type>::from_values([hint; 3])),
    "is_atomic" test [Value::Type(a), ..] => a.is_atomic(),
    "is_ground" test [Value::Type(g), ..] => g.is_ground(),
    "splice_free" test [Value::CcCode(m), ..] => figure7::splice_free(cx, m),
    "is_free" test [Value::Name(x), term, _] => match term {
        Value::CcTerm(m) => substitution::is_free(cx, x, m),
        _ => matches!(term, Value::CcCode(m) if Node::from(m).has_free(x)),
    },
};

/// Gives its input back, for an equation that is a match.
pub(super) const ITSELF: Question =
    Question { name: "", ask: |_, inputs, emit| emit(inputs), add: None };

pub(super) fn named(name: &str) -> &'static Question {
    JUDGMENTS.iter().chain(CONDITIONS).find(|question| question.name == name).unwrap_or(&ITSELF)
}

//! The macro that gives rules their shape. It is the one place that counts firings, records
//! derivations, lists the rules and lets a calculus switch one off.

/// Defines a relation by its inference rules.
///
/// A rule is its premises, a line with its name, and a conclusion `inputs => answer`, where the
/// inputs are patterns. A second name on the line is the one that the wire format gives a redex.
/// [`rules!`](crate::rules) lists the forms of a premise.
///
/// `#[written(place, notation)]` says where and how the paper writes the judgment.
#[macro_export]
#[doc(hidden)]
macro_rules! judgment {
    (
        $(#[doc = $doc:literal])*
        #[written($place:literal, $notation:literal)]
        pub fn $name:ident($($input:ident: $type:ty),+) $(-> $answer:ty)?;
        $($rules:tt)*
    ) => {
        $(#[doc = $doc])*
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, C: $crate::Calculus>(
            cx: &$crate::Cx<'a, C>,
            $($input: $type),+
        ) -> $crate::Answers<'a, $crate::judgment!(@answer $($answer)?)> {
            $crate::engine::derive::ask::<$name, C>(cx, ($($input,)+))
        }

        #[doc(hidden)]
        #[allow(non_camel_case_types)]
        pub struct $name {}

        impl $crate::engine::Judgment for $name {
            type Inputs<'a> = ($($type,)+);
            type Answer<'a> = $crate::judgment!(@answer $($answer)?);

            const INFO: &'static $crate::engine::JudgmentInfo = &$crate::engine::JudgmentInfo {
                name: stringify!($name),
                place: $place,
                notation: $notation,
                inputs: [$(stringify!($input)),+].len(),
                rules: $crate::__rules!([list] [] [] $($rules)*),
            };
            const FIRST_RULE: usize = $crate::engine::first_rule(stringify!($name));

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn rules<'a, C: $crate::Calculus>(
                cx: &$crate::Cx<'a, C>,
                inputs: Self::Inputs<'a>,
                mut emit: impl FnMut(Self::Answer<'a>),
            ) {
                $crate::__rules!([run cx inputs emit (Self::FIRST_RULE)] [] [] $($rules)*);
            }

            #[inline(never)]
            fn derive<'a, C: $crate::Calculus>(
                cx: &$crate::Cx<'a, C>,
                inputs: Self::Inputs<'a>,
            ) -> $crate::Answers<'a, Self::Answer<'a>> {
                $crate::engine::derive::derive::<Self, C>(cx, inputs)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each<'a, C: $crate::Calculus>(
                cx: &$crate::Cx<'a, C>,
                inputs: Self::Inputs<'a>,
                emit: impl FnMut(Self::Answer<'a>),
            ) {
                <Self as $crate::engine::derive::Table>::stream(cx, inputs, emit)
            }
        }
    };
    (@answer) => { () };
    (@answer $answer:ty) => { $answer };
}

/// Defines a property of a node that depends on nothing else, and is decided once for each.
macro_rules! property {
    ($(#[doc = $doc:literal])* pub fn $name:ident($cx:ident, $node:ident: $type:ty) $body:block) => {
        $(#[doc = $doc])*
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $name<'a, C: $crate::Calculus>($cx: &$crate::Cx<'a, C>, $node: $type) -> bool {
            #[inline(never)]
            fn decide<'a, C: $crate::Calculus>($cx: &$crate::Cx<'a, C>, $node: $type) -> bool {
                $cx.tables.finish($node, $body)
            }
            $cx.tables.finished($node).unwrap_or_else(|| decide($cx, $node))
        }
    };
}
pub(crate) use property;

/// Rules to add to one of the paper's judgments, for [`Variant::with`](crate::Variant::with).
///
/// After the judgment's name come rules as in the figures' modules: premises, a line with a name,
/// and a conclusion `inputs => answer,`. The premises are:
///
/// | premise | meaning |
/// | --- | --- |
/// | `for P in judgment(…);` | for each answer that matches the pattern `P` |
/// | `if judgment(…);`, `if !judgment(…);` | it has an answer, or none; also a test such as `unify` |
/// | `let P = function(…);` | the result matches `P` |
/// | `if expression;`, `let P = expression;` | plain Rust |
///
/// Whatever a premise calls by a bare name gets the [`Cx`](crate::Cx) as its first argument. Arguments and
/// answers are variables and constructors, nested at will; the macro allocates them.
#[macro_export]
macro_rules! rules {
    ($name:ident: $($rules:tt)*) => {{
        #[allow(non_snake_case)]
        fn added<'a>(
            cx: &$crate::Cx<'a, $crate::Variant>,
            inputs: <$name as $crate::engine::Judgment>::Inputs<'a>,
            first: usize,
            emit: &mut dyn FnMut(<$name as $crate::engine::Judgment>::Answer<'a>),
        ) {
            $crate::__rules!([run cx inputs emit (first)] [] [] $($rules)*);
        }
        const RULES: &[$crate::engine::RuleInfo] = $crate::__rules!([list] [] [] $($rules)*);
        static TREES: $crate::engine::Trees = $crate::engine::Trees::new();
        $crate::engine::AddedRules::new::<$name>(RULES, &TREES, added)
    }};
}

/// Reads rules a premise at a time, and then lists them or runs them.
#[macro_export]
#[doc(hidden)]
macro_rules! __rules {
    ($job:tt $done:tt [$($p:tt)*] for $pat:pat in $f:ident $args:tt; $($rest:tt)*) => {
        $crate::__rules!($job $done [$($p)* [for $pat in $f $args]] $($rest)*)
    };
    ($job:tt $done:tt [$($p:tt)*] if $f:ident($($a:tt)*); $($rest:tt)*) => {
        $crate::__rules!($job $done [$($p)* [if $f($($a)*)]] $($rest)*)
    };
    ($job:tt $done:tt [$($p:tt)*] if !$f:ident($($a:tt)*); $($rest:tt)*) => {
        $crate::__rules!($job $done [$($p)* [if !$f($($a)*)]] $($rest)*)
    };
    ($job:tt $done:tt [$($p:tt)*] if $test:expr; $($rest:tt)*) => {
        $crate::__rules!($job $done [$($p)* [if $test]] $($rest)*)
    };
    ($job:tt $done:tt [$($p:tt)*] let $pat:pat = $f:ident($($a:tt)*); $($rest:tt)*) => {
        $crate::__rules!($job $done [$($p)* [let $pat = $f($($a)*)]] $($rest)*)
    };
    ($job:tt $done:tt [$($p:tt)*] let $pat:pat = $value:expr; $($rest:tt)*) => {
        $crate::__rules!($job $done [$($p)* [let $pat = $value]] $($rest)*)
    };
    (
        $job:tt [$($done:tt)*] $premises:tt
        $(-)+ [$($names:literal),+]
        $($pat:pat),+ => $($head:ident)::* $(($($args:tt)*))?, $($rest:tt)*
    ) => {
        $crate::__rules!(
            $job [$($done)* {[$($names),+] $premises [$($pat),+] [$($head)::* $(($($args)*))?]}] []
            $($rest)*
        )
    };

    ([list] [$({$names:tt [$([$($p:tt)*])*] [$($pat:pat),+] [$($answer:tt)*]})*] []) => {
        &[$($crate::engine::RuleInfo::new(
            &$names,
            &[$(stringify!($($p)*)),*],
            stringify!($($pat),+),
            stringify!($($answer)*),
        )),*]
    };
    (
        [run $cx:ident $inputs:ident $emit:ident $first:tt]
        [$({$names:tt [$($p:tt)*] [$($pat:pat),+] [$($answer:tt)*]})*] []
    ) => {
        #[allow(irrefutable_let_patterns, unused_variables, unused_assignments, unused_parens)]
        {
            let mut rule = $first;
            $(
                if let ($($pat,)+) = $inputs {
                    if let Some(mark) = $cx.attempt(rule) {
                        let mut fired = false;
                        $crate::__premises!($cx [$($p)*] {
                            fired = true;
                            let answer = $crate::__term!($cx $($answer)*);
                            $emit($cx.fire(rule, $names.len() > 1, &$inputs, answer));
                        });
                        $cx.conclude(fired, mark);
                    }
                }
                rule += 1;
            )*
        }
    };
}

/// Nests a rule's premises around its conclusion.
#[macro_export]
#[doc(hidden)]
macro_rules! __premises {
    ($cx:ident [] $then:block) => { $then };
    ($cx:ident [[$($premise:tt)*] $($rest:tt)*] $then:block) => {{
        $cx.next_premise();
        $crate::__premises!(@one $cx { $crate::__premises!($cx [$($rest)*] $then) } $($premise)*)
    }};
    (@one $cx:ident $then:block for $pat:pat in $f:ident($($a:tt)*)) => {
        <$f as $crate::engine::Judgment>::each(
            $cx,
            $crate::__term!($cx ($($a)*)),
            #[cfg_attr(not(debug_assertions), inline(always))] |answer| if let $pat = answer $then,
        )
    };
    (@one $cx:ident $then:block if $f:ident($($a:tt)*)) => {
        if $crate::engine::Holds::holds(&$crate::__term!(@call $cx $f($($a)*))) $then
    };
    (@one $cx:ident $then:block if !$f:ident($($a:tt)*)) => {
        if !$crate::engine::Holds::holds(&$crate::__term!(@call $cx $f($($a)*))) $then
    };
    (@one $cx:ident $then:block if $test:expr) => { if $test $then };
    (@one $cx:ident $then:block let $pat:pat = $f:ident($($a:tt)*)) => {
        if let $pat = $crate::__term!(@call $cx $f($($a)*)) $then
    };
    (@one $cx:ident $then:block let $pat:pat = $value:expr) => { if let $pat = $value $then };
}

/// Builds nested constructors in the arena.
#[macro_export]
#[doc(hidden)]
macro_rules! __term {
    (@call $cx:ident $f:ident($($($head:ident)::+ $(($($args:tt)*))?),*)) => {
        $f($cx, $($crate::__term!($cx $($head)::+ $(($($args)*))?)),*)
    };
    // The commonest type is a constant, which takes no room.
    ($cx:ident Star) => { $crate::engine::Operand::operand(&Star, $cx.arena()) };
    ($cx:ident ($($($head:ident)::+ $(($($args:tt)*))?),*)) => {
        ($($crate::__term!($cx $($head)::+ $(($($args)*))?),)*)
    };
    ($cx:ident $($f:ident)::+ $(($($($head:ident)::+ $(($($args:tt)*))?),*))?) => {
        $crate::engine::Operand::operand(
            $($f)::+ $(($($crate::__term!($cx $($head)::+ $(($($args)*))?)),*))?,
            $cx.arena(),
        )
    };
}

/// The descriptions of some judgments.
#[macro_export]
#[doc(hidden)]
macro_rules! judgments {
    ($($judgment:ty),* $(,)?) => { &[$(<$judgment as $crate::engine::Judgment>::INFO),*] };
}

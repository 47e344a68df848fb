//! The paper *Gradual Metaprogramming* (Chen, Shetty, Siek, Chen, Ma, Venet and Liu), a module
//! for each figure.
//!
//! Each judgment is a relation, written with [`judgment!`]: every rule is tried and all answers
//! come back. A comment that starts with "Departure" marks where the code is not the printed page.
//!
//! ```
//! use metagtlc_spec::{Arena, Constant, Cx, EMPTY, MetaTerm, Paper, figure4::meta_type};
//!
//! let arena = Arena::new();
//! let cx = Cx::new(&arena, &Paper);
//! let program = &MetaTerm::Const(&Constant::Bool(true));
//! let types: Vec<_> = meta_type(&cx, EMPTY, program).map(|a| a.to_string()).collect();
//! assert_eq!(types, ["Bool"]);
//! ```

#![recursion_limit = "256"]
// Rules use the paper's names: Γ, A, M.
#![allow(non_snake_case, mixed_script_confusables)]

pub mod constants;
pub mod definition3_2;
pub mod figure10;
pub mod figure3;
pub mod figure4;
pub mod figure5;
pub mod figure6;
pub mod figure7;
pub mod figure8;
pub mod figure9;
pub mod substitution;

pub mod engine;
#[doc(hidden)]
pub mod grammar;
pub mod syntax;

/// The judgments and their helpers, for the engine, which need not know where the paper has them.
mod relations {
    pub(crate) use crate::{
        constants::*, figure3::*, figure4::*, figure5::*, figure6::*, figure7::*, figure8::*,
        figure9::*, figure10::*, substitution::*,
    };
}

pub use constants::{AddedConstant, Constant, Primitive};
pub use engine::{Answers, Arena, Calculus, Cx, Limit, Limits, Paper, Variant};
pub use figure3::{BaseType, Binding, Type};
pub use figure4::{CodeTerm, MetaTerm};
pub use figure5::Coercion;
pub use figure6::{CcCode, CcTerm};
pub use syntax::{EMPTY, Env, Integer, Label, Name, Node, Shape, Sort};

/// Every judgment, in the paper's order.
pub const JUDGMENTS: &[&engine::JudgmentInfo] = judgments![
    figure3::consistent,
    figure4::synthesize,
    figure4::check,
    figure4::meta_type,
    figure5::coercion_type,
    figure6::cc_code_type,
    figure6::cc_type,
    figure7::is_inert,
    figure7::is_value,
    figure7::frame,
    figure7::code_frame,
    figure7::step,
    figure7::code_step,
    figure8::ground,
    figure8::coerce,
    figure9::compile_synthesize,
    figure9::compile_check,
    figure9::compile,
    figure10::no_meta_variables,
    figure10::result_type,
    constants::delta,
    substitution::substitute,
    substitution::under_binder,
];

/// The source of the figures, whose helper functions are as much the calculus as its rules.
#[doc(hidden)]
pub const SOURCES: &[&str] = &[
    include_str!("constants.rs"),
    include_str!("definition3_2.rs"),
    include_str!("figure3.rs"),
    include_str!("figure4.rs"),
    include_str!("figure5.rs"),
    include_str!("figure6.rs"),
    include_str!("figure7.rs"),
    include_str!("figure8.rs"),
    include_str!("figure9.rs"),
    include_str!("figure10.rs"),
    include_str!("substitution.rs"),
];

/// The Lean that the exported rules rest on, in order.
#[doc(hidden)]
pub const LEAN_PRELUDE: &[&str] = &[
    include_str!("../lean/MetaGTLC/Syntax.lean"),
    LEAN_FUNCTIONS,
    include_str!("../lean/MetaGTLC/Forms.lean"),
    include_str!("../lean/MetaGTLC/Variables.lean"),
];

/// The part of the prelude that holds of any syntax.
#[doc(hidden)]
pub const LEAN_FUNCTIONS: &str = include_str!("../lean/MetaGTLC/Functions.lean");

/// The rules that the proofs are about.
#[doc(hidden)]
pub const LEAN_RULES: &str = include_str!("../lean/MetaGTLC/Rules.lean");

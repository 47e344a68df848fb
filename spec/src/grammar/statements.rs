//! The forms of judgments and of side conditions.

use super::sorts::*;
use super::terms::forms;
use crate::JUDGMENTS;
use metagtlc_rules::Role::{Condition, Equation, Guess, Judgment, Plug};
use metagtlc_rules::form::{ATOM, STATEMENT};
use metagtlc_rules::{Form, Grammar, Piece, Sort};

/// How a file writes a judgment.
enum Written {
    Statement,
    /// As `call = output`, where the call binds so tightly.
    Function(u8),
    /// As `M = F[N]`, with the name that Rust has for `F[N]`.
    Plugged(&'static str),
    Never,
}

/// Each part has its sort, and how tightly it must bind. The notation is in the figure's file.
macro_rules! judgments {
    ($($name:literal [$($sort:ident $($level:literal)?),*] $written:expr;)*) => {
        [$(($name, vec![$(($sort, 0 $(+ $level)?)),*], $written)),*]
    };
}

pub(super) fn add(grammar: &mut Grammar) {
    use Written::*;
    let judgments = judgments! {
        "consistent"          [TYPE, TYPE]                      Statement;
        "synthesize"          [ENV, CODE, OBJECT]               Statement;
        "check"               [ENV, CODE, OBJECT]               Statement;
        "meta_type"           [ENV, META, TYPE]                 Statement;
        "coercion_type"       [COERCION, TYPE, TYPE]            Statement;
        "cc_code_type"        [ENV, CC_CODE 2, HINT, OBJECT]    Statement;
        "cc_type"             [ENV, CC_TERM, TYPE]              Statement;
        "is_inert"            [COERCION 3]                      Statement;
        "is_value"            [CC_TERM 3]                       Statement;
        "frame"               [CC_TERM, FRAME 3, CC_TERM]       Plugged("plug");
        "code_frame"          [CC_CODE, CODE_FRAME 3, CC_CODE]  Plugged("plug_code");
        "step"                [CC_TERM, CC_TERM]                Statement;
        "code_step"           [CC_CODE, CC_CODE]                Statement;
        "ground"              [TYPE 4, TYPE]                    Function(0);
        "coerce"              [TYPE 4, TYPE 4, LABEL, COERCION] Function(0);
        "compile_synthesize"  [ENV, CODE, OBJECT, CC_CODE]      Statement;
        "compile_check"       [ENV, CODE, OBJECT, CC_CODE]      Statement;
        "compile"             [ENV, META, TYPE, CC_TERM]        Statement;
        "no_meta_variables"   [ENV]                             Statement;
        "result_type"         [RESULT, OBJECT]                  Never;
        "delta"               [CONSTANT, CONSTANT, CONSTANT]    Function(ATOM);
        "substitute"          [CC_TERM 3, NAME, CC_TERM, CC_TERM] Function(3);
        "under_binder"        [NAME, NODE, NAME, CC_TERM, NAME] Never;
    };
    for (name, parts, written) in judgments {
        let form = judgment(name, &parts);
        match written {
            Statement => _ = grammar.add(form),
            Function(level) => _ = grammar.add_function(form, level),
            Never => _ = grammar.add_unwritten(form),
            Plugged(plug) => {
                let (form, sorts) =
                    (grammar.add_unwritten(form), Vec::from_iter(parts.iter().map(|part| part.0)));
                grammar.add(Form::new(plug, Plug(form), 3, "{0:3}[{1}]", &[&sorts]));
            }
        }
    }
    add_conditions(grammar);
    grammar.add_negation();
    let compared = [
        TYPE, OBJECT, BASE, BINDING, ENV, NAME, CONSTANT, LABEL, COERCION, META, CODE, CC_TERM,
        CC_CODE,
    ];
    compared.into_iter().for_each(|sort| grammar.add_sort(sort));
    grammar.sorts.extend([INTEGER, NATURAL, BOOLEAN, PRIMITIVE, FRAME, CODE_FRAME]);
}

fn judgment(name: &'static str, parts: &[(Sort, u8)]) -> Form {
    let info = JUDGMENTS.iter().find(|info| info.name == name).expect("each is in a figure's file");
    let sorts = Vec::from_iter([&STATEMENT].into_iter().chain(parts.iter().map(|(sort, _)| *sort)));
    // A part that has a level gets its parentheses only where it needs them.
    let bare = |notation: String, (index, &(_, level))| match level {
        0 => notation,
        _ => notation.replace(&format!("({{{index}}})"), &format!("{{{index}}}")),
    };
    let notation = parts.iter().enumerate().fold(info.notation.into(), bare);
    let mut form = Form::new(name, Judgment, 0, &notation, &[&sorts]);
    for piece in &mut form.template {
        if let Piece::Hole { part, level } = piece {
            *level = parts[*part].1;
        }
    }
    Form { outputs: (info.inputs..parts.len()).collect(), ..form }
}

fn add_conditions(grammar: &mut Grammar) {
    #[allow(non_snake_case)]
    let S = &STATEMENT;
    let giving = |count: usize| {
        move |form: Form| Form { outputs: (form.arity() - count..form.arity()).collect(), ..form }
    };
    let [lookup, type_of] = forms! { Condition;
        "lookup"       0 "{0:4}({1}) = {2}"   [S ENV NAME BINDING]
        "type_of"      0 "{0} : {1}"          [S CONSTANT TYPE]
    }
    .map(giving(1));
    let [unknown] = forms! { Guess; "unknown" 0 "any {0:4}" [S TYPE] }.map(giving(1));
    let tests = forms! { Condition;
        "is_atomic"    0 "atomic {0:4}"       [S TYPE]
        "is_ground"    0 "{0:4} is ground"    [S TYPE]
        "splice_free"  0 "splice-free {0:3}"  [S CC_CODE]
        "is_free"      0 "{0} ∈ FV({1})"      [S NAME CC_TERM] [S NAME CC_CODE]
    };
    let more = forms! { Condition;
        "steps"        0 "{0} ⟶* {1}"         [S CC_TERM CC_TERM]
        "is_fresh"     0 "{0} fresh"          [S NAME]
    };
    more.map(giving(1)).into_iter().for_each(|form| _ = grammar.add(form));
    let as_int = forms! { Condition; "as_int" 0 "int({0}) = {1}" [S CONSTANT CONSTANT] };
    as_int.map(giving(1)).into_iter().for_each(|form| _ = grammar.add_function(form, ATOM));
    grammar.add_function(lookup, ATOM);
    [type_of, unknown].into_iter().chain(tests).for_each(|form| _ = grammar.add(form));

    let tests = forms! { Condition;
        "is_binary"    0 "binary {0}"         [S PRIMITIVE]
        "has_free"     0 "{1} ∈ FV({0})"      [S NODE NAME]
    };
    let functions = forms! { Condition;
        "sum"          0 "{2} = {0} + {1}"    [S INTEGER INTEGER INTEGER] [S NATURAL NATURAL NATURAL]
        "difference"   0 "{2} = {0} − {1}"    [S INTEGER INTEGER INTEGER]
        "product"      0 "{2} = {0} × {1}"    [S INTEGER INTEGER INTEGER]
        "fresh"        0 "{3} fresh"          [S NAME NODE CC_TERM NAME]
        "replace"      0 "{3} is {0} with {2} for each free {1}" [S CC_TERM NAME CC_TERM CC_TERM]
    };
    let matches = forms! { Equation;
        "innermost"    0 "{0} = {1}"          [S ENV ENV]
        "as_function"  0 "{0} = {1}"          [S TYPE TYPE]
        "as_code"      0 "{0} = {1}"          [S TYPE TYPE]
    };
    let unwritten = (tests.into_iter().chain(functions.into_iter().chain(matches).map(giving(1))))
        .chain(forms! { Equation; "unify" 0 "{0} = {1}" [S TYPE TYPE] })
        .chain(forms! { Guess; "guess_parameter" 0 "any {1}" [S HINT OBJECT HINT] }.map(giving(2)));
    unwritten.for_each(|form| _ = grammar.add_unwritten(form));
}

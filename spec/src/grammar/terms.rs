//! The forms of types, constants, terms, coercions and frames.

use super::sorts::*;
use metagtlc_rules::Role::{Abbreviation, Constructor, Function, Transparent, Variable};
use metagtlc_rules::form::{ATOM, template};
use metagtlc_rules::{Form, Grammar, Head, Term};

/// Each line has a form's name in Rust, how tightly it binds, its template and its signatures.
macro_rules! forms {
    ($role:expr; $($name:literal $level:literal $template:literal $([$($sort:ident)*])+)*) => {
        [$(Form::new($name, $role, $level, $template, &[$(&[$($sort),*]),+])),*]
    };
}
pub(super) use forms;

pub(super) fn add(grammar: &mut Grammar) {
    let constructors = forms! { Constructor;
        "Nat"         4 "Nat"               [BASE]
        "Int"         4 "Int"               [BASE]
        "Bool"        4 "Bool"              [BASE]
        "Unit"        4 "Unit"              [BASE]
        "Star"        4 "⋆"                 [TYPE]
        "CodeStar"    4 "Code⋆"             [TYPE]
        "Code"        2 "Code {0:4}"        [TYPE OBJECT]
        "Fun"         1 "{0:2} → {1:1}"     [TYPE TYPE TYPE] [OBJECT OBJECT OBJECT]
        "OType"       0 "otype {0}"         [BINDING OBJECT]
        "MType"       0 "mtype {0}"         [BINDING TYPE]
        "None"        4 "∅"                 [BINDING]
        "EMPTY"       4 "∅"                 [ENV]
        "extend"      0 "{0}, {1}:{2}"      [ENV ENV NAME BINDING]

        "Nat"         4 "{0}"               [CONSTANT NATURAL]
        "Int"         4 "{0}"               [CONSTANT INTEGER]
        "Bool"        4 "{0}"               [CONSTANT BOOLEAN]
        "Unit"        4 "()"                [CONSTANT]
        "Prim"        4 "{0}"               [CONSTANT PRIMITIVE]
        "true"        4 "true"              [BOOLEAN]
        "false"       4 "false"             [BOOLEAN]
        "Not"         4 "not"               [PRIMITIVE]
        "Suc"         4 "suc"               [PRIMITIVE]

        "Const"       4 "{0:1}"             [META CONSTANT] [CC_TERM CONSTANT]
        "OConst"      4 "{0:1}"             [CODE CONSTANT] [CC_CODE CONSTANT]
        "Lam"         1 "λ{0}:{1}. {2:1}"   [META NAME TYPE META] [CC_TERM NAME TYPE CC_TERM]
        "OLam"        1 "λ{0}. {1:1}"       [CODE NAME CODE] [CC_CODE NAME CC_CODE]
        "App"         4 "({1:2} {2:3})^{0}" [META LABEL META META]
        "App"         2 "{0:2} {1:3}"       [CC_TERM CC_TERM CC_TERM]
        "OApp"        2 "{0:2} {1:3}"       [CODE CODE CODE] [CC_CODE CC_CODE CC_CODE]
        "Quote"       4 "≺{0}≻"             [META CODE] [CC_TERM CC_CODE]
        "Ann"         0 "{0:2} : {1}"       [CODE CODE OBJECT] [CC_CODE CC_CODE OBJECT]
        "Splice"      3 "~^{0}{1:4}"        [CODE LABEL META]
        "Splice"      3 "~{0:4}"            [CC_CODE CC_TERM]
        "Cast"        3 "{0:3}⟨{1}⟩"        [CC_TERM CC_TERM COERCION]
        "Blame"       2 "blame {0}"         [CC_TERM LABEL]

        "Id"          2 "id {0:4}"          [COERCION TYPE]
        "Inj"         3 "{0:4}!"            [COERCION TYPE]
        "Proj"        3 "{1:4}?^{0}"        [COERCION LABEL TYPE]
        "Arrow"       1 "{0:2} → {1:1}"     [COERCION COERCION COERCION]
        "Seq"         0 "{0:1} ; {1}"       [COERCION COERCION COERCION]
        "CodeIdStar"  4 "code-id⋆"          [COERCION]
        "CodeId"      2 "code-id {0:4}"     [COERCION OBJECT]
        "CodeInj"     2 "code! {0:4}"       [COERCION OBJECT]
        "CodeProj"    2 "code?^{0} {1:4}"   [COERCION LABEL OBJECT]
    };
    for mut form in constructors {
        if matches!(form.name, "Lam" | "OLam") {
            form.binders.push((0, form.arity() - 1));
        }
        grammar.add(form);
    }
    let others = forms! { Variable { replaced: true }; "Var" 4 "{0}" [META NAME] [CC_TERM NAME] }
        .into_iter()
        .chain(forms! { Variable { replaced: false }; "OVar" 4 "{0}" [CODE NAME] [CC_CODE NAME] })
        .chain(forms! { Function; "complement" 4 "{0:4}\u{304}" [LABEL LABEL] });
    others.for_each(|form| _ = grammar.add(form));

    // A rule that matches need not name the label.
    grammar.add_notation(grammar.form("App", META), 2, &template("{1:2} {2:3}"));
    grammar.add_notation(grammar.form("Splice", CODE), 3, &template("~{1:4}"));

    let frames = [("InFunction", "App", 0), ("InArgument", "App", 1), ("InCast", "Cast", 0)];
    let code_frames = [
        ("InOFunction", "OApp", 0),
        ("InOArgument", "OApp", 1),
        ("InAnn", "Ann", 0),
        ("InOLam", "OLam", 1),
    ];
    for (sorts, frames) in [([CC_TERM, FRAME], &frames[..]), ([CC_CODE, CODE_FRAME], &code_frames)]
    {
        for &(name, of, hole) in frames {
            grammar.add(grammar.form(of, sorts[0]).frame(name, sorts, hole));
        }
    }

    add_unwritten(grammar);
    for (name, text) in [("Add", "(+)"), ("Sub", "(-)"), ("Mul", "(*)"), ("Less", "(<)")] {
        let primitive = Term::of(grammar.form(name, PRIMITIVE), Vec::new());
        let constant = Term::of(grammar.form("Prim", CONSTANT), vec![primitive]);
        grammar.add(Form::new(text, Abbreviation(constant), ATOM, text, &[&[CONSTANT]]));
    }
}

/// What only the rules in Rust have. It is printed and never read.
fn add_unwritten(grammar: &mut Grammar) {
    let one = || Abbreviation(Term::new(Head::Number("1".into()), INTEGER, Vec::new()));
    let forms = forms! { Constructor;
        "Partial"  4 "({1} {0})"    [CONSTANT CONSTANT CONSTANT]
        "Add"      0 "+"            [PRIMITIVE]
        "Sub"      0 "−"            [PRIMITIVE]
        "Mul"      0 "×"            [PRIMITIVE]
        "Less"     0 "<"            [PRIMITIVE]
        "Object"   4 "{0}"          [RESULT CC_CODE]
        "Blamed"   4 "blame {0}"    [RESULT LABEL]
        "Diverge"  4 "diverge"      [RESULT]
        "Some"     4 "{0}"          [HINT OBJECT]
        "None"     4 "∅"            [HINT]
    }
    .into_iter()
    .chain(forms! { Function; "<" 4 "({0} < {1})" [BOOLEAN INTEGER INTEGER]  "!" 0 "¬ {0}" [BOOLEAN BOOLEAN] })
    .chain(forms! { Transparent; "Base" 4 "{0}" [BASE BASE] })
    .chain(forms! { one(); "ONE" 4 "1" [INTEGER] [NATURAL] });
    forms.for_each(|form| _ = grammar.add_unwritten(form));

    let some = Form::new("Some", Transparent, ATOM, "{0}", &[&[BINDING, BINDING], &[ENV, ENV]]);
    grammar.synonyms.push(("Some", metagtlc_rules::forever(some)));
    for (synonym, name, sort) in [
        ("NAT", "Nat", BASE),
        ("INT", "Int", BASE),
        ("BOOL", "Bool", BASE),
        ("UNIT", "Unit", BASE),
        ("None", "EMPTY", ENV),
        ("", "extend", ENV),
    ] {
        grammar.synonyms.push((synonym, grammar.form(name, sort)));
    }
}

//! Programs that break one premise of Figure 4, with two types that nearly fit, in some place.

use super::{Odometer, code, value};
use crate::stretch::writer::BASES;

/// Premises on two object types `S` and `T`, where `$` is code of type `S`.
#[rustfmt::skip]
const EQUAL: &[&str] = &[
    // ⊢ᵒ-check-infer, on each form that synthesizes, under each rule that checks.
    "≺$ : T≻", "≺(λy. 0 : T → Int) $≻", "≺λy. $ : Int → T≻", "≺λy. y : S → T≻", "≺($ : S) : T≻",
    "≺(λy. $ : Int → S) 0 : T≻", "≺λf. λy. f 0 y : (Int → T → Int) → S → Int≻",
    // ⊢ᵒ-splice, and the same comparison at run time.
    "≺~≺$≻ : T≻", "λc:Code S. ≺(λy. 0 : T → Int) ~c≻", "≺~[≺$≻ : ⋆] : T≻", "[[≺$≻ : Code⋆] : Code T]",
];

/// Premises on two meta types `S` and `T`, where `$` is a term of type `S`.
#[rustfmt::skip]
const CONSISTENT: &[&str] = &[
    // ⊢ᵐ-app, on each form of function and of argument.
    "[$ : T]", "let x:T = $ in 0", "λx:S. [x : T]", "λf:Int → T → Int. f 0 $", "[(λx:Int. $) 0 : T]",
    // Both are fine where they stand, unless one is taken for the other.
    "λx:S. λy:T. [x : S]", "let x:⋆ = $ in [x : T]",
];

/// Premises on the form of a type `S`, where `$` is a term of it.
#[rustfmt::skip]
const META_FORM: &[&str] = &[
    "$ 0", "λx:S. x x", "≺~$ : Int≻", "≺not ~$≻", "λx:S. ≺~x : Int → Int≻", "not $", "suc $", "P $ 1", "P 1 $",
];
const CODE_FORM: &[&str] =
    &["≺$ 0≻", "≺λy. y : S≻", "≺λy. λw. $ : Int → S≻", "≺not $≻", "≺suc $≻", "≺P $ 1≻", "≺P 1 $≻"];

/// Premises on variables, and forms that have no rule.
#[rustfmt::skip]
const NO_RULE: &[&str] = &[
    "x", "≺x≻", "λx:Int. ≺x≻", "λx:Code Int. ≺+ x 1≻", "λx:⋆. ≺x : Int≻", "≺λx. ~x : Int → Int≻",
    "λx:Code Int. ≺λx. ~x : Int → Int≻", "≺λx. ~(let x:Int = 1 in ≺x≻) : Int → Int≻",
    "(λx:Int. x) x", "+ (let x:Int = 1 in x) x", "≺(λx. x : Int → Int) x≻", "let c:⋆ = ≺λx. x : Int → Int≻ in ≺x≻",
    "λx:Int. λx:Bool. + x 1", "λx:Bool. (λx:Int. x) x", "≺λx. λx. x : Int → Bool → Int≻",
    "≺λx. x≻", "≺λx. 1≻", "≺(λx. x) 1≻", "≺(λx. 1) 1 : Int≻", "≺~≺1≻≻", "≺~[≺1≻ : ⋆]≻", "≺~≺not≻ true≻",
    "≺~[≺not≻ : ⋆] true : Bool≻", "+ 1 2 3", "≺+ 1 2 3≻", "≺+ 1 : Int≻", "(λx:Int. x) 1 2",
];

/// Places that run, that never run, and whose type does not matter.
#[rustfmt::skip]
const PLACES: &[&str] = &[
    "#", "#", "#", "#", "#", "λu:Int. #", "let u:⋆ = # in 0", "let u:⋆ = λw:Int. # in 0", "let u:Int = 0 in #",
    "[λu:⋆. 0 : ⋆] (#)", "λu:⋆. u (#)", "[# : ⋆] 0", "let u:Int = [true : ⋆] in #", "≺~[# : ⋆] : Int≻",
    "≺(λu. 0 : Int → Int) ~(let w:⋆ = # in ≺0≻)≻", "≺λu. ~(let w:⋆ = # in ≺u≻) : Int → Int≻",
];

/// The base types that a checker is likeliest to take for one another.
const CONFUSED: [[&str; 2]; 3] = [["Nat", "Int"], ["Int", "Nat"], ["Bool", "Int"]];

/// Types of every form. The object types come first.
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "Int", "Bool", "Int → Int", "Int → Int → Int", "(Int → Int) → Int", "Nat", "Unit",
    "Code⋆", "Code Int", "Code (Int → Int)", "⋆ → ⋆", "Code Int → Code Int",
];
const OBJECT_FORMS: usize = 7;

/// Two types that hold `X` and `Y` in one place, or swap them. The object types come first.
#[rustfmt::skip]
const AROUND: &[[&str; 2]] = &[
    ["X → Int", "Y → Int"], ["Int → X", "Int → Y"], ["X → Y", "Y → X"], ["(X → Int) → Int", "(Y → Int) → Int"],
    ["Int → Int → X", "Int → Int → Y"], ["(Int → X) → Y → Int", "(Int → Y) → X → Int"],
    ["(X → Y) → X", "X → Y → X"], ["Int → (Int → X → Int) → Int", "Int → (Int → Y → Int) → Int"],
    ["Code X", "Code Y"], ["Code X", "Code Y"], ["Code (X → Int)", "Code (Y → Int)"], ["Code (Int → X)", "Code (Int → Y)"],
    ["⋆ → X", "Int → Y"], ["Int → X", "⋆ → Y"], ["X → ⋆", "Y → Int"], ["X → Int", "Y → ⋆"], ["⋆ → ⋆ → X", "⋆ → ⋆ → Y"],
    ["(⋆ → X) → ⋆", "(⋆ → Y) → ⋆"], ["Code⋆ → Code X", "Code Int → Code Y"], ["Code X → ⋆", "Code Y → ⋆"],
];
const OBJECT_AROUND: usize = 8;

fn two<'t>(odometer: &mut Odometer, types: &[&'t str]) -> [&'t str; 2] {
    let first = odometer.below(types.len());
    let second = first + 1 + odometer.below(types.len() - 1);
    [types[first], types[second % types.len()]]
}

/// Two types that differ in a base type or in their form, at the top or deep inside.
fn pair(odometer: &mut Odometer, forms: &[&str], around: &[[&str; 2]]) -> [String; 2] {
    let (around, leaves) = match odometer.below(6) {
        0 | 1 => (["X", "Y"], two(odometer, &BASES)),
        2 | 3 => (odometer.pick(around), two(odometer, &BASES)),
        4 => (["X", "Y"], two(odometer, forms)),
        _ => (odometer.pick(around), two(odometer, &FORMS[..OBJECT_FORMS])),
    };
    let [x, y] = leaves.map(|leaf| format!("({leaf})"));
    around.map(|ty| ty.replace('X', &x).replace('Y', &y))
}

pub(super) fn program(odometer: &mut Odometer) -> String {
    let fill = |premise: &str, term: String, [s, t]: [&str; 2]| {
        premise.replace('S', &format!("({s})")).replace('T', &format!("({t})")).replace('$', &term)
    };
    let premises = [EQUAL, CONSISTENT].concat();
    if let Some(n) = odometer.opening(premises.len() * CONFUSED.len()) {
        let [s, t] = CONFUSED[n / premises.len()];
        return fill(premises[n % premises.len()], value(s), [s, t]);
    }
    let fault = match odometer.below(9) {
        0..3 => {
            let premise = odometer.pick(EQUAL);
            let [s, t] = pair(odometer, &FORMS[..OBJECT_FORMS], &AROUND[..OBJECT_AROUND]);
            fill(premise, code(&s), [&s, &t])
        }
        3..6 => {
            let [s, t] = pair(odometer, FORMS, AROUND);
            fill(odometer.pick(CONSISTENT), value(&s), [&s, &t])
        }
        6 => {
            let s = odometer.pick(FORMS);
            fill(odometer.pick(META_FORM), value(s), [s, s])
        }
        7 => {
            let s = odometer.pick(&FORMS[..OBJECT_FORMS]);
            fill(odometer.pick(CODE_FORM), code(s), [s, s])
        }
        _ => odometer.pick(NO_RULE).into(),
    };
    let fault = fault.replace('P', odometer.pick(&["+", "-", "*", "<"]));
    odometer.pick(PLACES).replace('#', &fault)
}

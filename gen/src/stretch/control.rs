//! Deep stacks, hot call sites, and piles of proxies.

use super::optimizations;
use super::writer::{INT, Writer, each, iterate};

pub(super) fn stack_depth(w: &mut Writer, n: usize) -> String {
    let bottom = w.pick(&["1", "1", "[[true : ⋆] : Int]", "(let k:Int = 4 in (λz:Int. - k z) 1)"]);
    let frame = w.pick(&["(- # %)", "(- % #)", "(let k:Int = % in - k #)", "((λz:⋆. - z #) %)"]);
    let (before, after) = frame.split_once('%').unwrap_or_default();
    let side = |text: &str, i: usize| text.replace('#', &(i * i + 1).to_string());
    let dive = match w.choose.below(3) {
        0 => each(n, |i| side(before, i)) + bottom + &each(n, |i| side(after, n - 1 - i)),
        // Each frame is a call that has yet to return, and needs its own variables afterwards.
        style => {
            let call = frame.replace('#', "i").replace('%', "(f (+ i 1))");
            let step = format!("λf:⋆. [λi:⋆. [{call} : ⋆] : ⋆]");
            let step = if style == 1 { step } else { format!("λf:⋆. λi:Int. {call}") };
            format!("({} 0)", iterate(n, "⋆", &step, &format!("λi:Int. {bottom}")))
        }
    };
    // A second dive meets whatever the first has left behind.
    w.pick(&["#", "let d:Unit → Int = λu:Unit. # in - (d unit) (* 2 (d unit))"]).replace('#', &dive)
}

/// A quote that is `n` deep, or a splice that is `n` deep in one.
pub(super) fn code_depth(w: &mut Writer, n: usize) -> String {
    let (open, close) = w.choose.pick(&[("(suc ", ")"), ("(", " : Nat)")]);
    let bottom = w.pick(&["≺x≻", "[≺x≻ : ⋆]", "[≺1≻ : ⋆]"]);
    let body = match w.choose.below(3) {
        0 => format!("~{}", iterate(n, "Code Nat", &format!("λc:⋆. ≺{open}~c{close}≻"), bottom)),
        1 => format!("~{}{bottom}{}", "≺suc ~".repeat(n.div_ceil(4)), "≻".repeat(n.div_ceil(4))),
        _ => format!("{}~{bottom}{}", open.repeat(n), close.repeat(n)),
    };
    format!("≺λx. {body} : Nat → Nat≻")
}

/// A body with the parameter `x`, what it is given again and again (`i` counts), and what it may
/// be given at last.
const SITES: &[(&str, &str, &[&str])] = &[
    ("+ x 1", "i", &["1n", "true", "9223372036854775807", "4611686018427387903", "2147483647"]),
    ("* x x", "3", &["3037000500", "4294967296", "94906267", "46341", "unit"]),
    ("- (- 0 x) 2", "i", &["9223372036854775807", "4611686018427387903", "2147483647"]),
    (
        "x 5",
        "(λz:Int. + z 1)",
        &["(λz:Int. * z 9)", "(λz:Bool. 1)", "7", "(λz:Int. true)", "(- 2)"],
    ),
    ("x 5", "(make 1)", &["(make 2)", "(+ 1)", "[[[make 1 : ⋆] : Bool → ⋆] : ⋆]"]),
    ("x 5", "(make i)", &["(make -4)", "(λz:⋆. z)"]),
    ("x 7 2", "+", &["-", "*", "<", "(λa:Int. λb:Int. b)", "make"]),
    ("x 2", "(+ i)", &["(- 9)", "(* 9)", "(+ -5)", "suc"]),
    ("[x : Int → Int] 5", "(λz:⋆. z)", &["(λz:⋆. true)", "(λz:Nat. 0)", "≺1≻"]),
    ("let c:Code Int = x in 1", "≺1≻", &["≺true≻", "≺1n≻", "1", "≺+ 1≻"]),
    ("let c:⋆ = ≺not ~x≻ in 1", "≺true≻", &["≺1≻", "true"]),
    ("let c:Code (Int → Int) = x in 1", "≺+ 1≻", &["≺< 1≻", "≺suc≻", "≺+≻"]),
    ("let b:Bool = x in 1", "true", &["0", "unit"]),
];

/// One site is used `n` times in one way, and then in another.
pub(super) fn hot_site(w: &mut Writer, n: usize) -> String {
    let (body, usual, others) = w.choose.pick(SITES);
    let other = w.pick(others);
    let start = "let make:Int → Int → Int = λk:Int. λz:Int. - k z in";
    match w.choose.below(6) {
        0 => {
            let warm = iterate(n, "Int", "λi:Int. let c:⋆ = f ≺1≻ in i", "0");
            let site = w.pick(&["≺+ ~x 1≻", "≺λy. - ~x y : Int → Int≻", "[x : Code Int]"]);
            let last = w.pick(&["≺2≻", "≺y≻", "≺true≻"]);
            let ty = if site.contains('λ') { "Int → Int" } else { "Int" };
            format!(
                "let f:⋆ = λx:⋆. {site} in let i:Int = {warm} in ≺λy. ~(f {last}) : Int → {ty}≻"
            )
        }
        style => {
            // The count grows by what the site answers, or else by one.
            let step = match usual.contains('i') {
                true => format!("λi:Int. let r:Int = f {usual} in + i 1"),
                false => format!("λi:Int. + i (f {usual})"),
            };
            let f = if style == 1 { "⋆" } else { "⋆ → Int" };
            let warm = iterate(n, "Int", &step, "0");
            let site = format!("λx:⋆. [[{body} : ⋆] : Int]");
            format!(
                "{start} let f:{f} = {site} in let i:Int = {warm} in + (f {other}) (* i (f {usual}))"
            )
        }
    }
}

/// One site calls `n` different functions, and then some of them again.
pub(super) fn callees(w: &mut Writer, n: usize) -> String {
    let a = w.pick(&["⋆", "Int → Int", "⋆ → ⋆"]);
    let wrong = w.perhaps(30, n);
    let form = w.pick(&["(λz:Int. - z #)", "(λz:⋆. #)", "(* #)"]);
    let call = |i| match wrong == Some(i) {
        true => "call [λz:Nat. 0 : ⋆]".into(),
        false => format!("call {}", form.replace('#', &(i + 2).to_string())),
    };
    let calls = INT.all((1..n).map(call).chain(["call first".into(), call(0)]));
    format!("let call:⋆ = λg:{a}. g 5 in let first:⋆ = λz:Int. 99 in + (call first) {calls}")
}

/// A function under `n` proxies, of which one or two may fail.
pub(super) fn proxies(w: &mut Writer, n: usize) -> String {
    let (function, a, call, lies) = w.choose.pick(&[
        ("λz:⋆. z", "Int → Int", "# 1", ["Bool → ⋆", "⋆ → Bool"]),
        ("λz:Int. + z 1", "⋆ → Int", "# 1", ["Nat → Int", "Int → Nat"]),
        ("λz:⋆. z", "Int → ⋆", "# true", ["Int → Int", "Nat → ⋆"]),
        ("λz:⋆. true", "⋆ → Int", "# 1", ["Int → Int", "⋆ → Nat"]),
        ("λg:⋆. g 1", "(Int → ⋆) → ⋆", "# (+ 2)", ["(Bool → ⋆) → ⋆", "(⋆ → Bool) → ⋆"]),
        ("λz:⋆. z", "Code Int → Code⋆", "# ≺1≻", ["Code Bool → ⋆", "⋆ → Code Nat"]),
    ]);
    let rounds = n.div_ceil(2);
    let liars = lies.map(|lie| (w.perhaps(50, rounds), lie));
    let lying = |term: String, round| {
        let here = liars.iter().filter(|(place, _)| *place == Some(round));
        here.fold(term, |term, (_, lie)| format!("[[{term} : {lie}] : ⋆]"))
    };
    let mut term = format!("[{function} : ⋆]");
    // Written out, each proxy has a label of its own. A loop keeps a long pile shallow.
    let mut round = 0;
    while round < rounds {
        let next_lie = liars.iter().filter_map(|(place, _)| *place).filter(|at| *at > round).min();
        let alike = if rounds <= 17 { 1 } else { next_lie.unwrap_or(rounds) - round };
        term = match alike {
            1 => format!("[[{} : {a}] : ⋆]", lying(term, round)),
            _ => iterate(alike, "⋆", &format!("λp:⋆. [[p : {a}] : ⋆]"), &lying(term, round)),
        };
        round += alike;
    }
    call.replace('#', &term)
}

/// Some small program, under `n` binders or frames, or run for the `n`th time.
pub(super) fn surroundings(w: &mut Writer, n: usize) -> String {
    let core = if w.choose.chance(50) { "□".into() } else { optimizations::rewritable(w, 1) };
    match w.choose.below(4) {
        0 => each(n, |i| format!("let s{i}:Int = {i} in ")) + &core,
        1 => format!("{}{core}{}", "[".repeat(n), " : ⋆]".repeat(n)),
        _ => iterate(n, "⋆", &format!("λs:⋆. {core}"), "0"),
    }
}

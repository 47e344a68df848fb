//! Labels, constants and names: many of them, large ones, and awkward ones.

use super::optimizations;
use super::writer::{CODE, INT, Writer, balanced, each, iterate};
use num_bigint::BigInt;

/// `n` labels, constants, functions or splices side by side.
pub(super) fn width(w: &mut Writer, n: usize) -> String {
    let (leaf, wrong, pair, whole) = w.choose.pick(&[
        ("#", INT.wrong, "(- # %)", "#"),
        ("#", INT.wrong, "(+ # %)", "#"),
        ("((λz:⋆. #) 0)", "([not : ⋆] 0)", "(- # %)", "#"),
        ("#", "~[1 : ⋆]", "(+ # %)", "≺(# : Int)≻"),
        ("~≺#≻", "~[≺true≻ : ⋆]", "(+ # %)", "≺(# : Int)≻"),
        ("((λy#. y# : Int → Int) 0)", "~[≺1n≻ : ⋆]", "(+ # %)", "≺(# : Int)≻"),
    ]);
    let failing = w.perhaps(45, n);
    let start = w.choose.pick(&[0_u128, 1000, 1 << 64]);
    let leaf = |i: usize| match failing == Some(i) {
        true => wrong.into(),
        false => leaf.replace('#', &(start + (i * i) as u128).to_string()),
    };
    whole.replace('#', &balanced(pair, &(0..n).map(leaf).collect::<Vec<_>>()))
}

/// Code of `n` nodes that a small program computes.
pub(super) fn code_size(w: &mut Writer, n: usize) -> String {
    let step = w.pick(&["λc:⋆. ≺+ ~c ~c≻", "λc:Code Int. ≺(λy. - ~c y : Int → Int) ~c≻"]);
    let code = iterate((n / 4).max(1).ilog2() as usize, "Code Int", step, "≺x≻");
    format!("≺λx. ~{} : Int → Int≻", CODE.all([code, "≺x≻".into()]))
}

/// Blame on a label of `n` bits, or just more.
pub(super) fn label_bits(w: &mut Writer, n: usize) -> String {
    w.filling.first_label = ((1 << n.min(62)) - w.choose.pick(&[0, 0, 1, 3]) as i64).max(1);
    optimizations::expand(w, "$blame", 3)
}

/// Programs that go wrong if `n0` and `n1` are taken for each other, or for anything else.
const TWO_NAMES: &[&str] = &[
    "let n0:Int = 1 in let n1:Int = 2 in - n0 (* 5 n1)",
    "(λn0:⋆. λn1:⋆. λn2:⋆. ≺+ (+ ~n0 ~n1) ~n2≻) ≺1≻ ≺2≻ ≺3≻",
    "≺λn0. λn1. λn2. + (- n0 n1) n2 : Int → Int → Int → Int≻",
    "≺λn0. ~(let n2:⋆ = ≺n0≻ in ≺λn1. λn0. + (- ~n2 n1) n0 : Int → Int → Int≻) : Int → Int → Int → Int≻",
    "let n0:Int = 1 in let n1:Bool = true in let n2:⋆ = λn3:Int. + n0 n3 in n2 4",
];
const UNBOUND: &[&str] = &["λn0:Int. n1", "≺λn0. n1 : Int → Int≻", "let c:⋆ = ≺n1≻ in 1"];

fn with_names(w: &mut Writer, names: Vec<String>) -> String {
    w.filling.names = names;
    let (bound, unbound) = (w.pick(TWO_NAMES), w.pick(UNBOUND));
    if w.choose.chance(15) && w.ill_typed { unbound } else { bound }.into()
}

/// Names of `n` characters that differ in one.
pub(super) fn name_length(w: &mut Writer, n: usize) -> String {
    let filler = w.pick(&["a", "a", "é", "𝑥"]);
    let place = w.place(n);
    let place = w.choose.pick(&[n - 1, place]);
    let name = |c| format!("{}{c}{}", filler.repeat(place), filler.repeat(n - 1 - place));
    with_names(w, ['p', 'q', 'r'].map(name).into())
}

/// Each group holds names that some host language reserves, mangles, or takes for one another.
#[rustfmt::skip]
pub(crate) const AWKWARD: &[&[&str]] = &[
    &["__proto__", "constructor", "toString"], &["hasOwnProperty", "valueOf", "__proto__"],
    &["length", "prototype", "__class__"], &["this", "arguments", "eval"], &["self", "super", "_"],
    &["null", "undefined", "NaN"], &["None", "nil", "nan"], &["true", "false", "True"],
    &["if", "lambda", "return"], &["var", "quote", "app"], &["+", "not", "suc"], &["Int", "*", "->"],
    &["1", "01", "1.0"], &["0", "-0", "0x0"], &["1e3", "1000", "-1"], &["x", "X", "ｘ"],
    &["é", "e\u{301}", "e"], &["\u{212b}", "Å", "A\u{30a}"], &["ﬁ", "fi", "FI"], &["ß", "ss", "ẞ"],
    &["한", "\u{1112}\u{1161}\u{11ab}", "하"], &["ı", "i", "İ"], &["α", "β", "γ"], &["š", "a", "ɡ"],
    &["𝑥", "𝑦", "𝑧"], &["😀", "😁", "\u{f600}"], &["\u{10041}", "A", "\u{20041}"],
    &["\u{fffd}", "\u{10ffff}", "?"], &["a\"b", "a\\\"b", "\""], &["\\", "\\\\", "a\\"],
    &["\n", "\\n", "n"], &["a\tb", "a b", "a\rb"], &["\\u0041", "A", "u0041"], &["/", "\\/", "\u{8}"],
    &["a\0b", "a\0c", "a"], &["\0", "\u{1}", "\u{7f}"], &["\u{2028}", "\u{85}", "\u{2029}"],
    &["x", "x ", " x"], &[" ", "  ", "\u{a0}"], &["x", "\u{feff}x", "x\u{200b}"],
    &["a-b", "a_b", "a.b"], &["%s", "{0}", "$1"], &["],[", "a,b", "(x)"], &["a:b", "a|b", "a;b"],
    &["Aa", "BB", "C#"], &["ab", "ba", "aab"], &["costarring", "liquid", "plumless"],
];

/// Group `n` of the names, or the names of a dozen groups at once.
pub(super) fn awkward_names(w: &mut Writer, n: usize) -> String {
    let groups = if w.choose.chance(50) { 12 } else { 1 };
    let mut names: Vec<_> =
        (n..n + groups).flat_map(|i| AWKWARD[i % AWKWARD.len()]).map(|x| x.to_string()).collect();
    names.rotate_left(w.choose.below(3));
    if groups == 1 {
        return with_names(w, names);
    }
    let count = names.len();
    let uses: Vec<_> = (0..count).map(|i| format!("n{i}")).collect();
    w.filling.names = names;
    if w.choose.chance(50) {
        return each(count, |i| format!("let n{i}:Int = {} in ", INT.value(i))) + &INT.all(uses);
    }
    let binders = each(count, |i| format!("λn{i}. "));
    format!("≺{binders}{} : {}Int≻", balanced("(+ # %)", &uses), "Int → ".repeat(count))
}

/// One operation on every pair of the values around 0 and ±2ⁿ, since a wrong case may be one pair.
fn table_of_edges(w: &mut Writer, n: usize) -> String {
    let operator = w.pick(&["+", "-", "*"]);
    let edge: BigInt = BigInt::from(1) << n;
    let root = BigInt::from(1) << n.div_ceil(2);
    // A tagged integer ends a bit or two before its word does.
    let [half, quarter] = [1, 2].map(|tag| (&edge >> tag) - 1);
    let values = [0.into(), 1.into(), (-1).into(), root, quarter, half, &edge - 1, -&edge, edge];
    // Literals are for a pass to fold, and through a function they are for the machine.
    let callee = w.pick(&[operator, "f"]);
    let row = |m| values.iter().map(move |n| format!("{callee} {m} {n}"));
    format!("let f:⋆ = λa:Int. λb:Int. {operator} a b in {}", INT.all(values.iter().flat_map(row)))
}

/// Arithmetic across 2ⁿ, on operands that are themselves results.
pub(super) fn integer_bits(w: &mut Writer, n: usize) -> String {
    let edge = BigInt::from(1) << n;
    if w.choose.chance(25) {
        return table_of_edges(w, n);
    }
    let operand = |w: &mut Writer| {
        let value: BigInt = match w.choose.below(8) {
            0 => w.choose.pick(&[0, 1, -1, 2]).into(),
            1 => (BigInt::from(1) << n.div_ceil(2)) + w.choose.pick(&[0, -1, 1]),
            2 => &edge >> 1,
            _ => &edge + w.choose.pick(&[0, -1, -1, 1]),
        };
        let value = if w.choose.chance(40) { -value } else { value };
        match w.choose.below(6) {
            0 => format!("(+ {} 1)", value - 1),
            1 => format!("(- {} {edge})", value + &edge),
            2 => format!("(* -1 {})", -value),
            3 => format!("[{value} : ⋆]"),
            _ => value.to_string(),
        }
    };
    // A table shows arithmetic. A comparison shows one bit, and `suc` one number, so each needs many programs.
    #[rustfmt::skip]
    let program = w.pick(&[
        "< (- A 1) A", "< A (+ A 1)", "< (- A 1) A", "< A (+ A 1)", "< A B", "< A A", "< (- A A) 0",
        "< (- A (- A 1)) 2", "< -2 (- A (+ A 1))", "< (- (+ A 1) A) 2", "< (- A B) C", "< C (+ A B)",
        "< (- (+ A B) B) A", "< A (- (+ A B) B)", "< 0 (* A B)", "* (- A A) B", "- (* A B) (* B C)",
        "+ (+ A B) C", "suc (suc (suc N))", "suc (suc (suc N))", "suc (suc (suc N))", "≺+ E -E≻",
    ]);
    let program = program.replace('E', &edge.to_string());
    let program = program.replace('N', &format!("{}n", &edge - 2));
    ["A", "B", "C"].into_iter().fold(program, |program, x| program.replace(x, &operand(w)))
}

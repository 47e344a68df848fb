//! Types that are deep, wide or many, and that differ only far from the root.

use super::writer::{BASES, Writer, balanced, each};

/// A program whose result says whether two object types are equal.
fn compare(w: &mut Writer, s: &str, t: &str) -> String {
    let code = format!("≺λx. 0 : ({s}) → Int≻");
    let dynamic = [
        format!("[[{code} : Code⋆] : Code (({t}) → Int)]"),
        format!("[[{code} : ⋆] : Code (({t}) → Int)]"),
        format!("≺~[{code} : ⋆] : ({t}) → Int≻"),
    ];
    let checked = [
        format!("[{code} : Code (({t}) → Int)]"),
        format!("[λx:{s}. 0 : ({t}) → ⋆]"),
        format!("≺λx. x : ({s}) → {t}≻"),
    ];
    let style = w.choose.below(3);
    let statically = w.choose.chance(35) && (w.ill_typed || s == t);
    if statically { checked[style].clone() } else { dynamic[style].clone() }
}

/// The leaves of two types that are the same but perhaps for one.
fn leaves(w: &mut Writer, n: usize) -> [Vec<String>; 2] {
    let differing = w.perhaps(75, n);
    let stride = w.choose.below(2);
    let leaf = |i: usize, changed| BASES[(i * stride + usize::from(changed)) % 4].to_string();
    [false, true].map(|second| (0..n).map(|i| leaf(i, second && differing == Some(i))).collect())
}

pub(super) fn type_depth(w: &mut Writer, n: usize) -> String {
    let to_the_left = w.choose.chance(40);
    let [s, t] = leaves(w, n + 1).map(|leaves| match to_the_left {
        true => "(".repeat(n + 1) + &leaves.join(") → ") + ")",
        false => leaves.join(" → "),
    });
    compare(w, &s, &t)
}

pub(super) fn type_width(w: &mut Writer, n: usize) -> String {
    let [s, t] = leaves(w, n).map(|leaves| balanced("(# → %)", &leaves));
    compare(w, &s, &t)
}

/// A cast at a type `n` arrows deep, which is followed to its far end.
pub(super) fn far_cast(w: &mut Writer, n: usize) -> String {
    let (lie, last) = w.choose.pick(&[("Int", "1"), ("Bool", "1"), ("⋆", "true"), ("⋆", "1")]);
    let via = w.pick(&["Int", "⋆"]);
    if w.choose.chance(35) {
        // To the left, each arrow turns the blame around.
        let (mut value, mut user) = (last.to_string(), "(λz:Int. z)".to_string());
        for _ in 0..n {
            (value, user) = (user, format!("(λk:⋆. k {value})"));
        }
        let ty = format!("{}{lie}{}", "(".repeat(n), " → ⋆)".repeat(n));
        return format!("{user} [[{value} : ⋆] : {ty}]");
    }
    let function = each(n, |i| format!("λx{i}:Int. "));
    let result = w.pick(&["Int", "Int", "Nat", "⋆"]);
    let ty = format!("{}{lie} → {result}", format!("{via} → ").repeat(n - 1));
    let arguments = each(n - 1, |i| format!("{} ", i + 2));
    format!("let f:{ty} = [{function}- x0 x{} : ⋆] in f {arguments}[{last} : ⋆]", n - 1)
}

/// Each type holds one that came before, so a table of types grows by as much for each.
fn numbered(i: usize) -> String {
    match i {
        ..4 => BASES[i].into(),
        _ => format!("{} → {}", BASES[i % 4], numbered(i / 4 - 1)),
    }
}

pub(super) fn distinct_types(w: &mut Writer, n: usize) -> String {
    // The last type may be taken for the one whose number lacks its highest bit.
    let mistaken = w.choose.chance(50) && n > 1;
    let cast = |i: usize| {
        let j = if mistaken && i == n - 1 { i - (1 << i.ilog2()) } else { i };
        let (s, t) = (numbered(i), numbered(j));
        format!("((λf. 0 : (({t}) → Int) → Int) ~(d ≺λx. 0 : ({s}) → Int≻))")
    };
    let casts: Vec<_> = (0..n).map(cast).collect();
    format!("let d:Code⋆ → Code⋆ = λc:Code⋆. c in ≺{}≻", balanced("(+ # %)", &casts))
}

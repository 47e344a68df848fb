//! A value that is cast through two to four types and back, each cast with a label of its own.
//! An implementation that composes casts must keep the first failure, and no later one.

use super::{Odometer, value};

/// Where in a type the casts differ.
#[derive(Clone, Copy)]
struct Frame {
    /// The type, around `X` and `Y`.
    ty: &'static str,
    /// A term that fits it, around a value `$` or its type `X`.
    start: &'static str,
    /// What makes the casts on `#` run.
    usage: &'static str,
}

const FRAMES: &[Frame] = &[
    Frame { ty: "X", start: "$", usage: "#" },
    Frame { ty: "Int → X", start: "λz:Int. $", usage: "# 0" },
    Frame { ty: "X → Int", start: "λz:X. 0", usage: "# $" },
    Frame { ty: "X → Y", start: "λz:⋆. z", usage: "# $" },
    Frame { ty: "X → Y", start: "λz:X. z", usage: "# $" },
    Frame { ty: "(X → Y) → ⋆", start: "λk:⋆. k $", usage: "# [λz:X. z : ⋆]" },
    Frame { ty: "Int → X → Y", start: "λy:Int. λz:⋆. z", usage: "# 0 $" },
];

/// The types that one chain goes through. The value has the first, and each fits the last.
const PALETTES: &[&[&str]] = &[
    &["Int", "Int", "Bool", "Nat", "⋆"],
    &["Code Int", "Code Int", "Code Bool", "Code Nat", "Code⋆"],
    &["Bool", "Bool", "Bool", "Int", "⋆"],
    &["Code Int", "Code Bool", "Code⋆", "Int", "⋆"],
    &["Int → Int", "⋆ → ⋆", "Int → Bool", "Unit", "⋆"],
];

pub(super) fn program(odometer: &mut Odometer) -> String {
    let frame = odometer.pick(FRAMES);
    let palette = odometer.pick(PALETTES);
    let (own, loosest) = (palette[0], palette[palette.len() - 1]);
    let framed = |[x, y]: [&str; 2]| {
        frame.ty.replace('X', &format!("({x})")).replace('Y', &format!("({y})"))
    };
    let mut types = Vec::new();
    let mut last = [own; 2];
    for _ in 0..odometer.pick(&[2, 3, 2, 4]) {
        let next = [odometer.pick(palette), odometer.pick(palette)];
        let fit = |(a, b): (&&str, &&str)| a == b || [*a, *b].contains(&loosest);
        match odometer.below(3) {
            0 => types.push("⋆".into()),
            1 if last.iter().zip(&next).all(fit) => {}
            _ => types.push(framed([loosest; 2])),
        }
        types.push(framed(next));
        last = next;
    }
    if odometer.below(2) == 0 {
        types.push("⋆".into());
    }
    // Side by side, casts may be composed by a compiler. Through variables, only as they run.
    let cast =
        odometer.pick(&["[# : T]", "[# : T]", "(let c:⋆ → T = λw:T. w in let w:T = # in c w)"]);
    let mut term = frame.start.replace('X', &format!("({own})"));
    for ty in types {
        term = cast.replace('T', &format!("({ty})")).replace('#', &term);
    }
    // A function that is never called must not fail for its argument or its result.
    let usage = odometer.pick(&[frame.usage, frame.usage, frame.usage, frame.usage, "#"]);
    let program = usage.replace('X', &format!("({own})")).replace('#', &term);
    program.replace('$', &format!("[{} : {loosest}]", value(own)))
}

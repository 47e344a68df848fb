//! Terms that look safe to fold, eta-reduce, drop, hoist, share or reorder, and are not.

use super::writer::Writer;

/// A grammar: `$name` stands for any of its productions. The first of each ends soonest.
#[rustfmt::skip]
const GRAMMAR: &[(&str, &[&str])] = &[
    ("Int", &["Int", "Int", "⋆"]),
    ("Fun", &["Int → Int", "⋆", "⋆ → ⋆", "Int → ⋆", "⋆ → Int"]),
    ("Code", &["Code Int", "Code⋆", "⋆"]),
    ("op", &["+", "-", "*"]),
    ("small", &["2", "0", "1", "-1", "3", "7"]),
    ("int", &["$small", "$small", "($op $int $int)", "[$int : $Int]", "($fun $int)"]),
    ("fun", &["($op $small)", "(λz:$Int. $op z $int)", "(λz:$Int. z)", "[$fun : $Fun]"]),
    ("code", &["≺$small≻", "≺$op ~$code ~$code≻", "[$code : $Code]"]),
    ("blame", &[
        "[[true : ⋆] : Int]", "(+ [1n : ⋆] 1)", "[[1 : ⋆] 2 : Int]", "([[not : ⋆] : Int → Int] 1)",
        "([λz:⋆. [unit : ⋆] : Int → Int] 1)", "(let q:⋆ = ≺not ~[≺1≻ : ⋆]≻ in 1)",
        "[[λz:Int. z : ⋆] true : Int]", "([[λk:⋆. k true : ⋆] : (Int → Int) → Int] (+ 1))",
    ]),
    ("effect", &["$blame", "$blame", "$blame", "$int", "[(λo:⋆. o o) (λo:⋆. o o) : Int]"]),
    ("badcode", &["[≺true≻ : ⋆]", "[≺1n≻ : Code⋆]", "(let q:Int = $blame in ≺1≻)", "[1 : ⋆]"]),
    ("rewritable", &[
        // Fold.
        "* 0 $effect", "* $effect 0", "+ 0 [true : ⋆]", "+ [1n : ⋆] 0", "* [unit : ⋆] 1",
        "let a:⋆ = $odd in $identity", "let a:⋆ = $odd in $identity", "(λa:⋆. $identity) $odd",
        "not (not [$int : ⋆])", "let a:⋆ = true in < a a", "- $int (- $int $int)",
        "[[[$odd : ⋆] : Int] : ⋆]", "[[[$code : ⋆] : Code Bool] : ⋆]", "[[[$odd : ⋆] : Code⋆] : ⋆]",
        "[[[$odd : ⋆] : ⋆ → ⋆] : ⋆]", "[[[λz:⋆. z : ⋆] : Int → Int] : ⋆] true",
        "[[[λz:⋆. true : ⋆] : ⋆ → Int] : ⋆ → ⋆] 1", "[[[+ 1 : ⋆] : Bool → Bool] : ⋆]",
        // Code is never simplified.
        "≺$op $small $small≻", "≺(λy. y : Int → Int) ~$code≻", "≺λy. + 1 y : Int → Int≻",
        "≺((~$code : Int) : Int)≻", "≺* 0 ~$badcode≻", "≺(λy. 1 : Int → Int) ~$badcode≻",
        "≺not (not true)≻", "≺~$badcode : Int≻", "≺λy. ~[≺+ 1≻ : ⋆] : Int → Int≻",
        "≺λy. (~[≺suc≻ : ⋆] : Nat → Nat) y : Nat → Nat≻", "let c:⋆ = ≺true≻ in ≺(~≺(~c : Int)≻ : Int)≻",
        // Eta.
        "let f:⋆ = $odd in λa:⋆. f a", "let f:⋆ = λa:Int. (let q:Int = $effect in + 1) a in 5",
        "let f:⋆ = λa:⋆. a in (λa:Int. f a) [true : ⋆]", "let f:⋆ = 3 in [λa:⋆. f a : ⋆ → ⋆]",
        "let f:⋆ = λa:⋆. a in [λa:Int. f a : ⋆] true", "(λa:⋆. not a) 1", "λa:Int. + $effect a",
        "let f:⋆ = 3 in (λa:⋆. f a) $effect", "let f:⋆ = λa:⋆. λb:⋆. b in (λa:⋆. f a a) 1",
        // Drop.
        "let a:$Int = $effect in $int", "(λa:Int. 1) [$odd : ⋆]", "(λa:⋆. λb:⋆. a) 1 $effect",
        "let c:⋆ = ≺+ 1 ~$badcode≻ in 1", "let f:⋆ = + [$odd : ⋆] in 1", "let f:⋆ = + $effect in 1",
        "let c:⋆ = ≺λy. ~$badcode : Int → Int≻ in 1", "let f:Int → Int = [$odd : ⋆] in 1",
        "let f:⋆ = [λa:Int. λb:Int. b : ⋆] true in 1", "let a:⋆ = [not : ⋆] 1 in 1",
        "[λa:⋆. 1 : Int → Int] [$odd : ⋆]", "let a:⋆ = [λz:⋆. [true : ⋆] : Int → Int] 1 in 2",
        // Hoist and sink.
        "let f:⋆ = λa:Int. $effect in $int", "λa:Int. $effect", "let f:⋆ = λa:Int. ≺+ 1 ~$badcode≻ in 1",
        "let a:Int = $effect in λb:Int. a", "let f:⋆ = λa:Int. let q:Int = $effect in λb:Int. q in f 1",
        "(λa:Int. λb:Int. $effect) 1", "let a:⋆ = true in let f:⋆ = λb:Int. + a b in 2",
        // Reorder.
        "$op $blame $blame", "< $blame $effect", "let a:Int = $blame in let b:Int = $effect in - b a",
        "let a:Int = $blame in + $blame a", "(let q:Int = $blame in $fun) $effect", "[1 : ⋆] $effect",
        "+ [true : ⋆] $effect", "+ [true : ⋆] [unit : ⋆]", "≺+ ~$badcode ~$badcode≻",
        "(λa:Int. let q:Int = $blame in λb:Int. b) 1 $effect", "[λa:Int. λb:Int. a : ⋆] true $effect",
        "≺(λy. ~$badcode : Int → Int) ~$badcode≻", "[[λa:Int. $blame : ⋆] : Bool → Bool] true",
        "let a:⋆ = true in let b:⋆ = unit in + (+ b 1) (+ a 1)", "[[+ : ⋆] : Bool → ⋆] true $effect",
        // Share.
        "let f:⋆ = λk:Int. $maker in let a:$Fun = f 1 in let b:$Fun = f 20 in $both",
        "let f:Int → Int → Int = λk:Int. $maker in let a:$Fun = f 1 in let b:$Fun = f 20 in $both",
        "let f:⋆ = λk:Int. λj:Int. $maker in let g:⋆ = f 1 in let a:⋆ = g 2 in let b:⋆ = f 5 6 in $both",
        "let g:⋆ = (λk:Int. λj:Int. λz:Int. + k (* j z)) 1 in let a:⋆ = g 2 in let b:⋆ = g 30 in $both",
        "let a:$Fun = $op 5 in + (a 1) (a (a 2))", "let a:$Fun = $op 5 in let b:$Fun = $op 5 in $both",
        "let f:⋆ = λc:$Code. ≺+ 1 ~c≻ in let a:⋆ = f ≺2≻ in let b:⋆ = f ≺3≻ in ≺- ~a ~b≻",
        "let a:⋆ = true in let f:⋆ = λu:Int. + a 1 in + a 1", "let a:⋆ = 1 in let b:Int = a in not a",
        "let a:⋆ = 1 in + (+ a 1) (let a:⋆ = $odd in + a 1)", "let c:⋆ = ≺1≻ in ≺(λy. ~c : Int → Bool) ~c≻",
        "let f:⋆ = λz:⋆. z in let a:Int → Int = f in let b:Bool → ⋆ = f in let q:⋆ = a 1 in f true",
        "let f:⋆ = λz:⋆. z in let a:Int → ⋆ = f in let b:Int → ⋆ = f in [b : ⋆] true",
        "let f:⋆ = λz:⋆. z in let a:⋆ = f 1 in let b:⋆ = f 1n in suc b", "≺(λy. λw. y : Nat → Int → Nat) 1n 1≻",
        "let f:⋆ = λk:⋆. ≺(λy. ~(k ≺y≻) : Int → Int) 0≻ in f (λa:⋆. f (λb:⋆. ≺- ~a ~b≻))",
        "let k:Int = 1 in let f:⋆ = λz:Int. + k z in let k:Int = 50 in f k",
        "let f:⋆ = λa:Int. λb:Int. - a b in let a:Int = 1 in let b:Int = 5 in f b a",
    ]),
    ("odd", &["true", "1n", "unit", "≺1≻", "(+ 1)", "4"]),
    ("identity", &["+ a 0", "+ 0 a", "* a 1", "* 1 a", "- a 0", "- a a", "* a 0", "< a a", "not (not a)"]),
    ("maker", &["$op k", "λz:Int. $op k z", "[$op k : $Fun]", "let m:Int = + k 1 in λz:⋆. - m z"]),
    ("both", &["a 3", "- (a 3) (b 4)", "a (b 3)"]),
];

/// A production in which each `$name` is expanded in turn, to a depth.
pub(super) fn expand(w: &mut Writer, production: &str, depth: usize) -> String {
    let mut pieces = production.split('$');
    let mut text = pieces.next().unwrap_or_default().to_string();
    for piece in pieces {
        let end = piece.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(piece.len());
        let (name, rest) = piece.split_at(end);
        let (_, options) = GRAMMAR.iter().find(|(known, _)| *known == name).expect("a nonterminal");
        let chosen = if depth == 0 { options[0] } else { w.pick(options) };
        text = text + &expand(w, chosen, depth.saturating_sub(1)) + rest;
    }
    text
}

/// Bait at the top of a program, or where an optimizer treats it otherwise.
pub(super) fn rewritable(w: &mut Writer, n: usize) -> String {
    let place = w.pick(&[
        "($rewritable)",
        "($rewritable)",
        "((λu:Unit. $rewritable) unit)",
        "(let t:⋆ = $rewritable in t)",
    ]);
    expand(w, place, 2 + n.min(2))
}

//! Many binders, far variables, large closures, and open code.

use super::writer::{CODE, Writer, balanced, each, iterate};

/// All of `n` variables, or only the farthest, one more and the nearest.
fn some_of(w: &mut Writer, n: usize) -> Vec<usize> {
    let few = vec![0, w.place(n), n - 1];
    if w.choose.chance(50) { (0..n).collect() } else { few }
}

/// `n` binders called `x0`, `x1` and so on, of which the last may hide another.
fn binders(w: &mut Writer, n: usize) -> impl Fn(usize) -> String + use<> {
    let hidden = w.perhaps(25, n);
    move |i| format!("x{}", hidden.filter(|_| i == n - 1).unwrap_or(i))
}

pub(super) fn meta_binders(w: &mut Writer, n: usize) -> String {
    let carrier = w.carrier();
    let x = binders(w, n);
    let wrong = w.perhaps(20, n);
    let body = carrier.all(some_of(w, n).into_iter().map(&x));
    let body = w.pick(&["#", "#", "(λu:Unit. #) unit"]).replace('#', &body);
    let value = |i| if wrong == Some(i) { carrier.wrong.into() } else { carrier.value(i) };
    let a = carrier.ty;
    let function = each(n, |i| format!("λ{}:{a}. ", x(i))) + &body;
    let arguments = each(n, |i| value(i) + " ");
    match w.choose.below(4) {
        0 => each(n, |i| format!("let {}:{a} = {} in ", x(i), value(i))) + &body,
        1 => format!("({function}) {arguments}"),
        // Apart, the binders and the calls do not add up their nesting.
        _ => format!("let f:{}⋆ = {function} in f {arguments}", format!("({a}) → ").repeat(n)),
    }
}

pub(super) fn object_binders(w: &mut Writer, n: usize) -> String {
    let x = binders(w, n);
    let form = w.pick(&["#", "#", "~≺#≻", "~[≺#≻ : ⋆]"]);
    let uses: Vec<_> = some_of(w, n).into_iter().map(|i| form.replace('#', &x(i))).collect();
    let binders = each(n, |i| format!("λ{}. ", x(i)));
    let body = balanced("(+ # %)", &uses);
    let ty = "Int → ".repeat(n) + "Int";
    match w.choose.below(3) {
        0 => format!("≺{binders}{body} : {ty}≻"),
        1 => format!("let c:⋆ = ≺5≻ in ≺{binders}+ ~c {body} : {ty}≻"),
        // The binders would capture the variable of the code that is spliced under them.
        _ => {
            let y = x(w.place(n));
            format!(
                "≺λ{y}. ~(let c:Code Int = ≺{y}≻ in ≺{binders}+ ~c {body} : {ty}≻) : Int → {ty}≻"
            )
        }
    }
}

/// Binders of the two levels in turn.
pub(super) fn mixed_binders(w: &mut Writer, n: usize) -> String {
    let a = w.pick(&["Code Int", "Code⋆", "⋆"]);
    let pairs = n.div_ceil(2);
    let used = some_of(w, pairs).into_iter().flat_map(|i| [format!("c{i}"), format!("≺x{i}≻")]);
    let body = CODE.all(used);
    let open = each(pairs, |i| format!("≺(λx{i}. ~(let c{i}:{a} = ≺x{i}≻ in "));
    format!("{open}{body}{}", ") : Int → Int) 0≻".repeat(pairs))
}

/// A closure over `n` variables, made twice, and called when both are out of scope.
pub(super) fn captured(w: &mut Writer, n: usize) -> String {
    let carrier = w.carrier();
    let a = carrier.ty;
    let mut order: Vec<_> = (0..n).map(|i| format!("x{i}")).chain(["p".into()]).collect();
    if w.choose.chance(50) {
        order.reverse();
    }
    let inner = w.pick(&["#", "(λq:Int. #) 0", "(λq:Int. λs:Int. #) 0 1"]);
    let body = inner.replace('#', &carrier.all(order));
    let function = each(n, |i| format!("λx{i}:{a}. "));
    let ty = |parameters: usize| format!("({a}) → ").repeat(parameters) + "⋆";
    // Eight arguments at a time, so that the binders and the calls do not add up their nesting.
    let call = |from: usize| {
        (0..n).step_by(8).fold("make".to_owned(), |partial, given| {
            let arguments = each(8.min(n - given), |i| carrier.value(from + given + i) + " ");
            format!("(let m:{} = {partial} in m {arguments})", ty(n - given))
        })
    };
    format!(
        "let make:{} = {function} let f:⋆ = λp:{a}. {body} in f in
         let f:⋆ = {} in let g:⋆ = {} in {} {}",
        ty(n),
        call(0),
        call(1),
        w.pick(&["f", "g"]),
        carrier.value(n + 5),
    )
}

/// Code with free variables and binders of its own, moved under further binders `n` times.
pub(super) fn open_code(w: &mut Writer, n: usize) -> String {
    let [a, b, y, z] =
        w.choose.pick(&[["a", "b", "y", "z"], ["x", "y", "x", "y"], ["a", "y", "y", "a"]]);
    let code = w.pick(&[
        "(λA. λB. + (- A x) (* B w) : Int → Int → Int) w x",
        "(λA. λB. - A x : Int → Int → Int) 1 2",
        "(λA. - x A : Int → Int) w",
        "(λA. (λB. λk. + (- A k) (- B w) : Int → Int → Int) x A : Int → Int) 1",
        "(λA. ~(let d:⋆ = ≺- A x≻ in ≺(λB. λk. + ~d B : Int → Int → Int) w A≻) : Int → Int) x",
    ]);
    let code = code.replace('A', a).replace('B', b);
    let mover = w.pick(&[
        "≺(λY. ~c : Int → Int) 0≻",
        "≺(λY. - ~c Y : Int → Int) x≻",
        "≺(λY. λZ. + Y ~c : Int → Int → Int) 1 w≻",
        "≺(λY. ~(let d:Code Int = ≺- Y ~c≻ in ≺(λZ. ~d : Int → Int) Y≻) : Int → Int) 2≻",
    ]);
    let ty = w.pick(&["Code Int", "Code⋆", "⋆"]);
    let mover = format!("λc:{ty}. {}", mover.replace('Y', y).replace('Z', z));
    let moved = iterate(n, ty, &mover, "e");
    let uses = w.pick(&["~#", "+ ~# ~e", "+ ~e ((λu. ~# : Int → Int) ~e)"]).replace('#', &moved);
    format!("≺λx. λw. ~(let e:{ty} = ≺{code}≻ in ≺({uses}) : Int≻) : Int → Int → Int≻")
}

/// `n` binders are made and dropped between one binder and some that it must not be taken for.
pub(super) fn generated_binders(w: &mut Writer, n: usize) -> String {
    let x = w.pick(&["x", "y"]);
    let step = "λi:Int. let d:⋆ = ≺λz. ~≺z≻ : Int → Int≻ in i";
    let burn = iterate(n.saturating_sub(6), "Int", step, "0");
    let inner = format!("λ{x}. ").repeat(n.min(12));
    let ty = "Int → ".repeat(n.min(12));
    format!(
        "≺λx. ~(let c:Code Int = ≺x≻ in let i:Int = {burn} in ≺{inner}+ ~c {x} : {ty}Int≻)
         : Int → {ty}Int≻"
    )
}

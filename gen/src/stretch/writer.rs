//! What every dimension writes its program with.

use super::template::Filling;
use crate::choices::Choices;

/// A writer chooses before it loops, so that another extent gives the same program, resized.
pub(super) struct Writer<'a, 'u, 'b> {
    pub(super) choose: Choices<'a, 'u, 'b>,
    pub(super) filling: Filling<'a>,
    pub(super) ill_typed: bool,
}

/// Values of one type that a result can tell apart.
#[derive(Clone, Copy)]
pub(super) struct Carrier {
    /// The annotation of a variable that holds one.
    pub(super) ty: &'static str,
    /// Value number `#`.
    value: &'static str,
    /// What shows the value `#` in a result.
    show: &'static str,
    /// Two such results, `#` and `%`, as one.
    pair: &'static str,
    /// A value that fails where one of these is shown.
    pub(super) wrong: &'static str,
}

pub(crate) const BASES: [&str; 4] = ["Int", "Nat", "Bool", "Unit"];

const SUM: &str = "(+ (* 3 #) %)";
const CODE_SUM: &str = "≺+ ~# ~%≻";
pub(super) const CODE: Carrier =
    Carrier {
        ty: "Code Int", value: "≺#≻", show: "#", pair: CODE_SUM, wrong: "[≺true≻ : ⋆]"
    };
pub(super) const INT: Carrier =
    Carrier { ty: "Int", value: "#", show: "#", pair: SUM, wrong: "[true : ⋆]" };
const CLOSURE: Carrier = Carrier {
    ty: "Int → Int",
    value: "(λz:Int. - # z)",
    show: "(# 2)",
    pair: SUM,
    wrong: "[not : ⋆]",
};
const PARTIAL: Carrier = Carrier { value: "(- #)", ..CLOSURE };

impl Carrier {
    pub(super) fn value(&self, i: usize) -> String {
        self.value.replace('#', &(7 * i + 3).to_string())
    }

    /// A result that depends on every one of the terms, nested no deeper than it must be.
    pub(super) fn all(&self, terms: impl IntoIterator<Item = String>) -> String {
        let shown = terms.into_iter().map(|term| self.show.replace('#', &format!("({term})")));
        balanced(self.pair, &shown.collect::<Vec<_>>())
    }
}

/// The leaves, joined two by two in the places `#` and `%` of `pair`.
pub(crate) fn balanced(pair: &str, leaves: &[String]) -> String {
    let (left, right) = match leaves {
        [leaf] => return leaf.clone(),
        _ => leaves.split_at(leaves.len() / 2),
    };
    let (before, after) = pair.split_once('%').unwrap_or((pair, ""));
    before.replace('#', &balanced(pair, left)) + &balanced(pair, right) + after
}

/// `piece(0) piece(1) …`
pub(crate) fn each(n: usize, piece: impl FnMut(usize) -> String) -> String {
    (0..n).map(piece).collect()
}

/// `step` applied `n` times to `start`, at the type `a`, in a program of size `log n`.
pub(super) fn iterate(n: usize, a: &str, step: &str, start: &str) -> String {
    let digits = n.max(1).ilog(4) as usize + 1;
    let powers = each(digits, |i| match i.checked_sub(1) {
        None => format!("let r0:({a}) → {a} = {step} in "),
        Some(j) => format!("let r{i}:({a}) → {a} = λr:{a}. r{j} (r{j} (r{j} (r{j} r))) in "),
    });
    let calls = each(digits, |i| format!("(r{i} ").repeat((n >> (2 * i)) & 3));
    format!("({powers} {calls} ({start}){})", ")".repeat(calls.matches('(').count()))
}

impl Writer<'_, '_, '_> {
    pub(super) fn pick(&mut self, options: &[&'static str]) -> &'static str {
        self.choose.pick(options)
    }

    pub(super) fn carrier(&mut self) -> Carrier {
        let carrier = self.choose.pick(&[INT, INT, CODE, CODE, CLOSURE, PARTIAL]);
        Carrier { ty: self.pick(&[carrier.ty, carrier.ty, "⋆"]), ..carrier }
    }

    /// One of `n` places, mostly at an end.
    pub(super) fn place(&mut self, n: usize) -> usize {
        let anywhere = self.choose.below(64) * n / 64;
        self.choose.pick(&[0, n - 1, 0, n - 1, anywhere])
    }

    /// Such a place, `percent` times in a hundred.
    pub(super) fn perhaps(&mut self, percent: usize, n: usize) -> Option<usize> {
        Some(self.place(n)).filter(|_| self.choose.chance(percent))
    }
}

//! Mutants of reduction: Figure 7, and δ.

use super::{Mutant, rewrites};
use crate::spec::Coercion::*;
use crate::spec::Constant::{Bool, Int, Nat, Partial, Prim, Unit};
use crate::spec::Primitive::{Add, Less, Mul, Sub, Suc};
use crate::spec::constants::{delta, difference, product, sum};
use crate::spec::figure6::{CcCode::*, CcTerm::*};
use crate::spec::figure7::{CodeFrame::*, Frame::*};
use crate::spec::figure7::{code_frame, code_step, frame, is_inert, is_value, splice_free, step};
use crate::spec::substitution::substitute;
use crate::spec::{Integer, Label, Type};

pub(super) fn all() -> Vec<Mutant> {
    rewrites! {
        "unchecked-code-proj": "A code projection succeeds, whatever type was injected." { step:
            if is_value(V);
            if S != T;
            ------------------------------------ ["code-proj-blame", "code-proj"]
            Cast(Cast(V, CodeInj(S)), CodeProj(label, T)) => V,
        }
        "unchecked-proj": "A projection succeeds, whatever type was injected." { step:
            if is_value(V);
            if G != H;
            ------------------------------------ ["proj-blame", "proj"]
            Cast(Cast(V, Inj(G)), Proj(label, H)) => V,
        }
        "splice-is-value": "A quote that still holds a splice is a value." { is_value:
            ------------------------------------ ["value-quote"]
            Quote(M) => (),
        }
        "projection-is-inert": "A value under a code projection is a value." { is_inert:
            ------------------------------------ ["inert-code-proj"]
            CodeProj(label, T) => (),
        }
        "beta-does-not-wait": "β need not wait for its argument to be a value." { step:
            for M in substitute(N, x, V);
            ------------------------------------ ["β", "beta"]
            App(Lam(x, A, N), V) => M,
        }
        "argument-does-not-wait": "An argument may step before the function is a value." { frame:
            ------------------------------------ ["F-argument"]
            App(L, M) => (InArgument(L), M),
        }
        "right-to-left": "An argument is evaluated before its function." { frame:
            if is_value(M);
            ------------------------------------ ["F-function"]
            App(L, M) => (InFunction(M), L),

            ------------------------------------ ["F-argument"]
            App(L, M) => (InArgument(L), M),
        }
        "splices-right-to-left": "The splices of an application in code run from right to left." { code_frame:
            if splice_free(M);
            ------------------------------------ ["Fᵒ-function"]
            OApp(L, M) => (InOFunction(M), L),

            ------------------------------------ ["Fᵒ-argument"]
            OApp(L, M) => (InOArgument(L), M),
        }
        "reduction-under-lambda": "The body of a meta λ steps." { step:
            for N in step(M);
            ------------------------------------ ["ξ-lam"]
            Lam(x, A, M) => Lam(x, A, N),
        }
        "variable-steps": "A free meta variable steps to ()." { step:
            ------------------------------------ ["variable", "variable"]
            Var(x) => Const(Unit),
        }
        "fun-cast-swapped": "A proxy casts the argument with d and the result with c." { step:
            if is_value(V);
            if is_value(W);
            ------------------------------------ ["fun-cast", "fun-cast"]
            App(Cast(V, Arrow(c, d)), W) => Cast(App(V, Cast(W, d)), c),
        }
        "no-result-cast": "A proxy does not cast the result." { step:
            if is_value(V);
            if is_value(W);
            ------------------------------------ ["fun-cast", "fun-cast"]
            App(Cast(V, Arrow(c, d)), W) => App(V, Cast(W, c)),
        }
        "seq-reversed": "c ; d applies d first." { step:
            if is_value(V);
            ------------------------------------ ["seq", "seq"]
            Cast(V, Seq(c, d)) => Cast(Cast(V, d), c),
        }
        "seq-not-nested": "c ; d does not step where c is itself a sequence." { step:
            if is_value(V);
            if !matches!(c, Seq(..));
            ------------------------------------ ["seq", "seq"]
            Cast(V, Seq(c, d)) => Cast(Cast(V, c), d),
        }
        "identity-loops": "An identity cast steps to itself." { step:
            if is_value(V);
            ------------------------------------ ["id", "id"]
            Cast(V, Id(a)) => Cast(V, Id(a)),
        }
        "function-projection-blames": "A projection to ⋆ → ⋆ always blames." { step:
            if is_value(V);
            if G == H;
            let N = if matches!(G, Type::Fun(..)) { Blame(*label) } else { **V };
            ------------------------------------ ["proj", "proj"]
            Cast(Cast(V, Inj(G)), Proj(label, H)) => N,
        }
        "proj-blames-context": "A failed projection blames the complement of its label." { step:
            if is_value(V);
            if G != H;
            ------------------------------------ ["proj-blame", "proj-blame"]
            Cast(Cast(V, Inj(G)), Proj(label, H)) => Blame(Label::complement(label)),
        }
        "code-blame-is-positive": "A failed code projection forgets its label's polarity." { step:
            if is_value(V);
            if S != T;
            ------------------------------------ ["code-proj-blame", "code-proj-blame"]
            Cast(Cast(V, CodeInj(S)), CodeProj(label, T)) => Blame(Label::positive(label)),
        }
        "blame-flips-in-quote": "Blame changes polarity as it leaves a quote." { step:
            ------------------------------------ ["quote-splice-blame", "quote-splice-blame"]
            Quote(Splice(Blame(label))) => Blame(Label::complement(label)),
        }
        "splice-does-not-wait": "A quote is spliced while it still holds splices." { code_step:
            ------------------------------------ ["splice", "splice"]
            Splice(Quote(M)) => M,
        }
        "splice-drops-annotation": "Splicing drops the annotation at the root of the code." { code_step:
            if splice_free(M);
            let N = if let Ann(inner, _) = M { inner } else { M };
            ------------------------------------ ["splice", "splice"]
            Splice(Quote(M)) => N,
        }
        "subtraction-reversed": "m - n computes n - m." { delta:
            let r = difference(n, m);
            ------------------------------------ ["δ-sub"]
            Partial(Prim(Sub), Int(m)), Int(n) => Int(r),
        }
        "less-or-equal": "m < n holds of equal integers." { delta:
            let b = m <= n;
            ------------------------------------ ["δ-less"]
            Partial(Prim(Less), Int(m)), Int(n) => Bool(b),
        }
        "wrapping-addition": "A sum wraps around at 64 bits." { delta:
            let exact = sum(m, n);
            let r = m.to_i64().zip(n.to_i64()).map_or(exact, |(m, n)| Integer::small(m.wrapping_add(n)));
            ------------------------------------ ["δ-add"]
            Partial(Prim(Add), Int(m)), Int(n) => Int(r),
        }
        "floating-product": "A product is rounded to a 64-bit float." { delta:
            let exact = product(m, n);
            let r = exact.to_i64().map_or(exact, |r| Integer::small(r as f64 as i64));
            ------------------------------------ ["δ-mul"]
            Partial(Prim(Mul), Int(m)), Int(n) => Int(r),
        }
        "successor-is-int": "suc gives an Int." { delta:
            let r = sum(n, Integer::ONE);
            ------------------------------------ ["δ-suc"]
            Prim(Suc), Nat(n) => Int(r),
        }
    }
}

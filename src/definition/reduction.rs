//! Mutants of δ, and those of Figure 7 that need more than a rule file can say.

use super::{Mutant, rewrites};
use crate::spec::Coercion::*;
use crate::spec::Constant::{Bool, Int, Nat, Partial, Prim};
use crate::spec::Primitive::{Add, Less, Mul, Sub, Suc};
use crate::spec::constants::{delta, difference, product, sum};
use crate::spec::figure6::{CcCode::*, CcTerm::*};
use crate::spec::figure7::{code_step, is_value, splice_free, step};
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

        "seq-not-nested": "c ; d does not step where c is itself a sequence." { step:
            if is_value(V);
            if !matches!(c, Seq(..));
            ------------------------------------ ["seq", "seq"]
            Cast(V, Seq(c, d)) => Cast(Cast(V, c), d),
        }

        "function-projection-blames": "A projection to ⋆ → ⋆ always blames." { step:
            if is_value(V);
            if G == H;
            let N = if matches!(G, Type::Fun(..)) { Blame(*label) } else { **V };
            ------------------------------------ ["proj", "proj"]
            Cast(Cast(V, Inj(G)), Proj(label, H)) => N,
        }

        "code-blame-is-positive": "A failed code projection forgets its label's polarity." { step:
            if is_value(V);
            if S != T;
            ------------------------------------ ["code-proj-blame", "code-proj-blame"]
            Cast(Cast(V, CodeInj(S)), CodeProj(label, T)) => Blame(Label::positive(label)),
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

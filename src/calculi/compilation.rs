//! Mutants of cast insertion: Figures 8 and 9.

use super::{Mutant, rewrites};
use crate::spec::Coercion::{Arrow, CodeId};
use crate::spec::Label;
use crate::spec::Type::{Code, CodeStar, Fun, Star};
use crate::spec::figure3::consistent;
use crate::spec::figure4::{CodeTerm::*, MetaTerm::*};
use crate::spec::figure6 as cc;
use crate::spec::figure8::coerce;
use crate::spec::figure9::{compile, compile_check, compile_synthesize};

pub(super) fn all() -> Vec<Mutant> {
    rewrites! {
        "no-argument-cast": "An argument is passed with no cast." { compile:
            for (Fun(A1, A2), Lc) in compile(Γ, L);
            for (B, Mc) in compile(Γ, M);
            if consistent(A1, B);
            ------------------------------------ ["⇝ᵐ-app"]
            Γ, App(label, L, M) => (A2, cc::App(Lc, Mc)),
        }
        "backward-argument-cast": "An argument is cast from the parameter's type to its own." { compile:
            for (Fun(A1, A2), Lc) in compile(Γ, L);
            for (B, Mc) in compile(Γ, M);
            for c in coerce(A1, B, label);
            ------------------------------------ ["⇝ᵐ-app"]
            Γ, App(label, L, M) => (A2, cc::App(Lc, cc::Cast(Mc, c))),
        }
        "optional-identity-cast": "A cast between equal types may also be left out." { compile:
            for (Fun(A1, A2), Lc) in compile(Γ, L);
            let Const(k) = M;
            if k.ty() == *A1;
            ------------------------------------ ["⇝ᵐ-app-same"]
            Γ, App(label, L, M) => (A2, cc::App(Lc, cc::Const(k))),
        }
        "no-function-cast": "A function of type ⋆ is called with no cast to ⋆ → ⋆." { compile:
            for (Star, Lc) in compile(Γ, L);
            for (A, Mc) in compile(Γ, M);
            for d in coerce(A, Star, label);
            ------------------------------------ ["⇝ᵐ-app⋆"]
            Γ, App(label, L, M) => (Star, cc::App(Lc, cc::Cast(Mc, d))),
        }
        "dynamic-argument-blames-context": "The cast of an argument to ⋆ has the complement of the label." { compile:
            for (Star, Lc) in compile(Γ, L);
            for (A, Mc) in compile(Γ, M);
            for c in coerce(Star, Fun(Star, Star), label);
            for d in coerce(A, Star, Label::complement(label));
            ------------------------------------ ["⇝ᵐ-app⋆"]
            Γ, App(label, L, M) => (Star, cc::App(cc::Cast(Lc, c), cc::Cast(Mc, d))),
        }
        "no-splice-cast": "A spliced term is not cast to Code T." { compile_check:
            for (A, Mc) in compile(Γ, M);
            if consistent(A, Code(T));
            ------------------------------------ ["⇝ᵒ-splice"]
            Γ, Splice(label, M), T => cc::Splice(Mc),
        }
        "splice-blames-context": "The cast of a splice has the complement of the label." { compile_check:
            for (A, Mc) in compile(Γ, M);
            for c in coerce(A, Code(T), Label::complement(label));
            ------------------------------------ ["⇝ᵒ-splice"]
            Γ, Splice(label, M), T => cc::Splice(cc::Cast(Mc, c)),
        }
        "annotations-compiled-away": "Compilation drops the annotations of code." { compile_synthesize:
            for Mc in compile_check(Γ, M, T);
            ------------------------------------ ["⇝ᵒ-ann"]
            Γ, Ann(M, T) => (T, Mc),
        }
        "unpolarized-labels": "coerce keeps the label on the argument side of a function." { coerce:
            for c in coerce(C, A, label);
            for d in coerce(B, D, label);
            ------------------------------------ ["coerce-fun"]
            Fun(A, B), Fun(C, D), label => Arrow(c, d),
        }
        "result-blames-context": "coerce complements the label on both sides of a function." { coerce:
            for c in coerce(C, A, Label::complement(label));
            for d in coerce(B, D, Label::complement(label));
            ------------------------------------ ["coerce-fun"]
            Fun(A, B), Fun(C, D), label => Arrow(c, d),
        }
        "covariant-coerce": "coerce casts a function's argument in the direction of its result." { coerce:
            for c in coerce(A, C, Label::complement(label));
            for d in coerce(B, D, label);
            ------------------------------------ ["coerce-fun"]
            Fun(A, B), Fun(C, D), label => Arrow(c, d),
        }
        "code-projection-is-identity": "coerce gives an identity from Code⋆ to Code T." { coerce:
            ------------------------------------ ["coerce-code-proj"]
            CodeStar, Code(T), label => CodeId(T),
        }
        "coerce-any-code": "coerce is defined from Code S to any Code T." { coerce:
            ------------------------------------ ["coerce-code"]
            Code(S), Code(T), label => CodeId(T),
        }
    }
}

pub(super) fn equivalent() -> Vec<Mutant> {
    rewrites! {
        "splice-as-printed": "⇝ᵒ-splice lacks its premise A ∼ Code T, as in the paper: coerce is defined only where it holds." { compile_check:
            for (A, Mc) in compile(Γ, M);
            for c in coerce(A, Code(T), label);
            ------------------------------------ ["⇝ᵒ-splice"]
            Γ, Splice(label, M), T => cc::Splice(cc::Cast(Mc, c)),
        }
        "call-without-consistency": "⇝ᵐ-app lacks its premise A₁ ∼ B: coerce is defined only where it holds." { compile:
            for (Fun(A1, A2), Lc) in compile(Γ, L);
            for (B, Mc) in compile(Γ, M);
            for c in coerce(B, A1, label);
            ------------------------------------ ["⇝ᵐ-app"]
            Γ, App(label, L, M) => (A2, cc::App(Lc, cc::Cast(Mc, c))),
        }
    }
}

//! Mutants of the typing rules: Figures 3 to 6.

use super::{Mutant, rewrites};
use crate::spec::BaseType;
use crate::spec::Binding::{MType, OType};
use crate::spec::Coercion::{Arrow, Seq};
use crate::spec::Type::{Base, Code, CodeStar, Fun, Star};
use crate::spec::engine::as_function;
use crate::spec::figure3::consistent;
use crate::spec::figure4::{CodeTerm::*, MetaTerm::*, check, meta_type, synthesize};
use crate::spec::figure5::coercion_type;
use crate::spec::figure6::{self as cc, cc_type};
use crate::spec::figure8::coerce;
use crate::spec::figure9::{compile, compile_check, compile_synthesize};
use crate::spec::syntax::{extend, lookup};

pub(super) fn all() -> Vec<Mutant> {
    rewrites! {
        "all-code-consistent": "Code S is consistent with Code T, whatever S and T are." { consistent:
            ------------------------------------ ["∼-code"]
            Code(S), Code(T) => (),
        }
        "nat-consistent-with-int": "Nat is consistent with Int." { consistent:
            ------------------------------------ ["∼-nat-int"]
            Base(BaseType::Nat), Base(BaseType::Int) => (),
        }
        "consistency-ignores-parameters": "Function types are consistent if their results are." { consistent:
            if consistent(B1, B2);
            ------------------------------------ ["∼-fun"]
            Fun(A1, B1), Fun(A2, B2) => (),
        }
        "consistency-ignores-results": "Function types are consistent if their parameters are." { consistent:
            if consistent(A1, A2);
            ------------------------------------ ["∼-fun"]
            Fun(A1, B1), Fun(A2, B2) => (),
        }
        "unchecked-argument": "An argument need not be consistent with its parameter." { meta_type:
            for Fun(A1, A2) in meta_type(Γ, L);
            for B in meta_type(Γ, M);
            ------------------------------------ ["⊢ᵐ-app"]
            Γ, App(label, L, M) => A2,
        }
        "no-shadowing": "A meta λ may not reuse a name that is in scope." { meta_type:
            let None = lookup(Γ, x);
            for B in meta_type(extend(Γ, x, MType(A)), M);
            ------------------------------------ ["⊢ᵐ-lam"]
            Γ, Lam(x, A, M) => Fun(A, B),
        } { compile:
            let None = lookup(Γ, x);
            for (B, Mc) in compile(extend(Γ, x, MType(A)), M);
            ------------------------------------ ["⇝ᵐ-lam"]
            Γ, Lam(x, A, M) => (Fun(A, B), cc::Lam(x, A, Mc)),
        }
        "call-has-parameter-type": "A call has the type of the parameter, not of the result." { meta_type:
            for Fun(A1, A2) in meta_type(Γ, L);
            for B in meta_type(Γ, M);
            if consistent(A1, B);
            ------------------------------------ ["⊢ᵐ-app"]
            Γ, App(label, L, M) => A1,
        }
        "untyped-dynamic-argument": "The argument of a function of type ⋆ need have no type." { meta_type:
            for Star in meta_type(Γ, L);
            ------------------------------------ ["⊢ᵐ-app⋆"]
            Γ, App(label, L, M) => Star,
        }
        "object-variable-in-metaterm": "An object variable may be used at the meta level." { meta_type:
            let Some(MType(A) | OType(A)) = lookup(Γ, x);
            ------------------------------------ ["⊢ᵐ-var"]
            Γ, Var(x) => A,
        }
        "quote-has-two-types": "A quote also has the type Code⋆." { meta_type:
            for T in synthesize(Γ, M);
            ------------------------------------ ["⊢ᵐ-quote⋆"]
            Γ, Quote(M) => CodeStar,
        }
        "meta-variable-in-code": "A meta variable may be used in code with no splice." { synthesize:
            let Some(OType(T) | MType(T)) = lookup(Γ, x);
            ------------------------------------ ["⊢ᵒ-var"]
            Γ, OVar(x) => T,
        }
        "unchecked-annotation": "An annotation in code is believed." { synthesize:
            ------------------------------------ ["⊢ᵒ-ann"]
            Γ, Ann(M, T) => T,
        }
        "unchecked-splice": "A splice need not be consistent with Code T." { check:
            for A in meta_type(Γ, M);
            ------------------------------------ ["⊢ᵒ-splice"]
            Γ, Splice(label, M), T => (),
        }
        "object-parameter-has-result-type": "An object λ binds its variable at its result type." { check:
            if check(extend(Γ, x, OType(T)), M, T);
            ------------------------------------ ["⊢ᵒ-lam"]
            Γ, OLam(x, M), Fun(S, T) => (),
        }
        "code-checks-at-any-type": "Code that has some type checks against every type, in both figures." { check:
            for S in synthesize(Γ, M);
            ------------------------------------ ["⊢ᵒ-check-infer"]
            Γ, M, T => (),
        } { compile_check:
            for (S, Mc) in compile_synthesize(Γ, M);
            ------------------------------------ ["⇝ᵒ-check-infer"]
            Γ, M, T => Mc,
        }
        "synthesizing-splice": "A splice of a term of type Code T synthesizes T." { synthesize:
            for Code(T) in meta_type(Γ, M);
            ------------------------------------ ["⊢ᵒ-splice⇒"]
            Γ, Splice(label, M) => T,
        } { compile_synthesize:
            for (Code(T), Mc) in compile(Γ, M);
            for c in coerce(Code(T), Code(T), label);
            ------------------------------------ ["⇝ᵒ-splice⇒"]
            Γ, Splice(label, M) => (T, cc::Splice(cc::Cast(Mc, c))),
        }
        "covariant-function-coercion": "The type of c → d is covariant in c." { coercion_type:
            for (A1, B1) in coercion_type(c);
            for (A2, B2) in coercion_type(d);
            ------------------------------------ ["⊢-fun"]
            Arrow(c, d) => (Fun(A1, A2), Fun(B1, B2)),
        }
        "unchecked-sequence": "In c ; d, the source of d need not be the target of c." { coercion_type:
            for (A, B1) in coercion_type(c);
            for (B2, C) in coercion_type(d);
            ------------------------------------ ["⊢-seq"]
            Seq(c, d) => (A, C),
        }
        "blame-has-type-star": "blame ℓ has the type ⋆ and no other." { cc_type:
            ------------------------------------ ["⊢ᶜ-blame"]
            Γ, cc::Blame(label) => Star,
        }
        "unchecked-cast-source": "In MetaCC, a term need not have the source type of its cast." { cc_type:
            for A1 in cc_type(Γ, M);
            for (A, B) in coercion_type(c);
            ------------------------------------ ["⊢ᶜ-cast"]
            Γ, cc::Cast(M, c) => B,
        }
        "unchecked-cc-argument": "In MetaCC, an argument need not have its parameter's type." { cc_type:
            for C in cc_type(Γ, L);
            let Fun(A, B) = as_function(C);
            for A1 in cc_type(Γ, M);
            ------------------------------------ ["⊢ᶜ-app"]
            Γ, cc::App(L, M) => B,
        }
    }
}

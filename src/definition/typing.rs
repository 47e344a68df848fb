//! Mutants of typing and cast insertion that need more than a rule file can say.

use super::{Mutant, rewrites};
use crate::spec::Binding::{MType, OType};
use crate::spec::Type::Fun;
use crate::spec::figure4::{CodeTerm::*, MetaTerm::*, meta_type, synthesize};
use crate::spec::figure6 as cc;
use crate::spec::figure9::compile;
use crate::spec::syntax::lookup;

pub(super) fn all() -> Vec<Mutant> {
    rewrites! {
        "object-variable-in-metaterm": "An object variable may be used at the meta level." { meta_type:
            let Some(MType(A) | OType(A)) = lookup(Γ, x);
            ------------------------------------ ["⊢ᵐ-var"]
            Γ, Var(x) => A,
        }

        "meta-variable-in-code": "A meta variable may be used in code with no splice." { synthesize:
            let Some(OType(T) | MType(T)) = lookup(Γ, x);
            ------------------------------------ ["⊢ᵒ-var"]
            Γ, OVar(x) => T,
        }

        "optional-identity-cast": "A cast between equal types may also be left out." { compile:
            for (Fun(A1, A2), Lc) in compile(Γ, L);
            let Const(k) = M;
            if k.ty() == *A1;
            ------------------------------------ ["⇝ᵐ-app-same"]
            Γ, App(label, L, M) => (A2, cc::App(Lc, cc::Const(k))),
        }
    }
}

//! The forms and the judgments that the harness knows by their role in the paper.

use crate::spec::grammar::*;
use metagtlc_rules::{Form, Sort, Statement};
use std::sync::LazyLock;

static STATEMENT: Sort = &metagtlc_rules::form::STATEMENT;

macro_rules! roles {
    ($($sort:ident { $($role:ident $name:literal),* })*) => {
        /// Something for each role: its form, or the number that a search has for that.
        #[derive(Clone)]
        pub(crate) struct Roles<T> { $($(pub(crate) $role: T,)*)* }

        pub(crate) static FORMS: LazyLock<Roles<&'static Form>> =
            LazyLock::new(|| Roles { $($($role: GRAMMAR.form($name, $sort),)*)* });

        impl<T: Copy> Roles<T> {
            pub(crate) fn map<U>(&self, mut change: impl FnMut(T) -> U) -> Roles<U> {
                Roles { $($($role: change(self.$role),)*)* }
            }
        }
    };
}

roles! {
    TYPE { star "Star", code_star "CodeStar", code "Code", fun "Fun" }
    BINDING { otype "OType", mtype "MType" }
    ENV { empty "EMPTY", extend "extend" }
    CONSTANT { nat "Nat", int "Int", bool "Bool", unit "Unit", prim "Prim", partial "Partial" }
    BOOLEAN { yes "true", no "false" }
    META { var "Var", constant "Const", lam "Lam", app "App", quote "Quote" }
    CODE { ovar "OVar", oconst "OConst", olam "OLam", oapp "OApp", ann "Ann", splice "Splice" }
    CC_TERM { cc_app "App", cast "Cast", blame "Blame" }
    CC_CODE { cc_splice "Splice" }
    COERCION {
        id "Id", inj "Inj", proj "Proj", arrow "Arrow", seq "Seq",
        code_id_star "CodeIdStar", code_id "CodeId", code_inj "CodeInj", code_proj "CodeProj"
    }
    RESULT { object "Object", blamed "Blamed", diverge "Diverge" }
    STATEMENT {
        consistent "consistent", meta_type "meta_type", coercion_type "coercion_type",
        cc_type "cc_type", cc_code_type "cc_code_type", is_value "is_value", frame "frame",
        step "step", code_step "code_step", ground "ground", coerce "coerce", compile "compile",
        no_meta_variables "no_meta_variables", result_type "result_type", lookup "lookup",
        type_of "type_of", splice_free "splice_free", is_ground "is_ground", steps "steps",
        is_fresh "is_fresh"
    }
}

/// Whether a sort is one of terms, at either level, of either language.
pub(crate) fn is_term(sort: Sort) -> bool {
    [META, CODE, CC_TERM, CC_CODE].contains(&sort)
}

/// Whether it says that something steps, at either level.
pub(crate) fn is_step(statement: &Statement) -> bool {
    statement.is(FORMS.step.name) || statement.is(FORMS.code_step.name)
}

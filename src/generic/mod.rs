//! A calculus on generic terms, where the search runs its judgments in any direction.

mod conditions;
mod convert;
#[cfg(test)]
mod tests;

pub(crate) use convert::Typed;

use crate::definition::{declared_bases, declared_word};
use crate::spec::grammar::*;
use crate::spec::{Constant, Type, Variant};
use metagtlc_rules::search::{Language, Tag};
use metagtlc_rules::{Grammar, Sort, Term};

macro_rules! tags {
    ($($field:ident $name:literal $sort:expr,)*) => {
        /// The forms and the judgments that the paper has.
        pub(crate) struct Tags { $(pub(crate) $field: Tag),* }

        impl Tags {
            fn new(language: &Language) -> Tags {
                Tags { $($field: language.tag(GRAMMAR.form($name, $sort))),* }
            }
        }
    };
}

static STATEMENT: Sort = &metagtlc_rules::form::STATEMENT;

tags! {
    star "Star" TYPE, code_star "CodeStar" TYPE, code "Code" TYPE, fun "Fun" TYPE,
    otype "OType" BINDING, empty "EMPTY" ENV,
    nat "Nat" CONSTANT, int "Int" CONSTANT, bool "Bool" CONSTANT, unit "Unit" CONSTANT,
    prim "Prim" CONSTANT, partial "Partial" CONSTANT, yes "true" BOOLEAN, no "false" BOOLEAN,
    var "Var" META, constant "Const" META, lam "Lam" META, app "App" META, quote "Quote" META,
    ovar "OVar" CODE, oconst "OConst" CODE, olam "OLam" CODE, oapp "OApp" CODE, ann "Ann" CODE,
    splice "Splice" CODE, cc_app "App" CC_TERM, cc_splice "Splice" CC_CODE, cast "Cast" CC_TERM,
    blame "Blame" CC_TERM, id "Id" COERCION, inj "Inj" COERCION, proj "Proj" COERCION,
    arrow "Arrow" COERCION, seq "Seq" COERCION, code_id_star "CodeIdStar" COERCION,
    code_id "CodeId" COERCION, code_inj "CodeInj" COERCION, code_proj "CodeProj" COERCION,
    meta_type "meta_type" STATEMENT, compile "compile" STATEMENT, cc_type "cc_type" STATEMENT,
    is_value "is_value" STATEMENT, step "step" STATEMENT, code_step "code_step" STATEMENT,
    lookup "lookup" STATEMENT, mtype "MType" BINDING, extend "extend" ENV, type_of "type_of" STATEMENT, frame "frame" STATEMENT,
    no_meta_variables "no_meta_variables" STATEMENT, cc_code_type "cc_code_type" STATEMENT,
    splice_free "splice_free" STATEMENT, coerce "coerce" STATEMENT, consistent "consistent" STATEMENT,
    coercion_type "coercion_type" STATEMENT,
}

pub(crate) struct Model {
    pub(crate) language: Language,
    pub(crate) tags: Tags,
    bases: Vec<(Tag, &'static Type<'static>)>,
    /// The primitives are here as forms of their own sort.
    constants: Vec<(Tag, &'static Constant<'static>)>,
}

impl Model {
    /// [`Language::finish`] must follow, once any further rule has been compiled.
    pub(crate) fn new(calculus: &Variant, grammar: &Grammar) -> Model {
        let mut language = Language::new(grammar);
        let written = || calculus.trees().flat_map(|(_, rule)| rule.terms()).filter_map(Term::form);
        let mut declared = |word: &str, sort| {
            let new = declared_word(word, sort);
            let known =
                grammar.forms.iter().copied().chain(written()).find(|form| form.name == new.name);
            language.add_form(known.unwrap_or_else(|| metagtlc_rules::forever(new)))
        };
        let mut bases = Vec::from_iter(
            declared_bases(calculus).into_iter().map(|ty| (declared(&ty.to_string(), BASE), ty)),
        );
        let added = calculus
            .constants()
            .iter()
            .filter_map(|k| if let Constant::Added(own) = k { Some((own.name, k)) } else { None });
        let mut constants = Vec::from_iter(added.map(|(name, k)| (declared(name, CONSTANT), k)));
        for ty in [Type::NAT, Type::INT, Type::BOOL, Type::UNIT] {
            bases.push((language.tag(GRAMMAR.form(&ty.to_string(), BASE)), ty));
        }
        for k in &conditions::PRIMITIVES {
            let Constant::Prim(p) = k else { continue };
            constants.push((language.tag(GRAMMAR.form(&format!("{p:?}"), PRIMITIVE)), k));
        }
        let mut model = Model { tags: Tags::new(&language), language, bases, constants };
        conditions::define(&mut model, grammar);
        for (number, rule) in calculus.trees() {
            // Blame has every type, and ends a run.
            let is_blame = rule.premises.len() < 2
                && rule.conclusion.inputs().any(|it| it.form_name() == "Blame");
            let clause = model.language.add(Some(number), rule);
            clause.weight = if is_blame { 1 } else { clause.weight };
        }
        model
    }
}

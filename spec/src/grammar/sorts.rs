//! The sorts of the paper, and the letters that stand for them.

use metagtlc_rules::form::Literals::{Integers, Names, Naturals, NonZero};
use metagtlc_rules::{Sort, SortInfo};

macro_rules! sorts {
    ($($id:ident $name:literal $description:literal $letter:literal $({ $($field:tt)* })?)*) => {$(
        pub static $id: Sort = {
            static INFO: SortInfo = SortInfo { $($($field)*,)? ..SortInfo::new($name, $description, $letter) };
            &INFO
        };
    )*};
}

sorts! {
    TYPE        "Ty"         "a metalanguage type"     "A"
    OBJECT      "ObjectTy"   "an object type"          "T"   { within: Some(TYPE) }
    BASE        "BaseType"   "a base type"             "ι"   { within: Some(OBJECT) }
    BINDING     "Binding"    "a binding"               "b"
    ENV         "Env"        "a context"               "Γ"
    NAME        "Name"       "a variable"              "x"   { literals: Names }
    LABEL       "Label"      "a label"                 "ℓ"   { literals: NonZero }
    CONSTANT    "Constant"   "a constant"              "k"
    INTEGER     "Int"        "an integer"              "m"   { literals: Integers }
    NATURAL     "Nat"        "a natural number"        "n"   { literals: Naturals }
    BOOLEAN     "Bool"       "a truth value"           "b"
    PRIMITIVE   "Primitive"  "a primitive"             "p"
    META        "MetaTerm"   "a metaterm of MetaGTLC"  "M"
    CODE        "CodeTerm"   "code of MetaGTLC"        "M"
    NODE        "Node"       "a term or code"          "N"
    CC_TERM     "CcTerm"     "a term of MetaCC"        "Mᶜ"
    CC_CODE     "CcCode"     "code of MetaCC"          "Mᶜ"
    COERCION    "Coercion"   "a coercion"              "c"
    FRAME       "Frame"      "a frame"                 "F"
    CODE_FRAME  "CodeFrame"  "a code frame"            "Fᵒ"
    RESULT      "EvalResult" "a result"                "r"
    HINT        "Hint"       "a hint"                  "hint" { is_hint: true }
}

pub(super) fn letters() -> Vec<(&'static str, Vec<Sort>)> {
    let groups = [
        ("A B C D G H a", vec![TYPE]),
        ("S T", vec![OBJECT]),
        ("ι", vec![BASE]),
        ("L M N", vec![META, CODE, CC_TERM, CC_CODE]),
        ("V W", vec![CC_TERM]),
        ("c d i", vec![COERCION]),
        ("x y z", vec![NAME]),
        ("k", vec![CONSTANT]),
        ("ℓ", vec![LABEL]),
        ("Γ", vec![ENV]),
        ("F", vec![FRAME, CODE_FRAME]),
    ];
    let each = |(letters, sorts): (&'static str, Vec<Sort>)| {
        letters.split(' ').map(move |one| (one, sorts.clone()))
    };
    groups.into_iter().flat_map(each).collect()
}

pub(super) fn superscripts() -> Vec<(&'static str, Vec<Sort>)> {
    vec![
        ("ᵐ", vec![META]),
        ("ᵒ", vec![CODE, CC_CODE, CODE_FRAME]),
        ("ᶜ", vec![CC_TERM, CC_CODE]),
        ("ᵒᶜ", vec![CC_CODE]),
        ("ˢ", vec![CODE, CC_CODE]),
    ]
}

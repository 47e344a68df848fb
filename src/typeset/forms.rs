//! The paper's notation, as one table. Rules are printed from it and read by it.

use Sort::*;

/// What a piece of a rule stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    /// A premise or a conclusion.
    Statement,
    Type,
    Object,
    Binding,
    Env,
    Name,
    Constant,
    Label,
    Meta,
    Code,
    CcTerm,
    CcCode,
    Coercion,
    Frame,
    CodeFrame,
    /// The input of `cc_code_type` that the paper does not have.
    Hint,
}

/// How a constructor, a function or a judgment is written.
pub(crate) struct Form {
    /// Its name in the source of `spec/`.
    pub(crate) head: &'static str,
    /// How tightly it binds, from 0 to [`ATOM`].
    pub(crate) level: u8,
    /// `{n}` is a part, and `{n:level}` one that needs parentheses if it binds less tightly.
    pub(crate) template: &'static str,
    /// For each use, its own sort and then those of its parts.
    pub(crate) sorts: &'static [&'static [Sort]],
}

pub(crate) const ATOM: u8 = 4;

macro_rules! forms {
    ($($head:literal $level:literal $template:literal $([$($sort:ident)*])+)*) => {
        &[$(Form { head: $head, level: $level, template: $template, sorts: &[$(&[$($sort),*]),+] }),*]
    };
}

/// Where a head has two forms, the first is printed.
pub(crate) const FORMS: &[Form] = forms! {
    "Star"        4 "⋆"               [Type]
    "CodeStar"    4 "Code⋆"           [Type]
    "Code"        2 "Code {0:4}"      [Type Object]
    "Fun"         1 "{0:2} → {1:1}"   [Type Type Type] [Object Object Object]
    "ground"      0 "ground {0:4}"    [Type Type]
    "OType"       0 "otype {0}"       [Binding Object]
    "MType"       0 "mtype {0}"       [Binding Type]
    "None"        4 "∅"               [Binding]
    "lookup"      4 "{0:4}({1})"      [Binding Env Name]
    "EMPTY"       4 "∅"               [Env]
    "extend"      0 "{0}, {1}:{2}"    [Env Env Name Binding]
    "complement"  4 "{0:4}\u{304}"    [Label Label]
    "delta"       4 "δ({0}, {1})"     [Constant Constant Constant]

    "Var"         4 "{0}"                [Meta Name] [CcTerm Name]
    "OVar"        4 "{0}"                [Code Name] [CcCode Name]
    "Const"       4 "{0}"                [Meta Constant] [CcTerm Constant]
    "OConst"      4 "{0}"                [Code Constant] [CcCode Constant]
    "Lam"         1 "λ{0}:{1}. {2:1}"    [Meta Name Type Meta] [CcTerm Name Type CcTerm]
    "OLam"        1 "λ{0}. {1:1}"        [Code Name Code] [CcCode Name CcCode]
    "App"         4 "({1:2} {2:3})^{0}"  [Meta Label Meta Meta]
    "App"         2 "{1:2} {2:3}"        [Meta Label Meta Meta]
    "App"         2 "{0:2} {1:3}"        [CcTerm CcTerm CcTerm]
    "OApp"        2 "{0:2} {1:3}"        [Code Code Code] [CcCode CcCode CcCode]
    "Quote"       4 "≺{0}≻"              [Meta Code] [CcTerm CcCode]
    "Ann"         0 "{0:2} : {1}"        [Code Code Object] [CcCode CcCode Object]
    "Splice"      3 "~^{0}{1:4}"         [Code Label Meta]
    "Splice"      3 "~{1:4}"             [Code Label Meta]
    "Splice"      3 "~{0:4}"             [CcCode CcTerm]
    "Cast"        3 "{0:3}⟨{1}⟩"         [CcTerm CcTerm Coercion]
    "Blame"       2 "blame {0}"          [CcTerm Label]
    "substitute"  3 "{0:3}[{1} := {2}]"  [CcTerm CcTerm Name CcTerm]
    "plug"        3 "{0:3}[{1}]"         [CcTerm Frame CcTerm]
    "plug_code"   3 "{0:3}[{1}]"         [CcCode CodeFrame CcCode]

    "Id"          2 "id {0:4}"                [Coercion Type]
    "Inj"         3 "{0:4}!"                  [Coercion Type]
    "Proj"        3 "{1:4}?^{0}"              [Coercion Label Type]
    "Arrow"       1 "{0:2} → {1:1}"           [Coercion Coercion Coercion]
    "Seq"         0 "{0:1} ; {1}"             [Coercion Coercion Coercion]
    "CodeIdStar"  4 "code-id⋆"                [Coercion]
    "CodeId"      2 "code-id {0:4}"           [Coercion Object]
    "CodeInj"     2 "code! {0:4}"             [Coercion Object]
    "CodeProj"    2 "code?^{0} {1:4}"         [Coercion Label Object]
    "coerce"      0 "coerce {0:4} {1:4} {2}"  [Coercion Type Type Label]

    "InFunction"   2 "□ {0:3}"  [Frame CcTerm]
    "InArgument"   2 "{0:2} □"  [Frame CcTerm]
    "InCast"       3 "□⟨{0}⟩"   [Frame Coercion]
    "InOFunction"  2 "□ {0:3}"  [CodeFrame CcCode]
    "InOArgument"  2 "{0:2} □"  [CodeFrame CcCode]
    "InAnn"        0 "□ : {0}"  [CodeFrame Object]
    "InOLam"       1 "λ{0}. □"  [CodeFrame Name]

    "consistent"          0 "{0} ∼ {1}"               [Statement Type Type]
    "synthesize"          0 "{0} ⊢ᵒ {1} ⇒ {2}"        [Statement Env Code Object]
    "check"               0 "{0} ⊢ᵒ {1} ⇐ {2}"        [Statement Env Code Object]
    "meta_type"           0 "{0} ⊢ᵐ {1} : {2}"        [Statement Env Meta Type]
    "coercion_type"       0 "⊢ {0} : {1} ⇒ {2}"       [Statement Coercion Type Type]
    "cc_code_type"        0 "{0} ⊢ᵒᶜ {1:2} : {3}"     [Statement Env CcCode Hint Object]
    "cc_type"             0 "{0} ⊢ᶜ {1} : {2}"        [Statement Env CcTerm Type]
    "is_inert"            0 "inert {0:3}"             [Statement Coercion]
    "is_value"            0 "value {0:3}"             [Statement CcTerm]
    "step"                0 "{0} ⟶ {1}"               [Statement CcTerm CcTerm]
    "code_step"           0 "{0} ⟶ₒ {1}"              [Statement CcCode CcCode]
    "compile_synthesize"  0 "{0} ⊢ᵒ {1} ⇒ {2} ⇝ {3}"  [Statement Env Code Object CcCode]
    "compile_check"       0 "{0} ⊢ᵒ {1} ⇐ {2} ⇝ {3}"  [Statement Env Code Object CcCode]
    "compile"             0 "{0} ⊢ᵐ {1} : {2} ⇝ {3}"  [Statement Env Meta Type CcTerm]
    "no_meta_variables"   0 "Emptyᵐ ({0})"            [Statement Env]

    "type_of"      0 "{0} : {1}"          [Statement Constant Type]
    "unknown"      0 "any {0:4}"          [Statement Type]
    "is_atomic"    0 "atomic {0:4}"       [Statement Type]
    "is_ground"    0 "{0:4} is ground"    [Statement Type]
    "splice_free"  0 "splice-free {0:3}"  [Statement CcCode]
    "is_free"      0 "{0} ∈ FV({1})"      [Statement Name CcTerm] [Statement Name CcCode]
    "is_not_free"  0 "{0} ∉ FV({1})"      [Statement Name CcTerm] [Statement Name CcCode]
    "!"            0 "¬ {0}"              [Statement Statement]
    "==" 0 "{0} = {1}"
        [Statement Type Type] [Statement Binding Binding] [Statement Env Env] [Statement Name Name]
        [Statement Constant Constant] [Statement Label Label] [Statement Coercion Coercion]
        [Statement Meta Meta] [Statement Code Code] [Statement CcTerm CcTerm] [Statement CcCode CcCode]
    "!=" 0 "{0} ≠ {1}"
        [Statement Type Type] [Statement Binding Binding] [Statement Env Env] [Statement Name Name]
        [Statement Constant Constant] [Statement Label Label] [Statement Coercion Coercion]
        [Statement Meta Meta] [Statement Code Code] [Statement CcTerm CcTerm] [Statement CcCode CcCode]
};

/// What only the source of `spec/` has, by name and number of parts. It is printed and never read.
#[rustfmt::skip]
pub(super) const SOURCE_FORMS: &[(&str, usize, &str)] = &[
    ("Base", 1, "{0}"), ("Some", 1, "{0}"), ("", 3, "{0}, {1}:{2}"),
    ("unify", 2, "{0} = {1}"), ("innermost", 2, "{0} = {1}"), ("guess_parameter", 3, "any {1}"),
    ("as_function", 2, "{0} = {1}"), ("as_code", 2, "{0} = {1}"),
    ("result_type", 2, "⊢ {0} : {1}"), ("Object", 1, "{0}"), ("Blamed", 1, "blame {0}"), ("Diverge", 0, "diverge"),
    ("Nat", 1, "{0}"), ("Int", 1, "{0}"), ("Bool", 1, "{0}"), ("Prim", 1, "{0}"), ("Partial", 2, "({1} {0})"),
    ("Add", 0, "+"), ("Sub", 0, "−"), ("Mul", 0, "×"), ("Less", 0, "<"), ("Not", 0, "not"), ("Suc", 0, "suc"),
    ("ONE", 0, "1"), ("is_binary", 1, "binary {0}"), ("<", 2, "({0} < {1})"),
    ("sum", 3, "{2} = {0} + {1}"), ("difference", 3, "{2} = {0} − {1}"), ("product", 3, "{2} = {0} × {1}"),
    ("replace", 4, "{3} is {0} with {2} for each free {1}"), ("under_binder", 5, "[{2} := {3}] enters λ{0}. {1} as λ{4}"),
    ("has_free", 2, "{1} ∈ FV({0})"), ("fresh", 4, "{3} fresh"),
];

/// The sorts that each letter may have. A superscript narrows those of a term or a frame.
pub(crate) const LETTERS: &[(&str, &[Sort])] = &[
    ("ABCDGHa", &[Type]),
    ("STι", &[Type, Object]),
    ("LMN", &[Meta, Code, CcTerm, CcCode]),
    ("VW", &[CcTerm]),
    ("cdi", &[Coercion]),
    ("xyz", &[Name]),
    ("k", &[Constant]),
    ("ℓ", &[Label]),
    ("Γ", &[Env]),
    ("F", &[Frame, CodeFrame]),
];

pub(crate) const SUPERSCRIPTS: &[(&str, &[Sort])] = &[
    ("ᵐ", &[Meta]),
    ("ᵒ", &[Code, CcCode, CodeFrame]),
    ("ᶜ", &[CcTerm, CcCode]),
    ("ᵒᶜ", &[CcCode]),
    ("ˢ", &[Code, CcCode]),
];

/// A piece of a template.
pub(crate) enum Piece {
    Text(&'static str),
    Hole { part: usize, level: u8 },
}

pub(crate) fn pieces(template: &'static str) -> impl Iterator<Item = Piece> {
    template.split(['{', '}']).enumerate().map(|(index, piece)| match piece.as_bytes() {
        [part] if index % 2 == 1 => Piece::Hole { part: usize::from(part - b'0'), level: 0 },
        [part, _, level] if index % 2 == 1 => {
            Piece::Hole { part: usize::from(part - b'0'), level: level - b'0' }
        }
        _ => Piece::Text(piece),
    })
}

impl Sort {
    /// What a message calls it, and a letter that has it.
    pub(crate) fn described(self) -> (&'static str, &'static str) {
        match self {
            Statement => ("a judgment", "…"),
            Type | Hint => ("a metalanguage type", "A"),
            Object => ("an object type", "T"),
            Binding => ("a binding", "mtype A"),
            Env => ("a context", "Γ"),
            Name => ("a variable", "x"),
            Constant => ("a constant", "k"),
            Label => ("a label", "ℓ"),
            Meta => ("a metaterm of MetaGTLC", "M"),
            Code => ("code of MetaGTLC", "M"),
            CcTerm => ("a term of MetaCC", "Mᶜ"),
            CcCode => ("code of MetaCC", "Mᶜ"),
            Coercion => ("a coercion", "c"),
            Frame => ("a frame", "F"),
            CodeFrame => ("a code frame", "Fᵒ"),
        }
    }
}

//! From the source text of a rule to the paper's notation.

use crate::spec::JUDGMENTS;
use crate::spec::engine::{JudgmentInfo, RuleInfo};

/// How each constructor and function is written, by name and number of arguments. `{n}` is an
/// argument, `{n!}` one that is put in parentheses unless it is atomic, and `{r}` a call's result.
/// A form is atomic if it has no space outside its brackets.
#[rustfmt::skip]
const FORMS: &[(&str, usize, &str)] = &[
    ("Base", 1, "{0}"), ("Star", 0, "⋆"), ("CodeStar", 0, "Code⋆"), ("Code", 1, "Code {0!}"),
    ("Fun", 2, "{0!} → {1}"), ("OType", 1, "otype {0}"), ("MType", 1, "mtype {0}"),
    ("Var", 1, "{0}"), ("OVar", 1, "{0}"), ("Const", 1, "{0}"), ("OConst", 1, "{0}"),
    ("Lam", 3, "λ{0}:{1}. {2}"), ("OLam", 2, "λ{0}. {1}"), ("Ann", 2, "{0} : {1}"),
    ("App", 3, "({1!} {2!})ˡ"), ("App", 2, "{0!} {1!}"), ("OApp", 2, "{0!} {1!}"),
    ("Quote", 1, "≺{0}≻"), ("Splice", 2, "~ˡ{1!}"), ("Splice", 1, "~{0!}"),
    ("Cast", 2, "{0!}⟨{1}⟩"), ("Blame", 1, "blame {0}"), ("complement", 1, "{0}\u{304}"),
    ("Id", 1, "id {0}"), ("Inj", 1, "{0}!"), ("Proj", 2, "{1}?ˡ"), ("Arrow", 2, "{0} → {1}"),
    ("Seq", 2, "{0} ; {1}"), ("CodeIdStar", 0, "code-id⋆"), ("CodeId", 1, "code-id {0}"),
    ("CodeInj", 1, "code! {0}"), ("CodeProj", 2, "code?ˡ {1}"),
    ("InFunction", 1, "□ {0}"), ("InArgument", 1, "{0} □"), ("InCast", 1, "□⟨{0}⟩"),
    ("InOFunction", 1, "□ {0}"), ("InOArgument", 1, "{0} □"), ("InAnn", 1, "□ : {0}"),
    ("InOLam", 1, "λ{0}. □"), ("plug", 2, "{0}[{1}]"), ("plug_code", 2, "{0}[{1}]"),
    ("Object", 1, "{0}"), ("Blamed", 1, "blame {0}"), ("Diverge", 0, "diverge"),
    ("Nat", 1, "{0}"), ("Int", 1, "{0}"), ("Bool", 1, "{0}"), ("Prim", 1, "{0}"), ("ONE", 0, "1"),
    ("Partial", 2, "({1} {0})"), ("Add", 0, "+"), ("Sub", 0, "−"), ("Mul", 0, "×"),
    ("Less", 0, "<"), ("Not", 0, "not"), ("Suc", 0, "suc"),
    ("EMPTY", 0, "∅"), ("None", 0, "∅"), ("Some", 1, "{0}"), ("", 3, "{0}, {1}:{2}"),
    ("extend", 3, "{0}, {1}:{2}"), ("lookup", 2, "{0}({1}) = {r}"), ("innermost", 1, "{0} = {r}"),
    ("type_of", 1, "{0} : {r}"), ("unify", 2, "{0} = {1}"), ("unknown", 0, "any {r}"),
    ("as_function", 1, "{0} = {r}"), ("as_code", 1, "{0} = {r}"), ("guess_parameter", 1, "any {r}"),
    ("", 2, "{0}"), ("splice_free", 1, "splice-free {0}"), ("is_free", 2, "{0} ∈ FV({1})"),
    ("has_free", 2, "{1} ∈ FV({0})"), ("fresh", 3, "{r} fresh"), ("is_binary", 1, "binary {0}"),
    ("replace", 3, "{r} is {0} with {2} for each free {1}"),
    ("is_atomic", 1, "atomic {0}"), ("is_ground", 1, "{0} is ground"),
    ("sum", 2, "{r} = {0} + {1}"), ("difference", 2, "{r} = {0} − {1}"), ("product", 2, "{r} = {0} × {1}"),
    ("==", 2, "{0} = {1}"), ("!=", 2, "{0} ≠ {1}"), ("<", 2, "({0} < {1})"), ("!", 1, "¬ {0!}"),
];

/// `head(arguments)`. A tuple has no head, and a method's receiver is its first argument.
struct Tree<'s> {
    head: &'s str,
    arguments: Vec<Tree<'s>>,
}

struct Parser<'s>(&'s str);

impl<'s> Parser<'s> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    /// The last name of a path.
    fn name(&mut self) -> &'s str {
        let text = self.0.trim_start();
        let name;
        (name, self.0) = text
            .split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        if self.eat("::") { self.name() } else { name }
    }

    fn list(&mut self) -> Option<Vec<Tree<'s>>> {
        let mut trees = Vec::new();
        while !self.0.trim().is_empty() && !self.eat(")") {
            trees.push(self.tree()?);
            self.eat(",");
        }
        Some(trees)
    }

    fn tree(&mut self) -> Option<Tree<'s>> {
        if self.eat("!") {
            return Some(Tree { head: "!", arguments: vec![self.tree()?] });
        }
        let head = self.name();
        let arguments =
            if self.eat("(") { self.list()? } else { (!head.is_empty()).then(Vec::new)? };
        let mut tree = Tree { head, arguments };
        if self.eat(".") {
            let mut method = self.tree()?;
            method.arguments.insert(0, tree);
            tree = method;
        }
        match ["==", "!=", "<"].into_iter().find(|operator| self.eat(operator)) {
            Some(head) => Some(Tree { head, arguments: vec![tree, self.tree()?] }),
            None => Some(tree),
        }
    }
}

fn is_atomic(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|c| {
        depth += i32::from("([⟨≺".contains(c)) - i32::from(")]⟩≻".contains(c));
        c != ' ' || depth > 0
    })
}

fn fill(form: &str, parts: &[String], result: &str) -> String {
    let piece = |(index, piece): (usize, &str)| {
        let part = piece.trim_end_matches('!').parse().ok().and_then(|n: usize| parts.get(n));
        match part {
            _ if index % 2 == 0 => piece.to_owned(),
            Some(part) if piece.ends_with('!') && !is_atomic(part) => format!("({part})"),
            Some(part) => part.clone(),
            None => result.to_owned(),
        }
    };
    form.split(['{', '}']).enumerate().map(piece).collect()
}

/// `iota1` is `ι₁`, and `Mc` is `Mᶜ`.
fn variable(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let subscript = name[stem.len()..]
        .bytes()
        .filter_map(|digit| char::from_u32(0x2080 + u32::from(digit - b'0')));
    let stem = match stem {
        "iota" => "ι",
        "label" => "ℓ",
        "Lc" => "Lᶜ",
        "Mc" => "Mᶜ",
        other => other,
    };
    stem.chars().chain(subscript).collect()
}

impl Tree<'_> {
    fn parts(&self) -> Vec<String> {
        self.arguments.iter().map(|argument| argument.write("")).collect()
    }

    /// The parts of an answer, which is a tuple if it has several.
    fn answers(&self) -> Vec<String> {
        if self.head.is_empty() { self.parts() } else { vec![self.write("")] }
    }

    fn write(&self, result: &str) -> String {
        let form = FORMS
            .iter()
            .find(|(head, arity, _)| (*head, *arity) == (self.head, self.arguments.len()));
        match (form, &self.arguments[..]) {
            (_, [test]) if self.head == "!" && test.head == "is_free" => {
                test.write("").replace('∈', "∉")
            }
            (Some((.., form)), _) => fill(form, &self.parts(), result),
            (None, []) => variable(self.head),
            (None, _) => format!("{}({})", self.head, self.parts().join(", ")),
        }
    }
}

fn judgment(notation: &str, parts: &[String]) -> String {
    // A frame needs parentheses only where it is written out, and a term before `: T` if it is annotated.
    let notation = notation.replace("({1})[", "{1!}[").replace("ᵒᶜ {1} :", "ᵒᶜ {1!} :");
    fill(&notation, parts, "")
}

/// A premise in the paper's notation, or as it is written if that has none.
pub(crate) fn premise(source: &str) -> String {
    let typeset = || {
        let mut parser = Parser(source);
        let pattern = match parser.name() {
            "if" => None,
            _ => Some(parser.tree().filter(|_| parser.eat("in") || parser.eat("="))?),
        };
        let call = parser.tree().filter(|_| parser.0.trim().is_empty())?;
        if let Some(known) = JUDGMENTS.iter().find(|known| known.name == call.head) {
            let answers = pattern.map_or(Vec::new(), |pattern| pattern.answers());
            return Some(judgment(known.notation, &[call.parts(), answers].concat()));
        }
        Some(match pattern.map(|pattern| pattern.write("")) {
            Some(result) if call.write("") == call.write("?") => {
                format!("{result} = {}", call.write(""))
            }
            result => call.write(&result.unwrap_or_default()),
        })
    };
    typeset().unwrap_or_else(|| source.to_owned())
}

pub(super) fn conclusion(of: &JudgmentInfo, rule: &RuleInfo) -> String {
    let inputs = Parser(rule.inputs).list().map(|arguments| Tree { head: "", arguments }.parts());
    match inputs.zip(Parser(rule.answer).tree()) {
        Some((inputs, answer)) => judgment(of.notation, &[inputs, answer.answers()].concat()),
        None => format!("{} => {}", rule.inputs, rule.answer),
    }
}

//! From the source text of a rule to the paper's notation.

use super::forms::{ATOM, FORMS, Piece, SOURCE_FORMS, pieces};
use crate::spec::engine::{JudgmentInfo, RuleInfo};

/// `head(arguments)`. A tuple has no head, and a method's receiver is its first argument.
/// A head that ends in `"` is printed as it stands.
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
        if self.eat("\"") {
            let (_, rest) = self.0.split_once('"')?;
            let head = &std::mem::replace(&mut self.0, rest);
            let head = &head[..head.len() - rest.len()];
            return self.compared(Tree { head, arguments: Vec::new() });
        }
        if let Some(head) = ["==", "!="].into_iter().find(|operator| self.eat(operator)) {
            return Some(Tree { head, arguments: self.eat("(").then(|| self.list())?? });
        }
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
        self.compared(tree)
    }

    fn compared(&mut self, tree: Tree<'s>) -> Option<Tree<'s>> {
        match ["==", "!=", "<"].into_iter().find(|operator| self.eat(operator)) {
            Some(head) => Some(Tree { head, arguments: vec![tree, self.tree()?] }),
            None => Some(tree),
        }
    }
}

/// `iota1` is `ι₁`, `Mc` is `Mᶜ`, and `A_` is `A′`.
fn variable(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let mark = |c: u8| match c {
        b'_' => Some('′'),
        digit => char::from_u32(0x2080 + u32::from(digit - b'0')),
    };
    let marks = name[stem.len()..].bytes().filter_map(mark);
    let stem = match stem {
        "" => return name.into(),
        "iota" => "ι",
        "label" => "ℓ",
        "Lc" => "Lᶜ",
        "Mc" => "Mᶜ",
        other => other,
    };
    stem.chars().chain(marks).collect()
}

fn form(head: &str, arity: usize) -> Option<(u8, &'static str)> {
    let read = FORMS.iter().find(|form| form.head == head && form.sorts[0].len() == arity + 1);
    let printed = SOURCE_FORMS.iter().find(|form| (form.0, form.1) == (head, arity));
    read.map(|form| (form.level, form.template)).or(printed.map(|form| (ATOM, form.2)))
}

impl<'s> Tree<'s> {
    fn new<const N: usize>(head: &'s str, arguments: [Tree<'s>; N]) -> Self {
        Tree { head, arguments: arguments.into() }
    }

    /// The statement that this call gives an answer, which is a tuple if it has several parts.
    fn giving(mut self, answer: Tree<'s>) -> Self {
        let mut answers = if answer.head.is_empty() { answer.arguments } else { vec![answer] };
        if form(self.head, self.arguments.len() + answers.len()).is_some() {
            self.arguments.append(&mut answers);
            self
        } else if self.head.ends_with("frame") && self.arguments.len() == 1 {
            Tree::new("==", [self.arguments.remove(0), Tree { head: "plug", arguments: answers }])
        } else {
            Tree { head: "==", arguments: [self].into_iter().chain(answers).collect() }
        }
    }

    /// The text, in parentheses if it binds less tightly than `wanted`.
    fn write(&self, wanted: u8) -> String {
        let (level, text) = match (form(self.head, self.arguments.len()), &self.arguments[..]) {
            (_, [test]) if (self.head, test.head) == ("!", "is_free") => {
                (0, test.write(0).replace('∈', "∉"))
            }
            (Some((level, template)), parts) => {
                let piece = |piece| match piece {
                    Piece::Text(text) => text.into(),
                    Piece::Hole { part, level } => parts[part].write(level),
                };
                (level, pieces(template).map(piece).collect::<String>().replace("^ℓ", "ˡ"))
            }
            (None, []) => (
                ATOM,
                self.head.strip_suffix('"').map_or_else(|| variable(self.head), String::from),
            ),
            (None, parts) => {
                let parts: Vec<_> = parts.iter().map(|part| part.write(0)).collect();
                (ATOM, format!("{}({})", self.head, parts.join(", ")))
            }
        };
        if level < wanted { format!("({text})") } else { text }
    }
}

/// A premise in the paper's notation, or as it is written if that has none.
pub(crate) fn premise(source: &str) -> String {
    let typeset = || {
        let mut parser = Parser(source);
        let keyword = parser.name();
        let pattern = match keyword {
            "if" => None,
            _ => Some(parser.tree().filter(|_| parser.eat("in") || parser.eat("="))?),
        };
        let call = parser.tree().filter(|_| parser.0.trim().is_empty())?;
        let is_function =
            SOURCE_FORMS.iter().any(|form| form.0 == call.head && form.1 > call.arguments.len());
        let statement = match pattern {
            None => call,
            Some(answer) if keyword == "for" || is_function => call.giving(answer),
            Some(answer) if matches!(call.head, "lookup" | "type_of" | "unknown") => {
                call.giving(answer)
            }
            Some(pattern) => Tree::new("==", [pattern, call]),
        };
        Some(statement.write(0))
    };
    typeset().unwrap_or_else(|| source.to_owned())
}

pub(super) fn conclusion(of: &JudgmentInfo, rule: &RuleInfo) -> String {
    match Parser(rule.inputs).list().zip(Parser(rule.answer).tree()) {
        Some((arguments, answer)) => Tree { head: of.name, arguments }.giving(answer).write(0),
        None => format!("{} => {}", rule.inputs, rule.answer),
    }
}

//! The paper's notation, with the fewest parentheses, broken to a width.
//!
//! `{}` prints on one line, and `{:80}` breaks to 80 columns.

use crate::Primitive::{Add, Less, Mul, Not, Sub};
use crate::{
    BaseType, CcCode, CcTerm, CodeTerm, Coercion, Constant, Label, MetaTerm, Name, Node, Shape,
    Sort, Type,
};
use pretty::{DocAllocator, DocBuilder};
use std::cell::Cell;
use std::fmt::{self, Display, Formatter, Write};

/// The words that a variable cannot be in the text of a program, in any letter case. Such a
/// name, like one that is no identifier, prints between backticks.
pub const RESERVED: [&str; 16] = [
    "and", "as", "else", "false", "from", "if", "import", "in", "let", "not", "or", "select",
    "suc", "then", "true", "where",
];

/// A label as it is printed on a term: `⁻¹²`.
pub fn superscript(label: Label) -> String {
    let digits = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    label.to_string().chars().map(|c| c.to_digit(10).map_or('⁻', |d| digits[d as usize])).collect()
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn write_quoted(f: &mut Formatter, quote: char, text: &str) -> fmt::Result {
    f.write_char(quote)?;
    for c in text.chars() {
        match c {
            _ if c == quote => write!(f, "\\{c}")?,
            '"' | '\'' => f.write_char(c)?,
            _ => write!(f, "{}", c.escape_debug())?,
        }
    }
    f.write_char(quote)
}

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let text = self.text();
        let plain = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'')
            && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(text));
        if plain { f.write_str(text) } else { write_quoted(f, '`', text) }
    }
}

/// A type where it is an operand.
struct Atom<'a>(&'a Type<'a>);

impl Display for Atom<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0 {
            Type::Fun(..) | Type::Code(_) => write!(f, "({})", self.0),
            a => a.fmt(f),
        }
    }
}

impl Display for Type<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Type::Base(BaseType::Added(name)) => f.write_str(name.text()),
            Type::Base(base) => write!(f, "{base:?}"),
            Type::Fun(a @ Type::Fun(..), b) => write!(f, "({a}) → {b}"),
            Type::Fun(a, b) => write!(f, "{a} → {b}"),
            Type::Star => f.write_str("⋆"),
            Type::CodeStar => f.write_str("Code⋆"),
            Type::Code(t) => write!(f, "Code {}", Atom(t)),
            Type::Unknown(index) => write!(f, "α{index}"),
        }
    }
}

impl Display for Coercion<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        use Coercion::*;
        // `;` binds least, and both it and `→` group to the right.
        let wrap = |c: &Coercion, needed| if needed { format!("({c})") } else { c.to_string() };
        match *self {
            Id(a) => write!(f, "id {}", Atom(a)),
            Inj(g) => write!(f, "{}!", Atom(g)),
            Proj(label, g) => write!(f, "{}?{}", Atom(g), superscript(label)),
            Arrow(c, d) => {
                let left = wrap(c, matches!(c, Arrow(..) | Seq(..)));
                write!(f, "{left} → {}", wrap(d, matches!(d, Seq(..))))
            }
            Seq(c, d) => write!(f, "{} ; {d}", wrap(c, matches!(c, Seq(..)))),
            CodeIdStar => f.write_str("code-id⋆"),
            CodeId(t) => write!(f, "code-id {}", Atom(t)),
            CodeInj(t) => write!(f, "code! {}", Atom(t)),
            CodeProj(label, t) => write!(f, "code?{} {}", superscript(label), Atom(t)),
        }
    }
}

impl Display for Constant<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Constant::Nat(n) => write!(f, "{n}n"),
            Constant::Int(n) => write!(f, "{n}"),
            Constant::Bool(b) => write!(f, "{b}"),
            Constant::Unit => f.write_str("()"),
            Constant::Prim(p) if p.is_binary() || *p == Not => write!(f, "({})", p.symbol()),
            Constant::Prim(p) => f.write_str(p.symbol()),
            Constant::Partial(Constant::Prim(p), k) => write!(f, "({k} {})", p.symbol()),
            Constant::Partial(function, k) => write!(f, "({function} {k})"),
            Constant::Added(k) if matches!(k.ty, Type::Base(_)) => write_quoted(f, '"', k.name),
            Constant::Added(k) => f.write_str(k.name),
        }
    }
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Binder,
    Annotation,
    Negation,
    Comparison,
    Sum,
    Product,
    Minus,
    Application,
    Postfix,
    Atom,
}

type Doc<'d> = DocBuilder<'d, pretty::Arena<'d>>;

/// Past this depth a term is filled into lines and not indented, which keeps output linear.
const DEEPEST_LAYOUT: usize = 30;

struct Printer<'d, 'a> {
    docs: &'d pretty::Arena<'d>,
    /// The subterm still to be marked.
    redex: Cell<Option<Node<'a>>>,
}

impl<'d, 'a> Printer<'d, 'a> {
    fn text(&self, text: impl ToString) -> Doc<'d> {
        self.docs.text(text.to_string())
    }

    /// `head tail`, with `tail` on a line of its own if both do not fit.
    fn hang(&self, head: Doc<'d>, tail: Doc<'d>, depth: usize) -> Doc<'d> {
        if depth > DEEPEST_LAYOUT {
            return head + self.docs.softline() + tail;
        }
        (head + (self.docs.line() + tail).nest(2)).group()
    }

    fn at(&self, level: Level, node: Node<'a>, depth: usize) -> Doc<'d> {
        if self.redex.get().is_some_and(|redex| redex.is(node)) {
            self.redex.set(None);
            return self.form(node, depth + 1).1.enclose("⟦", "⟧");
        }
        let (binds, doc) = self.form(node, depth + 1);
        if binds < level { doc.parens() } else { doc }
    }

    fn form(&self, node: Node<'a>, depth: usize) -> (Level, Doc<'d>) {
        match node.shape() {
            Shape::Var(x) => (Level::Atom, self.text(x)),
            Shape::Const(k) => {
                let text = k.to_string();
                (if text.starts_with('-') { Level::Minus } else { Level::Atom }, self.text(text))
            }
            Shape::Blame(label) => (Level::Minus, self.text(format!("blame {label}"))),
            Shape::Lam(x, a, body) => {
                let head = a.map_or_else(|| format!("λ{x}."), |a| format!("λ{x}:{a}."));
                // A node can be shared, but reduction never goes under a meta λ.
                let hidden = if a.is_some() { self.redex.take() } else { None };
                let body = self.at(Level::Binder, body, depth);
                self.redex.set(hidden.or(self.redex.get()));
                (Level::Binder, self.hang(self.text(head), body, depth))
            }
            Shape::App(label, l, m) => {
                let (level, doc) = self.application(node.sort(), l, m, depth);
                label.map_or((level, doc.clone()), |l| (Level::Atom, doc.parens() + superscript(l)))
            }
            Shape::Quote(m) => (Level::Atom, self.at(Level::Binder, m, depth).enclose("≺", "≻")),
            Shape::Ann(m, t) => {
                let m = self.at(Level::Annotation, m, depth);
                (Level::Annotation, self.hang(m, self.text(format!(": {t}")), depth))
            }
            Shape::Splice(label, m) => {
                let tilde = self.text("~") + label.map_or(String::new(), superscript);
                (Level::Postfix, tilde + self.at(Level::Atom, m, depth))
            }
            Shape::Cast(m, c) => {
                (Level::Postfix, self.at(Level::Postfix, m, depth) + format!("⟨{c}⟩"))
            }
        }
    }

    fn application(&self, sort: Sort, l: Node<'a>, m: Node<'a>, depth: usize) -> (Level, Doc<'d>) {
        // In a metaterm each of an operator's two applications has a label, or steps, on its own.
        if sort.is_code()
            && let Shape::App(_, operator, left) = l.shape()
            && let Shape::Const(Constant::Prim(p @ (Add | Sub | Mul | Less))) = operator.shape()
            && !self.redex.get().is_some_and(|redex| redex.is(l))
        {
            let (level, left_level, right_level) = match p {
                Less => (Level::Comparison, Level::Sum, Level::Sum),
                Mul => (Level::Product, Level::Product, Level::Minus),
                _ => (Level::Sum, Level::Sum, Level::Product),
            };
            let left = self.at(left_level, left, depth);
            let right = self.text(p.symbol()) + " " + self.at(right_level, m, depth);
            return (level, self.hang(left, right, depth));
        }
        if let Shape::Const(Constant::Prim(Not)) = l.shape() {
            return (Level::Negation, self.text("not ") + self.at(Level::Negation, m, depth));
        }
        let function = self.at(Level::Application, l, depth);
        (Level::Application, self.hang(function, self.at(Level::Postfix, m, depth), depth))
    }
}

/// A term with one subterm between `⟦` and `⟧`.
struct Marked<'a>(Node<'a>, Option<Node<'a>>);

impl Display for Marked<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let docs = pretty::Arena::new();
        let printer = Printer { docs: &docs, redex: Cell::new(self.1) };
        let doc = printer.at(Level::Binder, self.0, 0);
        // No line after the first starts in column 1, where a new item of a file would.
        let doc = if self.0.is_deeper_than(DEEPEST_LAYOUT) { doc.nest(2) } else { doc };
        doc.group().render_fmt(f.width().unwrap_or(usize::MAX / 2), f)
    }
}

impl<'a> Node<'a> {
    /// Displays the term with the redex that reduction would reach first between `⟦` and `⟧`.
    pub fn marking(self, redex: Node<'a>) -> impl Display {
        Marked(self, Some(redex))
    }

    fn is_deeper_than(self, depth: usize) -> bool {
        depth == 0 || self.children().any(|child| child.is_deeper_than(depth - 1))
    }
}

impl Display for Node<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Marked(*self, None).fmt(f)
    }
}

macro_rules! display_as_node {
    ($($type:ident),*) => {$(
        impl Display for $type<'_> {
            fn fmt(&self, f: &mut Formatter) -> fmt::Result {
                Node::from(self).fmt(f)
            }
        }
    )*};
}

display_as_node!(MetaTerm, CodeTerm, CcTerm, CcCode);

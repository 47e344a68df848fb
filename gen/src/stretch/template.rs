//! The notation in which stretched programs are written: the paper's, with no labels.
//!
//! `[M : A]` is `(λv:A. v) M`, `let x:A = M in N` is `(λx:A. N) M`, `3n` is a natural number, and
//! `□` is a given program. A binder and an annotation reach as far to the right as they can.

use metagtlc_spec::{Arena, CodeTerm, Constant, Integer, Label, MetaTerm, Name, Primitive, Type};

/// What a template leaves open.
pub(crate) struct Filling<'a> {
    pub(crate) first_label: i64,
    /// The names that `n0`, `n1` and so on stand for.
    pub(crate) names: Vec<String>,
    pub(crate) hole: &'a MetaTerm<'a>,
}

impl Filling<'_> {
    pub(crate) const PLAIN: Self =
        Filling { first_label: 1, names: Vec::new(), hole: &MetaTerm::Const(&Constant::Unit) };
}

/// Templates are this crate's own text, so a malformed one is a bug, which the tests would show.
pub(crate) fn read<'a>(arena: &'a Arena, text: &str, filling: Filling<'a>) -> &'a MetaTerm<'a> {
    let mut reader = Reader { arena, rest: text, filling };
    let program = reader.meta();
    reader.expect("");
    program
}

pub(crate) fn read_type<'a>(arena: &'a Arena, text: &str) -> &'a Type<'a> {
    Reader { arena, rest: text, filling: Filling::PLAIN }.until(Reader::ty, "")
}

struct Reader<'a, 't> {
    arena: &'a Arena,
    rest: &'t str,
    filling: Filling<'a>,
}

impl<'a, 't> Reader<'a, 't> {
    fn peek(&mut self) -> &'t str {
        self.rest = self.rest.trim_ascii_start();
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-".contains(byte);
        let length = match self.rest.bytes().take_while(is_word).count() {
            0 => self.rest.chars().next().map_or(0, char::len_utf8),
            length => length,
        };
        &self.rest[..length]
    }

    fn next(&mut self) -> &'t str {
        let token = self.peek();
        self.rest = &self.rest[token.len()..];
        token
    }

    fn accept(&mut self, token: &str) -> bool {
        self.peek() == token && self.next() == token
    }

    fn expect(&mut self, token: &str) {
        assert!(self.accept(token), "a template lacks {token:?} before {:.40}", self.rest);
    }

    /// Something, and then the token that closes it.
    fn until<T>(&mut self, read: fn(&mut Self) -> T, close: &str) -> T {
        let inside = read(self);
        self.expect(close);
        inside
    }

    fn at_end(&mut self) -> bool {
        matches!(self.peek(), "" | ")" | "]" | "≻" | ":" | "in")
    }

    fn label(&mut self) -> Label {
        self.filling.first_label += 1;
        Label(self.filling.first_label - 1)
    }

    fn name(&mut self) -> Name<'a> {
        let word = self.next();
        let index = word.strip_prefix('n').and_then(|index| index.parse::<usize>().ok());
        Name::new(self.arena, index.and_then(|n| self.filling.names.get(n)).map_or(word, |x| x))
    }

    fn constant(&mut self) -> Option<&'a Constant<'a>> {
        let word = self.peek();
        let integer = |digits: &str| match digits.parse() {
            Ok(small) => Some(Integer::small(small)),
            Err(_) if digits.len() < 19 => None,
            Err(_) => Some(Integer::new(self.arena, &digits.parse().ok()?)),
        };
        let constant = match (word, Primitive::ALL.into_iter().find(|p| p.symbol() == word)) {
            (_, Some(primitive)) => Constant::Prim(primitive),
            ("true" | "false", _) => Constant::Bool(word == "true"),
            ("unit", _) => Constant::Unit,
            _ => match word.strip_suffix('n') {
                Some(digits) => Constant::Nat(integer(digits)?),
                None => Constant::Int(integer(word)?),
            },
        };
        self.next();
        Some(self.arena.alloc(constant))
    }

    fn ty(&mut self) -> &'a Type<'a> {
        let a = self.simple_type();
        if self.accept("→") { self.arena.alloc(Type::Fun(a, self.ty())) } else { a }
    }

    fn simple_type(&mut self) -> &'a Type<'a> {
        match self.next() {
            "Int" => Type::INT,
            "Nat" => Type::NAT,
            "Bool" => Type::BOOL,
            "Unit" => Type::UNIT,
            "⋆" => &Type::Star,
            "Code" if self.accept("⋆") => &Type::CodeStar,
            "Code" => self.arena.alloc(Type::Code(self.simple_type())),
            _ => self.until(Self::ty, ")"),
        }
    }

    fn apply(&mut self, function: MetaTerm<'a>, argument: &'a MetaTerm<'a>) -> MetaTerm<'a> {
        MetaTerm::App(self.label(), self.arena.alloc(function), argument)
    }

    fn meta(&mut self) -> &'a MetaTerm<'a> {
        let mut term = *self.meta_operand();
        while !self.at_end() {
            let argument = self.meta_operand();
            term = self.apply(term, argument);
        }
        self.arena.alloc(term)
    }

    fn meta_operand(&mut self) -> &'a MetaTerm<'a> {
        let term = if self.accept("(") {
            return self.until(Self::meta, ")");
        } else if self.accept("□") {
            return self.filling.hole;
        } else if self.accept("λ") {
            MetaTerm::Lam(self.until(Self::name, ":"), self.until(Self::ty, "."), self.meta())
        } else if self.accept("let") {
            let x = self.until(Self::name, ":");
            let a = self.until(Self::ty, "=");
            let bound = self.until(Self::meta, "in");
            let function = MetaTerm::Lam(x, a, self.meta());
            self.apply(function, bound)
        } else if self.accept("[") {
            let v = Name::new(self.arena, "v");
            let term = self.until(Self::meta, ":");
            let a = self.until(Self::ty, "]");
            self.apply(MetaTerm::Lam(v, a, self.arena.alloc(MetaTerm::Var(v))), term)
        } else if self.accept("≺") {
            MetaTerm::Quote(self.until(Self::code, "≻"))
        } else {
            self.constant().map_or_else(|| MetaTerm::Var(self.name()), MetaTerm::Const)
        };
        self.arena.alloc(term)
    }

    fn code(&mut self) -> &'a CodeTerm<'a> {
        let code = self.unannotated();
        if self.accept(":") { self.arena.alloc(CodeTerm::Ann(code, self.ty())) } else { code }
    }

    fn unannotated(&mut self) -> &'a CodeTerm<'a> {
        let mut code = self.code_operand();
        while !self.at_end() {
            code = self.arena.alloc(CodeTerm::OApp(code, self.code_operand()));
        }
        code
    }

    fn code_operand(&mut self) -> &'a CodeTerm<'a> {
        let code = if self.accept("(") {
            return self.until(Self::code, ")");
        } else if self.accept("λ") {
            CodeTerm::OLam(self.until(Self::name, "."), self.unannotated())
        } else if self.accept("~") {
            CodeTerm::Splice(self.label(), self.meta_operand())
        } else {
            self.constant().map_or_else(|| CodeTerm::OVar(self.name()), CodeTerm::OConst)
        };
        self.arena.alloc(code)
    }
}

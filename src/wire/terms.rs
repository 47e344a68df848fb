//! From JSON to terms, straight into the arena.

use super::Outcome;
use super::cursor::Cursor;
use crate::spec::{
    AddedConstant, Arena, BaseType, Coercion, Constant, Integer, Label, Limit, Limits, Name, Node,
    Primitive, Shape, Sort, Type,
};
use crate::text::excerpt;

/// Why a value cannot be read.
#[derive(Debug)]
pub(super) enum Misread {
    /// The array around it has other parts than its tag calls for.
    Form,
    /// The array around it may be to blame too.
    Part(String),
    Final(String),
}

type Read<T> = Result<T, Misread>;

/// What a value should be, and its forms as `tag part part`.
type Grammar = (&'static str, &'static [&'static str]);

const CONSTANTS: &[&str] = &["nat n", "int n", "bool b", "unit", "prim p"];

pub(super) struct Terms<'a, 't> {
    pub(super) arena: &'a Arena,
    /// The constants that the calculus adds, which bring their base types with them.
    pub(super) added: &'static [Constant<'static>],
    pub(super) json: Cursor<'t>,
}

#[cold]
pub(super) fn expected<T>(what: &str, found: Cursor) -> Read<T> {
    Err(Misread::Part(format!("expected {what}, found {}", found.shown(60))))
}

/// Words for why the tagged array at `start` was misread.
#[cold]
fn misfit(start: Cursor, tag: &str, (what, forms): Grammar, misread: Misread) -> Misread {
    let takes_constants = forms.first() == Some(&"var x");
    let mut forms = forms.iter().chain(CONSTANTS.iter().filter(|_| takes_constants));
    let form = forms.find(|form| form.split(' ').next() == Some(tag));
    let mut parts = 0;
    Misread::Final(match (misread, form) {
        (Misread::Final(cause), _) | (Misread::Part(cause), None) => cause,
        (Misread::Form, None) => {
            format!(
                "unknown tag {} for {what}, in {}",
                excerpt(format_args!("{tag:?}"), 30),
                start.shown(60)
            )
        }
        (misread, Some(form)) => {
            { start }.sequence(*b"[]", |json| json.raw().inspect(|_| parts += 1).is_some());
            match misread {
                Misread::Part(cause) if parts == form.split(' ').count() => cause,
                _ => {
                    let parts: String =
                        form.split(' ').skip(1).map(|part| format!(", {part}")).collect();
                    format!("expected [\"{tag}\"{parts}], found {}", start.shown(60))
                }
            }
        }
    })
}

impl<'a> Terms<'a, '_> {
    /// An array that starts with a tag. `parts` reads the rest.
    #[inline]
    fn tagged<T>(
        &mut self,
        grammar: Grammar,
        parts: impl FnOnce(&mut Self, &str) -> Read<T>,
    ) -> Read<T> {
        let start = self.json;
        let Some(tag) = self.json.eat(b'[').then(|| self.json.string()).flatten() else {
            return expected(&format!("{}: an array that starts with a tag", grammar.0), start);
        };
        match parts(self, &tag) {
            Ok(read) if self.json.eat(b']') => Ok(read),
            read => Err(misfit(start, &tag, grammar, read.err().unwrap_or(Misread::Form))),
        }
    }

    /// Moves on to the next part of an array.
    #[inline]
    fn next(&mut self) -> Read<&mut Self> {
        if self.json.eat(b',') { Ok(self) } else { Err(Misread::Form) }
    }

    pub(super) fn outcome(&mut self) -> Read<Outcome<'a>> {
        const FORMS: &[&str] = &[
            "ill-typed",
            "code O",
            "const k",
            "function",
            "blame label",
            "timeout",
            "stuck",
            "unsupported",
        ];
        self.tagged(("a result", FORMS), |this, tag| {
            Ok(match tag {
                "ill-typed" => Outcome::IllTyped,
                "code" => match this.next()?.node(Sort::CcCode)? {
                    Node::CcCode(code) => Outcome::Code(code),
                    _ => return Err(Misread::Form),
                },
                "const" => {
                    Outcome::Const(this.next()?.tagged(("a constant", CONSTANTS), Self::constant)?)
                }
                "function" => Outcome::Function,
                "blame" => Outcome::Blame(this.next()?.label(false)?),
                "timeout" => Outcome::Timeout,
                "stuck" => Outcome::Stuck,
                "unsupported" => Outcome::Unsupported,
                _ => return Err(Misread::Form),
            })
        })
    }

    pub(super) fn node(&mut self, sort: Sort) -> Read<Node<'a>> {
        let grammar: Grammar = match sort {
            Sort::Meta => ("a metaterm", &["var x", "lam x A M", "app label M M", "quote O"]),
            Sort::Code => ("code", &["var x", "lam x O", "app O O", "ann O T", "splice label M"]),
            Sort::CcTerm => (
                "a MetaCC term",
                &["var x", "lam x A M", "app M M", "quote O", "cast M c", "blame label"],
            ),
            Sort::CcCode => {
                ("MetaCC code", &["var x", "lam x O", "app O O", "ann O T", "splice M"])
            }
        };
        self.tagged(grammar, |this, tag| {
            Node::build(this.arena, sort, this.shape(sort, tag)?).ok_or(Misread::Form)
        })
    }

    fn shape(&mut self, sort: Sort, tag: &str) -> Read<Shape<'a>> {
        let part = |this: &mut Self, sort| this.next()?.node(sort);
        let label =
            |this: &mut Self, wanted: bool| wanted.then(|| this.next()?.label(true)).transpose();
        Ok(match (tag, sort.is_code()) {
            ("var", _) => Shape::Var(self.next()?.name()?),
            ("lam", is_code) => {
                let x = self.next()?.name()?;
                let a = if is_code { None } else { Some(self.next()?.ty()?) };
                Shape::Lam(x, a, part(self, sort)?)
            }
            ("app", _) => {
                Shape::App(label(self, sort == Sort::Meta)?, part(self, sort)?, part(self, sort)?)
            }
            ("quote", false) => Shape::Quote(part(self, sort.other_level())?),
            ("ann", true) => Shape::Ann(part(self, sort)?, self.next()?.object()?),
            ("splice", true) => {
                Shape::Splice(label(self, sort.is_source())?, part(self, sort.other_level())?)
            }
            ("cast", false) if !sort.is_source() => {
                Shape::Cast(part(self, sort)?, self.next()?.coercion()?)
            }
            ("blame", false) if !sort.is_source() => Shape::Blame(self.next()?.label(false)?),
            _ => Shape::Const(self.constant(tag)?),
        })
    }

    fn constant(&mut self, tag: &str) -> Read<&'a Constant<'a>> {
        if tag == "unit" {
            return Ok(&Constant::Unit);
        }
        let start = self.next()?.json;
        Ok(self.arena.alloc(match tag {
            "int" => Constant::Int(self.integer()?),
            "nat" => match self.integer()? {
                n if n >= Integer::small(0) => Constant::Nat(n),
                _ => return expected("a \"nat\" that is not negative", start),
            },
            "bool" if self.json.word("true") => Constant::Bool(true),
            "bool" if self.json.word("false") => Constant::Bool(false),
            "prim" => {
                let symbol = self.json.string().unwrap_or_default();
                match Primitive::ALL.into_iter().find(|known| symbol == known.symbol()) {
                    Some(p) => Constant::Prim(p),
                    None => return expected("a primitive: one of + - * < not suc", start),
                }
            }
            "added" if !self.added.is_empty() => {
                let name = self.arena.text(&self.json.string().ok_or(Misread::Form)?);
                let ty = self.next()?.ty()?;
                let known = |k: &Constant| matches!(k, Constant::Added(k) if k.name == name && (k.ty == ty || name == "if"));
                if !matches!(ty, Type::Base(BaseType::Added(_))) && !self.added.iter().any(known) {
                    return expected("a constant of this calculus", start);
                }
                Constant::Added(self.arena.alloc(AddedConstant { name, ty, data: &[] }))
            }
            _ => return Err(Misread::Form),
        }))
    }

    fn integer(&mut self) -> Read<Integer<'a>> {
        let Some(digits) = self.json.digits() else { return expected("an integer", self.json) };
        if let Ok(n) = digits.parse() {
            return Ok(Integer::small(n));
        }
        // A digit is more than three bits, and parsing takes quadratic time.
        let bits = Limits::default().bits;
        match (digits.len() as u64 * 3 <= bits).then(|| digits.parse::<num_bigint::BigInt>()) {
            Some(Ok(n)) if n.bits() <= bits => Ok(Integer::new(self.arena, &n)),
            _ => Err(Misread::Final(Limit::Bits(bits).to_string())),
        }
    }

    fn name(&mut self) -> Read<Name<'a>> {
        let start = self.json;
        match self.json.string() {
            Some(text) if !text.is_empty() => Ok(Name::new(self.arena, &text)),
            _ => expected("a name: a string that is not empty", start),
        }
    }

    fn label(&mut self, source: bool) -> Read<Label> {
        let start = self.json;
        match self.json.digits().and_then(|digits| digits.parse::<i64>().ok()) {
            Some(label) if label > 0 || (!source && label != 0 && label != i64::MIN) => {
                Ok(Label(label))
            }
            _ if source => expected("a label: a positive integer below 2^63", start),
            _ => expected("a label: an integer other than 0", start),
        }
    }

    pub(super) fn ty(&mut self) -> Read<&'a Type<'a>> {
        let start = self.json;
        Ok(match self.json.string().as_deref() {
            Some("Nat") => Type::NAT,
            Some("Int") => Type::INT,
            Some("Bool") => Type::BOOL,
            Some("Unit") => Type::UNIT,
            Some("*") => &Type::Star,
            Some("Code*") => &Type::CodeStar,
            Some(name) => {
                let is_it = |ty: &&Type| matches!(ty, Type::Base(BaseType::Added(base)) if base.text() == name);
                let found = added_bases(self.added).into_iter().find(is_it);
                found.ok_or_else(|| Misread::Part(format!("unknown type {}", start.shown(60))))?
            }
            None => {
                self.arena.alloc(self.tagged(("a type", &["-> A B", "Code T"]), |this, tag| {
                    match tag {
                        "->" => Ok(Type::Fun(this.next()?.ty()?, this.next()?.ty()?)),
                        "Code" => Ok(Type::Code(this.next()?.object()?)),
                        _ => Err(Misread::Form),
                    }
                })?)
            }
        })
    }

    fn object(&mut self) -> Read<&'a Type<'a>> {
        let start = self.json;
        match self.ty()? {
            t if t.is_object() => Ok(t),
            _ => expected("an object type, which holds no \"*\", \"Code*\" or \"Code\"", start),
        }
    }

    fn coercion(&mut self) -> Read<&'a Coercion<'a>> {
        #[rustfmt::skip]
        const FORMS: &[&str] = &[
            "id a", "inj G", "proj label G", "fun c c", "seq c c",
            "code-id*", "code-id T", "code-inj T", "code-proj label T",
        ];
        self.tagged(("a coercion", FORMS), |this, tag| {
            Ok(this.arena.alloc(match tag {
                "id" => Coercion::Id(this.next()?.ty()?),
                "inj" => Coercion::Inj(this.next()?.ty()?),
                "proj" => Coercion::Proj(this.next()?.label(false)?, this.next()?.ty()?),
                "fun" => Coercion::Arrow(this.next()?.coercion()?, this.next()?.coercion()?),
                "seq" => Coercion::Seq(this.next()?.coercion()?, this.next()?.coercion()?),
                "code-id*" => Coercion::CodeIdStar,
                "code-id" => Coercion::CodeId(this.next()?.object()?),
                "code-inj" => Coercion::CodeInj(this.next()?.object()?),
                "code-proj" => {
                    Coercion::CodeProj(this.next()?.label(false)?, this.next()?.object()?)
                }
                _ => return Err(Misread::Form),
            }))
        })
    }
}

/// The base types that some constants mention, and the paper lacks.
pub(crate) fn added_bases<'a>(constants: &[Constant<'a>]) -> Vec<&'a Type<'a>> {
    let mut bases = Vec::new();
    let mut waiting = Vec::from_iter(constants.iter().rev().map(Constant::ty));
    while let Some(ty) = waiting.pop() {
        match *ty {
            Type::Base(BaseType::Added(_)) if !bases.contains(&ty) => bases.push(ty),
            Type::Fun(a, b) => waiting.extend([b, a]),
            Type::Code(t) => waiting.push(t),
            _ => {}
        }
    }
    bases
}

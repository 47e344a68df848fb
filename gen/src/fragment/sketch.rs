//! Drawing a fragment. Few types are in play at once, so that a rule's equations often hold.

use super::Fragment;
use super::hint::{Hint, Pattern, Subject};
use crate::choices::{Choices, names};
use crate::types::{BASES, PRIMITIVES, Ty};
use metagtlc_spec::Binding::{self, MType, OType};
use metagtlc_spec::syntax::Symbol;
use metagtlc_spec::{Constant, Integer, Label, Name, Node, Shape, Sort, Type};

/// The generator of programs uses none of these.
const HOLES: &[Name] = names!("h1" "h2" "h3" "h4" "h5" "h6" "h7" "h8");
const BINDERS: &[Name] = names!("y1" "y2" "y3" "y4");

pub(super) struct Sketch<'a, 'u, 'b, 'h> {
    choose: Choices<'a, 'u, 'b>,
    hint: Option<&'h Hint>,
    added: &'static [Constant<'static>],
    scope: Vec<(Name<'a>, Binding<'a>)>,
    binders: usize,
    /// The object types that others are made of.
    atoms: [Ty<'a>; 2],
    /// The types drawn so far.
    drawn: Vec<Ty<'a>>,
    /// What each of the rule's metavariables stands for.
    named: Vec<(String, Ty<'a>)>,
    labels: i64,
}

impl<'a, 'u, 'b, 'h> Sketch<'a, 'u, 'b, 'h> {
    pub(super) fn new(
        mut choose: Choices<'a, 'u, 'b>,
        hint: Option<&'h Hint>,
        added: &'static [Constant<'static>],
    ) -> Self {
        let first = choose.pick(&BASES);
        let second = if choose.chance(20) { first } else { choose.any_object_type(1) };
        let (scope, drawn, named) = Default::default();
        Sketch {
            choose,
            hint,
            added,
            scope,
            binders: 0,
            atoms: [first, second],
            drawn,
            named,
            labels: 0,
        }
    }

    pub(super) fn fragment(mut self) -> Option<Fragment<'a>> {
        let root = match self.hint.map(|hint| &hint.form) {
            Some(Subject::Meta(term)) => self.term_like(Sort::Meta, term)?,
            Some(Subject::Code(code, ty)) => {
                let ty = ty.as_ref().map(|ty| self.type_like(ty, 3));
                let code = self.term_like(Sort::Code, code)?;
                let annotated = ty.map_or(Some(code), |ty| self.annotate(code, ty))?;
                self.node(Sort::Meta, Shape::Quote(annotated))?
            }
            Some(Subject::Cast(a, b)) => {
                let pair = [self.type_like(a, 3), self.type_like(b, 3)];
                let first = self.choose.below(2);
                self.cast(pair[first], pair[1 - first])?
            }
            Some(Subject::Other) if self.choose.chance(80) => {
                let from = self.any_type(3);
                let to = if self.choose.chance(50) { self.choose.near(from, false) } else { from };
                let dynamic = self.cast(from, &Type::Star)?;
                self.pass(dynamic, to)?
            }
            _ => self.any_term(Sort::Meta, 3)?,
        };
        let Node::Meta(term) = root else { return None };
        Some(Fragment { scope: self.scope, term, labels: self.labels })
    }

    fn node(&self, sort: Sort, shape: Shape<'a>) -> Option<Node<'a>> {
        Node::build(self.choose.arena, sort, shape)
    }

    fn label(&mut self) -> Option<Label> {
        self.labels += 1;
        Some(Label(self.labels))
    }

    fn annotate(&self, code: Node<'a>, ty: Ty<'a>) -> Option<Node<'a>> {
        self.node(Sort::Code, Shape::Ann(code, self.object(ty)))
    }

    fn cast(&mut self, from: Ty<'a>, to: Ty<'a>) -> Option<Node<'a>> {
        let term = self.variable(Sort::Meta, MType(from))?;
        self.pass(term, to)
    }

    /// A term that is passed, or spliced, where a type is wanted.
    fn pass(&mut self, term: Node<'a>, to: Ty<'a>) -> Option<Node<'a>> {
        let label = self.label();
        if let Type::Code(t) = to
            && self.choose.chance(30)
        {
            let splice = self.node(Sort::Code, Shape::Splice(label, term))?;
            return self.node(Sort::Meta, Shape::Quote(self.annotate(splice, t)?));
        }
        let body = self.node(Sort::Meta, Shape::Var(BINDERS[0]))?;
        let identity = self.node(Sort::Meta, Shape::Lam(BINDERS[0], Some(to), body))?;
        self.node(Sort::Meta, Shape::App(label, identity, term))
    }

    fn object(&self, ty: Ty<'a>) -> Ty<'a> {
        match ty {
            Type::Code(t) => t,
            _ if ty.is_object() => ty,
            _ => self.atoms[0],
        }
    }

    fn any_type(&mut self, depth: usize) -> Ty<'a> {
        let written = self.hint.map_or(&[][..], |hint| &hint.types);
        let (again, deep) = (self.drawn.len().min(1), depth.min(1));
        let weights = [
            5,
            1,
            1,
            5 * again,
            2 * again,
            2 * deep,
            4 * deep,
            deep,
            5 * deep * written.len().min(1),
        ];
        let ty = match self.choose.weighted(&weights) {
            0 => self.choose.pick(&self.atoms),
            1 => &Type::Star,
            2 => &Type::CodeStar,
            3 => self.choose.pick(&self.drawn),
            4 => {
                let ty = self.choose.pick(&self.drawn);
                self.choose.near(ty, false)
            }
            5 => {
                let ty = self.any_type(depth - 1);
                self.choose.code(self.object(ty))
            }
            6 => {
                let (a, b) = (self.any_type(depth - 1), self.any_type(depth - 1));
                self.choose.fun(a, b)
            }
            // A chain of arrows, to the left or to the right.
            7 => {
                let leftward = self.choose.pick(&[0, 100, 50]);
                (0..2 + self.choose.below(4)).fold(self.atoms[0], |chain, _| {
                    let atom = self.choose.pick(&self.atoms);
                    let (a, b) =
                        if self.choose.chance(leftward) { (chain, atom) } else { (atom, chain) };
                    self.choose.fun(a, b)
                })
            }
            _ => {
                let pattern = &written[self.choose.below(written.len())];
                self.type_like(pattern, depth - 1)
            }
        };
        self.drawn.push(ty);
        ty
    }

    /// A type that matches a pattern. A metavariable's letter gives its sort.
    fn type_like(&mut self, pattern: &Pattern, depth: usize) -> Ty<'a> {
        match (pattern.variable().unwrap_or(pattern.form_name()), &pattern.parts[..]) {
            ("Fun", [a, b]) => {
                let (a, b) = (self.type_like(a, depth), self.type_like(b, depth));
                self.choose.fun(a, b)
            }
            ("Code", [t]) => {
                let t = self.type_like(t, depth);
                self.choose.code(self.object(t))
            }
            _ if let Some(k) =
                self.added.iter().find(|k| k.ty().to_string() == pattern.to_string()) =>
            {
                k.ty()
            }
            ("Star", _) => &Type::Star,
            ("CodeStar", _) => &Type::CodeStar,
            ("Int", _) => Type::INT,
            ("Nat", _) => Type::NAT,
            ("Bool", _) => Type::BOOL,
            ("Unit", _) => Type::UNIT,
            (name, _) => {
                if let Some((_, ty)) = self.named.iter().find(|(known, _)| *known == name) {
                    return ty;
                }
                let plain = self.choose.chance(50);
                let ty = if plain { self.choose.pick(&self.atoms) } else { self.any_type(depth) };
                let ty = match name {
                    _ if name.starts_with('ι') && !matches!(ty, Type::Base(_)) => {
                        self.choose.pick(&BASES)
                    }
                    _ if name.starts_with(['S', 'T']) => self.object(ty),
                    _ => ty,
                };
                self.drawn.push(ty);
                self.named.extend((!name.is_empty()).then(|| (name.into(), ty)));
                ty
            }
        }
    }

    fn variable(&mut self, sort: Sort, binding: Binding<'a>) -> Option<Node<'a>> {
        let name = *HOLES.get(self.scope.len())?;
        self.scope.push((name, binding));
        self.node(sort, Shape::Var(name))
    }

    /// A variable of any type, which is now and then of the wrong level, or bound in the fragment.
    fn any_variable(&mut self, sort: Sort) -> Option<Node<'a>> {
        if self.binders > 0 && self.choose.chance(55) {
            let name = self.choose.pick(&BINDERS[..self.binders]);
            return self.node(sort, Shape::Var(name));
        }
        let ty = self.any_type(3);
        let object = sort.is_code() != self.choose.chance(20);
        self.variable(sort, if object { OType(self.object(ty)) } else { MType(ty) })
    }

    fn constant(&mut self, sort: Sort, ty: Option<Ty<'a>>) -> Option<Node<'a>> {
        let base = self.choose.pick(&[self.atoms[0], Type::INT]);
        let k = match self.choose.weighted(&[4, 2, self.added.len().min(2)]) {
            _ if ty.is_some() => self.choose.literal(ty?)?,
            0 => self.choose.literal(base)?,
            1 => &PRIMITIVES[self.choose.below(PRIMITIVES.len())],
            _ => &self.added[self.choose.below(self.added.len())],
        };
        self.node(sort, Shape::Const(k))
    }

    /// The constant that a rule from a file has in quotation marks, or one of the type there.
    fn literal(&self, pattern: &Pattern) -> Option<&'a Constant<'a>> {
        let bare = |text: String| text.replace(['"', '(', ')'], "");
        let text = bare(pattern.form().map(|_| pattern.to_string())?);
        let number = text.trim_end_matches('n').parse().ok().map(Integer::small);
        let number = number.map(if text.ends_with('n') { Constant::Nat } else { Constant::Int });
        let plain = &[Constant::Bool(true), Constant::Bool(false), Constant::Unit];
        let mut known = self.added.iter().chain(PRIMITIVES).chain(plain);
        let named = known.find(|k| bare(k.to_string()) == text || k.ty().to_string() == text);
        named.or_else(|| Some(self.choose.arena.alloc(number?)))
    }

    fn any_term(&mut self, sort: Sort, depth: usize) -> Option<Node<'a>> {
        const META: [&str; 6] = ["Var", "Const", "App", "Quote", "Lam", "App"];
        const CODE: [&str; 6] = ["Var", "Const", "App", "Splice", "Lam", "Ann"];
        let weights =
            [[6, 1, 0, 0, 0, 0], [6, 2, 2, 3, 1, 1], [2, 1, 4, 4, 2, 3], [1, 0, 6, 8, 1, 2]];
        let form = if sort.is_code() { CODE } else { META }[self.choose.weighted(&weights[depth])];
        self.form(sort, form, &[], depth.saturating_sub(1))
    }

    fn term_like(&mut self, sort: Sort, pattern: &Pattern) -> Option<Node<'a>> {
        let form = pattern.form_name().trim_start_matches('O');
        if matches!(form, "Var" | "Const" | "Lam" | "App" | "Quote" | "Ann" | "Splice") {
            return self.form(sort, form, &pattern.parts, 1);
        }
        let wants = self
            .hint
            .and_then(|hint| hint.wants.iter().find(|(name, _)| Some(*name) == pattern.variable()));
        match wants.filter(|_| self.choose.chance(if self.binders > 0 { 50 } else { 85 })) {
            Some((_, ty)) => {
                let ty = self.type_like(ty, 3);
                self.variable(sort, if sort.is_code() { OType(self.object(ty)) } else { MType(ty) })
            }
            None => {
                let depth = self.choose.pick(&[0, 1, 1, 2]);
                self.any_term(sort, depth)
            }
        }
    }

    /// A term of one form. Its parts follow their patterns, counted from the last, if it has any.
    fn form(
        &mut self,
        sort: Sort,
        form: &str,
        parts: &[Pattern],
        depth: usize,
    ) -> Option<Node<'a>> {
        let part = |from_last: usize| parts.iter().rev().nth(from_last);
        let term = |this: &mut Self, sort, from_last| match part(from_last) {
            Some(pattern) => this.term_like(sort, pattern),
            None => this.any_term(sort, depth),
        };
        let ty = |this: &mut Self, from_last| match part(from_last) {
            Some(pattern) => this.type_like(pattern, 3),
            None => this.any_type(3),
        };
        let shape = match form {
            "Var" => return self.any_variable(sort),
            "Const" => {
                if let Some(k) = part(0).and_then(|pattern| self.literal(pattern)) {
                    return self.node(sort, Shape::Const(k));
                }
                let is_literal = part(0)
                    .is_some_and(|k| matches!(k.form_name(), "Int" | "Nat" | "Bool" | "Unit"));
                let base = is_literal.then(|| ty(self, 0));
                return self.constant(sort, base);
            }
            "Lam" => {
                let parameter = (!sort.is_code()).then(|| ty(self, 1));
                let x = *BINDERS.get(self.binders)?;
                self.binders += 1;
                let body = term(self, sort, 0)?;
                self.binders -= 1;
                Shape::Lam(x, parameter, body)
            }
            "App" => {
                let label = self.label().filter(|_| !sort.is_code());
                Shape::App(label, term(self, sort, 1)?, term(self, sort, 0)?)
            }
            "Quote" => Shape::Quote(term(self, Sort::Code, 0)?),
            "Splice" => Shape::Splice(self.label(), term(self, Sort::Meta, 0)?),
            _ => {
                let (code, t) = (term(self, sort, 1)?, ty(self, 0));
                Shape::Ann(code, self.object(t))
            }
        };
        self.node(sort, shape)
    }
}

//! Between the paper's terms and generic ones. Each way gives `None` for what the other side lacks.

use super::Model;
use crate::spec::Binding::{self, MType, OType};
use crate::spec::Coercion::{self, *};
use crate::spec::{Arena, Constant, Integer, Label, Name, Node, Shape, Sort, Type};
use metagtlc_rules::search::{Id, Store, Tag, View};

impl Model {
    pub(super) fn base(&self, ty: &Type) -> Option<Tag> {
        self.bases.iter().find(|(_, own)| *own == ty).map(|(tag, _)| *tag)
    }

    pub(crate) fn ty(&self, store: &mut Store, ty: &Type) -> Option<Id> {
        let (tag, parts): (_, &[Id]) = match *ty {
            Type::Fun(a, b) => (self.tags.fun, &[self.ty(store, a)?, self.ty(store, b)?]),
            Type::Code(t) => (self.tags.code, &[self.ty(store, t)?]),
            Type::Star => (self.tags.star, &[]),
            Type::CodeStar => (self.tags.code_star, &[]),
            _ => (self.base(ty)?, &[]),
        };
        Some(store.make(tag, parts))
    }

    fn constant(&self, store: &mut Store, k: &Constant) -> Option<Id> {
        let is_it = |own: &Constant| match (own, k) {
            (Constant::Added(own), Constant::Added(k)) => own.name == k.name,
            _ => own == k,
        };
        let (tags, own) =
            (&self.tags, || self.constants.iter().find(|(_, own)| is_it(own)).map(|(tag, _)| *tag));
        let (tag, parts): (_, &[Id]) = match *k {
            Constant::Nat(n) => (tags.nat, &[store.number(&n.to_big())]),
            Constant::Int(n) => (tags.int, &[store.number(&n.to_big())]),
            Constant::Bool(b) => {
                (tags.bool, &[store.make(if b { tags.yes } else { tags.no }, &[])])
            }
            Constant::Unit => (tags.unit, &[]),
            Constant::Prim(_) => (tags.prim, &[store.make(own()?, &[])]),
            Constant::Partial(f, k) => {
                (tags.partial, &[self.constant(store, f)?, self.constant(store, k)?])
            }
            Constant::Added(_) => (own()?, &[]),
        };
        Some(store.make(tag, parts))
    }

    fn coercion(&self, store: &mut Store, c: &Coercion) -> Option<Id> {
        let tags = &self.tags;
        let (tag, parts): (_, &[Id]) = match *c {
            Id(a) => (tags.id, &[self.ty(store, a)?]),
            Inj(g) => (tags.inj, &[self.ty(store, g)?]),
            Proj(label, g) => (tags.proj, &[store.small(label.0), self.ty(store, g)?]),
            Arrow(c, d) => (tags.arrow, &[self.coercion(store, c)?, self.coercion(store, d)?]),
            Seq(c, d) => (tags.seq, &[self.coercion(store, c)?, self.coercion(store, d)?]),
            CodeIdStar => (tags.code_id_star, &[]),
            CodeId(t) => (tags.code_id, &[self.ty(store, t)?]),
            CodeInj(t) => (tags.code_inj, &[self.ty(store, t)?]),
            CodeProj(label, t) => (tags.code_proj, &[store.small(label.0), self.ty(store, t)?]),
        };
        Some(store.make(tag, parts))
    }

    pub(crate) fn node(&self, store: &mut Store, node: Node) -> Option<Id> {
        let (tags, is_code) = (&self.tags, node.sort().is_code());
        let part = |store: &mut Store, part| self.node(store, part);
        let (tag, parts): (_, &[Id]) = match node.shape() {
            Shape::Var(x) => (if is_code { tags.ovar } else { tags.var }, &[store.name(x.text())]),
            Shape::Const(k) => {
                (if is_code { tags.oconst } else { tags.constant }, &[self.constant(store, k)?])
            }
            Shape::Lam(x, Some(a), m) => {
                (tags.lam, &[store.name(x.text()), self.ty(store, a)?, part(store, m)?])
            }
            Shape::Lam(x, None, m) => (tags.olam, &[store.name(x.text()), part(store, m)?]),
            Shape::App(Some(label), l, m) => {
                (tags.app, &[store.small(label.0), part(store, l)?, part(store, m)?])
            }
            Shape::App(None, l, m) => {
                (if is_code { tags.oapp } else { tags.cc_app }, &[part(store, l)?, part(store, m)?])
            }
            Shape::Quote(m) => (tags.quote, &[part(store, m)?]),
            Shape::Ann(m, t) => (tags.ann, &[part(store, m)?, self.ty(store, t)?]),
            Shape::Splice(Some(label), m) => {
                (tags.splice, &[store.small(label.0), part(store, m)?])
            }
            Shape::Splice(None, m) => (tags.cc_splice, &[part(store, m)?]),
            Shape::Cast(m, c) => (tags.cast, &[part(store, m)?, self.coercion(store, c)?]),
            Shape::Blame(label) => (tags.blame, &[store.small(label.0)]),
        };
        Some(store.make(tag, parts))
    }
}

/// Makes the paper's terms from generic ones.
pub(crate) struct Typed<'t, 'a> {
    pub(crate) model: &'t Model,
    pub(crate) store: &'t Store,
    pub(crate) arena: &'a Arena,
}

impl<'a> Typed<'_, 'a> {
    fn form(&self, id: Id) -> Option<(Tag, &[Id])> {
        if let View::Form(tag, parts) = self.store.view(id) { Some((tag, parts)) } else { None }
    }

    fn name(&self, id: Id) -> Option<Name<'a>> {
        if let View::Name(text) = self.store.view(id) {
            Some(Name::new(self.arena, text))
        } else {
            None
        }
    }

    fn integer(&self, id: Id) -> Option<Integer<'a>> {
        if let View::Number(n) = self.store.view(id) {
            Some(Integer::new(self.arena, n))
        } else {
            None
        }
    }

    fn label(&self, id: Id) -> Option<Label> {
        self.integer(id)?.to_i64().map(Label)
    }

    pub(crate) fn ty(&self, id: Id) -> Option<&'a Type<'a>> {
        let tags = &self.model.tags;
        Some(match self.form(id)? {
            (tag, &[a, b]) if tag == tags.fun => {
                self.arena.alloc(Type::Fun(self.ty(a)?, self.ty(b)?))
            }
            (tag, &[t]) if tag == tags.code => self.arena.alloc(Type::Code(self.ty(t)?)),
            (tag, _) if tag == tags.star => &Type::Star,
            (tag, _) if tag == tags.code_star => &Type::CodeStar,
            (tag, _) => self.model.bases.iter().find(|(own, _)| *own == tag)?.1,
        })
    }

    fn constant(&self, id: Id) -> Option<&'a Constant<'a>> {
        let tags = &self.model.tags;
        Some(self.arena.alloc(match self.form(id)? {
            (tag, &[n]) if tag == tags.nat => Constant::Nat(self.integer(n)?),
            (tag, &[n]) if tag == tags.int => Constant::Int(self.integer(n)?),
            (tag, &[b]) if tag == tags.bool => Constant::Bool(self.form(b)?.0 == tags.yes),
            (tag, _) if tag == tags.unit => Constant::Unit,
            (tag, &[p]) if tag == tags.prim => return self.constant(p),
            (tag, &[f, k]) if tag == tags.partial => {
                Constant::Partial(self.constant(f)?, self.constant(k)?)
            }
            (tag, _) => *self.model.constants.iter().find(|(own, _)| *own == tag)?.1,
        }))
    }

    fn coercion(&self, id: Id) -> Option<&'a Coercion<'a>> {
        let tags = &self.model.tags;
        Some(self.arena.alloc(match self.form(id)? {
            (tag, &[a]) if tag == tags.id => Id(self.ty(a)?),
            (tag, &[g]) if tag == tags.inj => Inj(self.ty(g)?),
            (tag, &[label, g]) if tag == tags.proj => Proj(self.label(label)?, self.ty(g)?),
            (tag, &[c, d]) if tag == tags.arrow => Arrow(self.coercion(c)?, self.coercion(d)?),
            (tag, &[c, d]) if tag == tags.seq => Seq(self.coercion(c)?, self.coercion(d)?),
            (tag, _) if tag == tags.code_id_star => CodeIdStar,
            (tag, &[t]) if tag == tags.code_id => CodeId(self.ty(t)?),
            (tag, &[t]) if tag == tags.code_inj => CodeInj(self.ty(t)?),
            (tag, &[label, t]) if tag == tags.code_proj => {
                CodeProj(self.label(label)?, self.ty(t)?)
            }
            _ => return None,
        }))
    }

    pub(crate) fn node(&self, id: Id, sort: Sort) -> Option<Node<'a>> {
        let (tags, other) = (&self.model.tags, sort.other_level());
        let shape = match self.form(id)? {
            (tag, &[x]) if tag == tags.var || tag == tags.ovar => Shape::Var(self.name(x)?),
            (tag, &[k]) if tag == tags.constant || tag == tags.oconst => {
                Shape::Const(self.constant(k)?)
            }
            (tag, &[x, a, m]) if tag == tags.lam => {
                Shape::Lam(self.name(x)?, Some(self.ty(a)?), self.node(m, sort)?)
            }
            (tag, &[x, m]) if tag == tags.olam => {
                Shape::Lam(self.name(x)?, None, self.node(m, sort)?)
            }
            (tag, &[label, l, m]) if tag == tags.app => Shape::App(
                Some(self.label(label)?.positive()),
                self.node(l, sort)?,
                self.node(m, sort)?,
            ),
            (tag, &[l, m]) if tag == tags.oapp || tag == tags.cc_app => {
                Shape::App(None, self.node(l, sort)?, self.node(m, sort)?)
            }
            (tag, &[m]) if tag == tags.quote => Shape::Quote(self.node(m, other)?),
            (tag, &[m, t]) if tag == tags.ann => Shape::Ann(self.node(m, sort)?, self.ty(t)?),
            (tag, &[label, m]) if tag == tags.splice => {
                Shape::Splice(Some(self.label(label)?.positive()), self.node(m, other)?)
            }
            (tag, &[m]) if tag == tags.cc_splice => Shape::Splice(None, self.node(m, other)?),
            (tag, &[m, c]) if tag == tags.cast => {
                Shape::Cast(self.node(m, sort)?, self.coercion(c)?)
            }
            (tag, &[label]) if tag == tags.blame => Shape::Blame(self.label(label)?),
            _ => return None,
        };
        Node::build(self.arena, sort, shape)
    }

    /// The entries of a context, outermost first.
    pub(crate) fn scope(&self, env: Id) -> Option<Vec<(Name<'a>, Binding<'a>)>> {
        let (_, &[outer, x, binding]) = self.form(env)? else { return Some(Vec::new()) };
        let (level, &[ty]) = self.form(binding)? else { return None };
        let (mut scope, ty) = (self.scope(outer)?, self.ty(ty)?);
        scope.push((
            self.name(x)?,
            if level == self.model.tags.otype { OType(ty) } else { MType(ty) },
        ));
        Some(scope)
    }
}

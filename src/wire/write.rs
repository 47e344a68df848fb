//! From terms to JSON, with no tree in between.

use super::{Outcome, Reply, Request};
use crate::spec::{BaseType, Coercion, Constant, Node, Shape, Type};
use serde_json::Value;
use std::fmt::{Display, Formatter, Result};

/// Displays a [`Node`], a type, a constant, a coercion or an [`Outcome`] in its wire form.
#[derive(Clone, Copy, Debug)]
pub struct Json<T>(pub T);

/// The keys of a request or a reply but `id`, with no braces around them.
pub(crate) struct Fields<T>(pub(crate) T);

fn array(f: &mut Formatter, tag: &str, parts: &[&dyn Display]) -> Result {
    f.write_str("[\"")?;
    f.write_str(tag)?;
    f.write_str("\"")?;
    for part in parts {
        f.write_str(",")?;
        part.fmt(f)?;
    }
    f.write_str("]")
}

impl Display for Json<&str> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if self.0.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')) {
            return ["\"", self.0, "\""].iter().try_for_each(|piece| f.write_str(piece));
        }
        // Some readers end a line at these.
        let escaped = |text: String, c| text.replace(c, &format!("\\u{:04x}", c as u32));
        f.write_str(
            &['\u{85}', '\u{2028}', '\u{2029}']
                .into_iter()
                .fold(Value::from(self.0).to_string(), escaped),
        )
    }
}

impl Display for Json<Node<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.0.shape() {
            Shape::Var(x) => array(f, "var", &[&Json(x.text())]),
            Shape::Const(k) => Json(k).fmt(f),
            Shape::Lam(x, Some(a), m) => array(f, "lam", &[&Json(x.text()), &Json(a), &Json(m)]),
            Shape::Lam(x, None, m) => array(f, "lam", &[&Json(x.text()), &Json(m)]),
            Shape::App(Some(label), l, m) => array(f, "app", &[&label, &Json(l), &Json(m)]),
            Shape::App(None, l, m) => array(f, "app", &[&Json(l), &Json(m)]),
            Shape::Quote(m) => array(f, "quote", &[&Json(m)]),
            Shape::Ann(m, t) => array(f, "ann", &[&Json(m), &Json(t)]),
            Shape::Splice(Some(label), m) => array(f, "splice", &[&label, &Json(m)]),
            Shape::Splice(None, m) => array(f, "splice", &[&Json(m)]),
            Shape::Cast(m, c) => array(f, "cast", &[&Json(m), &Json(c)]),
            Shape::Blame(label) => array(f, "blame", &[&label]),
        }
    }
}

impl Display for Json<&Constant<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self.0 {
            Constant::Nat(n) => array(f, "nat", &[&n]),
            Constant::Int(n) => array(f, "int", &[&n]),
            Constant::Bool(b) => array(f, "bool", &[&b]),
            Constant::Unit => array(f, "unit", &[]),
            Constant::Prim(p) => array(f, "prim", &[&Json(p.symbol())]),
            // No program and no result holds one; in MetaCC this is the term that it comes from.
            Constant::Partial(function, k) => array(f, "app", &[&Json(function), &Json(k)]),
            Constant::Added(k) => array(f, "added", &[&Json(k.name), &Json(k.ty)]),
        }
    }
}

impl Display for Json<&Type<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self.0 {
            Type::Fun(a, b) => array(f, "->", &[&Json(a), &Json(b)]),
            Type::Code(t) => array(f, "Code", &[&Json(t)]),
            Type::Star => f.write_str("\"*\""),
            Type::CodeStar => f.write_str("\"Code*\""),
            Type::Base(BaseType::Int) => f.write_str("\"Int\""),
            name => Json(name.to_string().as_str()).fmt(f),
        }
    }
}

impl Display for Json<&Coercion<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match *self.0 {
            Coercion::Id(a) => array(f, "id", &[&Json(a)]),
            Coercion::Inj(g) => array(f, "inj", &[&Json(g)]),
            Coercion::Proj(label, g) => array(f, "proj", &[&label, &Json(g)]),
            Coercion::Arrow(c, d) => array(f, "fun", &[&Json(c), &Json(d)]),
            Coercion::Seq(c, d) => array(f, "seq", &[&Json(c), &Json(d)]),
            Coercion::CodeIdStar => array(f, "code-id*", &[]),
            Coercion::CodeId(t) => array(f, "code-id", &[&Json(t)]),
            Coercion::CodeInj(t) => array(f, "code-inj", &[&Json(t)]),
            Coercion::CodeProj(label, t) => array(f, "code-proj", &[&label, &Json(t)]),
        }
    }
}

impl Display for Json<Outcome<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let tag = self.0.tag();
        match self.0 {
            Outcome::Code(code) => array(f, tag, &[&Json(Node::from(code))]),
            Outcome::Const(k) => array(f, tag, &[&Json(k)]),
            Outcome::Blame(label) => array(f, tag, &[&label]),
            _ => array(f, tag, &[]),
        }
    }
}

impl Display for Fields<&Request<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, r#""program":{},"fuel":{}"#, Json(Node::from(self.0.program)), self.0.fuel)
    }
}

impl Display for Request<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, r#"{{"id":{},{}}}"#, self.id, Fields(self))
    }
}

impl Display for Fields<&Reply<'_>> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let Reply { result, ty, compiled, rules, trees } = self.0;
        match &trees.result {
            Some(tree) => write!(f, r#""result":["{}",{}]"#, result.tag(), tree.json)?,
            None => write!(f, r#""result":{}"#, Json(*result))?,
        }
        if let Some(tree) = &trees.ty {
            write!(f, r#","type":{}"#, tree.json)?;
        } else if let Some(ty) = *ty {
            write!(f, r#","type":{}"#, Json(ty))?;
        }
        if let Some(tree) = &trees.compiled {
            write!(f, r#","compiled":{}"#, tree.json)?;
        } else if let Some(compiled) = *compiled {
            write!(f, r#","compiled":{}"#, Json(Node::from(compiled)))?;
        }
        match rules.as_ref().map(serde_json::to_string) {
            Some(Ok(rules)) => write!(f, r#","rules":{rules}"#),
            _ => Ok(()),
        }
    }
}

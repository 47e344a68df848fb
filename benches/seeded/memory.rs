//! Caches that outlive a request, each with too small a key.

use crate::bugs::Bug::{self, *};
use crate::ir::Ty;
use crate::types::leaves;
use metagtlc::spec::Type::{self, Code, Fun};
use metagtlc::spec::{Constant, MetaTerm, Node, Shape};
use std::collections::HashMap;
use std::fmt::Write;

#[derive(Default)]
pub struct Memory {
    /// Reply lines, by `program_key`.
    pub replies: HashMap<String, String>,
    verdicts: HashMap<String, bool>,
    labels: HashMap<String, i64>,
    types: HashMap<String, Ty<'static>>,
}

/// What a cache of whole results knows a request by, if the bug has one.
pub fn program_key(bug: Bug, program: &MetaTerm, fuel: u64) -> Option<String> {
    match bug {
        MemoFuel => Some(program.to_string()),
        MemoEnds => {
            let text = text(bug, program.into()).into_bytes();
            let end = text.len().min(100);
            Some(format!("{:?}", (&text[..end], &text[text.len() - end..], text.len(), fuel)))
        }
        MemoLabel | MemoBoolean | MemoTypes | MemoVariables | MemoSign => {
            Some(format!("{fuel} {}", text(bug, program.into())))
        }
        _ => None,
    }
}

/// A term, without the detail that the bug forgets.
fn text(bug: Bug, term: Node) -> String {
    let mut text = String::new();
    term.visit(&mut |node| {
        _ = match (bug, node.shape()) {
            (MemoLabel, Shape::App(..)) => write!(text, "app "),
            (MemoLabel, Shape::Splice(..)) => write!(text, "splice "),
            (MemoBoolean, Shape::Const(Constant::Bool(_))) => write!(text, "bool "),
            (MemoSign, Shape::Const(Constant::Int(n))) => {
                write!(text, "{} ", n.to_big().magnitude())
            }
            (MemoTypes, Shape::Lam(x, ..)) => write!(text, "lam {x} "),
            (MemoVariables, Shape::Var(_)) => write!(text, "var "),
            (MemoQuote, Shape::Ann(..)) => write!(text, "ann "),
            (_, Shape::Lam(x, a, _)) => write!(text, "lam {x} {} ", a.unwrap_or(&Type::Star)),
            (_, Shape::App(label, ..)) => write!(text, "app {label:?} "),
            (_, Shape::Splice(label, _)) => write!(text, "splice {label:?} "),
            (_, Shape::Ann(_, t)) => write!(text, "ann {t} "),
            (_, Shape::Quote(_)) => write!(text, "quote "),
            (_, Shape::Var(x)) => write!(text, "var {:?} ", x.text()),
            _ => write!(text, "{node} "),
        }
    });
    text
}

fn kept(ty: &Type) -> Ty<'static> {
    match ty {
        Fun(a, b) => Box::leak(Box::new(Fun(kept(a), kept(b)))),
        Code(t) => Box::leak(Box::new(Code(kept(t)))),
        _ => {
            let atoms = [Type::INT, Type::NAT, Type::BOOL, Type::UNIT, &Type::CodeStar];
            atoms.into_iter().find(|atom| *atom == ty).unwrap_or(&Type::Star)
        }
    }
}

fn top(ty: &Type, levels: usize) -> String {
    match ty {
        _ if levels == 0 => String::new(),
        Fun(a, b) => format!("({} → {})", top(a, levels - 1), top(b, levels - 1)),
        Code(t) => format!("Code {}", top(t, levels - 1)),
        _ => ty.to_string(),
    }
}

impl Memory {
    pub fn interned(&mut self, ty: &Type) -> Ty<'static> {
        let key = match ty {
            Fun(a @ Fun(..), Fun(..)) => {
                let mut all = leaves(ty);
                let last = all.len() - 1;
                all[1..last].sort();
                format!("{} {all:?}", leaves(a).len())
            }
            _ => ty.to_string(),
        };
        self.types.entry(key).or_insert_with(|| kept(ty))
    }

    pub fn consistent(&mut self, a: &Type, b: &Type, holds: bool) -> bool {
        *self.verdicts.entry(format!("{} ~ {}", top(a, 3), top(b, 3))).or_insert(holds)
    }

    pub fn equal(&mut self, s: &Type, t: &Type) -> bool {
        let key = |ty: &Type| match &leaves(ty)[..] {
            all @ [first, _, _, _, ..] => format!("{first} {}", all.len()),
            _ => ty.to_string(),
        };
        *self.verdicts.entry(format!("{} = {}", key(s), key(t))).or_insert(s == t)
    }

    pub fn label(&mut self, from: &Type, to: &Type, label: i64) -> i64 {
        match (from, to) {
            (Fun(Fun(..), _), Fun(Fun(..), _)) => {
                *self.labels.entry(format!("{from} to {to}")).or_insert(label)
            }
            _ => label,
        }
    }

    /// The type that a closed quote like this one has had.
    pub fn quote(&mut self, code: Node, ty: Option<&Type>) -> Option<Ty<'static>> {
        let mut is_closed = true;
        code.visit(&mut |node| {
            is_closed &= !matches!(node.shape(), Shape::Var(x) if code.has_free(x));
        });
        let key = is_closed.then(|| text(MemoQuote, code))?;
        match ty {
            Some(ty) => Some(self.types.entry(key).or_insert_with(|| kept(ty))),
            None => self.types.get(&key).copied(),
        }
    }
}

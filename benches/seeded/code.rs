//! Generated code, with de Bruijn indices.

use crate::bugs::Bug::{self, *};
use crate::ir::Code;
use metagtlc::spec::{Arena, CcCode, Name};
use std::rc::Rc;

pub fn shift<'a>(
    bug: Bug,
    code: &Rc<Code<'a>>,
    by: usize,
    cutoff: usize,
    depth: usize,
) -> Rc<Code<'a>> {
    let inner = |m, cutoff| shift(bug, m, by, cutoff, depth + 1);
    Rc::new(match &**code {
        _ if bug == CodeDepth100 && depth >= 100 => return code.clone(),
        Code::Index(i) if *i >= cutoff => Code::Index(i + if bug == ShiftOnce { 1 } else { by }),
        Code::Lam(n, m) => Code::Lam(*n, inner(m, if bug == ShiftCutoff { 1 } else { cutoff + 1 })),
        Code::App(l, m) => Code::App(inner(l, cutoff), inner(m, cutoff)),
        Code::Ann(m, t) => Code::Ann(inner(m, cutoff), t),
        Code::Moved(m) if bug != ShiftTwice => return inner(m, cutoff),
        _ => return code.clone(),
    })
}

pub struct Printer<'a> {
    pub bug: Bug,
    pub arena: &'a Arena,
    pub binders: Vec<Name<'a>>,
    pub nodes: usize,
}

impl<'a> Printer<'a> {
    pub fn named(&mut self, code: &Code<'a>) -> &'a CcCode<'a> {
        self.nodes += 1;
        let named = match code {
            Code::Index(i) => {
                let binder =
                    self.binders.iter().rev().nth(if self.bug == Index64 { i % 64 } else { *i });
                CcCode::OVar(binder.copied().unwrap_or(Name::new(self.arena, "unbound")))
            }
            Code::Const(k) => CcCode::OConst(k),
            Code::Lam(serial, body) => {
                let number = match self.bug {
                    Alphabet => self.binders.len() % 26,
                    Fresh256 => serial % 256,
                    _ => self.binders.len(),
                };
                let x = Name::new(self.arena, &format!("v{number}"));
                self.binders.push(x);
                let body = self.named(body);
                self.binders.pop();
                CcCode::OLam(x, body)
            }
            Code::App(l, m) => CcCode::OApp(self.named(l), self.named(m)),
            Code::Ann(m, t) if self.bug != CodeSize4096 || self.nodes <= 4096 => {
                CcCode::Ann(self.named(m), t)
            }
            Code::Ann(m, _) | Code::Moved(m) => return self.named(m),
        };
        self.arena.alloc(named)
    }
}

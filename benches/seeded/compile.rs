//! Checks a program, inserts casts, and resolves names to levels.

use crate::bugs::Bug::{self, *};
use crate::types::{consistent, equal};
use metagtlc::spec::{Arena, CodeTerm, Constant, MetaTerm, Name, Type};
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

pub type Ty<'a> = &'a Type<'a>;

#[derive(Clone, Copy, PartialEq)]
pub struct Cast<'a> {
    pub from: Ty<'a>,
    pub to: Ty<'a>,
    pub label: i64,
}

/// What the machine has seen at one place.
#[derive(Default)]
pub struct Site<'a> {
    pub count: Cell<u64>,
    pub seen: RefCell<Vec<crate::run::Value<'a>>>,
}

/// Code shares these forms: the machine builds it where it would run a term.
pub enum Expr<'a> {
    Var(usize),
    Const(&'a Constant<'a>),
    /// With the level of its parameter, and the levels that it captures.
    Lam(usize, Vec<usize>, Rc<Expr<'a>>, Site<'a>),
    App(Rc<Expr<'a>>, Rc<Expr<'a>>, Site<'a>),
    Cast(Rc<Expr<'a>>, Cast<'a>, Site<'a>),
    Quote(Rc<Expr<'a>>, Ty<'a>),
    Ann(Rc<Expr<'a>>, Ty<'a>),
    Splice(Rc<Expr<'a>>),
}

impl Expr<'_> {
    pub fn levels(&self, found: &mut BTreeSet<usize>) {
        match self {
            Expr::Var(level) => _ = found.insert(*level),
            Expr::Const(_) => {}
            Expr::Lam(_, captured, ..) => found.extend(captured),
            Expr::App(l, m, _) => [l, m].iter().for_each(|part| part.levels(found)),
            Expr::Cast(m, ..) | Expr::Quote(m, _) | Expr::Ann(m, _) | Expr::Splice(m) => {
                m.levels(found)
            }
        }
    }
}

pub struct Compiler<'a> {
    bug: Bug,
    arena: &'a Arena,
    /// Each name, whether it is an object variable, and its type.
    scope: Vec<(String, bool, Ty<'a>)>,
    pool: Vec<&'a Constant<'a>>,
    labels: Vec<i64>,
    types: Vec<Ty<'a>>,
}

type Typed<'a> = Option<(Rc<Expr<'a>>, Ty<'a>)>;

/// The entry that a table with so many places gives back for this one.
fn interned<T: Copy + PartialEq>(table: &mut Vec<T>, entry: T, places: usize) -> T {
    let index = table.iter().position(|known| *known == entry).unwrap_or_else(|| {
        table.push(entry);
        table.len() - 1
    });
    table[index % places]
}

impl<'a> Compiler<'a> {
    pub fn new(bug: Bug, arena: &'a Arena) -> Self {
        Compiler {
            bug,
            arena,
            scope: Vec::new(),
            pool: Vec::new(),
            labels: Vec::new(),
            types: Vec::new(),
        }
    }

    fn key(&self, x: Name) -> String {
        let x = x.text();
        let cut = |bytes: usize| format!("{:?}", &x.as_bytes()[..x.len().min(bytes)]);
        match self.bug {
            NameCut8 => cut(8),
            NameCut255 => cut(255),
            NameCase => x.to_lowercase(),
            NameAstral => format!("{:?}", Vec::from_iter(x.chars().map(|c| c as u16))),
            NameAccents => x.replace("e\u{301}", "é"),
            NameNul => cut(x.find('\0').unwrap_or(x.len())),
            NameNumeric => x.parse::<f64>().map_or(x.into(), |number| number.to_string()),
            NameHash => {
                x.chars().fold(0_u32, |h, c| h.wrapping_mul(31).wrapping_add(c as u32)).to_string()
            }
            NameEscape => x.replace('\\', ""),
            _ => x.into(),
        }
    }

    fn variable(&self, x: Name, is_object: bool) -> Typed<'a> {
        let key = self.key(x);
        let named = |entry: &(String, _, _)| entry.0 == key;
        let level = match self.bug {
            NameProto if key == "__proto__" => return None,
            ShadowHashed if self.scope.len() > 16 => self.scope.iter().position(named)?,
            _ => self.scope.iter().rposition(named)?,
        };
        let (_, sort, ty) = self.scope[level];
        let last = self.scope.len() - 1;
        let level = match self.bug {
            Scope32 => level % 32,
            Distance64 => last - (last - level) % 64,
            Distance128 => last - (last - level) % 128,
            Scope1024 => last - (last - level) % 1024,
            _ => level,
        };
        (sort == is_object).then(|| (Rc::new(Expr::Var(level)), ty))
    }

    fn constant(&mut self, k: &'a Constant<'a>) -> Typed<'a> {
        let pooled = match (self.bug, k) {
            (Pool256, _) => interned(&mut self.pool, k, 256),
            (Pool1024, _) => interned(&mut self.pool, k, 1024),
            (PoolNat, Constant::Int(n) | Constant::Nat(n)) if n.bits() > 30 => {
                self.pool.push(k);
                self.pool
                    .iter()
                    .find(|known| matches!(known, Constant::Int(m) | Constant::Nat(m) if m == n))?
            }
            _ => k,
        };
        Some((Rc::new(Expr::Const(pooled)), k.ty()))
    }

    fn cast(
        &mut self,
        term: Rc<Expr<'a>>,
        from: Ty<'a>,
        to: Ty<'a>,
        label: i64,
    ) -> Option<Rc<Expr<'a>>> {
        let label = match self.bug {
            Label8 => label & 0xff,
            Label16 => label & 0xffff,
            Label31 => label & 0x7fff_ffff,
            Label53 => label as f64 as i64,
            Sites256 => interned(&mut self.labels, label, 256),
            _ => label,
        };
        let holds = consistent(self.bug, from, to, 0);
        holds.then(|| match self.bug {
            _ if from == to => term,
            Types256 => Rc::new(Expr::Cast(
                term,
                Cast { from, to: interned(&mut self.types, to, 256), label },
                Site::default(),
            )),
            _ => Rc::new(Expr::Cast(term, Cast { from, to, label }, Site::default())),
        })
    }

    fn lambda(
        &mut self,
        x: Name,
        is_object: bool,
        ty: Ty<'a>,
        body: impl FnOnce(&mut Self) -> Typed<'a>,
    ) -> Typed<'a> {
        self.scope.push((self.key(x), is_object, ty));
        let (body, result) = body(self)?;
        self.scope.pop();
        Some((lambda(self.scope.len(), body), self.arena.alloc(Type::Fun(ty, result))))
    }

    pub fn meta(&mut self, term: &'a MetaTerm<'a>) -> Typed<'a> {
        match *term {
            MetaTerm::Var(x) => self.variable(x, false),
            MetaTerm::Const(k) => self.constant(k),
            MetaTerm::Lam(x, a, body) => self.lambda(x, false, a, |this| this.meta(body)),
            MetaTerm::Quote(code) => {
                let (code, t) = self.synthesize(code)?;
                Some((Rc::new(Expr::Quote(code, t)), self.arena.alloc(Type::Code(t))))
            }
            MetaTerm::App(label, l, m) => {
                let ((l, f), (m, a)) = (self.meta(l)?, self.meta(m)?);
                let function =
                    if *f == Type::Star { &Type::Fun(&Type::Star, &Type::Star) } else { f };
                let Type::Fun(parameter, result) = *function else { return None };
                let l = self.cast(l, f, function, label.0)?;
                Some((
                    Rc::new(Expr::App(l, self.cast(m, a, parameter, label.0)?, Site::default())),
                    result,
                ))
            }
        }
    }

    fn synthesize(&mut self, code: &'a CodeTerm<'a>) -> Typed<'a> {
        match *code {
            CodeTerm::OVar(x) => self.variable(x, true),
            CodeTerm::OConst(k) => self.constant(k),
            CodeTerm::Ann(m, t) => Some((Rc::new(Expr::Ann(self.check(m, t)?.0, t)), t)),
            CodeTerm::OApp(l, m) => {
                let (l, &Type::Fun(s, t)) = self.synthesize(l)? else { return None };
                Some((Rc::new(Expr::App(l, self.check(m, s)?.0, Site::default())), t))
            }
            _ => None,
        }
    }

    fn check(&mut self, code: &'a CodeTerm<'a>, t: Ty<'a>) -> Typed<'a> {
        match (*code, *t) {
            (CodeTerm::OLam(x, m), Type::Fun(s, t)) => {
                self.lambda(x, true, s, |this| this.check(m, t))
            }
            (CodeTerm::Splice(label, m), _) => {
                let (m, a) = self.meta(m)?;
                Some((
                    Rc::new(Expr::Splice(self.cast(
                        m,
                        a,
                        self.arena.alloc(Type::Code(t)),
                        label.0,
                    )?)),
                    t,
                ))
            }
            _ => self.synthesize(code).filter(|(_, s)| equal(self.bug, s, t)),
        }
    }
}

pub fn lambda(level: usize, body: Rc<Expr<'_>>) -> Rc<Expr<'_>> {
    let mut levels = BTreeSet::new();
    body.levels(&mut levels);
    Rc::new(Expr::Lam(level, levels.range(..level).copied().collect(), body, Site::default()))
}

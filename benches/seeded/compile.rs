//! Checks a program, inserts casts, and resolves names to levels.

use crate::bugs::Bug::{self, *};
use crate::ir::{Cast, Expr, Site, Ty, lambda};
use crate::memory::Memory;
use crate::types::{consistent, equal};
use metagtlc::spec::{Arena, CodeTerm, Constant, MetaTerm, Name, Primitive, Type};
use std::rc::Rc;

pub struct Compiler<'a, 'm> {
    bug: Bug,
    memory: &'m mut Memory,
    arena: &'a Arena,
    /// Each name, whether it is an object variable, and its type.
    scope: Vec<(String, bool, Ty<'a>)>,
    /// What a `let` binds at each level, and the levels that the innermost λ has used.
    definitions: Vec<(usize, &'a MetaTerm<'a>)>,
    used: Vec<usize>,
    pool: Vec<&'a Constant<'a>>,
    labels: Vec<i64>,
    types: Vec<Ty<'a>>,
    /// The object variable whose scope ended last.
    closed: Option<(String, Ty<'a>)>,
    /// A name that the compiler has taken for itself, and how many binders are outside that.
    temporary: Option<(&'static str, usize)>,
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

/// What is run in place of a term that the compiler has got wrong.
fn garbage<'a>() -> Rc<Expr<'a>> {
    Rc::new(Expr::Const(&Constant::Unit))
}

impl<'a, 'm> Compiler<'a, 'm> {
    pub fn new(bug: Bug, arena: &'a Arena, memory: &'m mut Memory) -> Self {
        Compiler {
            bug,
            memory,
            closed: None,
            temporary: None,
            arena,
            scope: Vec::new(),
            definitions: Vec::new(),
            used: Vec::new(),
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
            Mangled if x == "class" => "class_".into(),
            _ => x.into(),
        }
    }

    fn level_of(&self, name: &str) -> Option<usize> {
        self.scope.iter().rposition(|entry| entry.0 == name)
    }

    /// Compiles a term, with a temporary in scope if one is named.
    fn meta_beside(
        &mut self,
        temporary: Option<&'static str>,
        term: &'a MetaTerm<'a>,
    ) -> Typed<'a> {
        let outer = self.temporary;
        self.temporary = temporary.map(|name| (name, self.scope.len())).or(outer);
        let typed = self.meta(term);
        self.temporary = outer;
        typed
    }

    fn variable(&self, x: Name, is_object: bool) -> Typed<'a> {
        let key = self.key(x);
        let named = |entry: &(String, _, _)| entry.0 == key;
        let level = match self.bug {
            NameProto if key == "__proto__" => return None,
            NameHost
                if ["constructor", "toString", "valueOf"].contains(&&*key)
                    && !self.scope.iter().any(named) =>
            {
                return (!is_object).then(|| (Rc::new(Expr::Const(&Constant::Unit)), &Type::Star));
            }
            ScopeLeak if is_object && !self.scope.iter().any(named) => {
                let (_, ty) = self.closed.as_ref().filter(|(name, _)| *name == key)?;
                return Some((garbage(), ty));
            }
            LevelSkip => self.scope.iter().rposition(|it| named(it) && it.1 == is_object)?,
            ShadowHashed if self.scope.len() > 16 => self.scope.iter().position(named)?,
            _ => self.scope.iter().rposition(named)?,
        };
        let (_, sort, ty) = self.scope[level];
        let last = self.scope.len() - 1;
        let is_hidden =
            self.temporary.is_some_and(|(name, outside)| name == key && level < outside);
        let is_overwritten = self.bug == FuelName && key == "steps" && level < last;
        if is_hidden || is_overwritten {
            return (sort == is_object).then(|| (garbage(), ty));
        }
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
        let host_word = match (self.bug, k) {
            (ShadowUnit, Constant::Unit) => self.level_of("undefined"),
            (ShadowBig, Constant::Int(n)) if n.bits() > 53 => self.level_of("BigInt"),
            _ => None,
        };
        if let Some(level) = host_word {
            return Some((Rc::new(Expr::Var(level)), k.ty()));
        }
        let pooled = match (self.bug, k) {
            (Pool256, _) => interned(&mut self.pool, k, 256),
            (PoolSign, Constant::Int(n)) if n.bits() > 2 => {
                self.pool.push(k);
                self.pool.iter().find(|known| matches!(known, Constant::Int(m) if m.to_big().magnitude() == n.to_big().magnitude()))?
            }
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
            MemoCast => self.memory.label(from, to, label),
            HelperBlame if matches!(to, Type::Code(_)) && self.level_of("Error").is_some() => 0,
            _ => label,
        };
        let mut holds = consistent(self.bug, from, to, 0);
        if self.bug == MemoConsistent {
            holds = self.memory.consistent(from, to, holds);
        }
        holds.then(|| match self.bug {
            _ if from == to => term,
            HelperCast if matches!(to, Type::Fun(..)) && self.level_of("cast").is_some() => {
                garbage()
            }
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
        match self.bug {
            Keyword if x.text() == "yield" => return None,
            ObjectKeyword if is_object && x.text() == "elif" => return None,
            _ => {}
        }
        let ty = if self.bug == TypeHash && !is_object { self.memory.interned(ty) } else { ty };
        self.scope.push((self.key(x), is_object, ty));
        let outer = std::mem::take(&mut self.used);
        let typed = body(self);
        self.used = outer;
        self.closed = self.scope.pop().filter(|_| is_object).map(|(name, ..)| (name, ty));
        let (body, result) = typed?;
        Some((lambda(self.scope.len(), body), self.arena.alloc(Type::Fun(ty, result))))
    }

    pub fn meta(&mut self, term: &'a MetaTerm<'a>) -> Typed<'a> {
        match *term {
            MetaTerm::Var(x) => self.inlined(x).or_else(|| self.variable(x, false)),
            MetaTerm::Const(k) => self.constant(k),
            MetaTerm::Lam(x, a, body) => self.lambda(x, false, a, |this| this.meta(body)),
            MetaTerm::Quote(code) => {
                let mut typed = self.synthesize(code);
                if self.bug == MemoQuote {
                    let known = self.memory.quote(code.into(), typed.as_ref().map(|(_, t)| *t));
                    typed = typed.or(known.map(|t| (garbage(), t)));
                }
                let (code, t) = typed?;
                Some((Rc::new(Expr::Quote(code, t)), self.arena.alloc(Type::Code(t))))
            }
            MetaTerm::App(label, l, m) => {
                let (outer, is_let) = (self.definitions.len(), matches!(l, MetaTerm::Lam(..)));
                self.definitions.extend(is_let.then_some((self.scope.len(), m)));
                let (l, f) = self.meta(l)?;
                self.definitions.truncate(outer);
                let f = if self.bug == CallCode && *f == Type::CodeStar { &Type::Star } else { f };
                let is_dynamic = *f == Type::Star;
                let temporary = (self.bug == TempCall && is_dynamic).then_some("t0");
                let (m, mut a) = match self.meta_beside(temporary, m) {
                    None if self.bug == DynamicArgument && is_dynamic => (garbage(), Type::UNIT),
                    typed => typed?,
                };
                let function = if is_dynamic { &Type::Fun(&Type::Star, &Type::Star) } else { f };
                let Type::Fun(parameter, result) = *function else { return None };
                if self.bug == UnusedLet
                    && let (Expr::Lam(level, _, body, _), Expr::Const(_)) = (&*l, &*m)
                    && !body.captured().contains(level)
                {
                    a = parameter;
                }
                let l = self.cast(l, f, function, label.0)?;
                Some((
                    Rc::new(Expr::App(l, self.cast(m, a, parameter, label.0)?, Site::default())),
                    result,
                ))
            }
        }
    }

    /// What a variable was bound to, where its names may have come to mean something else.
    fn inlined(&mut self, x: Name) -> Typed<'a> {
        let is_wrong = matches!(self.bug, InlineName | CopyName | CaptureName);
        let level =
            is_wrong.then(|| self.scope.iter().rposition(|entry| entry.0 == x.text()))??;
        let index = self.definitions.iter().rposition(|(own, _)| *own == level);
        let (term, ty) = match (self.bug, index.map(|index| self.definitions[index].1)) {
            (InlineName, Some(term @ MetaTerm::Lam(..)))
            | (CopyName, Some(term @ MetaTerm::Var(_)))
                if self.scope.len() < 12 =>
            {
                let (definitions, depth) =
                    (std::mem::take(&mut self.definitions), self.scope.len());
                let typed = self.meta(term);
                self.definitions = definitions;
                self.scope.truncate(depth);
                typed?
            }
            (CaptureName, definition) => {
                let source = match definition {
                    Some(MetaTerm::Var(y)) => {
                        self.scope[..level].iter().rposition(|entry| entry.0 == y.text())?
                    }
                    _ => level,
                };
                let is_namesake = |used: &usize| {
                    *used + 1 < self.scope.len() && self.scope[*used].0 == self.scope[source].0
                };
                let first = self
                    .used
                    .iter()
                    .copied()
                    .find(is_namesake)
                    .filter(|_| source + 1 < self.scope.len());
                self.used.push(source);
                let first = first.filter(|first| *first != source && !self.scope[*first].1)?;
                (Rc::new(Expr::Var(first)), self.scope[first].2)
            }
            _ => return None,
        };
        (ty == self.scope[level].2 && !self.scope[level].1).then_some((term, ty))
    }

    fn synthesize(&mut self, code: &'a CodeTerm<'a>) -> Typed<'a> {
        match *code {
            CodeTerm::OVar(x) => self.variable(x, true),
            CodeTerm::OConst(k) => self.constant(k),
            CodeTerm::Ann(m @ CodeTerm::Ann(..), t) if self.bug == AnnotatedTwice => {
                Some((Rc::new(Expr::Ann(self.synthesize(m)?.0, t)), t))
            }
            CodeTerm::OApp(
                l @ CodeTerm::OApp(CodeTerm::OConst(Constant::Prim(Primitive::Less)), _),
                m @ (CodeTerm::OConst(_) | CodeTerm::OVar(_)),
            ) if self.bug == SecondOperand => {
                let call = Expr::App(self.synthesize(l)?.0, self.synthesize(m)?.0, Site::default());
                Some((Rc::new(call), Type::BOOL))
            }
            CodeTerm::OApp(CodeTerm::Splice(_, l), m) if self.bug == SpliceHead => {
                let (_, Type::Code(Type::Fun(s, t))) = self.meta(l)? else { return None };
                Some((self.check(m, s)?.0, t))
            }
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
            (CodeTerm::OLam(x, m), _) if self.bug == LambdaBase => {
                self.lambda(x, true, t, |this| this.check(m, t))
            }
            (CodeTerm::OConst(k @ Constant::Nat(_)), _)
                if self.bug == NatAsInt && t == Type::INT =>
            {
                self.constant(k)
            }
            (CodeTerm::Splice(label, m), _) => {
                let (m, a) = self.meta_beside((self.bug == TempSplice).then_some("_t1"), m)?;
                if self.bug == SpliceBase && a == Type::BOOL && a == t {
                    return Some((garbage(), t));
                }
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
            _ => self.synthesize(code).filter(|(_, s)| match self.bug {
                MemoEqual => self.memory.equal(s, t),
                _ => equal(self.bug, s, t),
            }),
        }
    }
}

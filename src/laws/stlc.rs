//! A type checker for the simply typed λ-calculus that no calculus can change. It shares nothing
//! with Figure 6, so a lax rule there cannot vouch for its own results.

use crate::spec::{BaseType, CcCode, Constant, Name, Primitive, Type};

/// A type, as its place among those made so far.
type Id = usize;

#[derive(Clone, Copy)]
enum Cell<'a> {
    Open,
    Same(Id),
    Base(BaseType<'a>),
    Arrow(Id, Id),
}

struct Checker<'a> {
    cells: Vec<Cell<'a>>,
    scope: Vec<(Name<'a>, Id)>,
}

/// Whether `∅ ⊢ code : ty` in STLC.
pub(super) fn has_type<'a>(code: &'a CcCode<'a>, ty: &'a Type<'a>) -> bool {
    let mut checker = Checker { cells: Vec::new(), scope: Vec::new() };
    checker.written(ty).and_then(|ty| checker.check(code, ty)).is_some()
}

impl<'a> Checker<'a> {
    fn make(&mut self, cell: Cell<'a>) -> Id {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    fn written(&mut self, ty: &Type<'a>) -> Option<Id> {
        let cell = match *ty {
            Type::Base(base) => Cell::Base(base),
            Type::Fun(s, t) => Cell::Arrow(self.written(s)?, self.written(t)?),
            _ => return None,
        };
        Some(self.make(cell))
    }

    fn constant(&mut self, k: &Constant<'a>) -> Option<Id> {
        use BaseType::{Bool, Int, Nat, Unit};
        let bases: &[BaseType] = match k {
            Constant::Nat(_) => &[Nat],
            Constant::Int(_) => &[Int],
            Constant::Bool(_) => &[Bool],
            Constant::Unit => &[Unit],
            Constant::Prim(Primitive::Less) => &[Int, Int, Bool],
            Constant::Prim(Primitive::Not) => &[Bool, Bool],
            Constant::Prim(Primitive::Suc) => &[Nat, Nat],
            Constant::Prim(_) => &[Int, Int, Int],
            Constant::Partial(..) | Constant::Added(_) => return self.written(k.ty()),
        };
        let types: Vec<_> = bases.iter().rev().map(|base| self.make(Cell::Base(*base))).collect();
        types.into_iter().reduce(|result, parameter| self.make(Cell::Arrow(parameter, result)))
    }

    fn check(&mut self, code: &'a CcCode<'a>, wanted: Id) -> Option<()> {
        match *code {
            CcCode::OVar(x) => self.equate(self.scope.iter().rfind(|(y, _)| x == *y)?.1, wanted),
            CcCode::OConst(k) => self.constant(k).and_then(|ty| self.equate(ty, wanted)),
            CcCode::OLam(x, body) => {
                let (s, t) = self.halves(wanted)?;
                self.scope.push((x, s));
                self.check(body, t)?;
                self.scope.pop().map(drop)
            }
            CcCode::OApp(function, argument) => {
                let s = self.make(Cell::Open);
                let arrow = self.make(Cell::Arrow(s, wanted));
                self.check(function, arrow)?;
                self.check(argument, s)
            }
            CcCode::Ann(inner, ty) => {
                let ty = self.written(ty)?;
                self.equate(ty, wanted)?;
                self.check(inner, ty)
            }
            CcCode::Splice(_) => None,
        }
    }

    fn halves(&mut self, ty: Id) -> Option<(Id, Id)> {
        if let Cell::Arrow(s, t) = self.cells[self.find(ty)] {
            return Some((s, t));
        }
        let s = self.make(Cell::Open);
        let t = self.make(Cell::Open);
        let arrow = self.make(Cell::Arrow(s, t));
        self.equate(arrow, ty).map(|()| (s, t))
    }

    fn find(&self, mut ty: Id) -> Id {
        while let Cell::Same(other) = self.cells[ty] {
            ty = other;
        }
        ty
    }

    fn occurs(&self, open: Id, ty: Id) -> bool {
        match self.cells[self.find(ty)] {
            Cell::Arrow(s, t) => self.occurs(open, s) || self.occurs(open, t),
            _ => self.find(ty) == open,
        }
    }

    fn equate(&mut self, a: Id, b: Id) -> Option<()> {
        let a = self.find(a);
        let b = self.find(b);
        match (self.cells[a], self.cells[b]) {
            _ if a == b => Some(()),
            (Cell::Open, _) => (!self.occurs(a, b)).then(|| self.cells[a] = Cell::Same(b)),
            (_, Cell::Open) => self.equate(b, a),
            (Cell::Arrow(s1, t1), Cell::Arrow(s2, t2)) => {
                self.equate(s1, s2).and_then(|()| self.equate(t1, t2))
            }
            (Cell::Base(one), Cell::Base(other)) => (one == other).then_some(()),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::spec::{Arena, Type};
    use crate::wire::{Outcome, Reply};

    #[test]
    fn it_accepts_just_the_simply_typed_terms() {
        let endo = &Type::Fun(Type::INT, Type::INT);
        let cases = [
            (r#"["lam","x",["var","x"]]"#, endo, true),
            (r#"["app",["lam","f",["var","f"]],["app",["prim","-"],["int",1]]]"#, endo, true),
            (r#"["app",["prim","<"],["int",1]]"#, endo, false),
            (r#"["ann",["bool",true],"Int"]"#, Type::INT, false),
            (r#"["ann",["int",1],"Nat"]"#, Type::INT, false),
            (r#"["var","x"]"#, Type::INT, false),
            (r#"["splice",["quote",["int",1]]]"#, Type::INT, false),
            (
                r#"["app",["lam","y",["int",1]],["lam","x",["app",["var","x"],["var","x"]]]]"#,
                Type::INT,
                false,
            ),
        ];
        for (code, ty, right) in cases {
            let arena = Arena::new();
            let reply = Reply::read(&arena, &format!(r#"{{"result":["code",{code}]}}"#)).unwrap();
            let Outcome::Code(code) = reply.result else { panic!("{code}") };
            assert_eq!(super::has_type(code, ty), right, "{code} : {ty}");
        }
    }
}

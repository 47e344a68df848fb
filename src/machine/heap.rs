//! Instructions, values, and the heap that they point into. A copying collector keeps it small, and unlike
//! reference counts it needs no recursion to free a long chain.

use super::coercion::{IDENTITY, Id};
use crate::builtins::Literal;
use crate::spec::{Constant, Name, Type};

/// The position of a [`Cell`].
pub(super) type Ref = u32;
/// The environment with no variable.
pub(super) const NIL: Ref = Ref::MAX;

pub(super) type Code<'a> = &'a Instruction<'a>;

/// Both levels run on one machine: code evaluates to its own syntax tree.
#[derive(Clone, Copy)]
pub(super) enum Instruction<'a> {
    /// A variable of either level, by the number of binders between it and its own.
    Variable(u32),
    Constant(Raw<'a>),
    Lambda(Code<'a>),
    Apply(Code<'a>, Code<'a>),
    Cast(Code<'a>, Id),
    /// With the address of its source, for blame to point at.
    Quote(Code<'a>, usize),
    BuildConstant(Raw<'a>),
    BuildLambda(Name<'a>, Code<'a>),
    BuildApply(Code<'a>, Code<'a>),
    BuildAnnotation(Code<'a>, &'a Type<'a>),
}

/// A value with no cast.
#[derive(Clone, Copy)]
pub(super) enum Raw<'a> {
    Int(i64),
    Nat(i64),
    /// Any other constant of the program.
    Source(&'a Constant<'a>),
    /// A [`Cell::Literal`] or a [`Cell::Partial`].
    Boxed(Ref),
    /// The body of a `λ`, and its environment.
    Closure(Ref, Code<'a>),
    /// A syntax tree, and the address of the quote or constant that made it.
    Code(Ref, usize),
}

/// However many casts a value has been through, it has one coercion.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub(super) raw: Raw<'a>,
    pub(super) cast: Id,
}

pub(super) enum Cell<'a> {
    /// An environment: the innermost variable's value and coercion, and then the rest.
    Binding(Raw<'a>, Id, Ref),
    Literal(Box<Literal<'static>>),
    /// A binary constant with its first argument.
    Partial(&'a Constant<'a>, Raw<'a>),
    /// An object variable. Each run of an object `λ` makes a new number, which is hygiene.
    Variable(u64),
    Constant(Raw<'a>),
    Lambda(u64, Name<'a>, Ref),
    Apply(Ref, Ref),
    Annotation(Ref, &'a Type<'a>),
    Moved(Ref),
}

impl<'a> Raw<'a> {
    pub(super) fn of(k: &'a Constant<'a>) -> Self {
        match k {
            Constant::Int(n) => n.to_i64().map_or(Raw::Source(k), Raw::Int),
            Constant::Nat(n) => n.to_i64().map_or(Raw::Source(k), Raw::Nat),
            _ => Raw::Source(k),
        }
    }

    #[inline(always)]
    pub(super) fn uncast(self) -> Value<'a> {
        Value { raw: self, cast: IDENTITY }
    }

    pub(super) fn pointer(&mut self) -> Option<&mut Ref> {
        match self {
            Raw::Boxed(cell) | Raw::Closure(cell, _) | Raw::Code(cell, _) => Some(cell),
            Raw::Int(_) | Raw::Nat(_) | Raw::Source(_) => None,
        }
    }
}

impl Cell<'_> {
    fn pointers(&mut self) -> [Option<&mut Ref>; 2] {
        match self {
            Cell::Binding(raw, _, rest) => [raw.pointer(), Some(rest)],
            Cell::Partial(_, raw) | Cell::Constant(raw) => [raw.pointer(), None],
            Cell::Lambda(.., body) | Cell::Annotation(body, _) => [Some(body), None],
            Cell::Apply(function, argument) => [Some(function), Some(argument)],
            Cell::Literal(_) | Cell::Variable(_) | Cell::Moved(_) => [None, None],
        }
    }

    /// The bytes that it owns outside the heap.
    fn owned(&self) -> usize {
        let Cell::Literal(literal) = self else { return 0 };
        64 + match &**literal {
            Literal::Nat(n) | Literal::Int(n) => n.bits() as usize / 8,
            Literal::Text(text) => text.len(),
            Literal::Bool(_) | Literal::Other => 0,
        }
    }
}

#[derive(Default)]
pub(super) struct Heap<'a> {
    cells: Vec<Cell<'a>>,
    spare: Vec<Cell<'a>>,
    owned: usize,
}

impl<'a> std::ops::Index<Ref> for Heap<'a> {
    type Output = Cell<'a>;

    #[inline(always)]
    fn index(&self, cell: Ref) -> &Cell<'a> {
        &self.cells[cell as usize]
    }
}

impl<'a> Heap<'a> {
    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.owned
    }

    #[inline(always)]
    pub(super) fn alloc(&mut self, cell: Cell<'a>) -> Ref {
        self.owned += cell.owned();
        self.cells.push(cell);
        (self.cells.len() - 1) as Ref
    }

    #[inline(always)]
    pub(super) fn lookup(&self, mut env: Ref, mut index: u32) -> Value<'a> {
        loop {
            match self[env] {
                Cell::Binding(raw, cast, _) if index == 0 => return Value { raw, cast },
                Cell::Binding(.., rest) => (env, index) = (rest, index - 1),
                _ => unreachable!("the checker has seen the binder of every variable"),
            }
        }
    }

    /// Keeps only what the roots reach (Cheney's algorithm), and updates them.
    pub(super) fn collect<'r>(&mut self, roots: impl Iterator<Item = &'r mut Ref>) {
        std::mem::swap(&mut self.cells, &mut self.spare);
        self.owned = 0;
        roots.for_each(|root| self.rescue(root));
        let mut next = 0;
        while next < self.cells.len() {
            let mut cell = std::mem::replace(&mut self.cells[next], Cell::Moved(NIL));
            cell.pointers().into_iter().flatten().for_each(|pointer| self.rescue(pointer));
            self.cells[next] = cell;
            next += 1;
        }
        self.spare.clear();
    }

    fn rescue(&mut self, pointer: &mut Ref) {
        let new = self.cells.len() as Ref;
        *pointer = match self.spare.get_mut(*pointer as usize) {
            None => NIL,
            Some(Cell::Moved(moved)) => *moved,
            Some(old) => {
                let cell = std::mem::replace(old, Cell::Moved(new));
                self.alloc(cell)
            }
        };
    }
}

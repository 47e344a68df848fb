//! Small random choices. When the bytes run out, each takes its first and simplest option.

use arbitrary::Unstructured;

use metagtlc_spec::{Arena, BaseType, Constant, Integer, Name, Type};
use num_bigint::BigInt;

pub(crate) struct Choices<'a, 'u, 'b> {
    pub(crate) arena: &'a Arena,
    pub(crate) bytes: &'u mut Unstructured<'b>,
}

macro_rules! names {
    ($($text:literal)*) => { &[$($crate::choices::name!($text)),*] };
}
pub(crate) use names;

macro_rules! name {
    ($text:literal) => {
        const { metagtlc_spec::syntax::Symbol::new($text) }.name()
    };
}
pub(crate) use name;

/// Each family collides with the names that some renamer would invent.
pub(crate) const NAME_FAMILIES: &[&[Name]] = &[
    names!("x" "x1" "x2"),
    names!("x" "x'" "x''"),
    names!("x" "x_1" "x_2" "x_0"),
    names!("x" "x0" "x1" "x11"),
    names!("x" "x1" "x'" "x_1"),
    names!("x" "y"),
    names!("x" "x_" "_x" "x__"),
    names!("v0" "v1" "v2" "v3"),
    names!("x0" "x1" "x2" "x3"),
    names!("x" "x#1" "x.1" "x$1" "x%1" "x@1" "_0" "_1" "g1"),
    names!("x" "X" "α" "a b" "lam" "0" "a_long_name_1" "a_long_name_2"),
];

/// Names that collide with nothing above, for variables that should stay in reach.
pub(crate) const QUIET_NAMES: &[Name] =
    names!("a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "m" "n" "p" "q" "r" "s" "u" "w" "z");

/// The bits at which some representation of integers ends.
pub(crate) const EDGES: &[usize] = &[63, 31, 32, 53, 64, 62, 63, 7, 8, 15, 16, 127, 128];

impl<'a> Choices<'a, '_, '_> {
    #[inline]
    fn byte(&mut self) -> usize {
        self.bytes.bytes(1).map_or(0, |bytes| bytes[0].into())
    }

    /// A number below `n`.
    #[inline]
    pub(crate) fn below(&mut self, n: usize) -> usize {
        if n <= 64 { (self.byte() * n) >> 8 } else { ((self.byte() << 8 | self.byte()) * n) >> 16 }
    }

    /// True `percent` times in a hundred.
    #[inline]
    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        (255 - self.byte()) * 100 < percent * 255
    }

    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// An index, drawn in proportion to its weight.
    #[inline]
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> usize {
        holder(weights, (self.byte() * weights.iter().sum::<usize>()) >> 8)
    }

    /// An option, drawn in proportion to the weight beside it.
    pub(crate) fn one_of<T: Copy, const N: usize>(&mut self, options: [(T, usize); N]) -> T {
        let (option, _) = options[self.weighted(&options.map(|(_, weight)| weight))];
        option
    }

    /// An index, where some weights are tiny.
    pub(crate) fn finely_weighted(&mut self, weights: &[usize]) -> usize {
        holder(weights, self.below(weights.iter().sum()))
    }

    /// Mostly small, and otherwise next to where some representation of integers ends.
    fn integer(&mut self, signed: bool, edge: Option<usize>) -> Integer<'a> {
        let sign = if signed && self.chance(30) { -1 } else { 1 };
        if !self.chance(if edge.is_some() { 65 } else { 25 }) {
            return Integer::small(sign * self.pick(&[0, 1, 2, 3, 0, 1, 5, 7, 10, 42]));
        }
        let bits = edge.unwrap_or_else(|| self.pick(EDGES));
        let offset = self.pick(&[-1, 0, 1]);
        match bits {
            ..63 => Integer::small(sign * ((1 << bits) + offset)),
            _ => Integer::new(self.arena, &(sign * ((BigInt::from(1) << bits) + offset))),
        }
    }

    /// A literal of one of the paper's base types.
    pub(crate) fn literal(&mut self, ty: &Type) -> Option<&'a Constant<'a>> {
        self.literal_near(ty, None)
    }

    /// Likewise, but most integers are next to one edge, so that arithmetic crosses it.
    pub(crate) fn literal_near(
        &mut self,
        ty: &Type,
        edge: Option<usize>,
    ) -> Option<&'a Constant<'a>> {
        Some(match ty {
            Type::Base(BaseType::Int) => self.arena.alloc(Constant::Int(self.integer(true, edge))),
            Type::Base(BaseType::Nat) => self.arena.alloc(Constant::Nat(self.integer(false, edge))),
            Type::Base(BaseType::Bool) => {
                self.pick(&[&Constant::Bool(true), &Constant::Bool(false)])
            }
            Type::Base(BaseType::Unit) => &Constant::Unit,
            _ => return None,
        })
    }
}

/// The index of the weight that holds a point, when they are laid end to end.
#[inline]
pub(crate) fn holder(weights: &[usize], mut point: usize) -> usize {
    let holds_point =
        |&weight: &usize| point.checked_sub(weight).map(|rest| point = rest).is_none();
    weights.iter().position(holds_point).unwrap_or(0)
}

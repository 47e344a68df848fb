//! Programs for quickcheck.

use super::Program;
use crate::generator;
use crate::spec::{Arena, Node};

impl quickcheck::Arbitrary for Program {
    fn arbitrary(g: &mut quickcheck::Gen) -> Self {
        // Its integers are often 0 or the greatest, so one alone would give the same program often.
        let seed =
            (0..16).fold(0, |seed, _| seed << 4 | g.choose(&Vec::from_iter(0..16)).unwrap_or(&0));
        Self::sized(seed, seed >> 32, g.size().min(1000))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let arena = Arena::new();
        let smaller =
            generator::smaller(&arena, self.term(&arena).into()).filter_map(|node| match node {
                Node::Meta(term) => Self::new(term),
                _ => None,
            });
        Box::new(smaller.take(300).collect::<Vec<_>>().into_iter())
    }
}

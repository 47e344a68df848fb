//! Generic terms. Each term with no variable is stored once, so equal terms have equal ids.

use super::language::Weight;
use crate::form::Sort;
use crate::nameless::numbered;
use hashbrown::HashTable;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The parts that a form may have.
pub const MOST_PARTS: usize = 8;

/// A term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) u32);

impl Id {
    /// The term of a form with no parts, which is the same in every store.
    pub fn of_atom(tag: Tag) -> Id {
        Id(u32::from(tag) + 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A form, by its place in its language.
pub type Tag = u16;

pub type Parts = [Id; MOST_PARTS];

/// `_`, which matches any term.
pub(super) const ANYTHING: Id = Id(0);
/// An output that a goal asks for. It too matches any term.
pub const ASKED: Id = ANYTHING;
/// The parts of a form with none. The places past a form's last part always hold this.
pub(super) const NO_PARTS: Parts = [Id(0); MOST_PARTS];

const BLANK: Tag = Tag::MAX;
pub(super) const VARIABLE: Tag = Tag::MAX - 1;
const NAME: Tag = Tag::MAX - 2;
const NUMBER: Tag = Tag::MAX - 3;

pub enum View<'s> {
    Form(Tag, &'s [Id]),
    Name(&'s str),
    Number(&'s BigInt),
    Variable(u32),
    Anything,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) tag: Tag,
    pub(super) arity: u8,
    /// Whether it has no variable.
    pub(super) is_ground: bool,
    depth: u32,
    /// Its nodes, written out in full.
    size: u32,
    /// The same, as the limits count them.
    weight: u32,
    /// Of a leaf, which one of its kind it is.
    pub(super) datum: u32,
    /// A bit for each name in it. Names may share a bit.
    pub(super) names: u64,
    pub(super) parts: Parts,
}

const LEAF: Node = Node {
    tag: BLANK,
    arity: 0,
    is_ground: true,
    depth: 0,
    size: 1,
    weight: 0,
    datum: 0,
    names: 0,
    parts: NO_PARTS,
};

/// Names of two kinds differ, however they are spelled.
struct Name {
    /// `None` unless a file declares it.
    kind: Option<Sort>,
    text: Box<str>,
}

#[derive(Default)]
pub struct Store<'l> {
    nodes: Vec<Node>,
    ids: HashTable<Id>,
    /// Of each form of the language.
    weights: &'l [Weight],
    names: Vec<Name>,
    name_ids: HashTable<Id>,
    numbers: Vec<BigInt>,
    small_ids: FxHashMap<i64, Id>,
    big_ids: FxHashMap<BigInt, Id>,
    /// The machine words of its numbers.
    words: usize,
}

#[inline(always)]
pub(super) fn hash(tag: Tag, parts: &Parts) -> u64 {
    // The products do not wait for each other.
    const FACTORS: [u64; MOST_PARTS] = {
        let mut factors = [0x9e37_79b9_7f4a_7c15_u64; MOST_PARTS];
        let mut n = 1;
        while n < MOST_PARTS {
            factors[n] = factors[n - 1].wrapping_mul(0xd134_2543_de82_ef95);
            n += 1;
        }
        factors
    };
    let products = parts.iter().zip(FACTORS).map(|(part, it)| it.wrapping_mul(part.0.into()));
    let sum = products.fold(u64::from(tag).wrapping_mul(0xff51_afd7_ed55_8ccd), u64::wrapping_add);
    sum ^ (sum >> 32)
}

/// Empties a table. One that is far too large would be slow to empty each time, and is let go.
pub(super) fn clear<T>(table: &mut HashTable<T>) {
    if table.capacity() > 65_536 + 8 * table.len() {
        *table = HashTable::new();
    }
    table.clear();
}

#[inline(always)]
pub fn padded(parts: &[Id]) -> Parts {
    std::array::from_fn(|n| parts.get(n).copied().unwrap_or(NO_PARTS[n]))
}

impl<'l> Store<'l> {
    pub(super) fn new(weights: &'l [Weight]) -> Self {
        let mut nodes = vec![LEAF];
        for (tag, weight) in (0..).zip(weights) {
            let own = u32::from(*weight != Weight::Nothing);
            nodes.push(Node { tag, weight: own, depth: own, ..LEAF });
        }
        Store { nodes, weights, ..Store::default() }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.truncate(1 + self.weights.len());
        clear(&mut self.ids);
        self.names.clear();
        self.name_ids.clear();
        self.numbers.clear();
        self.small_ids.clear();
        self.big_ids.clear();
        self.words = 0;
    }

    /// How many nodes it holds.
    pub(super) fn used(&self) -> usize {
        self.nodes.len() + self.words / 4
    }

    #[inline]
    pub(super) fn node(&self, id: Id) -> &Node {
        &self.nodes[id.0 as usize]
    }

    #[inline]
    fn push(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() as u32 - 1)
    }

    #[inline]
    pub fn make(&mut self, tag: Tag, parts: &[Id]) -> Id {
        self.make_padded(tag, parts.len(), &padded(parts))
    }

    #[inline]
    pub(super) fn make_padded(&mut self, tag: Tag, arity: usize, parts: &Parts) -> Id {
        if arity == 0 {
            return Id::of_atom(tag);
        }
        let is_it = |id: &Id| self.node(*id).tag == tag && self.node(*id).parts == *parts;
        match self.ids.find(hash(tag, parts), is_it) {
            Some(id) => *id,
            None => self.insert(tag, arity, parts),
        }
    }

    fn insert(&mut self, tag: Tag, arity: usize, parts: &Parts) -> Id {
        let mut node = Node { tag, arity: arity as u8, parts: *parts, ..LEAF };
        for id in &parts[..arity] {
            let part = self.node(*id);
            node.is_ground &= part.is_ground;
            node.names |= part.names;
            node.size = node.size.saturating_add(part.size);
            node.weight = node.weight.saturating_add(part.weight);
            node.depth = node.depth.max(part.depth);
        }
        match self.weights[usize::from(tag)] {
            Weight::Nothing => {}
            // So that no long chain goes unmeasured.
            Weight::Leaf if node.depth <= 2 => (node.weight, node.depth) = (1, 1),
            _ => (node.weight, node.depth) = (node.weight.saturating_add(1), node.depth + 1),
        }
        let id = self.push(node);
        let nodes = &self.nodes;
        let rehash = |id: &Id| hash(nodes[id.0 as usize].tag, &nodes[id.0 as usize].parts);
        self.ids.insert_unique(rehash(&id), id, rehash);
        id
    }

    pub fn name(&mut self, text: &str) -> Id {
        self.name_of(None, text)
    }

    pub(super) fn name_of(&mut self, kind: Option<Sort>, text: &str) -> Id {
        let name = |id: &Id| &self.names[self.nodes[id.index()].datum as usize];
        let key = FxBuildHasher.hash_one(text);
        let is_it = |id: &Id| name(id).kind == kind && *name(id).text == *text;
        if let Some(id) = self.name_ids.find(key, is_it) {
            return *id;
        }
        let id = Id(self.nodes.len() as u32);
        self.name_ids.insert_unique(key, id, |id| FxBuildHasher.hash_one(&*name(id).text));
        let datum = self.names.len() as u32;
        let weight = text.len() as u32 / 8;
        self.names.push(Name { kind, text: text.into() });
        self.push(Node { tag: NAME, datum, weight, names: 1 << (datum % 64), ..LEAF })
    }

    /// A name that no term has had so far.
    pub(super) fn unused_name(&mut self, kind: Sort) -> Id {
        let before = self.nodes.len();
        let numbers = self.names.len()..;
        let mut names = numbers.map(|n| self.name_of(Some(kind), &numbered(kind, n + 1)));
        names.find(|name| name.index() >= before).unwrap_or(ANYTHING)
    }

    /// Its sort, if it is a name of a kind that a file declares.
    pub(super) fn kind(&self, id: Id) -> Option<Sort> {
        let node = self.node(id);
        if node.tag == NAME { self.names[node.datum as usize].kind } else { None }
    }

    pub fn small(&mut self, n: i64) -> Id {
        self.small_ids.get(&n).copied().unwrap_or_else(|| {
            let id = self.push_number(n.into());
            self.small_ids.insert(n, id);
            id
        })
    }

    pub fn number(&mut self, n: &BigInt) -> Id {
        if let Ok(small) = i64::try_from(n) {
            return self.small(small);
        }
        self.big_ids.get(n).copied().unwrap_or_else(|| {
            let id = self.push_number(n.clone());
            self.big_ids.insert(n.clone(), id);
            id
        })
    }

    /// A long number counts as one more node for each eight bytes.
    fn push_number(&mut self, n: BigInt) -> Id {
        let datum = self.numbers.len() as u32;
        let weight = (n.bits().saturating_sub(1) / 64) as u32;
        self.words += weight as usize;
        self.numbers.push(n);
        self.push(Node { tag: NUMBER, datum, size: 1 + weight, weight, ..LEAF })
    }

    pub(super) fn variable(&mut self, datum: u32) -> Id {
        self.push(Node { tag: VARIABLE, datum, is_ground: false, ..LEAF })
    }

    pub fn view(&self, id: Id) -> View<'_> {
        let node = self.node(id);
        match node.tag {
            BLANK => View::Anything,
            VARIABLE => View::Variable(node.datum),
            NAME => View::Name(&self.names[node.datum as usize].text),
            NUMBER => View::Number(&self.numbers[node.datum as usize]),
            tag => View::Form(tag, self.parts(id)),
        }
    }

    #[inline]
    pub fn tag(&self, id: Id) -> Tag {
        self.node(id).tag
    }

    #[inline]
    pub fn parts(&self, id: Id) -> &[Id] {
        let node = self.node(id);
        &node.parts[..node.arity.into()]
    }

    #[inline]
    pub fn is_ground(&self, id: Id) -> bool {
        self.node(id).is_ground
    }

    pub fn size(&self, id: Id) -> usize {
        self.node(id).size as usize
    }

    /// Its size, as the limits count it.
    pub fn weight(&self, id: Id) -> usize {
        self.node(id).weight as usize
    }

    pub fn depth(&self, id: Id) -> usize {
        self.node(id).depth as usize
    }

    /// The term with each part changed.
    #[inline]
    pub fn with_parts(&mut self, id: Id, parts: &Parts) -> Id {
        let node = self.node(id);
        if node.parts == *parts { id } else { self.make_padded(node.tag, node.arity.into(), parts) }
    }

    #[inline]
    pub fn padded(&self, id: Id) -> Parts {
        self.node(id).parts
    }
}

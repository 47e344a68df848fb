//! Generic terms. Each term with no variable is stored once, so equal terms have equal ids.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

/// The parts that a form may have.
pub const MOST_PARTS: usize = 8;

/// A term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) u32);

/// A form, by its place in its language.
pub type Tag = u16;

pub type Parts = [Id; MOST_PARTS];

/// Stands for any term: `_`, or an output that is not known.
pub const WILD: Id = Id(0);

const ANYTHING: Tag = Tag::MAX;
pub(super) const VARIABLE: Tag = Tag::MAX - 1;
pub(super) const NAME: Tag = Tag::MAX - 2;
pub(super) const NUMBER: Tag = Tag::MAX - 3;

const FIRST_TABLE: usize = 1 << 12;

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
    /// Of a leaf, which one of its kind it is.
    pub(super) datum: u32,
    /// A bit for each name in it. Names may share a bit.
    pub(super) names: u64,
    pub(super) parts: Parts,
}

const LEAF: Node = Node {
    tag: ANYTHING,
    arity: 0,
    is_ground: true,
    depth: 1,
    size: 1,
    datum: 0,
    names: 0,
    parts: [WILD; MOST_PARTS],
};

pub struct Store {
    pub(super) nodes: Vec<Node>,
    /// Open addressing, where `WILD` is a free place.
    table: Vec<Id>,
    forms: usize,
    names: Vec<Box<str>>,
    name_ids: FxHashMap<Box<str>, Id>,
    numbers: Vec<BigInt>,
    small_ids: FxHashMap<i64, Id>,
    big_ids: FxHashMap<BigInt, Id>,
}

#[inline(always)]
pub(super) fn hash(tag: Tag, parts: &Parts) -> usize {
    // The products do not wait for each other.
    const FACTORS: [u64; MOST_PARTS] = {
        let (mut factors, mut n) = ([0x9e37_79b9_7f4a_7c15_u64; MOST_PARTS], 1);
        while n < MOST_PARTS {
            factors[n] = factors[n - 1].wrapping_mul(0xd134_2543_de82_ef95);
            n += 1;
        }
        factors
    };
    let products = parts.iter().zip(FACTORS).map(|(part, it)| it.wrapping_mul(part.0.into()));
    (products.fold(u64::from(tag).wrapping_mul(0xff51_afd7_ed55_8ccd), u64::wrapping_add) >> 36)
        as usize
}

/// Some parts, and `WILD` for the rest.
#[inline(always)]
pub fn padded(parts: &[Id]) -> Parts {
    std::array::from_fn(|n| parts.get(n).copied().unwrap_or(WILD))
}

impl Store {
    /// A store for a language with so many forms.
    pub(super) fn new(forms: usize) -> Store {
        let atoms = (0..forms).map(|tag| Node { tag: tag as Tag, ..LEAF });
        let (names, name_ids, numbers, small_ids, big_ids) = Default::default();
        let nodes = [LEAF].into_iter().chain(atoms).collect();
        Store {
            nodes,
            table: vec![WILD; FIRST_TABLE],
            forms,
            names,
            name_ids,
            numbers,
            small_ids,
            big_ids,
        }
    }

    pub(super) fn clear(&mut self) {
        let used = self.nodes.len();
        self.nodes.truncate(1 + self.forms);
        self.table.truncate((4 * used).next_power_of_two().max(FIRST_TABLE));
        self.table.fill(WILD);
        self.names.clear();
        self.name_ids.clear();
        self.numbers.clear();
        self.small_ids.clear();
        self.big_ids.clear();
    }

    /// How many nodes it holds.
    pub(super) fn used(&self) -> usize {
        self.nodes.len()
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
            return Id(u32::from(tag) + 1);
        }
        let mask = self.table.len() - 1;
        let mut place = hash(tag, parts) & mask;
        while self.table[place] != WILD {
            let known = self.node(self.table[place]);
            if known.tag == tag && known.parts == *parts {
                return self.table[place];
            }
            place = (place + 1) & mask;
        }
        self.insert(tag, arity, parts, place)
    }

    fn insert(&mut self, tag: Tag, arity: usize, parts: &Parts, place: usize) -> Id {
        let mut node = Node { tag, arity: arity as u8, parts: *parts, ..LEAF };
        for id in &parts[..arity] {
            let part = self.node(*id);
            node.is_ground &= part.is_ground;
            node.names |= part.names;
            node.size = node.size.saturating_add(part.size);
            node.depth = node.depth.max(part.depth + 1);
        }
        self.table[place] = self.push(node);
        let id = self.table[place];
        if 3 * self.nodes.len() > self.table.len() {
            self.grow();
        }
        id
    }

    #[cold]
    fn grow(&mut self) {
        self.table = vec![WILD; 4 * self.table.len()];
        let mask = self.table.len() - 1;
        for (id, node) in (0..).zip(&self.nodes).filter(|(_, node)| node.arity > 0) {
            let mut place = hash(node.tag, &node.parts) & mask;
            while self.table[place] != WILD {
                place = (place + 1) & mask;
            }
            self.table[place] = Id(id);
        }
    }

    pub fn name(&mut self, text: &str) -> Id {
        if let Some(id) = self.name_ids.get(text) {
            return *id;
        }
        let datum = self.names.len() as u32;
        let id = self.push(Node { tag: NAME, datum, names: 1 << (datum % 64), ..LEAF });
        self.names.push(text.into());
        self.name_ids.insert(text.into(), id);
        id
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
        let (datum, size) = (self.numbers.len() as u32, 1 + (n.bits() / 64) as u32);
        self.numbers.push(n);
        self.push(Node { tag: NUMBER, datum, size, ..LEAF })
    }

    pub(super) fn variable(&mut self, datum: u32) -> Id {
        self.push(Node { tag: VARIABLE, datum, is_ground: false, ..LEAF })
    }

    pub fn view(&self, id: Id) -> View<'_> {
        let node = self.node(id);
        match node.tag {
            ANYTHING => View::Anything,
            VARIABLE => View::Variable(node.datum),
            NAME => View::Name(&self.names[node.datum as usize]),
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

    pub fn depth(&self, id: Id) -> usize {
        self.node(id).depth as usize
    }

    /// The term with each part changed. The rest must be `WILD`.
    #[inline]
    pub fn with_parts(&mut self, id: Id, parts: &Parts) -> Id {
        let node = self.node(id);
        let (tag, arity) = (node.tag, usize::from(node.arity));
        if node.parts == *parts { id } else { self.make_padded(tag, arity, parts) }
    }

    /// Its parts, and `WILD` for the rest.
    #[inline]
    pub fn padded(&self, id: Id) -> Parts {
        self.node(id).parts
    }
}

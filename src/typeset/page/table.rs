//! The terms and texts of a page. Each is stored once, however many steps share it.

use crate::spec::{Node, Shape};
use crate::text::excerpt;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::fmt::Display;

/// A name, a type or a coercion is cut short past this many characters.
const LONGEST: usize = 2000;
/// About 15 MB of page.
const MOST_NODES: usize = 1_000_000;

/// A place in one of the lists of a [`Table`].
pub(super) type Id = usize;

#[derive(Default, Serialize)]
pub(super) struct Table {
    texts: Vec<String>,
    /// A form, a text and the children, as `terms.js` reads them.
    nodes: Vec<Vec<Id>>,
    #[serde(skip)]
    text_ids: FxHashMap<String, Id>,
    #[serde(skip)]
    node_ids: FxHashMap<Vec<Id>, Id>,
    #[serde(skip)]
    by_address: FxHashMap<(usize, u8), Id>,
}

impl Table {
    pub(super) fn text(&mut self, text: impl Display) -> Id {
        *self.text_ids.entry(excerpt(text, LONGEST)).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }

    pub(super) fn node(&mut self, node: Node) -> Id {
        let key = (node.address(), node.sort() as u8);
        if let Some(id) = self.by_address.get(&key) {
            return *id;
        }
        let or_nothing = |label: Option<_>| label.map_or(String::new(), |label| format!("{label}"));
        let (form, text) = match node.shape() {
            Shape::Var(x) => (0, self.text(x)),
            Shape::Const(k) => (1, self.text(k)),
            Shape::Lam(x, Some(a), _) => (2, self.text(format_args!("{x}:{a}"))),
            Shape::Lam(x, None, _) => (2, self.text(x)),
            Shape::App(label, ..) => (3, self.text(or_nothing(label))),
            Shape::Quote(_) => (4, self.text("")),
            Shape::Ann(_, t) => (5, self.text(t)),
            Shape::Splice(label, _) => (6, self.text(or_nothing(label))),
            Shape::Cast(_, c) => (7, self.text(c)),
            Shape::Blame(label) => (8, self.text(label)),
        };
        let mut row = vec![2 * form + usize::from(node.sort().is_code()), text];
        row.extend(node.children().map(|child| self.node(child)));
        let id = *self.node_ids.entry(row).or_insert_with_key(|row| {
            self.nodes.push(row.clone());
            self.nodes.len() - 1
        });
        self.by_address.insert(key, id);
        id
    }

    /// Must be called when an arena is emptied, since its addresses will be used again.
    pub(super) fn forget_addresses(&mut self) {
        self.by_address.clear();
    }

    pub(super) fn is_full(&self) -> bool {
        self.nodes.len() > MOST_NODES
    }
}

//! The terms and texts of a page. Each is stored once, however many steps share it.

use crate::notation::{FORMS, is_term};
use crate::semantics::Syntax;
use crate::spec::grammar::{CC_CODE, CODE, LABEL};
use crate::text::excerpt;
use metagtlc_rules::{Form, Piece, Sort};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::fmt::Display;

/// A name, a type or a coercion is cut short past this many characters.
const LONGEST: usize = 2000;
/// About 15 MB of page.
const MOST_NODES: usize = 1_000_000;

/// A place in one of the lists of a [`Table`].
pub(super) type Id = usize;

#[derive(Clone, Serialize)]
#[serde(untagged)]
pub(super) enum Part {
    Text(Id),
    Term([Id; 1]),
}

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
    by_address: FxHashMap<(usize, Sort), Id>,
}

impl Table {
    pub(super) fn text(&mut self, text: impl Display) -> Id {
        self.text_in_full(excerpt(text, LONGEST))
    }

    fn text_in_full(&mut self, text: String) -> Id {
        *self.text_ids.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }

    pub(super) fn node<'a>(&mut self, term: impl Syntax<'a>) -> Id {
        let key = (term.address(), term.sort());
        if let Some(id) = self.by_address.get(&key) {
            return *id;
        }
        let (kind, text) = match term.form().and_then(kind_of) {
            Some(kind) => {
                let beside = term.parts().into_iter().filter(|part| !is_term(part.sort()));
                (kind, Vec::from_iter(beside.map(|part| excerpt(part, LONGEST))).join(":"))
            }
            None => (DECLARED, layout(term)),
        };
        let is_code = term.sort() == CODE || term.sort() == CC_CODE;
        let mut row = vec![2 * kind + usize::from(is_code), self.text_in_full(text)];
        let subterms = term.named_parts().into_iter().filter(|part| is_term(part.sort()));
        row.extend(subterms.map(|subterm| self.node(subterm)));
        let id = *self.node_ids.entry(row).or_insert_with_key(|row| {
            self.nodes.push(row.clone());
            self.nodes.len() - 1
        });
        self.by_address.insert(key, id);
        id
    }

    /// A part of a judgment, of any sort.
    pub(super) fn part<'a>(&mut self, part: impl Syntax<'a>, longest: usize) -> Part {
        if is_term(part.sort()) {
            Part::Term([self.node(part)])
        } else {
            Part::Text(self.text(excerpt(part, longest)))
        }
    }

    /// Must be called when an arena is emptied, since its addresses will be used again.
    pub(super) fn forget_addresses(&mut self) {
        self.by_address.clear();
    }

    pub(super) fn is_full(&self) -> bool {
        self.nodes.len() > MOST_NODES
    }
}

/// The kind of node that a form of the paper is, as `terms.js` numbers them.
fn kind_of(form: &Form) -> Option<usize> {
    let kinds: [&[&Form]; DECLARED] = [
        &[FORMS.var, FORMS.ovar],
        &[FORMS.constant, FORMS.oconst],
        &[FORMS.lam, FORMS.olam],
        &[FORMS.app, FORMS.cc_app, FORMS.oapp],
        &[FORMS.quote],
        &[FORMS.ann],
        &[FORMS.splice, FORMS.cc_splice],
        &[FORMS.cast],
        &[FORMS.blame],
    ];
    kinds.iter().position(|forms| forms.contains(&form))
}

const DECLARED: usize = 9;

/// How a declared form is written, as the JSON of a `Layout` in `terms.js`.
fn layout<'a>(term: impl Syntax<'a>) -> String {
    let parts = term.named_parts();
    let mut pieces = Vec::new();
    for piece in term.form().map_or(&[][..], |form| &form.template) {
        pieces.push(match *piece {
            Piece::Text(ref text) => serde_json::json!({ "text": text.trim_end_matches('^') }),
            Piece::Hole { part, .. } if parts[part].sort() == LABEL => {
                serde_json::json!({ "label": parts[part].to_string() })
            }
            Piece::Hole { part, level } if is_term(parts[part].sort()) => {
                let child = parts[..part].iter().filter(|it| is_term(it.sort())).count();
                serde_json::json!({ "child": child, "bare": level == 0 })
            }
            Piece::Hole { part, level } => {
                let text = excerpt(parts[part], LONGEST);
                let is_loose = parts[part].form().is_some_and(|form| form.level < level);
                serde_json::json!({ "text": if is_loose { format!("({text})") } else { text } })
            }
        });
    }
    let is_closed = term.form().is_some_and(|form| form.level == metagtlc_rules::form::ATOM);
    serde_json::json!({ "closed": is_closed, "pieces": pieces }).to_string()
}

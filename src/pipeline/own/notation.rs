//! The ways in which a program may write each sort of a grammar.

use super::sugar;
use crate::pipeline::lex::SYMBOLS;
use crate::spec::grammar::{CONSTANT, LABEL, META};
use crate::spec::syntax::RESERVED;
use metagtlc_rules::form::ATOM;
use metagtlc_rules::read::lex;
use metagtlc_rules::{Form, Grammar, Origin, Piece, Role, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone)]
pub(super) enum Item {
    /// In each of its spellings, the declared one first.
    Token(Vec<String>),
    Part {
        part: usize,
        level: u8,
    },
    Label {
        part: usize,
        is_raised: bool,
    },
}

#[derive(Clone)]
pub(super) struct Notation {
    pub(super) form: &'static Form,
    pub(super) level: u8,
    /// Those of its parts.
    pub(super) sorts: &'static [Sort],
    pub(super) items: Vec<Item>,
}

pub(super) struct Notations {
    /// Where two read the same text, the earlier is meant.
    pub(super) of_sort: FxHashMap<Sort, Vec<Notation>>,
    /// The words that are names only between backticks.
    pub(super) keywords: FxHashSet<String>,
}

impl Notation {
    /// Whether it goes on from a term that has been read, as `+` and application do.
    pub(super) fn is_operator(&self, sort: Sort) -> bool {
        matches!(self.items[..], [Item::Part { part, .. }, _, ..] if self.sorts[part].is_within(sort))
    }

    fn looks_like(&self, other: &Notation) -> bool {
        self.items.len() == other.items.len()
            && self.items.iter().zip(&other.items).all(|items| match items {
                (Item::Token(own), Item::Token(others)) => own.contains(&others[0]),
                (Item::Part { part: own, .. }, Item::Part { part, .. }) => {
                    self.sorts[*own] == other.sorts[*part]
                }
                _ => false,
            })
    }
}

impl Notations {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut of_sort = FxHashMap::default();
        let mut keywords = FxHashSet::from_iter(RESERVED.map(String::from));
        let mut waiting = vec![META];
        while let Some(sort) = waiting.pop() {
            if of_sort.contains_key(sort) {
                continue;
            }
            let all = notations(grammar, sort);
            waiting.extend(all.iter().flat_map(|notation| notation.sorts));
            for item in all.iter().flat_map(|notation| &notation.items) {
                if let Item::Token(spellings) = item {
                    keywords.extend(spellings.iter().filter(|it| lex::is_name(it)).cloned());
                }
            }
            of_sort.insert(sort, all);
        }
        Notations { of_sort, keywords }
    }
}

fn notations(grammar: &Grammar, sort: Sort) -> Vec<Notation> {
    let mut all = Vec::new();
    for production in &grammar.productions {
        let form = production.form;
        let Some(sorts) = form.parts_at(sort).filter(|sorts| **sorts == production.sorts[1..])
        else {
            continue;
        };
        // `(M N)ˡ` is read as `M N`, parentheses and a label.
        let is_labelled_call = form.name == "App" && production.level == ATOM;
        let is_syntax =
            matches!(form.role, Role::Constructor | Role::Variable { .. } | Role::Abbreviation(_));
        if is_labelled_call || !is_syntax || !production.sorts[0].is_within(sort) {
            continue;
        }
        let items = items(grammar, form, &production.template, sorts);
        let labelled = Notation { form, level: production.level, sorts, items };
        let mut bare = labelled.clone();
        bare.items.retain(|item| !matches!(item, Item::Label { .. }));
        let can_be_bare = bare.items.len() < labelled.items.len()
            && !matches!(bare.items[..], [] | [Item::Part { .. }]);
        all.push(labelled);
        if can_be_bare {
            all.push(bare);
        }
    }
    all.sort_by_key(|notation| notation.form.origin == Origin::Rust);
    for &form in sugar::FORMS.iter().filter(|form| form.sort() == sort) {
        let sorts = &form.signatures[0][1..];
        let sugar = Notation {
            form,
            level: form.level,
            sorts,
            items: items(grammar, form, &form.template, sorts),
        };
        if !all.iter().any(|own| own.looks_like(&sugar)) {
            all.push(sugar);
        }
    }
    all
}

fn items(grammar: &Grammar, form: &Form, template: &[Piece], sorts: &[Sort]) -> Vec<Item> {
    if let Origin::Word(word) = form.origin
        && form.sort() == CONSTANT
    {
        // The paper's printer has a constant of a base type in quotation marks.
        return vec![Item::Token(vec![word.into(), format!("\"{word}\"")])];
    }
    let mut items = Vec::new();
    for piece in template {
        match *piece {
            Piece::Hole { part, .. } if sorts[part] == LABEL => {
                let mark = items.pop_if(|last| matches!(last, Item::Token(text) if text[0] == "^"));
                items.push(Item::Label { part, is_raised: mark.is_some() });
            }
            Piece::Hole { part, level } => items.push(Item::Part { part, level }),
            Piece::Text(ref text) => {
                // A symbol may stand for several tokens.
                for tokens in lex::tokens(grammar, text).chunk_by(|one, next| one.at == next.at) {
                    let symbol = Vec::from_iter(tokens.iter().map(|token| &*token.text)).join(" ");
                    items.push(Item::Token(spellings(
                        grammar,
                        &text[tokens[0].at.clone()],
                        &symbol,
                    )));
                }
            }
        }
    }
    items
}

/// The ways to write a symbol in a rule file, and in a `.mg` file.
fn spellings(grammar: &Grammar, written: &str, symbol: &str) -> Vec<String> {
    let typed = grammar.spellings.iter().chain(&grammar.words).filter(|(own, _)| *own == symbol);
    let mut all = vec![written];
    all.extend(typed.map(|(_, typed)| *typed));
    if !symbol.contains(' ') {
        all.push(symbol);
    }
    for (_, key) in SYMBOLS.iter().filter(|(spelling, _)| [written, symbol].contains(spelling)) {
        all.extend(SYMBOLS.iter().filter(|(_, own)| own == key).map(|(spelling, _)| *spelling));
    }
    all.into_iter().map(String::from).collect()
}

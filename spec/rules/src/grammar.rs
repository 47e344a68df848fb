//! A grammar: sorts, the letters that have them, forms, and how each is spelled.

use crate::forever;
use crate::form::{EQUAL, Form, NOT, Piece, Role, STATEMENT, Sort};
use crate::operations::Kind;
use crate::read::lex;
use crate::tree::Term;
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Grammar {
    pub sorts: Vec<Sort>,
    pub forms: Vec<&'static Form>,
    /// The sorts that a metavariable may have, by its letter.
    pub(crate) letters: Vec<(&'static str, Vec<Sort>)>,
    /// The place of each among those.
    letter_places: FxHashMap<&'static str, usize>,
    /// The sorts to which a superscript narrows a letter.
    pub superscripts: Vec<(&'static str, Vec<Sort>)>,
    /// Each symbol, with a way to type it. A symbol may stand for several tokens, as `⟨ ⟨`.
    pub spellings: Vec<(&'static str, &'static str)>,
    /// Each letter or symbol that may be typed as a word.
    pub words: Vec<(&'static str, &'static str)>,
    /// Other names that Rust has for forms.
    pub synonyms: Vec<(&'static str, &'static Form)>,
    pub productions: Vec<Production>,
    /// The kinds of variable and of name that a file declares.
    pub kinds: Vec<Kind>,
    /// A metavariable that has a value in every rule, as the state does.
    pub implicit: Option<Term>,
}

/// One way to write a form, at one of its signatures.
#[derive(Clone)]
pub struct Production {
    pub form: &'static Form,
    pub level: u8,
    /// Each text is one token.
    pub(crate) pieces: Vec<Piece>,
    pub template: Vec<Piece>,
    pub sorts: Vec<Sort>,
    pub(crate) negated: bool,
}

impl Production {
    pub fn tokens(&self) -> impl Iterator<Item = &str> + Clone {
        self.pieces
            .iter()
            .filter_map(|p| if let Piece::Text(text) = p { Some(&**text) } else { None })
    }
}

impl Grammar {
    pub fn add_letter(&mut self, letter: &'static str, sorts: Vec<Sort>) {
        self.letter_places.insert(letter, self.letters.len());
        self.letters.push((letter, sorts));
    }

    /// Adds a sort whose terms may be compared with `=` and `≠`.
    pub fn add_sort(&mut self, sort: Sort) {
        self.sorts.push(sort);
        if sort.within.is_none() {
            self.add_production(&EQUAL, 0, &EQUAL.template, vec![&STATEMENT, sort, sort]);
        }
    }

    /// Adds a form that rules may have, and files cannot write.
    pub fn add_unwritten(&mut self, form: Form) -> &'static Form {
        self.forms.push(forever(form));
        self.forms[self.forms.len() - 1]
    }

    pub fn add(&mut self, form: Form) -> &'static Form {
        let form = self.add_unwritten(form);
        self.add_notation(form, form.level, &form.template);
        form
    }

    /// Lets a form be written by a template.
    pub fn add_notation(&mut self, form: &'static Form, level: u8, template: &[Piece]) {
        for sorts in &form.signatures {
            self.add_production(form, level, template, sorts.clone());
        }
    }

    /// Lets `¬` deny any statement.
    pub fn add_negation(&mut self) {
        self.add_notation(&NOT, 0, &NOT.template);
    }

    /// Adds a judgment that is written `call = output`, where the call may stand in any term.
    pub fn add_function(&mut self, judgment: Form, level: u8) -> &'static Form {
        let judgment = self.add_unwritten(judgment);
        let mut call = Form::new(judgment.name, Role::Call(judgment), level, "", &[]);
        let mut sorts = judgment.signatures[0].clone();
        sorts[0] = sorts.pop().unwrap_or(&STATEMENT);
        call.signatures.push(sorts);
        call.template = judgment.template[..judgment.template.len() - 1].to_vec();
        if let Some(Piece::Text(last)) = call.template.last_mut() {
            last.truncate(last.len() - " = ".len());
        }
        self.add(call);
        judgment
    }

    fn add_production(&mut self, form: &'static Form, level: u8, text: &[Piece], sorts: Vec<Sort>) {
        let crossed = form.negated_template().filter(|_| sorts[0] == &STATEMENT);
        for (template, negated) in [(Some(text.to_vec()), false), (crossed, true)] {
            let Some(template) = template else { continue };
            let pieces = self.tokenized(&template);
            let sorts = sorts.clone();
            self.productions.push(Production { form, level, pieces, template, sorts, negated });
        }
    }

    /// A template with a piece for each token.
    pub fn tokenized(&self, template: &[Piece]) -> Vec<Piece> {
        let tokens = |piece: &Piece| match piece {
            Piece::Text(text) => {
                lex::tokens(self, text).into_iter().map(|t| Piece::Text(t.text)).collect()
            }
            hole => vec![hole.clone()],
        };
        template.iter().flat_map(tokens).collect()
    }

    /// The forms that Rust calls `name`.
    pub fn named(&self, name: &str) -> impl Iterator<Item = &'static Form> {
        let own = self.forms.iter().map(|form| (form.name, *form));
        let all = own.chain(self.synonyms.iter().copied());
        all.filter(move |(known, _)| *known == name).map(|(_, form)| form)
    }

    /// The first form of a name that has a sort.
    ///
    /// # Panics
    /// If there is none.
    pub fn form(&self, name: &str, sort: Sort) -> &'static Form {
        let found = self.named(name).find(|form| form.parts_at(sort).is_some());
        found.unwrap_or_else(|| panic!("the grammar has no {name} of the sort {}", sort.name))
    }

    pub fn statement(&self, name: &str) -> &'static Form {
        self.form(name, &STATEMENT)
    }

    /// The sorts whose terms may have a part of some sort at any depth, and that sort.
    pub fn holders(&self, inner: Sort) -> Vec<Sort> {
        let mut holders = vec![inner];
        loop {
            let holds = |sort: &&Sort| {
                let forms = self.forms.iter().filter(|form| form.is_syntax());
                let mut parts = forms.filter_map(|form| form.parts_at(sort)).flatten();
                !holders.contains(sort) && parts.any(|part| holders.contains(part))
            };
            let Some(sort) = self.sorts.iter().find(holds) else { return holders };
            holders.push(sort);
        }
    }

    /// Whether a token has a meaning in some form.
    pub fn is_reserved(&self, token: &str) -> bool {
        self.reserved().any(|known| known == token)
    }

    pub(crate) fn reserved(&self) -> impl Iterator<Item = &str> {
        self.productions.iter().flat_map(Production::tokens)
    }

    /// The sorts that a token may have as a metavariable.
    pub fn sorts_of(&self, token: &str) -> Vec<Sort> {
        let stem = token.trim_end_matches(|c| matches!(c, '₀'..='₉' | '′'));
        let letter = stem.trim_end_matches(['ᵒ', 'ᵐ', 'ᶜ', 'ˢ']);
        let mark = &stem[letter.len()..];
        let allows = |sort: &Sort| {
            mark.is_empty()
                || self.superscripts.iter().any(|(m, all)| *m == mark && all.contains(sort))
        };
        let Some(place) = self.letter_places.get(letter) else { return Vec::new() };
        self.letters[*place].1.iter().copied().filter(allows).collect()
    }
}

use super::{Notations, Scanner};
use crate::definition::{Extension, read};
use crate::generator::{Settings, bytes};
use crate::notation::{Written, pasteable};
use crate::spec::Arena;
use crate::spec::grammar::{LABEL, META, NAME, NATURAL};
use metagtlc_rules::form::Literals;
use metagtlc_rules::{Grammar, Head, Role, Sort, Term};

fn drawn(grammar: &Grammar, sort: Sort, depth: usize, dice: &mut dyn Iterator<Item = u8>) -> Term {
    let die = usize::from(dice.next().unwrap_or(0));
    let head = match sort.literals {
        _ if sort == NAME => Head::Variable(["x", "y1", "nil", "a `b`\n", "if"][die % 5].into()),
        Literals::None => {
            let has_sort = |it: &&&metagtlc_rules::Form| {
                it.parts_at(sort).is_some()
                    && matches!(it.role, Role::Constructor | Role::Variable { .. })
                    && !["Partial", "Not"].contains(&it.name)
            };
            let mut forms = Vec::from_iter(grammar.forms.iter().filter(has_sort));
            if depth == 0 {
                let fewest = forms.iter().map(|form| (form.arity(), form.template.len())).min();
                forms.retain(|form| Some((form.arity(), form.template.len())) == fewest);
            }
            Head::Form(forms[die % forms.len()])
        }
        _ if sort == LABEL || sort == NATURAL => Head::Number((die + 1).to_string()),
        _ => Head::Number((die as i64 % 5 - 2).to_string()),
    };
    let mut term = Term::new(head, sort, Vec::new());
    for part in term.form().and_then(|form| form.parts_at(sort)).unwrap_or_default() {
        term.parts.push(drawn(grammar, part, depth.saturating_sub(1), dice));
    }
    term
}

#[test]
fn what_is_printed_is_read_back() {
    let rules = std::fs::read_to_string("tests/rules/notations.rules").unwrap();
    let calculus = read("notations", &rules).unwrap().calculus;
    let grammar = &Extension::of(&calculus).unwrap().grammar;
    let notations = Notations::new(grammar);
    for index in 0..5000 {
        let mut dice = bytes(1, index, &Settings::default()).into_iter();
        let term = drawn(grammar, META, 1 + index as usize % 4, &mut dice);
        let text = pasteable(&Written::Tree(term.clone().into()), Some(grammar));
        let arena = Arena::new();
        let read = super::read(Scanner::new(&arena, "printed", &text), &notations);
        let read = read.unwrap_or_else(|fault| panic!("{text}\n{fault}")).term;
        assert!(read == term, "{text}\nis read as\n{read}");
    }
}

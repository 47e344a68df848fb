//! What a program may write beside the forms of its calculus. Each stands for a term of the paper's.

use crate::spec::grammar::{CODE, GRAMMAR, META, TYPE};
use metagtlc_rules::precedence::{Precedence, Side};
use metagtlc_rules::read::{Source, Work, declaration};
use metagtlc_rules::{Form, Head, Role, Sort, forever};
use std::sync::LazyLock;

/// The kinds of operator, tightest first. Those of one kind group to the left.
const RANKS: [&str; 6] = ["App", "negation", "product", "sum", "comparison", "not"];

const OPERATORS: &[(&str, &str, &str)] = &[
    ("negation", "- M", "(-) 0 M"),
    ("product", "M * N", "(*) M N"),
    ("sum", "M + N", "(+) M N"),
    ("sum", "M - N", "(-) M N"),
    ("comparison", "M < N", "(<) M N"),
    ("not", "not M", "not M"),
];

/// A calculus has only `(<)`, so these are functions of `x` and `y`. Each operand is evaluated once.
const COMPARISONS: &[(&str, &str)] = &[
    ("M > N", "(<) y x"),
    ("M ≤ N", "not ((<) y x)"),
    ("M ≥ N", "not ((<) x y)"),
    ("M = N", "(<) ((*) ((-) x y) ((-) x y)) 1"),
    ("M ≠ N", "(<) 0 ((*) ((-) x y) ((-) x y))"),
];

const METATERMS: &[(&str, &str)] = &[
    ("λx. M", "λx:⋆. M"),
    ("(M : A)", "(λx:A. x) M"),
    ("let x = M in N", "(λx:⋆. N) M"),
    ("let x : A = M in N", "(λx:A. N) M"),
];

pub(super) static FORMS: LazyLock<Vec<&'static Form>> = LazyLock::new(|| {
    let mut forms = vec![form(TYPE, "Code ⋆", "Code⋆")];
    forms.extend(METATERMS.iter().map(|(text, meaning)| form(META, text, meaning)));
    for sort in [META, CODE] {
        for (rank, text, meaning) in OPERATORS {
            forms.push(ranked(form(sort, text, meaning), rank));
        }
        for (text, body) in COMPARISONS {
            let meaning = match sort == META {
                true => format!("(λx:Int. λy:Int. ({body})) M N"),
                false => format!("((λx. λy. ({body})) : Int → Int → Bool) M N"),
            };
            forms.push(ranked(form(sort, text, &meaning), "comparison"));
        }
    }
    forms.into_iter().map(forever).collect()
});

/// In the meaning that it gets, a part is a variable whose name is the number of that part.
fn form(sort: Sort, text: &str, meaning: &str) -> Form {
    let choose = |sorts: &[Sort]| if sorts.contains(&sort) { sort } else { sorts[0] };
    let declared =
        declaration::form(&GRAMMAR, text, (0, text.len()), sort, choose).expect("it is a form");
    let source = Source { grammar: &GRAMMAR, file: meaning, work: &Work::default() };
    let mut meaning = source.term((0, meaning.len()), sort).expect("it has one reading");
    meaning.rewrite(&mut |term| {
        if let Some(part) = declared.parts.iter().position(|name| term.variable() == Some(name)) {
            term.head = Head::Variable(part.to_string());
        }
    });
    Form { role: Role::Abbreviation(meaning), ..declared.form }
}

fn ranked(form: Form, rank: &'static str) -> Form {
    let place = RANKS.iter().position(|known| *known == rank).expect("it is a rank");
    let precedence = Precedence {
        groups: Some(if form.is_infix_or_postfix() { Side::Left } else { Side::Right }),
        tighter_forms: RANKS[..place].into(),
        looser_forms: RANKS[place + 1..].into(),
    };
    Form { name: rank, precedence, ..form }
}

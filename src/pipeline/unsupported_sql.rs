//! The SQL that the language lacks. None of its words is reserved, so it shows as some other error,
//! which is then put in better words.

use super::lex::{Kind, Token};
use crate::text::diagnostic::{Diagnostic, error, quoted};

const IN_A_VIEW: &str = "do it in a view, and select from that";
const AFTERWARDS: &str = "add it to the printed SQL, or do it in a view";

/// The first words of a construct, what a message calls it, and what to write instead.
#[rustfmt::skip]
const CONSTRUCTS: &[(&str, &str, &str)] = &[
    ("case", "`CASE`", "write `if … then … else …`"),
    ("distinct", "`DISTINCT`", AFTERWARDS),
    ("null", "the value `NULL`", "test for it with `IS NULL` or `IS NOT NULL`"),
    ("isnull", "`ISNULL`", "write `IS NULL`"),
    ("notnull", "`NOTNULL`", "write `IS NOT NULL`"),
    ("is", "`IS` before anything but `NULL`", "write `=`, `IS NULL` or `IS NOT NULL`"),
    ("like ilike glob regexp match", "", "compare with `=`, or for a prefix write `x >= 'ab' and x < 'ac'`"),
    ("between", "`BETWEEN`", "write `x >= low and x <= high`"),
    ("in", "`IN`", "write `x = a or x = b`"),
    ("order", "`ORDER BY`", AFTERWARDS),
    ("group", "`GROUP BY`", AFTERWARDS),
    ("limit offset having union intersect except collate", "", AFTERWARDS),
    ("join inner left right full cross natural", "a join", IN_A_VIEW),
    ("exists with cast", "", IN_A_VIEW),
    ("count sum avg min max total group_concat", "the aggregate ", AFTERWARDS),
    ("coalesce ifnull", "the function ", "write `if x IS NULL then y else x`"),
    ("iif", "the function ", "write `if … then … else …`"),
    ("abs", "the function ", "write `if x < 0 then -x else x`"),
    ("length lower upper substr trim replace round date datetime strftime nullif", "the function ", IN_A_VIEW),
];

/// For a syntax error, when it is not known yet which words are columns.
pub(super) fn in_syntax<'a>(tokens: &[Token<'a>], fault: Diagnostic<'a>) -> Diagnostic<'a> {
    let starts_an_operand =
        |next: &Token| matches!(next.kind, Kind::Name(_) | Kind::Literal(_) | Kind::Key("(" | "~"));
    let is_a_name = |word: &str, next: &Token| {
        !starts_an_operand(next) && !word.eq_ignore_ascii_case("distinct")
    };
    explain(tokens, fault, true, is_a_name)
}

/// For a type error.
pub(super) fn in_typing<'a>(
    tokens: &[Token<'a>],
    fault: Diagnostic<'a>,
    is_bound: impl Fn(&str) -> bool,
) -> Diagnostic<'a> {
    explain(tokens, fault, false, |word, next| {
        is_bound(word) && !next.span.text().eq_ignore_ascii_case("by")
    })
}

/// The first construct in the quote around a fault, or else the fault.
fn explain<'a>(
    tokens: &[Token<'a>],
    fault: Diagnostic<'a>,
    is_syntax: bool,
    is_a_name: impl Fn(&str, &Token) -> bool,
) -> Diagnostic<'a> {
    let place = fault.span().filter(|_| fault.is_finding()).map(|span| span.bytes().start);
    let Some(at) =
        place.and_then(|place| tokens.iter().position(|token| token.span.bytes().start >= place))
    else {
        return fault;
    };
    let nesting = |token: &Token| {
        i32::from(token.kind == Kind::Key("≺")) - i32::from(token.kind == Kind::Key("≻"))
    };
    let mut depth = 0;
    let opens = |token: &Token| {
        depth += nesting(token);
        depth > 0
    };
    let Some(start) = tokens[..at].iter().rposition(opens) else { return fault };
    let end = if is_syntax { tokens.len().min(at + 3) } else { tokens.len() };
    let mut depth = 1;
    let inside = tokens[start..end].windows(3).take_while(|window| {
        depth += nesting(&window[1]);
        depth > 0
    });
    // No column follows a literal that is at fault, whatever the table has.
    let is_applied_literal = |token: &Token| {
        matches!(token.kind, Kind::Literal(_)) && token.span.bytes() == tokens[at].span.bytes()
    };
    let lacking = |window: &[Token<'a>]| {
        let [before, token, next] = window else { return None };
        let (word, is_here) = (token.span.text(), token.span.bytes() == tokens[at].span.bytes());
        let unsupported = |span, what: &str, advice: &str| {
            Some(error(span, format_args!("{what} is not supported")).help(advice))
        };
        match (before.kind, token.kind, next.kind) {
            (Kind::Name(_), Kind::Key("."), Kind::Name(_) | Kind::Key("*")) if is_here => {
                let advice =
                    format!("a query has one table, so write {}", quoted(next.span.text()));
                return unsupported(
                    before.span.to(next.span),
                    "a name with its table before it",
                    &advice,
                );
            }
            (_, Kind::Name(_), _)
                if (!is_a_name(word, next) || is_applied_literal(before))
                    && !is_null_test(before, token, next) => {}
            (_, Kind::Key("in"), Kind::Key("("))
                if is_syntax && token.span.bytes().start >= tokens[at].span.bytes().start => {}
            _ => return None,
        }
        let is_it = |(words, ..): &&(&str, _, _)| {
            words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
        };
        let (_, what, advice) = CONSTRUCTS.iter().find(is_it)?;
        let is_prefix = what.is_empty() || what.ends_with(' ');
        // A word that is only a misspelt column is followed by no operand.
        let stands_alone = !matches!(
            next.kind,
            Kind::Name(_)
                | Kind::Literal(_)
                | Kind::Key("(" | "~" | "*" | "-" | "not" | "true" | "false" | "select")
        );
        if (what.ends_with(' ') && next.kind != Kind::Key("("))
            || (stands_alone && !word.to_lowercase().ends_with("null"))
        {
            return None;
        }
        unsupported(
            token.span,
            &if is_prefix { format!("{what}{}", quoted(word)) } else { (*what).into() },
            advice,
        )
    };
    inside.into_iter().find_map(lacking).unwrap_or(fault)
}

fn is_null_test(before: &Token, token: &Token, next: &Token) -> bool {
    let is = |token: &Token, words: [&str; 2]| {
        words.iter().any(|word| token.span.text().eq_ignore_ascii_case(word))
    };
    (is(token, ["is"; 2]) && is(next, ["null", "not"]))
        || (is(token, ["null"; 2]) && is(before, ["is", "not"]))
}

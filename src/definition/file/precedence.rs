//! `left`, `right`, `tighter than TOKEN` and `looser than TOKEN`.

use super::syntax::words;
use crate::spec::grammar::GRAMMAR;
use crate::text::diagnostic::{Result, error, quoted};
use crate::text::source::Span;
use metagtlc_rules::form::ATOM;
use metagtlc_rules::precedence::Side;
use metagtlc_rules::{Form, Grammar, Piece, Role, Sort};

/// One form binds more tightly than another of its sort.
#[derive(PartialEq)]
struct Order {
    sort: Sort,
    tight: &'static str,
    loose: &'static str,
}

/// Gives each form its precedence. Each clause comes with the index of its form.
pub(super) fn declare<'a>(
    grammar: &Grammar,
    forms: &mut [(Form, Span<'a>)],
    clauses: &[(usize, Span<'a>)],
) -> Result<'a, ()> {
    let papers = Vec::from_iter(
        GRAMMAR.forms.iter().copied().filter(|it| it.role == Role::Constructor && it.level < ATOM),
    );
    let mut orders = Vec::new();
    for &sort in &GRAMMAR.sorts {
        let own = || papers.iter().filter(|form| form.parts_at(sort).is_some());
        for tight in own() {
            for loose in own().filter(|form| form.level < tight.level) {
                orders.push(Order { sort, tight: tight.name, loose: loose.name });
            }
        }
    }
    for &(index, clause) in clauses {
        let name = forms[index].0.name;
        let sort = forms[index].0.sort().widest();
        if forms[index].0.level == ATOM {
            return Err(error(
                clause,
                "this form has a token at each end, so it needs no precedence",
            ));
        }
        let words = words(grammar, clause);
        let mut rest = &words[..];
        while let [(word, at), later @ ..] = rest {
            rest = later;
            let side =
                [("left", Side::Left), ("right", Side::Right)].into_iter().find(|it| it.0 == word);
            if let Some((_, side)) = side {
                if forms[index].0.precedence.groups.replace(side).is_some_and(|other| other != side)
                {
                    return Err(error(
                        *at,
                        "a form groups to the left or to the right, and not both",
                    ));
                }
                continue;
            }
            let (token, place) = match (&**word, later) {
                ("tighter" | "looser", [(than, _), token, later @ ..]) if than == "than" => {
                    rest = later;
                    token
                }
                _ => {
                    return Err(error(
                        *at,
                        "expected `left`, `right`, `tighter than TOKEN` or `looser than TOKEN`",
                    ));
                }
            };
            // `fstˡ` may be named with its label.
            if matches!(rest, [(mark, _), _, ..] if mark == "^") {
                rest = &rest[2..];
            }
            let has_token = |form: &&Form| {
                form.parts_at(sort).is_some()
                    && form.level < ATOM
                    && form.name != name
                    && grammar.tokenized(&form.template).contains(&Piece::Text(token.clone()))
            };
            let others = Vec::from_iter(
                papers.iter().copied().chain(forms.iter().map(|(form, _)| form)).filter(has_token),
            );
            if others.is_empty() {
                let message = format!(
                    "no other form of this sort has the token {} and a part at its edge",
                    quoted(place.text())
                );
                return Err(error(*place, message));
            }
            for other in others {
                if word == "looser" && other.reaches() && !other.is_declared() {
                    return Err(error(
                        *place,
                        "`λ` reaches as far right as it can, so no form is looser",
                    ));
                }
                let (tight, loose) =
                    if word == "tighter" { (name, other.name) } else { (other.name, name) };
                if !add(&mut orders, Order { sort, tight, loose }) {
                    return Err(error(
                        at.to(*place),
                        "with the other clauses, this makes a form tighter than itself",
                    ));
                }
            }
        }
    }
    for (form, _) in forms {
        let sort = form.sort().widest();
        for order in orders.iter().filter(|order| order.sort == sort) {
            if order.loose == form.name {
                form.precedence.tighter_forms.push(order.tight);
            } else if order.tight == form.name {
                form.precedence.looser_forms.push(order.loose);
            }
        }
    }
    Ok(())
}

/// Adds an order and all that follow from it, unless that makes a circle.
fn add(orders: &mut Vec<Order>, new: Order) -> bool {
    if orders.contains(&new) {
        return true;
    }
    let Order { sort, tight, loose } = new;
    let of_sort = || orders.iter().filter(|order| order.sort == sort);
    let tighter =
        Vec::from_iter(of_sort().filter(|it| it.loose == tight).map(|it| it.tight).chain([tight]));
    let looser =
        Vec::from_iter(of_sort().filter(|it| it.tight == loose).map(|it| it.loose).chain([loose]));
    orders.retain(|it| {
        !(it.sort == sort && tighter.contains(&it.tight) && looser.contains(&it.loose))
    });
    for tight in &tighter {
        orders.extend(looser.iter().map(|loose| Order { sort, tight, loose }));
    }
    !looser.contains(&tight)
}

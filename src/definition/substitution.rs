//! Mutants of substitution.

use super::{Mutant, rewrites};
use crate::spec::substitution::{fresh, is_free, under_binder};
use crate::spec::{Calculus, CcTerm, Cx, Name, Node, Shape};

pub(super) fn all() -> Vec<Mutant> {
    rewrites! {
        "capturing-substitution": "No binder is ever renamed." { under_binder:
            if y != x;
            ------------------------------------ ["subst-rename"]
            y, N, x, V => y,
        }
        "meta-binders-capture": "Only object binders are renamed." { under_binder:
            if y != x;
            if is_free(y, V);
            if N.has_free(x);
            let z = fresh(y, N, V);
            let z = if N.sort().is_code() { z } else { y };
            ------------------------------------ ["subst-rename"]
            y, N, x, V => z,
        }
        "fresh-name-ignores-body": "A binder's new name may be one that its body uses." { under_binder:
            if y != x;
            if is_free(y, V);
            if N.has_free(x);
            let z = fresh_for(y, Node::CcTerm(V));
            ------------------------------------ ["subst-rename"]
            y, N, x, V => z,
        }
        "fresh-name-ignores-value": "A binder's new name may be one that the value uses." { under_binder:
            if y != x;
            if is_free(y, V);
            if N.has_free(x);
            let z = fresh_for(y, N);
            ------------------------------------ ["subst-rename"]
            y, N, x, V => z,
        }
        "substitution-ignores-shadowing": "Substitution for x goes under λx." { under_binder:
            if !is_free(y, V);
            ------------------------------------ ["subst-under"]
            y, N, x, V => y,
        }
        "substitution-stops-at-object-binders": "Substitution does not go under an object λ." { under_binder:
            if y != x;
            if !is_free(y, V);
            if !N.sort().is_code();
            ------------------------------------ ["subst-under"]
            y, N, x, V => y,
        }
        "free-meta-variables-captured": "A binder is renamed only to spare an object variable." { under_binder:
            if y != x;
            if is_free(y, V);
            if N.has_free(x);
            let z = fresh(y, N, V);
            let z = if occurs_in_code(y, V) { z } else { y };
            ------------------------------------ ["subst-rename"]
            y, N, x, V => z,
        }
    }
}

fn fresh_for<'a, C: Calculus>(cx: &Cx<'a, C>, y: Name<'a>, term: Node<'a>) -> Name<'a> {
    y.unlike(cx.arena(), &[term])
}

fn occurs_in_code<'a>(y: Name<'a>, V: &'a CcTerm<'a>) -> bool {
    let mut found = false;
    Node::from(V)
        .visit(&mut |node| found |= node.sort().is_code() && node.shape() == Shape::Var(y));
    found
}

//! A term's form and parts, whichever engine holds it, and what follows from those alone.

use crate::notation::{FORMS, Phrase, Written, is_term};
use crate::spec::grammar::{COERCION, NAME, TYPE};
use crate::spec::{Label, Limit, Limits};
use metagtlc_rules::{Form, Role, Sort};
use std::fmt::Display;
use std::hash::Hash;

pub(crate) trait Syntax<'a>: Copy + Eq + Hash + Display {
    fn sort(self) -> Sort;
    /// `None` for a base type, an unknown, a constant, a name or a label.
    fn form(self) -> Option<&'static Form>;
    /// A declared kind of variable is nameless here, so terms can be compared and rebuilt part by part.
    fn parts(self) -> Vec<Self>;
    /// The same as a reader wants them, with a name for each binder.
    fn named_parts(self) -> Vec<Self> {
        self.parts()
    }
    /// The parts that are terms or code.
    fn subterms(self) -> impl Iterator<Item = Self>;
    /// The state that the steps so far have made, unless that is empty.
    fn state(self) -> Option<Self> {
        None
    }
    /// The same for two that are one in memory, and so are equal.
    fn address(self) -> usize;
    /// The same as the paper has it, unless it has a form that the calculus adds.
    fn paper(self) -> Option<Phrase<'a>>;
    /// Of a term or of code.
    fn written(self) -> Written<'a>;
    /// Its first nodes, with `…` for the rest.
    fn abridged(self, nodes: usize) -> String;
    /// Its size, if it is within the limits.
    fn measure(self, limits: &Limits) -> Result<usize, Limit>;

    #[inline(always)]
    fn has_form(self, form: &Form) -> bool {
        self.form().is_some_and(|own| own == form)
    }

    /// Whether the two are equal but for their subterms.
    fn has_form_of(self, other: Self) -> bool {
        let is_alike = |(a, b): (Self, Self)| is_term(a.sort()) || a == b;
        self.form() == other.form() && pairs(self, other).all(is_alike)
    }

    /// The one part of a form such as `Code T` or `≺M≻`, if it has that form.
    fn inside(self, form: &Form) -> Option<Self> {
        if self.has_form(form) { self.parts().pop() } else { None }
    }

    fn label(self) -> Option<Label> {
        self.paper()?.get()
    }

    /// What is inside its outermost casts.
    fn uncast(mut self) -> Self {
        while self.has_form(FORMS.cast)
            && let Some(inner) = self.subterms().next()
        {
            self = inner;
        }
        self
    }

    /// Calls `f` on it and on each of its subterms, outermost and leftmost first.
    fn visit(self, f: &mut impl FnMut(Self)) {
        f(self);
        self.subterms().for_each(|subterm| subterm.visit(f));
    }

    /// Whether a test holds of it, or of a part of any sort at any depth.
    fn any(self, test: &impl Fn(Self) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// Whether it is a term, or something of a declared sort that has terms inside, as a record's fields do.
    fn holds_terms(self) -> bool {
        is_term(self.sort())
            || (self.form().is_some_and(Form::is_declared)
                && self.parts().into_iter().any(Self::holds_terms))
    }

    /// The name at each free occurrence of a variable, from left to right.
    fn free_variables(self) -> Vec<Self> {
        let Some(form) = self.form().filter(|_| self.holds_terms()) else { return Vec::new() };
        let parts = self.parts();
        if let Role::Variable { .. } = form.role {
            return parts;
        }
        let mut free = Vec::new();
        for (place, part) in parts.iter().enumerate() {
            let is_bound = |x: &Self| {
                form.binders.iter().any(|&(binder, scope)| scope == place && parts[binder] == *x)
            };
            free.extend(part.free_variables().into_iter().filter(|x| !is_bound(x)));
        }
        free
    }

    /// Its parts, each with the sort of its place.
    fn places(self) -> Vec<(Self, Sort)> {
        let sorts = self.form().and_then(|form| form.parts_at(self.sort())).unwrap_or_default();
        self.parts().into_iter().zip(sorts.iter().copied()).collect()
    }
}

/// The parts of two terms, side by side.
pub(crate) fn pairs<'a, T: Syntax<'a>>(one: T, other: T) -> impl Iterator<Item = (T, T)> {
    one.parts().into_iter().zip(other.parts())
}

/// Whether the two have one form, and a test holds of each pair of parts. Leaves must be equal.
pub(crate) fn all_pairs<'a, T: Syntax<'a>>(one: T, other: T, test: impl Fn(T, T) -> bool) -> bool {
    match one.form() {
        Some(form) => other.has_form(form) && pairs(one, other).all(|(a, b)| test(a, b)),
        None => one == other,
    }
}

/// Whether `a` is `b` with some of its unknown parts filled in.
pub(crate) fn is_more_precise<'a, T: Syntax<'a>>(a: T, b: T) -> bool {
    b.has_form(FORMS.star)
        || (a.has_form(FORMS.code) && b.has_form(FORMS.code_star))
        || all_pairs(a, b, is_more_precise)
}

/// Whether two terms are equal but for their casts and their meta types.
pub(crate) fn have_one_erasure<'a, T: Syntax<'a>>(m: T, n: T) -> bool {
    let m = m.uncast();
    let n = n.uncast();
    let is_alike =
        |((a, sort), b): ((T, Sort), T)| sort == TYPE || sort == COERCION || have_one_erasure(a, b);
    m == n
        || (m.form().is_some_and(|form| n.has_form(form))
            && m.places().into_iter().zip(n.parts()).all(is_alike))
}

/// Whether two terms are equal up to the names of bound variables.
pub(crate) fn alpha_eq<'a, T: Syntax<'a>>(m: T, n: T) -> bool {
    fn under<'a, T: Syntax<'a>>(m: T, n: T, scope: &mut Vec<(T, T)>) -> bool {
        let Some(form) = m.form().filter(|form| n.has_form(form) && m.holds_terms()) else {
            return m == n;
        };
        let parts = Vec::from_iter(pairs(m, n));
        if let (Role::Variable { .. }, &[(x, y)]) = (&form.role, &parts[..]) {
            let binders = scope.iter().rfind(|&&(left, right)| left == x || right == y);
            return binders.map_or(x == y, |&pair| pair == (x, y));
        }
        parts.iter().enumerate().all(|(place, &(a, b))| {
            let is_binder = a.sort() == NAME && form.binders.iter().any(|(x, _)| *x == place);
            let outer = scope.len();
            let binders = form.binders.iter().filter(|(_, inside)| *inside == place);
            scope.extend(binders.map(|(x, _)| parts[*x]));
            let is_equal = is_binder || under(a, b, scope);
            scope.truncate(outer);
            is_equal
        })
    }
    m == n || under(m, n, &mut Vec::new())
}

//! What rules may say of the variables, names and numbers that a file declares.

use crate::Grammar;
use crate::form::{ATOM, Form, Origin, Role, STATEMENT, Sort, template};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Fresh,
    Free,
    Substitute,
    Sum,
    Difference,
    Product,
    Less,
    AtMost,
}

/// A kind of variable or of name.
#[derive(Clone)]
pub struct Kind {
    pub sort: Sort,
    /// The form that makes a term of one, if it stands for terms.
    pub occurrence: Option<&'static Form>,
    /// The sorts in whose terms one may occur.
    pub holders: Vec<Sort>,
    pub fresh: &'static Form,
}

impl Operation {
    /// `sorts` has that of the form, and then those of its parts.
    fn form(self, sorts: &[Sort]) -> Form {
        let (name, level, text) = match self {
            Operation::Fresh => ("is new", 0, "{0} fresh"),
            Operation::Free => ("occurs free", 0, "{0} ∈ FV({1})"),
            Operation::Substitute => ("substitution", 3, "{0:3}[{1} := {2}]"),
            Operation::Sum => ("plus", 1, "{0:1} + {1:2}"),
            Operation::Difference => ("minus", 1, "{0:1} − {1:2}"),
            Operation::Product => ("times", 2, "{0:2} * {1:3}"),
            Operation::Less => ("is less", 0, "{0} < {1}"),
            Operation::AtMost => ("is at most", 0, "{0} ≤ {1}"),
        };
        let role = if sorts[0] == &STATEMENT { Role::Condition } else { Role::Function };
        let outputs = if self == Operation::Fresh { vec![0] } else { Vec::new() };
        let form = Form::new(name, role, level, text, &[sorts]);
        Form { origin: Origin::Operation(self), outputs, ..form }
    }
}

/// The form that makes a variable of a kind a term of a sort.
pub fn occurrence(kind: Sort, sort: Sort) -> Form {
    let title = format!("var {}", kind.letter).leak();
    let role = Role::Variable { replaced: true };
    let form = Form::new(format!("‘{title}’").leak(), role, ATOM, "{0}", &[&[sort, kind]]);
    Form { origin: Origin::Declared(title), ..form }
}

impl Grammar {
    /// Adds `X fresh`, `X ∈ FV(…)` and, for a variable, `…[X := …]`. Every form must be there already.
    pub fn add_kind(&mut self, sort: Sort) {
        let is_occurrence = |form: &&Form| {
            matches!(form.role, Role::Variable { .. }) && form.signatures[0][1] == sort
        };
        let occurrence = self.forms.iter().copied().find(is_occurrence);
        let holders = self.holders(sort);
        let fresh = self.add(Operation::Fresh.form(&[&STATEMENT, sort]));
        // One that stands for nothing can still be replaced by another.
        let value = occurrence.map_or(sort, Form::sort);
        for &holder in holders.iter().filter(|holder| **holder != sort) {
            self.add(Operation::Free.form(&[&STATEMENT, sort, holder]));
            if sort.is_variable {
                self.add(Operation::Substitute.form(&[holder, holder, sort, value]));
            }
        }
        self.kinds.push(Kind { sort, occurrence, holders, fresh });
    }

    pub fn add_arithmetic(&mut self, numbers: Sort) {
        for operation in [Operation::Sum, Operation::Difference, Operation::Product] {
            self.add(operation.form(&[numbers; 3]));
        }
        let less = self.add(Operation::Less.form(&[&STATEMENT, numbers, numbers]));
        let at_most = self.add(Operation::AtMost.form(&[&STATEMENT, numbers, numbers]));
        self.add_notation(less, 0, &template("{1} > {0}"));
        for text in ["{0} <= {1}", "{1} ≥ {0}"] {
            self.add_notation(at_most, 0, &template(text));
        }
    }
}

//! What tells one bug from another.

use super::failure::{Failure, Signature};
use super::oracle::Question;
use crate::spec::{Constant, Node, Shape};
use crate::wire::Outcome;
use std::collections::BTreeSet;

/// What a failing program does. Without seeing into the implementation, that is all there is to
/// tell two bugs with one symptom apart.
pub(super) struct Profile {
    pub(super) signature: Signature,
    /// The rules that it fires, and the rare things that it holds.
    features: BTreeSet<String>,
    /// Each form, with the forms of its children.
    forms: BTreeSet<Vec<&'static str>>,
    nodes: usize,
    pub(super) dimension: Option<&'static str>,
}

/// A witness larger than this did not shrink because it needs a threshold.
pub(super) const SMALL: usize = 40;

const TINY: usize = 7;

/// The forms that nearly every program has.
const COMMON: [&str; 7] =
    ["variable", "constant", "λ", "application", "code", "splice", "annotation"];

fn form(node: Node) -> &'static str {
    match node.shape() {
        Shape::Const(Constant::Prim(primitive)) => primitive.symbol(),
        Shape::Const(Constant::Int(n) | Constant::Nat(n)) if n.bits() > 15 => "large integer",
        Shape::App(Some(label), ..) if label.0 > 200 => "large label",
        Shape::Lam(x, ..) if x.text().len() > 3 || !x.text().is_ascii() => "odd name",
        Shape::Lam(_, None, _) => "object binder",
        Shape::Quote(_) => "quote",
        Shape::Var(_) => "variable",
        Shape::Const(_) => "constant",
        Shape::Lam(..) => "λ",
        Shape::App(Some(_), ..) => "application",
        Shape::App(..) => "code",
        Shape::Splice(..) => "splice",
        _ => "annotation",
    }
}

impl Profile {
    pub(super) fn new(
        question: &Question,
        failure: &Failure,
        dimension: Option<&'static str>,
    ) -> Self {
        let rules = question.expected.rules.iter().flatten().copied();
        let telling = rules.filter(|rule| !matches!(*rule, "id" | "seq" | "code-idT" | "code-id*"));
        let (program, mut forms) = (Node::from(question.program), BTreeSet::new());
        program.visit(&mut |node| {
            if node.children().next().is_some() || node == program {
                forms.insert(Vec::from_iter([node].into_iter().chain(node.children()).map(form)));
            }
        });
        let rare = forms.iter().flatten().copied().filter(|form| !COMMON.contains(form));
        let ill_typed = (question.expected.result == Outcome::IllTyped).then_some("ill typed");
        let features = telling.chain(rare).chain(ill_typed).map(String::from).collect();
        Profile {
            signature: failure.signature.clone(),
            features,
            forms,
            nodes: program.size(),
            dimension,
        }
    }

    /// How likely two shrunk witnesses are to show one bug, from 1 down. It is the share of forms
    /// that they have in common, less their differences in size and symptom. The weights were fitted
    /// to the witnesses of benches/seeded.
    pub(super) fn likeness(&self, other: &Profile) -> f64 {
        let (this, that) = (&self.signature, &other.signature);
        let share = |part: usize, whole: usize| part as f64 / whole as f64;
        let (smaller, larger) = (self.nodes.min(other.nodes), self.nodes.max(other.nodes));
        if !this.message.is_empty() && !that.message.is_empty() {
            return if this == that { 1.0 } else { -1.0 };
        } else if smaller > SMALL && self.dimension.is_some() && self.dimension == other.dimension {
            return 1.0;
        }
        // In a tiny witness every primitive counts.
        let are_apart =
            !self.features.is_subset(&other.features) && !other.features.is_subset(&self.features);
        if larger <= TINY && are_apart {
            return -0.1;
        }
        let common = self.forms.intersection(&other.forms).count();
        let [due, given] = [0, 1].map(|n| f64::from(this.results[n] != that.results[n]));
        share(common, self.forms.union(&other.forms).count())
            - share(larger - smaller, larger)
            - 0.15 * due
            - 0.075 * given
    }

    /// Whether the bug behind this witness could also make another program fail as it did.
    pub(super) fn explains(&self, other: &Profile) -> bool {
        let (this, that) = (&self.signature, &other.signature);
        if (this.kind, &this.message) != (that.kind, &that.message) {
            return false;
        }
        let same_threshold = self.nodes <= SMALL
            || (self.dimension.is_some() && self.dimension == other.dimension)
            || self.nodes.abs_diff(other.nodes) <= self.nodes / 3;
        let has_features = !self.features.is_empty() || this == that;
        !this.message.is_empty()
            || (has_features && self.features.is_subset(&other.features) && same_threshold)
    }
}

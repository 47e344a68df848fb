//! What tells one bug from another.

use super::failure::{Failure, Signature};
use super::oracle::Question;
use crate::notation::{Written, is_term};
use crate::spec::{Constant, Name, Node, Shape};
use std::collections::BTreeSet;

/// What a failing program does. Without seeing into the implementation, that is all there is to
/// tell two bugs with one symptom apart.
pub(super) struct Profile {
    pub(super) signature: Signature,
    /// The rules that it fires, and the rare things that it holds.
    features: BTreeSet<String>,
    /// Its names that are not plain, and its large labels. Shrinking leaves those only if they matter.
    oddities: BTreeSet<Oddity>,
    /// Its first nodes, outermost first.
    outline: Vec<Mark>,
    pub(super) nodes: usize,
    pub(super) dimension: Option<&'static str>,
}

/// A node, without what differs between two witnesses of one bug: types, labels, names and values.
#[derive(PartialEq)]
enum Mark {
    /// By the number of binders between it and its own.
    Variable(Option<usize>),
    Primitive,
    Literal,
    Form(&'static str),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Oddity {
    Name(String),
    LargeLabel,
}

fn oddity(node: Node) -> Option<Oddity> {
    let is_plain =
        |x: &str| x.len() == 1 || x.strip_prefix('x').is_some_and(|n| n.parse::<u32>().is_ok());
    match node.shape() {
        Shape::Var(x) | Shape::Lam(x, ..) if !is_plain(x.text()) => {
            Some(Oddity::Name(x.text().into()))
        }
        Shape::App(Some(label), ..) if label.0 > LARGE_LABEL => Some(Oddity::LargeLabel),
        _ => None,
    }
}

const LARGE_LABEL: i64 = 200;
const LONGEST_OUTLINE: usize = 200;

fn outline<'a>(node: Node<'a>, binders: &mut Vec<Name<'a>>, marks: &mut Vec<Mark>) {
    if marks.len() == LONGEST_OUTLINE {
        return;
    }
    marks.push(match node.shape() {
        Shape::Var(x) => Mark::Variable(binders.iter().rev().position(|y| x == *y)),
        Shape::Const(Constant::Prim(_)) => Mark::Primitive,
        Shape::Const(_) => Mark::Literal,
        _ => Mark::Form(form(node)),
    });
    let outer = binders.len();
    if let Shape::Lam(x, ..) = node.shape() {
        binders.push(x);
    }
    node.children().for_each(|child| outline(child, binders, marks));
    binders.truncate(outer);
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
        Shape::App(Some(label), ..) if label.0 > LARGE_LABEL => "large label",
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
        let mut forms = BTreeSet::new();
        let mut marks = Vec::new();
        let mut oddities = BTreeSet::new();
        match &question.program {
            Written::Paper(program) => {
                program.visit(&mut |node| {
                    forms.insert(form(node));
                    oddities.extend(oddity(node));
                });
                outline(*program, &mut Vec::new(), &mut marks);
            }
            Written::Tree(program) => {
                let all =
                    || program.all().filter(|part| is_term(part.sort)).filter_map(|it| it.form());
                forms.extend(all().filter(|form| form.is_declared()).map(|form| form.name));
                marks.extend(all().take(LONGEST_OUTLINE).map(|form| Mark::Form(form.name)));
            }
        }
        let rare = forms.into_iter().filter(|form| !COMMON.contains(form));
        let ill_typed = question.is_ill_typed().then_some("ill typed");
        let features = telling.chain(rare).chain(ill_typed).map(String::from).collect();
        Profile {
            signature: failure.signature.clone(),
            features,
            oddities,
            outline: marks,
            nodes: question.program.size(),
            dimension,
        }
    }

    /// How likely two shrunk witnesses are to show one bug, from 0 to 1. It is the share of their
    /// outlines that need no edit to make them equal.
    pub(super) fn likeness(&self, other: &Profile) -> f64 {
        let this = &self.signature;
        let that = &other.signature;
        let smaller = self.nodes.min(other.nodes);
        let larger = self.nodes.max(other.nodes);
        let share_a_threshold =
            smaller > SMALL && self.dimension.is_some() && self.dimension == other.dimension;
        let share_an_oddity = larger <= SMALL && !self.oddities.is_disjoint(&other.oddities);
        if !this.message.is_empty() && !that.message.is_empty() {
            return f64::from(this == that);
        } else if share_a_threshold || share_an_oddity {
            return 1.0;
        }
        let edits = strsim::generic_levenshtein(&self.outline, &other.outline);
        let likeness = 1.0 - edits as f64 / larger.min(LONGEST_OUTLINE) as f64;
        // In a tiny witness every primitive counts.
        let are_apart =
            !self.features.is_subset(&other.features) && !other.features.is_subset(&self.features);
        if larger <= TINY && are_apart { likeness / 2.0 } else { likeness }
    }

    /// The likeness from which a thorough run takes two witnesses for one bug. Shrinking brings the
    /// witnesses of a simple bug to one program, and leaves those of an intricate one far apart.
    pub(super) fn likeness_needed(&self, other: &Profile) -> f64 {
        if self.oddities.is_empty() != other.oddities.is_empty() {
            return 1.0;
        }
        let nodes = self.nodes.min(other.nodes).clamp(5, 20);
        let for_size = 0.7 - 0.5 * (nodes - 5) as f64 / 15.0;
        if self.signature == other.signature { for_size } else { for_size + 0.25 }
    }

    /// How well this witness accounts for a failure. More is better.
    pub(super) fn fit(&self, failure: &Profile) -> impl Ord + use<> {
        let has_symptom = self.signature == failure.signature;
        let has_kind = self.signature.kind == failure.signature.kind;
        (self.explains(failure), has_symptom, has_kind, self.features.len())
    }

    /// Whether the bug behind this witness could also make another program fail as it did.
    pub(super) fn explains(&self, other: &Profile) -> bool {
        let this = &self.signature;
        let that = &other.signature;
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

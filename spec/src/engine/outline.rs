//! The outermost forms that rules look for below the top of a term. No rule can tell apart two
//! unfinished subterms that have none of those forms.

use crate::{CcCode, CcTerm, Coercion, Node};
use metagtlc_rules::Term;

/// A cast is known by its coercion. A form that is not listed counts as looked for.
const CASTS: [&str; 9] =
    ["Id", "Inj", "Proj", "Arrow", "Seq", "CodeIdStar", "CodeId", "CodeInj", "CodeProj"];
const OTHERS: [&str; 4] = ["App", "OApp", "OLam", "Ann"];

/// A set of forms, with a bit for each of [`CASTS`] and then of [`OTHERS`].
#[derive(Clone, Copy, Default)]
pub(super) struct Outlines(u16);

impl Outlines {
    /// Adds each form that a constructor's pattern may match.
    pub(super) fn add(&mut self, pattern: &Term) {
        let bit = |name| CASTS.iter().chain(&OTHERS).position(|form| *form == name).map(|n| 1 << n);
        let every_cast = (1 << CASTS.len()) - 1;
        self.0 |= match (pattern.form_name(), pattern.parts.get(1)) {
            ("Cast", coercion) => coercion.and_then(|c| bit(c.form_name())).unwrap_or(every_cast),
            (head, _) => bit(head).unwrap_or(0),
        }
    }

    /// Adds what the subject of a rule may match. With none, that is anything.
    pub(super) fn add_subject(&mut self, pattern: Option<&Term>) {
        match pattern.filter(|it| it.form_name() == "Cast" || OTHERS.contains(&it.form_name())) {
            Some(pattern) => self.add(pattern),
            None => self.0 = u16::MAX,
        }
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn include(self, node: Node) -> bool {
        let bit = match node {
            Node::CcTerm(CcTerm::Cast(_, c)) => match c {
                Coercion::Id(_) => 0,
                Coercion::Inj(_) => 1,
                Coercion::Proj(..) => 2,
                Coercion::Arrow(..) => 3,
                Coercion::Seq(..) => 4,
                Coercion::CodeIdStar => 5,
                Coercion::CodeId(_) => 6,
                Coercion::CodeInj(_) => 7,
                Coercion::CodeProj(..) => 8,
            },
            Node::CcTerm(CcTerm::App(..)) => 9,
            Node::CcCode(CcCode::OApp(..)) => 10,
            Node::CcCode(CcCode::OLam(..)) => 11,
            Node::CcCode(CcCode::Ann(..)) => 12,
            _ => return true,
        };
        self.0 >> bit & 1 == 1
    }
}

//! What is checked on generic terms, and what checking it finds.

use crate::laws::Law;
use metagtlc_rules::search::Id;

/// Something to check.
#[derive(Clone)]
pub(crate) enum Subject {
    /// A program or a MetaCC term, in a context.
    Term { env: Id, term: Id, is_source: bool },
    /// A lemma of the file, with a value for each metavariable that nothing computes.
    Instance { lemma: usize, values: Vec<Id> },
}

pub(crate) struct Breach {
    /// The name of a law or of a lemma, and the law that failed under it.
    pub(crate) law: &'static str,
    pub(crate) within: Option<Law>,
    pub(crate) subject: Subject,
    /// Empty unless it was asked for.
    pub(crate) why: String,
}

/// What checking a sample found.
#[derive(Default)]
pub(crate) struct Findings {
    /// Of the first subject: the wire format's tag, or why it was cut off.
    pub(crate) outcome: Option<Result<&'static str, String>>,
    pub(crate) steps: u64,
    pub(crate) size: usize,
    pub(crate) firings: Vec<u64>,
    pub(crate) dropped_answers: bool,
    /// How often each law or lemma was checked on the first subject or its instances, and on others.
    pub(crate) checks: Vec<(&'static str, u64)>,
    pub(crate) checks_beside: Vec<(&'static str, u64)>,
    pub(crate) breaches: Vec<Breach>,
    /// The message about a rule that recurses without end.
    pub(crate) endless: Option<String>,
    pub(crate) explains: bool,
    /// Whether every step is to be derived from the root.
    pub(crate) is_plain: bool,
    /// Goals that hold, at which a lemma may be tried.
    pub(super) facts: Vec<Id>,
}

impl Findings {
    /// Notes a breach, unless the law has one already.
    pub(super) fn breach(
        &mut self,
        law: &'static str,
        within: Option<Law>,
        subject: &Subject,
        why: impl FnOnce() -> String,
    ) {
        if self.breaches.iter().all(|breach| breach.law != law) {
            let why = if self.explains { why() } else { String::new() };
            self.breaches.push(Breach { law, within, subject: subject.clone(), why });
        }
    }
}

//! The names of the laws, and sets of them.

use std::fmt;
use std::str::FromStr;

macro_rules! laws {
    ($($law:ident $name:literal $source:literal $statement:literal)*) => {
        /// Something that must hold of every program. It displays as its name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Law { $(#[doc = $statement] $law),* }

        impl Law {
            /// Every law, the paper's lemmas first.
            pub const ALL: &[Law] = &[$(Law::$law),*];

            /// Its name in `--laws` and in reports.
            pub fn name(self) -> &'static str {
                match self { $(Law::$law => $name),* }
            }

            /// Where the paper states it, such as `Lemma 6.1`, if it does.
            pub fn source(self) -> Option<&'static str> {
                Some(match self { $(Law::$law => $source),* }).filter(|source| !source.is_empty())
            }

            /// What it says.
            pub fn statement(self) -> &'static str {
                match self { $(Law::$law => $statement),* }
            }
        }
    };
}

laws! {
    CastInsertion "cast-insertion" "Lemma 6.4" "A program compiles to a term of the same type."
    Progress "progress" "Lemma 6.1" "A well-typed term is a value, is blame, or steps."
    Preservation "preservation" "Lemma 6.2" "A step keeps the type."
    MultiStepPreservation "multi-step-preservation" "Lemma 6.3" "A whole run keeps the type."
    CanonicalForms "canonical-forms" "Lemma 6.5" "A value of type Code T is a quote with no splice."
    TypeSafety "type-safety" "Theorem 6.6" "A program of type Code T gives STLC code of type T, blames or diverges."
    UniqueTyping "unique-typing" "" "A program has at most one type."
    UniqueCompilation "unique-compilation" "" "A program compiles in at most one way."
    Determinism "determinism" "" "A term steps in at most one way."
    ValuesDoNotStep "values-do-not-step" "" "Values and blame do not step."
    NoPanic "no-panic" "" "Checking a program does not panic."
    OpenTerms "open-terms" "" "Lemmas 6.1 to 6.5 hold in a context, where a term steps in at most one way and a value in none."
    CcTerms "cc-terms" "" "The laws about runs, from progress to determinism, hold of MetaCC terms that no program compiles to."
    TypingAgreement "typing-agreement" "" "Figures 4 and 9 accept the same programs at the same types."
    CoerceConsistency "coerce-consistency" "" "coerce A B is defined just when A ∼ B, and has type A ⇒ B. Each A but ⋆ has one ground type, which is consistent with it. Figure 5 types id A, A! and A?ˡ only where coerce gives them."
    StaticGuarantee "static-guarantee" "" "With less precise annotations, a program has a less precise type."
    DynamicGuarantee "dynamic-guarantee" "" "With less precise annotations, a program that did not blame does the same."
    BlameSafety "blame-safety" "" "Blame falls on the less precise side, and a static program ends without it."
    Erasure "erasure" "" "Generated code is what evaluation with no types or casts gives."
    Renaming "renaming" "" "Renaming bound variables changes nothing."
    Machine "machine" "" "The abstract machine gives the same type and result."
    WellTyped "well-typed" "" "The paper's calculus accepts each program that was generated for it."
    Tables "tables" "" "Checking a program with nothing cached gives the same verdict."
}

impl Law {
    /// A guard is about the harness, not the calculus, and is on whatever laws are asked for.
    #[inline(always)]
    pub(crate) fn is_guard(self) -> bool {
        matches!(self, Law::NoPanic | Law::WellTyped | Law::Tables)
    }

    /// Whether an answer that was found breaks it, where the others are broken by one that is missing.
    pub(crate) fn is_broken_by_an_answer(self) -> bool {
        matches!(
            self,
            Law::UniqueTyping | Law::UniqueCompilation | Law::Determinism | Law::ValuesDoNotStep
        )
    }

    /// Whether it compares a calculus with something that follows the paper.
    pub(crate) fn presumes_the_paper(self) -> bool {
        matches!(self, Law::Machine | Law::Erasure | Law::BlameSafety)
    }
}

/// A set of laws. It parses from `safety`, `paper`, `all`, or names with commas between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Laws(u32);

impl Laws {
    /// The paper's lemmas and theorem, that its judgments have at most one answer, and the guards
    /// on the harness itself.
    pub const PAPER: Laws = Laws(
        ((1 << Law::OpenTerms as u32) - 1)
            | (1 << Law::WellTyped as u32)
            | (1 << Law::Tables as u32),
    );
    /// Lemmas 6.1 to 6.5, Theorem 6.6 and the guards, with no law of determinism or uniqueness.
    pub const SAFETY: Laws =
        Laws(Laws::PAPER.0 & !((1 << Law::NoPanic as u32) - (1 << Law::UniqueTyping as u32)));
    /// Every law.
    pub const ALL: Laws = Laws((1 << Law::ALL.len()) - 1);

    /// Whether the law is in the set.
    #[inline(always)]
    pub fn contains(self, law: Law) -> bool {
        self.0 & (1 << law as u32) != 0
    }

    /// Its laws, in the order of [`Law::ALL`].
    pub fn iter(self) -> impl Iterator<Item = Law> {
        Law::ALL.iter().copied().filter(move |law| self.contains(*law))
    }

    /// Those that were asked for by name, and did not come with a group.
    pub(crate) fn named(self) -> impl Iterator<Item = Law> {
        let groups = [Laws::ALL, Laws::PAPER, Laws::SAFETY];
        let group = groups.into_iter().find(|group| group.0 & !self.0 == 0);
        Laws(self.0 & !group.unwrap_or(Law::NoPanic.into()).0).iter()
    }

    pub(crate) fn include_the_lemmas(self) -> bool {
        Laws::SAFETY.iter().all(|law| self.contains(law) || law.is_guard())
    }

    /// Whether any of them has each compiled term typed by Figure 6.
    pub(crate) fn type_cc_terms(self) -> bool {
        use Law::*;
        [
            CastInsertion,
            Progress,
            Preservation,
            MultiStepPreservation,
            CanonicalForms,
            OpenTerms,
            CcTerms,
        ]
        .into_iter()
        .any(|law| self.contains(law))
    }

    /// Whether `tables` was asked for by name, and did not come with the paper's laws.
    pub(crate) fn single_out_tables(self) -> bool {
        self.contains(Law::Tables) && !self.contains(Law::WellTyped)
    }

    pub(crate) fn go_past_the_paper(self) -> bool {
        self.0 & !Laws::PAPER.0 != 0
    }
}

/// A panic is always a violation, so every set holds [`Law::NoPanic`].
impl FromIterator<Law> for Laws {
    fn from_iter<I: IntoIterator<Item = Law>>(laws: I) -> Self {
        Laws(laws.into_iter().chain([Law::NoPanic]).fold(0, |set, law| set | 1 << law as u32))
    }
}

impl From<Law> for Laws {
    fn from(law: Law) -> Self {
        [law].into_iter().collect()
    }
}

impl FromStr for Law {
    type Err = String;

    /// A name, or the paper's number for it.
    fn from_str(name: &str) -> Result<Law, String> {
        let numbered = |law: &Law| law.source().and_then(|s| s.split(' ').nth(1)) == Some(name);
        Law::ALL.iter().copied().find(|law| law.name() == name || numbered(law)).ok_or_else(|| {
            let names: Vec<_> = Law::ALL.iter().map(|law| law.name()).collect();
            format!(
                "there is no law {name:?}; choose safety, paper, all, or from {}",
                names.join(", ")
            )
        })
    }
}

impl FromStr for Laws {
    type Err = String;

    fn from_str(names: &str) -> Result<Laws, String> {
        names.split(',').try_fold(Laws(0), |set, name| {
            let more = match name.trim() {
                "safety" => Laws::SAFETY,
                "paper" => Laws::PAPER,
                "all" => Laws::ALL,
                name => name.parse::<Law>()?.into(),
            };
            Ok(Laws(set.0 | more.0))
        })
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Laws {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Laws::SAFETY => f.write_str("safety"),
            Laws::PAPER => f.write_str("paper"),
            Laws::ALL => f.write_str("all"),
            _ => f.write_str(&self.iter().map(Law::name).collect::<Vec<_>>().join(",")),
        }
    }
}

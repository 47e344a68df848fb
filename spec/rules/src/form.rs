//! Sorts, and the forms that terms and statements have.

use crate::operations::Operation;
use crate::precedence::Precedence;
use crate::tree::Term;
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// What a part of a rule stands for.
pub type Sort = &'static SortInfo;

#[derive(Debug)]
pub struct SortInfo {
    pub name: &'static str,
    /// What a message calls it, such as "a type".
    pub description: &'static str,
    /// A metavariable that has it.
    pub letter: &'static str,
    /// The sort that includes it.
    pub within: Option<Sort>,
    pub literals: Literals,
    /// Whether a part of this sort only speeds a rule up. The notation leaves it out.
    pub is_hint: bool,
    /// Whether a rule file declares it.
    pub is_declared: bool,
    /// Whether it is a kind of variable whose bound names do not count. See [`crate::nameless`].
    pub is_variable: bool,
}

/// What a sort has beside its forms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literals {
    None,
    Names,
    Integers,
    /// They end in `n`.
    Naturals,
    NonZero,
}

impl SortInfo {
    pub const fn new(name: &'static str, description: &'static str, letter: &'static str) -> Self {
        SortInfo {
            name,
            description,
            letter,
            within: None,
            literals: Literals::None,
            is_hint: false,
            is_declared: false,
            is_variable: false,
        }
    }

    /// It, and each sort that includes it.
    pub fn and_above(&'static self) -> impl Iterator<Item = Sort> {
        std::iter::successors(Some(self), |sort| sort.within)
    }

    pub fn is_within(&'static self, other: Sort) -> bool {
        self.and_above().any(|sort| sort == other)
    }

    pub fn widest(&'static self) -> Sort {
        self.and_above().last().unwrap_or(self)
    }
}

pub static STATEMENT: SortInfo = SortInfo::new("Statement", "a judgment", "…");
/// The sort of what nothing gives one, such as the result of plain Rust.
pub static UNSORTED: SortInfo = SortInfo::new("Unsorted", "anything", "X");

/// How a constructor, a function or a judgment is written, and what it takes.
#[derive(Debug)]
pub struct Form {
    /// Its name in Rust. Any other form has one that Rust could not have.
    pub name: &'static str,
    pub origin: Origin,
    pub role: Role,
    /// How tightly it binds, from 0 to [`ATOM`].
    pub level: u8,
    pub template: Vec<Piece>,
    /// For each use, its own sort and then those of its parts.
    pub signatures: Vec<Vec<Sort>>,
    /// Of a statement: the parts that it gives. It takes the others.
    pub outputs: Vec<usize>,
    /// Each part that is a binder, with a part in which it binds.
    pub binders: Vec<(usize, usize)>,
    pub precedence: Precedence,
    /// See [`Form::confine`]. It is known only once the rules that have the form are read.
    pub is_confined: AtomicBool,
}

/// Where a form comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Rust,
    /// A rule file declares it. This is its declaration, with `_` for each part.
    Declared(&'static str),
    /// It is the word for a base type or a constant that a calculus adds.
    Word(&'static str),
    /// It comes with a kind of variable, name or number that a rule file declares.
    Operation(Operation),
}

pub const ATOM: u8 = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// A part, which needs parentheses if it binds less tightly than `level`.
    Hole {
        part: usize,
        level: u8,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Constructor,
    /// An occurrence of a variable. Substitution renames those that it does not replace.
    Variable {
        replaced: bool,
    },
    /// A form with `□` for one part.
    Frame {
        of: &'static Form,
        hole: usize,
    },
    /// `F[M]`, with the judgment that sees a term that way.
    Plug(&'static Form),
    /// A term that is computed from its parts.
    Function,
    /// A term that stands for the output of a statement.
    Call(&'static Form),
    Abbreviation(Term),
    /// Rust needs it around its one part, and the rule does not.
    Transparent,
    /// A statement that rules derive.
    Judgment,
    /// A statement that a plain function decides.
    Condition,
    /// A statement that its two parts are equal.
    Equation,
    /// A statement that always holds, and gives an output of which nothing is known.
    Guess,
}

/// `{n}` is a part, and `{n:level}` one that may need parentheses.
pub fn template(text: &str) -> Vec<Piece> {
    let piece = |(index, piece): (usize, &str)| match piece.as_bytes() {
        [part] if index % 2 == 1 => Piece::Hole { part: usize::from(part - b'0'), level: 0 },
        [part, _, level] if index % 2 == 1 => {
            Piece::Hole { part: usize::from(part - b'0'), level: level - b'0' }
        }
        _ => Piece::Text(piece.into()),
    };
    text.split(['{', '}']).enumerate().filter(|(_, text)| !text.is_empty()).map(piece).collect()
}

impl Form {
    pub fn new(name: &'static str, role: Role, level: u8, text: &str, uses: &[&[Sort]]) -> Form {
        let signatures = uses.iter().map(|sorts| sorts.to_vec()).collect();
        Form {
            name,
            origin: Origin::Rust,
            role,
            level,
            template: template(text),
            signatures,
            outputs: Vec::new(),
            binders: Vec::new(),
            precedence: Precedence::default(),
            is_confined: AtomicBool::new(false),
        }
    }

    pub fn sort(&self) -> Sort {
        self.signatures[0][0]
    }

    pub fn is_declared(&self) -> bool {
        matches!(self.origin, Origin::Declared(_))
    }

    /// Its declaration, its word, or its name in Rust.
    pub fn title(&self) -> &'static str {
        match self.origin {
            Origin::Rust | Origin::Operation(_) => self.name,
            Origin::Declared(text) | Origin::Word(text) => text,
        }
    }

    pub fn arity(&self) -> usize {
        self.signatures[0].len() - 1
    }

    /// The sorts of its parts where a `wanted` is needed.
    pub fn parts_at(&self, wanted: Sort) -> Option<&[Sort]> {
        let exact = self.signatures.iter().find(|sorts| sorts[0] == wanted);
        if exact.is_none() && self.is_confined.load(Ordering::Relaxed) {
            return None;
        }
        let included = || self.signatures.iter().find(|sorts| sorts[0].is_within(wanted));
        exact.or_else(included).map(|sorts| &sorts[1..])
    }

    /// Whether a term can have it, as it cannot a function or a judgment.
    pub fn is_syntax(&self) -> bool {
        matches!(self.role, Role::Constructor | Role::Variable { .. } | Role::Frame { .. })
    }

    /// Keeps it out of the sorts that include its own.
    pub fn confine(&self) {
        self.is_confined.store(true, Ordering::Relaxed);
    }

    /// Whether a part is more than a hint.
    pub fn shows(&self, part: usize) -> bool {
        !self.signatures[0][part + 1].is_hint
    }

    /// The template of its negation, if that has a symbol of its own.
    pub fn negated_template(&self) -> Option<Vec<Piece>> {
        let mut pieces = self.template.clone();
        pieces.iter_mut().rev().find_map(|piece| {
            let Piece::Text(text) = piece else { return None };
            let mut symbols = [(" = ", " ≠ "), (" ∈ ", " ∉ ")].into_iter();
            let (symbol, crossed) = symbols.find(|(symbol, _)| text.contains(symbol))?;
            *text = text.replace(symbol, crossed);
            Some(())
        })?;
        Some(pieces)
    }

    /// The frame that this is at `sort`, with `□` for one of its parts.
    pub fn frame(&'static self, name: &'static str, sorts: [Sort; 2], hole: usize) -> Form {
        let [sort, frames] = sorts;
        let piece = |piece: &Piece| match *piece {
            Piece::Hole { part, .. } if part == hole => Piece::Text("□".into()),
            Piece::Hole { part, level } if part > hole => Piece::Hole { part: part - 1, level },
            _ => piece.clone(),
        };
        let mut signature = [&[frames], self.parts_at(sort).unwrap_or_default()].concat();
        signature.remove(hole + 1);
        Form {
            template: self.template.iter().map(piece).collect(),
            ..Form::new(name, Role::Frame { of: self, hole }, self.level, "", &[&signature])
        }
    }
}

macro_rules! by_address {
    ($($type:ty),*) => {$(
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }

        impl Eq for $type {}

        impl Hash for $type {
            fn hash<H: Hasher>(&self, state: &mut H) {
                std::ptr::hash(self, state);
            }
        }
    )*};
}

by_address!(SortInfo, Form);

/// `X = Y`, at any sort. A side that is not yet known is matched against the other.
pub static EQUAL: LazyLock<Form> = LazyLock::new(|| {
    Form::new("==", Role::Equation, 0, "{0} = {1}", &[&[&STATEMENT, &UNSORTED, &UNSORTED]])
});

/// A premise that is plain Rust.
pub static OPAQUE: LazyLock<Form> =
    LazyLock::new(|| Form::new("opaque", Role::Condition, 0, "{0}", &[&[&STATEMENT, &UNSORTED]]));

/// `¬ P`, as it is read. A [`Statement`](crate::Statement) has a flag in its place.
pub(crate) static NOT: LazyLock<Form> =
    LazyLock::new(|| Form::new("¬", Role::Condition, 0, "¬ {0}", &[&[&STATEMENT, &STATEMENT]]));

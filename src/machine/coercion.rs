//! Coercions in normal form, which compose without growing: Siek, Thiemann and Wadler's λS
//! (*Blame and Coercion: Together Again for the First Time*), extended to code types.

use crate::spec::{BaseType, Label, Type};
use rustc_hash::FxHashMap;

type Ty<'a> = &'a Type<'a>;

/// The number of a [`Normal`] in its [`Coercions`]. Equal coercions have equal numbers.
pub(super) type Id = u32;
pub(super) const IDENTITY: Id = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ground<'a> {
    Base(BaseType<'a>),
    Function,
    Code,
}

/// Two tags that meet and differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clash<'a> {
    pub(crate) label: Label,
    /// What the projection wants.
    pub(crate) expected: Type<'a>,
    /// What was injected.
    pub(crate) found: Type<'a>,
}

/// `G?ˡ ; code?ˡ T ; (c → d) ; code! T ; G!`, where any part may be missing. With a `failure` it
/// is the two projections and then `⊥`: they come first, since either may blame first.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Normal<'a> {
    project: Option<(Label, Ground<'a>)>,
    project_code: Option<(Label, Ty<'a>)>,
    pub(super) function: Option<(Id, Id)>,
    inject_code: Option<Ty<'a>>,
    inject: Option<Ground<'a>>,
    pub(super) failure: Option<Clash<'a>>,
}

pub(super) struct Coercions<'a> {
    all: Vec<Normal<'a>>,
    ids: FxHashMap<Normal<'a>, Id>,
    compositions: FxHashMap<(Id, Id), Id>,
    /// Pairs of types that [`Coercions::between`] has compared.
    pub(super) work: u64,
}

impl<'a> Ground<'a> {
    fn of(ty: Ty<'a>) -> Self {
        match ty {
            Type::Base(base) => Ground::Base(*base),
            Type::Fun(..) => Ground::Function,
            _ => Ground::Code,
        }
    }

    /// The most that is known of a type with this tag.
    fn refined(self, code: Option<Ty<'a>>) -> Type<'a> {
        match self {
            Ground::Base(base) => Type::Base(base),
            Ground::Function => Type::Fun(&Type::Star, &Type::Star),
            Ground::Code => code.map_or(Type::CodeStar, Type::Code),
        }
    }
}

impl<'a> std::ops::Index<Id> for Coercions<'a> {
    type Output = Normal<'a>;

    fn index(&self, id: Id) -> &Normal<'a> {
        &self.all[id as usize]
    }
}

impl<'a> Coercions<'a> {
    pub(super) fn new() -> Self {
        let ids = FxHashMap::from_iter([(Normal::default(), IDENTITY)]);
        Coercions { all: vec![Normal::default()], ids, compositions: FxHashMap::default(), work: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.all.len() * 4 * size_of::<Normal>() + self.compositions.len() * 32
    }

    fn intern(&mut self, mut normal: Normal<'a>) -> Id {
        normal.function = normal.function.filter(|parts| *parts != (IDENTITY, IDENTITY));
        *self.ids.entry(normal).or_insert_with(|| {
            self.all.push(normal);
            (self.all.len() - 1) as Id
        })
    }

    /// The coercion from `a` to `b`, if they are consistent.
    pub(super) fn between(&mut self, a: Ty<'a>, b: Ty<'a>, label: Label) -> Option<Id> {
        self.work += 1;
        if a == b {
            return Some(IDENTITY);
        }
        let mut normal = Normal::default();
        if *a == Type::Star {
            normal.project = Some((label, Ground::of(b)));
        } else if *b == Type::Star {
            normal.inject = Some(Ground::of(a));
        } else if Ground::of(a) != Ground::of(b) {
            return None;
        }
        let halves = |ty: Ty<'a>| match *ty {
            Type::Fun(parameter, result) => (parameter, result),
            _ => (&Type::Star, &Type::Star),
        };
        match (a, b) {
            (Type::Code(_), Type::Code(_)) => return None,
            (Type::Code(t), _) => normal.inject_code = Some(t),
            (_, Type::Code(t)) => normal.project_code = Some((label, t)),
            (Type::Fun(..), _) | (_, Type::Fun(..)) => {
                let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
                let argument = self.between(b1, a1, Label(-label.0))?;
                normal.function = Some((argument, self.between(a2, b2, label)?));
            }
            _ => {}
        }
        Some(self.intern(normal))
    }

    /// `c ; d`
    #[inline(always)]
    pub(super) fn compose(&mut self, c: Id, d: Id) -> Id {
        match (c, d) {
            (IDENTITY, other) | (other, IDENTITY) => other,
            _ => match self.compositions.get(&(c, d)) {
                Some(known) => *known,
                None => self.compose_anew(c, d),
            },
        }
    }

    #[cold]
    fn compose_anew(&mut self, c: Id, d: Id) -> Id {
        let normal = self.sequence(self[c], self[d]);
        let id = self.intern(normal);
        self.compositions.insert((c, d), id);
        id
    }

    fn sequence(&mut self, mut c: Normal<'a>, mut d: Normal<'a>) -> Normal<'a> {
        if c.failure.is_some() {
            return c;
        }
        let failing = |c: Normal<'a>, failure| Normal {
            project: c.project,
            project_code: c.project_code,
            failure,
            ..Normal::default()
        };
        if let (Some(found), Some((label, expected))) = (c.inject, d.project) {
            if found != expected {
                let expected = expected.refined(d.project_code.map(|(_, t)| t));
                return failing(
                    c,
                    Some(Clash { label, expected, found: found.refined(c.inject_code) }),
                );
            }
            (c.inject, d.project) = (None, None);
        }
        if let (Some(s), Some((label, t))) = (c.inject_code, d.project_code) {
            if s != t {
                return failing(
                    c,
                    Some(Clash { label, expected: Type::Code(t), found: Type::Code(s) }),
                );
            }
            (c.inject_code, d.project_code) = (None, None);
        }
        c.project_code = c.project_code.or(d.project_code);
        if d.failure.is_some() {
            return failing(c, d.failure);
        }
        c.function = match (c.function, d.function) {
            (Some((c1, c2)), Some((d1, d2))) => Some((self.compose(d1, c1), self.compose(c2, d2))),
            (first, second) => first.or(second),
        };
        Normal { inject_code: c.inject_code.or(d.inject_code), inject: d.inject, ..c }
    }
}

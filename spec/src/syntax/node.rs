//! One view of the four sorts of term, so that whatever treats them alike is written once.

use crate::{Arena, CcCode, CcTerm, CodeTerm, Coercion, Constant, Label, MetaTerm, Name, Type};

/// A term of any sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Node<'a> {
    Meta(&'a MetaTerm<'a>),
    Code(&'a CodeTerm<'a>),
    CcTerm(&'a CcTerm<'a>),
    CcCode(&'a CcCode<'a>),
}

/// Which kind of [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Sort {
    Meta,
    Code,
    CcTerm,
    CcCode,
}

/// The outermost form of a term. A label or a parameter's type is there where its sort has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Shape<'a> {
    Var(Name<'a>),
    Const(&'a Constant<'a>),
    Lam(Name<'a>, Option<&'a Type<'a>>, Node<'a>),
    App(Option<Label>, Node<'a>, Node<'a>),
    Quote(Node<'a>),
    Ann(Node<'a>, &'a Type<'a>),
    Splice(Option<Label>, Node<'a>),
    Cast(Node<'a>, &'a Coercion<'a>),
    Blame(Label),
}

impl Sort {
    /// Whether it is the object level.
    pub fn is_code(self) -> bool {
        matches!(self, Sort::Code | Sort::CcCode)
    }

    /// Whether it belongs to MetaGTLC rather than MetaCC.
    pub fn is_source(self) -> bool {
        matches!(self, Sort::Meta | Sort::Code)
    }

    /// The sort on the other side of a quote or a splice.
    #[must_use]
    pub fn other_level(self) -> Sort {
        [Sort::Code, Sort::Meta, Sort::CcCode, Sort::CcTerm][self as usize]
    }
}

/// Each line pairs a constructor with its shape, and serves both directions.
macro_rules! shapes {
    ($($sort:ident $type:ident { $([$($form:tt)*] [$($shape:tt)*])* })*) => {
        impl<'a> Node<'a> {
            /// Its sort.
            pub fn sort(self) -> Sort {
                match self { $(Node::$sort(_) => Sort::$sort),* }
            }

            /// Its outermost form.
            #[inline(always)]
            pub fn shape(self) -> Shape<'a> {
                match self { $(Node::$sort(term) => match *term { $($type::$($form)* => Shape::$($shape)*),* }),* }
            }

            /// The term of a sort with a shape, if the grammar has one.
            pub fn build(arena: &'a Arena, sort: Sort, shape: Shape<'a>) -> Option<Node<'a>> {
                match (sort, shape) {
                    $($((Sort::$sort, Shape::$($shape)*) => Some(Node::$sort(arena.alloc($type::$($form)*))),)*)*
                    _ => None,
                }
            }

            /// Where it is in memory.
            #[doc(hidden)]
            pub fn address(self) -> usize {
                match self { $(Node::$sort(term) => std::ptr::from_ref(term).addr()),* }
            }

            /// Whether the two are one node in memory.
            pub fn is(self, other: Node<'a>) -> bool {
                match (self, other) {
                    $((Node::$sort(this), Node::$sort(other)) => std::ptr::eq(this, other),)*
                    _ => false,
                }
            }
        }

        $(impl<'a> From<&'a $type<'a>> for Node<'a> {
            fn from(term: &'a $type<'a>) -> Self {
                Node::$sort(term)
            }
        })*
    };
}

shapes! {
    Meta MetaTerm {
        [Var(x)] [Var(x)]
        [Const(k)] [Const(k)]
        [Lam(x, a, m)] [Lam(x, Some(a), Node::Meta(m))]
        [App(label, l, m)] [App(Some(label), Node::Meta(l), Node::Meta(m))]
        [Quote(m)] [Quote(Node::Code(m))]
    }
    Code CodeTerm {
        [OVar(x)] [Var(x)]
        [OConst(k)] [Const(k)]
        [OLam(x, m)] [Lam(x, None, Node::Code(m))]
        [OApp(l, m)] [App(None, Node::Code(l), Node::Code(m))]
        [Ann(m, t)] [Ann(Node::Code(m), t)]
        [Splice(label, m)] [Splice(Some(label), Node::Meta(m))]
    }
    CcTerm CcTerm {
        [Var(x)] [Var(x)]
        [Const(k)] [Const(k)]
        [Lam(x, a, m)] [Lam(x, Some(a), Node::CcTerm(m))]
        [App(l, m)] [App(None, Node::CcTerm(l), Node::CcTerm(m))]
        [Quote(m)] [Quote(Node::CcCode(m))]
        [Cast(m, c)] [Cast(Node::CcTerm(m), c)]
        [Blame(label)] [Blame(label)]
    }
    CcCode CcCode {
        [OVar(x)] [Var(x)]
        [OConst(k)] [Const(k)]
        [OLam(x, m)] [Lam(x, None, Node::CcCode(m))]
        [OApp(l, m)] [App(None, Node::CcCode(l), Node::CcCode(m))]
        [Ann(m, t)] [Ann(Node::CcCode(m), t)]
        [Splice(m)] [Splice(None, Node::CcTerm(m))]
    }
}

impl<'a> Shape<'a> {
    /// The same form around other subterms, visited from left to right.
    #[must_use]
    pub fn map(self, mut f: impl FnMut(Node<'a>) -> Node<'a>) -> Self {
        match self {
            Shape::Var(_) | Shape::Const(_) | Shape::Blame(_) => self,
            Shape::Lam(x, a, m) => Shape::Lam(x, a, f(m)),
            Shape::App(label, l, m) => Shape::App(label, f(l), f(m)),
            Shape::Quote(m) => Shape::Quote(f(m)),
            Shape::Ann(m, t) => Shape::Ann(f(m), t),
            Shape::Splice(label, m) => Shape::Splice(label, f(m)),
            Shape::Cast(m, c) => Shape::Cast(f(m), c),
        }
    }
}

impl<'a> Node<'a> {
    /// Its immediate subterms, from left to right.
    #[inline(always)]
    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        let (first, second) = match self.shape() {
            Shape::Var(_) | Shape::Const(_) | Shape::Blame(_) => (None, None),
            Shape::App(_, l, m) => (Some(l), Some(m)),
            Shape::Lam(_, _, m) | Shape::Quote(m) | Shape::Splice(_, m) => (Some(m), None),
            Shape::Ann(m, _) | Shape::Cast(m, _) => (Some(m), None),
        };
        first.into_iter().chain(second)
    }

    /// The number of its term nodes. Types and coercions do not count.
    pub fn size(self) -> usize {
        1 + match self.shape() {
            Shape::Var(_) | Shape::Const(_) | Shape::Blame(_) => 0,
            Shape::App(_, l, m) => l.size() + m.size(),
            Shape::Lam(_, _, m) | Shape::Quote(m) | Shape::Splice(_, m) => m.size(),
            Shape::Ann(m, _) | Shape::Cast(m, _) => m.size(),
        }
    }

    /// Whether the two are equal but for their subterms.
    #[doc(hidden)]
    pub fn has_form_of(self, other: Node<'a>) -> bool {
        let form = |node: Node<'a>| node.shape().map(|_| Node::CcTerm(&CcTerm::Blame(Label(0))));
        match (self, other) {
            // The commonest pairs, of which two casts often share their coercion.
            (Node::CcTerm(CcTerm::App(..)), Node::CcTerm(CcTerm::App(..))) => true,
            (Node::CcTerm(CcTerm::Cast(_, c)), Node::CcTerm(CcTerm::Cast(_, d))) => {
                std::ptr::eq(*c, *d) || c == d
            }
            _ => form(self) == form(other),
        }
    }

    /// `==`, but quick for terms that share most of their subterms, as two reducts of one term do.
    pub(crate) fn equals(self, other: Node<'a>) -> bool {
        self.is(other)
            || (self.has_form_of(other)
                && self.children().zip(other.children()).all(|(m, n)| m.equals(n)))
    }

    /// Calls `f` on the term and every subterm, outermost and leftmost first.
    pub fn visit(self, f: &mut impl FnMut(Node<'a>)) {
        f(self);
        self.children().for_each(|child| child.visit(f));
    }

    /// A term of the same sort with another shape; itself, if the grammar has none.
    #[must_use]
    pub fn with_shape(self, arena: &'a Arena, shape: Shape<'a>) -> Node<'a> {
        Node::build(arena, self.sort(), shape).unwrap_or(self)
    }
}

//! What is checked or run, in a form that belongs to no engine.

use super::is_term;
use crate::spec::grammar::META;
use crate::spec::{Arena, MetaTerm, Node};
use metagtlc_rules::form::{ATOM, UNSORTED};
use metagtlc_rules::{Form, Role, Term};
use std::fmt;
use std::sync::{Arc, LazyLock};

#[derive(Clone)]
pub(crate) enum Subject<'a> {
    /// A program or a MetaCC term, with its context unless that is empty.
    Term { term: Written<'a>, env: Option<Arc<Term>> },
    /// A lemma of a rule file, with a value for each metavariable that nothing computes.
    Instance { lemma: &'static str, values: Arc<[Term]> },
}

/// A term is a tree only if it has a form that the paper lacks.
#[derive(Clone, PartialEq)]
pub(crate) enum Written<'a> {
    Paper(Node<'a>),
    Tree(Arc<Term>),
}

impl<'a> Subject<'a> {
    pub(crate) fn closed(node: impl Into<Node<'a>>) -> Self {
        Subject::Term { term: Written::Paper(node.into()), env: None }
    }

    /// Its term, if that is closed and one of the paper's.
    pub(crate) fn node(&self) -> Option<Node<'a>> {
        match self {
            Subject::Term { term: Written::Paper(node), env: None } => Some(*node),
            _ => None,
        }
    }

    pub(crate) fn is_closed_program(&self) -> bool {
        matches!(self, Subject::Term { term, env: None } if term.is_program())
    }

    /// The nodes of its term, without types and coercions; or of all the values of an instance.
    pub(crate) fn size(&self) -> usize {
        match self {
            Subject::Term { term, .. } => term.size(),
            Subject::Instance { values, .. } => values.iter().flat_map(Term::all).count(),
        }
    }

    pub(crate) fn copy<'b>(&self, arena: &'b Arena) -> Subject<'b> {
        match self.clone() {
            Subject::Term { term, env } => Subject::Term { term: term.copy(arena), env },
            Subject::Instance { lemma, values } => Subject::Instance { lemma, values },
        }
    }
}

impl<'a> From<&'a MetaTerm<'a>> for Written<'a> {
    fn from(program: &'a MetaTerm<'a>) -> Self {
        Written::Paper(program.into())
    }
}

impl<'a> From<Written<'a>> for Subject<'a> {
    fn from(term: Written<'a>) -> Self {
        Subject::Term { term, env: None }
    }
}

impl<'a> Written<'a> {
    /// If it is a program that has only the paper's forms.
    pub(crate) fn meta(&self) -> Option<&'a MetaTerm<'a>> {
        if let Written::Paper(Node::Meta(program)) = self { Some(program) } else { None }
    }

    /// Its nodes, without types and coercions.
    pub(crate) fn size(&self) -> usize {
        match self {
            Written::Paper(node) => node.size(),
            Written::Tree(tree) => tree.all().filter(|part| is_term(part.sort)).count(),
        }
    }

    pub(crate) fn copy<'b>(&self, arena: &'b Arena) -> Written<'b> {
        match self {
            Written::Paper(node) => Written::Paper(node.copy(arena)),
            Written::Tree(tree) => Written::Tree(Arc::clone(tree)),
        }
    }

    pub(crate) fn is_program(&self) -> bool {
        match self {
            Written::Paper(node) => matches!(node, Node::Meta(_)),
            Written::Tree(tree) => tree.sort == META,
        }
    }

    /// Displays it with one subterm between `⟦` and `⟧`. The path has a subterm for each level.
    pub(crate) fn marking(&self, path: &[u8]) -> impl fmt::Display {
        static MARK: LazyLock<Form> = LazyLock::new(|| {
            Form::new("mark", Role::Transparent, ATOM, "⟦{0}⟧", &[&[&UNSORTED; 2]])
        });
        fn mark(tree: &mut Term, path: &[u8]) {
            let Some((next, rest)) = path.split_first() else {
                return *tree = Term::of(&MARK, vec![tree.clone()]);
            };
            let mut subterms = tree.parts.iter_mut().filter(|part| is_term(part.sort));
            if let Some(subterm) = subterms.nth(usize::from(*next)) {
                mark(subterm, rest);
            }
        }
        fmt::from_fn(move |f| match self {
            Written::Paper(node) => {
                let redex =
                    path.iter().try_fold(*node, |it, next| it.children().nth((*next).into()));
                fmt::Display::fmt(&node.marking(redex.unwrap_or(*node)), f)
            }
            Written::Tree(tree) => {
                let mut marked = Term::clone(tree);
                mark(&mut marked, path);
                fmt::Display::fmt(&marked, f)
            }
        })
    }
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Written::Paper(node) => node.fmt(f),
            Written::Tree(tree) => tree.fmt(f),
        }
    }
}

//! The paper's syntax of every sort as one type, with each constructor beside its form.

use super::FORMS;
use crate::spec::grammar::*;
use crate::spec::syntax::extend;
use crate::spec::{
    Arena, Binding, CcCode, CcTerm, CodeTerm, Coercion, Constant, EMPTY, Env, Label, MetaTerm,
    Name, Node, Type,
};
use metagtlc_rules::{Form, Sort};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phrase<'a> {
    Node(Node<'a>),
    Type(&'a Type<'a>),
    Env(Env<'a>),
    Binding(Binding<'a>),
    Coercion(&'a Coercion<'a>),
    Constant(&'a Constant<'a>),
    Name(Name<'a>),
    Label(Label),
}

/// What a phrase may hold.
pub(crate) trait Held<'a>: Sized {
    fn of(phrase: Phrase<'a>) -> Option<Self>;
}

macro_rules! held {
    ($it:ident; $($type:ty => [$($phrase:tt)*])*) => {$(
        impl<'a> From<$type> for Phrase<'a> {
            #[inline(always)]
            fn from($it: $type) -> Self { Phrase::$($phrase)* }
        }

        impl<'a> Held<'a> for $type {
            #[inline(always)]
            fn of(phrase: Phrase<'a>) -> Option<Self> {
                if let Phrase::$($phrase)* = phrase { Some($it) } else { None }
            }
        }
    )*};
}

held! { it;
    Node<'a> => [Node(it)]
    &'a MetaTerm<'a> => [Node(Node::Meta(it))]
    &'a CodeTerm<'a> => [Node(Node::Code(it))]
    &'a CcTerm<'a> => [Node(Node::CcTerm(it))]
    &'a CcCode<'a> => [Node(Node::CcCode(it))]
    &'a Type<'a> => [Type(it)]
    Env<'a> => [Env(it)]
    Binding<'a> => [Binding(it)]
    &'a Coercion<'a> => [Coercion(it)]
    &'a Constant<'a> => [Constant(it)]
    Name<'a> => [Name(it)]
    Label => [Label(it)]
}

/// Each constructor comes after the role of its form, and the table serves both directions.
macro_rules! constructors {
    ($it:ident; $(
        [$($sort:ident),*] $type:ident [$($phrase:tt)*] $(in $alloc:ident)?
        { $($role:ident: $constructor:ident $(($($part:ident),*))?),* }
    )*) => {
        impl<'a> Phrase<'a> {
            /// `None` for a base type, an unknown, a constant, a name or a label.
            #[inline(always)]
            #[allow(unreachable_patterns, unused_variables)]
            pub(crate) fn form(self) -> Option<&'static Form> {
                match self {
                    $(Phrase::$($phrase)* => match $it {
                        $($type::$constructor $(($($part),*))? => Some(FORMS.$role),)*
                        _ => None,
                    },)*
                    Phrase::Env(env) => Some(env.split().map_or(FORMS.empty, |_| FORMS.extend)),
                    _ => None,
                }
            }

            #[allow(unreachable_patterns, clippy::clone_on_copy)]
            pub(crate) fn parts(self) -> Vec<Self> {
                match self {
                    $(Phrase::$($phrase)* => match $it.clone() {
                        $($type::$constructor $(($($part),*))? => vec![$($($part.into()),*)?],)*
                        _ => Vec::new(),
                    },)*
                    Phrase::Env(env) if let Some((outer, x, binding)) = env.split() => {
                        vec![outer.into(), x.into(), binding.into()]
                    }
                    _ => Vec::new(),
                }
            }

            /// `None` if the paper has no such phrase.
            pub(crate) fn build(arena: &'a Arena, form: &Form, sort: Sort, parts: &[Self]) -> Option<Self> {
                $(if [$($sort),*].contains(&sort) {
                    let mut built = None;
                    $(if form == FORMS.$role && let [$($($part),*)?] = *parts {
                        built = Some($type::$constructor $(($($part.get()?),*))?);
                    })*
                    return built$(.map(|it| arena.$alloc(it)))?.map(Phrase::from);
                })*
                match *parts {
                    [outer, x, binding] if form == FORMS.extend => {
                        Some(arena.alloc(extend(outer.get()?, x.get()?, binding.get()?)).into())
                    }
                    _ => (form == FORMS.empty).then(|| EMPTY.into()),
                }
            }
        }
    };
}

constructors! { it;
    [META] MetaTerm [Node(Node::Meta(it))] in alloc {
        var: Var(x), constant: Const(k), lam: Lam(x, a, m), app: App(label, l, m), quote: Quote(m)
    }
    [CODE] CodeTerm [Node(Node::Code(it))] in alloc {
        ovar: OVar(x), oconst: OConst(k), olam: OLam(x, m), oapp: OApp(l, m), ann: Ann(m, t),
        splice: Splice(label, m)
    }
    [CC_TERM] CcTerm [Node(Node::CcTerm(it))] in alloc {
        var: Var(x), constant: Const(k), lam: Lam(x, a, m), cc_app: App(l, m), quote: Quote(m),
        cast: Cast(m, c), blame: Blame(label)
    }
    [CC_CODE] CcCode [Node(Node::CcCode(it))] in alloc {
        ovar: OVar(x), oconst: OConst(k), olam: OLam(x, m), oapp: OApp(l, m), ann: Ann(m, t),
        cc_splice: Splice(m)
    }
    [TYPE, OBJECT] Type [Type(it)] in alloc {
        star: Star, code_star: CodeStar, code: Code(t), fun: Fun(a, b)
    }
    [COERCION] Coercion [Coercion(it)] in alloc {
        id: Id(a), inj: Inj(g), proj: Proj(label, g), arrow: Arrow(c, d), seq: Seq(c, d),
        code_id_star: CodeIdStar, code_id: CodeId(t), code_inj: CodeInj(t),
        code_proj: CodeProj(label, t)
    }
    [BINDING] Binding [Binding(it)] { otype: OType(t), mtype: MType(a) }
}

impl<'a> Phrase<'a> {
    /// What it holds, if that has the type that is asked for.
    #[inline(always)]
    pub(crate) fn get<T: Held<'a>>(self) -> Option<T> {
        T::of(self)
    }

    #[inline(always)]
    pub(crate) fn sort(self) -> Sort {
        match self {
            Phrase::Node(Node::Meta(_)) => META,
            Phrase::Node(Node::Code(_)) => CODE,
            Phrase::Node(Node::CcTerm(_)) => CC_TERM,
            Phrase::Node(Node::CcCode(_)) => CC_CODE,
            Phrase::Type(_) => TYPE,
            Phrase::Env(_) => ENV,
            Phrase::Binding(_) => BINDING,
            Phrase::Coercion(_) => COERCION,
            Phrase::Constant(_) => CONSTANT,
            Phrase::Name(_) => NAME,
            Phrase::Label(_) => LABEL,
        }
    }
}

impl fmt::Display for Phrase<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Phrase::Node(node) => node.fmt(f),
            Phrase::Type(a) => a.fmt(f),
            Phrase::Env(env) => env.fmt(f),
            Phrase::Binding(Binding::OType(t)) => write!(f, "otype {t}"),
            Phrase::Binding(Binding::MType(a)) => write!(f, "mtype {a}"),
            Phrase::Coercion(c) => c.fmt(f),
            Phrase::Constant(k) => k.fmt(f),
            Phrase::Name(x) => x.fmt(f),
            Phrase::Label(label) => label.fmt(f),
        }
    }
}

//! Operators and built-in functions at the meta level.
//!
//! Comparisons and `lift` have an instance for each base type. Where the static types do not say
//! which, the value's tag does.

use super::scope::{BUILT_IN, Local};
use super::{Elaborator, Typed};
use crate::builtins::{self, STRING, instance};
use crate::pipeline::ast::{Term, Ty, Word};
use crate::pipeline::schema::is_opaque;
use crate::pipeline::sites::{OPAQUE, Site};
use crate::spec::Type::{CodeStar, Fun, Star};
use crate::spec::{Constant, Integer, MetaTerm, Type};
use crate::text::diagnostic::{Diagnostic, Result, error, quoted};
use crate::text::source::Span;

impl<'a> Elaborator<'a> {
    pub(super) fn is_built_in(&self, name: &str) -> bool {
        let hides =
            |local: &Local| matches!(local, Local::Meta(x, _) | Local::Object(x, _) if *x == name);
        BUILT_IN.contains(&name)
            && !self.scope.globals.contains_key(name)
            && !self.scope.locals.iter().any(hides)
    }

    pub(super) fn built_in(&mut self, name: &str, span: Span<'a>) -> Result<'a, Typed<'a>> {
        match name {
            "lift" => self.lift(&Star, span, span),
            _ => self.occurrence(builtins::operator(name), span),
        }
    }

    /// A constant that knows its place, to fail there or to be named as the origin of code.
    fn occurrence(&mut self, k: &'a Constant<'a>, span: Span<'a>) -> Result<'a, Typed<'a>> {
        let Constant::Added(added) = k else { return Ok(self.constant(k)) };
        let label = self.label(None)?;
        let folder = span.file.folder.map(|folder| builtins::string(self.arena, folder));
        let data: Vec<_> =
            [Constant::Int(Integer::small(label.0))].into_iter().chain(folder).collect();
        let k = self.arena.alloc(builtins::constant(self.arena, added.name, added.ty, &data));
        self.sites.calls.insert(label, span);
        self.sites.origins.insert(std::ptr::from_ref(k).addr(), span);
        Ok(self.constant(k))
    }

    /// `lift` for an argument of type `a`.
    pub(super) fn lift(
        &mut self,
        a: Ty<'a>,
        call: Span<'a>,
        argument: Span<'a>,
    ) -> Result<'a, Typed<'a>> {
        if let Some(k) = instance("lift", a) {
            return self.occurrence(k, call);
        } else if *a != Star {
            self.reject(|| {
                error(
                    argument,
                    format_args!(
                        "type mismatch: `lift` takes an integer, a boolean or a string, found {}",
                        quoted(a)
                    ),
                )
            })?;
        }
        let (x, site) = (self.shared_name("value"), Site::new(argument, "argument"));
        let value = self.typed(MetaTerm::Var(x), &Star);
        let body = self.by_tag("lift", value, &CodeStar, site, |e, k| {
            let lift = e.occurrence(k, call)?;
            e.apply(lift, value, site)
        })?;
        Ok(self.lambda(x, &Star, body))
    }

    pub(super) fn meta_operation(
        &mut self,
        operator: Word<'a>,
        l: Term<'a>,
        m: Term<'a>,
    ) -> Result<'a, Typed<'a>> {
        let site = |operand: Term<'a>| Site::new(operand.span, "operand").because(operator.span);
        let usual = builtins::operator(operator.text);
        let expected = (!builtins::is_comparison(operator.text)).then(|| operand_type(usual));
        let (left, right) =
            ((self.meta(l, expected)?, site(l)), (self.meta(m, expected)?, site(m)));
        let truth = |b| (self.constant(self.arena.alloc(Constant::Bool(b))), site(l));
        let known = [left, right].into_iter().find(|(operand, _)| *operand.ty != Star);
        let k = match (operator.text, known) {
            ("and", _) => return self.conditional(Type::BOOL, [left, right, truth(false)]),
            ("or", _) => return self.conditional(Type::BOOL, [left, truth(true), right]),
            _ if expected.is_some() => usual,
            (_, Some((operand, site))) => self.comparison(operator, operand.ty, site.span)?,
            (_, None) => return self.dynamic_comparison(operator.text, [left, right]),
        };
        self.operate(self.constant(k), [left, right])
    }

    /// The instance of a comparison for an operand of this type, at either level.
    pub(super) fn comparison(
        &self,
        operator: Word<'a>,
        ty: Ty<'a>,
        operand: Span<'a>,
    ) -> Result<'a, &'a Constant<'a>> {
        let found = instance(operator.text, ty);
        if found.is_none() {
            self.reject(|| {
                let booleans =
                    if instance(operator.text, Type::BOOL).is_some() { ", `Bool`" } else { "" };
                let mismatch = Diagnostic::new(format_args!(
                    "type mismatch: expected `Int`, `Nat`{booleans} or `String`, found {}",
                    quoted(ty)
                ))
                .mark(
                    operand,
                    format_args!("{} cannot compare this", quoted(operator.span.text())),
                );
                if is_opaque(ty) { mismatch.note(OPAQUE) } else { mismatch }
            })?;
        }
        Ok(found.unwrap_or_else(|| builtins::operator(operator.text)))
    }

    fn operate(
        &mut self,
        function: Typed<'a>,
        operands: [(Typed<'a>, Site<'a>); 2],
    ) -> Result<'a, Typed<'a>> {
        operands
            .into_iter()
            .try_fold(function, |function, (operand, site)| self.apply(function, operand, site))
    }

    fn dynamic_comparison(
        &mut self,
        operator: &str,
        [left, right]: [(Typed<'a>, Site<'a>); 2],
    ) -> Result<'a, Typed<'a>> {
        let (x, y) = (self.shared_name("left"), self.shared_name("right"));
        let variables = [(x, left.1), (y, right.1)]
            .map(|(x, site)| (self.typed(MetaTerm::Var(x), &Star), site));
        let body = self.by_tag(operator, variables[0].0, Type::BOOL, left.1, |e, k| {
            e.operate(e.constant(k), variables)
        })?;
        self.operate(self.lambda(x, &Star, self.lambda(y, &Star, body)), [left, right])
    }

    /// Uses the instance of `name` that fits a value of type `⋆`. If none does, `Int`'s blames it.
    fn by_tag(
        &mut self,
        name: &str,
        value: Typed<'a>,
        result: Ty<'a>,
        site: Site<'a>,
        case: impl Fn(&mut Self, &'a Constant<'a>) -> Result<'a, Typed<'a>>,
    ) -> Result<'a, Typed<'a>> {
        let mut term =
            case(self, instance(name, Type::INT).expect("everything overloaded takes an Int"))?;
        for (test, ty) in [("is_Nat", Type::NAT), ("is_Bool", Type::BOOL), ("is_String", STRING)] {
            if let Some(k) = instance(name, ty) {
                let (test, yes) = (
                    self.apply(self.constant(builtins::operator(test)), value, site)?,
                    case(self, k)?,
                );
                term = self.conditional(result, [(test, site), (yes, site), (term, site)])?;
            }
        }
        Ok(term)
    }
}

pub(super) fn operand_type<'a>(operator: &Constant<'a>) -> Ty<'a> {
    if let Fun(a, _) = operator.ty() { a } else { &Star }
}

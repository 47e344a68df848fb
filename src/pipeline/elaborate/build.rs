//! Core metaterms, each checked as it is built.

use super::{Elaborator, Typed};
use crate::builtins;
use crate::pipeline::ast::Ty;
use crate::pipeline::sites::{Cast, Site};
use crate::spec::Type::{Fun, Star};
use crate::spec::figure3::consistent;
use crate::spec::{Constant, Label, Limit, Limits, MetaTerm, Name, Type};
use crate::text::diagnostic::{Diagnostic, Result, quoted};
use crate::text::source::Span;

impl<'a> Elaborator<'a> {
    pub(super) fn typed(&self, term: MetaTerm<'a>, ty: Ty<'a>) -> Typed<'a> {
        Typed { term: self.arena.alloc(term), ty }
    }

    pub(super) fn constant(&self, k: &'a Constant<'a>) -> Typed<'a> {
        self.typed(MetaTerm::Const(k), k.ty())
    }

    pub(super) fn arrow(&self, a: Ty<'a>, b: Ty<'a>) -> Ty<'a> {
        self.arena.alloc(Fun(a, b))
    }

    pub(super) fn lambda(&self, x: Name<'a>, a: Ty<'a>, body: Typed<'a>) -> Typed<'a> {
        self.typed(MetaTerm::Lam(x, a, body.term), self.arrow(a, body.ty))
    }

    /// The label that the text gives, or else one that it gives nowhere.
    pub(super) fn label(&mut self, written: Option<Label>) -> Result<'a, Label> {
        let size = Limits::default().size;
        if self.last_label as usize > size / 2 {
            return Err(Limit::Size(size).into());
        }
        Ok(written.unwrap_or_else(|| {
            loop {
                self.last_label += 1;
                if !self.taken.labels.contains(&Label(self.last_label)) {
                    break Label(self.last_label);
                }
            }
        }))
    }

    pub(super) fn consistent(&self, a: Ty<'a>, b: Ty<'a>) -> Result<'a, bool> {
        let holds = consistent(&self.cx, a, b).holds();
        self.cx.within_limits()?;
        Ok(holds)
    }

    /// Checks a cast that Figure 9 will insert, and notes where each of these labels points.
    pub(super) fn cast(
        &mut self,
        labels: &[Label],
        site: Site<'a>,
        from: Ty<'a>,
        to: Ty<'a>,
    ) -> Result<'a, ()> {
        if !self.consistent(from, to)? {
            self.reject(|| Cast { site, from, to }.mismatch())?;
        } else if from != to {
            self.sites.casts.extend(labels.iter().map(|label| (*label, Cast { site, from, to })));
        } else {
            self.sites.identities.extend(labels.first().map(|label| (*label, site)));
        }
        Ok(())
    }

    pub(super) fn apply(
        &mut self,
        function: Typed<'a>,
        argument: Typed<'a>,
        site: Site<'a>,
    ) -> Result<'a, Typed<'a>> {
        self.apply_labelled(None, function, argument, site)
    }

    /// `site` is the argument's, and its `because` is the function's place.
    pub(super) fn apply_labelled(
        &mut self,
        label: Option<Label>,
        function: Typed<'a>,
        argument: Typed<'a>,
        site: Site<'a>,
    ) -> Result<'a, Typed<'a>> {
        let label = self.label(label)?;
        let result = if let Fun(parameter, result) = function.ty {
            self.cast(&[label, label.complement()], site, argument.ty, parameter)?;
            result
        } else {
            let span = site.because.unwrap_or(site.span);
            if *function.ty != Star {
                self.reject(|| not_a_function(span, site.span, function.ty))?;
            }
            // The two casts share a label, but each can be blamed with only one sign.
            self.cast(&[label], Site::new(span, "called term"), &Star, &Fun(&Star, &Star))?;
            self.cast(&[label.complement()], site.because(None), argument.ty, &Star)?;
            &Star
        };
        Ok(self.typed(MetaTerm::App(label, function.term, argument.term), result))
    }

    /// `(λit:A. it) M`
    pub(super) fn ascribe(
        &mut self,
        term: Typed<'a>,
        a: Ty<'a>,
        site: Site<'a>,
    ) -> Result<'a, Typed<'a>> {
        if term.ty == a {
            return Ok(term);
        }
        let x = Name::new(self.arena, "it");
        self.apply(self.lambda(x, a, self.typed(MetaTerm::Var(x), a)), term, site)
    }

    /// `if L (λ_:Unit. M) (λ_:Unit. N) ()`, at the result type `ty`.
    pub(super) fn conditional(
        &mut self,
        ty: Ty<'a>,
        [condition, yes, no]: [(Typed<'a>, Site<'a>); 3],
    ) -> Result<'a, Typed<'a>> {
        let (thunk, unused) = (self.arrow(Type::UNIT, ty), self.shared_name("_"));
        let mut term = self.apply(self.constant(self.choice(thunk)), condition.0, condition.1)?;
        for (branch, site) in [yes, no] {
            let branch = self.ascribe(branch, ty, site)?;
            term = self.apply(term, self.lambda(unused, Type::UNIT, branch), site)?;
        }
        self.apply(term, self.constant(&Constant::Unit), condition.1)
    }

    /// `if : Bool → A → A → A`
    pub(super) fn choice(&self, a: Ty<'a>) -> &'a Constant<'a> {
        let ty = self.arrow(Type::BOOL, self.arrow(a, self.arrow(a, a)));
        self.arena.alloc(builtins::constant(self.arena, "if", ty, &[]))
    }
}

pub(super) fn not_a_function<'a>(function: Span<'a>, argument: Span<'a>, ty: Ty) -> Diagnostic<'a> {
    Diagnostic::new(format_args!("type mismatch: expected a function, found {}", quoted(ty)))
        .mark(function, format_args!("this has type {}", quoted(ty)))
        .mark(argument, "but is applied to this")
}

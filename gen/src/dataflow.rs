//! Programs in which every value counts. Variables are used often, functions are called twice, and
//! all of it flows into one number or one piece of code. So a wrong rewrite changes the result.

use crate::build::CODE;
use crate::choices::{Choices, names};
use crate::edit::{as_program, relabelled};
use crate::types::{LESS, MINUS, NOT, PLUS, TIMES, Ty};
use arbitrary::Unstructured;
use metagtlc_spec::{Arena, Constant, MetaTerm, Name, Node, Shape, Sort, Type};

/// Few, so that they shadow each other.
const NAMES: &[Name] = names!("x" "y" "z" "f" "g" "k");

/// The types of values beside the one that the program gives, which is `base`.
macro_rules! kinds {
    ($base:expr) => {{
        const FUN: Ty = &Type::Fun($base, $base);
        &[
            $base,
            $base,
            $base,
            FUN,
            FUN,
            &Type::Fun($base, FUN),
            &Type::Fun($base, FUN),
            &Type::Fun(FUN, $base),
            &Type::Fun(Type::UNIT, $base),
            Type::BOOL,
        ]
    }};
}

#[derive(Clone, Copy)]
struct Variable<'a> {
    name: Name<'a>,
    /// The type of its value.
    ty: Ty<'a>,
    sort: Sort,
}

struct Writer<'a, 'u, 'b> {
    choose: Choices<'a, 'u, 'b>,
    base: Ty<'a>,
    kinds: &'static [Ty<'static>],
    scope: Vec<Variable<'a>>,
    /// The shares of annotations that are `⋆`, and of operands that blame.
    dynamic_percent: usize,
    failing_percent: usize,
    /// How many formulas are still to be put in.
    formulas: usize,
}

/// A program of integers or of code for them, and of functions over those.
pub fn dataflow_program<'a>(arena: &'a Arena, bytes: &mut Unstructured) -> &'a MetaTerm<'a> {
    let mut choose = Choices { arena, bytes };
    let (base, kinds): (Ty, &[Ty]) =
        if choose.chance(25) { (CODE, kinds!(CODE)) } else { (Type::INT, kinds!(Type::INT)) };
    let dynamic_percent = choose.pick(&[0, 0, 30, 60, 100]);
    let failing_percent = choose.pick(&[0, 0, 0, 0, 0, 0, 0, 4, 15]);
    let formulas = if base == CODE { 0 } else { choose.pick(&[0, 0, 0, 4, 12]) };
    let lets = 2 + choose.below(4);
    let ty = if base != CODE && choose.chance(5) { Type::BOOL } else { base };
    let scope = Vec::new();
    let mut writer =
        Writer { choose, base, kinds, scope, dynamic_percent, failing_percent, formulas };
    as_program(relabelled(arena, writer.block(ty, lets, 3)))
}

impl<'a> Writer<'a, '_, '_> {
    /// A variable that nothing hides, and for which a test holds. The latest are the likeliest.
    fn variable(
        &mut self,
        sort: Sort,
        wanted: impl Fn(Ty<'a>) -> bool,
    ) -> Option<(Node<'a>, Ty<'a>)> {
        let mut seen = Vec::new();
        for (n, x) in self.scope.iter().enumerate() {
            let is_hidden = self.scope[n + 1..].iter().any(|inner| inner.name == x.name);
            if !is_hidden && x.sort == sort && wanted(x.ty) {
                seen.push(x);
            }
        }
        let index = self.choose.below(seen.len()).max(self.choose.below(seen.len()));
        let x = seen.get(index)?;
        Some((self.choose.build(sort, Shape::Var(x.name)), x.ty))
    }

    fn variable_of(&mut self, ty: Ty<'a>) -> Option<Node<'a>> {
        self.variable(Sort::Meta, |own| own == ty).map(|(x, _)| x)
    }

    fn lambda(
        &mut self,
        ty: Ty<'a>,
        body: impl FnOnce(&mut Self, Node<'a>) -> Node<'a>,
    ) -> Node<'a> {
        let annotation = match ty {
            Type::Fun(..) | Type::Code(_) if self.choose.chance(self.dynamic_percent / 2) => {
                self.choose.blur(ty, 50)
            }
            _ if ty == Type::BOOL || self.choose.chance(self.dynamic_percent) => &Type::Star,
            _ => ty,
        };
        let x = self.choose.pick(NAMES);
        self.scope.push(Variable { name: x, ty, sort: Sort::Meta });
        let body = body(self, self.choose.var(x));
        self.scope.pop();
        self.choose.lam(x, annotation, body)
    }

    /// So many `let`s around a term of a type.
    fn block(&mut self, ty: Ty<'a>, lets: usize, depth: usize) -> Node<'a> {
        if lets == 0 {
            return match ty {
                _ if ty == self.base => self.uses(depth),
                _ if ty == Type::BOOL => self.comparison(depth),
                _ => self.term(ty, depth),
            };
        }
        let kind = self.choose.pick(self.kinds);
        let bound = self.term(kind, depth.saturating_sub(1));
        let function = self.lambda(kind, |this, _| this.block(ty, lets - 1, depth));
        self.choose.call(function, bound)
    }

    /// A few uses of what is in scope, in one value.
    fn uses(&mut self, depth: usize) -> Node<'a> {
        let first = self.usage(depth);
        (0..self.choose.below(depth + 1)).fold(first, |so_far, _| {
            let next = self.usage(depth.saturating_sub(1));
            let both = self.operation(so_far, next);
            self.with_formulas(both)
        })
    }

    fn with_formulas(&mut self, term: Node<'a>) -> Node<'a> {
        let has_variable = self.variable_of(Type::INT).is_some();
        let count = if has_variable { self.formulas.min(4) } else { 0 };
        self.formulas -= count;
        (0..count).fold(term, |so_far, _| {
            let formula = self.formula();
            self.choose.operation(self.base, MINUS, [so_far, formula])
        })
    }

    /// A variable, or a function that is called to its end, often twice.
    fn usage(&mut self, depth: usize) -> Node<'a> {
        let is_useful = |ty: Ty| ty != Type::BOOL && ty != Type::UNIT;
        let Some((variable, ty)) = self.variable(Sort::Meta, is_useful) else {
            return self.term(self.base, 0);
        };
        let first = self.saturated(variable, ty, depth);
        if ty == self.base || depth == 0 || self.choose.chance(35) {
            return first;
        }
        let second = self.saturated(variable, ty, depth);
        self.operation(first, second)
    }

    fn saturated(&mut self, term: Node<'a>, ty: Ty<'a>, depth: usize) -> Node<'a> {
        let Type::Fun(parameter, result) = ty else { return term };
        let argument = self.term(parameter, depth / 2);
        self.saturated(self.choose.call(term, argument), result, depth)
    }

    fn operation(&mut self, left: Node<'a>, right: Node<'a>) -> Node<'a> {
        let operator = self.choose.pick(&[MINUS, MINUS, PLUS, TIMES]);
        self.choose.operation(self.base, operator, [left, right])
    }

    fn literal(&mut self) -> Node<'a> {
        match self.variable(Sort::Code, |_| true).filter(|_| self.choose.chance(70)) {
            Some((x, _)) => self.choose.quote(x),
            None => self.choose.number(self.base, &[2, 3, 5, 7, 1, 0, -1, -2, -3, 11, 1, 2, 0, -5]),
        }
    }

    /// Operations on a few variables and literals that recur, for a pass to regroup or fold.
    fn formula(&mut self) -> Node<'a> {
        let base = self.base;
        let [x, y, m, n] = [true, true, false, false].map(|is_variable| {
            let x = self.variable(Sort::Meta, |ty| is_variable && ty == base);
            x.map_or_else(|| self.literal(), |(x, _)| x)
        });
        let operation = |this: &mut Self| {
            let [left, right] = [this.choose.pick(&[x, y]), this.choose.pick(&[x, y, m, n])];
            let [left, right] = this.choose.shuffled([left, right]);
            let operator = this.choose.operator();
            this.choose.operation(base, operator, [left, right])
        };
        let first = operation(self);
        let second =
            if self.choose.chance(30) { operation(self) } else { self.choose.pick(&[y, n, n, m]) };
        let operator = self.choose.pick(&[MINUS, PLUS, TIMES, MINUS, TIMES]);
        let operands = self.choose.shuffled([first, second]);
        self.choose.operation(base, operator, operands)
    }

    /// Two numbers are compared, and are often equal.
    fn comparison(&mut self, depth: usize) -> Node<'a> {
        let left = self.usage(depth);
        let right = if self.choose.chance(50) { left } else { self.usage(depth) };
        let less = self.choose.operation(Type::INT, LESS, [left, right]);
        let not = self.choose.constant(NOT);
        (0..self.choose.below(3)).fold(less, |so_far, _| self.choose.call(not, so_far))
    }

    fn term(&mut self, ty: Ty<'a>, depth: usize) -> Node<'a> {
        let variable = self.variable_of(ty);
        let inner = depth.saturating_sub(1);
        match (*ty, variable) {
            (_, Some(x)) if self.choose.chance(if depth == 0 { 70 } else { 25 }) => x,
            _ if ty == Type::UNIT => self.choose.unit(),
            _ if ty == Type::BOOL => self.choose.constant(&Constant::Bool(true)),
            _ if depth > 0 && self.choose.chance(15) => self.block(ty, 1, inner),
            (Type::Fun(a, Type::Fun(..)), _) if depth > 0 && self.choose.chance(35) => {
                self.forwarding(ty, a, inner)
            }
            (Type::Fun(parameter, result), _) => self.function(ty, parameter, result, depth),
            _ if self.choose.chance(self.failing_percent) => {
                let wrong = self.choose.constant(&Constant::Bool(false));
                self.variable_of(Type::BOOL).unwrap_or(self.choose.ascribe(&Type::Star, wrong))
            }
            _ if depth == 0 => self.literal(),
            _ => self.compound(inner),
        }
    }

    fn function(
        &mut self,
        ty: Ty<'a>,
        parameter: Ty<'a>,
        result: Ty<'a>,
        depth: usize,
    ) -> Node<'a> {
        let base = self.base;
        let maker =
            self.variable(Sort::Meta, |own| matches!(own, Type::Fun(_, made) if *made == ty));
        let operator = self.choose.operator();
        let operator = self.choose.constant(operator);
        match maker.filter(|_| self.choose.chance(50)) {
            Some((maker, _)) => {
                self.saturated(maker, self.choose.arena.alloc(Type::Fun(base, base)), depth)
            }
            None if base != CODE && parameter == base && self.choose.chance(20) => {
                if result == base { self.saturated(operator, ty, depth) } else { operator }
            }
            None => self.lambda(parameter, |this, x| {
                if result != base {
                    return this.term(result, depth);
                } else if this.choose.chance(25) {
                    return this.usage(depth);
                }
                let own = if parameter == Type::UNIT {
                    this.literal()
                } else {
                    this.saturated(x, parameter, depth)
                };
                let other = this.term(base, depth.min(1));
                let [left, right] = this.choose.shuffled([own, other]);
                let both = this.operation(left, right);
                this.with_formulas(both)
            }),
        }
    }

    /// `let g = … in λa. λb. g b a`, or with the arguments in some other way.
    fn forwarding(&mut self, ty: Ty<'a>, parameter: Ty<'a>, depth: usize) -> Node<'a> {
        let callee = self.term(ty, depth);
        let function = self.lambda(ty, |this, _| {
            this.lambda(parameter, |this, a| {
                this.lambda(parameter, |this, b| {
                    let Some(g) = this.variable_of(ty) else { return b };
                    let arguments = this.choose.pick(&[[b, a], [b, a], [a, b], [a, a], [b, b]]);
                    let [first, second] = arguments.map(|x| match this.choose.chance(30) {
                        true => {
                            let other = this.term(parameter, 0);
                            this.operation(x, other)
                        }
                        false => x,
                    });
                    this.choose.call(this.choose.call(g, first), second)
                })
            })
        });
        self.choose.call(function, callee)
    }

    fn compound(&mut self, depth: usize) -> Node<'a> {
        match self.choose.below(6) {
            0 => self.usage(depth),
            1 | 2 if self.base != CODE => self.formula(),
            // `≺(λy. ~M) ~N≻`
            1 | 2 => {
                let y = self.choose.pick(NAMES);
                self.scope.push(Variable { name: y, ty: Type::INT, sort: Sort::Code });
                let body = self.uses(depth + 1);
                self.scope.pop();
                let function =
                    self.choose.build(Sort::Code, Shape::Lam(y, None, self.choose.splice(body)));
                let function = self.choose.annotate(function, &Type::Fun(Type::INT, Type::INT));
                let argument = self.term(CODE, 0);
                self.choose.quote(self.choose.call(function, self.choose.splice(argument)))
            }
            _ => {
                let (left, right) = (self.term(self.base, depth), self.term(self.base, depth));
                self.operation(left, right)
            }
        }
    }
}

//! Rewrites that tempt an optimizer, for any program. The spec gives the answer, so they need not
//! keep the meaning.

use crate::build::CODE;
use crate::choices::{Choices, name, names};
use crate::edit::{annotated, as_program, binders_at, relabelled, replace, subterms};
use crate::site::Site;
use crate::types::{ARITHMETIC, MINUS, Ty};
use arbitrary::Unstructured;
use metagtlc_spec::Type::{Fun, Star};
use metagtlc_spec::figure4::meta_type;
use metagtlc_spec::{
    Arena, Binding, Constant, Cx, EMPTY, Integer, MetaTerm, Name, Node, Paper, Shape, Sort, Type,
};

/// A subterm with more nodes is not written twice.
const MOST_REPEATED: usize = 30;
const SHADOWING: &[Name] = names!("x" "y" "z" "w" "v" "u" "t" "s");
/// No generator writes these, so they differ from what they stand beside.
const OTHER_NUMBERS: &[i64] = &[13, 4, -6];

/// `program` with a few rewrites. Each one leaves it well typed.
pub fn rewritten<'a>(
    arena: &'a Arena,
    bytes: &mut Unstructured,
    program: &'a MetaTerm<'a>,
) -> &'a MetaTerm<'a> {
    let cx = Cx::new(arena, &Paper);
    let mut choose = Choices { arena, bytes };
    let mut root = Node::from(program);
    // Blame hides all that follows it, so most programs are given none.
    let may_blame = choose.chance(40);
    let mut last = 0..usize::MAX;
    for _ in 0..1 + choose.below(if may_blame { 3 } else { 6 }) {
        // A pass needs several things at one place, so a rewrite often works on the last one.
        let within = if choose.chance(30) { last.clone() } else { 0..usize::MAX };
        let is_leaf = choose.chance(15);
        let site = Site::choose(&cx, &mut choose, root, |place, node| {
            node.sort() == Sort::Meta
                && within.contains(&place)
                && (node.children().next().is_none()) == is_leaf
        });
        let Some(site) = site else { continue };
        let new = rewrite(&cx, &mut choose, &site, may_blame);
        let whole = replace(arena, root, site.place, new);
        if meta_type(&cx, EMPTY, as_program(whole)).holds() {
            root = whole;
            last = site.place..site.place + new.size();
        }
    }
    if choose.chance(25) {
        let distinct =
            root.rename_binders(arena, &mut |depth| Name::new(arena, &format!("x{depth}")));
        root = shadowing(arena, distinct);
    }
    as_program(relabelled(arena, root))
}

/// Each binder takes the first name that captures nothing. Nested binders must differ before.
fn shadowing<'a>(arena: &'a Arena, node: Node<'a>) -> Node<'a> {
    let shape = match node.shape() {
        Shape::Lam(x, a, body) if let Some(&y) = SHADOWING.iter().find(|y| !body.has_free(**y)) => {
            Shape::Lam(y, a, body.rename(arena, x, y))
        }
        shape => shape,
    };
    node.with_shape(arena, shape.map(|child| shadowing(arena, child)))
}

/// A term in place of a meta term. It is most often well typed.
pub(crate) fn rewrite<'a>(
    cx: &Cx<'a, Paper>,
    choose: &mut Choices<'a, '_, '_>,
    site: &Site<'a>,
    may_blame: bool,
) -> Node<'a> {
    use Rewrite::*;
    let small = usize::from(site.node.size() <= MOST_REPEATED);
    let blame = usize::from(may_blame);
    #[rustfmt::skip]
    let kind = choose.one_of([
        (Opaque, 2), (Aliased, 5), (Delayed, 3), (CastTwice, 2 + 4 * blame), (Repeated, 9 * small),
        (RunTwice, 9 * small), (NeverRun, 5 * small), (InOrder, 16 * small * blame),
    ]);
    let mut it = Rewriter { choose, site, node: site.node, ty: site.ty, may_blame };
    match kind {
        Opaque => it.opaque(it.ty, it.node),
        Aliased => it.aliased().unwrap_or_else(|| it.delayed()),
        Delayed => it.delayed(),
        CastTwice => it.cast_twice(),
        Repeated => it.repeated(),
        RunTwice => it.run_twice(cx),
        NeverRun => it.with_fault(Rewriter::never_run),
        InOrder => it.with_fault(Rewriter::in_order),
    }
}

#[derive(Clone, Copy)]
enum Rewrite {
    Opaque,
    Aliased,
    Delayed,
    CastTwice,
    Repeated,
    RunTwice,
    NeverRun,
    InOrder,
}

struct Rewriter<'a, 's, 'u, 'b> {
    choose: &'s mut Choices<'a, 'u, 'b>,
    site: &'s Site<'a>,
    node: Node<'a>,
    ty: Ty<'a>,
    may_blame: bool,
}

/// The rewrites.
impl<'a> Rewriter<'a, '_, '_, '_> {
    /// A variable gets an alias, and perhaps another variable takes its name.
    fn aliased(&mut self) -> Option<Node<'a>> {
        let is_used = |&&(x, _): &&(Name<'a>, Binding)| self.node.has_free(x);
        let used = Vec::from_iter(self.site.scope.iter().filter(is_used));
        let &&(x, Binding::MType(a)) = used.get(self.choose.below(used.len()))? else {
            return None;
        };
        let [alias, u] = self.fresh(["w", "u"]);
        let mut body = self.node.rename(self.choose.arena, x, alias);
        if self.choose.chance(60) {
            if self.choose.chance(70) {
                body = self.both(self.ty, [body, self.node]);
            }
            if self.choose.chance(60) {
                body = self.choose.bind(u, Type::UNIT, self.choose.unit(), body);
            }
            let other = self.other(self.choose.var(x), a);
            body = self.choose.bind(x, a, other, body);
        }
        let annotation = self.blurred(a);
        Some(self.choose.bind(alias, annotation, self.choose.var(x), body))
    }

    /// The term, or its value, waits under a function that is then called.
    fn delayed(&mut self) -> Node<'a> {
        let [y, u] = self.fresh(["w", "u"]);
        let is_value = self.choose.chance(40);
        let c = &*self.choose;
        if is_value {
            return c.bind(y, self.ty, self.node, c.bind(u, Type::UNIT, c.unit(), c.var(y)));
        }
        let thunk = c.lam(u, Type::UNIT, self.node);
        c.bind(y, c.fun(Type::UNIT, self.ty), thunk, c.call(c.var(y), c.unit()))
    }

    /// One dynamic value is given to two parameters, whose types may differ.
    fn cast_twice(&mut self) -> Node<'a> {
        let [d, p, q] = self.fresh(["w", "u", "r"]);
        let (value, other) = match self.choose.below(3) {
            0 if self.may_blame => (self.node, self.choose.near(self.ty, false)),
            1 if self.may_blame => (self.wrong(self.ty), self.ty),
            _ => (self.node, self.blurred(self.ty)),
        };
        let [(x, a), (y, b)] = self.choose.shuffled([(p, self.ty), (q, other)]);
        let body = self
            .both(self.ty, [self.choose.var(p), self.choose.ascribe(&Star, self.choose.var(q))]);
        let c = &*self.choose;
        let function = c.lam(x, a, c.lam(y, b, body));
        c.ascribe(self.ty, c.bind(d, &Star, value, c.call(c.call(function, c.var(d)), c.var(d))))
    }

    /// The term beside itself, with one detail changed.
    fn repeated(&mut self) -> Node<'a> {
        let varied = self.varied(self.node);
        let pair = self.choose.shuffled([self.node, varied]);
        self.both(self.ty, pair)
    }

    /// The term runs twice, with another value for one of its parts.
    fn run_twice(&mut self, cx: &Cx<'a, Paper>) -> Node<'a> {
        let [f, u, v, p, q, run] = self.fresh(["w", "u", "r", "q", "p", "n"]);
        let arena = self.choose.arena;
        let (place, part) = self.part();
        let Some(a) = self.site.synthesized(cx, part) else { return self.repeated() };
        let body = match part.shape() {
            Shape::Var(x) if self.choose.chance(50) => self.node.rename(arena, x, v),
            _ => replace(arena, self.node, place, self.choose.var(v)),
        };
        let values = [part, self.other(part, a)];
        let a = self.blurred(a);
        let thunk = self.choose.fun(Type::UNIT, self.ty);
        let calls = values.map(|value| self.choose.call(self.choose.var(f), value));
        match self.choose.below(8) {
            0 => self.both(self.ty, values.map(|value| self.choose.bind(v, a, value, body))),
            1..5 => {
                let both = self.both(self.ty, calls);
                let c = &*self.choose;
                c.bind(f, c.fun(a, self.ty), c.lam(v, a, body), both)
            }
            // Two closures of one function are both made before either runs, at one site.
            _ => {
                let runs =
                    [p, q].map(|k| self.choose.call(self.choose.var(run), self.choose.var(k)));
                let both = self.both(self.ty, runs);
                let c = &*self.choose;
                let runner = c.lam(u, thunk, c.call(c.var(u), c.unit()));
                let both = c.bind(run, c.fun(thunk, self.ty), runner, both);
                let made = c.bind(p, thunk, calls[0], c.bind(q, thunk, calls[1], both));
                c.bind(f, c.fun(a, thunk), c.lam(v, a, c.lam(u, Type::UNIT, body)), made)
            }
        }
    }

    /// Gives `context` two copies of the term, in each of which a part has a wrong value.
    fn with_fault(&mut self, context: fn(&mut Self, [Node<'a>; 2]) -> Node<'a>) -> Node<'a> {
        let [bad] = self.fresh(["n"]);
        let copies = [(); 2].map(|()| {
            let (place, _) = self.part();
            replace(self.choose.arena, self.node, place, self.choose.var(bad))
        });
        let body = context(self, copies);
        let wrong = self.wrong(self.ty);
        let is_known = self.choose.chance(25);
        let c = &*self.choose;
        // A pass may know what the value is, and still has to fail.
        let known = c.bind(bad, Type::UNIT, c.unit(), c.bind(bad, &Star, c.var(bad), body));
        if is_known { known } else { c.bind(bad, &Star, wrong, body) }
    }

    /// A function holds a faulty term and is never called, so to hoist any of it shows.
    fn never_run(&mut self, [faulty, _]: [Node<'a>; 2]) -> Node<'a> {
        let [u] = self.fresh(["u"]);
        let kind = self.choose.below(3);
        let c = &*self.choose;
        let function = match (kind, self.ty) {
            (0, Fun(a, _)) => c.lam(u, a, c.call(faulty, c.var(u))),
            (1, _) => c.lam(u, Type::UNIT, c.ascribe(self.ty, faulty)),
            _ => c.lam(u, Type::UNIT, faulty),
        };
        // It escapes, or it would be dead code.
        let drop = self.opaque(&Star, self.choose.lam(u, &Star, self.choose.unit()));
        self.choose.then(self.choose.call(drop, function), self.node)
    }

    /// A faulty term is bound, so to drop it, delay it or move it past another shows.
    fn in_order(&mut self, [first, second]: [Node<'a>; 2]) -> Node<'a> {
        let [y, z] = self.fresh(["r", "q"]);
        let ty = self.ty;
        let [y_var, z_var] = [y, z].map(|x| self.choose.var(x));
        let body = match self.choose.below(10) {
            0 => return self.both(ty, [first, second]),
            8 => return self.both(ty, [self.node, second]),
            1 => self.node,
            2..5 => self.never_run([y_var; 2]),
            5 => self.both(ty, [y_var; 2]),
            6 => self.both(ty, [second, y_var]),
            _ => {
                let both = self.both(ty, [z_var, y_var]);
                self.choose.bind(z, ty, second, both)
            }
        };
        self.choose.bind(y, ty, first, body)
    }
}

/// What the rewrites are made of.
impl<'a> Rewriter<'a, '_, '_, '_> {
    /// Names like these, none of which is in the term.
    fn fresh<const N: usize>(&self, names: [&str; N]) -> [Name<'a>; N] {
        names.map(|x| Name::new(self.choose.arena, x).unlike(self.choose.arena, &[self.node]))
    }

    /// A meta term inside the term, with its place. Most are leaves.
    fn part(&mut self) -> (usize, Node<'a>) {
        let any = self.choose.chance(30);
        let is_wanted =
            |part: &Node| part.sort() == Sort::Meta && (any || part.children().next().is_none());
        let parts =
            Vec::from_iter((0..).zip(subterms(self.node)).filter(|(_, part)| is_wanted(part)));
        parts.get(self.choose.below(parts.len())).copied().unwrap_or((0, self.node))
    }

    fn blurred(&mut self, ty: Ty<'a>) -> Ty<'a> {
        let percent = self.choose.pick(&[0, 0, 40, 70]);
        self.choose.blur(ty, percent)
    }

    /// The same value, where a pass cannot see it: `(λ_. λw. w) () M`, or by way of `⋆`.
    fn opaque(&mut self, ty: Ty<'a>, term: Node<'a>) -> Node<'a> {
        let [w] = self.fresh(["w"]);
        let is_static = self.choose.chance(50);
        let c = &*self.choose;
        if is_static {
            return c.call(c.bind(w, Type::UNIT, c.unit(), c.lam(w, ty, c.var(w))), term);
        }
        c.ascribe(ty, c.ascribe(&Star, term))
    }

    /// A dynamic value that seldom has this type. A function fails only when it is called.
    fn wrong(&mut self, ty: Ty<'a>) -> Node<'a> {
        let [w] = self.fresh(["w"]);
        let c = &*self.choose;
        let unit = c.unit();
        let code = c.quote(c.build(Sort::Code, Shape::Const(&Constant::Unit)));
        let yes = c.constant(&Constant::Bool(true));
        let values = [c.lam(w, &Star, unit), c.lam(w, Type::UNIT, c.var(w)), unit, yes, code, yes];
        let is_called = matches!(ty, Fun(..)) && self.choose.chance(60);
        let value = self.choose.pick(&values[..if is_called { 2 } else { values.len() }]);
        self.opaque(&Star, value)
    }

    /// A value to stand where a term did. It may be the same function behind a proxy.
    fn other(&mut self, term: Node<'a>, ty: Ty<'a>) -> Node<'a> {
        match ty {
            Fun(..) if self.may_blame && self.choose.chance(50) => {
                let near = self.choose.near(ty, false);
                let c = &*self.choose;
                c.ascribe(&Star, c.ascribe(near, c.ascribe(&Star, term)))
            }
            _ if self.may_blame && self.choose.chance(50) => self.wrong(ty),
            Fun(..) if self.choose.chance(40) => self.varied(term),
            Fun(a, b) => {
                let x = name!("m").unlike(self.choose.arena, &[term]);
                let result = self.other(self.choose.call(term, self.choose.var(x)), b);
                self.choose.lam(x, a, result)
            }
            _ if [Type::INT, CODE, &Star].contains(&ty) => self.choose.number(ty, OTHER_NUMBERS),
            _ => self.varied(term),
        }
    }

    /// A term that runs two others. It shows both if they are numbers or code for numbers, or
    /// functions that end in those.
    fn both(&mut self, ty: Ty<'a>, [first, second]: [Node<'a>; 2]) -> Node<'a> {
        let is_number = ty == Type::INT || ty == CODE || (*ty == Star && self.choose.chance(60));
        let Fun(a, b) = ty else {
            let c = &*self.choose;
            return if is_number {
                c.operation(ty, MINUS, [first, second])
            } else {
                c.then(first, second)
            };
        };
        let [f, g, x] = [name!("f"), name!("g"), name!("i")]
            .map(|x| x.unlike(self.choose.arena, &[first, second]));
        let calls = [f, g].map(|it| self.choose.call(self.choose.var(it), self.choose.var(x)));
        let result = self.both(b, calls);
        let c = &*self.choose;
        c.bind(f, ty, first, c.bind(g, ty, second, c.lam(x, a, result)))
    }

    /// The term with one constant, variable, annotation or pair of operands changed.
    fn varied(&mut self, term: Node<'a>) -> Node<'a> {
        let arena = self.choose.arena;
        let nodes = subterms(term);
        let start = if self.choose.chance(30) { 0 } else { self.choose.below(nodes.len()) };
        let changed = (start..nodes.len()).chain(0..start).find_map(|place| {
            let shape = self.detail(nodes[place].shape(), &binders_at(term, place))?;
            Some(replace(arena, term, place, nodes[place].with_shape(arena, shape)))
        });
        changed.unwrap_or(term)
    }

    /// `inner` has the binders around it that are inside the term.
    fn detail(&mut self, shape: Shape<'a>, inner: &[Name<'a>]) -> Option<Shape<'a>> {
        let arena = self.choose.arena;
        let scope = &self.site.scope;
        Some(match shape {
            Shape::Const(Constant::Int(n)) => {
                let n = if self.choose.chance(30) { -n.to_big() } else { n.to_big() + 1 };
                Shape::Const(arena.alloc(Constant::Int(Integer::new(arena, &n))))
            }
            Shape::Const(k) if let Some(n) = ARITHMETIC.iter().position(|own| *own == k) => {
                Shape::Const(ARITHMETIC[(n + 1 + self.choose.below(2)) % 3])
            }
            Shape::Var(x) if inner.contains(&x) => Shape::Var(*inner.iter().rfind(|y| x != **y)?),
            Shape::Var(x) => {
                let binding = scope.iter().rfind(|(y, _)| x == *y).map(|(_, binding)| *binding);
                let alike = Vec::from_iter(
                    scope.iter().filter(|(y, own)| x != *y && Some(*own) == binding),
                );
                let (y, _) = alike.get(self.choose.below(alike.len()))?;
                Shape::Var(*y)
            }
            Shape::App(label, partial, right)
                if let Shape::App(_, operator, left) = partial.shape()
                    && operator.children().next().is_none() =>
            {
                let partial = partial.with_shape(arena, Shape::App(label, operator, right));
                Shape::App(label, partial, left)
            }
            // Two parameters change places.
            Shape::Lam(x, a, next)
                if let Shape::Lam(y, b, body) = next.shape()
                    && a == b =>
            {
                Shape::Lam(y, a, next.with_shape(arena, Shape::Lam(x, a, body)))
            }
            Shape::Lam(_, Some(a), _) if self.may_blame => {
                annotated(shape, self.choose.near(a, false))
            }
            _ => return None,
        })
    }
}

//! The machine's transitions, from one call to the next.

use super::coercion::{Clash, Coercions, IDENTITY, Id};
use super::heap::{Cell, Heap, NIL, Raw, Ref, Value};
use super::heap::{Code, Instruction};
use crate::spec::{Label, Limit, Limits, Name, Type};

/// The most megabytes of live heap, stack and coercions.
const MEMORY: usize = 200;
/// The heap is not collected below this many bytes, which fit a processor's cache.
const NURSERY: usize = 128 << 10;

/// What waits for a value.
#[derive(Clone, Copy)]
pub(super) enum Continuation<'a> {
    /// `□ M`
    Argument(Ref, Code<'a>),
    /// `V □`
    Call(Raw<'a>, Id),
    /// `□⟨c⟩`. Two of these are never adjacent, so a cast does not spoil a tail call.
    Cast(Id),
    Quote(usize),
    BuildLambda(u64, Name<'a>),
    BuildArgument(Ref, Code<'a>),
    BuildApply(Ref),
    BuildAnnotation(&'a Type<'a>),
}

/// A function with no cast, about to take its argument.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) function: Raw<'a>,
    pub(super) argument: Value<'a>,
}

/// Why there is no next call.
pub(super) enum Stop<'a> {
    Value(Raw<'a>),
    Blame(Clash<'a>, Raw<'a>),
    /// An added constant failed.
    Failure(Label, String),
    /// Only without types: a value is used as what it is not.
    Stuck(&'static str),
    Limit(Limit),
}

/// Boxed, to keep what each transition returns small.
pub(super) type Next<'a, T> = Result<T, Box<Stop<'a>>>;

pub(super) struct Machine<'a> {
    pub(super) heap: Heap<'a>,
    pub(super) stack: Vec<Continuation<'a>>,
    pub(super) coercions: Coercions<'a>,
    pub(super) limits: Limits,
    /// The least height of the stack at which a value has been returned.
    pub(super) lowest: usize,
    pub(super) peak_bytes: usize,
    pub(super) bits_computed: u64,
    binders: u64,
    collect_at: usize,
}

enum State<'a> {
    Evaluate(Code<'a>, Ref),
    Return(Value<'a>),
}

impl<'a> Machine<'a> {
    pub(super) fn new(coercions: Coercions<'a>, limits: Limits) -> Self {
        let (heap, stack) = (Heap::default(), Vec::new());
        let (lowest, peak_bytes, binders, collect_at) = (0, 0, 0, NURSERY);
        Machine {
            heap,
            stack,
            coercions,
            limits,
            lowest,
            peak_bytes,
            bits_computed: 0,
            binders,
            collect_at,
        }
    }

    /// Runs a program up to its first call.
    pub(super) fn start(&mut self, program: Code<'a>) -> Next<'a, Call<'a>> {
        self.advance(State::Evaluate(program, NIL))
    }

    /// Makes a call, which is β or δ, and runs up to the next.
    #[inline(always)]
    pub(super) fn call(&mut self, Call { function, argument }: Call<'a>) -> Next<'a, Call<'a>> {
        let state = match function {
            Raw::Closure(env, body) => State::Evaluate(
                body,
                self.heap.alloc(Cell::Binding(argument.raw, argument.cast, env)),
            ),
            _ => State::Return(self.primitive(function, argument.raw)?.uncast()),
        };
        self.advance(state)
    }

    #[inline(always)]
    fn advance(&mut self, mut state: State<'a>) -> Next<'a, Call<'a>> {
        loop {
            let value = match state {
                State::Return(value) => value,
                State::Evaluate(code, env) => self.descend(code, env),
            };
            self.lowest = self.lowest.min(self.stack.len());
            let Some(frame) = self.stack.pop() else { return Err(Stop::Value(value.raw).into()) };
            state = match frame {
                Continuation::Argument(env, argument) => {
                    self.stack.push(Continuation::Call(value.raw, value.cast));
                    State::Evaluate(argument, env)
                }
                Continuation::Call(function, cast) => {
                    let Some((c, d)) = self.coercions[cast].function else {
                        return Ok(Call { function, argument: value });
                    };
                    self.await_cast(d);
                    return Ok(Call { function, argument: self.cast(value, c)? });
                }
                Continuation::Cast(c) => State::Return(self.cast(value, c)?),
                _ => self.build(frame, value)?,
            };
        }
    }

    /// Pushes frames down to the first value.
    #[inline(always)]
    fn descend(&mut self, mut code: Code<'a>, mut env: Ref) -> Value<'a> {
        loop {
            let frame;
            (frame, code) = match *code {
                Instruction::Variable(index) => return self.heap.lookup(env, index),
                Instruction::Constant(raw) => return raw.uncast(),
                Instruction::Lambda(body) => return Raw::Closure(env, body).uncast(),
                Instruction::Apply(l, m) => (Continuation::Argument(env, m), l),
                Instruction::Cast(inner, c) => {
                    self.await_cast(c);
                    code = inner;
                    continue;
                }
                Instruction::Quote(inner, origin) => (Continuation::Quote(origin), inner),
                Instruction::BuildConstant(raw) => {
                    return Raw::Code(self.heap.alloc(Cell::Constant(raw)), 0).uncast();
                }
                Instruction::BuildLambda(x, body) => {
                    self.binders += 1;
                    let variable = Raw::Code(self.heap.alloc(Cell::Variable(self.binders)), 0);
                    env = self.heap.alloc(Cell::Binding(variable, IDENTITY, env));
                    (Continuation::BuildLambda(self.binders, x), body)
                }
                Instruction::BuildApply(l, m) => (Continuation::BuildArgument(env, m), l),
                Instruction::BuildAnnotation(inner, t) => (Continuation::BuildAnnotation(t), inner),
            };
            self.stack.push(frame);
        }
    }

    /// Returns code to a frame that builds more.
    fn build(&mut self, frame: Continuation<'a>, value: Value<'a>) -> Next<'a, State<'a>> {
        let Raw::Code(tree, _) = value.raw else {
            return Err(Stop::Stuck("a value that is not code was spliced").into());
        };
        let cell = match frame {
            Continuation::Quote(origin) => {
                return Ok(State::Return(Raw::Code(tree, origin).uncast()));
            }
            Continuation::BuildArgument(env, argument) => {
                self.stack.push(Continuation::BuildApply(tree));
                return Ok(State::Evaluate(argument, env));
            }
            Continuation::BuildLambda(binder, x) => Cell::Lambda(binder, x, tree),
            Continuation::BuildApply(function) => Cell::Apply(function, tree),
            Continuation::BuildAnnotation(t) => Cell::Annotation(tree, t),
            Continuation::Argument(..) | Continuation::Call(..) | Continuation::Cast(_) => {
                unreachable!("builds nothing")
            }
        };
        Ok(State::Return(Raw::Code(self.heap.alloc(cell), 0).uncast()))
    }

    #[inline(always)]
    fn await_cast(&mut self, c: Id) {
        match self.stack.last_mut() {
            Some(Continuation::Cast(d)) => *d = self.coercions.compose(c, *d),
            _ if c == IDENTITY => {}
            _ => self.stack.push(Continuation::Cast(c)),
        }
    }

    #[inline(always)]
    fn cast(&mut self, value: Value<'a>, c: Id) -> Next<'a, Value<'a>> {
        let cast = self.coercions.compose(value.cast, c);
        match &self.coercions[cast].failure {
            Some(clash) => Err(Stop::Blame(*clash, value.raw).into()),
            None => Ok(Value { cast, ..value }),
        }
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        self.heap.bytes() + self.stack.len() * size_of::<Continuation>() + self.coercions.bytes()
    }

    /// Collects garbage if it is time to. Between calls, the stack and `call` hold every root.
    #[inline(always)]
    pub(super) fn make_room(&mut self, call: &mut Call<'a>) -> Result<(), Limit> {
        if self.bytes() < self.collect_at { Ok(()) } else { self.collect(call) }
    }

    #[cold]
    fn collect(&mut self, call: &mut Call<'a>) -> Result<(), Limit> {
        self.peak_bytes = self.peak_bytes.max(self.bytes());
        let frames = self.stack.iter_mut().filter_map(|frame| match frame {
            Continuation::Argument(cell, _)
            | Continuation::BuildArgument(cell, _)
            | Continuation::BuildApply(cell) => Some(cell),
            Continuation::Call(raw, _) => raw.pointer(),
            _ => None,
        });
        let registers = [call.function.pointer(), call.argument.raw.pointer()];
        self.heap.collect(frames.chain(registers.into_iter().flatten()));
        let live = self.bytes();
        self.collect_at = (2 * live + NURSERY).min((MEMORY + MEMORY / 4) << 20);
        if live > MEMORY << 20 { Err(Limit::Memory(MEMORY)) } else { Ok(()) }
    }
}

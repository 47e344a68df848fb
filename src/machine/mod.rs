//! A second implementation, which shares the syntax with the spec and calls none of its rules.
//!
//! It checks a program and inserts casts in one pass, and then runs it with environments, closures
//! and an explicit stack. Coercions are composed in normal form, so proxies do not pile up, and a
//! loop with a cast on each result runs in constant space. It blames the label that Figure 7 does.
//!
//! Its fuel counts only β and δ, so it never gives up sooner than Figure 7 would.

mod check;
mod coercion;
mod heap;
mod primitives;
mod readback;
mod recurrence;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use coercion::Clash;

use crate::spec::{Arena, Binding, Label, Limit, Limits, MetaTerm, Name, Type};
use crate::wire::{Outcome, Reply};
use heap::Raw;
use metagtlc_rules::stack::with_room_if_unoptimized;
use run::{Machine, Stop};

/// Checks and runs a program. The reply has its result and its type.
pub fn evaluate<'a>(
    arena: &'a Arena,
    program: &'a MetaTerm<'a>,
    fuel: u64,
    limits: &Limits,
) -> Result<Reply<'a>, Limit> {
    let options = Options { fuel, limits, typed: true, seek_loop: false };
    let run = with_room_if_unoptimized(|| execute(arena, program, options))?;
    Ok(Reply { ty: run.ty, ..run.end.outcome().into() })
}

/// The type that the printed paper gives a term, whatever has been done to the spec's rules.
pub(crate) fn type_of<'a>(
    arena: &'a Arena,
    scope: &[(Name<'a>, Binding<'a>)],
    term: &'a MetaTerm<'a>,
) -> Option<&'a Type<'a>> {
    let entry = |&(x, binding)| match binding {
        Binding::OType(t) => (x, true, t),
        Binding::MType(a) => (x, false, a),
    };
    let (coercions, scope) = (&mut coercion::Coercions::new(), scope.iter().map(entry).collect());
    Some(check::Checker::program(arena, coercions, scope, term, true).ok()??.1)
}

#[derive(Clone, Copy)]
pub(crate) struct Options<'l> {
    pub(crate) fuel: u64,
    pub(crate) limits: &'l Limits,
    /// Without types nothing is checked or cast, and a run can get stuck.
    pub(crate) typed: bool,
    /// Whether a run that does not end is searched for evidence that it never would.
    pub(crate) seek_loop: bool,
}

pub(crate) struct Run<'a> {
    pub(crate) ty: Option<&'a Type<'a>>,
    pub(crate) end: End<'a>,
    /// The most bytes of heap, stack and coercions at any time.
    #[cfg_attr(not(test), expect(dead_code))]
    pub(crate) peak_bytes: usize,
}

/// An [`Outcome`], with what a diagnostic needs to know.
pub(crate) enum End<'a> {
    Plain(Outcome<'a>),
    /// With the address of the quote or constant that made the offending code, if it is code.
    Blame(Clash<'a>, Option<usize>),
    /// An added constant failed, for this reason.
    Failure(Label, String),
    Stuck(&'static str),
    Diverge,
}

impl<'a> End<'a> {
    pub(crate) fn outcome(&self) -> Outcome<'a> {
        match *self {
            End::Plain(outcome) => outcome,
            End::Blame(Clash { label, .. }, _) | End::Failure(label, _) => Outcome::Blame(label),
            End::Stuck(_) => Outcome::Stuck,
            End::Diverge => Outcome::Timeout,
        }
    }
}

pub(crate) fn execute<'a>(
    arena: &'a Arena,
    program: &'a MetaTerm<'a>,
    Options { mut fuel, limits, typed, seek_loop }: Options,
) -> Result<Run<'a>, Limit> {
    let mut coercions = coercion::Coercions::new();
    let Some((code, ty)) =
        check::Checker::program(arena, &mut coercions, Vec::new(), program, typed)?
    else {
        return Ok(Run { ty: None, end: End::Plain(Outcome::IllTyped), peak_bytes: 0 });
    };
    let mut machine = Machine::new(coercions, *limits);
    let mut next = machine.start(code);
    let stop = loop {
        let mut call = match next {
            Ok(call) => call,
            Err(stop) => break Some(*stop),
        };
        let room = machine.make_room(&mut call);
        if fuel == 0 || room.is_err() {
            if seek_loop && machine.recurs(call) {
                return Ok(Run { ty: Some(ty), end: End::Diverge, peak_bytes: machine.peak_bytes });
            }
            break room.err().map(Stop::Limit);
        }
        fuel -= 1;
        next = machine.call(call);
    };
    let end = match stop {
        None => End::Plain(Outcome::Timeout),
        Some(Stop::Value(raw)) => {
            End::Plain(readback::Readback::new(&machine, arena).outcome(raw)?)
        }
        Some(Stop::Blame(clash, Raw::Code(_, origin))) => End::Blame(clash, Some(origin)),
        Some(Stop::Blame(clash, _)) => End::Blame(clash, None),
        Some(Stop::Failure(label, cause)) => End::Failure(label, cause),
        Some(Stop::Stuck(cause)) => End::Stuck(cause),
        Some(Stop::Limit(limit)) => return Err(limit),
    };
    Ok(Run { ty: Some(ty), end, peak_bytes: machine.peak_bytes.max(machine.bytes()) })
}

//! `check` and `compile`.

use super::exit::{Exit, Failure, Status};
use super::input::{Files, Subject};
use super::terminal::print;
use super::{generic, options};
use crate::laws::why_untyped;
use crate::reference::stepping::start;
use crate::spec::engine::resolve;
use crate::spec::figure4::meta_type;
use crate::spec::figure6::cc_type;
use crate::spec::{CcTerm, Cx, EMPTY, Node, Type, Variant};
use crate::typeset::{self, ProofTrees, WIDTH};

#[derive(clap::Args)]
pub(super) struct Check {
    #[command(flatten)]
    files: Files,
    /// Print the derivation in Figure 4, or as much of it as there is
    #[arg(long)]
    derivation: bool,
    /// Print the derivation as a LaTeX document that uses mathpartir
    #[arg(long, requires = "derivation")]
    latex: bool,
    #[command(flatten)]
    rules: options::ProgramCalculus,
}

impl Check {
    pub(super) fn run(self) -> Exit {
        if self.latex {
            crate::extended::refuse(&self.rules.calculus, "check --latex")?;
        }
        if let Some(exit) =
            generic::each(&self.files, &self.rules.calculus, |job| job.check(self.derivation))
        {
            return exit;
        }
        let mut trees = ProofTrees::default();
        let exit = self.files.each(&self.rules.calculus, |arena, mut subject| {
            let library = subject.program.and_then(|program| program.library());
            if let Some(definitions) = library.filter(|_| !self.derivation) {
                let lines: Vec<_> =
                    definitions.iter().map(|(name, ty)| format!("{name} : {ty}")).collect();
                return print(lines.join("\n"), Status::Fine);
            }
            let cx = Cx::new(arena, subject.calculus);
            let node = subject.node()?;
            let ty = type_of(&cx, node);
            cx.within_limits()?;
            if self.latex {
                trees.add(&cx, node);
            } else if self.derivation {
                print(typeset::derivation(&cx, node), Status::Fine)?;
            }
            match ty {
                Some(_) if self.derivation => Ok(Status::Fine),
                Some(ty) => print(ty, Status::Fine),
                None => Err(subject.fault.take().unwrap_or_else(|| untyped(&cx, node))),
            }
        });
        trees.document().map_or(Ok(Status::Fine), |document| print(document, Status::Fine))?;
        exit
    }
}

fn type_of<'a>(cx: &Cx<'a, Variant>, node: Node<'a>) -> Option<&'a Type<'a>> {
    match node {
        Node::Meta(program) => meta_type(cx, EMPTY, program).first(),
        Node::CcTerm(term) => cc_type(cx, EMPTY, term).first().map(|ty| resolve(cx, ty)),
        _ => None,
    }
}

fn untyped<'a>(cx: &Cx<'a, Variant>, node: Node<'a>) -> Failure {
    Failure::Finding(format!("the term has no type: {}", why_untyped(cx, node)))
}

/// The MetaCC term from which a subject runs.
pub(super) fn compiled<'a>(
    cx: &Cx<'a, Variant>,
    subject: &mut Subject<'_, 'a>,
) -> Result<&'a CcTerm<'a>, Failure> {
    subject.fault.take().map_or(Ok(()), Err)?;
    match start(cx, subject.node()?)? {
        (_, Some(term)) => Ok(term),
        (Some(_), None) => {
            Err(Failure::Finding("no rule of this calculus compiles the program".into()))
        }
        (None, None) => Err(untyped(cx, subject.node()?)),
    }
}

#[derive(clap::Args)]
pub(super) struct Compile {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    rules: options::ProgramCalculus,
}

impl Compile {
    pub(super) fn run(self) -> Exit {
        if let Some(exit) = generic::each(&self.files, &self.rules.calculus, |job| job.compile()) {
            return exit;
        }
        self.files.each(&self.rules.calculus, |arena, mut subject| {
            let term = compiled(&Cx::new(arena, subject.calculus), &mut subject)?;
            print(format_args!("{term:WIDTH$}"), Status::Fine)
        })
    }
}

//! `check` and `compile`.

use super::exit::{Exit, Status};
use super::input::{Command, Files, Input};
use super::options;
use super::terminal::print;
use crate::semantics::{Semantics, Syntax};
use crate::spec::Limits;
use crate::spec::grammar::META;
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
        let mut checker = Checker { flags: &self, trees: ProofTrees::default() };
        let exit = self.files.each(&self.rules.calculus, &mut checker);
        checker
            .trees
            .document()
            .map_or(Ok(Status::Fine), |document| print(document, Status::Fine))?;
        exit
    }
}

struct Checker<'c> {
    flags: &'c Check,
    trees: ProofTrees,
}

impl Command for Checker<'_> {
    fn run<'a, S: Semantics<'a>>(&mut self, s: &S, mut input: Input<'_, 'a>) -> Exit {
        let library = input.program.and_then(|program| program.library());
        if let Some(definitions) = library.filter(|_| !self.flags.derivation) {
            let lines =
                Vec::from_iter(definitions.iter().map(|(name, ty)| format!("{name} : {ty}")));
            return print(lines.join("\n"), Status::Fine);
        }
        let (env, term) = input.terms(s)?;
        let ty = if term.sort() == META {
            s.types(env, term).first().copied()
        } else {
            s.general_type(env, term)
        };
        s.within_limits()?;
        if self.flags.derivation
            && let Some(goal) = typeset::typing(s, env, term)
        {
            if self.flags.latex {
                self.trees.add(&goal);
            } else {
                print(typeset::outline(&goal), Status::Fine)?;
            }
        }
        match ty {
            Some(_) if self.flags.derivation => Ok(Status::Fine),
            Some(ty) => {
                ty.measure(&Limits::default())?;
                print(ty, Status::Fine)
            }
            None => Err(input.untyped(s, env, term)),
        }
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
        self.files.each(&self.rules.calculus, &mut Compiler)
    }
}

struct Compiler;

impl Command for Compiler {
    fn run<'a, S: Semantics<'a>>(&mut self, s: &S, mut input: Input<'_, 'a>) -> Exit {
        print(format_args!("{:WIDTH$}", input.compiled(s)?), Status::Fine)
    }
}

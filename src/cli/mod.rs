//! The command line. Only this module prints or exits.

mod check;
mod conform;
mod exit;
mod generate;
mod input;
mod mutants;
mod options;
mod page;
mod rules;
mod run;
mod save;
mod serve;
mod terminal;
mod trace;
mod verify;

use crate::stack;
use crate::text::is_control;
use clap::{Parser, Subcommand};
use exit::{Exit, Failure};
use std::process::ExitCode;

/// An executable reference model of the paper "Gradual Metaprogramming".
#[derive(Parser)]
#[command(name = "metagtlc", version)]
#[command(
    after_help = "Exit status: 0 if all is well, 1 for a finding, 2 if the job could not be done."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check the paper's theorems on many programs
    Verify(verify::Verify),
    /// Write the programs that `verify` checks, as wire requests
    Generate(generate::Generate),
    /// Answer wire requests on standard input
    Serve(serve::Serve),
    /// Test an implementation that speaks the wire format
    Conform(conform::Conform),
    /// Show that the laws catch each broken calculus
    Mutants(mutants::Mutants),
    /// Add up the JSON reports of the shards of a run
    Merge(verify::Merge),
    /// Run a metaprogram, and print the code or the SQL that it generates
    Run(run::Run),
    /// Print a metaprogram's type
    Check(check::Check),
    /// Print the MetaCC term that a metaprogram compiles to
    Compile(check::Compile),
    /// Print each step that a metaprogram takes
    Trace(trace::Trace),
    /// Print every rule that runs, as a file that --calculus takes
    Rules(rules::Rules),
}

impl Command {
    fn run(self) -> Exit {
        match self {
            Command::Verify(command) => command.run(),
            Command::Generate(command) => command.run(),
            Command::Serve(command) => command.run(),
            Command::Conform(command) => command.run(),
            Command::Mutants(command) => command.run(),
            Command::Merge(command) => command.run(),
            Command::Run(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Compile(command) => command.run(),
            Command::Trace(command) => command.run(),
            Command::Rules(command) => command.run(),
        }
    }
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        // The message may quote an argument.
        Err(error)
            if std::env::args_os().any(|word| word.to_string_lossy().contains(is_control)) =>
        {
            exit::warn(error.to_string().trim_end());
            return ExitCode::from(error.exit_code() as u8);
        }
        Err(error) => error.exit(),
    };
    let exit = stack::on_stack(stack::STACK, || command.run());
    let exit = exit.unwrap_or_else(|error| Err(format!("cannot start a thread: {error}").into()));
    let status = exit.unwrap_or_else(Failure::report);
    ExitCode::from(status as u8)
}

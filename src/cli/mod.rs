//! The command line. Only this module prints or exits.

mod conform;
mod generate;
mod mutants;
mod options;
mod program;
mod rules;
mod serve;
mod terminal;
mod verify;

use crate::stack;
use clap::{Parser, Subcommand};
use std::io;
use std::process::ExitCode;
use terminal::warn;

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
    Run(program::Run),
    /// Print a metaprogram's type
    Check(program::Check),
    /// Print the MetaCC term that a metaprogram compiles to
    Compile(program::Files),
    /// Print each step that a metaprogram takes
    Trace(program::Trace),
    /// Print every rule that runs, as a file that --calculus takes
    Rules(rules::Rules),
}

#[derive(Clone, Copy)]
enum Status {
    Fine = 0,
    Finding = 1,
    NotDone = 2,
}

/// Why a command ends early.
enum Failure {
    Message(String),
    /// A whole message, to be printed as it is.
    Diagnostic(String, Status),
    ClosedPipe,
}

type Exit = Result<Status, Failure>;

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Failure::Message(error.0)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Failure::Message(message)
    }
}

/// Only writing fails with a bare [`io::Error`]: what reads names its file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Message(format!("cannot write the output: {error}")),
        }
    }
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
            Command::Compile(files) => files.compile(),
            Command::Trace(command) => command.run(),
            Command::Rules(command) => command.run(),
        }
    }
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let exit = stack::on_stack(stack::STACK, || command.run());
    let status =
        match exit.unwrap_or_else(|error| Err(format!("cannot start a thread: {error}").into())) {
            Ok(status) => status,
            Err(Failure::ClosedPipe) => Status::Fine,
            Err(Failure::Diagnostic(text, status)) => {
                warn(text);
                status
            }
            Err(Failure::Message(message)) => {
                warn(format_args!("error: {message}"));
                Status::NotDone
            }
        };
    ExitCode::from(status as u8)
}

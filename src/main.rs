//! The `metagtlc` program.

fn main() -> std::process::ExitCode {
    metagtlc::cli::main()
}

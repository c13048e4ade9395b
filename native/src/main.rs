//! `native-run`: Antifit on the command line, on every core.

mod args;
mod commands;
mod console;
mod failure;
mod files;
mod progress;
mod report;
mod workers;

use args::{Cli, Command};
use clap::Parser;
use failure::Failure;
use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let result = match &cli.command {
        None => commands::search::run(&cli.search),
        Some(Command::Params(args)) => commands::params::run(args),
        Some(Command::Simulate(args)) => commands::simulate::run(args),
        Some(Command::Analyze(args)) => commands::analyze::run(args),
    };
    match result {
        // Whoever closed the pipe, such as `head`, has all that they wanted.
        Ok(()) | Err(Failure::BrokenPipe) => ExitCode::SUCCESS,
        Err(failure) => {
            console::remark(&format!("error: {failure}"));
            ExitCode::from(failure.exit_status())
        }
    }
}

//! `native-run completions`: a script that lets a shell complete commands and flags.

use crate::args::Cli;
use crate::console;
use crate::failure::Failure;
use clap::CommandFactory;
use clap_complete::Shell;
use std::path::Path;

pub fn run(shell: Shell) -> Result<(), Failure> {
    let program = console::program();
    let name = Path::new(program.trim_matches('\'')).file_stem().unwrap_or_default().to_string_lossy();
    // clap_complete panics if it cannot write, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), name.as_ref(), &mut script);
    // For bash, clap_complete 4.6 spells a name with a hyphen in two ways, and so completes no command's flags.
    console::print(
        &String::from_utf8_lossy(&script).replace(&name.replace('-', "__subcmd__"), &name.replace('-', "__")),
    )
}

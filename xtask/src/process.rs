//! Running other programs.

use anyhow::{Context, Result, ensure};
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

static PATH: OnceLock<OsString> = OnceLock::new();

/// Has every later command, and those that it starts, look in this folder first.
pub fn put_first_on_path(folder: PathBuf) {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    if let Ok(path) = std::env::join_paths([folder].into_iter().chain(std::env::split_paths(&inherited))) {
        _ = PATH.set(path);
    }
}

pub fn command(program: impl AsRef<OsStr>, arguments: &[&str]) -> Command {
    // On Windows npm is a script, which only a search of the path finds.
    let found = which::which_in(&program, PATH.get().cloned().or_else(|| std::env::var_os("PATH")), ".");
    let mut command = Command::new(found.unwrap_or_else(|_| program.as_ref().into()));
    command.args(arguments).envs(PATH.get().map(|path| ("PATH", path)));
    // `cargo run` describes xtask in these. Build scripts watch them, and would run again for every change of caller.
    let describes_xtask = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_str().is_some_and(describes_xtask)) {
        command.env_remove(name);
    }
    command
}

/// Shows the command, and runs it to a successful end.
pub fn run(command: &mut Command) -> Result<()> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ");
    eprintln!("$ {line}");
    let status = command.status().with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed ({status})");
    Ok(())
}

/// What a program prints, if it exists and succeeds.
pub fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = command(program, arguments).stderr(Stdio::null()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

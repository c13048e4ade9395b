//! Every check that a change must pass.

use crate::process::{command, run as run_command};
use crate::{setup, site};
use anyhow::Result;

pub fn run() -> Result<()> {
    setup::rust_linters()?;
    setup::node_packages()?;
    let browser = setup::browser()?;

    run_command(&mut command("cargo", &["fmt", "--all", "--check"]))?;
    run_command(&mut command(
        "cargo",
        &["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"],
    ))?;
    run_command(&mut command("npm", &["run", "--silent", "lint"]))?;
    // The bindings have no tests that run natively.
    run_command(&mut command("cargo", &["test", "--locked", "--workspace", "--exclude", "antifit-web"]))?;

    site::build()?;
    run_command(&mut command("npm", &["run", "--silent", "types"]))?;
    // `cargo test` has built this binary for its own tests.
    let native_run = std::path::absolute(site::target_dir().join("debug/native-run"))?;
    run_command(command("npm", &["run", "--silent", "test"]).env("CHROMIUM", browser).env("NATIVE_RUN", native_run))?;
    eprintln!("All checks passed.");
    Ok(())
}

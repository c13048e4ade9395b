//! Builds the Python package, with the site in it.

use crate::process::{command, run};
use crate::{setup, site};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

pub const MATURIN: &str = "maturin>=1.9.4,<2";
const SITE_IN_PACKAGE: &str = "python/antifit/site";

/// Builds the site, and an optimised wheel.
pub fn for_users() -> Result<PathBuf> {
    site::build()?;
    let environment = std::path::absolute(site::target_dir())?.join("maturin");
    setup::pip_install(&environment, "maturin", &[MATURIN])?;
    with_site(|| build(&environment, "wheels", &["--profile", "release"]))
}

/// Builds a wheel of what the tests have compiled, with the site as it stands, and installs it in `environment`.
pub fn install_for_tests(environment: &Path) -> Result<()> {
    let flags = ["--profile", "dev", "--features", "as-tested", "--auditwheel", "skip", "--compression-level", "1"];
    install(environment, &with_site(|| build(environment, "tested-wheel", &flags))?)
}

pub fn install(environment: &Path, wheel: &Path) -> Result<()> {
    setup::pip_install(environment, "the wheel", &["--force-reinstall", "--no-deps", &wheel.to_string_lossy()])
}

/// Builds into this folder of `target`, with the maturin of a Python environment.
pub fn build(environment: &Path, folder: &str, flags: &[&str]) -> Result<PathBuf> {
    let (out, python) = (site::target_dir().join(folder), setup::interpreter(environment));
    if out.exists() {
        fs::remove_dir_all(&out)?;
    }
    let mut maturin = command(python.with_file_name("maturin"), &["build", "--manifest-path", "python/Cargo.toml"]);
    run(maturin.arg("--locked").args(flags).arg("--interpreter").arg(&python).arg("--out").arg(&out))?;
    Ok(fs::read_dir(&out)?.next().context("maturin wrote no wheel")??.path())
}

/// The copy is removed again, so that a later `pip install ./python` does not take an old site.
fn with_site<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    copy_folder(Path::new(site::DIST), Path::new(SITE_IN_PACKAGE))?;
    let result = work();
    fs::remove_dir_all(SITE_IN_PACKAGE)?;
    result
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()))?;
        } else if entry.file_name() != "antifit.html" {
            // That one is the whole site over again, for opening from disk.
            fs::copy(entry.path(), to.join(entry.file_name()))?;
        }
    }
    Ok(())
}

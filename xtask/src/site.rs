//! Builds the static site: the WebAssembly module, its bindings, and the bundled page.

use crate::process::{command, run};
use crate::setup::{self, WASM_TARGET};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Child;

pub const DIST: &str = "www/dist";

pub fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from)
}

/// A folder of its own, because another compiler may build it.
fn wasm_dir() -> PathBuf {
    target_dir().join("wasm")
}

pub fn build() -> Result<()> {
    start_build()?.finish()
}

/// The compiler at work on the WebAssembly module.
pub struct Build(Child);

pub fn start_build() -> Result<Build> {
    setup::node_packages()?;
    let arguments = ["--package", "antifit-web", "--profile", "web", "--target", WASM_TARGET, "--target-dir"];
    let compiler = setup::wasm_build()?.args(arguments).arg(wasm_dir()).spawn();
    Ok(Build(compiler.context("cannot start cargo")?))
}

impl Build {
    pub fn finish(mut self) -> Result<()> {
        let status = self.0.wait()?;
        ensure!(status.success(), "the WebAssembly module did not build ({status})");
        bundle()
    }
}

/// A check that fails meanwhile must not leave cargo holding its folder's lock.
impl Drop for Build {
    fn drop(&mut self) {
        _ = self.0.kill();
    }
}

fn bundle() -> Result<()> {
    if Path::new(DIST).exists() {
        fs::remove_dir_all(DIST)?;
    }

    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm_dir().join(WASM_TARGET).join("web/antifit_web.wasm"))
        .out_name("antifit")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate("www/pkg")?;
    run(&mut command("node", &["www/build.js"]))?;
    eprintln!("Built the site in {DIST}. {DIST}/antifit.html is all of it in one file.");
    Ok(())
}

//! Builds the static site: the WebAssembly module, its bindings, and the bundled page.

use crate::process::{command, run};
use crate::setup::{self, WASM_TARGET};
use anyhow::Result;
use std::fs;
use std::path::{Path, PathBuf};

pub const DIST: &str = "www/dist";

pub fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from)
}

pub fn build() -> Result<()> {
    setup::node_packages()?;
    // A folder of its own, because another compiler may build it.
    let target_dir = target_dir().join("wasm");
    let arguments = ["--package", "antifit-web", "--profile", "web", "--target", WASM_TARGET, "--target-dir"];
    run(setup::wasm_build()?.args(arguments).arg(&target_dir))?;

    if Path::new(DIST).exists() {
        fs::remove_dir_all(DIST)?;
    }

    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(target_dir.join(WASM_TARGET).join("web/antifit_web.wasm"))
        .out_name("antifit")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate("www/pkg")?;
    run(&mut command("node", &["www/build.js"]))?;
    eprintln!("Built the site in {DIST}. {DIST}/antifit.html is all of it in one file.");
    Ok(())
}

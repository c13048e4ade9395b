//! Builds the static site: the WebAssembly module, its bindings, and a copy of `www`.

use crate::process::run;
use crate::setup::{self, WASM_TARGET};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

pub const DIST: &str = "www/dist";

pub fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or("target".into(), PathBuf::from)
}

pub fn build() -> Result<()> {
    // A folder of its own, because another compiler may build it.
    let target_dir = target_dir().join("wasm");
    let arguments = ["--package", "antifit-web", "--profile", "web", "--target", WASM_TARGET, "--target-dir"];
    run(setup::wasm_build()?.args(arguments).arg(&target_dir))?;

    if Path::new(DIST).exists() {
        fs::remove_dir_all(DIST)?;
    }
    for entry in ["index.html", "style.css", "icon.svg", "js"] {
        copy(&Path::new("www").join(entry), &Path::new(DIST).join(entry))
            .with_context(|| format!("cannot copy www/{entry}"))?;
    }
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(target_dir.join(WASM_TARGET).join("web/antifit_web.wasm"))
        .out_name("antifit")
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate(Path::new(DIST).join("pkg"))?;
    eprintln!("Built the site in {DIST}.");
    Ok(())
}

fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?
            .try_for_each(|entry| entry.and_then(|entry| copy(&entry.path(), &to.join(entry.file_name()))));
    }
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::copy(from, to).map(drop)
}

//! The browsers that the site's tests drive.

use super::{apt_candidate, apt_install, version_in};
use crate::process::output;
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};

struct Browser {
    title: &'static str,
    variable: &'static str,
    names: &'static [&'static str],
    /// The first version that has all that the site and its driver use.
    oldest: u32,
    /// Debian's. Ubuntu has only snaps, which may not read the tests' files.
    packages: &'static [&'static str],
    /// What `npx @puppeteer/browsers install` calls it.
    download: &'static str,
}

/// Chromium or Chrome: the one that `CHROMIUM` names, or one on the path.
pub fn browser() -> Result<PathBuf> {
    provide(&Browser {
        title: "Chromium or Chrome",
        variable: "CHROMIUM",
        names: &[
            "chromium",
            "chromium-browser",
            "google-chrome",
            "chrome",
            "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        ],
        oldest: 123,
        packages: &["chromium", "fonts-dejavu-core"],
        download: "chrome@stable",
    })
}

/// Firefox: the one that `FIREFOX` names, or one on the path.
pub fn second_browser() -> Result<PathBuf> {
    provide(&Browser {
        title: "Firefox",
        variable: "FIREFOX",
        names: &["firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"],
        oldest: 124,
        packages: &["firefox-esr"],
        download: "firefox@stable",
    })
}

fn provide(browser: &Browser) -> Result<PathBuf> {
    let Browser { title, variable, names, oldest, packages, download } = browser;
    if let Some(named) = std::env::var_os(variable) {
        return Ok(named.into());
    }
    let on_path = || names.iter().filter_map(|name| which::which(name).ok());
    let find = || on_path().find(|path| fault_of(path, *oldest).is_none());
    let advice = || {
        let faults: String =
            on_path().filter_map(|path| Some(format!("{} {}. ", path.display(), fault_of(&path, *oldest)?))).collect();
        format!(
            "the site's tests need {title} {oldest} or later, and not as a snap. {faults}To get one, run\n  \
             npx @puppeteer/browsers install {download} --path ~/.cache/browsers\nand set {variable} to the path that it prints"
        )
    };
    if let Some(found) = find() {
        return Ok(found);
    }
    if apt_candidate(packages[0]).filter(|own| !own.contains("snap")).and_then(|own| version_in(&own))
        < Some((*oldest, 0))
    {
        bail!(advice());
    }
    apt_install("a browser for the site's tests", packages).with_context(advice)?;
    find().with_context(advice)
}

fn fault_of(path: &Path, oldest: u32) -> Option<String> {
    if is_snap(path) {
        return Some("is a snap".into());
    }
    // On Windows a browser prints no version.
    match output(&path.to_string_lossy(), &["--version"]).map(|text| version_in(&text)) {
        None => Some("does not start".into()),
        Some(Some((major, _))) if major < oldest => Some(format!("is version {major}")),
        Some(_) => None,
    }
}

/// Ubuntu's packages of these names are short scripts that start the snap.
fn is_snap(path: &Path) -> bool {
    let is_script = path.metadata().is_ok_and(|file| file.len() < 20_000);
    path.starts_with("/snap")
        || path.canonicalize().is_ok_and(|real| real.ends_with("snap"))
        || (is_script && std::fs::read_to_string(path).is_ok_and(|text| text.contains("/snap/bin/")))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::fs::PermissionsExt;

    #[test]
    fn a_snap_and_an_old_or_broken_browser_are_passed_over() {
        let folder = tempfile::tempdir().unwrap();
        let fault = |script: &str| {
            // Another process writes it, so that no thread of ours holds it open while it starts.
            let path = folder.path().join("browser");
            output("sh", &["-c", "printf '#!/bin/sh\\n%s' \"$1\" > \"$0\"", &path.to_string_lossy(), script]).unwrap();
            std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
            fault_of(&path, 124).unwrap_or_default()
        };
        let scripts = ["exec /snap/bin/firefox", "echo Firefox 115.3.0esr", "exit 1", "echo Firefox 140.0"];
        assert_eq!(scripts.map(fault), ["is a snap", "is version 115", "does not start", ""]);
    }
}

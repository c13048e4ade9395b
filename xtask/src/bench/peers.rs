//! Installs the peers from PyPI into a virtual environment, and runs them.

use crate::process::{command, output};
use crate::{setup, site};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use std::process::Stdio;

/// A package, and the version that the published figures were measured with.
#[derive(Clone, Copy)]
pub struct Peer(pub &'static str, pub &'static str);

pub const PYGMO: Peer = Peer("pygmo", "2.20.0");
pub const PYMOO: Peer = Peer("pymoo", "0.6.2");
pub const RUSTUNA: Peer = Peer("rustuna", "0.2.0");
pub const DEAP: Peer = Peer("deap", "1.4.4");
pub const SIMPY: Peer = Peer("simpy", "4.1.2");

impl Peer {
    /// One run, in CPU seconds.
    pub fn time(self) -> Result<f64> {
        let python = self.install().context("could not be installed")?;
        let mut script = command(&python, &["xtask/src/bench/peers.py", self.0]);
        script.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, "1")));
        let output = script.stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "failed to run: {}", output.status);
        Ok(String::from_utf8(output.stdout)?.lines().last().unwrap_or_default().parse()?)
    }

    /// Each is installed by itself, since not all are built for every platform. Gives the interpreter.
    fn install(self) -> Result<PathBuf> {
        let (Peer(name, version), folder) = (self, site::target_dir().join("peers"));
        let python = setup::interpreter(&folder);
        let script = format!("import importlib.metadata as m; print(m.version('{name}'))");
        if output(&python.to_string_lossy(), &["-c", &script]).as_deref() != Some(version) {
            setup::pip_install(&folder, &format!("{name} {version}"), &[&format!("{name}=={version}")])?;
        }
        Ok(python)
    }
}

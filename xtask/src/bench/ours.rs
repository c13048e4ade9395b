//! Runs the real binary, and measures the whole process.

use crate::process::{command, run};
use crate::site;
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;
use wait4::Wait4;

pub struct Ours {
    pub program: PathBuf,
    folder: TempDir,
}

pub struct Measured {
    /// On the clock, from the start of the process to its end.
    pub seconds: f64,
    /// In the processor, the system's share and every thread's included. Other work on the machine changes it less.
    pub cpu_seconds: f64,
    /// At the peak.
    pub megabytes: f64,
    printed: Value,
}

impl Measured {
    /// A number from the JSON that it printed, such as `/metrics/events`.
    pub fn number(&self, pointer: &str) -> Result<f64> {
        self.printed.pointer(pointer).and_then(Value::as_f64).with_context(|| format!("native-run gave no {pointer}"))
    }
}

impl Ours {
    pub fn build() -> Result<Ours> {
        run(&mut command("cargo", &["build", "--release", "--package", "antifit-native"]))?;
        let target_dir = std::path::absolute(site::target_dir())?;
        // The system's temporary folder may be in memory, which would flatter the writing of files.
        Ok(Ours { program: target_dir.join("release/native-run"), folder: TempDir::new_in(target_dir)? })
    }

    /// Where the last search wrote its tuples.
    pub fn tuples(&self) -> PathBuf {
        self.folder.path().join("run.csv")
    }

    pub fn search(&self, arguments: &str) -> Result<Measured> {
        // Deleting the last search's file is no part of this one.
        std::fs::read_dir(self.folder.path())?.try_for_each(|entry| std::fs::remove_file(entry?.path()))?;
        self.run(&format!("{arguments} --out run.csv --quiet"))
    }

    pub fn run(&self, arguments: &str) -> Result<Measured> {
        let mut weigher = Command::new(std::env::current_exe()?);
        weigher.args(["weigh", "--"]).arg(self.folder.path()).arg(&self.program).args(arguments.split_whitespace());
        let output = weigher.arg("--json").stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "`native-run {arguments}` failed");
        let (printed, figures) = str::from_utf8(&output.stdout)?.trim_end().rsplit_once('\n').context("no figures")?;
        let [seconds, cpu_seconds, megabytes] = serde_json::from_str(figures)?;
        Ok(Measured { seconds, cpu_seconds, megabytes, printed: serde_json::from_str(printed)? })
    }
}

/// Runs a program, and prints its seconds, CPU seconds and peak megabytes as a last line. This needs a
/// fresh process, because Linux counts a parent's peak memory as its child's.
pub fn weigh(folder: PathBuf, program: PathBuf, arguments: &[OsString]) -> Result<()> {
    let started = Instant::now();
    let ended = Command::new(program).args(arguments).current_dir(folder).spawn()?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    ensure!(ended.status.success(), "{}", ended.status);
    let cpu_seconds = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
    println!("[{seconds}, {cpu_seconds}, {}]", ended.rusage.maxrss as f64 / 1e6);
    Ok(())
}

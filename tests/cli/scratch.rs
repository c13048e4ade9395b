//! Runs the binary in an empty folder.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

pub struct Scratch(tempfile::TempDir);

pub type Row = BTreeMap<String, String>;

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `arguments` are split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_native-run"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    /// A shell script, in which `native-run` is the binary under test.
    pub fn shell(&self, script: &str) -> Command {
        let folder = std::path::Path::new(env!("CARGO_BIN_EXE_native-run")).parent().unwrap();
        let mut shell = Command::new("bash");
        shell.args(["-c", script]).current_dir(self.0.path());
        shell.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
        shell
    }

    pub fn names(&self) -> Vec<String> {
        self.files().into_keys().collect()
    }

    /// None for a file that does not exist yet.
    pub fn lines_in(&self, name: &str) -> usize {
        std::fs::read(self.path(name)).unwrap_or_default().iter().filter(|byte| **byte == b'\n').count()
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, arguments: &str) -> (i32, String, String) {
        let output = self.command(arguments).output().unwrap();
        (
            output.status.code().unwrap(),
            String::from_utf8(output.stdout).unwrap(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }

    pub fn succeed(&self, arguments: &str) -> String {
        let (status, stdout, stderr) = self.run(arguments);
        assert_eq!(status, 0, "{arguments}: {stderr}");
        stdout
    }

    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.succeed(&format!("{arguments} --json"))).unwrap()
    }

    /// Bad input must exit with 2, name its cause, and leave every file as it was.
    pub fn refuse(&self, arguments: &str, cause: &str) {
        let before = self.files();
        let (status, stdout, stderr) = self.run(arguments);
        assert!(status == 2 && stdout.is_empty() && stderr.contains(cause), "{arguments} gave {status}: {stderr}");
        assert!(self.files() == before, "{arguments} changed a file");
    }

    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        let entries = std::fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
        entries
            .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap_or_default()))
            .collect()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// A tuple file as a plain CSV reader sees it.
    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// Waits for something that must happen. The limit only keeps a broken build from hanging the tests.
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !has_happened() {
        assert!(started.elapsed().as_secs() < 120, "gave up waiting until {what}");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
}

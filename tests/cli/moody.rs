//! Studies of `moody.py`, and a look at the processes that it leaves.

use crate::scratch::Scratch;
use serde_json::Value;

pub const LINES: &str = "command = ['python3', '-S', 'moody.py']";
pub const ONCE: &str = "command = ['python3', 'moody.py', '{parameters_file}', '{seed}']\nprotocol = 'once'";
pub const RANGES: &str = "a = { min = 0, max = 1000, step = 1 }\nb = { min = 0.0, max = 1.0 }";

/// A folder with the simulator, and a study of it as `s.toml`.
pub fn folder(simulator: &str, search: &str, parameters: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("moody.py", include_str!("moody.py"));
    let search = format!("[search]\nobjectives = ['max:y']\nseed = 1\n{search}");
    scratch
        .write("s.toml", format!("[simulator]\n{simulator}\nrecord = ['z']\n{search}\n[parameters]\n{parameters}\n"));
    scratch
}

/// What the simulator has been asked since this was last called.
pub fn take_calls(scratch: &Scratch) -> Vec<Value> {
    let calls = std::fs::read_to_string(scratch.path("calls.log")).unwrap_or_default();
    scratch.write("calls.log", "");
    calls.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn is_alive(pid: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

/// The processes that hung or were left behind, and still live. Some must have been started.
pub fn survivors(scratch: &Scratch) -> Vec<String> {
    assert!(scratch.lines_in("pids.log") >= 4);
    scratch.read("pids.log").lines().filter(|pid| is_alive(pid)).map(String::from).collect()
}

pub fn signal(name: &str, pid: impl std::fmt::Display) {
    assert!(std::process::Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap().success());
}

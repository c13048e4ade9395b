//! Nothing that happens to the job, the machine or the disk is recorded against a scenario.

use crate::moody;
use crate::scratch::{Scratch, eventually};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

/// It says who it is, and from its `$HOLD`th run on it waits for a file, so that a signal is sure to find a run under way.
const SIMULATOR: &str = r#"
cd "$1"
trap "${ON_TERM:--}" TERM
simulate() {
    echo $$ >> pids
    while [ $(wc -l < pids) -ge ${HOLD:-999} ] && [ ! -e go ]; do sleep 0.02; done
    sleep 0.02
}
if [ $2 ]; then simulate; echo "y = $2"; exit; fi
while read -r line; do
    simulate
    echo "$line" | sed 's/,"seed.*"a":/,"metrics":{"y":/'
done
"#;
const PROTOCOLS: [&str; 2] =
    ["command = ['sh', 'sim', '{study_dir}']", "command = ['sh', 'sim', '{study_dir}', '{a}']\nprotocol = 'once'"];

/// A folder in which the search has run undisturbed, as `whole.csv`.
fn folder(simulator: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("sim", SIMULATOR);
    let search = "objectives = ['max:y']\nalgorithm = 'random'\nseed = 1\npopulation = 3\ngenerations = 4";
    scratch.write(
        "s.toml",
        format!("[simulator]\n{simulator}\n[search]\n{search}\n[parameters]\na = {{ min = 1, max = 2 }}"),
    );
    scratch.succeed("--study s.toml --out whole.csv");
    scratch.write("pids", "");
    scratch
}

/// The search, and the simulator of the run that waits.
fn held_at(scratch: &Scratch, run: usize, on_term: &str) -> (Child, String) {
    let mut command = scratch.command("--study s.toml --out run.csv --threads 1");
    command.env("HOLD", run.to_string()).env("ON_TERM", on_term).stdout(Stdio::null()).stderr(Stdio::null());
    let search = command.spawn().unwrap();
    eventually("the run waits", || scratch.lines_in("pids") >= run);
    (search, scratch.read("pids").lines().last().unwrap().to_owned())
}

/// Signals two processes from one shell. The second may have gone by then.
fn signal_in_turn(name: &str, [first, second]: [&str; 2], gap: f64) {
    let script = format!("kill -{name} {first} || exit; sleep {gap:.3}; kill -{name} {second} 2> /dev/null; true");
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// Runs the cases side by side, since they mostly sleep.
fn for_each_case(cases: u64, test: impl Fn(u64, &mut Xoshiro256PlusPlus) + Sync) {
    std::thread::scope(|scope| {
        for case in 0..cases {
            let test = &test;
            scope.spawn(move || test(case, &mut Xoshiro256PlusPlus::seed_from_u64(case)));
        }
    });
}

#[test]
fn sigterm_in_either_order_leaves_a_file_that_resumes_to_the_undisturbed_one() {
    // It dies of the signal, reports it as a failure, or gives the result of half a run.
    const HANDLERS: [&str; 3] = ["", "exit 1", "echo 'y = 0'; exit 0"];
    for_each_case(12, |case, random| {
        let (scratch, on_term) = (folder(PROTOCOLS[case as usize % 2]), HANDLERS[case as usize / 4]);
        let (mut search, simulator) = held_at(&scratch, random.random_range(2..=9), on_term);
        // Long enough for the handler to be seen.
        sleep(Duration::from_millis(random.random_range(if on_term.is_empty() { 0..300 } else { 1000..1300 })));
        let own = search.id().to_string();
        let order = if case % 4 < 2 { [&*simulator, &own] } else { [&*own, &simulator] };
        signal_in_turn("TERM", order, random.random_range(0.0..1.0));
        assert_eq!(search.wait().unwrap().code(), Some(130), "case {case}");
        scratch.succeed("--resume run.csv");
        assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"), "case {case}");
        assert_eq!(scratch.lines_in("run.errors.log"), 0, "case {case}");
    });
}

#[test]
fn a_simulator_that_alone_is_killed_is_started_again() {
    for_each_case(4, |case, random| {
        let scratch = folder(PROTOCOLS[case as usize % 2]);
        let (mut search, simulator) = held_at(&scratch, random.random_range(1..=12), "");
        moody::signal(["KILL", "HUP"][case as usize / 2], simulator);
        scratch.write("go", "");
        assert!(search.wait().unwrap().success());
        assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"), "case {case}");
    });
}

#[test]
fn a_pause_longer_than_the_timeout_is_no_timeout() {
    for_each_case(8, |case, random| {
        let scratch = folder(&format!("{}\ntimeout = 6", PROTOCOLS[case as usize % 2]));
        let (mut search, simulator) = held_at(&scratch, random.random_range(1..=12), "");
        sleep(Duration::from_millis(random.random_range(0..200)));
        let (own, group) = (search.id().to_string(), format!("-{simulator}"));
        let order = |is_turned: bool| if is_turned { [&*own, &group] } else { [&*group, &own] };
        signal_in_turn("STOP", order(case & 2 == 0), random.random_range(0.0..1.0));
        sleep(Duration::from_secs(7));
        scratch.write("go", "");
        signal_in_turn("CONT", order(case & 4 == 0), random.random_range(0.0..1.0));
        assert!(search.wait().unwrap().success());
        assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"), "case {case}");
    });
}

#[test]
fn a_simulator_that_meets_a_full_disk_stops_the_search_and_is_not_recorded() {
    let scratch = folder(PROTOCOLS[1]);
    let script = scratch.read("sim");
    scratch.write(
        "sim",
        script.replace("simulate; echo", "simulate; [ $(wc -l < pids) -lt 5 ] || exec cp pids /dev/full; echo"),
    );
    let (status, _, stderr) = scratch.run("--study s.toml --out run.csv --threads 1");
    assert!(status == 1 && stderr.contains("a fault of the machine (no space left on device)"), "{stderr}");
    scratch.write("sim", script);
    scratch.succeed("--resume run.csv");
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
}

#[test]
fn a_report_that_cannot_be_written_leaves_the_old_one() {
    let scratch = Scratch::new();
    scratch.succeed("--model onemax --population 10 --generations 3 --out run.csv --report page.html");
    let before = scratch.files();
    let script = "trap '' XFSZ; ulimit -f 1; native-run analyze run.csv --report page.html --force";
    let output = scratch.shell(script).output().unwrap();
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("cannot write page.html"));
    assert!(scratch.files() == before);

    std::os::unix::fs::symlink("page.html", scratch.path("link.html")).unwrap();
    scratch.write("page.html", "old");
    scratch.succeed("analyze run.csv --report link.html --force");
    assert!(scratch.path("link.html").is_symlink() && scratch.read("page.html").contains("<svg"));
}

#[test]
fn a_file_system_without_locks_gets_one_note() {
    let scratch = Scratch::new();
    scratch.write("no_locks.c", "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }\n");
    let search = "native-run --model onemax --seed 1 --population 10";
    let script = format!(
        "set -e; cc -shared -fPIC no_locks.c -o no_locks.so; {search} --generations 4 --out whole.csv
         export LD_PRELOAD=$PWD/no_locks.so
         {search} --generations 1 --out run.csv; {search} --generations 2 --out run.csv --force
         native-run --resume run.csv --generations 4"
    );
    let output = scratch.shell(&script).output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && stderr.matches("run.csv cannot be locked here").count() == 3, "{stderr}");
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
}

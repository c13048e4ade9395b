use crate::moody::{self, LINES, RANGES};
use crate::scratch::{Scratch, eventually};
use rand::{RngExt, SeedableRng};
use std::process::Stdio;
use std::time::Duration;

/// A quick built-in search with a reboot after its third generation.
const CLOUD: &str = "--population 5 --reboot-after 3 --seed 4 --set Days=0.3 --set Users=20 --vary NodesPerCluster=2,20 --objective max:utilisation";

fn copy_run(scratch: &Scratch, tuples: impl AsRef<[u8]>) {
    scratch.write("copy.csv", tuples);
    scratch.write("copy.study.toml", scratch.read("whole.study.toml"));
}

#[test]
fn a_run_killed_at_random_moments_again_and_again_equals_the_uninterrupted_one() {
    let parameters = format!("{RANGES}\nmood = ['fine', 'calm', 'glad', 'error']");
    let scratch = moody::folder(
        LINES,
        "population = 8\ngenerations = 25\nreboot_after = 7\nreplicates = 2\nmutation = 0.03",
        &parameters,
    );
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for study in ["--study s.toml".to_owned(), format!("{CLOUD} --generations 400")] {
        scratch.succeed(&format!("{study} --out whole.csv --force"));
        let (mut kills, mut patience) = (0, 10.0);
        loop {
            let arguments = if scratch.path("run.study.toml").exists() {
                "--resume run.csv".into()
            } else {
                format!("{study} --out run.csv")
            };
            let before = scratch.lines_in("run.csv");
            let mut child = scratch
                .command(&arguments)
                .env("DELAY", "0.02")
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            std::thread::sleep(Duration::from_secs_f64(random.random::<f64>() * patience / 1000.0));
            child.kill().unwrap();
            match child.wait().unwrap().code() {
                Some(status) => break assert_eq!(status, 0),
                None => kills += 1,
            }
            // The kills start within the set-up, and come later only while they let nothing through.
            patience *= if scratch.lines_in("run.csv") > before { 0.9 } else { 1.3 };
        }
        assert!(kills > 8 && scratch.read("run.csv") == scratch.read("whole.csv"), "after {kills} kills");
        assert_eq!(scratch.read("run.study.toml"), scratch.read("whole.study.toml"));
        let left: Vec<String> =
            scratch.names().into_iter().filter(|name| name.starts_with("run.") && name != "run.errors.log").collect();
        assert_eq!(left, ["run.csv", "run.study.toml"]);
        assert!(scratch.shell("rm run.*").status().unwrap().success());
    }
}

#[test]
fn a_short_run_extended_across_a_reboot_equals_the_long_one() {
    let scratch = Scratch::new();
    for options in ["", "--algorithm random", "--invert --selection tournament"] {
        scratch.succeed(&format!("{CLOUD} {options} --generations 8 --out whole.csv --force"));
        scratch.succeed(&format!("{CLOUD} {options} --generations 2 --out run.csv --force"));
        scratch.succeed("--resume run.csv --generations 3");
        scratch.succeed(&format!("{CLOUD} {options} --generations 8 --out run.csv --resume run.csv"));
        assert_eq!(scratch.json("--resume run.csv")["simulations"], 0);
        assert!(
            scratch.read("run.csv") == scratch.read("whole.csv")
                && scratch.read("run.study.toml") == scratch.read("whole.study.toml")
        );
    }
}

#[test]
fn a_file_cut_at_every_byte_of_its_last_two_rows_or_its_header_resumes_to_the_same_bytes() {
    // Quoted text with a line end in it is the hardest thing to cut.
    let echo = "command = ['sh', '-c', 'echo y {a}; echo z {b}']\nprotocol = 'once'";
    let scratch = moody::folder(
        echo,
        "population = 3\ngenerations = 3\nmutation = 0.1",
        &format!("{RANGES}\ntext = \"é,\\\"\\n=\""),
    );
    scratch.succeed("--study s.toml --out whole.csv");
    let whole = scratch.read("whole.csv");
    let (header, last_two) = (whole.find('\n').unwrap(), whole.find("\n3,2,").unwrap());
    for end in (0..=header + 1).chain(last_two..whole.len()) {
        copy_run(&scratch, &whole.as_bytes()[..end]);
        scratch.succeed("--resume copy.csv");
        assert_eq!(scratch.read("copy.csv"), whole, "cut at {end}");
    }
    // A power cut can leave zeros, and a kill at the very start no file at all.
    copy_run(&scratch, [&whole.as_bytes()[..last_two + 9], &[0; 5000]].concat());
    scratch.succeed("--resume copy.csv");
    assert_eq!(scratch.read("copy.csv"), whole);
    std::fs::remove_file(scratch.path("copy.csv")).unwrap();
    scratch.succeed("--resume copy.csv");
    assert_eq!(scratch.read("copy.csv"), whole);
}

#[test]
fn finished_runs_of_an_unfinished_generation_are_not_run_again() {
    let scratch = moody::folder(LINES, "population = 10\ngenerations = 1\nreplicates = 3", RANGES);
    scratch.succeed("--study s.toml --out whole.csv");
    moody::take_calls(&scratch);
    let mut child =
        scratch.command("--study s.toml --out run.csv --threads 1 --quiet").env("DELAY", "0.2").spawn().unwrap();
    eventually("seven runs are kept", || scratch.lines_in("run.partial") >= 8);
    moody::signal("INT", child.id());
    assert_eq!((child.wait().unwrap().code(), scratch.lines_in("run.csv")), (Some(130), 1));

    let kept = scratch.lines_in("run.partial") - 1;
    scratch.write("run.partial", scratch.read("run.partial") + "1,9,0.5,torn");
    moody::take_calls(&scratch);
    scratch.succeed("--resume run.csv");
    assert_eq!((moody::take_calls(&scratch).len(), scratch.read("run.csv")), (30 - kept, scratch.read("whole.csv")));
    assert!(!scratch.path("run.partial").exists());
}

#[test]
fn a_full_disk_stops_the_run_and_it_resumes_once_there_is_room() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{CLOUD} --generations 20 --out whole.csv"));
    // A limit on the size of files fails a write just as a full disk does: part way through.
    for (kilobytes, arguments) in [
        (30, format!("{CLOUD} --generations 20 --out run.csv")),
        (30, "--resume run.csv".into()),
        (50, "--resume run.csv".into()),
    ] {
        let output =
            scratch.shell(&format!("trap '' XFSZ; ulimit -f {kilobytes}; native-run {arguments}")).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1)
                && stderr.contains("cannot write run.csv")
                && stderr.contains("--resume run.csv"),
            "{stderr}"
        );
        assert_eq!(scratch.read("run.csv").len(), kilobytes * 1024);
    }
    scratch.succeed("--resume run.csv");
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
}

#[test]
fn rows_appear_as_generations_end_and_a_second_writer_is_refused_while_the_first_lives() {
    let scratch = Scratch::new();
    let mut first = scratch
        .command(&format!("{CLOUD} --generations 1000000 --out run.csv --quiet"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    eventually("two generations are written", || scratch.lines_in("run.csv") > 10);
    moody::signal("STOP", first.id());
    let has_stopped =
        |task: std::fs::DirEntry| std::fs::read_to_string(task.path().join("stat")).unwrap().contains(") T ");
    eventually("it has stopped", || {
        std::fs::read_dir(format!("/proc/{}/task", first.id())).unwrap().flatten().all(has_stopped)
    });
    scratch.refuse("--resume run.csv", "run.csv is in use: another search is still writing it");
    scratch.refuse(&format!("{CLOUD} --out run.csv --force"), "run.csv is in use");
    moody::signal("INT", first.id());
    moody::signal("CONT", first.id());
    assert_eq!(first.wait().unwrap().code(), Some(130));
    let rows = scratch.rows("run.csv").len();
    assert!(rows.is_multiple_of(5));
    assert_eq!(scratch.json(&format!("--resume run.csv --generations {}", rows / 5 + 1))["rows"], rows + 5);
}

#[test]
fn a_changed_study_is_refused_with_the_difference() {
    let scratch = moody::folder(LINES, "population = 4\ngenerations = 3", RANGES);
    scratch.succeed("--study s.toml --out run.csv");
    scratch.write("wider.toml", scratch.read("s.toml").replace("max = 1000", "max = 2000"));
    scratch.write("other.toml", scratch.read("s.toml").replace("'-S'", "'-O'"));
    for (flags, difference) in [
        ("--population 5", "search.population was 4 and is now 5"),
        ("--seed 2", "search.seed was 1 and is now 2"),
        ("--reboot-after 50", "search.reboot_after was 200 and is now 50"),
        ("--study s.toml --invert", "search.objectives was [\"max:y\"] and is now [\"min:y\"]"),
        ("--invert", "search.objectives was [\"max:y\"] and is now [\"min:y\"]"),
        ("--set b=1", "parameters.b was { min = 0, max = 1 } and is now 1"),
        (
            "--study wider.toml",
            "parameters.a was { min = 0, max = 1000, step = 1 } and is now { min = 0, max = 2000, step = 1 }",
        ),
        ("--study other.toml", "simulator.command was"),
        ("--generations 2", "the file goes on beyond the study's 2 generations"),
        ("--out other.csv", "a resumed run adds to its own file"),
    ] {
        scratch.refuse(&format!("--resume run.csv {flags}"), difference);
    }
    let saved = scratch.read("run.study.toml");
    scratch.write("run.study.toml", saved.replace("replicates = 1", "replicates = 2"));
    scratch.refuse("--resume run.csv", "search.replicates was edited to 2");
    scratch.write("run.study.toml", saved.replace("generations = 3", "generations = 4").replace('\n', "\r\n"));
    assert_eq!(scratch.json("--resume run.csv --timeout 5 --retries 1")["rows"], 16);

    std::fs::remove_file(scratch.path("run.study.toml")).unwrap();
    scratch.refuse("--resume run.csv", "run.study.toml does not exist");
    scratch.refuse(
        "--resume run.csv --study wider.toml --generations 5",
        "run.csv, line 2: the file is not as this study wrote it: in row 1:1, a is",
    );
    scratch.refuse("--resume absent.csv", "cannot read absent.csv");
    assert_eq!(scratch.json("--resume run.csv --study s.toml --generations 5")["rows"], 20);
}

#[test]
fn an_edited_file_is_refused_with_the_place() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{CLOUD} --generations 4 --out whole.csv"));
    let whole = scratch.read("whole.csv");
    let lines: Vec<&str> = whole.lines().collect();
    let joined = |lines: &[&str]| lines.join("\n") + "\n";
    let with_cell = |line: usize, name: &str, value: &str| {
        let mut cells: Vec<&str> = lines[line - 1].split(',').collect();
        cells[lines[0].split(',').position(|own| own == name).unwrap()] = value;
        joined(&[&lines[..line - 1], &[cells.join(",").as_str()], &lines[line..]].concat())
    };
    for (edited, place) in [
        (
            with_cell(9, "AvgThinkTime", "7"),
            "copy.csv, line 9: the file is not as this study wrote it: in row 2:3, AvgThinkTime is `7`",
        ),
        (with_cell(4, "seed", "7"), "in row 1:3, seed is `7`"),
        (with_cell(4, "max:utilisation", "0.123"), "a result in generation 1 is not the one that was written"),
        (with_cell(4, "out:events", "1"), "a result in generation 1 is not the one that was written"),
        (with_cell(7, "out:events", "1"), "in row 2:1, out:events is `1`"),
        (with_cell(4, "max:utilisation", "high"), "max:utilisation is `high`, which is no number"),
        (with_cell(4, "status", "fine"), "the row ends in `fine`, which is no status"),
        (with_cell(4, "Days", "\"0.3"), "line 4: the file is not as this study wrote it: the row never ends"),
        (with_cell(1, "Days", "Weeks"), "is `Weeks`, where the study has `Days`"),
        (joined(&[&lines[..3], &lines[4..]].concat()), "in row 1:3, individual is `4`"),
        (whole.replace('\n', "\r\n"), "has another program saved the file?"),
        ("my notes".into(), "it is not the header that the study writes"),
    ] {
        copy_run(&scratch, edited);
        scratch.refuse("--resume copy.csv --generations 5", place);
    }
}

#[test]
fn a_name_that_shares_another_files_study_starts_nothing() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{CLOUD} --generations 2 --out run.csv"));
    scratch.refuse("--resume run", "run does not exist, but run.csv does; give that name");
    std::fs::rename(scratch.path("run.csv"), scratch.path("run.csv.gz")).unwrap();
    scratch.refuse("--resume run.csv", "but run.csv.gz does; unpack that first");
}

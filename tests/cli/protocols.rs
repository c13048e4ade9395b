use crate::moody::{self, LINES, ONCE, RANGES};
use crate::scratch::{Scratch, number};

#[test]
fn random_delays_give_one_file_on_one_two_and_eight_workers_and_over_both_protocols() {
    let search = "population = 12\ngenerations = 4\nmutation = 0.05";
    let (lines, once) = (moody::folder(LINES, search, RANGES), moody::folder(ONCE, search, RANGES));
    once.succeed("--study s.toml");
    for threads in [1, 2, 8] {
        assert!(
            lines
                .command(&format!("--study s.toml --threads {threads} --force --quiet"))
                .env("DELAY", "0.02")
                .output()
                .unwrap()
                .status
                .success()
        );
        assert_eq!(lines.read("s-1.csv"), once.read("s-1.csv"));
    }
    assert!(
        once.rows("s-1.csv")
            .iter()
            .all(|row| (0.0..1.0).contains(&(number(row, "max:y") - number(row, "a") + number(row, "b"))))
    );
    assert_eq!(lines.names(), ["calls.log", "moody.py", "s-1.csv", "s-1.study.toml", "s.toml"]);
}

#[test]
fn replicates_have_seeds_of_their_own_and_no_scenario_runs_twice() {
    let scratch = moody::folder(LINES, "population = 10\ngenerations = 5\nmutation = 0.3", "a = [10, 20, 30]");
    scratch.succeed("--study s.toml --replicates 4");
    let calls = moody::take_calls(&scratch);
    let seeds: std::collections::BTreeSet<u64> = calls.iter().map(|call| call["seed"].as_u64().unwrap()).collect();
    assert_eq!((calls.len(), seeds.len(), scratch.rows("s-1.csv").len()), (12, 12, 50));

    let row = &scratch.rows("s-1.csv")[0];
    let alone = |call: &serde_json::Value| {
        scratch.json(&format!("simulate --study s.toml --set a={} --seed {}", row["a"], call["seed"]))
    };
    let own = calls.iter().filter(|call| call["a"].as_f64() == Some(number(row, "a")));
    let mean = own.map(|call| alone(call)["metrics"]["y"].as_f64().unwrap()).sum::<f64>() / 4.0;
    assert!((mean - number(row, "max:y")).abs() < 1e-12);
    assert_eq!(scratch.json("simulate --from s-1.csv --row 1:1")["matches_row"], true);
}

const AWKWARD: [&str; 9] = ["; rm x", "$(x)", "=1+1", "-2", "@a", "007", "{seed}", "a,\"b\"\nc", "'é"];

#[test]
fn any_text_reaches_the_simulator_as_it_is_and_is_no_formula_in_the_file() {
    // This one is given the text as an argument and in a template, and passes both on.
    let by_argument =
        "protocol = 'once'\ninput_template = 'in.tmpl'\ncommand = ['python3', '{study_dir}/pass.py', '{TEXT}']";
    let pass = "import json, os, sys\nassert open('in', encoding='utf-8').read() == '{x} <' + sys.argv[1] + '>'\n\
        print(json.dumps({'text': sys.argv[1]}), file=open(os.path.dirname(sys.argv[0]) + '/calls.log', 'a'))\nprint('y 1\\nz 2')";
    for simulator in [LINES, ONCE, by_argument] {
        let scratch = moody::folder(
            simulator,
            "population = 80\ngenerations = 1",
            &format!("text = {}", serde_json::json!(AWKWARD)),
        );
        scratch.write("x", "keep me");
        scratch.write("in.tmpl", "{x} <{text}>");
        scratch.write("pass.py", pass);
        scratch.succeed("--study s.toml");
        let mut received: Vec<String> =
            moody::take_calls(&scratch).iter().map(|call| call["text"].as_str().unwrap().into()).collect();
        received.sort_by_key(|text| AWKWARD.iter().position(|own| own == text));
        assert_eq!((received, scratch.read("x")), (AWKWARD.map(String::from).to_vec(), "keep me".into()));

        for row in scratch.rows("s-1.csv").iter().take(20) {
            assert!(!row["text"].starts_with(['=', '+', '-', '@']) && row["status"] == "ok");
        }
        let formula = scratch.rows("s-1.csv").into_iter().find(|row| row["text"] == "'=1+1").unwrap();
        assert_eq!(
            scratch.json(&format!("simulate --from s-1.csv --row 1:{}", formula["individual"]))["parameters"]["text"],
            "=1+1"
        );
        assert_eq!(scratch.json("simulate --study s.toml --set text=007")["parameters"]["text"], "007");
        assert_eq!(scratch.json("--resume s-1.csv")["simulations"], 0);
    }
}

#[test]
fn once_gives_each_run_an_empty_folder_and_reads_its_output_file() {
    let script = "test -z \\\"$(ls)\\\" && pwd >> {study_dir}/folders.log && echo chatter && printf 'y = {a}\\\\nz: {seed}' > out.txt";
    let simulator = format!("protocol = 'once'\noutput_file = 'out.txt'\ncommand = ['sh', '-c', \"{script}\"]");
    let scratch = moody::folder(&simulator, "population = 6\ngenerations = 1", RANGES);
    let (status, _, stderr) = scratch.run("--study s.toml");
    assert!(status == 0 && stderr.contains("the program is never given {b}"), "{stderr}");
    assert!(scratch.rows("s-1.csv").iter().all(|row| row["max:y"] == row["a"] && row["out:z"] == row["seed"]));
    assert_eq!(scratch.lines_in("folders.log"), 6);
    assert!(scratch.read("folders.log").lines().all(|folder| !std::path::Path::new(folder).parent().unwrap().exists()));
}

#[test]
fn a_program_runs_in_its_studys_folder_wherever_the_run_is_saved_or_moved() {
    let scratch = moody::folder(LINES, "population = 4\ngenerations = 1", RANGES);
    let script = "mkdir -p project/model project/results && mv moody.py s.toml project/model && \
        native-run --study project/model/s.toml --out project/results/run.csv && mv project moved && cd moved/results && \
        native-run --resume run.csv --generations 3 && native-run simulate --from run.csv --row 3:4";
    let output = scratch.shell(script).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("exactly the row's result"), "{output:?}");
}

#[test]
fn init_gives_a_study_that_runs_and_replaces_nothing() {
    for (flags, size) in
        [("", ""), ("--protocol once", "--budget 8"), ("--model cloud", "--population 2 --generations 2")]
    {
        let scratch = Scratch::new();
        scratch.succeed(&format!("init {flags}"));
        scratch.succeed("simulate --study study.toml");
        assert_eq!(scratch.json(&format!("--study study.toml --seed 1 {size}"))["failed"], 0);
        scratch.refuse("init", "study.toml exists");
    }
    let scratch = Scratch::new();
    scratch.succeed("init all.toml --model cloud");
    let uncommented = scratch
        .read("all.toml")
        .lines()
        .map(|line| line.strip_prefix("# ").filter(|rest| rest.contains(" = {")).unwrap_or(line).to_owned() + "\n")
        .collect::<String>();
    scratch.write("all.toml", uncommented);
    assert_eq!(scratch.json("params --study all.toml"), scratch.json("params"));
    scratch.succeed("init mine.toml -- ./sim \"--name=a 'b' \\\\\"");
    assert!(
        scratch.read("mine.toml").contains(r#"command = ["./sim", "--name=a 'b' \\"]"#)
            && !scratch.path("simulator.py").exists()
    );
}

#[test]
fn a_study_that_cannot_run_is_refused_before_any_file_is_written() {
    for (simulator, parameters, cause) in [
        ("command = ['pyhton3']", RANGES, "cannot run `pyhton3`: no such program"),
        ("command = ['moody.py']", RANGES, "write ./moody.py, or put its interpreter first"),
        ("command = ['./moody.py']", RANGES, "it is not executable"),
        ("command = ['python3 moody.py']", RANGES, "give each argument as an item of its own"),
        ("command = 'python3 moody.py'", RANGES, "s.toml, line 2: command is a list"),
        ("command = []", RANGES, "s.toml, line 2: command must list a program"),
        ("command = ['sh']\nmodel = 'cloud'", RANGES, "either a command or a model"),
        (
            "command = ['sh']\nprotocol = 'line'",
            RANGES,
            "s.toml, line 3: unknown protocol `line`; did you mean `lines`?",
        ),
        ("command = ['sh']\ntimeout = 0", RANGES, "s.toml, line 3: timeout must be a number from 0.001"),
        ("command = ['sh']\noutput_file = 'x'", RANGES, "output_file needs protocol = \"once\""),
        ("command = ['sh']\nprotocol = 'once'\noutput_file = '../x'", RANGES, "within the run's scratch folder"),
        ("command = ['sh']\nprotocol = 'once'\ninput_template = 'absent.in'", RANGES, "absent.in: No such file"),
        ("model = 'cloud'\ntimeout = 5", "", "s.toml, line 3: timeout is for a study with a command"),
        (LINES, "", "a command needs [parameters]"),
        (LINES, "seed = [1, 2]", "cannot be called `seed`: each run is given its seed already"),
        (LINES, "Status = 1", "cannot be called `Status`"),
        (LINES, "'max:y' = 1", "cannot be called `max:y`"),
        (LINES, "a = 1\nA = 2", "a is given twice"),
        (LINES, "a = { nominal = 1 }", "a: give it `values`, or `min` and `max`"),
    ] {
        moody::folder(simulator, "", parameters).refuse("--study s.toml", cause);
    }
    moody::folder(LINES, "", RANGES).refuse("simulate --study s.toml --set a=1", "b has no nominal value");
    moody::folder(LINES, "", RANGES).refuse("--study s.toml --out moody.py --force", "it is also an input");
}

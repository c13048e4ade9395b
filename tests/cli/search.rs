use crate::scratch::{Scratch, number};

const ONEMAX: &str = "--model onemax --population 30 --generations 12 --seed 5";

#[test]
fn one_two_and_seven_threads_give_one_file() {
    let scratch = Scratch::new();
    for threads in [1, 2, 7] {
        scratch.succeed(&format!(
            "--population 12 --generations 4 --reboot-after 2 --seed 7 --threads {threads} --out {threads}.csv"
        ));
    }
    assert_eq!(scratch.rows("1.csv").len(), 48);
    assert!(scratch.read("1.csv") == scratch.read("2.csv") && scratch.read("1.csv") == scratch.read("7.csv"));
}

#[test]
fn a_drawn_seed_is_printed_and_its_saved_study_gives_the_same_file_again() {
    let scratch = Scratch::new();
    let (_, summary, progress) =
        scratch.run("--population 4 --generations 2 --set days=1 --vary Users=20:40:10 --invert");
    let name = scratch.files().into_keys().next().unwrap();
    let seed = name.strip_prefix("cloud-").unwrap().strip_suffix(".csv").unwrap();
    assert!(progress.contains(&format!("seed {seed}")) && summary.contains(&format!("{name} has 8 rows")));
    assert!(
        ["generation 2/2", "best", "mean", "runs/s", "left"].iter().all(|word| progress.contains(word)),
        "{progress}"
    );
    scratch.succeed(&format!("--study cloud-{seed}.study.toml --out again.csv"));
    assert_eq!(scratch.read("again.csv"), scratch.read(&name));
}

#[test]
fn the_file_is_plain_csv_whose_objective_matches_its_parameters() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{ONEMAX} --set b7=1"));
    let text = scratch.read("onemax-5.csv");
    assert!(
        text.starts_with("generation,individual,max:ones,b1,b2,") && text.ends_with(",ok\n") && !text.contains('\r')
    );
    let rows = scratch.rows("onemax-5.csv");
    assert_eq!(rows.len(), 360);
    for row in &rows {
        assert_eq!(number(row, "max:ones"), (1..=334).map(|bit| number(row, &format!("b{bit}"))).sum::<f64>());
        assert_eq!(row["b7"], "1");
    }
}

#[test]
fn every_control_changes_the_search() {
    let scratch = Scratch::new();
    let controls = [
        "",
        "--algorithm random",
        "--invert",
        "--elite 0.3",
        "--reboot-after 4",
        "--selection tournament",
        "--selection tournament --tournament-size 5",
        "--crossover-points 1",
        "--mutation 0.05",
        "--min-mutation 0.005",
        "--max-mutation 0.002",
    ];
    let mut files = std::collections::BTreeSet::new();
    for control in controls {
        scratch.succeed(&format!("{ONEMAX} --force {control}"));
        assert!(
            files.insert(scratch.read("onemax-5.csv").split_once('\n').unwrap().1.to_owned()),
            "{control} changed nothing"
        );
    }
}

/// The paper's result in miniature: nothing tells the search what to look for.
#[test]
fn a_small_search_of_the_whole_cloud_finds_the_orphan_leak() {
    let scratch = Scratch::new();
    let summary = scratch.json("--population 100 --generations 8 --seed 1");
    let generations = summary["dynamics"][0]["generations"].as_array().unwrap();
    assert!(generations[0]["mean"].as_f64() < Some(0.3) && summary["best"]["value"].as_f64() > Some(0.75));
    let pairs = summary["differential"]["pairs"].as_array().unwrap();
    let labels: Vec<String> =
        pairs.iter().map(|pair| format!("{}={}", pair["parameter"].as_str().unwrap(), pair["value"])).collect();
    let among = |labels: &[String], label: &str| labels.iter().any(|own| own == label);
    assert!(
        among(&labels[..10], "CreateOrphanControlOn=0") && among(&labels[..10], "AvgUserRequestTimeout=30"),
        "{:?}",
        &labels[..10]
    );
    assert!(among(&labels[labels.len() - 10..], "CreateOrphanControlOn=1"));
}

#[test]
fn the_suggested_commands_work_for_an_awkward_file_name() {
    let scratch = Scratch::new();
    let summary = scratch.succeed(&format!("{ONEMAX} '--out=-my run; $(x).csv'"));
    let commands: Vec<&str> = summary.lines().filter_map(|line| line.strip_prefix("  native-run ")).collect();
    assert_eq!(commands.len(), 3);
    commands.into_iter().for_each(|command| _ = scratch.succeed(command));
    assert!(scratch.path("-my run; $(x).html").exists());
}

#[test]
fn without_a_summary_the_files_are_the_same() {
    let [with, without] = [Scratch::new(), Scratch::new()];
    let summary = with.json(ONEMAX);
    let effort = without.json(&format!("{ONEMAX} --no-summary"));
    assert!(with.files() == without.files() && effort["rows"].is_null());
    assert!(["file", "seed", "simulations"].iter().all(|field| effort[field] == summary[field]));
    assert_eq!(without.succeed(&format!("{ONEMAX} --no-summary --force")).lines().count(), 1);
}

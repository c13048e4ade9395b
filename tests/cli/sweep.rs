use crate::moody::{self, LINES, RANGES};
use crate::scratch::{Scratch, number};
use std::collections::BTreeSet;

const SWEEP: &str = "sweep --model heartbeat --vary Nodes=20,200 --vary protocol=direct,central,transitive \
                     --set Duration=60 --set FailurePercentPerMinute=30 --seed 1";

#[test]
fn every_combination_has_its_runs_and_students_interval() {
    let scratch = Scratch::new();
    let summary = scratch.json(&format!("{SWEEP} --replicates 5 --out s.csv --report s.html"));
    let rows = scratch.rows("s.csv");
    assert_eq!(rows.iter().map(|row| &row["seed"]).collect::<BTreeSet<_>>().len(), 30);
    let combinations = summary["sweep"]["combinations"].as_array().unwrap();
    assert_eq!(combinations.len(), 6);
    for own in combinations {
        let (nodes, protocol) = (&own["values"][0], &own["values"][1]);
        let runs = rows.iter().filter(|row| *nodes == number(row, "Nodes") && *protocol == row["Protocol"]);
        let values: Vec<f64> = runs.map(|row| number(row, "max:inconsistent_nodes")).collect();
        let mean = values.iter().sum::<f64>() / 5.0;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 4.0;
        // From the tables, for four degrees of freedom.
        let width = 2.776_445_105 * (variance / 5.0).sqrt();
        assert!(values.len() == 5 && width > 0.0);
        for (end, expected) in [mean - width, mean + width].into_iter().enumerate() {
            assert!((own["results"][0]["interval"][end].as_f64().unwrap() - expected).abs() < 1e-6, "{own}");
        }
    }
    assert_eq!(scratch.json("analyze s.csv")["sweep"], summary["sweep"]);
    assert_eq!(scratch.read("s.html").matches("<svg").count(), 4);
    assert_eq!(scratch.json("simulate --from s.csv --row 4:5")["matches_row"], true);
    assert!(scratch.read("s.study.toml").contains("Graph = \"random\""), "the rest are nominal");
}

#[test]
fn a_sweep_resumes_and_extends_to_the_same_bytes() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{SWEEP} --replicates 4 --out whole.csv --threads 1"));
    scratch.succeed(&format!("{SWEEP} --replicates 2 --out part.csv --threads 3"));
    scratch.succeed("sweep --resume part.csv --replicates 4");
    let whole = scratch.read("whole.csv");
    assert_eq!(scratch.read("part.csv"), whole);
    scratch.write("part.csv", &whole[..whole.len() * 3 / 5]);
    scratch.succeed("--resume part.csv");
    assert_eq!(scratch.read("part.csv"), whole);
    scratch.succeed("sweep --study whole.study.toml --out again.csv");
    assert_eq!(scratch.read("again.csv"), whole);
    scratch.refuse("sweep --resume part.csv --replicates 3", "give a larger --replicates");
    scratch.refuse("sweep --resume part.csv --vary Nodes=20,300", "parameters.Nodes was");
}

#[test]
fn a_program_is_swept_and_its_failed_runs_have_no_mean() {
    let parameters = format!("{RANGES}\nmood = {{ values = ['fine', 'crash'], nominal = 'fine' }}");
    let scratch = moody::folder(LINES, "population = 7", &parameters);
    let sweep =
        &scratch.json("sweep --study s.toml --vary a=1,5 --set b=1 --vary mood=fine,crash --replicates 3")["sweep"];
    assert_eq!(moody::take_calls(&scratch).len(), 12);
    let means = [0, 1, 2, 3].map(|own| sweep["combinations"][own]["results"][0]["mean"].as_f64().map(f64::floor));
    assert_eq!(means, [Some(0.0), None, Some(4.0), None]);
}

#[test]
fn one_replicate_has_no_interval_and_a_search_is_no_sweep() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{SWEEP} --out s.csv"));
    let result = &scratch.json("analyze s.csv")["sweep"]["combinations"][5]["results"][0];
    assert!(result["runs"] == 1 && result["interval"].is_null());
    scratch.succeed("--model heartbeat --set Nodes=20 --set Duration=9 --population 9 --generations 9 --out ga.csv");
    assert!(scratch.json("analyze ga.csv")["sweep"].is_null());
    assert!(
        scratch.json("analyze ga.csv --sweep --parameters Protocol")["sweep"]["combinations"][0]["values"][0]
            .is_string()
    );
}

#[test]
fn built_in_studies_run_by_name_and_skip_what_they_say() {
    let scratch = Scratch::new();
    let small = "--set Duration=3 --set Subscriptions=2";
    let sweep = scratch.json(&format!("sweep --study heartbeat-case-study {small} --replicates 1"));
    assert_eq!(sweep["rows"], 4 * 4 * 4 - 2 * 4);
    scratch.succeed("sweep --resume heartbeat-1.csv --replicates 2");
    assert_eq!(scratch.rows("heartbeat-1.csv").len(), 112);
    let search = |name| scratch.json(&format!("--study {name} {small} --population 6 --generations 2"));
    assert!(search("heartbeat-load")["front"].is_object() && search("heartbeat-inconsistency")["front"].is_null());
}

#[test]
fn the_series_has_a_row_for_each_probe_and_gives_the_mean() {
    let scratch = Scratch::new();
    let result =
        scratch.json("simulate --model speci --seed 1 --set MassFailureShare=0.2 --series s.csv --chart s.svg");
    let rows = scratch.rows("s.csv");
    assert!(rows.iter().map(|row| number(row, "second")).eq((2..=600).map(f64::from)));
    let mean = rows.iter().map(|row| number(row, "inconsistent_nodes")).sum::<f64>() / 599.0;
    assert!((result["metrics"]["inconsistent_nodes"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert!(scratch.read("s.svg").contains("dead_nodes"));
    scratch.refuse("simulate --model onemax --chart x.svg", "onemax has no series");
}

#[test]
fn bad_sweeps_and_sizes_are_refused() {
    let scratch = Scratch::new();
    scratch.write("taken.html", "mine");
    for (arguments, cause) in [
        ("sweep --model heartbeat", "nothing varies"),
        ("sweep --model heartbeat --vary MaxAge=0:1", "MaxAge: a sweep needs a step or a list"),
        ("sweep --model heartbeat --vary Nodes=2:1001:1 --vary RackSize=1:101:1", "100,000 combinations"),
        ("--algorithm sweep --vary Days=1,2 --population 5", "no population or generations"),
        ("sweep --vary Days=1,2 --report taken.html", "taken.html"),
        ("sweep --model heartbeat --vary Nodes=10,1e7", "GB of memory"),
        ("simulate --model heartbeat --set Nodes=1e7 --set Subscriptions=0", "GB of memory"),
    ] {
        scratch.refuse(arguments, cause);
    }
}

#[test]
fn names_are_found_as_everywhere_else_and_a_skip_that_misses_is_noted() {
    let scratch = moody::folder(LINES, "skip = [{ a = 3 }]", RANGES);
    let (status, stdout, stderr) =
        scratch.run("sweep --study s.toml --vary P_a=1,5 --vary B=0,1 --replicates 1 --json");
    assert!(status == 0 && stderr.contains("skip names a = 3, which the sweep does not take"), "{stderr}");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&stdout).unwrap()["rows"], 4);
}

#[test]
fn choosing_parameters_pools_a_sweep_and_leaves_a_search_a_search() {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{SWEEP} --replicates 2 --out s.csv"));
    assert_eq!(scratch.json("analyze s.csv --parameters Nodes")["sweep"]["combinations"][1]["results"][0]["runs"], 6);
    scratch.succeed("--model planted --algorithm random --population 30 --generations 3 --seed 1 --out r.csv");
    let name = scratch.json("analyze r.csv")["parameters"][0].clone();
    assert!(scratch.json(&format!("analyze r.csv --parameters {name}"))["sweep"].is_null());
}

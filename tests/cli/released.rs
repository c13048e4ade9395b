//! Files that a release wrote, in `tests/released`, must open, replay and resume in every later one.
//! Add a folder for each release that changes a format or a search. Never rewrite one.

use crate::scratch::Scratch;
use antifit_core::models;
use std::path::Path;

/// Calls `check` with a copy of each release's folder, and each run's name in it.
fn for_each_run(check: impl Fn(&Scratch, &str)) {
    let mut runs = 0;
    for release in Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released").read_dir().unwrap() {
        let scratch = Scratch::new();
        for file in release.unwrap().path().read_dir().unwrap().map(Result::unwrap) {
            scratch.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
        }
        for name in scratch.names().iter().filter_map(|name| name.strip_suffix(".study.toml")) {
            check(&scratch, name);
            runs += 1;
        }
    }
    assert!(runs >= 7);
}

/// A model whose version has risen gives other results, by design.
fn has_same_results(study: &str) -> bool {
    let named =
        |model: &&std::sync::Arc<dyn models::Model>| study.contains(&format!("model = \"{}\"", model.info().name));
    models::built_in()
        .iter()
        .find(named)
        .is_none_or(|model| study.contains(&format!("model = {}\n", model.info().version)))
}

#[test]
fn they_open_whole() {
    for_each_run(|scratch, name| {
        let (rows, analysis) = (scratch.rows(&format!("{name}.csv")), scratch.json(&format!("analyze {name}.csv")));
        assert_eq!(analysis["rows"], rows.len(), "{name}");
        assert_eq!(analysis["failed"], rows.iter().filter(|row| row["status"] == "error").count(), "{name}");
        let column =
            format!("{}:{}", analysis["objective"]["direction"], analysis["objective"]["metric"]).replace('"', "");
        let highest = rows.iter().filter_map(|row| row[&column].parse().ok()).fold(f64::MIN, f64::max);
        assert_eq!(analysis["overall"]["max"].as_f64(), Some(highest), "{name}");
    });
}

#[test]
fn their_rows_replay() {
    for_each_run(|scratch, name| {
        let row = scratch.rows(&format!("{name}.csv")).into_iter().rfind(|row| row["status"] == "ok").unwrap();
        let replay =
            scratch.json(&format!("simulate --from {name}.csv --row {}:{}", row["generation"], row["individual"]));
        let is_same = has_same_results(&scratch.read(&format!("{name}.study.toml")));
        assert!(replay["status"] == "ok" && (replay["matches_row"] == true || !is_same), "{name}");
    });
}

#[test]
fn they_resume_to_the_bytes_of_a_run_from_the_start() {
    for_each_run(|scratch, name| {
        let (before, study) = (scratch.read(&format!("{name}.csv")), scratch.read(&format!("{name}.study.toml")));
        // The hunt was stopped part of the way.
        let longer = match name {
            "hunt" => "",
            "sweep" => "--replicates 3",
            _ => "--generations 5",
        };
        scratch.succeed(&format!("--study {name}.study.toml {longer} --out afresh.csv --force"));
        scratch.succeed(&format!("--resume {name}.csv {longer}"));
        let after = scratch.read(&format!("{name}.csv"));
        assert!(after.len() > before.len() && after.starts_with(&before), "{name}");
        assert!(after == scratch.read("afresh.csv") || !has_same_results(&study), "{name}");
    });
}

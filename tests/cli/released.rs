//! Files that a release wrote, in `tests/released`, must open, replay and resume in every later one.
//! Add folders for each release that changes a format or a search. Never rewrite one.

use crate::scratch::Scratch;
use antifit_core::models;
use antifit_core::run::Run;
use antifit_core::study::{Overrides, Study, StudyFile};
use std::path::{Path, PathBuf};

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released");
const COMPATIBILITY_PAGE: &str = include_str!("../../docs/library.md");

/// A wrong result of a built-in model that has been put right.
struct Correction {
    model: &'static str,
    /// The model's first version with the right result.
    version: u32,
    /// What was wrong, in the very words of `docs/library.md`.
    statement: &'static str,
}

/// Only an entry here excuses a model from giving the results that a release gave.
const CORRECTIONS: &[Correction] = &[];

impl Correction {
    fn is_stated_in(&self, page: &str) -> bool {
        self.statement.contains(self.model) && page.contains(self.statement)
    }
}

fn current_version(model: &str) -> u32 {
    models::built_in().iter().map(|model| model.info()).find(|info| info.name == model).unwrap().version
}

struct ReleasedRun {
    name: String,
    /// Where it lies, with the program that it drove.
    folder: PathBuf,
    rows: String,
    study: String,
    /// The flags that make it longer.
    longer: String,
    /// What the release wrote when it resumed the run with those flags.
    resumed: String,
}

/// The runs that each `runs.csv` lists.
fn released_runs() -> Vec<ReleasedRun> {
    let read = |path: PathBuf| std::fs::read_to_string(path).unwrap();
    let mut runs = Vec::new();
    for resumed_folder in paths_in(Path::new(RELEASED)).filter(|folder| folder.join("runs.csv").exists()) {
        for line in read(resumed_folder.join("runs.csv")).lines().skip(1) {
            let (path, longer) = line.split_once(',').unwrap();
            let (folder, name) = path.split_once('/').unwrap();
            let folder = Path::new(RELEASED).join(folder);
            runs.push(ReleasedRun {
                name: name.into(),
                rows: read(folder.join(format!("{name}.csv"))),
                study: read(folder.join(format!("{name}.study.toml"))),
                longer: longer.into(),
                resumed: read(resumed_folder.join(format!("{name}.csv"))),
                folder,
            });
        }
    }
    runs
}

fn released_run(name: &str) -> ReleasedRun {
    released_runs().into_iter().find(|run| run.name == name).unwrap()
}

fn paths_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path())
}

impl ReleasedRun {
    fn is_hunt(&self) -> bool {
        self.study.contains("algorithm = \"hunt\"")
    }

    /// The built-in model's name and the version that wrote the run. A program has neither.
    fn model(&self) -> Option<(&str, u32)> {
        // `[versions]` comes before `[simulator]`.
        let mut values = self.study.lines().filter_map(|line| line.strip_prefix("model = "));
        let (version, name) = (values.next()?, values.next()?);
        Some((name.trim_matches('"'), version.parse().unwrap()))
    }

    /// Whether its model has been corrected since it was written.
    fn is_excused_by(&self, corrections: &[Correction]) -> bool {
        let Some((model, version)) = self.model() else { return false };
        let later_versions = version + 1..=current_version(model);
        corrections.iter().any(|correction| correction.model == model && later_versions.contains(&correction.version))
    }

    /// A copy of its folder, in which its tuple file holds `rows`.
    fn scratch_with(&self, rows: &str) -> Scratch {
        let scratch = Scratch::new();
        for path in paths_in(&self.folder) {
            scratch.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
        }
        scratch.write(&format!("{}.csv", self.name), rows);
        scratch.write(&format!("{}.study.toml", self.name), &self.study);
        scratch
    }

    fn resume_from(&self, rows: &str, flags: &str) -> String {
        let scratch = self.scratch_with(rows);
        scratch.succeed(&format!("--resume {}.csv {} {flags}", self.name, self.longer));
        scratch.read(&format!("{}.csv", self.name))
    }

    fn run_afresh(&self) -> String {
        let scratch = self.scratch_with(&self.rows);
        scratch.succeed(&format!("--study {}.study.toml {} --out afresh.csv", self.name, self.longer));
        scratch.read("afresh.csv")
    }

    fn compare_with_release(&self, written: &str, how: &str) -> Result<(), String> {
        if written == self.resumed {
            return Ok(());
        }
        let same = written.lines().zip(self.resumed.lines()).take_while(|(ours, theirs)| ours == theirs).count();
        let [ours, theirs] = [written, &self.resumed].map(|rows| rows.lines().nth(same).unwrap_or("nothing"));
        Err(format!("{}, {how}: line {} is {ours} where the release wrote {theirs}", self.name, same + 1))
    }

    fn check_resuming(&self, corrections: &[Correction]) -> Result<(), String> {
        let resumed = self.resume_from(&self.rows, "");
        // Not even a correction may lose a row, or keep the run from going on.
        assert!(resumed.len() > self.rows.len() && resumed.starts_with(&self.rows), "{}", self.name);
        if self.is_excused_by(corrections) {
            return Ok(());
        }
        self.compare_with_release(&resumed, "resumed")?;
        self.compare_with_release(&self.resume_from(cut_in_last_row(&self.rows), ""), "cut short")?;
        // A kill can also leave rows that the saved study has no checksums for yet.
        self.compare_with_release(&self.resume_from(cut_in_last_row(&self.resumed), ""), "cut while resuming")?;
        self.compare_with_release(&self.run_afresh(), "run afresh")
    }

    fn check_replay(&self, corrections: &[Correction]) -> Result<(), String> {
        let (scratch, file) = (self.scratch_with(&self.rows), format!("{}.csv", self.name));
        let row = scratch.rows(&file).into_iter().rfind(|row| row["status"] == "ok").unwrap();
        let replay = scratch.json(&format!("simulate --from {file} --row {}:{}", row["generation"], row["individual"]));
        if replay["status"] == "ok" && (replay["matches_row"] == true || self.is_excused_by(corrections)) {
            return Ok(());
        }
        Err(format!("{} replays as {replay}", self.name))
    }
}

/// Leaves the last generation unfinished, with a torn row.
fn cut_in_last_row(rows: &str) -> &str {
    &rows[..rows.len() - 10]
}

#[test]
fn every_saved_run_is_listed() {
    let files = paths_in(Path::new(RELEASED)).filter(|path| path.is_dir()).flat_map(|folder| paths_in(&folder));
    let saved_studies = files.filter(|path| path.to_str().unwrap().ends_with(".study.toml")).count();
    assert!(saved_studies >= 25);
    assert_eq!(released_runs().len(), saved_studies);
}

#[test]
fn they_open_whole() {
    for ReleasedRun { name, rows, .. } in released_runs() {
        let scratch = Scratch::new();
        scratch.write("run.csv", rows);
        let (rows, analysis) = (scratch.rows("run.csv"), scratch.json("analyze run.csv"));
        assert_eq!(analysis["rows"], rows.len(), "{name}");
        assert_eq!(analysis["failed"], rows.iter().filter(|row| row["status"] == "error").count(), "{name}");
        let column =
            format!("{}:{}", analysis["objective"]["direction"], analysis["objective"]["metric"]).replace('"', "");
        let feasible = rows.iter().filter(|row| row["status"] != "infeasible");
        let highest = feasible.filter_map(|row| row[&column].parse().ok()).fold(f64::MIN, f64::max);
        assert_eq!(analysis["overall"]["max"].as_f64(), Some(highest), "{name}");
    }
}

#[test]
fn their_rows_replay() {
    for run in released_runs() {
        run.check_replay(CORRECTIONS).unwrap();
    }
}

#[test]
fn searches_and_sweeps_resume_to_the_bytes_that_the_release_wrote() {
    for run in released_runs().iter().filter(|run| !run.is_hunt()) {
        run.check_resuming(CORRECTIONS).unwrap();
    }
}

/// The ends of its lines. A cell with a line break would be split, and the hunts have none.
fn line_ends(rows: &str) -> Vec<usize> {
    rows.match_indices('\n').map(|(place, _)| place + 1).collect()
}

#[test]
fn hunts_show_the_modes_that_their_rows_establish() {
    let run = released_run("hunt");
    let scratch = run.scratch_with(&run.rows);
    let (files, status) = (scratch.files(), scratch.json("hunt --status hunt.csv"));
    assert_eq!(status["modes"][0]["causes"], serde_json::json!({ "inflow": 4, "valve": "=stuck" }));
    assert!(status["evaluations"] == scratch.rows("hunt.csv").len() && scratch.files() == files);

    let fields = |value: &serde_json::Value, names: &str| names.split(' ').all(|name| value.get(name).is_some());
    assert!(fields(&status, "is_hunt evaluations budget objective threshold ending nominal modes unfinished safe"));
    assert!(fields(&status, "without_result scenario differences file seconds seed"));
    assert!(fields(
        &status["modes"][0],
        "causes symptom mean interval runs errors timeouts seed replay metrics variants"
    ));
    assert!(fields(&status["modes"][0]["settings"][0], "name value nominal restored failing tips"));
}

#[test]
fn hunts_resume_with_their_rows_as_evidence_and_then_resume_again() {
    for run in released_runs().iter().filter(|run| run.is_hunt()) {
        let (file, ends) = (format!("{}.csv", run.name), line_ends(&run.rows));
        let cuts = ends.iter().step_by(23).map(|end| &run.rows[..*end]);
        for rows in cuts.chain([cut_in_last_row(&run.rows), &run.rows, &run.resumed]) {
            let (scratch, sound) = (run.scratch_with(rows), &rows[..line_ends(rows).pop().unwrap()]);
            let report = scratch.json(&format!("--resume {file}"));
            let (resumed, count) = (scratch.read(&file), scratch.rows(&file).len());
            assert!(resumed.starts_with(sound) && report["evaluations"] == count, "{}", run.name);
            assert!(report["budget"].as_u64() >= Some(count as u64) && report["modes"][0].is_object(), "{report}");

            // From here on it is a hunt like any other.
            scratch.write(&file, &resumed[..sound.len().midpoint(resumed.len())]);
            scratch.succeed(&format!("--resume {file}"));
            assert!(scratch.read(&file) == resumed, "{} after {} bytes", run.name, sound.len());
            scratch.succeed(&format!("hunt --resume {file} --budget 650"));
            assert!(scratch.read(&file).starts_with(&resumed) && scratch.rows(&file).len() > count);
        }
    }
}

#[test]
fn hunts_are_taken_up_after_any_row_with_or_without_their_saved_study() {
    for run in released_runs().iter().filter(|run| run.is_hunt()) {
        let saved = StudyFile::read("saved", run.study.as_bytes()).unwrap();
        let study = Study::resolve(&saved, &Overrides::default(), 0).unwrap();
        for (count, end) in (0..).zip(line_ends(&run.rows)) {
            let next_batch = |saved: &StudyFile| {
                let mut resumed = Run::resume(&study, saved, "run", &run.rows.as_bytes()[..end]).unwrap();
                assert_eq!((resumed.rows, resumed.sound_bytes), (count, end as u64));
                resumed.run.ask().unwrap().iter().map(|job| (job.row, job.seed)).collect::<Vec<_>>()
            };
            assert_eq!(next_batch(&saved), next_batch(&StudyFile::default()));
        }
    }
}

#[test]
fn a_hunt_whose_study_is_lost_resumes_with_its_own_flags_only() {
    let run = released_run("lines-hunt");
    let (scratch, with_study) =
        (run.scratch_with(&run.rows), run.resume_from(&run.rows, "--study lines-hunt.study.toml"));
    std::fs::remove_file(scratch.path("lines-hunt.study.toml")).unwrap();
    let command = "hunt --resume lines-hunt.csv --study pump.toml --threshold 30 --budget 400";
    scratch.refuse(&format!("{command} --seed 2"), "--from lines-hunt.csv");
    scratch.refuse(&format!("{command} --seed 1 --set seal=new"), "which is not among its values");
    scratch.succeed(&format!("{command} --seed 1"));
    assert!(scratch.read("lines-hunt.csv") == with_study);
}

#[test]
fn a_hunts_rows_are_evidence_only_as_they_were_written() {
    let run = released_run("hunt");
    let last = run.rows.lines().last().unwrap();
    let edits =
        [(run.rows.replace("\n1,2,0,", "\n1,2,9,"), "generation 1"), (format!("{}{last}\n", run.rows), "out of order")];
    for (rows, cause) in edits {
        run.scratch_with(&rows).refuse("--resume hunt.csv", cause);
    }
    // The original study has no budget, and the default has changed since.
    let scratch = run.scratch_with(&run.rows);
    assert_eq!(scratch.json("hunt --resume hunt.csv --study tank.toml --threshold 3.5")["budget"], 600);
}

#[test]
fn a_row_is_explained_in_few_runs_under_the_releases_default_budget() {
    let run = released_run("hunt");
    let scratch = run.scratch_with(&run.rows);
    scratch.write("hunt.study.toml", run.study.replace("budget = 600", "budget = 40000"));
    let report = scratch.json("explain hunt.csv");
    assert_eq!(report["modes"][0]["causes"], serde_json::json!({ "inflow": 4, "valve": "=stuck" }));
    assert!(report["budget"] == 40_000 && report["evaluations"].as_u64() < Some(1000), "{report}");
}

#[test]
fn a_search_that_ignored_skip_goes_on_ignoring_it() {
    let run = released_run("skipping");
    assert!(run.resumed[run.rows.len()..].contains(",used,"), "the later rows must include some that `skip` names");
    // The saved study has no `skip`, and the original one has.
    for flags in ["", "--study skipping.toml"] {
        for rows in [&run.rows, cut_in_last_row(&run.rows)] {
            run.compare_with_release(&run.resume_from(rows, flags), &format!("resumed with `{flags}`")).unwrap();
        }
    }
}

#[test]
fn a_run_whose_template_kept_text_with_a_colon_goes_on_keeping_it() {
    let run = released_run("once");
    let with_text = |text: &str| {
        let scratch = run.scratch_with(&run.rows);
        // The release passed these on untouched, so it would have written the same rows.
        for name in ["beam.in.template", "beam.py"] {
            scratch.write(name, scratch.read(name).replace("{as typed}", text));
        }
        scratch
    };
    for flags in ["", "--study beam.toml --population 8 --seed 1 --rank-failed worst"] {
        let scratch = with_text("{span:5} {wood:d}");
        assert_eq!(
            scratch.json("simulate --from once.csv --row 1:1")["files"][0]["lines"][3]["text"],
            "note = {span:5} {wood:d}"
        );
        for length in ["--generations 3", &run.longer] {
            scratch.succeed(&format!("--resume once.csv {length} {flags}"));
        }
        run.compare_with_release(&scratch.read("once.csv"), &format!("resumed with `{flags}`")).unwrap();
    }
    // A study that is not saved fills them in, unless it says otherwise.
    let scratch = with_text("{span:5}");
    let note = || scratch.run("simulate --study beam.toml").1;
    assert!(note().contains("note =     2"), "{}", note());
    scratch.write("beam.toml", scratch.read("beam.toml").replace("record", "format_specifiers = false\nrecord"));
    assert!(note().contains("note = {span:5}"), "{}", note());
}

#[test]
fn each_correction_raises_a_version_and_is_stated_in_the_manual() {
    for correction in CORRECTIONS {
        assert!((2..=current_version(correction.model)).contains(&correction.version), "{}", correction.statement);
        assert!(correction.is_stated_in(COMPATIBILITY_PAGE), "docs/library.md must say: {}", correction.statement);
    }
    let stated = |statement| Correction { model: "htc", version: 2, statement }.is_stated_in("htc lost a task.");
    assert_eq!(["htc lost a task.", "htc woke too soon.", ""].map(stated), [true, false, false]);
}

#[test]
fn a_higher_version_excuses_nothing_without_its_correction() {
    // As if an earlier version of the model had given other results.
    let (mut run, now) = (released_run("zdt3-random"), current_version("zdt3"));
    run.study = run.study.replace("model = 1\n", "model = 0\n");
    run.resumed = run.resumed.replace("\n4,1,0.", "\n4,1,1.");
    assert_eq!(run.model(), Some(("zdt3", 0)));

    let correction = |model, version| [Correction { model, version, statement: "" }];
    assert!(run.check_resuming(&[]).is_err());
    assert!(run.check_resuming(&correction("zdt3", now)).is_ok());
    // Another model's, one that the run already had, and one that is not made yet.
    for unrelated in [correction("zdt1", now), correction("zdt3", 0), correction("zdt3", now + 1)] {
        assert!(run.check_resuming(&unrelated).is_err());
    }
}

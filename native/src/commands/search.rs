//! `native-run`: runs a search, writes its tuples, and sums it up.

use crate::args::{self, SearchArgs};
use crate::failure::{self, Failure};
use crate::files::{self, Claim};
use crate::progress::{self, Progress};
use crate::{console, workers::Workers};
use antifit_core::analysis::{Analysis, Options};
use antifit_core::run::Run;
use antifit_core::study::Study;
use antifit_core::text::counted;
use serde_json::json;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

const LEADERS_SHOWN: usize = 10;

pub fn run(args: &SearchArgs) -> Result<(), Failure> {
    let mut overrides = args.study.overrides();
    args.controls.add_to(&mut overrides);
    let study = args.study.resolve(&overrides, args::drawn_seed()?)?;
    let (model, controls) = (&study.model().info().name, study.controls());
    let path = args.out.clone().unwrap_or_else(|| format!("{}.csv", study.default_name()).into());
    let workers = Workers::new(&args.workers)?;

    let mut run = Run::new(&study);
    let file = Arc::new(Mutex::new(create_outputs(args, &study, &path, &run.header())?));
    stop_between_writes(file.clone(), path.clone())?;
    if !args.quiet {
        let objectives: Vec<String> = study.objectives().iter().map(ToString::to_string).collect();
        let size = format!("{} × {}", controls.population, controls.generations);
        let threads = counted(workers.count() as u64, "thread");
        console::remark(&format!(
            "Searching {model} for {}: {size}, seed {}, {threads}, into {}",
            objectives.join(" and "),
            controls.seed,
            path.display()
        ));
    }

    let mut progress = Progress::new(controls, args.quiet);
    while let Some(jobs) = run.ask() {
        let generation = run.tell(workers.run(study.model(), &jobs, || progress.simulation_ended()));
        (file.lock().unwrap_or_else(PoisonError::into_inner).write_all(&generation.rows))
            .map_err(|error| Failure::Run(format!("cannot write {}: {error}", path.display())))?;
        progress.generation_ended(&generation);
    }
    let (simulations, seconds) = (progress.simulations(), progress.seconds());
    drop((progress, run));
    summarise(&study, &path, simulations, seconds, args.json)
}

fn create_outputs(args: &SearchArgs, study: &Study, path: &Path, header: &[u8]) -> Result<File, Failure> {
    let inputs = args.study.study.as_slice();
    let tuples = Claim::new(path, args.force, inputs)?;
    let (beside, text) = (files::study_beside(path), study.to_toml());
    // Running a saved study again, under its own name, needs no second copy.
    if std::fs::read(&beside).ok().as_deref() != Some(text.as_bytes()) {
        Claim::new(&beside, args.force, inputs)?.fill(text.as_bytes())?;
    }
    tuples.fill(header)
}

/// On Ctrl-C, waits for any write under way, so that the file holds whole generations.
fn stop_between_writes(file: Arc<Mutex<File>>, path: PathBuf) -> Result<(), Failure> {
    let stop = move || {
        let _no_more_writes = file.lock();
        let name = console::quoted(&path);
        console::remark(&format!(
            "\nInterrupted. The finished generations are saved; see them with: native-run analyze {name}"
        ));
        std::process::exit(failure::INTERRUPTED.into());
    };
    ctrlc::set_handler(stop).map_err(|error| Failure::Run(format!("cannot catch Ctrl-C: {error}")))
}

/// The summary comes from the file itself, so it is what `analyze` and the site will say.
fn summarise(study: &Study, path: &Path, simulations: u64, seconds: f64, as_json: bool) -> Result<(), Failure> {
    let table = files::read_table(path)
        .map_err(|error| Failure::Run(format!("the search has ended, but has no summary: {error}")))?;
    let analysis = Analysis::of(&table, &Options::default())?;
    if as_json {
        let mut document = json!(analysis);
        document["file"] = json!(path.to_string_lossy());
        document["seed"] = json!(study.controls().seed);
        document["simulations"] = json!(simulations);
        document["seconds"] = json!(seconds);
        return console::print_json(&document);
    }
    let (rows, simulations) = (counted(analysis.rows as u64, "row"), counted(simulations, "simulation"));
    let (seed, time) = (study.controls().seed, progress::duration(seconds));
    let mut text = format!("Wrote {rows} to {} (seed {seed}; {simulations} in {time}).\n\n", path.display());
    text += &console::findings(&analysis.findings(LEADERS_SHOWN));
    let name = console::quoted(path);
    text += "\nNext\n";
    if let Some(best) = &analysis.best {
        text += &format!("  native-run simulate --from {name} --row {}\n", best.row);
    }
    text += &format!("  native-run analyze {name} --report {}\n", console::quoted(&path.with_extension("html")));
    console::print(&(text + "  or drop the file on the site (cargo xtask serve)"))
}

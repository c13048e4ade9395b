//! `native-run explain`: reduces one row of a tuple file to the settings that cause its failure.

use super::search::Search;
use crate::args::ExplainArgs;
use crate::failure::Failure;
use crate::progress::{Effort, Progress};
use crate::report::CausesPage;
use crate::store::{Paths, Store};
use crate::studies::{Loaded, Studies};
use crate::workers::{self, Workers};
use crate::{console, earlier, files};
use antifit_core::causes::{Inquiry, Options, Report};
use antifit_core::internal::worst_row;
use serde_json::json;
use std::path::Path;
use std::sync::Once;

pub fn run(args: &ExplainArgs, studies: &Studies) -> Result<(), Failure> {
    workers::with(args.batch.mpi, &args.batch.workers, studies, |workers| explain(args, studies, workers))
}

fn explain(args: &ExplainArgs, studies: &Studies, workers: &mut dyn Workers) -> Result<(), Failure> {
    let table = files::read_table_for_row(&args.file, args.row)?;
    let study_path = studies.path_for(&args.file, &args.study)?;
    let out = args.out.as_deref().map(Paths::for_output).transpose()?;
    let loaded = load(args, studies, study_path.as_deref())?;
    let claim = |page: &Path| match &out {
        Some(paths) => paths.claim_page(page, args.force, &loaded.inputs),
        None => files::Claim::new(page, args.force, &loaded.inputs),
    };
    // The page is written last, so a name that is taken is refused first.
    args.report.as_deref().map(claim).transpose()?;

    let study = &args.out.as_ref().map_or_else(|| loaded.study.clone(), |out| loaded.to_save_beside(out));
    let file = args.file.display();
    let objective = &study.objectives()[0];
    let row = args.row.or_else(|| worst_row(&table, study)).ok_or_else(|| {
        Failure::Usage(format!(
            "{file} has no row with a value of {}, so there is nothing to explain",
            objective.metric
        ))
    })?;
    let recorded = table.recorded_row(study, row)?;
    let scenario = study.changed_scenario(&recorded.scenario, &args.study.set)?;
    let inquiry = Inquiry::explain(study, &scenario, &Options::default())?;
    workers.prepare(&loaded)?;
    let store = out.clone().map(|paths| Store::create(paths, inquiry.run(), args.force, &loaded)).transpose()?;
    if !args.batch.quiet {
        console::remark(&format!("Explaining row {row} of {file} for {objective}, on {}", workers.describe()));
    }
    let progress = Progress::new(study, inquiry.run(), args.batch.quiet);
    let (report, effort) = match store {
        Some(store) => run_into(store, inquiry, workers, progress)?,
        None => run_unsaved(inquiry, workers, progress)?,
    };

    let replay = replay(args, study_path.as_deref());
    if let Some(path) = &args.report {
        let (title, units) = (format!("row {row} of {file}"), study.units());
        let page = CausesPage { title: &title, report: &report, replay: &replay, units: &units }.alone()?;
        // The runs have been made by now, so this is no longer bad input.
        claim(path).and_then(|claim| claim.fill_and_say(&page)).map_err(|failure| Failure::Run(failure.to_string()))?;
    }
    if args.batch.json {
        let mut document = super::hunt::document(&report, &replay);
        document["file"] = json!(args.file.to_string_lossy());
        document["out"] = json!(args.out.as_ref().map(|path| path.to_string_lossy()));
        document["row"] = json!(row.to_string());
        document["seconds"] = json!(effort.seconds);
        return console::print_json(&document);
    }
    let saved = out.map(|paths| format!("{} has the runs behind this.\n", paths.tuples.display())).unwrap_or_default();
    console::print(&format!("Row {row} of {file}\n{saved}{}", console::sections(&report.sections(&replay))))
}

fn load(args: &ExplainArgs, studies: &Studies, study_file: Option<&Path>) -> Result<Loaded, Failure> {
    let mut loaded = studies.load(study_file, &args.causes.overrides(&args.study), 0)?;
    // A row of a hunt is explained without the files that the hunt started from, but they are still needed by it.
    let needed = [vec![args.file.clone()], earlier::recorded(&loaded.study, study_file)].concat();
    loaded.inputs.extend(earlier::with_their_studies(&needed));
    loaded.study = loaded.study.without_history();
    args.out.iter().for_each(|out| loaded.keep_runs_beside(out));
    loaded.with_earlier_rows(&args.causes.from, None)
}

fn run_into(
    store: Store,
    inquiry: Inquiry,
    workers: &mut dyn Workers,
    mut progress: Progress,
) -> Result<(Report, Effort), Failure> {
    let mut search = Search { study: inquiry.study().clone(), run: inquiry.into_run(), store, has_rows: false };
    if let Some(hopeless) = search.run_to_end(workers, &mut progress)? {
        search.store.discard();
        return Err(hopeless);
    }
    search.store.finish(&search.run)?;
    Ok((search.run.inquiry_report().expect("the run is an inquiry's"), progress.finish()))
}

fn run_unsaved(
    mut inquiry: Inquiry,
    workers: &mut dyn Workers,
    mut progress: Progress,
) -> Result<(Report, Effort), Failure> {
    let first_failure = Once::new();
    while let Some(jobs) = inquiry.ask() {
        let outcomes = workers.run(&jobs, &|_, outcome, _| {
            progress.simulation_ended();
            // Nothing is written, so this is the only place to see why runs fail.
            if let Some(message) = &outcome.message {
                first_failure.call_once(|| console::remark(&format!("The first run to fail said: {message}")));
            }
            Ok(())
        })?;
        let generation = inquiry.tell(outcomes);
        progress.generation_ended(&generation, inquiry.run());
    }
    Ok((inquiry.report(), progress.finish()))
}

/// The start of a command that runs a scenario of the study as these flags have changed it.
fn replay(args: &ExplainArgs, study: Option<&Path>) -> String {
    let given = &args.study;
    let flags = (given.model.iter().map(|model| ("model", model.clone())))
        .chain(given.set.iter().map(|setting| ("set", setting.clone())))
        .chain(given.objective.iter().map(|objective| ("objective", objective.clone())))
        .chain(given.replicates.iter().map(|replicates| ("replicates", replicates.to_string())))
        .chain(given.timeout.iter().map(|timeout| ("timeout", timeout.to_string())));
    let study = study.map(|path| format!(" --study {}", console::quoted(path))).unwrap_or_default();
    let flags = flags.map(|(flag, value)| format!(" --{flag} {}", shlex::try_quote(&value).unwrap_or_default()));
    format!("{} simulate{study}{}", console::program(), flags.collect::<String>())
}

//! `native-run simulate`: one scenario, with all of its metrics.

mod finer_results;
mod shown;
mod transcript;

use crate::args::{self, SimulateArgs};
use crate::failure::Failure;
use crate::studies::{Loaded, Studies};
use crate::workers::{Threads, Workers};
use crate::{console, files};
use antifit_core::run::{Job, MAX_SIMULATION_SEED};
use antifit_core::space::{Scenario, Value};
use antifit_core::study::Study;
use antifit_core::tuples::{RecordedRow, RowId};
use finer_results::FinerResults;
use shown::Shown;
use std::path::Path;

struct Plan {
    loaded: Loaded,
    scenario: Scenario,
    seed: u32,
    /// The row that the result should equal.
    replayed: Option<RecordedRow>,
}

pub fn run(args: &SimulateArgs, studies: &Studies) -> Result<(), Failure> {
    let seed = args.study.seed.as_ref().map(simulation_seed).transpose()?;
    let Plan { loaded, scenario, seed, replayed } = match (&args.from, args.row) {
        (Some(tuples), Some(row)) => from_row(args, studies, tuples, row, seed)?,
        _ => from_nominal(args, studies, seed)?,
    };
    let inputs = [loaded.inputs.as_slice(), args.from.as_slice()].concat();
    let (study, is_program) = (&loaded.study, loaded.study.external().is_some());
    let mut finer = FinerResults::claim(args, &inputs)?;
    if !is_program {
        let job = Job::new(scenario.clone(), seed);
        finer.write(args, study, || study.timeline(&job), || study.breakdown(&job))?;
    }
    let mut threads = Threads::new(&args.workers);
    threads.prepare(&loaded)?;
    let (outcomes, transcript) = threads.run_with_transcript(&study.jobs(&scenario, seed))?;
    let outcome = study.row_outcome(&scenario, &outcomes);
    if let Some(misspelling) = study.unknown_name_in(&outcome) {
        return Err(misspelling.into());
    }
    // A run that failed without a series has a better reason to give than that it has none.
    if is_program && (outcome.message.is_none() || !transcript.readings.series.is_empty()) {
        let timeline = || transcript.readings.timeline();
        finer.write(args, study, timeline, timeline)?;
    }
    transcript.note.iter().chain(&study.notes_on(&scenario, &transcript.readings)).for_each(|note| console::note(note));
    let matches_row = replayed.map(|row| row.agrees_with(&outcome));
    if matches_row == Some(false) {
        console::remark(
            "Note: the result differs from the row. The simulator has changed or has chance that is not from its seed, or the file was edited or rounded.",
        );
    }

    let transcript = is_program.then_some(&transcript);
    let shown = Shown { study, scenario: &scenario, seed, outcome: &outcome, transcript, matches_row };
    if args.json { console::print_json(&shown.document()) } else { console::print(&shown.listing()) }?;
    outcome.message.map_or(Ok(()), |message| Err(Failure::Run(format!("the simulation failed: {message}"))))
}

fn simulation_seed(seed: &Value) -> Result<u32, Failure> {
    let valid =
        seed.as_number().filter(|seed| seed.fract() == 0.0 && (0.0..=MAX_SIMULATION_SEED.into()).contains(seed));
    let refusal = || {
        Failure::Usage(format!(
            "--seed: a simulation's seed is a whole number from 0 to {MAX_SIMULATION_SEED}, not `{seed}`"
        ))
    };
    valid.map(|seed| seed as u32).ok_or_else(refusal)
}

fn from_nominal(args: &SimulateArgs, studies: &Studies, seed: Option<u32>) -> Result<Plan, Failure> {
    let loaded = studies.load(args.study.study.as_deref(), &args.study.overrides(), args::drawn_seed()?)?;
    let scenario = loaded.study.nominal_scenario()?;
    check_allowed(args, studies, args.study.study.as_deref(), &loaded.study, &scenario)?;
    let seed = seed.unwrap_or_else(|| loaded.study.row_seed(&scenario));
    Ok(Plan { loaded, scenario, seed, replayed: None })
}

/// `--set` fixes a parameter, which `max_changes` would then not count. So the study without it must allow the scenario too.
fn check_allowed(
    args: &SimulateArgs,
    studies: &Studies,
    path: Option<&Path>,
    study: &Study,
    scenario: &Scenario,
) -> Result<(), Failure> {
    study.check_allowed(scenario)?;
    let mut overrides = args.study.overrides();
    overrides.set.clear();
    if study.search_settings().get("max_changes").is_some()
        && let Ok(unset) = studies.resolve(&crate::studies::Source::read(path)?.file, &overrides, 0)
    {
        unset.check_allowed(scenario)?;
    }
    Ok(())
}

fn from_row(
    args: &SimulateArgs,
    studies: &Studies,
    tuples: &Path,
    row: RowId,
    seed: Option<u32>,
) -> Result<Plan, Failure> {
    let table = files::read_table_for_row(tuples, Some(row))?;
    let path = studies.path_for(tuples, &args.study)?;
    let loaded = studies.load(path.as_deref(), &args.study.overrides(), 0)?;
    let study = &loaded.study;
    let recorded = table.recorded_row(study, row)?;
    let scenario = study.changed_scenario(&recorded.scenario, &args.study.set)?;
    check_allowed(args, studies, path.as_deref(), study, &scenario)?;
    let seed = seed.unwrap_or(recorded.seed);
    let unchanged = scenario == recorded.scenario && seed == recorded.seed && args.study.replicates.is_none();
    Ok(Plan { loaded, scenario, seed, replayed: unchanged.then_some(recorded) })
}

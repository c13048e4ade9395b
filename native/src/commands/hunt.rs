//! `native-run hunt`. It runs, is stored and resumes as any search does, and ends with its modes.

use crate::cause_args::HuntArgs;
use crate::console;
use crate::failure::Failure;
use crate::progress::{self, Effort};
use crate::store::Paths;
use crate::studies::Studies;
use antifit_core::causes::Report;
use antifit_core::study::Study;
use serde_json::json;

pub fn run(args: &HuntArgs, studies: &Studies) -> Result<(), Failure> {
    super::search::launch(&args.run, &args.causes.overrides(&args.run.study), studies)
}

/// The start of a command that runs one of this hunt's scenarios.
pub fn replay(paths: &Paths) -> String {
    format!("{} simulate --study {}", console::program(), console::quoted(&paths.study))
}

pub fn print(study: &Study, report: &Report, paths: &Paths, effort: Effort, as_json: bool) -> Result<(), Failure> {
    let (seed, path) = (study.controls().seed, &paths.tuples);
    if as_json {
        let mut document = document(report, &replay(paths));
        document["file"] = json!(path.to_string_lossy());
        document["seed"] = json!(seed);
        document["seconds"] = json!(effort.seconds);
        return console::print_json(&document);
    }
    let mut text = format!("{} has every run (seed {seed}; {}).\n", path.display(), progress::duration(effort.seconds));
    if report.without_result > 0 {
        text += &format!("{} has what the failed runs said.\n", paths.errors.display());
    }
    console::print(&(text + &console::sections(&report.sections(&replay(paths)))))
}

/// The report, with each mode's command.
pub fn document(report: &Report, replay: &str) -> serde_json::Value {
    let mut document = json!(report);
    for (place, mode) in report.modes.iter().enumerate() {
        let own = &mut document["modes"][place];
        own["replay"] = json!(mode.command(replay));
        for (place, variant) in mode.variants.iter().enumerate() {
            own["variants"][place]["replay"] = json!(variant.command(replay));
        }
    }
    document
}

//! `native-run hunt`. It runs, is stored and resumes as any search does, and ends with its modes.

use crate::args::HuntArgs;
use crate::failure::Failure;
use crate::progress::Effort;
use crate::store::Paths;
use crate::studies::{Source, Studies};
use crate::{console, files};
use antifit_core::causes::Report;
use antifit_core::run::Run;
use antifit_core::study::{Overrides, Study};
use serde_json::json;
use std::io::BufReader;

pub fn run(args: &HuntArgs, studies: &Studies) -> Result<(), Failure> {
    match &args.status {
        Some(path) => status(&Paths::of(path), studies, args.run.batch.json),
        None => super::search::launch(&args.run, &args.causes.overrides(&args.run.study), studies),
    }
}

/// Replays the rows that there are. It takes no lock, so the hunt may be under way.
fn status(paths: &Paths, studies: &Studies, as_json: bool) -> Result<(), Failure> {
    let (name, rows) = (paths.tuples.display().to_string(), BufReader::new(files::open(&paths.tuples)?));
    let saved = Source::read(Some(&paths.study))?.file;
    let study = studies.resolve(&saved, &Overrides::default(), 0)?;
    let report = Run::resume(&study, &saved, &name, rows)?.run.inquiry_report();
    let report =
        report.ok_or_else(|| Failure::Usage(format!("--status: {name} is not a hunt's; `analyze` reads it")))?;
    print(&study, &report, paths, None, as_json)
}

/// The start of a command that runs one of this hunt's scenarios.
fn replay(paths: &Paths) -> String {
    format!("{} simulate --study {}", console::program(), console::quoted(&paths.study))
}

pub fn print(
    study: &Study,
    report: &Report,
    paths: &Paths,
    effort: Option<Effort>,
    as_json: bool,
) -> Result<(), Failure> {
    let (seed, path) = (study.controls().seed, &paths.tuples);
    if as_json {
        let mut document = document(report, &replay(paths));
        document["file"] = json!(path.to_string_lossy());
        document["seed"] = json!(seed);
        document["seconds"] = json!(effort.map(|effort| effort.seconds));
        return console::print_json(&document);
    }
    let took = effort.map(|effort| format!("; {}", antifit_core::text::duration(effort.seconds))).unwrap_or_default();
    let mut text = format!("{} has the runs behind this (seed {seed}{took}).\n", path.display());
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

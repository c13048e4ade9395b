//! `native-run analyze`: the findings in one or more tables of results.

use crate::args::AnalyzeArgs;
use crate::failure::Failure;
use crate::files::{self, Claim};
use crate::studies::Source;
use crate::{console, report};
use antifit_core::analysis::{Analysis, Options};
use antifit_core::explore;
use antifit_core::study::{Direction, Overrides, Study};
use antifit_core::tuples::{Problem, Reading, Table, TupleError};
use std::path::Path;

pub fn run(args: &AnalyzeArgs) -> Result<(), Failure> {
    let report = args.report.as_deref().map(|path| Claim::new(path, args.force, &args.files)).transpose()?;
    let mut reading = Reading::default();
    (reading.objectives, reading.parameters) = (args.objective.clone(), args.parameters.clone());
    let mut table = read(&args.files[0], &reading)?;
    for path in &args.files[1..] {
        table = table.merge(&read(path, &reading)?)?;
    }
    let mut options = Options::default();
    (options.high, options.low, options.sweep) = (args.high, args.low, args.sweep);
    let mut named = reading.in_terms_of(&table);
    options.parameters = named.parameters;
    // Several objectives are the table's own by now.
    options.objective = named.objectives.pop().filter(|_| named.objectives.is_empty());
    options.weights.clone_from(&args.weights);
    options.reference.clone_from(&args.reference);
    let mut analysis = Analysis::of(&table, &options)?;
    if args.high.is_none() && args.low.is_none() {
        analysis.notes.extend(threshold_hint(&args.files[0], &analysis));
    }

    if let (Some(claim), Some(path)) = (report, &args.report) {
        let units = explore::model_of(&table).map(|model| model.info().units()).unwrap_or_default();
        claim.fill(&report::page(&analysis, &units, args.top)?)?;
        console::remark(&format!("Wrote {}.", path.display()));
    }
    if args.json {
        console::print_json(&analysis)
    } else {
        let findings = analysis.findings(args.top);
        console::print(&(console::findings(&findings) + &console::sections(&findings.sections)))
    }
}

/// The analysis goes by the table alone, but a saved study may say where failure begins.
fn threshold_hint(tuples: &Path, analysis: &Analysis) -> Option<String> {
    let saved = Source::read(Some(&files::beside(tuples, "study.toml"))).ok()?;
    let study = Study::resolve(&saved.file, &Overrides::default(), 0).ok()?;
    let threshold = study.controls().threshold.filter(|_| study.objectives()[0] == analysis.objective)?;
    let flag = if analysis.objective.direction == Direction::Max { "--high" } else { "--low" };
    Some(format!("its study's threshold is {threshold}; add {flag} {threshold} to analyse those failures"))
}

/// Where the objective is unclear, the error ends with this same command, choosing the likeliest.
fn read(path: &Path, reading: &Reading) -> Result<Table, Failure> {
    if path.to_string_lossy().to_lowercase().trim_end_matches(".gz").ends_with(".swf") {
        let command = format!("{} --model htc --set TaskTrace={}", console::program(), console::quoted(path));
        return Err(Failure::Usage(format!(
            "{} is a workload, not results; search with it: {command}",
            path.display()
        )));
    }
    files::read_table_with(path, reading).map_err(|failure| match &failure {
        Failure::Tuples(TupleError { problem: Problem::UnclearObjective { candidates, .. }, .. }) => {
            let mut words: Vec<String> =
                std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
            let end_of_flags = words.iter().position(|word| word == "--").unwrap_or(words.len());
            words.splice(end_of_flags..end_of_flags, ["--objective".into(), format!("max:{}", candidates[0])]);
            let command = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
            Failure::Usage(format!(
                "{failure}\nChoose with --objective max:NAME or min:NAME, and name the inputs with --parameters A,B \
                 if need be:\n  {} {command}",
                console::program()
            ))
        }
        _ => failure,
    })
}

//! `native-run analyze`: the findings in one or more tuple files.

use crate::args::AnalyzeArgs;
use crate::failure::Failure;
use crate::files::{self, Claim};
use crate::{console, report};
use antifit_core::analysis::{Analysis, Options};

pub fn run(args: &AnalyzeArgs) -> Result<(), Failure> {
    let report = args.report.as_deref().map(|path| Claim::new(path, args.force, &args.files)).transpose()?;
    let mut table = files::read_table(&args.files[0])?;
    for path in &args.files[1..] {
        table = table.merge(&files::read_table(path)?)?;
    }
    let mut options = Options::default();
    (options.high, options.low, options.sweep) = (args.high, args.low, args.sweep);
    options.parameters.clone_from(&args.parameters);
    options.objective.clone_from(&args.objective);
    options.weights.clone_from(&args.weights);
    options.reference.clone_from(&args.reference);
    let analysis = Analysis::of(&table, &options)?;

    if let (Some(claim), Some(path)) = (report, &args.report) {
        claim.fill(&report::page(&analysis, args.top)?)?;
        console::remark(&format!("Wrote {}.", path.display()));
    }
    if args.json {
        console::print_json(&analysis)
    } else {
        console::print(&console::findings(&analysis.findings(args.top)))
    }
}

//! Ray Tune's `get_dataframe()`, and the `result.json` and `progress.csv` of its trials.

use super::{Header, Tool, label_by_prefixes};
use crate::import::first_rows::Sample;
use crate::import::last_steps::Steps;
use crate::import::layout::{Heading, Layout, Part};
use crate::text::Records;
use crate::tuples::Problem;

const ITERATION: &str = "training_iteration";
/// What Tune adds to each result, as `ray/tune/result.py` lists it.
const BOOKKEEPING: [&str; 20] = [
    "checkpoint_dir_name",
    "date",
    "done",
    "episodes_total",
    "experiment_id",
    "experiment_tag",
    "hostname",
    "iterations_since_restore",
    "logdir",
    "node_ip",
    "pid",
    "should_checkpoint",
    "time_since_restore",
    "time_this_iter_s",
    "timestamp",
    "timesteps_since_restore",
    "timesteps_total",
    "trial_id",
    "trial_log_dir",
    "warmup_time",
];

pub(super) const TOOL: Tool = Tool {
    table: "a Ray Tune table",
    recognises: |header| header.has_prefix("config/") || (header.has("trial_id") && header.has(ITERATION)),
    label,
    steps,
    has_conditions: true,
    ..Tool::USUAL
};

fn label(headings: &mut [Heading], records: &Records, _: &Sample) -> Result<(), Problem> {
    let prefixes = [("config/", Part::Input), ("config.", Part::Input)];
    // A table that was put together by hand may have its settings without a prefix.
    let is_marked = prefixes.iter().any(|(prefix, _)| Header(&records.header).has_prefix(prefix));
    label_by_prefixes(headings, &prefixes, |_, heading| match heading.text.to_lowercase().as_str() {
        ITERATION | "time_total_s" => Part::Detail,
        text if BOOKKEEPING.contains(&text) => Part::Ignored,
        _ if is_marked => Part::Output,
        _ => Part::Unsure,
    });
    Ok(())
}

fn steps(layout: &Layout) -> Option<Steps> {
    let run = vec![layout.headed("trial_id")?];
    Some(Steps { run, step: layout.headed(ITERATION)?, averaged: Vec::new(), noun: "trial" })
}

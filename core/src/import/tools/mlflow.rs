//! MLflow's `search_runs()`, which `mlflow experiments csv` also writes, and the download from its web page.

use super::{Tool, label_by_prefixes, named, plain};
use crate::import::first_rows::Sample;
use crate::import::layout::{Heading, Part};
use crate::text::Records;
use crate::tuples::Problem;

pub(super) const TOOL: Tool = Tool {
    table: "an MLflow table",
    recognises: |header| header.has("run_id") && header.has("experiment_id") && header.has_prefix("metrics."),
    label,
    writes_unfinished: true,
    has_conditions: true,
    ..Tool::USUAL
};

/// The parameters come first, then the metrics and the tags, and nothing marks which is which.
pub(super) const DOWNLOAD: Tool = Tool {
    recognises: |header| header.has("run id") && header.has("source type") && header.has("status"),
    label: label_download,
    refine: |layout, _| layout.divide_at_first_output_as(Part::LikelyInput),
    keeps_order: true,
    ends_with_result: true,
    ..TOOL
};

fn label(headings: &mut [Heading], _: &Records, _: &Sample) -> Result<(), Problem> {
    let prefixes = [("params.", Part::Input), ("metrics.system/", Part::Detail), ("metrics.", Part::Output)];
    let other =
        |_, own: &mut Heading| if own.text.eq_ignore_ascii_case("status") { Part::Status } else { Part::Ignored };
    label_by_prefixes(headings, &prefixes, other);
    Ok(())
}

fn label_download(headings: &mut [Heading], _: &Records, sample: &Sample) -> Result<(), Problem> {
    for (position, heading) in named(headings) {
        heading.part = match heading.text.to_lowercase().as_str() {
            "status" => Part::Status,
            "start time" | "duration" | "run id" | "name" | "source type" | "source name" | "user" => Part::Ignored,
            _ => plain::part_in_training(heading, &sample.columns[position]),
        };
    }
    Ok(())
}

//! The `cv_results_` of scikit-learn's searches, saved by pandas.

use super::{Tool, label_by_prefixes};
use crate::import::first_rows::Sample;
use crate::import::layout::{Heading, Part};
use crate::study::Direction;
use crate::text::Records;
use crate::tuples::Problem;

pub(super) const TOOL: Tool = Tool {
    table: "a scikit-learn table",
    recognises: |header| header.has_prefix("param_") && header.has_prefix("mean_test_"),
    label,
    counts_from_zero: true,
    has_conditions: true,
    ..Tool::USUAL
};

fn label(headings: &mut [Heading], _: &Records, _: &Sample) -> Result<(), Problem> {
    label_by_prefixes(headings, &[("param_", Part::Input)], |_, heading| match heading.text.to_lowercase().as_str() {
        // Every scorer is made so that more is better.
        "mean_test_score" => Part::Objective(Some(Direction::Max)),
        "iter" => Part::Generation,
        text if text.starts_with("mean_test_") => Part::Output,
        text if ["params", "split", "rank_"].iter().any(|start| text.starts_with(start)) => Part::Ignored,
        _ => Part::Detail,
    });
    Ok(())
}

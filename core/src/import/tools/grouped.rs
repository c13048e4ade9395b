//! Records whose settings stand under a key such as `config`, as JSON has them or as pandas flattens them.

use super::{Tool, label_by_prefixes, plain};
use crate::import::first_rows::Sample;
use crate::import::layout::{Heading, Part};
use crate::text::Records;
use crate::tuples::Problem;

/// The first that fits a heading counts. Weights & Biases begins its own keys with `_`.
pub(super) const GROUPS: [(&str, Part); 15] = [
    ("config._", Part::Ignored),
    ("summary._", Part::Ignored),
    ("config.", Part::Input),
    ("params.", Part::Input),
    ("parameters.", Part::Input),
    ("hyperparameters.", Part::Input),
    ("hparams.", Part::Input),
    ("inputs.", Part::Input),
    ("settings.", Part::Input),
    ("args.", Part::Input),
    ("metrics.", Part::Output),
    ("results.", Part::Output),
    ("result.", Part::Output),
    ("outputs.", Part::Output),
    ("summary.", Part::Output),
];

pub(super) const TOOL: Tool = Tool {
    table: "a table of settings and results",
    recognises: |header| GROUPS.iter().any(|(prefix, part)| *part == Part::Input && header.has_prefix(prefix)),
    label,
    ends_with_result: true,
    has_conditions: true,
    ..Tool::USUAL
};

fn label(headings: &mut [Heading], _: &Records, sample: &Sample) -> Result<(), Problem> {
    label_by_prefixes(headings, &GROUPS, |position, heading| match plain::part(heading, &sample.columns[position]) {
        Part::Unsure => Part::Output,
        part => part,
    });
    Ok(())
}

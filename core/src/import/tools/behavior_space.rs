//! The table and statistics outputs of NetLogo's BehaviorSpace.

use super::{Header, Tool, after, named};
use crate::import::first_rows::Sample;
use crate::import::last_steps::Steps;
use crate::import::layout::{Heading, Layout, Part};
use crate::text::Records;
use crate::tuples::{Problem, Text};

const STEP: &str = "[step]";
const RUN_NUMBER: &str = "[run number]";
const MEAN: &str = "(mean) ";

pub(super) const TOOL: Tool = Tool {
    table: "a BehaviorSpace table",
    recognises: |header| header.has(RUN_NUMBER),
    label,
    steps: |layout| steps(layout, layout.positions(Part::Individual), "run"),
    text: Text::Unquoted,
    ..Tool::USUAL
};

/// It has a row for each combination and step, with each reporter's mean and deviation over the repetitions.
pub(super) const STATISTICS: Tool = Tool {
    table: "BehaviorSpace's statistics",
    recognises: |header| header.has(STEP) && header.has_prefix(MEAN),
    refine: |layout, _| {
        let note = "a row is no run, but a combination's mean over the repetitions that lasted to its last step";
        layout.notes.push(note.into());
    },
    steps: |layout| steps(layout, layout.positions(Part::Input), "combination"),
    ..TOOL
};

/// The step stands between the inputs and the outputs.
fn label(headings: &mut [Heading], records: &Records, _: &Sample) -> Result<(), Problem> {
    let header = Header(&records.header);
    let Some(step) = header.position(STEP).filter(|_| !header.has("[reporter]")) else {
        let reason = "it is BehaviorSpace's spreadsheet or lists output; run the experiment with table output";
        return Err(Problem::NotTuples(reason.into()));
    };
    for (position, heading) in named(headings) {
        let is_input = if header.has(RUN_NUMBER) { position < step } else { after(&heading.text, MEAN).is_none() };
        heading.part = if heading.text.eq_ignore_ascii_case(RUN_NUMBER) {
            Part::Individual
        } else if position == step || after(&heading.text, "(std) ").is_some() {
            Part::Detail
        } else if is_input {
            Part::Input
        } else {
            Part::Output
        };
        if let Some(reporter) = after(&heading.text, MEAN) {
            heading.name = reporter.to_owned();
        }
    }
    Ok(())
}

fn steps(layout: &Layout, run: Vec<usize>, noun: &'static str) -> Option<Steps> {
    Some(Steps { run, step: layout.headed(STEP)?, averaged: Vec::new(), noun })
}

//! What Mesa's `batch_run` returns: a run's numbers, its arguments, the model's reporters, and then any agent's.

use super::{Header, Tool, named};
use crate::import::first_rows::Sample;
use crate::import::last_steps::Steps;
use crate::import::layout::{Heading, Layout, Part};
use crate::text::names::listed;
use crate::text::{Records, Row};
use crate::tuples::{Problem, value_at};
use std::collections::BTreeSet;

const AGENT: &str = "agentid";

pub(super) const TOOL: Tool = Tool {
    table: "a Mesa table",
    recognises: |header| run_id(header).is_some() && header.has("iteration") && header.has("step"),
    label,
    refine,
    steps,
    keeps_order: true,
    ..Tool::USUAL
};

fn run_id(header: Header) -> Option<usize> {
    header.position("runid").or(header.position("run id"))
}

fn label(headings: &mut [Heading], records: &Records, _: &Sample) -> Result<(), Problem> {
    let agent = Header(&records.header).position(AGENT);
    for (position, heading) in named(headings) {
        heading.part = match heading.text.to_lowercase().as_str() {
            "runid" | "run id" => Part::Individual,
            "iteration" | AGENT => Part::Ignored,
            "step" => Part::Detail,
            "seed" | "rng" => Part::Seed,
            _ if agent.is_some_and(|agent| position > agent) => Part::Output,
            _ => Part::Unsure,
        };
    }
    find_arguments(headings, records);
    Ok(())
}

/// Nothing marks where the arguments end. But they stay the same within a run, and each that varies tells more runs
/// apart, until with the iteration they tell all. A column that does neither is the first reporter.
fn find_arguments(headings: &mut [Heading], records: &Records) {
    let header = Header(&records.header);
    let (Some(run), Some(iteration)) = (run_id(header), header.position("iteration")) else { return };
    let is_run = |row: &Row| row.len() >= headings.len() && records.marks.read(&row.text(run)).is_some();
    let rows: Vec<Row> = records.sample.iter().filter(is_run).collect();
    let distinct = |columns: &[usize]| {
        rows.iter()
            .map(|row| {
                columns
                    .iter()
                    .map(|at| value_at(*row, *at, records.marks).map(|own| own.to_string()))
                    .collect::<Vec<_>>()
            })
            .collect::<BTreeSet<_>>()
            .len()
    };
    let (mut telling, mut has_ended) = (vec![iteration], false);
    for (position, heading) in headings.iter_mut().enumerate() {
        telling.extend((heading.part == Part::Seed).then_some(position));
        if heading.part != Part::Unsure || (!has_ended && distinct(&[position]) < 2) {
            continue;
        }
        let is_steady = distinct(&[run, position]) == distinct(&[run]);
        let before = distinct(&telling);
        let tells_more = is_steady && !has_ended && distinct(&[&telling[..], &[position]].concat()) > before;
        telling.extend(tells_more.then_some(position));
        // Where the columns were put in another order, the arguments may be yet to come.
        has_ended |= !tells_more && position > iteration;
        heading.part = if tells_more { Part::Input } else { Part::Output };
    }
}

fn of_agents(layout: &Layout) -> Vec<usize> {
    let first = layout.headed(AGENT).map_or(layout.headings.len(), |agent| agent + 1);
    (first..layout.headings.len()).filter(|at| layout.headings[*at].part == Part::Output).collect()
}

fn refine(layout: &mut Layout, _: &Sample) {
    // An argument that never changes may stand among those that do.
    let last_input = layout.positions(Part::Input).last().copied().unwrap_or(0);
    for heading in layout.headings[..last_input].iter_mut().filter(|heading| heading.part == Part::Unsure) {
        heading.part = Part::Input;
    }
    if last_input > 0 {
        let note = format!("the model's arguments are taken to be {}", listed(&layout.names(Part::Input)));
        layout.notes.push(note);
    }
    let names: Vec<&str> = of_agents(layout).into_iter().map(|at| layout.headings[at].name.as_str()).collect();
    if !names.is_empty() {
        let note = format!("took the mean over a step's agents of {}", listed(&names));
        layout.notes.push(note);
    }
}

fn steps(layout: &Layout) -> Option<Steps> {
    let run = [layout.positions(Part::Individual), layout.positions(Part::Input)].concat();
    Some(Steps { run, step: layout.headed("step")?, averaged: of_agents(layout), noun: "run" })
}

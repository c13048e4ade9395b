//! The tables that each tool writes, known by their headers. `docs/files.md` names the sources.
//!
//! To add a tool, describe it in a file here and list it in `KNOWN`.

mod antifit;
mod behavior_search;
mod behavior_space;
mod dakota;
mod ema;
pub(super) mod ema_archive;
mod grouped;
mod mesa;
mod mlflow;
mod openmole;
mod optuna;
mod plain;
mod ray_tune;
mod scikit_learn;
#[cfg(test)]
mod tests;
pub(super) mod wandb;

pub(super) use plain::sounds_like_a_result;

use super::first_rows::Sample;
use super::last_steps::Steps;
use super::layout::{Heading, Layout, Part};
use crate::study::Direction;
use crate::text::Records;
use crate::tuples::{Problem, Text};

/// The first that recognises a header takes the table.
const KNOWN: [&Tool; 15] = [
    &behavior_space::TOOL,
    &behavior_space::STATISTICS,
    &antifit::TOOL,
    &optuna::TOOL,
    &dakota::TOOL,
    &behavior_search::TOOL,
    &openmole::TOOL,
    &mesa::TOOL,
    &scikit_learn::TOOL,
    &mlflow::TOOL,
    &mlflow::DOWNLOAD,
    &ray_tune::TOOL,
    &wandb::TOOL,
    &ema::TOOL,
    &grouped::TOOL,
];

/// How to read one tool's tables.
pub(super) struct Tool {
    /// What messages call such a table.
    pub(super) table: &'static str,
    recognises: fn(Header) -> bool,
    /// Gives each heading its part and its name, as far as that heading alone shows them.
    pub(super) label: fn(&mut [Heading], &Records, &Sample) -> Result<(), Problem>,
    /// Settles what only the columns together show, once each has a name of its own.
    pub(super) refine: fn(&mut Layout, &Sample),
    /// Whether it is our own file, in which nothing is guessed and a bad cell is an error.
    pub(super) is_tuple_file: bool,
    /// Whether it writes all inputs before any output.
    pub(super) keeps_order: bool,
    /// Whether a last column that is named like a result is the objective.
    pub(super) ends_with_result: bool,
    /// Whether it counts generations from 0, and gives none to a trial that it did not breed.
    pub(super) counts_from_zero: bool,
    /// Where it says which run and step a row is, if it has a row for each step.
    pub(super) steps: fn(&Layout) -> Option<Steps>,
    /// Whether a parameter may be left out of a trial because of another's value.
    pub(super) has_conditions: bool,
    /// Whether it has rows for trials that are pruned, running or waiting.
    pub(super) writes_unfinished: bool,
    pub(super) text: Text,
    /// Whether it searched by a column with this part, so that the column's trend shows the direction.
    pub(super) searched_by: fn(Part) -> bool,
    /// The direction to take for an objective, where nothing else gives one.
    pub(super) usual_direction: fn(Part) -> Direction,
}

impl Tool {
    /// What holds for a tool unless it says otherwise.
    const USUAL: Tool = Tool {
        table: "a table",
        recognises: |_| false,
        label: |_, _, _| Ok(()),
        refine: |_, _| {},
        is_tuple_file: false,
        keeps_order: false,
        ends_with_result: false,
        counts_from_zero: false,
        steps: |_| None,
        has_conditions: false,
        writes_unfinished: false,
        text: Text::Printed,
        searched_by: |_| false,
        usual_direction: |_| Direction::Max,
    };

    pub(super) fn recognising(header: &[String]) -> Option<&'static Tool> {
        KNOWN.into_iter().find(|tool| (tool.recognises)(Header(header)))
    }

    /// The tool that wrote a header, or else the guesses for a plain table.
    pub(super) fn of(header: &[String]) -> &'static Tool {
        Tool::recognising(header).unwrap_or(&plain::TOOL)
    }
}

/// A header's cells, searched in any letter case.
#[derive(Clone, Copy)]
struct Header<'a>(&'a [String]);

impl Header<'_> {
    fn position(self, name: &str) -> Option<usize> {
        self.0.iter().position(|cell| cell.eq_ignore_ascii_case(name))
    }

    fn has(self, name: &str) -> bool {
        self.position(name).is_some()
    }

    fn has_prefix(self, prefix: &str) -> bool {
        self.0.iter().any(|cell| after(cell, prefix).is_some())
    }
}

/// The headings that have a name, each after its position.
fn named(headings: &mut [Heading]) -> impl Iterator<Item = (usize, &mut Heading)> {
    headings.iter_mut().enumerate().filter(|(_, heading)| heading.part != Part::Unnamed)
}

/// For a tool that marks a column's part in its heading. `part` is given the heading in lower case.
fn label_by_marks(headings: &mut [Heading], part: impl Fn(&str) -> Part) {
    for (_, heading) in named(headings) {
        heading.part = part(&heading.text.to_lowercase());
        heading.name = without_mark(&heading.name).to_owned();
    }
}

/// For an optimiser that minimises what it marks as an objective.
fn minimises_objectives(part: Part) -> Direction {
    if matches!(part, Part::Objective(_)) { Direction::Min } else { Direction::Max }
}

/// For a tool that puts one of these prefixes before each input and output. `other` settles the rest.
fn label_by_prefixes(headings: &mut [Heading], prefixes: &[(&str, Part)], other: impl Fn(usize, &mut Heading) -> Part) {
    for (position, heading) in named(headings) {
        let rest = |prefix| after(&heading.name, prefix).filter(|name| !name.is_empty()).map(str::to_owned);
        match prefixes.iter().find_map(|(prefix, part)| Some((rest(prefix)?, *part))) {
            Some((name, Part::Input)) if name.eq_ignore_ascii_case("seed") => heading.part = Part::Seed,
            Some((name, part)) => (heading.name, heading.part) = (name, part),
            None => heading.part = other(position, heading),
        }
    }
}

/// A name as the user may have typed it, without any tool's mark.
pub(super) fn bare(typed: &str) -> &str {
    let prefixes = grouped::GROUPS.iter().map(|(prefix, _)| *prefix).chain(["param_", "config/", "(mean) "]);
    prefixes.into_iter().find_map(|prefix| after(typed, prefix)).unwrap_or_else(|| without_mark(typed))
}

/// A heading without the mark by which a tool shows its part.
fn without_mark(heading: &str) -> &str {
    let prefixes = ["params_", "user_attrs_", "objective$", "value_"];
    let named_value = after(heading, "values_").filter(|name| name.parse::<u32>().is_err());
    let name = prefixes.iter().find_map(|prefix| after(heading, prefix)).or(named_value).or(heading.strip_suffix('*'));
    name.filter(|name| !name.is_empty()).unwrap_or(heading)
}

fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map(|(_, rest)| rest)
}

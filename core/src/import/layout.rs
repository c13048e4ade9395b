//! What each column of a file is.

use super::first_rows::Sample;
use super::last_steps::Steps;
use super::tools::Tool;
use crate::study::{Direction, Objective};
use crate::text::names::{listed, numbered};
use crate::text::{Records, unescape};
use crate::tuples::Problem;
use std::collections::HashMap;

/// The part that a column plays.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Part {
    Generation,
    Individual,
    /// A run's number in a search that has no generations.
    Trial,
    /// The same, but several rows may share it.
    Evaluation,
    Seed,
    Status,
    Input,
    /// An input to judge by where it stands.
    LikelyInput,
    /// An input or an output.
    Unsure,
    Output,
    /// An output that is the objective only if the user says so, such as a spread or a running time.
    Detail,
    /// What the file itself marks as an objective, with the direction if it gives that too.
    Objective(Option<Direction>),
    Ignored,
    /// Such as the row numbers that pandas and R add.
    Unnamed,
}

#[derive(Debug, Clone)]
pub(super) struct Heading {
    /// As the file has it.
    pub(super) text: String,
    /// Without what only marks its part, such as `max:` or `params_`.
    pub(super) name: String,
    pub(super) part: Part,
}

/// A file's columns, as its header and first rows show them.
pub(super) struct Layout {
    pub(super) tool: &'static Tool,
    pub(super) headings: Vec<Heading>,
    pub(super) notes: Vec<String>,
    /// Present if a run has a row for each of its steps.
    pub(super) steps: Option<Steps>,
}

impl Heading {
    pub(super) fn new(text: &str) -> Heading {
        let part =
            if text.is_empty() || text.to_lowercase().starts_with("unnamed: ") { Part::Unnamed } else { Part::Unsure };
        Heading { text: text.to_owned(), name: unescape(text).to_owned(), part }
    }

    /// The part that this heading has in a tuple file, unless it is a parameter's.
    pub(super) fn as_in_tuples(&self) -> Option<(Part, String)> {
        let part = match (self.text.to_lowercase().as_str(), Objective::parse(&self.text), self.text.split_once(':')) {
            ("generation", ..) => Part::Generation,
            ("individual", ..) => Part::Individual,
            ("seed", ..) => Part::Seed,
            ("status", ..) => Part::Status,
            (_, Some(objective), _) => return Some((Part::Objective(Some(objective.direction)), objective.metric)),
            (_, _, Some((prefix, name))) if prefix.trim().eq_ignore_ascii_case("out") => {
                return Some((Part::Output, name.trim().to_owned()));
            }
            _ => return None,
        };
        Some((part, self.name.clone()))
    }

    /// Whether the column only says which run a row is, or how it ended.
    pub(super) fn is_bookkeeping(&self) -> bool {
        use Part::*;
        matches!(self.part, Generation | Individual | Trial | Evaluation | Seed | Status)
    }
}

impl Layout {
    pub(super) fn of(records: &Records, tool: &'static Tool, sample: &Sample) -> Result<Layout, Problem> {
        let mut headings: Vec<Heading> = records.header.iter().map(|text| Heading::new(text)).collect();
        (tool.label)(&mut headings, records, sample)?;
        let mut layout = Layout { tool, headings, notes: Vec::new(), steps: None };
        layout.tell_repeats_apart();
        (tool.refine)(&mut layout, sample);
        layout.steps = (tool.steps)(&layout);
        Ok(layout)
    }

    pub(super) fn position(&self, part: Part) -> Option<usize> {
        self.headings.iter().position(|heading| heading.part == part)
    }

    /// Whether a search of ours wrote it, and not a person who has borrowed its headings.
    pub(super) fn is_from_our_runs(&self) -> bool {
        self.tool.is_tuple_file && self.position(Part::Seed).is_some()
    }

    pub(super) fn positions(&self, part: Part) -> Vec<usize> {
        (0..self.headings.len()).filter(|at| self.headings[*at].part == part).collect()
    }

    /// The column with this heading, in any letter case.
    pub(super) fn headed(&self, text: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.text.eq_ignore_ascii_case(text))
    }

    pub(super) fn names(&self, part: Part) -> Vec<&str> {
        self.headings.iter().filter(|heading| heading.part == part).map(|heading| heading.name.as_str()).collect()
    }

    pub(super) fn first_output(&self) -> Option<usize> {
        self.headings.iter().position(|heading| matches!(heading.part, Part::Objective(_) | Part::Output))
    }

    /// For a tool that writes its inputs first.
    pub(super) fn divide_at_first_output(&mut self) {
        self.divide_at_first_output_as(Part::Input);
    }

    pub(super) fn divide_at_first_output_as(&mut self, input: Part) {
        if let Some(first) = self.first_output() {
            self.divide(first, input);
        }
    }

    /// Takes the unsure columns before a position as `input`, and the others as outputs, if there are any before it.
    pub(super) fn divide(&mut self, position: usize, input: Part) {
        if self.position(Part::Unsure).is_some_and(|first| first < position) {
            for (at, heading) in self.headings.iter_mut().enumerate().filter(|(_, own)| own.part == Part::Unsure) {
                heading.part = if at < position { input } else { Part::Output };
            }
        }
    }

    /// Gives every column a name of its own. A tuple file may have a parameter and a metric of one name.
    fn tell_repeats_apart(&mut self) {
        let is_tuples = self.tool.is_tuple_file;
        let key = |heading: &Heading| if is_tuples { &heading.text } else { &heading.name }.to_lowercase();
        let mut counts: HashMap<String, usize> = self.headings.iter().map(|heading| (key(heading), 0)).collect();
        let mut renamed = Vec::new();
        for heading in self.headings.iter_mut().filter(|heading| heading.part != Part::Unnamed) {
            let own = key(heading);
            let mut count = counts[&own] + 1;
            while count > 1 && counts.contains_key(&numbered(&own, count)) {
                count += 1;
            }
            counts.insert(own, count);
            if count > 1 {
                (heading.text, heading.name) = (numbered(&heading.text, count), numbered(&heading.name, count));
                renamed.push(heading.name.clone());
                heading.part = match heading.part {
                    _ if heading.is_bookkeeping() => Part::Ignored,
                    Part::Objective(_) => Part::Output,
                    part => part,
                };
            }
        }
        if !renamed.is_empty() {
            self.notes.push(format!("columns that repeat a name are called {}", listed(&renamed)));
        }
    }
}

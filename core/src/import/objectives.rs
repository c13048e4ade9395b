//! Settles which columns are objectives and which are inputs, from the file and from what the user says.

use super::Reading;
use super::first_rows::Sample;
use super::layout::{Layout, Part};
use super::tools::{bare, sounds_like_a_result};
use crate::sorting::SharedSort;
use crate::study::{Direction, Objective};
use crate::text::names::{self, listed};
use crate::tuples::Problem;
use std::cmp::Reverse;

/// An objective's column.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chosen {
    pub(super) position: usize,
    /// As the user or the file gives it.
    pub(super) direction: Option<Direction>,
}

impl Layout {
    /// Gives the objectives, and leaves no column unsure.
    pub(super) fn settle_columns(&mut self, reading: &Reading, sample: &Sample) -> Result<Vec<Chosen>, Problem> {
        let mut chosen: Vec<Chosen> = Vec::new();
        for typed in &reading.objectives {
            let asked = Objective::parse(typed);
            let position = self.find(asked.as_ref().map_or(typed, |asked| &asked.metric), false)?;
            if chosen.iter().all(|earlier| earlier.position != position) {
                chosen.push(Chosen { position, direction: asked.map(|asked| asked.direction).or(self.own(position)) });
            }
        }
        if self.tool.is_tuple_file {
            let own = self.marked();
            return Ok(if chosen.is_empty() || (chosen.len() == 1 && own.len() > 1) { own } else { chosen });
        }

        let inputs = reading.parameters.iter().flatten().map(|name| self.find(name, true));
        let inputs = inputs.collect::<Result<Vec<usize>, Problem>>()?;
        if let Some(both) = chosen.iter().find(|objective| inputs.contains(&objective.position)) {
            let name = &self.headings[both.position].name;
            return Err(Problem::Mismatch(format!("`{name}` cannot be both an objective and an input")));
        }
        inputs.iter().for_each(|input| self.headings[*input].part = Part::Input);
        if chosen.is_empty() {
            chosen = self.marked();
        }
        if chosen.is_empty() {
            chosen.push(Chosen { position: self.only_candidate(sample)?, direction: None });
        }
        for objective in &chosen {
            let (heading, seen) = (&mut self.headings[objective.position], &sample.columns[objective.position]);
            if seen.numbers.is_empty() && !seen.is_numeric() {
                return Err(Problem::Mismatch(format!("`{}` holds text, so it cannot be an objective", heading.name)));
            }
        }
        self.settle_others(&chosen, reading.parameters.as_ref().map(|_| &inputs[..]), sample);
        Ok(chosen)
    }

    fn find(&self, typed: &str, is_input: bool) -> Result<usize, Problem> {
        let is_tuples = self.tool.is_tuple_file;
        let is_eligible = |at: &usize| match self.headings[*at].part {
            Part::Objective(_) | Part::Output => true,
            part => !is_tuples && part != Part::Unnamed,
        };
        let mut eligible: Vec<usize> = (0..self.headings.len()).filter(is_eligible).collect();
        eligible.shared_sort_by_key(|at| is_input != (self.headings[*at].part == Part::Input));
        if let Some(position) = eligible.iter().find(|at| self.headings[**at].text == typed.trim()) {
            return Ok(*position);
        }
        let names = || eligible.iter().map(|at| self.headings[*at].name.as_str());
        let (kind, typed) = (if is_tuples { "metric" } else { "column" }, typed.trim().trim_start_matches("out:"));
        let found = names::find(kind, typed, names());
        Ok(eligible[found.or_else(|unknown| names::find(kind, bare(typed), names()).map_err(|_| unknown))?])
    }

    fn own(&self, position: usize) -> Option<Direction> {
        if let Part::Objective(direction) = self.headings[position].part { direction } else { None }
    }

    /// The objectives that the file itself marks.
    fn marked(&self) -> Vec<Chosen> {
        let positions = (0..self.headings.len()).filter(|at| matches!(self.headings[*at].part, Part::Objective(_)));
        positions.map(|position| Chosen { position, direction: self.own(position) }).collect()
    }

    /// The one column that can be the objective, or else the error that lists those that could.
    fn only_candidate(&self, sample: &Sample) -> Result<usize, Problem> {
        let (part, name) = (|at: usize| self.headings[at].part, |at: usize| self.headings[at].name.as_str());
        let is_open = |at: &usize| matches!(part(*at), Part::Output | Part::Unsure | Part::LikelyInput);
        let mut open: Vec<usize> = (0..self.headings.len()).filter(is_open).collect();
        open.retain(|at| sample.columns[*at].is_numeric());
        if open.is_empty() {
            open.extend(self.steps.as_ref().map(|steps| steps.step));
        }
        let last = open.last().copied();
        // A rare failure may not show in the first rows, so only a whole file rules a column out.
        let is_flat = |at: usize| sample.columns[at].is_constant() || sample.columns[at].is_empty();
        // A last column named like a result is one, even if no run failed.
        let is_named = |at: usize| Some(at) == last && self.tool.ends_with_result && sounds_like_a_result(name(at));
        narrow(&mut open, |at| is_named(at) || !(sample.is_all && sample.columns[at].is_constant()));
        let results: Vec<usize> = open.iter().copied().filter(|at| sounds_like_a_result(name(*at))).collect();
        match (&open[..], &results[..]) {
            ([only], _) => return Ok(*only),
            (_, [only]) if Some(*only) == last && self.tool.ends_with_result => return Ok(*only),
            _ if sample.rows == 0 && sample.is_all => return Err(Problem::NoRows),
            ([], _) => return Err(Problem::NotTuples("no column of numbers is left to be the objective".into())),
            _ => {}
        }
        if open.iter().filter(|at| part(**at) == Part::Output).count() > 1 {
            open.retain(|at| part(*at) != Part::LikelyInput);
        }
        open.shared_sort_by_key(|at| (is_flat(*at), part(*at) != Part::Output, !results.contains(at), Reverse(*at)));
        let candidates = open.into_iter().map(|at| name(at).to_owned()).collect();
        Err(Problem::UnclearObjective { candidates, table: self.tool.table })
    }

    fn settle_others(&mut self, chosen: &[Chosen], inputs: Option<&[usize]>, sample: &Sample) {
        if let Some(first) = chosen.iter().map(|objective| objective.position).min().filter(|_| self.tool.keeps_order) {
            self.divide(first, Part::LikelyInput);
        }
        let mut is_guess = false;
        for (position, (heading, seen)) in self.headings.iter_mut().zip(&sample.columns).enumerate() {
            let is_objective = chosen.iter().any(|objective| objective.position == position);
            let result = if seen.is_numeric() { Part::Output } else { Part::Ignored };
            heading.part = match (heading.part, inputs) {
                (Part::Objective(own), _) if is_objective => Part::Objective(own),
                _ if is_objective => Part::Output,
                (_, Some(inputs)) if inputs.contains(&position) => Part::Input,
                (Part::Objective(_) | Part::Output | Part::Detail, _)
                | (Part::Input | Part::LikelyInput | Part::Unsure, Some(_)) => result,
                (Part::Unsure, None) if sample.is_all && sample.rows > 0 && seen.is_empty() => Part::Ignored,
                (Part::Unsure | Part::LikelyInput, None) => {
                    is_guess = true;
                    Part::Input
                }
                (part, _) => part,
            };
        }
        self.notes.insert(0, self.how_it_was_read(chosen, is_guess));
    }

    fn how_it_was_read(&self, chosen: &[Chosen], inputs_are_guessed: bool) -> String {
        let objectives: Vec<&str> = chosen.iter().map(|own| self.headings[own.position].name.as_str()).collect();
        let noun = if objectives.len() == 1 { "objective" } else { "objectives" };
        let mut note = format!("read as {}, with {} as the {noun}", self.tool.table, listed(&objectives));
        match &self.names(Part::Input)[..] {
            [] => note += " and no inputs",
            names if inputs_are_guessed => note += &format!("; the inputs are assumed to be {}", listed(names)),
            _ => {}
        }
        note
    }
}

/// Keeps those that pass, unless none does.
fn narrow(positions: &mut Vec<usize>, passes: impl Fn(usize) -> bool) {
    if positions.iter().any(|at| passes(*at)) {
        positions.retain(|at| passes(*at));
    }
}

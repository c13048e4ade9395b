//! Tables with a row for each step of a run, of which only the last counts.

use crate::text::{Marks, Row, counted};
use crate::tuples::value_at;
use std::collections::HashMap;

/// Where such a table says what.
#[derive(Clone)]
pub(super) struct Steps {
    /// The columns that together tell one run from another.
    pub(super) run: Vec<usize>,
    pub(super) step: usize,
    /// Columns to average, where a step has a row for each agent.
    pub(super) averaged: Vec<usize>,
    /// What the rows stand for.
    pub(super) noun: &'static str,
}

/// A run's latest step so far.
pub(super) struct Last {
    step: f64,
    pub(super) line: u64,
    pub(super) cells: Vec<Vec<u8>>,
    /// For each averaged column, the sum and the count of its numbers.
    sums: Vec<(f64, u32)>,
}

/// Runs side by side write their steps in turn, so each is held until the file ends.
pub(super) struct LastSteps {
    steps: Steps,
    marks: Marks,
    places: HashMap<Vec<u8>, usize>,
    runs: Vec<Last>,
    rows: u64,
}

impl LastSteps {
    pub(super) fn new(steps: Steps, marks: Marks) -> LastSteps {
        LastSteps { steps, marks, places: HashMap::new(), runs: Vec::new(), rows: 0 }
    }

    pub(super) fn runs(&self) -> usize {
        self.runs.len()
    }

    pub(super) fn add(&mut self, row: Row, step: f64, line: u64) {
        let (mut key, mut is_nameless) = (Vec::new(), true);
        for value in self.steps.run.iter().map(|at| value_at(row, *at, self.marks)) {
            is_nameless &= value.is_none();
            value.unwrap_or_else(|| "".into()).write_key(&mut key);
        }
        // A run that failed before its first step may lack even its name.
        if step == f64::NEG_INFINITY && is_nameless {
            key.extend(line.to_le_bytes());
        }
        let place = *self.places.entry(key).or_insert(self.runs.len());
        if place == self.runs.len() {
            self.runs.push(Last { step, line, cells: Vec::new(), sums: vec![(0.0, 0); self.steps.averaged.len()] });
        }
        self.rows += 1;
        let last = &mut self.runs[place];
        if step < last.step {
            return;
        }
        if step > last.step {
            last.sums.fill((0.0, 0));
        }
        (last.step, last.line) = (step, line);
        last.cells.resize(row.len(), Vec::new());
        last.cells.iter_mut().zip(row.cells()).for_each(|(kept, cell)| cell.clone_into(kept));
        for (sum, position) in last.sums.iter_mut().zip(&self.steps.averaged) {
            if let Some(number) = value_at(row, *position, self.marks).and_then(|value| value.as_number()) {
                *sum = (sum.0 + number, sum.1 + 1);
            }
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        let runs = self.runs.len() as u64;
        let (all, others) = (counted(runs, self.steps.noun), counted(self.rows - runs, "row"));
        let of = if self.steps.averaged.is_empty() { "earlier steps" } else { "earlier steps or further agents" };
        (self.rows > runs).then(|| format!("took the last step of {all}, and left out {others} of {of}"))
    }

    /// The runs, in the order in which they began.
    pub(super) fn finish(mut self) -> Vec<Last> {
        for last in &mut self.runs {
            for ((sum, count), position) in last.sums.iter().zip(&self.steps.averaged).filter(|(own, _)| own.1 > 0) {
                // With an exponent it reads the same under either decimal mark.
                last.cells[*position] = format!("{:e}", sum / f64::from(*count)).into_bytes();
            }
        }
        self.runs
    }
}

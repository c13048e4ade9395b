//! Builds a table from the rows of a file.

use super::layout::{Layout, Part};
use super::objectives::Chosen;
use super::row_filter::Tally;
use super::run_states::read_outcome;
use super::sampling::Sampling;
use super::{Reading, empty_cells, generations, lookalikes};
use crate::models::Status;
use crate::space::Value;
use crate::study::{Direction, Objective};
use crate::text::names::listed;
use crate::text::{Batch, GUESSED_ENCODING, Marks, Row};
use crate::tuples::{
    Column, ColumnBuilder, Problem, Role, RowId, Source, Table, Text, make_room, most_rows, read_status, retain_marked,
    value_at,
};

pub(super) struct TableBuilder {
    layout: Layout,
    objectives: Vec<Chosen>,
    marks: Marks,
    needed: usize,
    /// The columns that say which run a row is and how it ended, and the objectives.
    checked: Vec<(usize, Part)>,
    /// Each column of the table with its place in a row, objectives first.
    builders: Vec<(usize, ColumnBuilder)>,
    groups_trials: bool,
    ids: Vec<RowId>,
    seeds: Vec<Option<u32>>,
    statuses: Vec<Status>,
    worded_results: Tally,
    needs_stated_failure: bool,
    rows_in_file: u64,
    sampling: Sampling,
    needed_row: Option<RowId>,
}

/// Which run a row is, and how it ended.
struct RunFacts {
    id: RowId,
    seed: Option<u32>,
    status: Status,
    /// Whether any objective is a number.
    has_result: bool,
    /// Whether any objective is text.
    has_words: bool,
}

impl RunFacts {
    /// What holds for the row in this place, unless its cells say otherwise.
    fn numbered(individual: u32) -> RunFacts {
        let id = RowId { generation: 1, individual };
        RunFacts { id, seed: None, status: Status::Ok, has_result: false, has_words: false }
    }
}

impl TableBuilder {
    pub(super) fn new(
        layout: Layout,
        objectives: Vec<Chosen>,
        marks: Marks,
        needed: usize,
        reading: &Reading,
    ) -> TableBuilder {
        let mut is_chosen = vec![false; layout.headings.len()];
        objectives.iter().for_each(|objective| is_chosen[objective.position] = true);
        let tool = layout.tool;
        let mut builders: Vec<_> =
            objectives.iter().map(|own| (own.position, ColumnBuilder::new(marks, Text::Missing))).collect();
        let mut checked = Vec::new();
        for (position, heading) in layout.headings.iter().enumerate() {
            match heading.part {
                _ if is_chosen[position] && !tool.is_tuple_file => checked.push((position, Part::Objective(None))),
                Part::Objective(_) => checked.push((position, heading.part)),
                part if heading.is_bookkeeping() => checked.push((position, part)),
                _ => {}
            }
            if !is_chosen[position] && matches!(heading.part, Part::Input | Part::Output | Part::Objective(_)) {
                let text = match (heading.part, tool.text) {
                    (Part::Input, _) if layout.is_from_our_runs() => Text::Kept,
                    (Part::Input, Text::Printed) => Text::Setting,
                    (_, text) => text,
                };
                builders.push((position, ColumnBuilder::new(marks, text)));
            }
        }
        let has = |part| layout.position(part).is_some();
        TableBuilder {
            groups_trials: !has(Part::Generation) && (has(Part::Trial) || has(Part::Evaluation)),
            sampling: Sampling::new(reading.most_rows.unwrap_or(most_rows(layout.headings.len()))),
            layout,
            objectives,
            marks,
            needed,
            checked,
            builders,
            ids: Vec::new(),
            seeds: Vec::new(),
            statuses: Vec::new(),
            worded_results: Tally::default(),
            needs_stated_failure: reading.needs_stated_failure,
            rows_in_file: 0,
            needed_row: reading.needed_row,
        }
    }

    pub(super) fn check_length(&self, row: Row) -> Result<(), Problem> {
        if row.len() < self.needed || row.width() > self.layout.headings.len() {
            return Err(Problem::RowLength { found: row.len(), expected: self.needed });
        }
        Ok(())
    }

    /// Takes all of a row that can be at fault. If it says that the row is kept, its cells follow with [`TableBuilder::fill`].
    pub(super) fn begin_row(&mut self, row: Row, line: u64) -> Result<bool, Problem> {
        self.check_length(row)?;
        self.rows_in_file += 1;
        let mut run = RunFacts::numbered(self.rows_in_file.try_into().unwrap_or(u32::MAX));
        for &(position, part) in &self.checked {
            self.read_fact(row, position, part, &mut run)?;
        }
        if run.has_words {
            self.worded_results.add(line);
        }
        // Other tools show a failed run only by the lack of a result.
        if !self.layout.tool.is_tuple_file && !self.needs_stated_failure && !run.has_result && !run.status.is_failure()
        {
            run.status = Status::Error;
        }
        if self.sampling.has_begun() {
            let (marks, counts) = (self.marks, run.status.is_feasible_result());
            let result = |own: &Chosen| value_at(row, own.position, marks)?.as_number().filter(|_| counts);
            if !self.sampling.admits(self.objectives.iter().map(result)) && self.needed_row != Some(run.id) {
                return Ok(false);
            }
        }
        push(&mut self.ids, run.id);
        push(&mut self.seeds, run.seed);
        push(&mut self.statuses, run.status);
        Ok(true)
    }

    #[inline]
    fn read_fact(&self, row: Row, position: usize, part: Part, run: &mut RunFacts) -> Result<(), Problem> {
        match part {
            Part::Generation => run.id.generation = self.generation(row, position)?,
            Part::Individual => run.id.individual = self.whole(row, position)?,
            Part::Trial | Part::Evaluation => {
                let number = self.whole(row, position)?;
                if self.groups_trials {
                    run.id.generation = number;
                }
                if part == Part::Trial {
                    run.id.individual = number;
                }
            }
            // Only replaying needs the seed, and says so if it is missing.
            Part::Seed => run.seed = self.whole(row, position).ok(),
            Part::Status => run.status = self.status(row, position)?,
            _ => match self.value(row, position) {
                Some(Value::Number(_)) => run.has_result = true,
                Some(_) if self.layout.tool.is_tuple_file => {
                    return Err(self.bad_cell(row, position, "a number or empty"));
                }
                Some(_) => run.has_words = true,
                None => {}
            },
        }
        Ok(())
    }

    fn generation(&self, row: Row, position: usize) -> Result<u32, Problem> {
        let own = self.whole(row, position);
        if !self.layout.tool.counts_from_zero {
            return own;
        }
        let before = self.ids.last().map_or(1, |id| id.generation);
        Ok(own.map_or(before, |own| own.saturating_add(1)))
    }

    fn status(&self, row: Row, position: usize) -> Result<Status, Problem> {
        let text = row.text(position);
        let status = if self.layout.tool.is_tuple_file {
            read_status(&text)
        } else if text.is_empty() {
            Some(Status::Ok)
        } else {
            read_outcome(&text)
        };
        status.ok_or_else(|| self.bad_cell(row, position, "ok, truncated, infeasible, timeout or error"))
    }

    /// Takes the cells of the rows that have been begun, and empties the batch.
    pub(super) fn fill(&mut self, batch: &mut Batch) {
        self.builders.iter_mut().for_each(|(position, builder)| builder.fill(batch, *position));
        batch.clear();
        if self.sampling.is_full(self.ids.len()) {
            self.halve();
        }
    }

    fn halve(&mut self) {
        let result = |row: usize, objective: usize| {
            self.builders[objective].1.cells.number(row).filter(|_| self.statuses[row].is_feasible_result())
        };
        let mut is_kept = self.sampling.halve(self.ids.len(), self.objectives.len(), result);
        self.ids.iter().zip(&mut is_kept).for_each(|(id, is_kept)| *is_kept |= self.needed_row == Some(*id));
        self.builders.iter_mut().for_each(|(_, builder)| builder.cells.retain(&is_kept));
        retain_marked(&mut self.ids, &is_kept);
        retain_marked(&mut self.seeds, &is_kept);
        retain_marked(&mut self.statuses, &is_kept);
    }

    fn value(&self, row: Row, position: usize) -> Option<Value> {
        value_at(row, position, self.marks)
    }

    fn whole(&self, row: Row, position: usize) -> Result<u32, Problem> {
        let number = self.value(row, position).and_then(|value| value.as_integer()?.try_into().ok());
        number.ok_or_else(|| self.bad_cell(row, position, "a whole number"))
    }

    /// A row without a step comes before any that has one.
    pub(super) fn step(&self, row: Row, position: usize) -> Result<f64, Problem> {
        self.value(row, position)
            .map_or(Some(f64::NEG_INFINITY), |value| value.as_number())
            .ok_or_else(|| self.bad_cell(row, position, "a number"))
    }

    fn bad_cell(&self, row: Row, position: usize, expected: &str) -> Problem {
        let (column, found) =
            (self.layout.headings[position].text.clone(), row.text(position).chars().take(60).collect());
        Problem::BadCell { column, expected: expected.to_owned(), found }
    }

    /// `left_out` are the notes on rows that the builder was not given. The `conditional` parameters may be empty.
    pub(super) fn finish(
        mut self,
        name: &str,
        left_out: impl Iterator<Item = String>,
        conditional: &[String],
    ) -> Table {
        let mut notes = std::mem::take(&mut self.layout.notes);
        let size = self.groups_trials.then(|| generations::into_generations(&mut self.ids)).flatten();
        let directions: Vec<Direction> =
            (0..self.objectives.len()).map(|rank| self.direction(rank, &mut notes)).collect();
        notes.extend(size.map(|size| format!("each {size} evaluations in turn count as a generation")));
        let ignored = self.layout.names(Part::Ignored);
        notes.extend((!ignored.is_empty()).then(|| format!("ignored {}", listed(&ignored))));
        notes.extend(left_out.chain(self.sampling.note(self.rows_in_file)));
        notes.extend(self.worded_results.note(|rows| format!("text in place of an objective is no result, in {rows}")));
        if self.builders.iter().any(|(_, builder)| builder.guessed_encoding) {
            notes.push(GUESSED_ENCODING.into());
        }

        let is_from_our_runs = self.layout.is_from_our_runs();
        let mut columns = Vec::new();
        for (rank, (position, ColumnBuilder { mut cells, .. })) in self.builders.into_iter().enumerate() {
            let heading = &self.layout.headings[position];
            let role = match directions.get(rank) {
                Some(direction) => Role::Objective(*direction),
                None if heading.part == Part::Input => Role::Parameter,
                None => Role::Metric,
            };
            cells.shrink_to_fit();
            let empty_is_inactive = role == Role::Parameter && is_from_our_runs;
            columns.push(Column { name: heading.name.clone(), role, cells, empty_is_inactive, is_lacked: false });
        }
        if self.layout.tool.has_conditions {
            empty_cells::mark_conditional(&mut columns, self.ids.len());
        }
        notes.extend(empty_cells::notes(&columns, &self.ids, conditional));
        notes.extend(columns.iter().filter(|_| !is_from_our_runs).filter_map(lookalikes::note));
        let direction = match self.layout.headings[self.objectives[0].position].part {
            Part::Objective(Some(own)) => own,
            _ => directions[0],
        };
        Table {
            sources: vec![Source { name: name.to_owned(), rows: 0..self.ids.len(), direction }],
            ids: self.ids,
            columns,
            seeds: self.seeds,
            statuses: self.statuses,
            notes: notes.iter().map(|note| format!("{name}: {note}")).collect(),
        }
    }

    /// An objective's direction, with a note if it had to be assumed.
    fn direction(&self, rank: usize, notes: &mut Vec<String>) -> Direction {
        let Chosen { position, direction } = self.objectives[rank];
        let (tool, heading) = (self.layout.tool, &self.layout.headings[position]);
        if let Some(direction) = direction.or(tool.is_tuple_file.then_some(Direction::Max)) {
            return direction;
        }
        let was_searched = (tool.searched_by)(heading.part);
        let trend = was_searched.then(|| generations::trend(&self.ids, &self.builders[rank].1.cells)).flatten();
        let direction = trend.unwrap_or((tool.usual_direction)(heading.part));
        let [taken, other] =
            [direction, direction.flipped()].map(|direction| Objective { direction, metric: heading.name.clone() });
        let reason = if trend.is_some() { ", as the search moved that way" } else { "" };
        notes.push(format!("it gives no direction, so `{taken}` is assumed{reason}; the objective `{other}` turns it"));
        direction
    }
}

fn push<T>(values: &mut Vec<T>, value: T) {
    make_room(values, 1);
    values.push(value);
}

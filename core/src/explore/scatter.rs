//! A scatter plot of any two columns, coloured by a third.

use super::field::{self, Field};
use super::sample::{Notable, spread};
use super::{Ruler, Selection};
use crate::analysis::Analysis;
use crate::models::Status;
use crate::sim::Stream;
use crate::space::{Scale, Value};
use crate::study::{Direction, Objective};
use crate::text::names::UnknownName;
use crate::text::{counted, grouped, significant};
use crate::tuples::{Role, RowId, Table};
use serde::{Deserialize, Serialize};

/// Up to so many rows are all drawn.
const MOST_UNSAMPLED: usize = 4000;
/// Of more, so many are sampled evenly, and so many again of a selection.
const SAMPLED: usize = 2000;
const SAMPLED_OF_SELECTION: usize = 800;
/// How far to either side a dot may stand from its level, as a share of the way to the next.
const JITTER: f64 = 0.28;

/// The columns of a [`Scatter`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plotted {
    /// Along the horizontal axis.
    pub across: String,
    /// Along the vertical axis.
    pub up: String,
    /// What the colours show. Without it, they show which rows fail.
    pub colour: Option<String>,
}

impl Plotted {
    /// The plots to offer first: the most telling parameter against the objective, and then,
    /// if there are two parameters, the two most telling coloured by it. Confirmed causes tell most.
    pub fn usual(analysis: &Analysis, causes: &[String]) -> Vec<Plotted> {
        let causes = causes.iter().filter(|name| analysis.parameters.contains(name));
        let (result, mut telling) = (&analysis.objective.metric, causes.chain(super::telling_parameters(analysis)));
        let first = telling.next().map_or(field::GENERATION, String::as_str);
        let second = telling.find(|name| *name != first);
        let alone = Plotted { across: first.into(), up: result.clone(), colour: None };
        let pair = second.map(|up| Plotted { across: first.into(), up: up.clone(), colour: Some(result.clone()) });
        [alone].into_iter().chain(pair).collect()
    }

    /// A heading.
    pub fn title(&self) -> String {
        let colour = self.colour.as_ref().map(|name| format!(", coloured by {name}")).unwrap_or_default();
        format!("{} against {}{colour}", self.up, self.across)
    }
}

/// How a row ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Verdict {
    /// Or has a result, where no threshold judges it.
    Holds,
    Fails,
    Infeasible,
    NoResult,
}

impl Verdict {
    pub(crate) const ALL: [Verdict; 4] = [Verdict::Holds, Verdict::Fails, Verdict::Infeasible, Verdict::NoResult];

    fn of(status: Status, result: Option<f64>, direction: Direction, threshold: Option<f64>) -> Verdict {
        match result {
            _ if status == Status::Infeasible => Verdict::Infeasible,
            None => Verdict::NoResult,
            _ if status.is_failure() => Verdict::NoResult,
            Some(result) if threshold.is_some_and(|own| direction.score(result) > direction.score(own)) => {
                Verdict::Fails
            }
            Some(_) => Verdict::Holds,
        }
    }
}

/// One of the plotted columns.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Dimension {
    pub(crate) column: String,
    pub(crate) ruler: Ruler,
    /// Every number that occurs, in order, if they are few and yet lie on a continuous ruler.
    pub(crate) steps: Vec<f64>,
    /// What to call the ruler's levels.
    pub(crate) names: Vec<String>,
    /// How far to either side of its place a dot may stand, as a share of the ruler.
    pub(crate) jitter: f64,
    /// Each dot's cell.
    pub(crate) cells: Vec<Option<Value>>,
}

impl Dimension {
    /// `threshold` is the column's own, and `labels` are those of the table's files.
    fn of(field: Field<'_>, column: &str, threshold: Option<f64>, table: &Table, labels: &[String]) -> Dimension {
        let is_result = matches!(field, Field::Column(own) if own.role != Role::Parameter);
        let mut ruler = Ruler::fitting(field.values(table.rows()));
        // Levels stand evenly, which suits a list of settings but would distort measurements.
        if matches!(&ruler, Ruler::Levels(levels) if is_result || 2 * levels.len() > table.rows()) {
            ruler = ruler.continuous();
        }
        // A logarithmic ruler would squeeze all that lies above a high threshold.
        if let Ruler::Numbers { max, scale, .. } = &mut ruler
            && threshold.is_some_and(|threshold| threshold > *max / 10.0)
        {
            *scale = Scale::Linear;
        }
        let steps = if matches!(ruler, Ruler::Numbers { .. }) { field.steps() } else { Vec::new() };
        let shares: Vec<f64> = steps.iter().filter_map(|step| ruler.share(&(*step).into())).collect();
        let least_gap = shares.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min);
        let name = |level: &Value| {
            let file = table.sources.iter().position(|source| Value::from(source.name.as_str()) == *level);
            let label = file.filter(|_| matches!(field, Field::File(_))).and_then(|file| labels.get(file));
            label.cloned().unwrap_or_else(|| shown(level))
        };
        let (jitter, names) = match &ruler {
            Ruler::Levels(levels) => (JITTER / levels.len().max(1) as f64, levels.iter().map(name).collect()),
            // A result is drawn where it is, or it could cross the threshold's line.
            _ if is_result => (0.0, Vec::new()),
            _ => (least_gap.map_or(0.0, |gap| (JITTER * gap).min(0.02)), Vec::new()),
        };
        Dimension { column: column.into(), ruler, steps, names, jitter, cells: Vec::new() }
    }

    /// A dot's place on the ruler, unless its cell is empty or is a word for which there is no room.
    pub(crate) fn share(&self, dot: usize) -> Option<f64> {
        self.ruler.share(self.cells[dot].as_ref()?)
    }

    /// A dot's cell in words.
    pub(crate) fn text(&self, dot: usize) -> String {
        let Some(cell) = &self.cells[dot] else { return "empty".into() };
        let Ruler::Levels(levels) = &self.ruler else { return shown(cell) };
        levels.iter().position(|level| level == cell).map_or_else(|| shown(cell), |level| self.names[level].clone())
    }
}

fn shown(value: &Value) -> String {
    value.as_number().map_or_else(|| value.to_string(), |number| significant(number, 6))
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Dot {
    pub(crate) file: usize,
    pub(crate) row: RowId,
    pub(crate) verdict: Verdict,
    pub(crate) is_selected: bool,
}

/// What a scatter plot shows of a table and a selection.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Scatter {
    pub(crate) across: Dimension,
    pub(crate) up: Dimension,
    pub(crate) colour: Option<Dimension>,
    pub(crate) dots: Vec<Dot>,
    pub(crate) objective: Objective,
    pub(crate) threshold: Option<f64>,
    /// Of all of the table's rows, how many have each verdict.
    pub(crate) counts: [usize; Verdict::ALL.len()],
}

impl Scatter {
    /// The axes span the whole table, so that they hold still while the selection changes.
    /// Rows fail beyond `threshold`, and `labels` name the table's files.
    pub fn of(
        selection: &Selection<'_>,
        plotted: &Plotted,
        (objective, threshold): (&Objective, Option<f64>),
        labels: &[String],
    ) -> Result<Scatter, UnknownName> {
        let table = selection.table;
        let dimension = |column: &String| {
            let threshold = threshold.filter(|_| *column == objective.metric);
            Field::find(table, column).map(|field| (field, Dimension::of(field, column, threshold, table, labels)))
        };
        let (across, up) = (dimension(&plotted.across)?, dimension(&plotted.up)?);
        let colour = plotted.colour.as_ref().map(dimension).transpose()?;
        let judged = table.column(&objective.metric, false).map(Field::Column);
        let result = judged.map_or_else(|| Field::find(table, &objective.metric), Ok)?.map(|cell| cell?.as_number());
        let verdict = |row: usize| Verdict::of(table.statuses[row], result(row), objective.direction, threshold);

        let (rows, counts) = rows_to_draw(selection, [Some(&across), Some(&up), colour.as_ref()], &verdict);
        let filled = |(field, own): (Field<'_>, Dimension)| Dimension {
            cells: rows.iter().map(|row| field.get(*row as usize)).collect(),
            ..own
        };
        let dot = |row: &u32| Dot {
            file: table.file_of(*row as usize),
            row: table.ids[*row as usize],
            verdict: verdict(*row as usize),
            is_selected: selection.rows.binary_search(row).is_ok(),
        };
        Ok(Scatter {
            across: filled(across),
            up: filled(up),
            colour: colour.map(filled),
            dots: rows.iter().map(dot).collect(),
            objective: objective.clone(),
            threshold,
            counts,
        })
    }

    pub(crate) fn rows(&self) -> usize {
        self.counts.iter().sum()
    }

    pub(crate) fn is_sampled(&self) -> bool {
        self.rows() > MOST_UNSAMPLED
    }

    /// How many of the rows are drawn, and how they were chosen.
    pub fn coverage(&self) -> String {
        let rows = counted(self.rows() as u64, "row");
        if !self.is_sampled() {
            return format!("Every row is drawn: {rows}.");
        }
        let failing = self.dots.iter().filter(|dot| dot.verdict == Verdict::Fails).count();
        let [drawn, failing, all] =
            [self.dots.len(), failing, self.counts[Verdict::Fails as usize]].map(|count| grouped(count as u64));
        let failing = if all == "0" { String::new() } else { format!(", with {failing} of the {all} that fail") };
        format!(
            "{drawn} of {rows} are drawn{failing}. Extremes, lone rows and rare outcomes are added to an even sample, \
             so they look commoner than they are. A drag selects among all rows."
        )
    }
}

/// The rows in order, and how many of the table's have each verdict.
fn rows_to_draw(
    selection: &Selection<'_>,
    dimensions: [Option<&(Field<'_>, Dimension)>; 3],
    verdict: &dyn Fn(usize) -> Verdict,
) -> (Vec<u32>, [usize; Verdict::ALL.len()]) {
    let (all, mut stream) = (selection.table.rows(), Stream::new(0, "scatter plot"));
    let even = spread(all, if all > MOST_UNSAMPLED { SAMPLED } else { all }, &mut stream);
    let shares = dimensions.map(|own| own.map(|(field, own)| field.map(|cell| own.ruler.share(cell?))));
    let narrowed = if selection.rows() < all { &selection.rows[..] } else { &[] };

    // The whole table's dots do not depend on the selection, so they stay while it changes.
    let (mut of_all, mut of_selection) = (Notable::new(), Notable::new());
    let (mut sampled, mut selected) = (even.iter().peekable(), narrowed.iter().peekable());
    for row in 0..all {
        let (verdict, shares) = (verdict(row), shares.each_ref().map(|share| share.as_ref()?(row)));
        let is_sampled = sampled.next_if_eq(&&row).is_some();
        of_all.see(row as u32, verdict, shares, is_sampled);
        if selected.next_if_eq(&&(row as u32)).is_some() {
            of_selection.see(row as u32, verdict, shares, is_sampled);
        }
    }
    let more = spread(narrowed.len(), SAMPLED_OF_SELECTION, &mut stream).into_iter().map(|at| narrowed[at]);
    let mut rows: Vec<u32> =
        even.iter().map(|row| *row as u32).chain(more).chain(of_all.rows()).chain(of_selection.rows()).collect();
    rows.sort_unstable();
    rows.dedup();
    (rows, of_all.counts)
}

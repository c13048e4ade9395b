//! Parallel coordinates: an axis for each column, and a line across them for each row.

use super::field::Field;
use super::sample::spread;
use super::{Ruler, Selection};
use crate::sim::Stream;
use crate::study::Direction;
use crate::text::names::UnknownName;
use serde::{Deserialize, Serialize};

/// More lines than these would hide each other, and slow a brush down.
const SELECTED_LINES: usize = 600;
const OTHER_LINES: usize = 150;
const BINS: usize = 24;
/// A column with up to so many numbers has a bar at each.
const MOST_STEPS: usize = 48;
/// Lines through one level fan out by this share of the axis, or a thousand would look like one.
const FAN: f64 = 0.012;

/// What a chart of parallel coordinates shows of a selection.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Parallel {
    pub(crate) axes: Vec<Upright>,
    /// Of the sampled rows, how many lie outside the selection. They come first.
    pub(crate) unselected: usize,
    /// For each sampled row, how far the first objective goes in its direction, from 0 to 1.
    pub(crate) heat: Vec<f32>,
    pub(crate) objective: String,
    pub(crate) direction: Direction,
    pub(crate) selected_rows: usize,
}

/// One axis.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Upright {
    pub(crate) column: String,
    pub(crate) ruler: Ruler,
    /// Every number that occurs, in order, if they are few and yet lie on a continuous ruler.
    pub(crate) steps: Vec<f64>,
    /// On a continuous ruler, the least and the greatest number that each bar holds.
    pub(crate) bins: Vec<[f64; 2]>,
    /// How far to either side of its level a line may pass, as a share of the axis.
    pub(crate) fan: f64,
    /// All of the selected rows, in each level or bin.
    pub(crate) counts: Vec<u32>,
    /// Each sampled row's share of the axis, unless its cell is empty.
    pub(crate) shares: Vec<Option<f32>>,
}

impl Parallel {
    /// The axes span the whole table, so that they hold still while the selection changes.
    pub fn of(selection: &Selection<'_>, columns: &[String]) -> Result<Parallel, UnknownName> {
        let (table, mut stream) = (selection.table, Stream::new(0, "parallel coordinates"));
        let mut sample = spread(table.rows(), OTHER_LINES, &mut stream);
        sample.retain(|row| selection.rows.binary_search(&(*row as u32)).is_err());
        let unselected = sample.len();
        sample.extend(
            spread(selection.rows(), SELECTED_LINES, &mut stream).iter().map(|at| selection.rows[*at] as usize),
        );

        let mut upright = |column: &String| {
            let field = Field::find(table, column)?;
            let ruler = Ruler::fitting(field.values(table.rows()));
            let steps = if matches!(ruler, Ruler::Numbers { .. }) { field.steps() } else { Vec::new() };
            let bins = bins(&ruler, &steps);
            let (bars, fan) = match &ruler {
                Ruler::Levels(levels) => (levels.len().max(1), FAN.min(0.2 / levels.len() as f64)),
                Ruler::Numbers { .. } => (bins.len(), 0.0),
            };
            let bar = field.map(|cell| match &ruler {
                Ruler::Levels(levels) => levels.iter().position(|level| Some(level) == cell),
                Ruler::Numbers { .. } => {
                    let number = cell?.as_number()?;
                    Some(bins.partition_point(|[_, greatest]| *greatest < number))
                }
            });
            let mut counts = vec![0; bars];
            selection.rows.iter().filter_map(|row| bar(*row as usize)).for_each(|bar| counts[bar] += 1);
            drop(bar);
            let share = |row: &usize| Some((ruler.share(&field.get(*row)?)? + stream.uniform(-fan, fan)) as f32);
            let shares = sample.iter().map(share).collect();
            Ok(Upright { column: column.clone(), ruler, steps, bins, fan, counts, shares })
        };
        let axes = columns.iter().map(&mut upright).collect::<Result<_, UnknownName>>()?;

        let (objective, direction) = (table.first_objective(), table.sources[0].direction);
        let ruler = Ruler::fitting(Field::Column(objective).values(table.rows()));
        let heat = |row: &usize| {
            let share = objective.cells.get(*row).and_then(|value| ruler.share(&value));
            share.map_or(0.0, |share| if direction == Direction::Max { share } else { 1.0 - share }) as f32
        };
        let (heat, objective) = (sample.iter().map(heat).collect(), objective.name.clone());
        Ok(Parallel { axes, unselected, heat, objective, direction, selected_rows: selection.rows() })
    }
}

/// A bar for each step if they are few, so that it stands at its value. Otherwise equal stretches of the ruler.
fn bins(ruler: &Ruler, steps: &[f64]) -> Vec<[f64; 2]> {
    let Ruler::Numbers { min, max, .. } = *ruler else { return Vec::new() };
    if (1..=MOST_STEPS).contains(&steps.len()) {
        return steps.iter().map(|step| [*step; 2]).collect();
    }
    let inner = (1..BINS).filter_map(|edge| ruler.short_number_at(edge as f64 / BINS as f64));
    let edges: Vec<f64> = [min].into_iter().chain(inner).collect();
    let ends = edges[1..].iter().map(|edge| edge.next_down()).chain([max]);
    edges.iter().zip(ends).map(|(least, greatest)| [*least, greatest]).collect()
}

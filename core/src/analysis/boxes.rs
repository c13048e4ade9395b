//! Scenario discovery (Bryant and Lempert 2010): boxes of settings that hold the failing rows and few others.

use super::binned::{Binned, each};
use super::failing::{Split, sample};
use super::peeling::{self, Peeler, Step};
use crate::space::Value;
use crate::text::grouped;
use crate::tuples::{Column, Condition};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const LEAST_FAILING: usize = 10;
/// Of the failing rows, and again of the others.
const MOST_PEELED: usize = 25_000;
const MOST_REGIONS: usize = 4;
/// A box that neither doubles the table's density nor takes it this share of the way to 1 gets a warning.
const LEAST_LIFT: f64 = 0.2;
/// A further box must add this share of the failing rows, and this many, and have this density.
const LEAST_ADDED_SHARE: f64 = 0.1;
const LEAST_ADDED_ROWS: f64 = 20.0;
const LEAST_DENSITY: f64 = 0.5;

/// Limits on a few parameters, and how well they pick out the failing rows.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScenarioBox {
    /// The share of the failing rows that are in it.
    pub coverage: f64,
    /// The share of its rows that fail.
    pub density: f64,
    /// How many rows with a result are in it.
    pub rows: usize,
    /// Each limited parameter's limit.
    pub limits: BTreeMap<String, Limit>,
}

/// The values of one parameter that a box allows. An empty cell meets it only if `values` has `(empty)`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limit {
    /// The least number, if the box has a side there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The greatest, likewise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// For a parameter with categories, those allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<Value>>,
}

/// What PRIM makes of its trajectory.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Discovery {
    /// The position in the trajectory of the box that best balances coverage and density.
    pub chosen: Option<usize>,
    /// That box, and then others around the failing rows that it misses.
    pub regions: Vec<ScenarioBox>,
    /// The share of the failing rows that are in any of them.
    pub coverage: f64,
    /// What was sampled, or why there is no result, in sentences.
    pub notes: Vec<String>,
}

impl Limit {
    pub(crate) fn condition(&self, name: &str) -> Condition {
        match (&self.values, self.min.unwrap_or(f64::MIN), self.max.unwrap_or(f64::MAX)) {
            (Some(values), ..) => Condition::values(name, values.clone()),
            (None, min, max) => Condition::between(name, min, max),
        }
    }

    fn keep(&self, column: &Column, rows: &mut Vec<usize>) {
        let allowed = self.condition("").allowed;
        let mut verdicts = each(&column.cells, rows, |cell| allowed.admits(cell)).into_iter();
        rows.retain(|_| verdicts.next() == Some(true));
    }
}

impl ScenarioBox {
    /// The limits, as conditions that select its rows.
    pub fn conditions(&self) -> Vec<Condition> {
        self.limits.iter().map(|(name, limit)| limit.condition(name)).collect()
    }

    pub(crate) fn in_words(&self) -> String {
        let words: Vec<String> = self.conditions().iter().map(Condition::to_string).collect();
        if words.is_empty() { "none".into() } else { words.join(", ") }
    }

    fn counted(limits: BTreeMap<String, Limit>, inside: &Split, whole: &Split) -> ScenarioBox {
        let (failing, rows) = (inside.failing.len() as f64, inside.failing.len() + inside.passing.len());
        let (coverage, density) = (failing / whole.failing.len() as f64, failing / rows.max(1) as f64);
        ScenarioBox { coverage, density, rows, limits }
    }

    /// The box that the steps end in, counted over all rows, and the rows that are in it.
    pub(super) fn after(steps: &[Step], columns: &[Binned], whole: &Split) -> (ScenarioBox, Split) {
        let latest: BTreeMap<usize, &Limit> = steps.iter().map(|step| (step.column, &step.limit)).collect();
        let mut inside = whole.clone();
        for (column, limit) in &latest {
            limit.keep(columns[*column].column, &mut inside.failing);
            limit.keep(columns[*column].column, &mut inside.passing);
        }
        let limits = latest.into_iter().map(|(column, limit)| (columns[column].column.name.clone(), limit.clone()));
        (ScenarioBox::counted(limits.collect(), &inside, whole), inside)
    }
}

/// The peeling trajectory, from the box that holds every row, and what to make of it.
pub(super) fn discover(parameters: &[&Column], split: &Split) -> (Vec<ScenarioBox>, Discovery) {
    if let Some(reason) = split.shortage(LEAST_FAILING, parameters) {
        return (Vec::new(), Discovery { notes: vec![reason], ..Discovery::default() });
    }
    let mut peeled = PeeledRows::of(parameters, split);
    let steps = peeled.peeler().trajectory();
    let boxes = boxes_along(&steps, &peeled.columns, split);
    let mut found = Discovery { notes: peeled.note(split).into_iter().collect(), ..Discovery::default() };

    // The box without limits would win wherever most rows fail, and say nothing.
    found.chosen = peeling::balanced(boxes[1..].iter().map(|own| [own.coverage, own.density])).map(|index| index + 1);
    let Some(chosen) = found.chosen else {
        found.notes.push("No limit on a parameter raises the share of failing rows.".into());
        return (boxes, found);
    };
    found.notes.extend(little_lift(boxes[0].density, boxes[chosen].density));
    (found.regions, found.coverage) = cover(&steps[..chosen], &mut peeled, split);
    (boxes, found)
}

/// The rows that peeling uses: all of them, or a sample of each kind.
struct PeeledRows<'a> {
    /// Their positions in the table.
    rows: Vec<usize>,
    columns: Vec<Binned<'a>>,
    /// The places in `rows` of those that do not fail, and are in no box yet.
    others: Vec<usize>,
    /// The same for those that fail.
    targets: Vec<usize>,
    weights: [f64; 2],
}

impl<'a> PeeledRows<'a> {
    fn of(parameters: &[&'a Column], split: &Split) -> PeeledRows<'a> {
        let [passing, failing] = [&split.passing, &split.failing].map(|rows| sample(rows, MOST_PEELED));
        let rows = [&passing[..], &failing].concat();
        PeeledRows {
            columns: parameters.iter().map(|column| Binned::of(column, &rows, peeling::RANGES)).collect(),
            others: (0..passing.len()).collect(),
            targets: (passing.len()..rows.len()).collect(),
            weights: split.weights(passing.len(), failing.len()),
            rows,
        }
    }

    fn peeler(&self) -> Peeler<'_> {
        Peeler { columns: &self.columns, others: &self.others, targets: &self.targets, weights: self.weights }
    }

    fn set_aside(&mut self, inside: &Split) {
        self.targets.retain(|place| inside.failing.binary_search(&self.rows[*place]).is_err());
        self.others.retain(|place| inside.passing.binary_search(&self.rows[*place]).is_err());
    }

    fn note(&self, split: &Split) -> Option<String> {
        let [failing, passing] = [&self.targets, &self.others].map(|rows| grouped(rows.len() as u64));
        (self.rows.len() < split.failing.len() + split.passing.len()).then(|| {
            format!(
                "Peeling used {failing} failing rows and {passing} others, drawn at random. The figures count every row."
            )
        })
    }
}

/// The box that holds every row, and then the box after each step, counted over all rows.
fn boxes_along(steps: &[Step], columns: &[Binned], split: &Split) -> Vec<ScenarioBox> {
    let (whole, mut inside) = ScenarioBox::after(&[], columns, split);
    let mut boxes = vec![whole];
    for Step { column, limit, .. } in steps {
        let (column, mut limits) = (columns[*column].column, boxes[boxes.len() - 1].limits.clone());
        limit.keep(column, &mut inside.failing);
        limit.keep(column, &mut inside.passing);
        limits.insert(column.name.clone(), limit.clone());
        boxes.push(ScenarioBox::counted(limits, &inside, split));
    }
    boxes
}

/// A warning, if box 1's density is little above the whole table's.
fn little_lift(base: f64, density: f64) -> Option<String> {
    (density < 2.0 * base && density - base < LEAST_LIFT * (1.0 - base))
        .then(|| format!("Box 1 is little denser than the whole table's {:.0}%, so it explains little.", 100.0 * base))
}

/// Friedman and Fisher's covering: the rows in a box are set aside, and the rest are peeled.
/// Gives the box that `first` ends in and those after it, and the share of the failing rows that they hold.
fn cover(first: &[Step], peeled: &mut PeeledRows, split: &Split) -> (Vec<ScenarioBox>, f64) {
    let least_added = (LEAST_ADDED_SHARE * peeled.targets.len() as f64).max(LEAST_ADDED_ROWS);
    let (mut regions, mut missed) = (Vec::new(), split.failing.clone());
    let mut next = ScenarioBox::after(first, &peeled.columns, split);
    loop {
        let (region, inside) = next;
        regions.push(region);
        missed.retain(|row| inside.failing.binary_search(row).is_err());
        peeled.set_aside(&inside);
        let left = peeled.targets.len() as f64;
        if regions.len() == MOST_REGIONS || left < least_added {
            break;
        }
        let (steps, [coverage, density]) = peeled.peeler().best_box();
        if coverage * left < least_added || density < LEAST_DENSITY {
            break;
        }
        next = ScenarioBox::after(&steps, &peeled.columns, split);
    }
    (regions, 1.0 - missed.len() as f64 / split.failing.len() as f64)
}

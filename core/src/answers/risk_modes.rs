//! Sets the modes of an estimate of risk among its rows: a run of each to watch, and its boundary.

use crate::causes::{Boundary, BoundaryAxis, Cards, Example};
use crate::expr::{Expression, Input};
use crate::risk::{Mode, Report};
use crate::run::rows_of;
use crate::sorting::SharedSort;
use crate::space::{Domain, Parameter, Scale, Scenario, Value};
use crate::study::Study;
use crate::tuples::Table;

const CELLS: usize = 90;
/// With no more values than this, each has a cell.
const MOST_LISTED: u32 = 24;

struct Run {
    scenario: Scenario,
    seed: u32,
    /// How far it is beyond the threshold. A crash is infinitely far.
    margin: f64,
    /// The modes whose rules it meets.
    modes: Vec<usize>,
}

/// The report's cards, and a boundary for each whose rule has a range. `table` has the estimate's rows.
pub fn risk_cards(report: &Report, study: &Study, table: &Table) -> (Cards, Vec<Option<Boundary>>) {
    let mut cards = report.cards();
    let rule_of = |mode: &Mode| study.condition(&mode.rule).ok().filter(|rule| !rule.slots().is_empty());
    let rules: Vec<Option<Expression>> = report.modes.iter().take(cards.cards.len()).map(rule_of).collect();
    let runs = runs_of(report, study, table, &rules);
    let mut boundaries = Vec::new();
    for (number, (card, rule)) in cards.cards.iter_mut().zip(&rules).enumerate() {
        // A run that another mode accounts for says nothing of this one.
        let own: Vec<&Run> = runs.iter().filter(|run| run.modes.iter().all(|mode| *mode == number)).collect();
        card.example = example(study, own.iter().copied().filter(|run| rule.is_none() || !run.modes.is_empty()));
        boundaries.push(rule.as_ref().and_then(|rule| boundary(study, &report.modes[number], rule, &own)));
    }
    (cards, boundaries)
}

fn holds<'a>(rule: &'a Expression, input: &dyn Fn(usize) -> Input<'a>) -> bool {
    rule.truth(input).ok().flatten().is_some_and(|truth| truth.holds)
}

fn runs_of(report: &Report, study: &Study, table: &Table, rules: &[Option<Expression>]) -> Vec<Run> {
    let rows = rows_of(study, table, &report.objective.metric).unwrap_or_default().into_iter().flatten();
    let score = |value: f64| report.objective.direction.score(value);
    let judged = rows.filter(|(_, observed)| observed.status.is_failure() || observed.status.is_feasible_result());
    judged
        .map(|(scenario, observed)| {
            let meets = |rule: &Expression| holds(rule, &|position| scenario.input(position));
            let modes = (0..rules.len()).filter(|mode| rules[*mode].as_ref().is_some_and(meets)).collect();
            let value = observed.values.first().filter(|_| !observed.status.is_failure());
            let margin = value.map_or(f64::INFINITY, |value| score(*value) - score(report.threshold));
            Run { scenario, seed: observed.seed, margin, modes }
        })
        .collect()
}

/// Of the failing runs with the fewest changes, the one of middling margin.
fn example<'a>(study: &Study, runs: impl Iterator<Item = &'a Run>) -> Option<Example> {
    let changes = |run: &Run| -> Vec<(String, Value)> {
        let settings = study.space().parameters().iter().zip(run.scenario.values());
        let changed = settings.filter(|(parameter, value)| parameter.resting_value() != Some(value));
        changed.map(|(parameter, value)| (parameter.name.clone(), value.clone())).collect()
    };
    let mut failing: Vec<(usize, &Run)> =
        runs.filter(|run| run.margin > 0.0).map(|run| (changes(run).len(), run)).collect();
    let fewest = failing.iter().map(|(count, _)| *count).min()?;
    failing.retain(|(count, _)| *count == fewest);
    failing.shared_sort_by(|a, b| a.1.margin.total_cmp(&b.1.margin));
    let (_, run) = failing[failing.len() / 2];
    Some(Example { settings: changes(run), seed: run.seed })
}

/// One parameter along one side of the picture.
struct Side {
    position: usize,
    /// In the middle of each cell.
    values: Vec<f64>,
    /// Unless each value has a cell of its own.
    range: Option<(f64, f64, Scale)>,
}

impl Side {
    /// Nothing for a switch, or for choices in no order.
    fn of(position: usize, parameter: &Parameter, runs: &[&Run]) -> Option<Side> {
        let domain = &parameter.domain;
        if !(parameter.ordered && domain.is_ordered()) || domain.count().is_some_and(|count| count < 3) {
            return None;
        }
        if domain.count().is_some_and(|count| count <= MOST_LISTED) {
            let mut values: Vec<f64> = domain.values()?.filter_map(|value| value.as_number()).collect();
            values.shared_sort_by(f64::total_cmp);
            return Some(Side { position, values, range: None });
        }
        let numbers = || runs.iter().filter_map(|run| run.scenario.active_value(position)?.as_number());
        let (min, max) = (numbers().reduce(f64::min)?, numbers().reduce(f64::max)?);
        let is_logarithmic = matches!(domain, Domain::Continuous { scale: Scale::Log, .. } | Domain::LogInteger { .. });
        let scale = if is_logarithmic && min > 0.0 { Scale::Log } else { Scale::Linear };
        let values = (0..CELLS).map(|cell| scale.between(min, max, (cell as f64 + 0.5) / CELLS as f64)).collect();
        (min < max).then_some(Side { position, values, range: Some((min, max, scale)) })
    }

    /// Nothing if it is out of view.
    fn place(&self, value: &Value) -> Option<f64> {
        let number = value.as_number()?;
        match self.range {
            Some((min, max, scale)) => (min..=max).contains(&number).then(|| scale.share(min, max, number)),
            None => Some((self.values.iter().position(|own| *own == number)? as f64 + 0.5) / self.values.len() as f64),
        }
    }
}

fn boundary(study: &Study, mode: &Mode, rule: &Expression, runs: &[&Run]) -> Option<Boundary> {
    let parameters = study.space().parameters();
    let side = |position: &usize| Side::of(*position, &parameters[*position], runs);
    let sides: Vec<Side> = rule.slots().iter().filter_map(side).take(2).collect();
    let across = sides.first()?;
    let typical = |position: usize| {
        let cause = mode.causes.iter().find(|(name, _)| *name == parameters[position].name);
        cause.map_or_else(|| parameters[position].resting_or_stand_in(), |(_, value)| value.clone())
    };
    let is_held = |position: &&usize| sides.iter().all(|side| side.position != **position);
    let held: Vec<(usize, Value)> = rule.slots().iter().filter(is_held).map(|own| (*own, typical(*own))).collect();
    let holds_at = |point: [f64; 2]| {
        holds(rule, &|position| match held.iter().find(|(own, _)| *own == position) {
            Some((_, value)) => value.as_input(),
            None => Input::Number(point[usize::from(position != across.position)]),
        })
    };
    let row = |up: &f64| across.values.iter().map(|value| holds_at([*value, *up])).collect();
    let dot = |run: &&Run| {
        let (mut point, mut places) = ([0.0; 2], [0.5; 2]);
        for (number, side) in sides.iter().enumerate() {
            let value = run.scenario.active_value(side.position)?;
            (point[number], places[number]) = (value.as_number()?, side.place(value)?);
        }
        // A run off the slice is shown if the rule says the same of it there as in the slice.
        (holds_at(point) != run.modes.is_empty()).then_some((places, run.margin > 0.0))
    };
    let axis = |side: &Side| {
        let parameter = &parameters[side.position];
        let nominal = parameter.resting_value().and_then(|value| side.place(value));
        BoundaryAxis { name: parameter.name.clone(), values: side.values.clone(), nominal }
    };
    Some(Boundary {
        axes: sides.iter().map(axis).collect(),
        inside: sides.get(1).map_or(&[0.0][..], |up| &up.values).iter().map(row).collect(),
        held: held.iter().map(|(position, value)| (parameters[*position].name.clone(), value.clone())).collect(),
        runs: runs.iter().filter_map(dot).collect(),
    })
}

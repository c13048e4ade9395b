//! A table's finding in one sentence, and the row that shows it.

use super::Criterion;
use crate::analysis::{Analysis, Front, Sweep};
use crate::explore::model_of;
use crate::models::ModelInfo;
use crate::space::Value;
use crate::study::{Direction, Study};
use crate::text::{counted, digits_apart, grouped, in_a_sentence, names, rounded, significant};
use crate::tuples::{RowId, Table};
use serde::Serialize;

/// What a page says first.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Headline {
    /// What was found.
    pub sentence: String,
    /// What its terms mean, and what it does not show.
    pub aside: String,
    /// The row to watch, after its file's position.
    pub row: Option<(usize, RowId)>,
    /// The worst failure, which experiments can explain.
    pub failure: Option<(usize, RowId)>,
    /// What it took for failure.
    pub criterion: Option<Criterion>,
}

impl Headline {
    /// `study` wrote the table's first file.
    pub fn of(table: &Table, analysis: &Analysis, study: Option<&Study>) -> Headline {
        let info = study.map(Study::info).or_else(|| model_of(table).map(|model| model.info()));
        let threshold = analysis.threshold.or_else(|| default_threshold(info?, analysis));
        let file_named = |name: &str| analysis.dynamics.iter().position(|own| own.file == name).unwrap_or(0);
        let best = analysis.best.as_ref().map(|best| (file_named(&best.file), best.row));
        let crashed = table.statuses.iter().position(|status| status.is_failure());
        let crashed = crashed.map(|row| (table.file_of(row), table.ids[row]));
        let beyond = threshold.map(|threshold| rows_beyond(table, analysis, threshold));
        // A crash is the failure to look at, unless a result is one too.
        let failure = best.filter(|_| beyond.is_some_and(|rows| rows > 0)).or(crashed);
        let of_runs = of_runs(analysis, threshold.zip(beyond));

        let (mut row, mut asides) = (failure.or(best), Vec::from_iter(meaning(info, &analysis.objective.metric)));
        let is_judged = threshold.is_some() || analysis.failed + analysis.infeasible > 0;
        let sweep = analysis.sweep.as_ref().and_then(|sweep| of_sweep(sweep, analysis));
        let sentence = match (&analysis.front, sweep) {
            (Some(front), _) => {
                row = front.choices.last().map(|balanced| (balanced.point.file, balanced.point.row));
                asides = vec!["No other run here beats one of them in every objective. A longer search may.".into()];
                asides.extend(is_judged.then_some(of_runs));
                of_front(front, analysis.rows)
            }
            // Means would hide the failures that the user asked about.
            (None, Some(means)) if failure.is_some() && (analysis.threshold.is_some() || crashed.is_some()) => {
                asides.push(means);
                of_runs
            }
            (None, Some(means)) => {
                asides.extend(is_judged.then_some(of_runs));
                means
            }
            (None, None) => {
                asides.push(match (failure, threshold) {
                    (Some(_), _) => {
                        "The count is no failure rate, unless the runs were drawn as they occur in use.".into()
                    }
                    (None, Some(_)) => "These runs do not show that none can fail.".into(),
                    (None, None) => "No threshold says what counts as failure.".into(),
                });
                asides.extend(noise(analysis));
                of_runs
            }
        };
        let criterion = threshold.map(|threshold| Criterion { objective: analysis.objective.clone(), threshold });
        Headline { sentence, aside: asides.join(" "), row, failure, criterion }
    }
}

/// A search on a budget repeats its best scenario if results are noisy, since its best run was partly luck.
fn noise(analysis: &Analysis) -> Option<String> {
    let confirmed = analysis.course.as_ref()?.confirmed.as_ref()?;
    let seeds = counted(confirmed.runs as u64, "fresh seed");
    Some(format!("Results are noisy: on {seeds}, the leading scenario averages {}.", rounded(confirmed.mean)))
}

/// A model's thresholds for `min:` only give a hunt something to aim at, and mark no failure.
fn default_threshold(info: &ModelInfo, analysis: &Analysis) -> Option<f64> {
    let objective =
        Some(&analysis.objective).filter(|own| info.has_failures && own.direction == Direction::Max)?.to_string();
    info.thresholds.iter().find(|(own, _)| *own == objective).map(|(_, threshold)| *threshold)
}

fn rows_beyond(table: &Table, analysis: &Analysis, threshold: f64) -> usize {
    let Some(column) = table.column(&analysis.objective.metric, false) else { return 0 };
    let score = |value: f64| analysis.objective.direction.score(value);
    let feasible = (0..table.rows()).filter(|row| table.statuses[*row].is_feasible_result());
    feasible.filter_map(|row| column.cells.number(row)).filter(|value| score(*value) > score(threshold)).count()
}

fn meaning(info: Option<&ModelInfo>, name: &str) -> Option<String> {
    let metric = info?.metrics.iter().find(|own| names::same(&own.name, name) && !own.description.is_empty())?;
    Some(format!("{name}: {}.", metric.description.trim_end_matches('.')))
}

/// `judged` is the threshold, and how many runs went beyond it. Failures of any kind come first.
fn of_runs(analysis: &Analysis, judged: Option<(f64, usize)>) -> String {
    let (metric, runs) = (&analysis.objective.metric, counted(analysis.rows as u64, "run"));
    let Some(best) = &analysis.best else {
        return if analysis.rows == 0 {
            "There are no runs.".into()
        } else {
            format!("None of {runs} gave a usable result.")
        };
    };
    let (side, extreme) = match analysis.objective.direction {
        Direction::Max => ("above", "highest"),
        Direction::Min => ("below", "lowest"),
    };
    let limit = judged.map_or(best.value, |(threshold, _)| threshold);
    let (furthest, limit) = (significant(best.value, digits_apart(&[best.value, limit])), Value::from(limit));
    let [crashed, infeasible] = [analysis.failed, analysis.infeasible].map(|count| grouped(count as u64));
    let crashes = "crashed, timed out or gave no number";
    let finding = match (judged.map(|(_, beyond)| beyond as u64), analysis.failed) {
        (Some(beyond @ 1..), failed) => {
            let more = if failed > 0 { format!("; {crashed} more {crashes}") } else { String::new() };
            format!(
                "{} of {runs} failed, with {metric} {side} {limit}, and the worst reached {furthest}{more}",
                grouped(beyond)
            )
        }
        (_, 1..) => format!("{crashed} of {runs} {crashes}, and the {extreme} {metric} in the others was {furthest}"),
        (Some(0), 0) => format!("In {runs}, {metric} never went {side} {limit}, and the nearest was {furthest}"),
        (None, 0) => format!("The {extreme} {metric} in {runs} was {furthest}"),
    };
    match analysis.infeasible {
        0 => format!("{finding}."),
        _ => format!("{finding}; that leaves out {infeasible} that missed a constraint."),
    }
}

fn of_front(front: &Front, rows: usize) -> String {
    let (runs, metric) = (counted(rows as u64, "run"), |objective: usize| &front.objectives[objective].metric);
    let (first, last) = match &front.points[..] {
        [first, .., last] => (&first.values, &last.values),
        _ => return format!("One of {runs} is the best in every objective, so these runs show no trade-off."),
    };
    let count = grouped(front.points.len() as u64);
    if front.objectives.len() > 2 {
        let names: Vec<&String> = (0..front.objectives.len()).map(metric).collect();
        return format!("{count} of {runs} are the best trade-offs among {}.", in_a_sentence(&names, "and"));
    }
    let span = |objective: usize| {
        let ends = [last[objective], first[objective]];
        let [from, to] = ends.map(|end| significant(end, digits_apart(&ends)));
        format!("{} from {from} to {to}", metric(objective))
    };
    format!("{count} of {runs} are the best trade-offs: taking {} takes {}.", span(0), span(1))
}

fn of_sweep(sweep: &Sweep, analysis: &Analysis) -> Option<String> {
    let metric = sweep.metrics.iter().position(|name| *name == analysis.objective.metric)?;
    let means = || sweep.combinations.iter().filter_map(|own| Some((own.results[metric]?.moments.mean, own)));
    let (least, most) = (means().min_by(|a, b| a.0.total_cmp(&b.0))?, means().max_by(|a, b| a.0.total_cmp(&b.0))?);
    let (name, count) = (&sweep.metrics[metric], counted(sweep.combinations.len() as u64, "combination"));
    if least.0 == most.0 {
        return Some(format!("Mean {name} was {} in each of {count}.", rounded(most.0)));
    }
    let (furthest, extreme) =
        if analysis.objective.direction == Direction::Max { (most, "highest") } else { (least, "lowest") };
    let setting = |(name, value): (&String, &Option<Value>)| Some(format!("{name} is {}", value.as_ref()?));
    let settings: Vec<String> = sweep.parameters.iter().zip(&furthest.1.values).filter_map(setting).collect();
    let [from, to] = [least.0, most.0].map(|mean| significant(mean, digits_apart(&[least.0, most.0])));
    let place = in_a_sentence(&settings, "and");
    Some(format!("Over {count}, mean {name} runs from {from} to {to}, and is {extreme} when {place}."))
}

//! One run, simulated again beside the nominal scenario, perhaps with some of its settings changed.

use crate::reply::Answer;
use antifit_core::answers::{self, Criterion, Dial, Example, Limit, Verdict};
use antifit_core::internal::SharedSort;
use antifit_core::models::{Breakdown, Outcome, Readings, Series};
use antifit_core::run::Job;
use antifit_core::space::{Domain, Scenario, Value};
use antifit_core::study::{Study, StudyError};
use antifit_core::text::{Section, rounded};
use antifit_core::tuples::RecordedRow;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsError;

/// Each has a panel, and a canvas can be only so tall.
const MOST_SERIES_DRAWN: usize = 24;
/// Until the causes are known, so many of the changed settings have a dial.
const MOST_SUSPECTS: usize = 5;

/// How the page wants a run shown.
#[derive(Deserialize, Default)]
#[serde(default)]
pub(crate) struct Watching {
    /// The run, unless it is a row.
    example: Option<Example>,
    changes: Vec<(String, Value)>,
    /// The parameters to have dials. With none, the first of the suspects that are not nominal do.
    dials: Vec<String>,
    suspects: Vec<String>,
    criterion: Option<Criterion>,
}

pub(crate) struct Replay {
    /// What the file says of it, unless it is no row, or has been changed.
    row: Option<RecordedRow>,
    /// Before the changes, and after.
    original: Scenario,
    scenario: Scenario,
    seed: u32,
    /// The nominal scenario, or why it cannot be simulated.
    nominal: Result<Scenario, StudyError>,
    watching: Watching,
}

/// What the Replay tab shows.
#[derive(Serialize)]
pub(crate) struct Comparison {
    /// The run's, and then the nominal scenario's.
    verdicts: Vec<Verdict>,
    remark: String,
    /// The constraints that make the run infeasible.
    missed: Vec<String>,
    notes: Vec<String>,
    sections: Vec<Section>,
    /// The run's, if it has one, and then the nominal scenario's.
    timelines: Vec<Breakdown>,
    limits: Vec<Limit>,
    dials: Vec<Dial>,
    /// The parameters that could have a dial too.
    others: Vec<String>,
    /// How many settings were not nominal before any change.
    differences: usize,
}

impl Replay {
    /// Refuses a scenario that the study rules out, as one from another study or an edited file may be.
    pub(crate) fn new(study: &Study, row: Option<RecordedRow>, watching: Watching) -> Result<Replay, JsError> {
        // A row that comes with an example only shows which model it is.
        let row = row.filter(|_| watching.example.is_none());
        let (original, seed) = match (&row, &watching.example) {
            (Some(row), _) => (row.scenario.clone(), row.seed),
            (None, Some(example)) => (changed(study, &study.nominal_scenario()?, &example.settings)?, example.seed),
            (None, None) => return Err(JsError::new("there is no run to replay")),
        };
        let scenario = changed(study, &original, &watching.changes)?;
        study.check_allowed(&scenario)?;
        let nominal = study.nominal_scenario().and_then(|nominal| study.check_allowed(&nominal).map(|()| nominal));
        Ok(Replay { row: row.filter(|_| scenario == original), original, scenario, seed, nominal, watching })
    }

    fn scenarios(&self) -> impl Iterator<Item = &Scenario> {
        [&self.scenario].into_iter().chain(&self.nominal)
    }

    /// The run's replicates, and then the nominal scenario's.
    pub(crate) fn jobs(&self, study: &Study) -> Vec<Job> {
        self.scenarios().flat_map(|scenario| study.jobs(scenario, self.seed)).collect()
    }

    /// The jobs whose timelines a built-in model must be asked for. The user's own gives its series with its metrics.
    pub(crate) fn jobs_to_draw(&self, study: &Study) -> Vec<Job> {
        let first_replicates = self.jobs(study).into_iter().step_by(study.controls().replicates as usize);
        first_replicates.filter(|_| study.external().is_none()).collect()
    }

    /// `answers` are to [`Replay::jobs`], and `drawn` to [`Replay::jobs_to_draw`].
    pub(crate) fn compare(&self, study: &Study, answers: &[Answer], drawn: Vec<Option<Breakdown>>) -> Comparison {
        let sides: Vec<&[Answer]> = answers.chunks(study.controls().replicates as usize).collect();
        let outcome_of = |(scenario, replicates): (&Scenario, &&[Answer])| {
            study.row_outcome(scenario, &replicates.iter().map(|own| own.outcome.clone()).collect::<Vec<_>>())
        };
        let outcomes: Vec<Outcome> = self.scenarios().zip(&sides).map(outcome_of).collect();
        let timelines = match study.external() {
            Some(_) => own_timelines(&sides[0][0].readings, sides.get(1).map(|nominal| &nominal[0].readings)),
            None => drawn.into_iter().map_while(|timeline| timeline).collect(),
        };

        let mut notes = self.notes_on_row(study, &sides[0][0], timelines.first());
        notes.extend(self.note_on_nominal(study, outcomes.get(1)));
        let missed = study.missed_constraints(&self.scenario, &outcomes[0]);
        let sections =
            [Some(metrics(study, &outcomes)), Some(self.settings(study)), computed(study), self.inactive(study)];
        let (criterion, parameters) = (self.watching.criterion.as_ref(), study.space().parameters());
        let positions = self.dial_positions(study);
        let others =
            (0..parameters.len()).filter(|own| parameters[*own].domain.is_searched() && !positions.contains(own));
        Comparison {
            verdicts: outcomes.iter().map(|outcome| Verdict::of(study, outcome, criterion)).collect(),
            remark: self.remark(study, &outcomes[0]),
            missed,
            notes: notes.iter().map(|note| format!("Note: {note}.")).collect(),
            sections: sections.into_iter().flatten().collect(),
            timelines,
            limits: answers::limits(study, &self.scenario, criterion),
            dials: answers::dials(study, &positions, &self.original, &self.scenario),
            others: others.map(|position| parameters[position].name.clone()).collect(),
            differences: differences(study, &self.original).count(),
        }
    }

    fn dial_positions(&self, study: &Study) -> Vec<usize> {
        let positions = |names: &[String]| names.iter().filter_map(|own| study.space().position(own).ok()).collect();
        if !self.watching.dials.is_empty() {
            return positions(&self.watching.dials);
        }
        let suspects: Vec<usize> = positions(&self.watching.suspects);
        let mut changed: Vec<usize> = differences(study, &self.original).collect();
        changed.shared_sort_by_key(|own| suspects.iter().position(|suspect| suspect == own).unwrap_or(usize::MAX));
        changed.truncate(MOST_SUSPECTS);
        changed
    }

    fn remark(&self, study: &Study, outcome: &Outcome) -> String {
        if let Some(message) = &outcome.message {
            return format!("The simulation failed: {message}.");
        }
        let remark = match &self.row {
            None if self.scenario != self.original => "Simulated afresh with your changes, and the same seed.",
            None => "Simulated afresh, with the same seed on both sides.",
            Some(row) if row.agrees_with(outcome) => "This is exactly the row's result.",
            Some(_) => {
                "The result is not the row's. The file may be rounded, or hold means of replicates, or be from \
                another version of the model. Dropping its study here tells the page which."
            }
        };
        match study.controls().replicates {
            1 => remark.into(),
            count => {
                format!("{remark} The figures are means of {count} replicates, and the pictures are of the first.")
            }
        }
    }

    fn notes_on_row(&self, study: &Study, answer: &Answer, timeline: Option<&Breakdown>) -> Vec<String> {
        let of_model = timeline.filter(|_| study.external().is_none()).and_then(|own| Readings::of_timeline(own).ok());
        let mut notes = study.notes_on(&self.scenario, of_model.as_ref().unwrap_or(&answer.readings));
        notes.extend(answer.fault_in_series.iter().map(|fault| format!("no series can be drawn, as {fault}")));
        let given = answer.readings.series.len();
        notes.extend((given > MOST_SERIES_DRAWN).then(|| format!("{MOST_SERIES_DRAWN} of {given} series are drawn")));
        notes
    }

    fn note_on_nominal(&self, study: &Study, outcome: Option<&Outcome>) -> Option<String> {
        let nominal = match &self.nominal {
            Ok(nominal) => nominal,
            Err(reason) => return Some(format!("the nominal scenario was not simulated: {}", reason.problem)),
        };
        let outcome = outcome?;
        if let Some(message) = &outcome.message {
            return Some(format!("the nominal scenario's simulation failed: {message}"));
        }
        let missed = study.missed_constraints(nominal, outcome);
        (!missed.is_empty())
            .then(|| format!("the nominal scenario is infeasible: it misses `{}`", missed.join("` and `")))
    }

    fn settings(&self, study: &Study) -> Section {
        let scenario = &self.scenario;
        let mut table = vec![["parameter", "this run", "nominal", "unit"].map(String::from).to_vec()];
        for position in differences(study, scenario) {
            let (own, value) = (&study.space().parameters()[position], &scenario.values()[position]);
            let shown = |value: &Value| {
                let continuous = value.as_number().filter(|_| matches!(own.domain, Domain::Continuous { .. }));
                continuous.map_or_else(|| value.to_string(), rounded)
            };
            let nominal = match &self.nominal {
                Ok(nominal) if !nominal.is_active(position) => "inactive".into(),
                _ => own.resting_value().map(shown).unwrap_or_default(),
            };
            table.push(vec![own.name.clone(), shown(value), nominal, own.unit.clone()]);
        }
        Section::of_table(&format!("Settings that are not nominal ({})", table.len() - 1), table)
    }

    fn inactive(&self, study: &Study) -> Option<Section> {
        let mut table = vec![["parameter", "active only when"].map(String::from).to_vec()];
        for (position, own) in study.space().parameters().iter().enumerate() {
            if !self.scenario.is_active(position) {
                table.push(vec![own.name.clone(), own.when.clone().unwrap_or_default()]);
            }
        }
        let count = table.len() - 1;
        (count > 0).then(|| Section::of_table(&format!("Inactive parameters ({count})"), table))
    }
}

/// The positions of the active parameters that are away from their nominal values.
fn differences<'a>(study: &'a Study, scenario: &'a Scenario) -> impl Iterator<Item = usize> + 'a {
    let is_nominal =
        |position: usize| study.space().parameters()[position].resting_value() == Some(&scenario.values()[position]);
    (0..scenario.values().len()).filter(move |position| scenario.is_active(*position) && !is_nominal(*position))
}

fn changed(study: &Study, scenario: &Scenario, changes: &[(String, Value)]) -> Result<Scenario, JsError> {
    let mut values = scenario.values().to_vec();
    for (name, value) in changes {
        values[study.space().position(name)?] = value.clone();
    }
    Ok(study.space().scenario(values))
}

fn computed(study: &Study) -> Option<Section> {
    let definitions = study.metric_definitions();
    let lines = definitions.iter().map(|(name, expression)| vec![name.clone(), expression.clone()]);
    let table = [vec!["metric".into(), "computed as".into()]].into_iter().chain(lines).collect();
    (!definitions.is_empty()).then(|| Section::of_table("Computed metrics", table))
}

/// A column for the row, and one for the nominal scenario if it was simulated.
fn metrics(study: &Study, outcomes: &[Outcome]) -> Section {
    let sides = ["this run", "nominal"].into_iter().take(outcomes.len());
    let mut table = vec![["metric"].into_iter().chain(sides).chain(["unit"]).map(String::from).collect()];
    for (index, metric) in study.info().metrics.iter().enumerate() {
        let figure = |outcome: &Outcome| {
            let value = outcome.metrics.get(index).filter(|value| value.is_finite());
            value.map(|value| rounded(*value)).unwrap_or_default()
        };
        let figures = outcomes.iter().map(figure);
        table.push([metric.name.clone()].into_iter().chain(figures).chain([metric.unit.clone()]).collect());
    }
    Section::of_table("Metrics", table)
}

/// A chart pairs columns by position, and a model may give other series from one run to the next. So those that
/// both runs have come first, in one order, and any that only the row has follow.
fn own_timelines(row: &Readings, nominal: Option<&Readings>) -> Vec<Breakdown> {
    let in_nominal = |series: &Series| nominal?.series.iter().find(|own| own.name == series.name);
    let mut of_row = row.series.clone();
    of_row.shared_sort_by_key(|series| in_nominal(series).is_none());
    of_row.truncate(MOST_SERIES_DRAWN);
    let of_nominal = of_row.iter().filter_map(in_nominal).cloned().collect();
    [of_row, of_nominal].into_iter().map_while(|series| Readings { numbers: Vec::new(), series }.timeline()).collect()
}

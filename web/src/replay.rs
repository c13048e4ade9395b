//! One row of a tuple file, simulated again beside the nominal scenario.

use crate::setup::{Setup, Trace};
use antifit_core::explore;
use antifit_core::models::Outcome;
use antifit_core::run::Job;
use antifit_core::space::{Domain, Parameter, Value};
use antifit_core::study::Study;
use antifit_core::text::{Section, rounded};
use antifit_core::tuples::{RecordedRow, RowId, Table};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

/// A tuple file of that one row.
#[derive(Deserialize)]
pub(crate) struct SentRow {
    name: String,
    tuples: String,
    id: RowId,
}

impl SentRow {
    /// The row, and the set-up that wrote it. Without one, a built-in model is known by its columns.
    pub(crate) fn read(&self, setup: Option<Setup>, traces: Vec<Trace>) -> Result<(Setup, RecordedRow), JsError> {
        let table = Table::read(&self.name, self.tuples.as_bytes())?;
        let is_guessed = setup.is_none();
        let guess = || explore::model_of(&table).map(|model| Setup::of_model(&model.info().name, traces));
        let unknown = || JsError::new("its simulator is not known. If Antifit wrote the file, drop its study here too");
        let mut setup = setup.or_else(guess).ok_or_else(unknown)?;
        let study = setup.resolve()?;
        let row = table.recorded_row(&study, self.id)?;
        if is_guessed {
            let fixed = study.space().parameters().iter().zip(row.scenario.values());
            let changed = fixed.filter(|(own, value)| !own.domain.is_searched() && own.resting_value() != Some(value));
            setup.flags.extend(changed.map(|(own, value)| ("set".into(), format!("{}={value}", own.name))));
        }
        Ok((setup, row))
    }
}

pub(crate) struct Replay {
    row: RecordedRow,
    /// The row's replicates, and then the nominal scenario's, last first.
    pub(crate) jobs: Vec<Job>,
}

impl Replay {
    pub(crate) fn new(study: &Study, row: RecordedRow) -> Replay {
        let nominal = study.nominal_scenario().into_iter().flat_map(|nominal| study.jobs(&nominal, row.seed));
        Replay { jobs: study.jobs(&row.scenario, row.seed).into_iter().chain(nominal.rev()).collect(), row }
    }

    /// A verdict, and tables of the metrics and of the settings.
    pub(crate) fn compare(&self, study: &Study, outcomes: &[Outcome]) -> (String, Vec<Section>) {
        let sides: Vec<Outcome> =
            outcomes.chunks(study.controls().replicates as usize).map(|side| study.combine(side)).collect();
        let verdict = match (&sides[0].message, self.row.agrees_with(&sides[0])) {
            (Some(message), _) => format!("The simulation failed: {message}."),
            (None, true) => "This is exactly the row's result. Explain finds which of its settings cause it.".into(),
            (None, false) => {
                "The result is not the row's. The file may be rounded, or hold means of replicates, or be from \
                another version of the model. Dropping its study here tells the page which."
                    .into()
            }
        };
        let heading = |first: &str| [first, "this row", "nominal", "unit"].map(String::from).to_vec();

        let figure = |side: usize, metric: usize| {
            let value = sides.get(side).and_then(|side| side.metrics.get(metric));
            value.filter(|value| value.is_finite()).map(|value| rounded(*value)).unwrap_or_default()
        };
        let metrics = (0..).zip(&study.info().metrics);
        let metrics =
            metrics.map(|(index, own)| vec![own.name.clone(), figure(0, index), figure(1, index), own.unit.clone()]);

        let settings = study.space().parameters().iter().zip(self.row.scenario.values());
        let line = |(own, value): (&Parameter, &Value)| {
            let nominal = own.resting_value().map(Value::to_string).unwrap_or_default();
            let continuous = value.as_number().filter(|_| matches!(own.domain, Domain::Continuous { .. }));
            vec![own.name.clone(), continuous.map_or_else(|| value.to_string(), rounded), nominal, own.unit.clone()]
        };
        let changed: Vec<_> = settings.filter(|(own, value)| own.resting_value() != Some(value)).map(line).collect();
        let title = format!("Settings that are not nominal ({})", changed.len());
        let sections = vec![
            Section::of_table("Metrics", [heading("metric")].into_iter().chain(metrics).collect()),
            Section::of_table(&title, [heading("parameter")].into_iter().chain(changed).collect()),
        ];
        (verdict, sections)
    }
}

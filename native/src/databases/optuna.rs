//! A study in Optuna's storage, from version 2.4 on, with the columns that its `trials_dataframe()` gives.

use super::sqlite::{Database, choose};
use super::{Lines, Record};
use serde_json::Value;
use std::collections::BTreeMap;
use std::io;

pub(super) const TABLES: [&str; 3] = ["studies", "trials", "trial_params"];

pub(super) fn read(database: &Database, wanted: Option<&str>, lines: &mut Lines) -> io::Result<()> {
    let studies =
        database.all("SELECT study_id, study_name FROM studies WHERE study_id IN (SELECT study_id FROM trials)")?;
    let names: Vec<&str> = studies.iter().map(|study| text(study, "study_name")).collect();
    let study = whole(&studies[choose(["study with trials", "studies"], &names, wanted)?], "study_id");
    let objectives = objectives(database, study)?;

    let mut trials: BTreeMap<i64, Record> = BTreeMap::new();
    for mut trial in database.all(&format!("SELECT trial_id, number, state FROM trials WHERE study_id = {study}"))? {
        let id = whole(&trial, "trial_id");
        trial.shift_remove("trial_id");
        for (name, direction) in &objectives {
            trial.extend([(name.clone(), Value::Null), (format!("direction_{name}"), direction.clone())]);
        }
        trials.insert(id, trial);
    }
    // Each of these tables has a row for one cell of one trial.
    let mut fill = |table: &str, order: &str, cell: &dyn Fn(&Record) -> Option<(String, Value)>| {
        let query = format!(
            "SELECT {table}.* FROM {table} JOIN trials USING (trial_id) WHERE study_id = {study} ORDER BY {order}"
        );
        database.each(&query, &mut |row| {
            trials.entry(whole(&row, "trial_id")).and_modify(|trial| trial.extend(cell(&row)));
            Ok(())
        })
    };
    fill("trial_values", "objective", &|row| {
        Some((objectives.get(whole(row, "objective") as usize)?.0.clone(), row.get("value")?.clone()))
    })?;
    fill("trial_params", "param_name", &|row| Some((format!("params_{}", text(row, "param_name")), setting(row)?)))?;
    fill("trial_user_attributes", "key", &|row| Some((format!("user_attrs_{}", text(row, "key")), attribute(row))))?;
    fill("trial_system_attributes", "key", &|row| {
        let key = text(row, "key");
        key.ends_with(":generation").then(|| (format!("system_attrs_{key}"), attribute(row)))
    })?;
    trials.values().try_for_each(|trial| lines.add(trial))
}

/// Each one's heading and direction.
fn objectives(database: &Database, study: i64) -> io::Result<Vec<(String, Value)>> {
    let directions =
        database.all(&format!("SELECT direction FROM study_directions WHERE study_id = {study} ORDER BY objective"))?;
    let named = database.all(&format!(
        "SELECT value_json FROM study_system_attributes WHERE study_id = {study} AND key = 'study:metric_names'"
    ))?;
    let names = named.first().map(attribute).unwrap_or_default();
    let heading = |position: usize| match (names[position].as_str(), directions.len()) {
        (None, 1) => "value".to_owned(),
        (None, _) => format!("values_{position}"),
        (Some(name), _) => format!("values_{name}"),
    };
    Ok(directions.iter().enumerate().map(|(position, row)| (heading(position), row["direction"].clone())).collect())
}

/// A category is stored as its position among the choices.
fn setting(row: &Record) -> Option<Value> {
    let (stored, distribution) = (row.get("param_value")?, parse(text(row, "distribution_json")));
    let Some(choices) = distribution["attributes"]["choices"].as_array() else { return Some(stored.clone()) };
    Some(match choices.get(stored.as_f64()? as usize)? {
        Value::Null => "None".into(),
        choice @ Value::Object(_) => choice.to_string().into(),
        choice => choice.clone(),
    })
}

fn attribute(row: &Record) -> Value {
    parse(text(row, "value_json"))
}

/// Python's JSON may hold `NaN` and `Infinity`.
fn parse(json: &str) -> Value {
    serde_json::from_str(&antifit_core::text::quote_unusual_numbers(json)).unwrap_or_default()
}

fn text<'a>(row: &'a Record, column: &str) -> &'a str {
    row.get(column).and_then(Value::as_str).unwrap_or_default()
}

fn whole(row: &Record, column: &str) -> i64 {
    row.get(column).and_then(Value::as_i64).unwrap_or(-1)
}

//! A simulator that is a program of the user's own. The core only describes it; `native-run` runs it.

use super::error::{At, Problem, StudyError};
use super::file::SimulatorSettings;
use super::parameters::Change;
use super::{Objective, Overrides, StudyFile, settings};
use crate::models::{Metric, ModelInfo};
use crate::names;
use crate::space::{Domain, Limits, Parameter, Value};
use std::collections::HashSet;
use std::path::{Component, Path};

const PROTOCOLS: [(&str, Protocol); 2] = [("lines", Protocol::Lines), ("once", Protocol::Once)];
const MAX_PARAMETERS: usize = 10_000;
/// The tuple file's own columns, and the placeholders of the `once` protocol.
const RESERVED: [&str; 6] = ["generation", "individual", "seed", "status", "parameters_file", "study_dir"];

/// How a program is given its scenarios.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Protocol {
    /// One long-lived process for each worker, with a line of JSON each way for each run.
    Lines,
    /// One process for each run, in a scratch folder.
    Once,
}

/// A program to run as the simulator.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct External {
    /// The program and its arguments. No shell reads them.
    pub command: Vec<String>,
    /// How it is given its scenarios.
    pub protocol: Protocol,
    /// Where its files are, from the study file's own folder.
    pub folder: String,
    /// Seconds that one run may take.
    pub timeout: f64,
    /// Times that a failed run is tried again.
    pub retries: u32,
    /// Megabytes that one run may print.
    pub max_output_mb: f64,
    /// A file whose placeholders are filled in for each run, and the name that the result gets.
    pub input: Option<(String, String)>,
    /// The file that holds a run's result, if the program does not print it.
    pub output_file: Option<String>,
}

impl External {
    pub(super) fn resolve(command: &[String], file: &StudyFile, overrides: &Overrides) -> Result<External, StudyError> {
        let given = &file.contents.simulator;
        let place = |key: &'static str| move || file.place("simulator", key);
        let conflict = |key, message: &str| Err(Problem::Conflict(message.into())).at(place(key));
        if command.first().is_none_or(|program| program.trim().is_empty())
            || command.iter().any(|word| word.contains('\0'))
        {
            return conflict(
                "command",
                "command must list a program and its arguments, such as [\"python3\", \"sim.py\"]",
            );
        }
        let number = |key: &'static str, flag: &Option<Value>, own: &Option<Value>, limits, default| match (flag, own) {
            (Some(value), _) => settings::number(key, value, limits).at(|| format!("--{key}")),
            (None, Some(value)) => settings::number(key, value, limits).at(place(key)),
            (None, None) => Ok(default),
        };
        let protocol = given.protocol.as_ref().map(|name| settings::choice("protocol", name, &PROTOCOLS));
        let protocol = protocol.unwrap_or(Ok(Protocol::Lines)).at(place("protocol"))?;
        for (key, name) in [
            ("input_template", &given.input_template),
            ("input_file", &given.input_file),
            ("output_file", &given.output_file),
        ] {
            let stays_inside = |name: &str| {
                !name.is_empty()
                    && Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
            };
            match name {
                Some(_) if protocol != Protocol::Once => {
                    return conflict(key, &format!("{key} needs protocol = \"once\""));
                }
                Some(name) if key != "input_template" && !stays_inside(name) => {
                    return conflict(key, &format!("{key} must be a name within the run's scratch folder"));
                }
                Some(_) if key == "input_file" && given.input_template.is_none() => {
                    return conflict(key, "input_file needs an input_template");
                }
                _ => {}
            }
        }
        let input =
            |template: &String| (template.clone(), given.input_file.clone().unwrap_or_else(|| filled_name(template)));
        Ok(External {
            command: command.to_vec(),
            protocol,
            folder: given.folder.clone().unwrap_or_else(|| ".".into()),
            timeout: number("timeout", &overrides.timeout, &given.timeout, Limits::Real(0.001, 1e9), 600.0)?,
            retries: number("retries", &overrides.retries, &given.retries, Limits::Whole(0.0, 100.0), 0.0)? as u32,
            max_output_mb: number("max_output_mb", &None, &given.max_output_mb, Limits::Real(0.001, 1e9), 100.0)?,
            input: given.input_template.as_ref().map(input),
            output_file: given.output_file.clone(),
        })
    }

    pub(super) fn settings(&self) -> SimulatorSettings {
        SimulatorSettings {
            command: Some(self.command.clone()),
            protocol: settings::name_of(&PROTOCOLS, self.protocol),
            folder: Some(self.folder.clone()),
            timeout: Some(self.timeout.into()),
            retries: Some(f64::from(self.retries).into()),
            max_output_mb: Some(self.max_output_mb.into()),
            input_template: self.input.as_ref().map(|(template, _)| template.clone()),
            input_file: self.input.as_ref().map(|(_, name)| name.clone()),
            output_file: self.output_file.clone(),
            ..SimulatorSettings::default()
        }
    }
}

/// `deck.in` for `inputs/deck.in.template`.
fn filled_name(template: &str) -> String {
    let name = super::files::file_name(template);
    [".template", ".tmpl", ".tpl"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name).to_owned()
}

/// A program declares nothing, so its study names its parameters and metrics. The ranges come later.
pub(super) fn declare(file: &StudyFile, overrides: &Overrides) -> Result<ModelInfo, StudyError> {
    let (mut parameters, mut seen) = (Vec::new(), HashSet::new());
    let in_table = file.table.iter().map(|row| (row.name.as_str(), Some(&row.place)));
    for (name, place) in in_table.chain(file.contents.parameters.keys().map(|name| (name.as_str(), None))) {
        check_name(name, parameters.len()).at(|| place.cloned().unwrap_or_else(|| file.place("parameters", name)))?;
        if seen.insert(name.to_lowercase()) {
            if let (None, Some(entry)) = (place, file.contents.parameters.get(name)) {
                let unset = Problem::Conflict(format!("{name}: give it `values`, or `min` and `max`"));
                (Change::from_toml(name, entry).and_then(|change| change.gives_values().then_some(()).ok_or(unset)))
                    .at(|| file.place("parameters", name))?;
            }
            parameters.push(Parameter::new(name, Domain::Fixed(0.into())));
        }
    }
    if parameters.is_empty() {
        let problem = Problem::Conflict("a command needs [parameters] or a parameter_table".into());
        return Err(problem).at(|| file.place("simulator", "command"));
    }
    let objectives =
        overrides.search.objectives.iter().chain(&file.contents.search.objectives).next().into_iter().flatten();
    let objectives = objectives.filter_map(|text| Objective::parse(text)).map(|objective| objective.metric);
    let mut metrics: Vec<Metric> = Vec::new();
    for name in objectives.chain(file.contents.simulator.record.iter().flatten().map(|name| name.trim().to_owned())) {
        if !metrics.iter().any(|metric| names::same(&metric.name, &name)) {
            metrics.push(Metric::new(name, ""));
        }
    }
    Ok(ModelInfo { objectives: Vec::new(), ..ModelInfo::new(file.stem(), parameters, metrics) })
}

fn check_name(name: &str, earlier: usize) -> Result<(), Problem> {
    let lower = name.to_lowercase();
    let problem = if earlier >= MAX_PARAMETERS {
        return Err(Problem::TooLarge("a study is limited to 10,000 parameters".into()));
    } else if lower == "seed" {
        "each run is given its seed already"
    } else if RESERVED.contains(&lower.as_str())
        || Objective::parse(name).is_some()
        || lower.split(':').next().map(str::trim) == Some("out") && lower != "out"
    {
        "Antifit uses that name itself"
    } else if name.is_empty() || name.trim() != name || name.contains(|c: char| c.is_control() || c == '=') {
        "a name cannot be empty, start or end with a space, or hold `=` or a control character"
    } else {
        return Ok(());
    };
    Err(Problem::Conflict(format!("a parameter cannot be called `{name}`: {problem}")))
}

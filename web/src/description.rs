//! Tells the form what there is to choose.

use crate::blobs::Blob;
use crate::setup::{OpenedFile, Setup, file_name};
use crate::{from_js, to_js};
use antifit_core::models::{self, Metric};
use antifit_core::search::Algorithm;
use antifit_core::space::{Domain, Group, Limits, Parameter, Space, Value};
use antifit_core::study::{Overrides, SearchSettings, Study, StudyFile};
use serde::Serialize;
use wasm_bindgen::prelude::*;

#[derive(Serialize)]
struct Names {
    models: Vec<&'static str>,
    studies: Vec<&'static str>,
}

#[wasm_bindgen(js_name = builtInNames)]
pub fn built_in_names() -> Result<JsValue, JsError> {
    let models = models::built_in().iter().map(|model| model.info().name.as_str()).collect();
    to_js(&Names { models, studies: StudyFile::built_in_names().collect() })
}

#[derive(Serialize)]
struct Description<'a> {
    model: &'a str,
    about: &'a str,
    metrics: &'a [Metric],
    settings: SearchSettings,
    seeded: bool,
    parameters: Vec<ParameterDescription<'a>>,
    rules: Vec<String>,
    /// Each name and expression under `[metrics]`.
    computed: &'a [(String, String)],
}

#[derive(Serialize, Default)]
struct ParameterDescription<'a> {
    name: &'a str,
    group: &'a str,
    values: String,
    nominal: Option<String>,
    unit: &'a str,
    description: &'a str,
    when: Option<&'a str>,
    /// The distribution, or the probabilities of its values.
    distribution: Option<String>,
    names_file: bool,
    /// It stands for every member of its group, as the group's name does in a flag.
    is_whole_group: bool,
}

impl<'a> ParameterDescription<'a> {
    fn of(parameter: &'a Parameter, group: Option<&'a Group>) -> ParameterDescription<'a> {
        let in_words = |chances: &Vec<f64>| {
            let chances: Vec<String> = chances.iter().map(|chance| Value::from(*chance).to_string()).collect();
            format!("probabilities {}", chances.join(", "))
        };
        let distribution = parameter.distribution.as_ref().map(ToString::to_string);
        ParameterDescription {
            name: &parameter.name,
            group: group.map_or(&parameter.group, |group| &group.name),
            values: values_of(parameter),
            nominal: nominal_of(parameter),
            unit: &parameter.unit,
            description: &parameter.description,
            when: parameter.when.as_deref(),
            distribution: distribution.or(parameter.probabilities.as_ref().map(in_words)),
            names_file: parameter.limits == Limits::File,
            is_whole_group: false,
        }
    }

    fn of_whole(group: &'a Group, members: &[Parameter]) -> ParameterDescription<'a> {
        let are_alike = members.iter().all(|member| member.domain == members[0].domain);
        ParameterDescription {
            name: &group.name,
            group: &group.name,
            values: if are_alike { values_of(&members[0]) } else { "each its own".into() },
            description: "Every member of the group at once.",
            is_whole_group: true,
            ..ParameterDescription::default()
        }
    }
}

fn values_of(parameter: &Parameter) -> String {
    match parameter.domain {
        Domain::Continuous { min, max, scale, .. } if parameter.distribution.is_some() => {
            Domain::continuous(shortened(min), shortened(max), scale).as_ref().unwrap_or(&parameter.domain).to_string()
        }
        _ => parameter.domain.to_string(),
    }
}

fn nominal_of(parameter: &Parameter) -> Option<String> {
    let nominal = parameter.nominal.as_ref()?;
    let median = nominal.as_number().filter(|number| parameter.distribution.is_some() && number.fract() != 0.0);
    Some(median.map_or_else(|| nominal.to_string(), |median| Value::from(shortened(median)).to_string()))
}

/// A distribution's bounds and median are computed, and have more digits than a field has room for.
fn shortened(number: f64) -> f64 {
    format!("{number:.5e}").parse().unwrap_or(number)
}

/// A group comes before its members, as its flag must.
fn parameters_of(space: &Space) -> Vec<ParameterDescription<'_>> {
    let mut described = Vec::new();
    for (position, parameter) in space.parameters().iter().enumerate() {
        let group = space.groups().iter().find(|group| group.positions.contains(&position));
        if let Some(group) = group.filter(|group| group.positions.start == position) {
            described.push(ParameterDescription::of_whole(group, &space.parameters()[group.positions.clone()]));
        }
        described.push(ParameterDescription::of(parameter, group));
    }
    described
}

/// The study that a set-up gives, for the form to show as its defaults.
#[wasm_bindgen(js_name = describeStudy)]
pub fn describe_study(setup: JsValue) -> Result<JsValue, JsError> {
    let study = from_js::<Setup>(setup)?.resolve()?;
    let info = study.info();
    to_js(&Description {
        model: &info.name,
        about: &info.description,
        metrics: &info.metrics,
        settings: study.search_settings(),
        seeded: study.seed_given(),
        parameters: parameters_of(study.space()),
        rules: study.rules_in_words(),
        computed: study.metric_definitions(),
    })
}

#[derive(Serialize)]
struct TraceUse {
    model: &'static str,
    parameter: &'static str,
}

/// The built-in model and parameter that can read this file, if any can.
#[wasm_bindgen(js_name = useAsTrace)]
pub fn use_as_trace(name: &str, blob: web_sys::Blob) -> Result<JsValue, JsError> {
    const ENOUGH_BYTES: u64 = 128 << 10;
    let start = antifit_core::text::first_lines(Blob(blob).first_bytes(ENOUGH_BYTES).unwrap_or_default().as_slice());
    // A table of runs has times and durations too.
    if antifit_core::internal::is_table_of_a_known_tool(&start) {
        return Ok(JsValue::UNDEFINED);
    }
    let lower = name.to_lowercase();
    // A damaged one is still a trace, whose fault the search will name.
    let is_swf = lower.trim_end_matches(".gz").ends_with(".swf");
    let mut uses = models::built_in().iter().map(|model| model.info()).flat_map(|info| {
        let files = info.parameters.iter().filter(|parameter| parameter.limits == Limits::File);
        files.map(|parameter| TraceUse { model: &info.name, parameter: &parameter.name })
    });
    to_js(&uses.find(|TraceUse { model, parameter }| {
        let mut overrides = Overrides::default();
        (overrides.model, overrides.set) = (Some((*model).into()), vec![format!("{parameter}=trace")]);
        let study = Study::resolve(&StudyFile::default(), &overrides, 0);
        is_swf || study.and_then(|study| study.with_files(std::slice::from_ref(&start))).is_ok()
    }))
}

#[derive(Serialize)]
struct SavedRun {
    /// `hunt` or `risk`, if it is either.
    inquiry: Option<&'static str>,
    /// The names of the files that it started from.
    from: Vec<String>,
}

/// What the saved study beside some rows says that they are. One that cannot be used says nothing.
#[wasm_bindgen(js_name = savedRun)]
pub fn saved_run(file: JsValue) -> Result<JsValue, JsError> {
    let saved = |study: Study| SavedRun {
        inquiry: match study.controls().algorithm {
            Algorithm::Hunt => Some("hunt"),
            Algorithm::Risk => Some("risk"),
            _ => None,
        },
        from: study.earlier_files().iter().map(|file| file_name(&file.path).to_owned()).collect(),
    };
    to_js(&from_js::<OpenedFile>(file)?.usable().map(saved))
}

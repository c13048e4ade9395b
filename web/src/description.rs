//! Tells the form what there is to choose.

use crate::blobs::Blob;
use crate::setup::Setup;
use crate::{from_js, to_js};
use antifit_core::models::{self, Metric};
use antifit_core::space::{Limits, Value};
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
}

#[derive(Serialize)]
struct ParameterDescription<'a> {
    name: &'a str,
    group: &'a str,
    values: String,
    nominal: Option<String>,
    unit: &'a str,
    description: &'a str,
    names_file: bool,
}

/// The study that a set-up gives, for the form to show as its defaults.
#[wasm_bindgen(js_name = describeStudy)]
pub fn describe_study(setup: JsValue) -> Result<JsValue, JsError> {
    let study = from_js::<Setup>(setup)?.resolve()?;
    let info = study.info();
    let parameters = study.space().parameters().iter().map(|parameter| ParameterDescription {
        name: &parameter.name,
        group: &parameter.group,
        values: parameter.domain.to_string(),
        nominal: parameter.nominal.as_ref().map(Value::to_string),
        unit: &parameter.unit,
        description: &parameter.description,
        names_file: parameter.limits == Limits::File,
    });
    to_js(&Description {
        model: &info.name,
        about: &info.description,
        metrics: &info.metrics,
        settings: study.search_settings(),
        seeded: study.seed_given(),
        parameters: parameters.collect(),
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

//! Turns the form into a study, and tells the form what there is to choose.

use crate::{from_js, to_js};
use antifit_core::models::{self, Metric};
use antifit_core::run::MAX_SIMULATION_SEED;
use antifit_core::space::Value;
use antifit_core::study::{Overrides, SearchSettings, Study, StudyFile};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

/// The form, field by field, over a study file if one was opened.
#[derive(Deserialize)]
pub(crate) struct Setup {
    file: Option<OpenedFile>,
    /// Names and values, as the command line's flags have them without their dashes.
    flags: Vec<(String, String)>,
}

#[derive(Deserialize)]
struct OpenedFile {
    name: String,
    /// A built-in study has only its name.
    bytes: Option<Vec<u8>>,
}

impl OpenedFile {
    fn read(&self) -> Result<StudyFile, JsError> {
        Ok(match &self.bytes {
            Some(bytes) => StudyFile::read(&self.name, bytes.as_slice())?,
            None => StudyFile::built_in(&self.name)?,
        })
    }
}

impl Setup {
    pub(crate) fn study(&self) -> Result<Study, JsError> {
        let file = self.file.as_ref().map(OpenedFile::read).transpose()?.unwrap_or_default();
        let spare_seed = getrandom::u32().map_err(|error| JsError::new(&error.to_string()))? & MAX_SIMULATION_SEED;
        let study = Study::resolve(&file, &self.overrides()?, spare_seed.into())?;
        if let Some(file) = study.needed_files().first() {
            return Err(JsError::new(&format!(
                "{} names a file, which only native-run can read; run it there, and drop its tuples here",
                file.parameter
            )));
        }
        if study.external().is_some() {
            return Err(JsError::new(
                "this study runs a program, which a page cannot do; run it with native-run, and drop its tuples here",
            ));
        }
        Ok(study)
    }

    fn overrides(&self) -> Result<Overrides, JsError> {
        let mut overrides = Overrides::default();
        let (mut controls, mut objectives) = (std::collections::BTreeMap::new(), Vec::new());
        for (flag, value) in self.flags.iter().cloned() {
            match flag.as_str() {
                "model" => overrides.model = Some(value),
                "invert" => overrides.invert = true,
                "objective" => objectives.push(value),
                "set" => overrides.set.push(value),
                "vary" => overrides.vary.push(value),
                _ => _ = controls.insert(flag.replace('-', "_"), value),
            }
        }
        overrides.search = from_js::<SearchSettings>(to_js(&controls)?)?;
        overrides.search.objectives = Some(objectives).filter(|objectives| !objectives.is_empty());
        Ok(overrides)
    }

    /// The command that writes the same file.
    pub(crate) fn command(&self, study: &Study) -> String {
        let mut words = vec!["native-run".to_owned()];
        words.extend(self.file.iter().flat_map(|file| ["--study".to_owned(), file.name.clone()]));
        for (flag, value) in &self.flags {
            words.push(format!("--{flag}"));
            words.extend((flag != "invert").then(|| value.clone()));
        }
        if !study.seed_given() {
            words.extend(["--seed".to_owned(), study.controls().seed.to_string()]);
        }
        shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default()
    }
}

#[derive(Serialize)]
struct Description<'a> {
    models: Vec<&'a str>,
    studies: Vec<&'a str>,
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
}

/// The study that a set-up gives, for the form to show as its defaults.
#[wasm_bindgen(js_name = describeStudy)]
pub fn describe_study(setup: JsValue) -> Result<JsValue, JsError> {
    let study = from_js::<Setup>(setup)?.study()?;
    let info = study.info();
    let parameters = study.space().parameters().iter().map(|parameter| ParameterDescription {
        name: &parameter.name,
        group: &parameter.group,
        values: parameter.domain.to_string(),
        nominal: parameter.nominal.as_ref().map(Value::to_string),
        unit: &parameter.unit,
        description: &parameter.description,
    });
    to_js(&Description {
        models: models::built_in().iter().map(|model| model.info().name.as_str()).collect(),
        studies: StudyFile::built_in_names().collect(),
        model: &info.name,
        about: &info.description,
        metrics: &info.metrics,
        settings: study.search_settings(),
        seeded: study.seed_given(),
        parameters: parameters.collect(),
    })
}

//! Turns the form into a study, and into the command that does the same.

use crate::blobs::Blob;
use crate::from_js;
use antifit_core::run::MAX_SIMULATION_SEED;
use antifit_core::study::{Overrides, Study, StudyFile};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

/// Every simulating worker holds a copy.
const MAX_TRACE_MB: u64 = 500;
const KEPT_IN_A_HUNT: [&str; 8] =
    ["model", "set", "vary", "constraint", "max-changes", "objective", "seed", "replicates"];
const NO_COMMAND: &str = r#"your own model's study needs command = ["node", "my-model.js"] under [simulator]"#;

/// Names and values, as the command line's flags have them without their dashes.
pub(crate) type Flags = Vec<(String, String)>;

/// The form, field by field, over a study file if there is one.
#[derive(Deserialize, Clone, Default)]
pub(crate) struct Setup {
    file: Option<OpenedFile>,
    pub(crate) flags: Flags,
    pub(crate) traces: Vec<Trace>,
    /// The user's own model, which stands in for the study's program.
    code: Option<String>,
    /// Whether only its rows will be read, so that a study of a program will do.
    #[serde(default)]
    pub(crate) is_only_read: bool,
}

#[derive(Deserialize, Clone)]
pub(crate) struct OpenedFile {
    name: String,
    /// A built-in study has only its name.
    text: Option<String>,
}

impl OpenedFile {
    pub(crate) fn read(&self) -> Result<StudyFile, JsError> {
        match &self.text {
            Some(text) => Ok(StudyFile::read(&self.name, text.as_bytes())?),
            None => Ok(StudyFile::built_in(&self.name)?),
        }
    }

    /// A table needs no study, so one that cannot be used is no error. One that runs a program serves too.
    pub(crate) fn usable(&self) -> Option<Study> {
        Study::resolve(&self.read().ok()?, &Overrides::default(), 0).ok()
    }
}

#[derive(Deserialize, Clone)]
pub(crate) struct Trace {
    name: String,
    blob: Blob,
}

impl Setup {
    pub(crate) fn of_model(name: &str, traces: Vec<Trace>) -> Setup {
        Setup { flags: vec![("model".into(), name.into())], traces, ..Setup::default() }
    }

    pub(crate) fn file(&self) -> Result<StudyFile, JsError> {
        Ok(self.file.as_ref().map(OpenedFile::read).transpose()?.unwrap_or_default())
    }

    /// The study, without the files that it names.
    pub(crate) fn resolve(&self) -> Result<Study, JsError> {
        let spare_seed = getrandom::u32().map_err(|error| JsError::new(&error.to_string()))? & MAX_SIMULATION_SEED;
        // Without a command, the study would be checked against the default model.
        let mut lines = self.file.iter().flat_map(|file| &file.text).flat_map(|text| text.lines());
        if self.code.is_some() && !lines.any(|line| line.contains("command")) {
            return Err(JsError::new(NO_COMMAND));
        }
        let study = Study::resolve(&self.file()?, &self.overrides()?, spare_seed.into())?;
        match (study.external(), &self.code) {
            (Some(_), None) if !self.is_only_read => Err(JsError::new(
                "its study runs a program, which a page cannot do; use native-run, and drop its tuples here",
            )),
            (None, Some(_)) => Err(JsError::new(NO_COMMAND)),
            _ => Ok(study),
        }
    }

    /// The study, ready to run. This reads files, so it belongs in a worker.
    pub(crate) fn load(&self) -> Result<Study, JsError> {
        self.with_traces(self.resolve()?)
    }

    /// The same for a saved hunt or search that is to go on to a larger budget.
    pub(crate) fn load_with_budget(&self, budget: f64) -> Result<Study, JsError> {
        let mut overrides = Overrides::default();
        overrides.search.budget = Some(budget.into());
        self.with_traces(self.resolve()?.continued(&self.file()?, &overrides)?)
    }

    fn with_traces(&self, study: Study) -> Result<Study, JsError> {
        let read = |path: &str| {
            let name = file_name(path);
            let Some(Trace { blob, .. }) = self.traces.iter().find(|trace| trace.name == name) else {
                return Err(JsError::new(&format!("the study needs the trace {name}; drop it on the page")));
            };
            if blob.0.size() as u64 > MAX_TRACE_MB << 20 {
                return Err(JsError::new(&format!("{name}: the site reads traces of up to {MAX_TRACE_MB} MB")));
            }
            Ok(blob.first_bytes(u64::MAX)?)
        };
        let contents = study.needed_files().iter().map(|file| read(&file.path)).collect::<Result<Vec<_>, _>>()?;
        Ok(study.with_files(&contents)?)
    }

    /// The same simulator and ranges, under the controls of `hunt` or `risk` instead of a search's.
    pub(crate) fn into_inquiry(mut self, algorithm: &str, judging: Flags) -> Setup {
        self.flags.retain(|(flag, _)| KEPT_IN_A_HUNT.contains(&flag.as_str()));
        self.flags.extend(judging.into_iter().chain([("algorithm".into(), algorithm.into())]));
        self
    }

    fn overrides(&self) -> Result<Overrides, JsError> {
        let mut overrides = Overrides::default();
        let mut objectives = Vec::new();
        for (flag, value) in self.flags.iter().cloned() {
            match flag.as_str() {
                "model" => overrides.model = Some(value),
                "invert" => overrides.invert = true,
                "objective" => objectives.push(value),
                "constraint" => overrides.search.constraints.get_or_insert_default().push(value),
                "set" => overrides.set.push(value),
                "vary" => overrides.vary.push(value),
                _ => overrides.search.set(&flag.replace('-', "_"), value.as_str().into()),
            }
        }
        overrides.search.objectives = Some(objectives).filter(|objectives| !objectives.is_empty());
        Ok(overrides)
    }

    /// The words of the command that writes the same file. `saved` names a study to use in place of the editor's.
    pub(crate) fn command(&self, drawn_seed: Option<u64>, saved: &str) -> Vec<String> {
        let is_command =
            |(flag, value): &&(String, String)| flag == "algorithm" && (value == "hunt" || value == "risk");
        let mut words: Vec<String> = self.flags.iter().filter(is_command).map(|(_, command)| command.clone()).collect();
        if self.code.is_some() {
            words.extend(["--study", saved, "--out", "again.csv"].map(String::from));
            return words;
        }
        words.extend(self.file.iter().flat_map(|file| ["--study".to_owned(), file.name.clone()]));
        for (flag, value) in self.flags.iter().filter(|flag| !is_command(flag)) {
            match flag.as_str() {
                "invert" => words.push("--invert".into()),
                // On its own, a value such as -1e-3 would be taken for a flag.
                _ if value.starts_with('-') => words.push(format!("--{flag}={value}")),
                _ => words.extend([format!("--{flag}"), value.clone()]),
            }
        }
        words.extend(drawn_seed.iter().flat_map(|seed| ["--seed".to_owned(), seed.to_string()]));
        words
    }

    /// The start of a command that runs one scenario of this set-up.
    pub(crate) fn simulate_command(&self) -> String {
        let study = self.file.iter().map(|file| ("study", &file.name));
        let flags = study.chain(self.flags.iter().map(|(flag, value)| (flag.as_str(), value)));
        let words = flags.flat_map(|(flag, value)| [format!("--{flag}"), value.clone()]);
        typed(&["simulate".to_owned()].into_iter().chain(words).collect::<Vec<_>>())
    }
}

/// A page is given files without their folders.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A call of `native-run`, as a shell needs it.
pub(crate) fn typed(words: &[impl AsRef<str>]) -> String {
    shlex::try_join(["native-run"].into_iter().chain(words.iter().map(AsRef::as_ref))).unwrap_or_default()
}

/// The form's command, before anything has run.
#[wasm_bindgen(js_name = commandOf)]
pub fn command_of(setup: JsValue) -> Result<String, JsError> {
    Ok(typed(&from_js::<Setup>(setup)?.command(None, "my-model-SEED.study.toml")))
}

//! The study file as it is written: TOML, parsed but not yet checked against a model.

use super::error::{At, Problem, StudyError};
use super::settings::SearchSettings;
use crate::text;
use serde::{Deserialize, Serialize};
use std::io::Read;
use toml::de::DeTable;

/// The version of the study format that this release writes.
pub(super) const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 16 << 20;

/// A study file. The default is an empty one, which leaves everything to the model and the flags.
#[derive(Debug, Clone, Default)]
pub struct StudyFile {
    name: String,
    text: String,
    pub(super) contents: Contents,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Contents {
    pub(super) versions: Versions,
    pub(super) simulator: SimulatorSettings,
    pub(super) search: SearchSettings,
    /// Written by hand instead, to keep each parameter on one line.
    #[serde(skip_serializing)]
    pub(super) parameters: toml::Table,
}

/// What wrote a resolved study.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Versions {
    pub(super) format: Option<u32>,
    pub(super) antifit: Option<String>,
    pub(super) model: Option<u32>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SimulatorSettings {
    pub(super) model: Option<String>,
    pub(super) record: Option<Vec<String>>,
}

impl StudyFile {
    /// Parses a study file in any common encoding. `name` is what error messages call it.
    pub fn read(name: &str, input: impl Read) -> Result<StudyFile, StudyError> {
        let mut bytes = Vec::new();
        (text::decoded(input).and_then(|input| input.take(MAX_BYTES + 1).read_to_end(&mut bytes)))
            .map_err(|error| Problem::Syntax(error.to_string()))
            .at(|| name.to_owned())?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Problem::TooLarge("a study file is limited to 16 MB".into())).at(|| name.to_owned());
        }
        let text = text::to_text(&bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        let mut file = StudyFile { name: name.to_owned(), text, contents: Contents::default() };

        // A later format may have keys that this one calls unknown, so its number is read first.
        let table: toml::Table = file.parse()?;
        let format = table.get("versions").and_then(|versions| versions.get("format")?.as_integer());
        if let Some(newer) = format.filter(|format| *format > FORMAT.into()) {
            return Err(Problem::NewerFormat(newer.try_into().unwrap_or(u32::MAX))).at(|| name.to_owned());
        }
        file.contents = file.parse()?;
        Ok(file)
    }

    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T, StudyError> {
        toml::from_str(&self.text).map_err(|error| {
            let offset = error.span().map(|span| span.start);
            let mut message = error.message().replace("unknown field", "unknown key");
            let line = offset.and_then(|offset| self.text.lines().nth(self.line_at(offset) - 1)).unwrap_or("");
            if line.contains(['“', '”', '‘', '’', '\u{a0}']) {
                message += "; the line has curly quotes or a no-break space, so retype it with plain ones";
            }
            StudyError { place: self.place_at(offset), problem: Problem::Syntax(message) }
        })
    }

    /// The file and line of a key in one of its tables.
    pub(super) fn place(&self, table: &str, key: &str) -> String {
        let offset = DeTable::parse(&self.text).ok().and_then(|document| {
            let (key, _) = document.get_ref().get(table)?.get_ref().as_table()?.get_key_value(key)?;
            Some(key.span().start)
        });
        self.place_at(offset)
    }

    fn place_at(&self, offset: Option<usize>) -> String {
        match offset {
            Some(offset) => format!("{}, line {}", self.name, self.line_at(offset)),
            None if self.name.is_empty() => "the study".to_owned(),
            None => self.name.clone(),
        }
    }

    fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }
}

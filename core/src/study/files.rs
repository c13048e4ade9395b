//! Files that a model's parameters name, such as traces. The core opens none: it says which it
//! needs, and is given their bytes.

use super::error::{At, Problem, StudyError};
use super::{Simulator, Study, StudyFile};
use crate::models::GivenFile;
use crate::space::{Domain, Limits, Parameter, Space, Value};
use serde::{Deserialize, Serialize};

/// A file that a study needs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NeededFile {
    /// The parameter that names it. Its value in the tuple file is the file's name alone, so that it is the same on every machine.
    pub parameter: String,
    /// Where it is.
    pub path: String,
    /// Whether the path starts from the study file's folder. One from a flag starts from the working folder.
    pub from_study_file: bool,
    pub(super) checksum: Option<String>,
}

/// An entry of a saved study's `[files]`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedFile {
    pub(super) path: String,
    pub(super) checksum: Option<String>,
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Takes the paths out of the parameters that name files. `from_file` holds the parameters as they were before any flag.
pub(super) fn take_paths(parameters: &mut [Parameter], from_file: &[Parameter], file: &StudyFile) -> Vec<NeededFile> {
    let take = |(parameter, before): (&mut Parameter, &Parameter)| {
        let given = parameter
            .resting_value()
            .map(Value::to_string)
            .filter(|path| parameter.limits == Limits::File && !path.is_empty())?;
        let from_study_file = parameter.domain == before.domain;
        let saved =
            file.contents.files.get(&parameter.name).filter(|saved| from_study_file && file_name(&saved.path) == given);
        parameter.domain = Domain::Fixed(file_name(&given).into());
        let SavedFile { path, checksum } = saved.cloned().unwrap_or(SavedFile { path: given, checksum: None });
        Some(NeededFile { parameter: parameter.name.clone(), path, from_study_file, checksum })
    };
    parameters.iter_mut().zip(from_file).filter_map(take).collect()
}

impl Study {
    /// The files to pass to [`Study::with_files`] before anything is simulated.
    pub fn needed_files(&self) -> &[NeededFile] {
        &self.files
    }

    /// The study with the contents of each needed file, in their order. Their checksums are
    /// recorded, and a file that is not the one that a saved study recorded is refused.
    pub fn with_files(mut self, contents: &[Vec<u8>]) -> Result<Study, StudyError> {
        let (Simulator::Model(model), false) = (&self.simulator, self.files.is_empty()) else { return Ok(self) };
        for (file, bytes) in self.files.iter_mut().zip(contents) {
            let checksum = format!("xxh3:{:032x}", xxhash_rust::xxh3::xxh3_128(bytes));
            if let Some(saved) = file.checksum.replace(checksum.clone()).filter(|saved| *saved != checksum) {
                return Err(Problem::Changed(format!(
                    "{}'s checksum was {saved} and is now {checksum}",
                    file.parameter
                )))
                .at(|| file.path.clone());
            }
        }
        let given = self.files.iter().zip(contents).map(|(file, bytes)| GivenFile {
            parameter: &file.parameter,
            name: file_name(&file.path),
            bytes,
        });
        let loaded = model.with_files(&given.collect::<Vec<_>>(), &mut self.notes).map_err(Problem::Syntax);
        self.simulator = Simulator::Model(loaded.at(|| "cannot use a file".into())?);
        self.simulator.check(&Space::new(self.space().parameters().to_vec())).at(|| "the study".into())?;
        Ok(self)
    }

    /// The same study, for a file in another place, from which the needed files have these paths.
    #[doc(hidden)]
    pub fn with_file_paths(mut self, paths: impl IntoIterator<Item = String>) -> Study {
        self.files.iter_mut().zip(paths).for_each(|(file, path)| (file.path, file.from_study_file) = (path, true));
        self
    }
}

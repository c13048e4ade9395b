//! Loads a study: its file, its parameter table, and where its program's files are.

use crate::failure::Failure;
use crate::{console, files};
use antifit_core::models::Model;
use antifit_core::study::{Overrides, Study, StudyFile};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A study file, or the lack of one, not yet resolved.
#[derive(Default)]
pub struct Source {
    pub file: StudyFile,
    /// The study file and its table.
    pub paths: Vec<PathBuf>,
}

impl Source {
    pub fn read(path: Option<&Path>) -> Result<Source, Failure> {
        let Some(path) = path else { return Ok(Source::default()) };
        let mut file = StudyFile::read(&path.display().to_string(), files::open(path)?)?;
        let table = file.parameter_table().map(|table| path.with_file_name("").join(table));
        if let Some(table) = &table {
            file.read_parameter_table(&table.display().to_string(), files::open(table)?)?;
        }
        Ok(Source { file, paths: [path.to_owned()].into_iter().chain(table).collect() })
    }

    /// Gives the study's notes, and finds its folder.
    pub fn load(&self, study: Study) -> Result<Loaded, Failure> {
        study.notes().iter().for_each(|note| console::note(note));
        let mut inputs = self.paths.clone();
        let (Some(external), Some(path)) = (study.external(), self.paths.first()) else {
            return Ok(Loaded { study, folder: PathBuf::new(), inputs });
        };
        let folder = files::folder_of(path).join(&external.folder);
        let folder = folder.canonicalize().map_err(|error| Failure::Unreadable(folder, error))?;
        inputs.extend(
            external
                .command
                .iter()
                .chain(external.input.iter().map(|(template, _)| template))
                .map(|name| folder.join(name)),
        );
        Ok(Loaded { study, folder, inputs })
    }
}

/// A study that is ready to run here.
#[derive(Clone)]
pub struct Loaded {
    pub study: Study,
    /// Where its program's files are, in full. Empty for a model.
    pub folder: PathBuf,
    /// Files that it needs, and that no output may replace.
    pub inputs: Vec<PathBuf>,
}

impl Loaded {
    /// The study as it is saved beside `tuples`. Its folder stays relative, so that a project can be moved whole.
    pub fn to_save_beside(&self, tuples: &Path) -> Study {
        let beside = files::folder_of(tuples).canonicalize().ok();
        let folder =
            beside.and_then(|beside| pathdiff::diff_paths(&self.folder, beside)).unwrap_or_else(|| self.folder.clone());
        self.study.clone().with_folder(if folder.as_os_str().is_empty() {
            ".".into()
        } else {
            folder.to_string_lossy().into()
        })
    }
}

/// Where models come from: the built-in ones, or one that a program has brought.
#[derive(Default)]
pub struct Studies(Option<Arc<dyn Model>>);

impl Studies {
    pub fn of(model: Arc<dyn Model>) -> Studies {
        Studies(Some(model))
    }

    pub fn has_own_model(&self) -> bool {
        self.0.is_some()
    }

    pub fn resolve(&self, file: &StudyFile, overrides: &Overrides, spare_seed: u64) -> Result<Study, Failure> {
        match (&self.0, &overrides.model) {
            (Some(own), Some(other)) if !other.eq_ignore_ascii_case(&own.info().name) => {
                Err(Failure::Usage(format!("--model: this program has only the model {}", own.info().name)))
            }
            (Some(own), _) => Ok(Study::of_model(own.clone(), file, overrides, spare_seed)?),
            (None, _) => Ok(Study::resolve(file, overrides, spare_seed)?),
        }
    }

    pub fn load(&self, path: Option<&Path>, overrides: &Overrides, spare_seed: u64) -> Result<Loaded, Failure> {
        let source = Source::read(path)?;
        source.load(self.resolve(&source.file, overrides, spare_seed)?)
    }
}

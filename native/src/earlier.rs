//! Finds and reads the tables that a run starts from: those of `--from`, or those that its saved study records.

use crate::failure::Failure;
use crate::{console, databases, files};
use antifit_core::run::EarlierError;
use antifit_core::study::Study;
use std::path::{Path, PathBuf};

const MAX_FILE_MB: u64 = 2000;

/// The files that a study records, given the study file that it was read from.
pub fn recorded(study: &Study, study_file: Option<&Path>) -> Vec<PathBuf> {
    let home = study_file.map(|path| path.with_file_name("")).unwrap_or_default();
    study.earlier_files().iter().map(|file| home.join(&file.path)).collect()
}

/// What no output may replace: the files, and the studies that their own runs need.
pub fn with_their_studies(paths: &[PathBuf]) -> Vec<PathBuf> {
    let studies = paths.iter().map(|path| files::beside(path, "study.toml")).filter(|path| path.exists());
    paths.iter().cloned().chain(studies).collect()
}

/// The study with the rows of these files known. `are_recorded` is for paths that the user has not just typed.
pub fn read(study: Study, paths: &[PathBuf], are_recorded: bool) -> Result<Study, Failure> {
    let read = |path: &PathBuf| match contents_of(path) {
        Err(failure) if are_recorded => Err(Failure::Usage(format!(
            "{failure}\nThe run started from that file. Put it back, or give its new place with --from."
        ))),
        contents => Ok((path.display().to_string(), contents?)),
    };
    let contents = paths.iter().map(read).collect::<Result<Vec<_>, Failure>>()?;
    let named: Vec<(&str, &[u8])> = contents.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())).collect();
    let notes_before = study.notes().len();
    let study = study.with_earlier_rows(&named)?;
    study.notes()[notes_before..].iter().for_each(|note| console::note(note));
    Ok(study)
}

/// A database is known by its rows, since its bytes change whenever it is opened to write.
fn contents_of(path: &Path) -> Result<Vec<u8>, Failure> {
    databases::as_json_lines(path, None)?.map_or_else(|| files::read_up_to(path, MAX_FILE_MB), Ok)
}

impl From<EarlierError> for Failure {
    fn from(error: EarlierError) -> Failure {
        Failure::Usage(error.to_string())
    }
}

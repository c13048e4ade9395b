//! Opening and creating files, with errors that name them. Nothing is replaced unasked.

use crate::console;
use crate::failure::Failure;
use antifit_core::study::{Overrides, Study, StudyFile};
use antifit_core::tuples::Table;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

fn open(path: &Path) -> Result<File, Failure> {
    let file = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    file.map_err(|error| Failure::Unreadable(path.to_owned(), error))
}

pub fn read_study(path: &Path) -> Result<StudyFile, Failure> {
    Ok(StudyFile::read(&path.display().to_string(), open(path)?)?)
}

pub fn resolve_study(file: &StudyFile, overrides: &Overrides, spare_seed: u64) -> Result<Study, Failure> {
    let study = Study::resolve(file, overrides, spare_seed)?;
    study.notes().iter().for_each(|note| console::remark(&format!("Note: {note}.")));
    Ok(study)
}

pub fn read_table(path: &Path) -> Result<Table, Failure> {
    Ok(Table::read(&path.display().to_string(), open(path)?)?)
}

/// `run.study.toml` for `run.csv` or `run.csv.gz`. Any other name keeps its ending, so that
/// `run.1` and `run.2` do not share a study.
pub fn study_beside(tuples: &Path) -> PathBuf {
    let without = |path: &Path, ending: &str| match path.extension() {
        Some(own) if own.eq_ignore_ascii_case(ending) => path.with_extension(""),
        _ => path.to_owned(),
    };
    let mut name = without(&without(tuples, "gz"), "csv").into_os_string();
    name.push(".study.toml");
    name.into()
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}

/// A file that is known to be writable, and is as yet unchanged. Claiming every output before
/// writing any means that a refusal leaves everything as it was.
pub struct Claim {
    path: PathBuf,
    file: File,
    remove_if_unused: bool,
}

impl Claim {
    /// Even `force` never replaces one of the `inputs`.
    pub fn new(path: &Path, force: bool, inputs: &[PathBuf]) -> Result<Claim, Failure> {
        let unwritable = |error| Failure::Unwritable(path.to_owned(), error);
        if inputs.iter().any(|input| is_same_file(input, path)) {
            return Err(unwritable(io::Error::other("it is also an input; choose another name")));
        }
        if path.exists() && !path.is_file() {
            return Err(unwritable(io::Error::other("it is not an ordinary file")));
        }
        let (file, is_new) = match File::create_new(path) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(unwritable(error)),
            Err(_) if !force => return Err(Failure::Exists(path.to_owned())),
            Err(_) => (File::options().write(true).open(path).map_err(unwritable)?, false),
            Ok(file) => (file, true),
        };
        Ok(Claim { path: path.to_owned(), file, remove_if_unused: is_new })
    }

    /// Replaces the contents, and gives the file to write more to.
    pub fn fill(mut self, contents: &[u8]) -> Result<File, Failure> {
        let written =
            self.file.set_len(0).and_then(|()| self.file.write_all(contents)).and_then(|()| self.file.try_clone());
        self.remove_if_unused &= written.is_err();
        written.map_err(|error| Failure::Unwritable(self.path.clone(), error))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.remove_if_unused {
            _ = fs::remove_file(&self.path);
        }
    }
}

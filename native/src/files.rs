//! Opening and creating files, with errors that name them. Nothing is replaced unasked.

use crate::databases;
use crate::failure::Failure;
use antifit_core::tuples::{Reading, RowId, Table};
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub fn open(path: &Path) -> Result<File, Failure> {
    let file = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    file.map_err(|error| Failure::Unreadable(path.to_owned(), error))
}

/// A whole file, byte for byte.
pub fn read_up_to(path: &Path, megabytes: u64) -> Result<Vec<u8>, Failure> {
    let (file, limit, mut bytes) = (open(path)?, megabytes << 20, Vec::new());
    let unreadable = |error| Failure::Unreadable(path.to_owned(), error);
    // A pipe has no length to go by.
    if file.metadata().map_err(unreadable)?.len() > limit
        || file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 > limit
    {
        return Err(unreadable(io::Error::other(format!("it is larger than the limit of {megabytes} MB"))));
    }
    Ok(bytes)
}

pub fn read_table(path: &Path) -> Result<Table, Failure> {
    read_table_with(path, &Reading::default())
}

pub fn read_table_with(path: &Path, reading: &Reading) -> Result<Table, Failure> {
    let name = path.display().to_string();
    Ok(match databases::as_json_lines(path, reading.sheet.as_deref())? {
        Some(lines) => Table::read_with(&name, lines.as_slice(), reading)?,
        None => Table::read_with(&name, open(path)?, reading)?,
    })
}

/// A table that has this row if its file does, even if that is so long that only a sample is read.
pub fn read_table_for_row(path: &Path, row: Option<RowId>) -> Result<Table, Failure> {
    let mut reading = Reading::default();
    reading.needed_row = row;
    read_table_with(path, &reading)
}

/// `run.ENDING` for `run.csv` or `run.csv.gz`. Any other name keeps its own ending, so that
/// `run.1` and `run.2` do not share a study.
pub fn beside(tuples: &Path, ending: &str) -> PathBuf {
    let without = |path: &Path, ending: &str| match path.extension() {
        Some(own) if own.eq_ignore_ascii_case(ending) => path.with_extension(""),
        _ => path.to_owned(),
    };
    let mut name = without(&without(tuples, "gz"), "csv").into_os_string();
    name.push(format!(".{ending}"));
    name.into()
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}

/// The path in full. Its name is kept even if it is a link's, and it need not exist.
pub fn in_full(path: &Path) -> Result<PathBuf, Failure> {
    let folder = folder_of(path).canonicalize().map_err(|error| Failure::Unreadable(path.to_owned(), error))?;
    Ok(folder.join(path.file_name().unwrap_or_default()))
}

/// Whether `path`, which need not exist yet, is somewhere inside `folder`.
pub fn is_within(path: &Path, folder: &Path) -> bool {
    let in_full = fs::canonicalize(path).or_else(|_| fs::canonicalize(folder_of(path)));
    folder.is_dir() && in_full.is_ok_and(|path| fs::canonicalize(folder).is_ok_and(|folder| path.starts_with(folder)))
}

/// Whether an output may take this name. Even `force` never replaces one of the `inputs`.
pub fn check_output(path: &Path, force: bool, inputs: &[PathBuf]) -> Result<(), Failure> {
    let refuse = |reason| Err(Failure::Unwritable(path.to_owned(), io::Error::other(reason)));
    match path.symlink_metadata() {
        _ if inputs.iter().any(|input| is_within(path, input)) => {
            refuse("it is in a folder that is an input; choose another place")
        }
        Err(_) => Ok(()),
        Ok(_) if inputs.iter().any(|input| is_same_file(input, path)) => {
            refuse("it is also an input; choose another name")
        }
        Ok(_) if !path.is_file() => refuse("it is not an ordinary file"),
        Ok(_) if !force => Err(Failure::Exists(path.to_owned())),
        Ok(_) => Ok(()),
    }
}

/// Writes a file in one step, so that a full disk or a power cut leaves either the old contents or the new.
/// A link is followed, and the old file's permissions are kept.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (mut file, temporary) = create_temporary(&path)?;
    if let Ok(old) = fs::metadata(&path) {
        // Some file systems have no permissions to set.
        _ = file.set_permissions(old.permissions());
    }
    let written = file.write_all(contents).and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| _ = fs::remove_file(&temporary))?;
    sync_folder_of(&path);
    Ok(())
}

/// The name is always the same for one file, so that one left by a kill is used up the next time.
fn create_temporary(path: &Path) -> io::Result<(File, PathBuf)> {
    let temporary = path.with_file_name(format!(".{}.new", path.file_name().unwrap_or_default().to_string_lossy()));
    _ = fs::remove_file(&temporary);
    Ok((File::create_new(&temporary)?, temporary))
}

/// Puts a file's new name on the disk. Windows and some network file systems cannot sync a folder.
pub fn sync_folder_of(path: &Path) {
    _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

/// A file that is known to be writable, and is as yet unchanged. Claiming every output before
/// writing any means that a refusal leaves everything as it was.
pub struct Claim {
    path: PathBuf,
    remove_if_unused: bool,
}

impl Claim {
    pub fn new(path: &Path, force: bool, inputs: &[PathBuf]) -> Result<Claim, Failure> {
        check_output(path, force, inputs)?;
        let is_new = !(force && path.exists());
        let check = || {
            File::options().write(true).create_new(is_new).open(path)?;
            // Replacing a file takes the right to write in its folder too.
            if is_new { Ok(()) } else { fs::remove_file(create_temporary(&fs::canonicalize(path)?)?.1) }
        };
        check().map_err(|error| Failure::Unwritable(path.to_owned(), error))?;
        Ok(Claim { path: path.to_owned(), remove_if_unused: is_new })
    }

    pub fn fill(mut self, contents: &str) -> Result<(), Failure> {
        let written = replace(&self.path, contents.as_bytes());
        self.remove_if_unused &= written.is_err();
        written.map_err(|error| Failure::Unwritable(self.path.clone(), error))
    }

    /// The same, with a remark that names the file.
    pub fn fill_and_say(self, contents: &str) -> Result<(), Failure> {
        let remark = format!("Wrote {}.", self.path.display());
        self.fill(contents).map(|()| crate::console::remark(&remark))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.remove_if_unused {
            _ = fs::remove_file(&self.path);
        }
    }
}

//! The texts that outputs are read from, and how a message quotes them.

use crate::external::process::MAX_HELD_MB;
use crate::external::terminal;
use antifit_core::text::{counted, read_text_up_to};
use std::borrow::Cow;
use std::fmt;
use std::fs::{self, File};
use std::io;
use std::path::Path;

/// What a run has left behind. A stream is missing if it was too long to hold.
pub struct Leavings<'a> {
    pub folder: &'a Path,
    pub stdout: Option<&'a [u8]>,
    pub stderr: Option<&'a [u8]>,
}

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    StandardOutput,
    StandardError,
    File(&'a str),
}

impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Origin::StandardOutput => "standard output",
            Origin::StandardError => "standard error",
            Origin::File(name) => name,
        })
    }
}

/// A file or a stream as UTF-8, with `\n` between its lines.
pub struct Text<'a> {
    pub origin: Origin<'a>,
    pub contents: String,
}

impl Leavings<'_> {
    pub(super) fn text<'a>(&self, origin: Origin<'a>) -> Result<Text<'a>, String> {
        let stream = |bytes: Option<&[u8]>| match bytes {
            Some(bytes) => read_text_up_to(bytes, MAX_HELD_MB).map_err(|error| error.to_string()),
            None => Err(format!("it is larger than the limit of {MAX_HELD_MB} MB")),
        };
        let mut contents = match origin {
            Origin::StandardOutput => stream(self.stdout)?,
            Origin::StandardError => stream(self.stderr)?,
            Origin::File(name) => self.file(name)?,
        };
        if let Cow::Owned(plain) = terminal::plain(&contents) {
            contents = plain;
        }
        if contents.trim().is_empty() && matches!(origin, Origin::File(_)) {
            return Err("it is empty".into());
        }
        Ok(Text { origin, contents })
    }

    pub fn file(&self, name: &str) -> Result<String, String> {
        let path = self.folder.join(name);
        // Opening a named pipe would wait for ever.
        let read = match fs::metadata(&path) {
            Ok(metadata) if !metadata.is_file() => return Err("it is not an ordinary file".into()),
            _ => File::open(&path).and_then(|file| read_text_up_to(file, MAX_HELD_MB)),
        };
        read.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => format!("there is no such file; the run's folder has {}", self.listing()),
            _ => error.to_string(),
        })
    }

    fn listing(&self) -> String {
        let entries = walkdir::WalkDir::new(self.folder).sort_by_file_name().into_iter().flatten();
        let files = entries.filter(|entry| !entry.file_type().is_dir());
        listed(files.filter_map(|entry| Some(entry.path().strip_prefix(self.folder).ok()?.display().to_string())))
    }
}

impl Text<'_> {
    /// A log may come before and after the document that a program prints, but not in a file.
    pub fn is_printed(&self) -> bool {
        !matches!(self.origin, Origin::File(_))
    }

    /// Its length and its last words, for a message about something that is not in it.
    pub fn ending(&self) -> String {
        let Some(last) = self.contents.lines().rfind(|line| !line.trim().is_empty()) else {
            return "it is empty".into();
        };
        let lines = self.contents.lines().count() as u64;
        format!("it has {}, and ends with {}", counted(lines, "line"), quoted(last))
    }
}

/// The line, counting from 1, that holds this byte.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}

/// The start of some text, on one line.
pub fn shortened(text: &str) -> String {
    const LONGEST: usize = 100;
    let start: String = text.trim().chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.trim().chars().nth(LONGEST).is_some() { start + "…" } else { start }
}

pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text))
}

/// The first few of some names, for a message that says what there was instead.
pub fn listed(names: impl Iterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 20;
    let mut names: Vec<String> = names.take(MOST + 1).map(|name| shortened(name.as_ref())).collect();
    names.iter_mut().skip(MOST).for_each(|name| *name = "and more".into());
    if names.is_empty() { "nothing".into() } else { names.join(", ") }
}

//! Closes a run's files on a signal, and takes back what that signal may have spoilt.
//!
//! A scheduler signals a job's processes one by one. A simulator that catches its signal may report a failure, or
//! the results of half a run, before ours arrives. So where the files stood before each doubtful result is kept for
//! a moment, and SIGTERM puts them back there. Resuming runs those simulations again.

use super::sync::Syncer;
use super::{Files, Paths};
use crate::interrupt::OpenFiles;
use crate::mutex::lock;
use crate::{console, files};
use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long a result stays in doubt.
const DOUBT: Duration = Duration::from_secs(3);
/// Results this close together share a mark, so that a quick simulator pays little for them.
const SHARED: Duration = Duration::from_millis(250);

pub struct Closer {
    paths: Paths,
    files: Arc<Mutex<Files>>,
    syncer: Arc<Syncer>,
    marks: Mutex<VecDeque<Mark>>,
}

/// Where the files stood at one moment.
struct Mark {
    made: Instant,
    tuples: u64,
    errors: u64,
    /// Held open, because the file goes when its generation ends.
    partial: Option<(File, u64)>,
}

impl Mark {
    fn is_recent(&self) -> bool {
        self.made.elapsed() < DOUBT + SHARED
    }
}

impl Closer {
    pub(super) fn new(paths: Paths, files: Arc<Mutex<Files>>, syncer: Arc<Syncer>) -> Closer {
        Closer { paths, files, syncer, marks: Mutex::default() }
    }

    fn mark(&self) -> io::Result<Mark> {
        let files = lock(&self.files);
        let length = |path: &Path| fs::metadata(path).map_or(0, |metadata| metadata.len());
        Ok(Mark {
            made: Instant::now(),
            tuples: files.tuples.metadata()?.len(),
            errors: length(&self.paths.errors),
            partial: File::open(&self.paths.partial).ok().map(|file| (file, length(&self.paths.partial))),
        })
    }

    fn go_back(&self, files: &Files, mark: &Mark) -> io::Result<()> {
        files.tuples.set_len(mark.tuples)?;
        files.tuples.sync_data()?;
        files.errors.iter().try_for_each(|log| log.set_len(mark.errors))?;
        let Some((file, length)) = &mark.partial else {
            _ = fs::remove_file(&self.paths.partial);
            return Ok(());
        };
        let mut kept = Vec::new();
        file.take(*length).read_to_end(&mut kept)?;
        files::replace(&self.paths.partial, &kept)
    }
}

impl OpenFiles for Closer {
    fn doubt_next_result(&self) {
        let mut marks = lock(&self.marks);
        if marks.back().is_none_or(|last| last.made.elapsed() >= SHARED) {
            marks.retain(Mark::is_recent);
            marks.extend(self.mark());
        }
    }

    fn close(&self, whole_job: bool) {
        // The marks come first, since the last sync can take longer than they last.
        let mut marks = lock(&self.marks);
        marks.retain(|mark| whole_job && mark.is_recent());
        self.syncer.finish();
        let files = lock(&self.files);
        if let Some(Err(error)) = marks.front().map(|mark| self.go_back(&files, mark)) {
            console::note(&format!("the last runs may have been cut short, and cannot be taken back: {error}"));
        }
        std::mem::forget(files);
        console::remark(&format!("\nInterrupted. To carry on: {}", self.paths.resume_command()));
    }
}

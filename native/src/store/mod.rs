//! A run's files on disk, kept so that a kill at any moment leaves something to resume.
//!
//! `run.csv` holds the rows, and is the checkpoint. `run.study.toml` exists before it does, and is
//! only ever replaced whole. `run.partial` holds the simulations of the generations under way, and
//! `run.errors.log` what failed runs said. `run.runs/` holds the run folders that a study keeps.

mod closing;
pub mod kept_runs;
mod open;
mod sync;

pub use open::{Paths, Reopened};

use crate::console;
use crate::failure::Failure;
use crate::interrupt;
use crate::mutex::lock;
use antifit_core::models::Outcome;
use antifit_core::run::{Generation, Job, Run};
use antifit_core::study::Study;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use sync::Syncer;

/// A quicker simulation is cheaper to run again than to write down twice.
const WORTH_KEEPING: Duration = Duration::from_millis(5);
/// Beyond this the log takes one line for each failure.
const FULL_LOG_BYTES: u64 = 16 << 20;

struct Files {
    /// Locked against other writers for as long as it is open. The system frees the lock however we end.
    tuples: File,
    partial: Option<File>,
    errors: Option<File>,
}

pub struct Store {
    paths: Paths,
    header: Vec<u8>,
    files: Arc<Mutex<Files>>,
    syncer: Arc<Syncer>,
}

impl Store {
    fn new(paths: Paths, header: Vec<u8>, tuples: File, partial: Option<File>) -> Store {
        let files = Arc::new(Mutex::new(Files { tuples, partial, errors: None }));
        let syncer = Syncer::start(files.clone(), paths.study.clone());
        interrupt::watch_over(Some(Arc::new(closing::Closer::new(paths.clone(), files.clone(), syncer.clone()))));
        Store { paths, header, files, syncer }
    }

    pub fn paths(&self) -> &Paths {
        &self.paths
    }

    fn cannot_write(&self, path: &Path, error: io::Error) -> Failure {
        Failure::Run(format!(
            "cannot write {}: {error}\nWhat was written is safe. To carry on: {}",
            path.display(),
            self.paths.resume_command()
        ))
    }

    /// Keeps a simulation that took a while, in case its generation never ends.
    pub fn keep(&self, study: &Study, job: &Job, outcome: &Outcome, took: Duration) -> Result<(), Failure> {
        if took < WORTH_KEEPING {
            return Ok(());
        }
        let (row, mut files) = (study.finished_row(job, outcome), lock(&self.files));
        let write = |partial: &mut Option<File>| match partial {
            Some(file) => file.write_all(&row),
            None => {
                partial.insert(File::create(&self.paths.partial)?).write_all(&[self.header.as_slice(), &row].concat())
            }
        };
        write(&mut files.partial).map_err(|error| self.cannot_write(&self.paths.partial, error))
    }

    pub fn log_failure(&self, job: &Job, outcome: &Outcome) -> Result<(), Failure> {
        interrupt::doubt_next_result();
        let write = |errors: &mut Option<File>| {
            let file = match errors {
                Some(file) => file,
                None => errors.insert(File::options().create(true).append(true).open(&self.paths.errors)?),
            };
            let (row, message) = (
                job.row.map(|row| row.to_string()).unwrap_or_default(),
                outcome.message.as_deref().unwrap_or_default(),
            );
            let message = if file.metadata()?.len() < FULL_LOG_BYTES {
                message
            } else {
                message.lines().next().unwrap_or_default()
            };
            let entry =
                format!("row {row}, seed {}, {}: {}\n", job.seed, outcome.status.name(), message.replace('\n', "\n  "));
            file.write_all(console::harmless(&entry).as_bytes())
        };
        write(&mut lock(&self.files).errors).map_err(|error| self.cannot_write(&self.paths.errors, error))
    }

    pub fn add(&self, generation: &Generation, run: &Run) -> Result<(), Failure> {
        let (was_slow, mut files) = (self.syncer.take_due()?, lock(&self.files));
        files.tuples.write_all(&generation.rows).map_err(|error| self.cannot_write(&self.paths.tuples, error))?;
        if !run.has_unwritten_outcomes() && files.partial.take().is_some() {
            // The partial file may be on the disk by now, and must not go before the rows are.
            if was_slow {
                files.tuples.sync_data().map_err(|error| self.cannot_write(&self.paths.tuples, error))?;
            }
            _ = fs::remove_file(&self.paths.partial);
        }
        drop(files);
        self.syncer.note_written(generation.rows.len());
        if generation.number == 1 {
            self.paths.remove_replaced();
        }
        if was_slow {
            self.syncer.offer_study(run.saved_study());
        }
        Ok(())
    }

    /// Puts everything on the disk, and frees the lock.
    pub fn finish(self, run: &Run) -> Result<(), Failure> {
        self.syncer.offer_study(run.saved_study());
        self.syncer.finish();
        // A hunt that its earlier files have left nothing to do has had no first generation.
        self.paths.remove_replaced();
        self.syncer.take_due().map(drop)
    }

    pub fn forget_partial(&self) {
        lock(&self.files).partial = None;
        _ = fs::remove_file(&self.paths.partial);
    }

    /// Removes a run that has no rows, so that the corrected study can start under the same name,
    /// and puts back any run that it was to replace.
    pub fn discard(self) {
        self.syncer.finish();
        self.paths.discard();
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.syncer.finish();
        interrupt::watch_over(None);
        // Closing the file would not free the lock if Python has forked a worker meanwhile.
        _ = lock(&self.files).tuples.unlock();
    }
}

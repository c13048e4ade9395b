//! Puts a run's files on the disk every few seconds, on a thread of its own, so that a fast search never waits for it.

use super::Files;
use crate::failure::Failure;
use crate::mutex::lock;
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::Thread;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_secs(2);
/// This much is synced without waiting for the timer, so that little is left for the end of a fast search.
const MOST_UNSYNCED_BYTES: usize = 8 << 20;

/// What passes between the search and the thread.
#[derive(Default)]
struct Mail {
    /// Whether the timer has gone off since the last generation ended.
    due: bool,
    unsynced_bytes: usize,
    study: Option<String>,
    fault: Option<String>,
}

pub struct Syncer {
    mail: Mutex<Mail>,
    /// Held for the length of a sync. Empty once the last one is done.
    files: Mutex<Option<Arc<Mutex<Files>>>>,
    study_path: PathBuf,
    thread: OnceLock<Thread>,
}

impl Syncer {
    pub(super) fn start(files: Arc<Mutex<Files>>, study_path: PathBuf) -> Arc<Syncer> {
        let syncer = Arc::new(Syncer {
            mail: Mutex::default(),
            files: Mutex::new(Some(files)),
            study_path,
            thread: OnceLock::new(),
        });
        let timer = Arc::downgrade(&syncer);
        let thread = std::thread::spawn(move || {
            let mut due_at = Instant::now() + INTERVAL;
            loop {
                std::thread::park_timeout(due_at.saturating_duration_since(Instant::now()));
                let Some(syncer) = timer.upgrade() else { return };
                if Instant::now() >= due_at {
                    (lock(&syncer.mail).due, due_at) = (true, Instant::now() + INTERVAL);
                }
                lock(&syncer.files).iter().for_each(|files| syncer.sync(files));
            }
        });
        syncer.thread.get_or_init(|| thread.thread().clone());
        syncer
    }

    pub fn note_written(&self, bytes: usize) {
        let mut mail = lock(&self.mail);
        mail.unsynced_bytes += bytes;
        if mail.unsynced_bytes >= MOST_UNSYNCED_BYTES {
            mail.unsynced_bytes = 0;
            self.thread.get().inspect(|thread| thread.unpark());
        }
    }

    /// Says whether the timer has gone off since this was last asked, or why a sync failed.
    pub fn take_due(&self) -> Result<bool, Failure> {
        let mut mail = lock(&self.mail);
        mail.fault.take().map_or(Ok(std::mem::take(&mut mail.due)), |fault| Err(Failure::Run(fault)))
    }

    /// The saved study, with newer checksums, to be written at the next sync.
    pub fn offer_study(&self, study: String) {
        lock(&self.mail).study = Some(study);
    }

    /// One last sync. None follows it.
    pub fn finish(&self) {
        let mut files = lock(&self.files);
        files.take().iter().for_each(|files| self.sync(files));
    }

    fn sync(&self, files: &Mutex<Files>) {
        let study = lock(&self.mail).study.take();
        // Copies of the handles let the search write on meanwhile.
        let handles: Vec<io::Result<File>> = {
            let files = lock(files);
            [Some(&files.tuples), files.partial.as_ref()].into_iter().flatten().map(File::try_clone).collect()
        };
        let synced = handles.into_iter().try_for_each(|file| file?.sync_data());
        if let Err(error) = synced
            .and_then(|()| study.map_or(Ok(()), |study| crate::files::replace(&self.study_path, study.as_bytes())))
        {
            let advice = "The rows that were written can be resumed with --resume";
            lock(&self.mail).fault =
                Some(format!("cannot save the files of {}: {error}\n{advice}", self.study_path.display()));
        }
    }
}

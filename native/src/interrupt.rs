//! Ctrl-C and SIGTERM: stop writing, end the simulators, and exit.

use crate::failure::Failure;
use crate::mutex::lock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

static STOPPING: AtomicBool = AtomicBool::new(false);
static FILES: Mutex<Option<Arc<dyn OpenFiles>>> = Mutex::new(None);

/// The files of the search that is under way.
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
pub trait OpenFiles: Send + Sync {
    /// The result that is about to be written could be the work of a signal that has yet to reach us.
    fn doubt_next_result(&self);

    /// Runs before any simulator is ended, and must stop further writes: a run that we cut short is no failure.
    /// SIGTERM often goes to a `whole_job`, and Ctrl-C never reaches the simulators.
    fn close(&self, whole_job: bool);
}

pub fn watch_over(files: Option<Arc<dyn OpenFiles>>) {
    *lock(&FILES) = files;
}

pub fn doubt_next_result() {
    lock(&FILES).iter().for_each(|files| files.doubt_next_result());
}

/// Once an interrupt has begun, leaves the exit and its status to the thread that handles it.
pub fn yield_if_stopping() {
    while STOPPING.load(Ordering::SeqCst) {
        std::thread::park();
    }
}

/// SIGHUP is left alone, so that `nohup` still works.
#[cfg(unix)]
pub fn install() -> Result<(), Failure> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]);
    let mut signals = signals.map_err(|error| Failure::Run(format!("cannot catch Ctrl-C: {error}")))?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            STOPPING.store(true, Ordering::SeqCst);
            crate::console::set_bar(None);
            let files = lock(&FILES).take();
            files.inspect(|files| files.close(signal == SIGTERM));
            crate::external::end_everything();
            std::process::exit(crate::failure::INTERRUPTED.into());
        }
    });
    Ok(())
}

/// Elsewhere Ctrl-C ends the process at once, which `--resume` survives.
#[cfg(not(unix))]
pub fn install() -> Result<(), Failure> {
    Ok(())
}

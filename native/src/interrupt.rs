//! Ctrl-C and SIGTERM: stop writing, end the simulators, and exit.

use crate::failure::Failure;
use crate::mutex::lock;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

static STOPPING: AtomicBool = AtomicBool::new(false);
static CLOSE_FILES: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// `close` runs before any simulator is ended, and must stop further writes: a run that we cut short is no failure.
pub fn before_exit(close: Option<Box<dyn FnOnce() + Send>>) {
    *lock(&CLOSE_FILES) = close;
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
        if signals.forever().next().is_some() {
            STOPPING.store(true, Ordering::SeqCst);
            crate::console::set_bar(None);
            lock(&CLOSE_FILES).take().into_iter().for_each(|close| close());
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

//! Tells a run that the machine has spoilt from one that failed on its own merits.

use std::io::{self, Write};
use std::path::Path;

/// What the system says when it has run out of something or lost a disk, in lower case. Every language passes these on.
const COMPLAINTS: [&str; 8] = [
    "no space left on device",
    "disk quota exceeded",
    "disc quota exceeded",
    "stale file handle",
    "stale nfs file handle",
    "transport endpoint is not connected",
    "too many open files in system",
    "fork: resource temporarily unavailable",
];

/// The complaint that a failed run's message holds, if any.
pub fn complaint_in(message: &str) -> Option<&'static str> {
    let message = message.to_lowercase();
    COMPLAINTS.into_iter().find(|complaint| message.contains(complaint))
}

/// Fails if the folder's disk is full. Many programs ignore a failed write, and leave a file that is cut short.
pub fn check_room(folder: &Path) -> io::Result<()> {
    match tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(&[b'?'; 4096])) {
        Err(error) if matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded) => Err(
            io::Error::other(format!("its folder {} is full: {error}; TMPDIR sets another place", folder.display())),
        ),
        _ => Ok(()),
    }
}

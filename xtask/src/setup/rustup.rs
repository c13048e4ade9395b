//! Adds a target with rustup, which behind a firewall can wait for ever.

use crate::process::{command, output};
use std::path::Path;
use std::process::Child;
use std::time::Duration;
use wait_timeout::ChildExt;

/// A download is given up only after this long without a byte, however slow it is.
const PATIENCE: Duration = Duration::from_secs(90);

pub fn adds_target(target: &str) -> bool {
    let Some(home) = output("rustup", &["show", "home"]) else { return false };
    let Ok(mut rustup) = command("rustup", &["target", "add", target]).env("RUSTUP_MAX_RETRIES", "0").spawn() else {
        return false;
    };
    eprintln!("Installing Rust's {target} target with rustup.");
    let progress = || ["downloads", "tmp"].map(|folder| bytes_in(&Path::new(&home).join(folder)));
    succeeds_while_progressing(&mut rustup, PATIENCE, progress)
}

/// Ends the child once `progress` has stayed the same for as long as `patience`.
fn succeeds_while_progressing<P: PartialEq>(
    child: &mut Child,
    patience: Duration,
    mut progress: impl FnMut() -> P,
) -> bool {
    let mut before = progress();
    loop {
        if let Ok(Some(status)) = child.wait_timeout(patience) {
            return status.success();
        }
        let now = progress();
        if now == before {
            eprintln!("rustup has received nothing for {} s, and is stopped.", patience.as_secs());
            _ = child.kill();
            _ = child.wait();
            return false;
        }
        before = now;
    }
}

fn bytes_in(path: &Path) -> u64 {
    match path.read_dir() {
        Ok(entries) => entries.flatten().map(|entry| bytes_in(&entry.path())).sum(),
        Err(_) => path.metadata().map_or(0, |file| file.len()),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::process::Stdio;

    #[test]
    fn a_slow_child_is_waited_for_and_a_stuck_one_is_ended() {
        for is_stuck in [false, true] {
            // It ends when its input does, which is after ten times the patience.
            let mut child = command("cat", &[]).stdin(Stdio::piped()).spawn().unwrap();
            let (mut input, mut looks) = (child.stdin.take(), 0);
            let progress = || {
                looks += u32::from(!is_stuck);
                input.take_if(|_| looks > 10);
                looks
            };
            assert_eq!(succeeds_while_progressing(&mut child, Duration::from_millis(5), progress), !is_stuck);
        }
    }
}

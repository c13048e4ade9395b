//! A running simulator and its three pipes. One `poll` serves them all, so none can fill and block
//! the others, and a reply wakes the worker without passing through another thread.

use super::terminal;
use super::timer::Timer;
use super::tree::{Forest, Tree};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};
use std::fmt;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// The most of a stream or an output file that is held in memory.
pub const MAX_HELD_MB: usize = 256;
const TAIL_BYTES: usize = 4096;
/// A descendant can hold the pipes open after the simulator has ended, so its end is looked for this often.
const EXIT_CHECK: Duration = Duration::from_millis(50);
/// How long a simulator may stay stopped while this process runs on.
pub const STOPPED_PATIENCE: Duration = Duration::from_secs(60);

/// Going to sleep and being woken costs tens of microseconds, so output that is expected within
/// this time is waited for awake.
const STAY_AWAKE: Duration = Duration::from_micros(200);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Exit {
    Status(i32),
    Signal(i32),
}

impl Exit {
    /// Whether it looks like the work of a scheduler, a shutdown or a lack of memory, and not like a crash.
    /// Shells report a signal as 128 more than its number.
    pub fn may_come_from_outside(self) -> bool {
        use Signal as S;
        [S::TERM, S::INT, S::HUP, S::KILL, S::QUIT, S::USR1, S::USR2, S::XCPU].into_iter().any(|own| self.is_by(own))
    }

    pub fn is_by(self, signal: Signal) -> bool {
        self == Exit::Signal(signal.as_raw()) || self == Exit::Status(128 + signal.as_raw())
    }
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Exit::Status(status) => write!(f, "exited with status {status}"),
            Exit::Signal(signal) => write!(
                f,
                "was ended by signal {signal} ({})",
                signal_hook::low_level::signal_name(signal).unwrap_or("unnamed")
            ),
        }
    }
}

/// How a child ended, if it has. It is not reaped, so its number stays its own.
pub fn exit_of(child: Pid) -> Option<Exit> {
    let status =
        waitid(WaitId::Pid(child), WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT).ok()??;
    Some(status.terminating_signal().map_or_else(|| Exit::Status(status.exit_status().unwrap_or(0)), Exit::Signal))
}

/// Whether someone has suspended a child. One that has stopped by reading the terminal is hanging.
fn is_stopped(child: Pid) -> bool {
    let status = waitid(WaitId::Pid(child), WaitIdOptions::STOPPED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT);
    let signal = status.ok().flatten().and_then(|status| status.stopping_signal());
    [Signal::STOP, Signal::TSTP].into_iter().any(|own| signal == Some(own.as_raw()))
}

/// Why no more output will be waited for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Exit(Exit),
    Timeout,
    Flood,
    /// It was suspended for longer than [`STOPPED_PATIENCE`].
    Stopped,
    /// Only the reader of lines gives this.
    OverlongLine,
}

/// How much of a stream is held.
#[derive(Clone, Copy)]
struct Hold {
    /// Beyond this many bytes, the earlier half is dropped.
    most: usize,
    has_dropped: bool,
}

pub struct Process {
    child: Child,
    tree: Option<Tree>,
    /// What it has printed and nobody has taken, or the end of that.
    pub stdout: Vec<u8>,
    stderr: Vec<u8>,
    /// For standard output and then standard error.
    holds: [Hold; 2],
    /// Bytes on both streams since the run began.
    printed: u64,
    /// Input that the pipe has had no room for yet.
    unsent: Vec<u8>,
    /// Whether its last output came within [`STAY_AWAKE`].
    is_quick: bool,
    catches_sigterm: bool,
    /// How long it has been waited for, and at what age to look for its handler again.
    age: Duration,
    next_look: Duration,
    buffer: Box<[u8]>,
}

impl Process {
    pub fn start(forest: &Forest, command: &mut Command, stdin: Stdio) -> io::Result<Process> {
        let (child, tree) = forest.plant(command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let (tree, buffer) = (Some(tree), vec![0; 1 << 16].into());
        let process = Process {
            child,
            tree,
            stdout: Vec::new(),
            stderr: Vec::new(),
            holds: [MAX_HELD_MB << 20, 2 * TAIL_BYTES].map(|most| Hold { most, has_dropped: false }),
            printed: 0,
            unsent: Vec::new(),
            is_quick: false,
            catches_sigterm: false,
            age: Duration::ZERO,
            next_look: Duration::from_millis(10),
            buffer,
        };
        process.child.stdin.iter().try_for_each(|stdin| rustix::io::ioctl_fionbio(stdin, true))?;
        Ok(process)
    }

    /// By default only the end of standard error is held.
    pub fn hold_all_stderr(&mut self) {
        self.holds[1].most = MAX_HELD_MB << 20;
    }

    /// Nothing, if there was too much to hold.
    pub fn whole_stdout(&self) -> Option<&[u8]> {
        (!self.holds[0].has_dropped).then_some(&self.stdout)
    }

    pub fn whole_stderr(&self) -> Option<&[u8]> {
        (!self.holds[1].has_dropped).then_some(&self.stderr)
    }

    /// Ends it, and gives what is held of standard output and standard error.
    pub fn into_output(mut self) -> (Vec<u8>, Vec<u8>) {
        (std::mem::take(&mut self.stdout), std::mem::take(&mut self.stderr))
    }

    /// Begins a run with this input.
    pub fn send(&mut self, input: &[u8]) {
        self.printed = 0;
        self.stderr.clear();
        self.unsent.extend(input);
        self.write();
    }

    fn write(&mut self) {
        match self.child.stdin.as_mut().map(|stdin| stdin.write(&self.unsent)) {
            Some(Ok(written)) => _ = self.unsent.drain(..written),
            Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => self.close_input(),
            _ => {}
        }
    }

    pub fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Whether some of its input was never read.
    pub fn left_input_unread(&self) -> bool {
        !self.unsent.is_empty()
            || self
                .child
                .stdin
                .as_ref()
                .is_some_and(|stdin| rustix::io::ioctl_fionread(stdin).is_ok_and(|bytes| bytes > 0))
    }

    /// Waits until there is more on standard output, or else gives the reason that there will not be.
    pub fn wait(&mut self, timer: &mut Timer, output_limit: u64) -> io::Result<Option<Ending>> {
        let (started, mut exit, mut stopped_for) = (Instant::now(), None, Duration::ZERO);
        loop {
            if self.printed > output_limit {
                return Ok(Some(Ending::Flood));
            }
            let (waited, left) = (started.elapsed(), timer.left());
            let all_closed = self.child.stdout.is_none() && self.child.stderr.is_none();
            // A process closes its pipes just before it is seen to have ended.
            let pause = if all_closed { (waited / 4).min(EXIT_CHECK) } else { EXIT_CHECK };
            let is_awake = self.is_quick && waited < STAY_AWAKE;
            if is_awake {
                // The simulator may be waiting for this very core.
                std::thread::yield_now();
            }
            let patience = if exit.is_some() || is_awake { Duration::ZERO } else { pause.min(left) };
            let [has_stdout, has_stderr] = self.exchange(patience)?;
            let is_silent = !has_stdout && !has_stderr && !is_awake;
            let is_stopped = is_silent && is_stopped(Pid::from_child(&self.child));
            let passed = timer.tick(is_stopped);
            stopped_for = if is_stopped { stopped_for + passed } else { Duration::ZERO };
            self.look_for_handler(passed);

            if has_stdout {
                self.is_quick = started.elapsed() < STAY_AWAKE;
                return Ok(left.is_zero().then_some(Ending::Timeout));
            }
            // What it wrote before it ended has now been read.
            if let Some(exit) = exit.filter(|_| !has_stderr || left.is_zero()) {
                return Ok(Some(Ending::Exit(exit)));
            }
            if is_silent || left.is_zero() {
                exit = exit_of(Pid::from_child(&self.child));
            }
            if exit.is_none() && left.is_zero() {
                return Ok(Some(Ending::Timeout));
            }
            if stopped_for > STOPPED_PATIENCE {
                return Ok(Some(Ending::Stopped));
            }
        }
    }

    /// Whether it has been seen to catch SIGTERM. Such a program may answer that signal with results from half a run.
    pub fn catches_sigterm(&self) -> bool {
        self.catches_sigterm
    }

    /// Looks ever less often, since a program sets up its handlers early. Only Linux tells.
    fn look_for_handler(&mut self, passed: Duration) {
        self.age += passed;
        if !self.catches_sigterm && self.age >= self.next_look {
            self.next_look = self.age + (self.age / 2).min(Duration::from_secs(1));
            let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap_or_default();
            let caught =
                status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigCgt:")?.trim(), 16).ok());
            self.catches_sigterm = caught.is_some_and(|mask| mask >> (Signal::TERM.as_raw() - 1) & 1 == 1);
        }
    }

    /// Moves what bytes it can, and says whether each of the two output streams gave any.
    fn exchange(&mut self, patience: Duration) -> io::Result<[bool; 2]> {
        let child = &self.child;
        let stdin = child.stdin.as_ref().filter(|_| !self.unsent.is_empty());
        // In this order, anything on standard error from before a reply is seen with that reply.
        let pipes =
            [child.stdout.as_ref().map(AsFd::as_fd), child.stderr.as_ref().map(AsFd::as_fd), stdin.map(AsFd::as_fd)];
        let interests = pipes.iter().zip([PollFlags::IN, PollFlags::IN, PollFlags::OUT]);
        let mut polled: Vec<PollFd<'_>> =
            interests.filter_map(|(pipe, flags)| Some(PollFd::from_borrowed_fd((*pipe)?, flags))).collect();
        match poll(&mut polled, Some(&Timespec { tv_sec: 0, tv_nsec: patience.subsec_nanos().into() })) {
            Err(rustix::io::Errno::INTR) => return Ok([false; 2]),
            result => result?,
        };
        let mut events = polled.iter().map(|pipe| !pipe.revents().is_empty());
        let [stdout, stderr, stdin] = pipes.map(|pipe| pipe.is_some() && events.next().unwrap_or(false));
        if stdin {
            self.write();
        }
        let [stdout_hold, stderr_hold] = &mut self.holds;
        let from_stdout =
            if stdout { read(&mut self.child.stdout, &mut self.buffer, &mut self.stdout, stdout_hold)? } else { 0 };
        let from_stderr =
            if stderr { read(&mut self.child.stderr, &mut self.buffer, &mut self.stderr, stderr_hold)? } else { 0 };
        self.printed += (from_stdout + from_stderr) as u64;
        Ok([from_stdout > 0, from_stderr > 0])
    }

    /// The end of what it has written to standard error in this run.
    pub fn stderr_tail(&self) -> String {
        tail(&self.stderr)
    }

    pub fn end_tree(&mut self) {
        let leader = Pid::from_child(&self.child);
        self.tree.iter().for_each(|tree| tree.end(|| exit_of(leader).is_some()));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.tree = None;
        // In case it has left its own group.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Adds what is waiting in a pipe to `kept`.
fn read(pipe: &mut Option<impl Read>, buffer: &mut [u8], kept: &mut Vec<u8>, hold: &mut Hold) -> io::Result<usize> {
    let length = pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(buffer))?;
    if length == 0 {
        *pipe = None;
    }
    if kept.len() > hold.most {
        kept.drain(..kept.len() - hold.most / 2);
        hold.has_dropped = true;
    }
    kept.extend(&buffer[..length]);
    Ok(length)
}

/// The last lines of some output, short enough to show.
pub fn tail(output: &[u8]) -> String {
    const LINES: usize = 30;
    let text = String::from_utf8_lossy(&output[output.len().saturating_sub(TAIL_BYTES)..]);
    let text = terminal::plain(&text);
    let lines: Vec<&str> = text.trim_end().lines().collect();
    lines[lines.len().saturating_sub(LINES)..].join("\n")
}

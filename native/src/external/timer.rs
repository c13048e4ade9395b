//! A time limit that stands still while the job does.

use std::time::{Duration, Instant};

/// Whoever holds a timer looks at it more often than this. A longer gap is a pause: Ctrl-Z, a suspended job, a frozen container.
const LONGEST_TICK: Duration = Duration::from_millis(100);

pub struct Timer {
    limit: Duration,
    used: Duration,
    last_tick: Instant,
}

impl Timer {
    pub fn new(limit: Duration) -> Timer {
        Timer { limit, used: Duration::ZERO, last_tick: Instant::now() }
    }

    /// Counts the time since the last tick, unless the simulator `is_stopped`, and gives that time.
    pub fn tick(&mut self, is_stopped: bool) -> Duration {
        let now = Instant::now();
        let passed = (now - std::mem::replace(&mut self.last_tick, now)).min(LONGEST_TICK);
        if !is_stopped {
            self.used += passed;
        }
        passed
    }

    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.used)
    }

    /// Allows more time.
    pub fn extend(&mut self, more: Duration) {
        self.limit += more;
    }
}

//! Shadow allocations: cores that a cluster has offered in a poll, and must not offer again until
//! the cloud takes or cancels the offer. If that word never comes, the shadow stays until a purge.

use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Shadows {
    cores: u32,
    /// Cancellations on their way: when each arrives, and its cores. They need no event of their own.
    cancelled: Vec<(f64, u32)>,
    /// Shadows that no message will end: when each was made, and its cores.
    forgotten: VecDeque<(f64, u32)>,
}

impl Shadows {
    pub(super) fn cores_at(&mut self, now: f64) -> u32 {
        self.cancelled.retain(|(arrival, cores)| {
            self.cores -= if *arrival <= now { *cores } else { 0 };
            *arrival > now
        });
        self.cores
    }

    pub(super) fn reserve(&mut self, cores: u32) {
        self.cores += cores;
    }

    /// Ends a shadow made at `made` when the cloud's message arrives, or forgets it if none will.
    pub(super) fn end(&mut self, cores: u32, made: f64, arrival: Option<f64>) {
        match arrival {
            Some(arrival) => self.cancelled.push((arrival, cores)),
            None => self.forgotten.push_back((made, cores)),
        }
    }

    /// Removes up to `limit` forgotten shadows that were made by `made_by`, and gives their number.
    pub(super) fn purge(&mut self, made_by: f64, limit: u32) -> u32 {
        let stale = self.forgotten.iter().take(limit as usize).take_while(|(made, _)| *made <= made_by).count();
        self.cores -= self.forgotten.drain(..stale).map(|(_, cores)| cores).sum::<u32>();
        stale as u32
    }

    /// The cores that await a message which the cloud has yet to send.
    #[cfg(test)]
    pub(super) fn open_cores(&self) -> u32 {
        self.cores - self.cancelled.iter().chain(&self.forgotten).map(|(_, cores)| cores).sum::<u32>()
    }
}

//! Stopping VMs: the order passes from the cloud to the cluster to the nodes, and either step can
//! fail. Termination orphan control makes both controllers persist.

use super::event::Event;
use super::lease::{Claim, LeaseId, OrphanKind, totals};
use super::network::Peer;
use super::pool::Placement;
use super::world::World;

/// How far one controller has got with a termination.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Attempt {
    failures: u32,
    /// Seconds since its first try.
    elapsed: f32,
}

impl Attempt {
    /// The wait until the next try and the state then, unless the retry period would be over.
    fn after_failure(self, interval: f64, threshold: u32, period: f64) -> Option<(f64, Attempt)> {
        let failures = self.failures + 1;
        let wait = libm::scalbn(interval, failures.saturating_sub(threshold) as i32);
        let elapsed = f64::from(self.elapsed) + wait;
        (elapsed <= period).then_some((wait, Attempt { failures, elapsed: elapsed as f32 }))
    }
}

/// Stopped VMs that still take up room.
pub(super) struct Stopped {
    pub(super) cluster: u32,
    pub(super) placements: Vec<Placement>,
}

impl World {
    /// The cloud controller decides on a termination itself.
    pub(super) fn start_termination(&mut self, id: LeaseId) {
        self.cloud_terminates(id, Attempt::default());
    }

    pub(super) fn cloud_terminates(&mut self, id: LeaseId, attempt: Attempt) {
        let Some(lease) = self.leases.get_mut(id) else { return };
        // A second order for the same VMs adds nothing to the one being carried out.
        if std::mem::replace(&mut lease.terminating, true) && attempt.failures == 0 {
            return;
        }
        let cluster = lease.cluster();
        match self.send(Peer::Cluster(cluster), 0.0) {
            Some(delay) => self.queue.after(delay, Event::ClusterTerminates(id, Attempt::default())),
            None => {
                let p = &self.p;
                let retry =
                    attempt.after_failure(p.cloud_back_off_interval, p.cloud_back_off_threshold, p.cloud_retry_period);
                self.termination_fails(id, retry, Event::CloudTerminates);
            }
        }
    }

    pub(super) fn cluster_terminates(&mut self, id: LeaseId, attempt: Attempt) {
        let Some(lease) = self.leases.get_mut(id) else { return };
        let cluster = &self.clusters[lease.cluster() as usize];
        let orders = lease.placements().len() as u32;
        let mut ignored = self.network.lose_within_cluster(orders) + self.faults.stop_failures.count(orders);
        let stopped = if ignored == 0 && lease.placements().iter().all(|placement| cluster.answers(placement.node)) {
            lease.take_all()
        } else {
            lease.take(|placement| {
                let obeys = ignored == 0 && cluster.answers(placement.node);
                ignored = ignored.saturating_sub(1);
                if obeys { placement.count } else { 0 }
            })
        };
        if let Claim::Orphaned(kind) = lease.claim {
            self.tally.orphans_reclaimed[kind as usize] += u64::from(totals(&stopped).0);
        }
        self.stop(id, stopped);
        if self.leases.contains_key(id) {
            let p = &self.p;
            let retry = attempt.after_failure(
                p.cluster_back_off_interval,
                p.cluster_back_off_threshold,
                p.cluster_retry_period,
            );
            self.termination_fails(id, retry, Event::ClusterTerminates);
        }
    }

    fn termination_fails(&mut self, id: LeaseId, retry: Option<(f64, Attempt)>, again: fn(LeaseId, Attempt) -> Event) {
        self.orphan(id, OrphanKind::Termination);
        match retry.filter(|_| self.p.termination_orphan_control) {
            Some((wait, attempt)) => self.queue.after(wait, again(id, attempt)),
            None => self.report_to_administrator(id),
        }
    }

    /// Ends VMs that were taken from the lease. Their room is freed when they are purged.
    pub(super) fn stop(&mut self, id: LeaseId, placements: Vec<Placement>) {
        let cluster = self.leases[id].cluster();
        self.book_ended(id, &placements);
        if !placements.is_empty() {
            self.stopped.push_back(Stopped { cluster, placements });
            self.queue.after(self.p.instance_purge_delay, Event::StoppedVmsArePurged);
        }
    }

    pub(super) fn purge_stopped_vms(&mut self) {
        let Some(Stopped { cluster, placements }) = self.stopped.pop_front() else { return };
        self.clusters[cluster as usize].pool.vacate(&placements);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retries_keep_their_interval_then_double_it_until_the_period_ends() {
        let next = |(_, attempt): &(f64, Attempt)| attempt.after_failure(180.0, 3, 3600.0);
        let waits: Vec<f64> =
            std::iter::successors(Some((0.0, Attempt::default())), next).map(|(wait, _)| wait).collect();
        assert_eq!(waits, [0.0, 180.0, 180.0, 180.0, 360.0, 720.0, 1440.0]);
    }
}

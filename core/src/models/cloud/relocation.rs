//! Moving VMs out of a cluster that is leaving the cloud, or off nodes that are leaving a cluster.

use super::controller::Offer;
use super::event::Event;
use super::hardware::VmType;
use super::lease::{Claim, LeaseId};
use super::network::Peer;
use super::pool::Placement;
use super::world::{HOUR, World};

/// VMs for which there was no room are tried again this often.
const ROUND_INTERVAL: f64 = HOUR;
const COPY_CHECK_INTERVAL: f64 = 300.0;

impl World {
    /// The cloud cannot tell an orphan from a VM in use, so it relocates both.
    pub(super) fn relocation_round(&mut self, cluster: u32, epoch: u32, until: f64) {
        let leaving = &self.clusters[cluster as usize];
        if leaving.membership_epoch != epoch || leaving.leases.is_empty() || self.queue.now() > until {
            return;
        }
        for id in leaving.leases.clone() {
            if !(self.leases[id].pinned || self.leases[id].terminating) {
                self.start_relocation(id);
            }
        }
        self.queue.after(ROUND_INTERVAL, Event::RelocationRound { cluster, epoch, until });
    }

    fn start_relocation(&mut self, source: LeaseId) {
        let (now, vms) = (self.queue.now(), self.leases[source].vms_by_type());
        let mut offers = Vec::new();
        for (index, cluster) in (0..).zip(&mut self.clusters) {
            if cluster.open && cluster.room_for(vms.clone(), 0.0, now) >= 1.0 {
                offers.push(Offer { cluster: index, count: 1, free_share: cluster.free_share(), arrival: 0.0 });
            }
        }
        let Some(Offer { cluster: target, .. }) = self.controller.choose(self.p.allocation_criterion, &offers, 0.0)
        else {
            return;
        };
        let Some(delay) = self.send(Peer::Cluster(target), 0.0) else { return };
        let mut placements = Vec::new();
        if !vms.clone().all(|(vm, count)| self.cluster_receives(target, vm, count, &mut placements) == count) {
            self.clusters[target as usize].pool.vacate(&placements);
            return;
        }
        let same_site = self.network.site_of(target) == self.network.site_of(self.leases[source].cluster());
        let bandwidth = if same_site { self.p.intrasite_bandwidth } else { self.p.intersite_bandwidth };
        let gigabits: f64 = vms.map(|(vm, count)| 8.0 * vm.needs().memory_gb() * f64::from(count)).sum();
        let copy = self.launch_vms(target, placements, Claim::Copy, delay + gigabits / bandwidth);
        self.leases[source].pinned = true;
        self.leases[copy].pinned = true;
        self.queue.after(COPY_CHECK_INTERVAL, Event::CloudChecksCopy { source, copy, retries: 0 });
    }

    pub(super) fn cloud_checks_copy(&mut self, source: LeaseId, copy: LeaseId, retries: u32) {
        let Some(&(target, ready_at)) = self.leases.get(copy).map(|copy| (copy.cluster(), copy.ready_at)).as_ref()
        else {
            self.leases.get_mut(source).into_iter().for_each(|source| source.pinned = false);
            return;
        };
        if self.leases.get(source).is_none_or(|source| source.terminating) || self.leases[copy].terminating {
            return self.discard_copy(copy);
        }
        let answer = self.send(Peer::Cluster(target), 0.0).and_then(|heard| self.send(Peer::Cluster(target), heard));
        if answer.is_some_and(|delay| delay <= self.p.cluster_response_timeout) && self.queue.now() >= ready_at {
            self.switch_to_copy(source, copy);
        } else if retries < self.p.max_relocate_describe_retries {
            self.queue.after(COPY_CHECK_INTERVAL, Event::CloudChecksCopy { source, copy, retries: retries + 1 });
        } else {
            self.leases[copy].pinned = false;
            self.abandoned_by_relocation(copy);
        }
    }

    fn switch_to_copy(&mut self, source: LeaseId, copy: LeaseId) {
        // The user may have ended some VMs while they were being copied.
        let mut surplus = [0; VmType::ALL.len()];
        self.leases[copy].vms_by_type().for_each(|(vm, count)| surplus[vm as usize] = count);
        self.leases[source]
            .vms_by_type()
            .for_each(|(vm, count)| surplus[vm as usize] = surplus[vm as usize].saturating_sub(count));
        let unwanted = self.leases[copy].take_by_type(surplus);
        self.stop(copy, unwanted);
        self.leases[source].pinned = false;
        let Some(arrived) = self.leases.get(copy).map(|copy| copy.vms()) else { return };

        if let (Claim::HeldBy(user), lost @ 1..) = (self.leases[source].claim, self.leases[source].vms() - arrived) {
            self.tally.vms_lost += u64::from(lost);
            self.user_loses_vms(user);
        }
        self.tally.vms_relocated += u64::from(arrived);
        self.exchange_vms(source, copy);
        // The copy's lease now holds the old VMs.
        self.discard_copy(copy);
    }

    fn discard_copy(&mut self, copy: LeaseId) {
        if self.leases[copy].claim == Claim::Copy {
            self.leases[copy].claim = Claim::Released;
        }
        self.start_termination(copy);
    }

    /// Moves VMs off the cluster's nodes that are out of service, as far as the others have room.
    pub(super) fn evacuate_nodes(&mut self, cluster: u32) {
        let size = self.clusters[cluster as usize].size();
        for id in self.clusters[cluster as usize].leases.clone() {
            let mut placements = Vec::new();
            for old in self.leases[id].take(|placement| if placement.node >= size { placement.count } else { 0 }) {
                let can_move = self.clusters[cluster as usize].answers(old.node);
                let moved = if can_move {
                    self.cluster_receives(cluster, old.vm, old.count.into(), &mut placements) as u8
                } else {
                    0
                };
                self.clusters[cluster as usize].pool.vacate(&[Placement { count: moved, ..old }]);
                placements.extend((moved < old.count).then_some(Placement { count: old.count - moved, ..old }));
                self.tally.vms_relocated += u64::from(moved);
            }
            self.leases[id].add(&placements);
        }
    }
}

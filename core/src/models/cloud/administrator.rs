//! The administrator, who adds and removes clusters and nodes, and stops leftover VMs by hand.

use super::cluster::Cluster;
use super::event::Event;
use super::layout::share_of;
use super::lease::LeaseId;
use super::world::World;
use crate::sim::Stream;
use std::collections::VecDeque;

pub(super) struct Administrator {
    starting_clusters: u32,
    /// Leases to stop by hand. While there are any, a visit is scheduled.
    reported: VecDeque<LeaseId>,
    attention: Stream,
    resizing: Stream,
}

impl Administrator {
    pub(super) fn new(clusters: &[Cluster], seed: u64) -> Administrator {
        Administrator {
            starting_clusters: clusters.iter().filter(|cluster| cluster.open).count() as u32,
            reported: VecDeque::new(),
            attention: Stream::new(seed, "administrator"),
            resizing: Stream::new(seed, "cloud size"),
        }
    }
}

/// Away from the starting size, or back to it. Something always stays in service.
fn next_size(size: u32, starting: u32, fraction: f64, grows: bool) -> u32 {
    match (size == starting, grows) {
        (false, _) => starting,
        (true, true) => starting + share_of(starting, fraction),
        (true, false) => (starting - share_of(starting, fraction)).max(1),
    }
}

impl World {
    pub(super) fn start_administrator(&mut self) {
        self.schedule_cloud_resize();
        (0..self.clusters.len() as u32).for_each(|cluster| self.schedule_cluster_resize(cluster));
    }

    pub(super) fn report_to_administrator(&mut self, id: LeaseId) {
        if !self.p.administrator_active || std::mem::replace(&mut self.leases[id].reported, true) {
            return;
        }
        let administrator = &mut self.administrator;
        if administrator.reported.is_empty() {
            let latency = administrator.attention.exponential(self.p.avg_administrator_attention_latency);
            let work = administrator.attention.exponential(self.p.avg_administrator_shutdown_delay);
            self.queue.after(latency + work, Event::AdministratorStopsVms);
        }
        administrator.reported.push_back(id);
    }

    /// Works through the reports one by one. By hand, even a node that does not answer can be stopped.
    pub(super) fn administrator_stops_vms(&mut self) {
        let reported = &mut self.administrator.reported;
        if let Some(id) = std::iter::from_fn(|| reported.pop_front()).find(|id| self.leases.contains_key(*id)) {
            self.tally.vms_stopped_by_hand += u64::from(self.leases[id].vms());
            let placements = self.leases[id].take_all();
            self.stop(id, placements);
        }
        if !self.administrator.reported.is_empty() {
            let work = self.administrator.attention.exponential(self.p.avg_administrator_shutdown_delay);
            self.queue.after(work, Event::AdministratorStopsVms);
        }
    }

    fn schedule_cloud_resize(&mut self) {
        let gap = self.administrator.resizing.exponential(self.p.avg_time_between_cloud_size_changes);
        self.queue.after(gap, Event::CloudIsResized);
    }

    pub(super) fn resize_cloud(&mut self) {
        let Administrator { starting_clusters, resizing, .. } = &mut self.administrator;
        let size = self.clusters.iter().filter(|cluster| cluster.open).count() as u32;
        let grows = resizing.chance(self.p.probability_cloud_grows);
        let target = next_size(size, *starting_clusters, self.p.cloud_size_change_fraction, grows);
        let mut candidates: Vec<u32> = (0..self.clusters.len() as u32).collect();
        resizing.shuffle(&mut candidates);
        candidates.retain(|cluster| self.clusters[*cluster as usize].open == (target < size));
        candidates
            .into_iter()
            .take(target.abs_diff(size) as usize)
            .for_each(|cluster| self.set_membership(cluster, target > size));
        self.schedule_cloud_resize();
    }

    /// Adds a cluster to the cloud, or begins its removal.
    pub(super) fn set_membership(&mut self, cluster: u32, open: bool) {
        let state = &mut self.clusters[cluster as usize];
        (state.open, state.membership_epoch) = (open, state.membership_epoch + 1);
        if !open {
            let (epoch, grace) = (state.membership_epoch, self.p.cluster_shutdown_grace_period);
            let until = self.queue.now() + grace * self.p.max_relocation_duration_proportion;
            self.queue.after(0.0, Event::RelocationRound { cluster, epoch, until });
            self.queue.after(grace, Event::ClusterGraceEnds { cluster, epoch });
        }
        self.list_open_clusters();
    }

    pub(super) fn cluster_grace_ends(&mut self, cluster: u32, epoch: u32) {
        let state = &self.clusters[cluster as usize];
        if state.membership_epoch == epoch {
            state.leases.clone().into_iter().for_each(|id| self.report_to_administrator(id));
        }
    }

    fn schedule_cluster_resize(&mut self, cluster: u32) {
        let gap = self.clusters[cluster as usize].resizing.exponential(self.p.avg_time_between_cluster_size_changes);
        self.queue.after(gap, Event::ClusterIsResized { cluster });
    }

    pub(super) fn resize_cluster(&mut self, cluster: u32) {
        let state = &mut self.clusters[cluster as usize];
        let grows = state.resizing.chance(self.p.probability_cluster_grows);
        state.set_size(next_size(state.size(), state.starting_size, self.p.cluster_size_change_fraction, grows));
        // Growing can also make room for VMs that are still on nodes removed earlier.
        self.queue.after(self.p.node_shutdown_grace_period, Event::NodeGraceEnds { cluster, epoch: state.size_epoch });
        self.list_open_clusters();
        self.evacuate_nodes(cluster);
        self.schedule_cluster_resize(cluster);
    }

    /// After a last try at moving their VMs, the removed nodes are switched off.
    pub(super) fn node_grace_ends(&mut self, cluster: u32, epoch: u32) {
        if self.clusters[cluster as usize].size_epoch != epoch {
            return;
        }
        self.evacuate_nodes(cluster);
        let state = &self.clusters[cluster as usize];
        let size = state.size();
        for id in state.leases.clone() {
            self.kill(id, |placement| if placement.node >= size { placement.count } else { 0 });
        }
    }
}

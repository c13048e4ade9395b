//! A cluster controller: it watches its nodes, answers polls and launches VMs.

use super::demand::Demand;
use super::event::Event;
use super::hardware::{Platform, VmType};
use super::lease::LeaseId;
use super::parameters::Parameters;
use super::placement::Placer;
use super::pool::{Placement, Pool};
use super::shadows::Shadows;
use super::world::World;
use crate::sim::{RareEvent, Stream};
use std::ops::Range;

#[derive(Debug, Clone, Copy, Default)]
struct Health {
    /// How many failures, hangs and cuts keep the node from answering just now.
    silences: u32,
    /// Whether the controller has stopped using it until a survey finds it well.
    suspected: bool,
}

pub(super) struct Cluster {
    pub(super) pool: Pool,
    pub(super) placer: Placer,
    pub(super) shadows: Shadows,
    pub(super) leases: Vec<LeaseId>,
    /// Whether it is part of the cloud and takes requests.
    pub(super) open: bool,
    /// Counts the times that it has been added or removed.
    pub(super) membership_epoch: u32,
    pub(super) starting_size: u32,
    /// The nodes before this index are in service.
    size: u32,
    /// Counts the changes of `size`.
    pub(super) size_epoch: u32,
    health: Vec<Health>,
    /// A bit for each node that has any silence. Every termination looks here, so it should stay in the cache.
    silent: Vec<u64>,
    /// Nodes that have fallen silent since the controller last asked.
    unnoticed: Vec<u32>,
    suspects: Vec<u32>,
    /// The share of its cores in use at the last survey.
    load: f64,
    /// How long it waits for all of its nodes when all answer. Every poll needs this.
    usual_wait: f64,
    missing_images: RareEvent,
    delays: Stream,
    pub(super) resizing: Stream,
}

impl Cluster {
    pub(super) fn new(p: &Parameters, platforms: Vec<Platform>, size: u32, open: bool, mut stream: Stream) -> Cluster {
        let pool = Pool::new(platforms, p.allocation_heuristic);
        let mut cluster = Cluster {
            health: vec![Health::default(); pool.nodes().len()],
            silent: vec![0; pool.blocks().len()],
            pool,
            placer: Placer::new(p.allocation_heuristic, stream.split()),
            shadows: Shadows::default(),
            leases: Vec::new(),
            open,
            membership_epoch: 0,
            starting_size: size,
            size: 0,
            size_epoch: 0,
            unnoticed: Vec::new(),
            suspects: Vec::new(),
            load: 0.0,
            usual_wait: 0.0,
            missing_images: RareEvent::new(p.probability_image_not_found, stream.split()),
            delays: stream.split(),
            resizing: stream.split(),
        };
        cluster.set_size(size);
        cluster.usual_wait = cluster.wait_for_nodes(p, size, false);
        cluster
    }

    pub(super) fn size(&self) -> u32 {
        self.size
    }

    pub(super) fn set_size(&mut self, size: u32) {
        let old = std::mem::replace(&mut self.size, size);
        self.size_epoch += 1;
        (old.min(size)..old.max(size)).for_each(|node| self.review(node));
    }

    fn review(&mut self, node: u32) {
        self.pool.set_offered(node, node < self.size && !self.health[node as usize].suspected);
    }

    pub(super) fn answers(&self, node: u32) -> bool {
        self.silent[node as usize / 64] >> (node % 64) & 1 == 0
    }

    pub(super) fn begin_silence(&mut self, nodes: Range<u32>) {
        nodes.clone().for_each(|node| self.set_silences(node, self.health[node as usize].silences + 1));
        self.unnoticed.extend(nodes);
    }

    pub(super) fn end_silence(&mut self, nodes: Range<u32>) {
        nodes.for_each(|node| self.set_silences(node, self.health[node as usize].silences - 1));
    }

    fn set_silences(&mut self, node: u32, silences: u32) {
        self.health[node as usize].silences = silences;
        self.silent[node as usize / 64] ^= u64::from(self.answers(node) == (silences > 0)) << (node % 64);
    }

    fn suspect(&mut self, node: u32) {
        if !std::mem::replace(&mut self.health[node as usize].suspected, true) {
            self.suspects.push(node);
            self.review(node);
        }
    }

    /// Asks the nodes that it relies on, and says whether any failed to answer.
    #[cold]
    fn finds_silent_nodes(&mut self) -> bool {
        let mut found = false;
        while let Some(node) = self.unnoticed.pop() {
            if !self.answers(node) {
                found |= self.pool.nodes()[node as usize].offered;
                self.suspect(node);
            }
        }
        found
    }

    /// How long the controller waits for this many nodes. Their delays are uniform, so the slowest
    /// is expected at n / (n + 1) of the top of the range.
    fn wait_for_nodes(&self, p: &Parameters, nodes: u32, any_silent: bool) -> f64 {
        const BUSIEST: f64 = 0.9;
        let slowest = 2.0 * p.avg_node_response_delay * f64::from(nodes)
            / (f64::from(nodes + 1) * (1.0 - self.load.min(BUSIEST)));
        if any_silent { p.node_response_timeout } else { slowest.min(p.node_response_timeout) }
    }

    /// How many times over it has room for these VMs, leaving alone its shadows and `headroom`.
    /// Each type is taken to use up the cluster in proportion to its share of that type's slots.
    #[inline(always)]
    pub(super) fn room_for(&mut self, vms: impl Iterator<Item = (VmType, u32)>, headroom: f64, now: f64) -> f64 {
        let free = f64::from(self.pool.offered_free_cores());
        let spare = free - f64::from(self.shadows.cores_at(now)) - headroom * f64::from(self.pool.offered_cores());
        if spare <= 0.0 {
            return 0.0;
        }
        let taken: f64 = vms.map(|(vm, count)| f64::from(count) / f64::from(self.pool.slots(vm))).sum();
        // The last term keeps an exact fit from being rounded down.
        spare / (free * taken) + 1e-9
    }

    /// The time that it takes to ask all of its nodes and answer a poll.
    #[inline(always)]
    pub(super) fn time_to_evaluate(&mut self, p: &Parameters, any_message_lost: bool) -> f64 {
        let any_silent = (!self.unnoticed.is_empty() && self.finds_silent_nodes()) || any_message_lost;
        let wait = if any_silent { p.node_response_timeout } else { self.usual_wait };
        wait + 2.0 * p.avg_cluster_processing_delay * self.delays.unit()
    }

    /// If so, it would offer nothing. This bounds [`Cluster::room_for`] by the scarcest type, and needs no division.
    #[inline(always)]
    pub(super) fn is_too_full_for(&self, demand: &Demand, headroom: f64) -> bool {
        let [first, second, third] = demand.types.repeated().map(|vm| self.pool.slots(vm));
        let free = f64::from(self.pool.offered_free_cores());
        let spare = free - f64::from(self.shadows.forgotten_cores()) - headroom * f64::from(self.pool.offered_cores());
        // The margin is more than rounding can make up.
        spare * f64::from(first.min(second).min(third)) <= (f64::from(demand.min) - 0.001) * free
    }

    /// How many VMs of each type it offers in answer to a poll.
    #[inline(always)]
    pub(super) fn offer(&mut self, demand: &Demand, headroom: f64, now: f64) -> u32 {
        let room = self.room_for(demand.types.iter().map(|vm| (*vm, 1)), headroom, now) as u32;
        if room >= demand.min { room.min(demand.max) } else { 0 }
    }

    pub(super) fn free_share(&self) -> f64 {
        f64::from(self.pool.offered_free_cores()) / f64::from(self.pool.offered_cores().max(1))
    }
}

impl World {
    pub(super) fn start_clusters(&mut self) {
        self.queue.after(self.p.describe_resources_interval, Event::ClustersSurveyNodes);
        self.queue.after(self.p.shadow_purge_interval, Event::ClustersPurgeShadows);
    }

    /// A cluster launches up to `count` VMs of each type: the time that it takes, and where they
    /// went if it managed the minimum.
    pub(super) fn cluster_launches(
        &mut self,
        index: u32,
        demand: &Demand,
        count: u32,
    ) -> (f64, Option<Vec<Placement>>) {
        let cluster = &mut self.clusters[index as usize];
        let mut time = 2.0 * self.p.avg_cluster_processing_delay * cluster.delays.unit();
        if cluster.missing_images.happens() {
            return (time, None);
        }
        let mut placements = Vec::with_capacity(count as usize);
        let mut placed = [0; VmType::ALL.len()];
        for _ in 0..=self.p.max_placement_retries {
            let earlier = placements.len();
            for vm in demand.types.iter() {
                placed[*vm as usize] +=
                    cluster.placer.place(&mut cluster.pool, *vm, count - placed[*vm as usize], &mut placements);
            }
            let asked = (placements.len() - earlier) as u32;
            let mut lost = self.network.lose_within_cluster(asked);
            let mut any_silent = false;
            if lost > 0 || !cluster.unnoticed.is_empty() {
                for placement in placements.split_off(earlier) {
                    if lost == 0 && cluster.answers(placement.node) {
                        placements.push(placement);
                        continue;
                    }
                    (lost, any_silent) = (lost.saturating_sub(1), true);
                    placed[placement.vm as usize] -= u32::from(placement.count);
                    cluster.pool.vacate(&[placement]);
                    cluster.suspect(placement.node);
                }
            }
            time += cluster.wait_for_nodes(&self.p, asked, any_silent);
            if !any_silent {
                break;
            }
        }
        if demand.types.iter().all(|vm| placed[*vm as usize] >= demand.min) {
            return (time, Some(placements));
        }
        cluster.pool.vacate(&placements);
        (time, None)
    }

    /// A cluster makes room for VMs that already run elsewhere, on nodes that it has just heard from.
    /// Gives the number that it found room for.
    pub(super) fn cluster_receives(
        &mut self,
        index: u32,
        vm: VmType,
        count: u32,
        placements: &mut Vec<Placement>,
    ) -> u32 {
        let cluster = &mut self.clusters[index as usize];
        cluster.finds_silent_nodes();
        cluster.placer.place(&mut cluster.pool, vm, count, placements)
    }

    pub(super) fn clusters_survey_nodes(&mut self) {
        for cluster in &mut self.clusters {
            cluster.finds_silent_nodes();
            for node in std::mem::take(&mut cluster.suspects) {
                if cluster.answers(node) {
                    cluster.health[node as usize].suspected = false;
                    cluster.review(node);
                } else {
                    cluster.suspects.push(node);
                }
            }
            let busy: f64 = cluster.leases.iter().map(|lease| self.leases[*lease].busy_cores()).sum();
            cluster.load = busy / f64::from(cluster.pool.offered_cores().max(1));
            cluster.usual_wait = cluster.wait_for_nodes(&self.p, cluster.size, false);
        }
        self.queue.after(self.p.describe_resources_interval, Event::ClustersSurveyNodes);
    }

    pub(super) fn clusters_purge_shadows(&mut self) {
        let made_by = self.queue.now() - self.p.shadow_purge_interval;
        for cluster in &mut self.clusters {
            self.tally.shadows_purged += u64::from(cluster.shadows.purge(made_by, self.p.shadow_purge_limit));
        }
        self.queue.after(self.p.shadow_purge_interval, Event::ClustersPurgeShadows);
    }
}

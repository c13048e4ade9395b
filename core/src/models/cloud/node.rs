//! Faults of nodes, their parts and their racks, and recovery from them.

use super::event::Event;
use super::hardware::Resources;
use super::parameters::Parameters;
use super::world::World;
use crate::sim::{RareEvent, Stream};
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    Node,
    Core,
    Memory,
    Disk,
    Hang,
    RackCut,
}

impl Fault {
    const ALL: [Fault; 6] = [Self::Node, Self::Core, Self::Memory, Self::Disk, Self::Hang, Self::RackCut];

    /// The mean time until it strikes one node or rack, and the nodes in one of those.
    fn exposure(self, p: &Parameters) -> (f64, u32) {
        match self {
            Fault::Node => (p.avg_time_to_node_failure, 1),
            Fault::Core => (p.avg_time_to_core_failure, 1),
            Fault::Memory => (p.avg_time_to_memory_failure, 1),
            Fault::Disk => (p.avg_time_to_disk_failure, 1),
            Fault::Hang => (p.avg_time_to_node_hang, 1),
            Fault::RackCut => (p.avg_time_to_rack_cut, p.nodes_per_rack),
        }
    }
}

/// Each kind of fault is one Poisson process over all nodes, which then picks its victim.
pub(super) struct Faults {
    streams: [Stream; Fault::ALL.len()],
    pub(super) stop_failures: RareEvent,
}

impl Faults {
    pub(super) fn new(p: &Parameters, seed: u64) -> Faults {
        let mut streams = Stream::new(seed, "faults");
        let stop_failures = RareEvent::new(p.probability_vm_stop_failure, streams.split());
        Faults { streams: Fault::ALL.map(|_| streams.split()), stop_failures }
    }
}

impl World {
    pub(super) fn start_faults(&mut self) {
        Fault::ALL.into_iter().for_each(|fault| self.schedule_fault(fault));
    }

    /// The nodes or racks in each cluster.
    fn targets(&self, nodes_each: u32) -> impl Iterator<Item = u32> {
        self.clusters.iter().map(move |cluster| (cluster.pool.nodes().len() as u32).div_ceil(nodes_each))
    }

    fn schedule_fault(&mut self, fault: Fault) {
        let (mean_time, nodes_each) = fault.exposure(&self.p);
        let targets: u32 = self.targets(nodes_each).sum();
        let gap = self.faults.streams[fault as usize].exponential(mean_time / f64::from(targets));
        self.queue.after(gap, Event::FaultStrikes(fault));
    }

    fn pick_victim(&mut self, fault: Fault) -> (u32, Range<u32>) {
        let nodes_each = fault.exposure(&self.p).1;
        let targets = self.targets(nodes_each).sum();
        let (mut cluster, mut target) = (0, self.faults.streams[fault as usize].below(targets));
        for in_cluster in self.targets(nodes_each) {
            if target < in_cluster {
                break;
            }
            (cluster, target) = (cluster + 1, target - in_cluster);
        }
        let nodes = self.clusters[cluster as usize].pool.nodes().len() as u32;
        (cluster, target * nodes_each..nodes.min((target + 1) * nodes_each))
    }

    pub(super) fn fault_strikes(&mut self, fault: Fault) {
        let (cluster, nodes) = self.pick_victim(fault);
        let (p, stream) = (&self.p, &mut self.faults.streams[fault as usize]);
        let duration = match fault {
            Fault::Node => stream.uniform(p.min_node_repair_time, p.max_node_repair_time),
            Fault::Core | Fault::Memory | Fault::Disk => stream.uniform(p.min_part_repair_time, p.max_part_repair_time),
            Fault::Hang => stream.exponential(p.avg_node_hang_duration),
            Fault::RackCut => stream.exponential(p.avg_rack_cut_duration),
        };
        let node = nodes.start;
        let whole = self.clusters[cluster as usize].pool.platform(node).capacity;
        match fault {
            Fault::Node => {
                self.evict_until_free(cluster, node, whole);
                self.silence(cluster, nodes, duration);
            }
            Fault::Hang | Fault::RackCut => self.silence(cluster, nodes, duration),
            Fault::Core => self.break_part(cluster, node, Resources::new(1, 0, 0), duration),
            Fault::Memory => self.break_part(cluster, node, Resources::new(0, whole.memory() / 8, 0), duration),
            Fault::Disk => self.break_part(cluster, node, Resources::new(0, 0, whole.disk() / 4), duration),
        }
        self.schedule_fault(fault);
    }

    pub(super) fn silence(&mut self, cluster: u32, nodes: Range<u32>, duration: f64) {
        self.queue
            .after(duration, Event::NodesAnswerAgain { cluster, first: nodes.start, count: nodes.end - nodes.start });
        self.clusters[cluster as usize].begin_silence(nodes);
    }

    fn break_part(&mut self, cluster: u32, node: u32, part: Resources, duration: f64) {
        self.evict_until_free(cluster, node, part);
        // Less may be left, if other parts are broken or stopped VMs await their purge.
        let pool = &mut self.clusters[cluster as usize].pool;
        let part = part.within(pool.nodes()[node as usize].free);
        pool.withhold(node, part);
        self.queue.after(duration, Event::PartIsRepaired { cluster, node, part });
    }

    /// Kills the node's VMs one by one until `needed` is free, or none is left.
    fn evict_until_free(&mut self, cluster: u32, node: u32, needed: Resources) {
        let is_enough = |free: Resources| needed.within(free) == needed;
        // Backwards, because a lease that ends gives its place in the list to the last one.
        for position in (0..self.clusters[cluster as usize].leases.len()).rev() {
            let state = &self.clusters[cluster as usize];
            let (id, on_node) = (state.leases[position], &state.pool.nodes()[node as usize]);
            let mut free = on_node.free;
            if on_node.vms == 0 || is_enough(free) {
                return;
            }
            if self.leases[id].placements().iter().any(|placement| placement.node == node) {
                self.kill(id, |placement| {
                    let mut killed = 0;
                    while placement.node == node && killed < placement.count && !is_enough(free) {
                        free += placement.vm.needs();
                        killed += 1;
                    }
                    killed
                });
            }
        }
    }
}

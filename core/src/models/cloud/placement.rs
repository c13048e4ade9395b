//! The six ways in which a cluster controller picks nodes for VMs.

use super::hardware::{LARGEST, VmType};
use super::pool::{Block, Placement, Pool};
use crate::models::declare::FromValue;
use crate::sim::Stream;
use crate::space::Value;

/// Fullness is measured in free cores. Ties go to the first node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Heuristic {
    FirstFit,
    NextFit,
    LeastFull,
    MostFull,
    Random,
    TagAndPack,
}

impl Heuristic {
    pub(super) const ALL: [Heuristic; 6] =
        [Self::FirstFit, Self::NextFit, Self::LeastFull, Self::MostFull, Self::Random, Self::TagAndPack];
}

impl FromValue for Heuristic {
    fn from_value(value: &Value) -> Option<Heuristic> {
        Heuristic::ALL.get(value.as_number()? as usize).copied()
    }
}

/// A heuristic, with what it remembers between requests.
pub(super) struct Placer {
    heuristic: Heuristic,
    /// Where next fit stopped.
    last_node: u32,
    stream: Stream,
}

impl Placer {
    pub(super) fn new(heuristic: Heuristic, stream: Stream) -> Placer {
        Placer { heuristic, last_node: 0, stream }
    }

    /// Places as many of `count` VMs as there is room for, just as if one at a time, and gives that number.
    pub(super) fn place(&mut self, pool: &mut Pool, vm: VmType, count: u32, placements: &mut Vec<Placement>) -> u32 {
        let placed = count.min(pool.slots(vm));
        let mut job = Job { pool, vm, left: placed, placements };
        let cores = vm.needs().cores()..=LARGEST.cores();
        match self.heuristic {
            Heuristic::FirstFit => job.sweep(0, u8::MAX, |_| u64::MAX),
            Heuristic::NextFit => {
                job.sweep(self.last_node, u8::MAX, |_| u64::MAX);
                job.sweep(0, u8::MAX, |_| u64::MAX);
                self.last_node = job.placements.last().filter(|_| placed > 0).map_or(self.last_node, |last| last.node);
            }
            // A node that takes a VM drops to a level that is yet to be swept.
            Heuristic::LeastFull => cores.rev().for_each(|free| job.sweep(0, 1, |block| block.with_free_cores(free))),
            Heuristic::MostFull => cores.for_each(|free| job.sweep(0, u8::MAX, |block| block.with_free_cores(free))),
            Heuristic::Random => {
                while job.left > 0 {
                    job.put(random_node(job.pool, vm, &mut self.stream), 1);
                }
            }
            Heuristic::TagAndPack => {
                job.sweep(0, u8::MAX, |block| !block.empty());
                job.sweep(0, u8::MAX, Block::empty);
            }
        }
        debug_assert_eq!(job.left, 0);
        placed
    }
}

struct Job<'a> {
    pool: &'a mut Pool,
    vm: VmType,
    left: u32,
    placements: &'a mut Vec<Placement>,
}

impl Job<'_> {
    /// Goes through the eligible nodes with room, from `first` on, and gives each up to `most` VMs.
    fn sweep(&mut self, first: u32, most: u8, eligible: impl Fn(&Block) -> u64) {
        let mut from_first = u64::MAX << (first % 64);
        for index in first / 64..self.pool.blocks().len() as u32 {
            if self.left == 0 {
                return;
            }
            let block = &self.pool.blocks()[index as usize];
            let mut nodes = eligible(block) & std::mem::replace(&mut from_first, u64::MAX);
            if nodes != 0 {
                nodes &= block.with_room_for(self.vm);
            }
            while nodes != 0 && self.left > 0 {
                self.put(index * 64 + nodes.trailing_zeros(), most);
                nodes &= nodes - 1;
            }
        }
    }

    #[inline(always)]
    fn put(&mut self, node: u32, most: u8) {
        let count = self.left.min(self.pool.fit(node, self.vm).min(most).into());
        let placement = Placement { node, vm: self.vm, count: count as u8 };
        self.pool.occupy(placement);
        self.placements.push(placement);
        self.left -= count;
    }
}

/// Any node with room, with equal chance. There must be one.
fn random_node(pool: &Pool, vm: VmType, stream: &mut Stream) -> u32 {
    // Guessing is quickest until the cluster is nearly full.
    const GUESSES: usize = 8;
    let mut guesses = (0..GUESSES).map(|_| stream.below(pool.nodes().len() as u32));
    if let Some(node) = guesses.find(|node| pool.fit(*node, vm) > 0) {
        return node;
    }
    let mut rank = stream.below(pool.blocks().iter().map(|block| block.with_room_for(vm).count_ones()).sum());
    for (index, block) in pool.blocks().iter().enumerate() {
        let nodes = block.with_room_for(vm);
        if rank < nodes.count_ones() {
            return index as u32 * 64 + (0..rank).fold(nodes, |nodes, _| nodes & (nodes - 1)).trailing_zeros();
        }
        rank -= nodes.count_ones();
    }
    unreachable!("the rank is below the number of nodes with room")
}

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
    /// Kept only for its memory.
    vacancies: Vacancies,
}

impl Placer {
    pub(super) fn new(heuristic: Heuristic, stream: Stream) -> Placer {
        Placer { heuristic, last_node: 0, stream, vacancies: Vacancies::default() }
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
            Heuristic::Random => job.scatter(&mut self.stream, &mut self.vacancies),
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

    /// Gives each VM to any node with room, with equal chance.
    fn scatter(&mut self, stream: &mut Stream, vacancies: &mut Vacancies) {
        // Guessing is quickest until the cluster is nearly full. The vacancies are listed when it first fails.
        const GUESSES: usize = 8;
        vacancies.blocks.clear();
        while self.left > 0 {
            let mut guesses = (0..GUESSES).map(|_| stream.below(self.pool.nodes().len() as u32));
            let node = guesses.find(|node| self.pool.fit(*node, self.vm) > 0).unwrap_or_else(|| {
                if vacancies.blocks.is_empty() {
                    vacancies.list(self.pool, self.vm);
                }
                vacancies.nth(stream.below(vacancies.nodes))
            });
            self.put(node, 1);
            if !vacancies.blocks.is_empty() && self.pool.fit(node, self.vm) == 0 {
                vacancies.remove(node);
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

/// The nodes with room: for each block, a bit for each of them, and their number.
#[derive(Default)]
struct Vacancies {
    blocks: Vec<(u64, u32)>,
    nodes: u32,
}

impl Vacancies {
    fn list(&mut self, pool: &Pool, vm: VmType) {
        self.blocks
            .extend(pool.blocks().iter().map(|block| block.with_room_for(vm)).map(|bits| (bits, bits.count_ones())));
        self.nodes = self.blocks.iter().map(|(_, count)| count).sum();
    }

    fn remove(&mut self, node: u32) {
        let (bits, count) = &mut self.blocks[node as usize / 64];
        (*bits, *count, self.nodes) = (*bits ^ 1 << (node % 64), *count - 1, self.nodes - 1);
    }

    /// The node that has this many before it.
    fn nth(&self, mut rank: u32) -> u32 {
        for (index, &(bits, count)) in (0..).zip(&self.blocks) {
            if rank < count {
                return index * 64 + (0..rank).fold(bits, |bits, _| bits & (bits - 1)).trailing_zeros();
            }
            rank -= count;
        }
        unreachable!("the rank is below the number of nodes with room")
    }
}

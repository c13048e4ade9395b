//! The free capacity of a cluster's nodes, indexed so that a poll costs no more than a look-up.

use super::hardware::{LARGEST, Platform, Resources, VmType};
use super::lanes::{Counts, LaneSums, Lanes, NonZero};
use super::placement::Heuristic;
use std::sync::LazyLock;

/// Some VMs of one type on one node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Placement {
    pub(super) node: u32,
    pub(super) vm: VmType,
    pub(super) count: u8,
}

impl Placement {
    pub(super) fn needs(self) -> Resources {
        self.vm.needs().times(self.count)
    }
}

/// A node's fit is how many more VMs of each type it takes. Under tag and pack, the lane after the types is 1
/// if it has no VM.
const EMPTY_LANE: usize = VmType::ALL.len();
const CORE_COUNTS: usize = LARGEST.cores() as usize + 1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub(super) free: Resources,
    fit: Counts,
    /// Stopped VMs count until they are purged.
    pub(super) vms: u8,
    /// Whether the cluster controller would put VMs on it.
    pub(super) offered: bool,
    is_64_bit: bool,
    /// The type of the last VM placed.
    tag: VmType,
}

/// The fit that each amount of each resource allows, which saves 21 divisions whenever a node changes.
struct FitTables {
    cores: [Counts; CORE_COUNTS],
    memory: [Counts; LARGEST.memory() as usize + 1],
    disk: [Counts; LARGEST.disk() as usize + 1],
    /// For a node that is not offered, a 32-bit one and a 64-bit one.
    architecture: [Counts; 3],
    /// For a node that takes only each type, and an empty one.
    contents: [Counts; EMPTY_LANE + 1],
}

static FIT_TABLES: LazyLock<FitTables> = LazyLock::new(|| {
    let each_type = |fit: &dyn Fn(VmType) -> u16| {
        std::array::from_fn(|lane| VmType::ALL.get(lane).map_or(1, |vm| fit(*vm).min(LARGEST.cores()) as u8))
    };
    let only = |allowed: &dyn Fn(usize) -> bool| std::array::from_fn(|lane| u8::MAX * u8::from(allowed(lane)));
    FitTables {
        cores: std::array::from_fn(|free| each_type(&|vm| free as u16 / vm.needs().cores())),
        memory: std::array::from_fn(|free| each_type(&|vm| free as u16 / vm.needs().memory())),
        disk: std::array::from_fn(|free| each_type(&|vm| free as u16 / vm.needs().disk())),
        architecture: [
            only(&|_| false),
            only(&|lane| VmType::ALL.get(lane).is_none_or(|vm| !vm.is_64_bit())),
            only(&|_| true),
        ],
        contents: std::array::from_fn(|row| only(&|lane| lane == row || row == EMPTY_LANE)),
    }
});

impl FitTables {
    #[inline(always)]
    fn fit(&self, node: &Node, one_type_per_node: bool) -> Lanes {
        let fit = Lanes::of(self.architecture[usize::from(node.offered) << usize::from(node.is_64_bit)])
            .min(self.cores[usize::from(node.free.cores())])
            .min(self.memory[usize::from(node.free.memory())])
            .min(self.disk[usize::from(node.free.disk())]);
        if one_type_per_node {
            fit.min(self.contents[if node.vms == 0 { EMPTY_LANE } else { node.tag as usize }])
        } else {
            fit
        }
    }
}

/// One bit for each of 64 nodes.
#[derive(Debug, Clone, Default)]
pub(super) struct Block {
    room: NonZero,
    free_cores: [u64; CORE_COUNTS],
}

impl Block {
    pub(super) fn with_room_for(&self, vm: VmType) -> u64 {
        self.room.members(vm as usize)
    }

    pub(super) fn empty(&self) -> u64 {
        self.room.members(EMPTY_LANE)
    }

    pub(super) fn with_free_cores(&self, cores: u16) -> u64 {
        self.free_cores[usize::from(cores)]
    }
}

pub(super) struct Pool {
    nodes: Vec<Node>,
    platforms: Vec<Platform>,
    blocks: Vec<Block>,
    /// The sum of the nodes' fits.
    slots: LaneSums,
    offered_cores: u32,
    offered_free_cores: u32,
    /// Under tag and pack, a node takes one type of VM until it is empty again.
    one_type_per_node: bool,
    /// Only the heuristics that go by fullness need [`Block::with_free_cores`].
    indexes_free_cores: bool,
    tables: &'static FitTables,
}

impl Pool {
    /// Empty nodes, none of them offered yet.
    pub(super) fn new(platforms: Vec<Platform>, heuristic: Heuristic) -> Pool {
        let node = |&Platform { capacity, is_64_bit }: &Platform| Node {
            free: capacity,
            fit: Counts::default(),
            vms: 0,
            offered: false,
            is_64_bit,
            tag: VmType::M1Small,
        };
        let nodes: Vec<Node> = platforms.iter().map(node).collect();
        let mut blocks = vec![Block::default(); nodes.len().div_ceil(64)];
        for (index, node) in nodes.iter().enumerate() {
            blocks[index / 64].free_cores[usize::from(node.free.cores())] |= 1 << (index % 64);
        }
        Pool {
            nodes,
            platforms,
            blocks,
            slots: LaneSums::default(),
            offered_cores: 0,
            offered_free_cores: 0,
            one_type_per_node: heuristic == Heuristic::TagAndPack,
            indexes_free_cores: matches!(heuristic, Heuristic::LeastFull | Heuristic::MostFull),
            tables: &FIT_TABLES,
        }
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(super) fn platform(&self, node: u32) -> Platform {
        self.platforms[node as usize]
    }

    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// How many VMs of this type alone the offered nodes have room for.
    pub(super) fn slots(&self, vm: VmType) -> u32 {
        self.slots.get(vm as usize)
    }

    pub(super) fn fit(&self, node: u32, vm: VmType) -> u8 {
        self.nodes[node as usize].fit[vm as usize]
    }

    pub(super) fn offered_cores(&self) -> u32 {
        self.offered_cores
    }

    pub(super) fn offered_free_cores(&self) -> u32 {
        self.offered_free_cores
    }

    pub(super) fn set_offered(&mut self, node: u32, offered: bool) {
        let (cores, was_offered) = (u32::from(self.platform(node).capacity.cores()), self.nodes[node as usize].offered);
        self.offered_cores = self.offered_cores + cores * u32::from(offered) - cores * u32::from(was_offered);
        self.update(node, |node| node.offered = offered);
    }

    #[inline(always)]
    pub(super) fn occupy(&mut self, placement: Placement) {
        self.update(placement.node, |node| {
            node.free -= placement.needs();
            node.vms += placement.count;
            node.tag = placement.vm;
        });
    }

    pub(super) fn vacate(&mut self, placements: &[Placement]) {
        for placement in placements {
            self.update(placement.node, |node| {
                node.free += placement.needs();
                node.vms -= placement.count;
            });
        }
    }

    /// Takes a failed part's capacity, which must be free, out of use.
    pub(super) fn withhold(&mut self, node: u32, part: Resources) {
        self.update(node, |node| node.free -= part);
    }

    pub(super) fn restore(&mut self, node: u32, part: Resources) {
        self.update(node, |node| node.free += part);
    }

    /// Changes a node and brings every index up to date.
    #[inline(always)]
    fn update(&mut self, index: u32, change: impl FnOnce(&mut Node)) {
        let index = index as usize;
        let (node, block) = (&mut self.nodes[index], &mut self.blocks[index / 64]);
        let old = *node;
        change(node);
        let fit = self.tables.fit(node, self.one_type_per_node);
        node.fit = fit.counts();
        self.slots.replace(Lanes::of(old.fit), fit);
        block.room.set(index % 64, fit);
        if self.indexes_free_cores {
            block.free_cores[usize::from(old.free.cores())] ^= 1 << (index % 64);
            block.free_cores[usize::from(node.free.cores())] ^= 1 << (index % 64);
        }
        let offered_free = |node: &Node| u32::from(node.free.cores()) * u32::from(node.offered);
        self.offered_free_cores = self.offered_free_cores + offered_free(node) - offered_free(&old);
    }
}

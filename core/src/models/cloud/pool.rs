//! The free capacity of a cluster's nodes, indexed so that a poll costs no more than a look-up.

use super::hardware::{LARGEST, Platform, Resources, VmType};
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

/// How many more VMs of each type fit on a node. The eighth lane is 1 if the node has no VM.
type Fits = [u8; 8];
const EMPTY_LANE: usize = 7;
const CORE_COUNTS: usize = LARGEST.cores as usize + 1;

/// The [`Fits`] of each amount of each resource, which saves 21 divisions whenever a node changes.
struct FitTables {
    cores: Vec<Fits>,
    memory: Vec<Fits>,
    disk: Vec<Fits>,
}

static FIT_TABLES: LazyLock<FitTables> = LazyLock::new(|| {
    let table = |resource: fn(Resources) -> u16| {
        let fit = |free: u16, lane: usize| {
            VmType::ALL.get(lane).map_or(1, |vm| (free / resource(vm.needs())).min(LARGEST.cores))
        };
        (0..=resource(LARGEST)).map(|free| std::array::from_fn(|lane| fit(free, lane) as u8)).collect()
    };
    FitTables { cores: table(|r| r.cores), memory: table(|r| r.memory), disk: table(|r| r.disk) }
});

#[derive(Debug, Clone)]
pub(super) struct Node {
    pub(super) platform: Platform,
    pub(super) free: Resources,
    /// Stopped VMs count until they are purged.
    pub(super) vms: u8,
    /// Whether the cluster controller would put VMs on it.
    pub(super) offered: bool,
    /// The type of the last VM placed.
    tag: VmType,
    fits: Fits,
}

/// One bit for each of 64 nodes.
#[derive(Debug, Clone, Default)]
pub(super) struct Block {
    /// The nodes whose fit in each lane is not zero.
    room: [u64; 8],
    /// The nodes with each number of free cores.
    free_cores: [u64; CORE_COUNTS],
}

impl Block {
    pub(super) fn with_room_for(&self, vm: VmType) -> u64 {
        self.room[vm as usize]
    }

    pub(super) fn empty(&self) -> u64 {
        self.room[EMPTY_LANE]
    }

    pub(super) fn with_free_cores(&self, cores: u16) -> u64 {
        self.free_cores[usize::from(cores)]
    }
}

pub(super) struct Pool {
    nodes: Vec<Node>,
    blocks: Vec<Block>,
    /// The sum of the nodes' fits.
    slots: [u32; 8],
    offered_cores: u32,
    offered_free_cores: u32,
    /// Under tag and pack, a node takes one type of VM until it is empty again.
    one_type_per_node: bool,
    tables: &'static FitTables,
}

impl Pool {
    /// Empty nodes, none of them offered yet.
    pub(super) fn new(platforms: impl Iterator<Item = Platform>, one_type_per_node: bool) -> Pool {
        let node = |platform: Platform| Node {
            platform,
            free: platform.capacity,
            vms: 0,
            offered: false,
            tag: VmType::M1Small,
            fits: [0; 8],
        };
        let nodes: Vec<Node> = platforms.map(node).collect();
        let mut blocks = vec![Block::default(); nodes.len().div_ceil(64)];
        for (index, node) in nodes.iter().enumerate() {
            blocks[index / 64].free_cores[usize::from(node.free.cores)] |= 1 << (index % 64);
        }
        Pool {
            nodes,
            blocks,
            slots: [0; 8],
            offered_cores: 0,
            offered_free_cores: 0,
            one_type_per_node,
            tables: &FIT_TABLES,
        }
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// How many VMs of this type alone the offered nodes have room for.
    pub(super) fn slots(&self, vm: VmType) -> u32 {
        self.slots[vm as usize]
    }

    pub(super) fn fit(&self, node: u32, vm: VmType) -> u8 {
        self.nodes[node as usize].fits[vm as usize]
    }

    pub(super) fn offered_cores(&self) -> u32 {
        self.offered_cores
    }

    pub(super) fn offered_free_cores(&self) -> u32 {
        self.offered_free_cores
    }

    pub(super) fn set_offered(&mut self, index: u32, offered: bool) {
        let node = &self.nodes[index as usize];
        let cores = u32::from(node.platform.capacity.cores);
        self.offered_cores = self.offered_cores + cores * u32::from(offered) - cores * u32::from(node.offered);
        self.update(index, |node| node.offered = offered);
    }

    pub(super) fn occupy(&mut self, placement: Placement) {
        self.update(placement.node, |node| {
            node.free -= placement.needs();
            node.vms += placement.count;
            node.tag = placement.vm;
        });
    }

    pub(super) fn vacate(&mut self, placement: Placement) {
        self.update(placement.node, |node| {
            node.free += placement.needs();
            node.vms -= placement.count;
        });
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
        let (node, block, bit) =
            (&mut self.nodes[index as usize], &mut self.blocks[index as usize / 64], 1u64 << (index % 64));
        let (old_fits, old_cores, was_offered) = (node.fits, node.free.cores, node.offered);
        change(node);
        let fits = fits_of(node, self.tables, self.one_type_per_node);
        node.fits = fits;

        for lane in 0..8 {
            self.slots[lane] = self.slots[lane].wrapping_add(fits[lane].into()).wrapping_sub(old_fits[lane].into());
            block.room[lane] = block.room[lane] & !bit | if fits[lane] > 0 { bit } else { 0 };
        }
        block.free_cores[usize::from(old_cores)] &= !bit;
        block.free_cores[usize::from(node.free.cores)] |= bit;
        self.offered_free_cores += u32::from(node.free.cores) * u32::from(node.offered);
        self.offered_free_cores -= u32::from(old_cores) * u32::from(was_offered);
    }
}

#[inline(always)]
fn fits_of(node: &Node, tables: &FitTables, one_type_per_node: bool) -> Fits {
    let lane = |lane: usize| 0xff_u64 << (8 * lane);
    let mut allowed = if node.offered { u64::MAX } else { 0 };
    if !node.platform.is_64_bit {
        allowed &=
            VmType::ALL.iter().filter(|vm| vm.is_64_bit()).fold(u64::MAX, |lanes, vm| lanes & !lane(*vm as usize));
    }
    if node.vms > 0 {
        allowed &= if one_type_per_node { lane(node.tag as usize) } else { !lane(EMPTY_LANE) };
    }
    let Resources { cores, memory, disk } = node.free;
    let (cores, memory, disk) =
        (tables.cores[usize::from(cores)], tables.memory[usize::from(memory)], tables.disk[usize::from(disk)]);
    let fits: Fits = std::array::from_fn(|lane| cores[lane].min(memory[lane]).min(disk[lane]));
    (u64::from_le_bytes(fits) & allowed).to_le_bytes()
}

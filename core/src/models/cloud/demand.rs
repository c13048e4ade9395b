//! What users ask for. The types follow Koala's; their sizes and mixes are our assumption.

use super::hardware::VmType::{self, *};
use super::parameters::Parameters;
use crate::sim::Stream;

/// Between `min` and `max` VMs of each of some types, all in one cluster.
#[derive(Debug, Clone, Copy)]
pub(super) struct Demand {
    pub(super) types: VmTypes,
    pub(super) min: u32,
    pub(super) max: u32,
}

/// Up to three VM types. Spare places repeat the first, so that a search for the scarcest needs no loop.
#[derive(Debug, Clone, Copy)]
pub(super) struct VmTypes {
    places: [VmType; 3],
    count: u8,
}

impl VmTypes {
    pub(super) const fn of(types: &[VmType]) -> VmTypes {
        let mut places = [types[0]; 3];
        places.split_at_mut(types.len()).0.copy_from_slice(types);
        VmTypes { places, count: types.len() as u8 }
    }

    pub(super) fn repeated(self) -> [VmType; 3] {
        self.places
    }
}

impl std::ops::Deref for VmTypes {
    type Target = [VmType];

    fn deref(&self) -> &[VmType] {
        &self.places[..self.count.into()]
    }
}

struct UserType {
    types: VmTypes,
    /// The least and most VMs in each size class.
    classes: [(u32, u32); 4],
}

const UP_TO_A_THOUSAND: [(u32, u32); 4] = [(10, 25), (50, 100), (150, 300), (500, 1000)];

const USER_TYPES: [UserType; 6] = [
    // Batch processing, on small VMs and on large ones.
    UserType { types: VmTypes::of(&[M1Small]), classes: UP_TO_A_THOUSAND },
    UserType { types: VmTypes::of(&[M1Large]), classes: UP_TO_A_THOUSAND },
    // Simulation.
    UserType { types: VmTypes::of(&[M1Xlarge]), classes: [(10, 25), (50, 100), (100, 200), (250, 500)] },
    // Peer-to-peer.
    UserType { types: VmTypes::of(&[C1Medium]), classes: [(3, 10), (10, 30), (30, 60), (60, 100)] },
    // Web service.
    UserType { types: VmTypes::of(&[M1Large, M2Xlarge2, C1Xlarge]), classes: [(1, 3), (3, 6), (6, 9), (9, 12)] },
    // Distributed search.
    UserType { types: VmTypes::of(&[M2Xlarge4]), classes: UP_TO_A_THOUSAND },
];

/// Each user type's percentage of the arrivals, for each `UserTypeArraySelector`.
const MIXES: [[f64; 6]; 6] = [
    [20.0, 20.0, 15.0, 15.0, 20.0, 10.0],
    [40.0, 40.0, 10.0, 0.0, 5.0, 5.0],
    [10.0, 15.0, 45.0, 10.0, 15.0, 5.0],
    [10.0, 10.0, 10.0, 35.0, 25.0, 10.0],
    [0.0, 0.0, 0.0, 0.0, 60.0, 40.0],
    [10.0, 30.0, 20.0, 10.0, 10.0, 20.0],
];

impl Demand {
    pub(super) const NONE: Demand = Demand { types: VmTypes::of(&[M1Small]), min: 0, max: 0 };

    /// The demand of a user who arrives at `now`.
    pub(super) fn draw(p: &Parameters, now: f64, stream: &mut Stream) -> Demand {
        let shifted = (p.demand_shift_start..p.demand_shift_start + p.demand_shift_duration).contains(&now);
        let mix = if shifted { p.shifted_user_type_array } else { p.user_type_array };
        let user_type = &USER_TYPES[stream.weighted(&MIXES[mix as usize])];
        let (small, large) = (1.0 - p.large_request_share, p.large_request_share);
        let (low, high) = user_type.classes[stream.weighted(&[0.4 * small, 0.6 * small, 0.85 * large, 0.15 * large])];
        // Drawn either way, so that the switch leaves the user's later draws as they are.
        let (a, b) = (stream.between(low, high), stream.between(low, high));
        let (min, max) = if p.randomize_min_max_vms { (a.min(b), a.max(b)) } else { (low, high) };
        Demand { types: user_type.types, min, max }
    }

    /// The cores that `count` VMs of each type take.
    pub(super) fn cores(&self, count: u32) -> u32 {
        count * self.types.iter().map(|vm| u32::from(vm.needs().cores())).sum::<u32>()
    }
}

//! VM types, after Amazon EC2 in 2009, and the platforms that run them, which are our assumption.

use std::ops::{AddAssign, SubAssign};

/// Whole units keep the books exact: memory in tenths of a gigabyte, disk in tens of gigabytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Resources {
    pub(super) cores: u16,
    pub(super) memory: u16,
    pub(super) disk: u16,
}

impl Resources {
    const fn new(cores: u16, memory_gb: f64, disk_gb: u16) -> Resources {
        Resources { cores, memory: (memory_gb * 10.0 + 0.5) as u16, disk: disk_gb / 10 }
    }

    pub(super) fn memory_gb(self) -> f64 {
        f64::from(self.memory) / 10.0
    }

    pub(super) fn times(self, count: u8) -> Resources {
        let count = u16::from(count);
        Resources { cores: self.cores * count, memory: self.memory * count, disk: self.disk * count }
    }

    /// The lesser of each resource.
    pub(super) fn within(self, limit: Resources) -> Resources {
        Resources {
            cores: self.cores.min(limit.cores),
            memory: self.memory.min(limit.memory),
            disk: self.disk.min(limit.disk),
        }
    }
}

impl AddAssign for Resources {
    fn add_assign(&mut self, other: Resources) {
        *self = Resources {
            cores: self.cores + other.cores,
            memory: self.memory + other.memory,
            disk: self.disk + other.disk,
        };
    }
}

impl SubAssign for Resources {
    fn sub_assign(&mut self, other: Resources) {
        *self = Resources {
            cores: self.cores - other.cores,
            memory: self.memory - other.memory,
            disk: self.disk - other.disk,
        };
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum VmType {
    M1Small,
    M1Large,
    M1Xlarge,
    C1Medium,
    C1Xlarge,
    M2Xlarge2,
    M2Xlarge4,
}

impl VmType {
    pub(super) const ALL: [VmType; 7] = [
        Self::M1Small,
        Self::M1Large,
        Self::M1Xlarge,
        Self::C1Medium,
        Self::C1Xlarge,
        Self::M2Xlarge2,
        Self::M2Xlarge4,
    ];

    pub(super) const fn needs(self) -> Resources {
        const NEEDS: [Resources; 7] = [
            Resources::new(1, 1.7, 160),
            Resources::new(2, 7.5, 850),
            Resources::new(4, 15.0, 1690),
            Resources::new(2, 1.7, 350),
            Resources::new(8, 7.0, 1690),
            Resources::new(4, 34.2, 850),
            Resources::new(8, 68.4, 1690),
        ];
        NEEDS[self as usize]
    }

    pub(super) fn is_64_bit(self) -> bool {
        !matches!(self, VmType::M1Small | VmType::C1Medium)
    }
}

/// A kind of node. A 64-bit one runs 32-bit VMs too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Platform {
    pub(super) capacity: Resources,
    pub(super) is_64_bit: bool,
}

/// No platform has more of anything.
pub(super) const LARGEST: Resources = Resources::new(16, 256.0, 7200);

pub(super) const PLATFORMS: [Platform; 6] = [
    Platform { capacity: Resources::new(2, 32.0, 1200), is_64_bit: false },
    Platform { capacity: Resources::new(4, 32.0, 2400), is_64_bit: false },
    Platform { capacity: Resources::new(4, 64.0, 3600), is_64_bit: true },
    Platform { capacity: Resources::new(8, 128.0, 4800), is_64_bit: true },
    Platform { capacity: Resources::new(16, 160.0, 7200), is_64_bit: true },
    Platform { capacity: LARGEST, is_64_bit: true },
];

/// Each platform's percentage of the nodes, for each `PlatformTypeArraySelector`.
pub(super) const PLATFORM_MIXES: [[i32; 6]; 6] = [
    [0, 0, 0, 50, 25, 25],
    [0, 0, 25, 25, 25, 25],
    [5, 5, 10, 30, 25, 25],
    [0, 0, 0, 40, 0, 60],
    [14, 14, 12, 20, 20, 20],
    [0, 10, 20, 30, 10, 30],
];

//! VM types, after Amazon EC2 in 2009, and the platforms that run them, which are our assumption.

use std::ops::{AddAssign, SubAssign};

/// Cores, memory in tenths of a gigabyte, and disk in tens of gigabytes. Whole units keep the books
/// exact, and sharing one word lets all three be added at once.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Resources(u64);

impl Resources {
    pub(super) const fn new(cores: u16, memory: u16, disk: u16) -> Resources {
        Resources(cores as u64 | (memory as u64) << 16 | (disk as u64) << 32)
    }

    pub(super) const fn in_gigabytes(cores: u16, memory: f64, disk: u16) -> Resources {
        Resources::new(cores, (memory * 10.0 + 0.5) as u16, disk / 10)
    }

    pub(super) const fn cores(self) -> u16 {
        self.0 as u16
    }

    pub(super) const fn memory(self) -> u16 {
        (self.0 >> 16) as u16
    }

    pub(super) const fn disk(self) -> u16 {
        (self.0 >> 32) as u16
    }

    pub(super) fn memory_gb(self) -> f64 {
        f64::from(self.memory()) / 10.0
    }

    pub(super) fn times(self, count: u8) -> Resources {
        Resources(self.0 * u64::from(count))
    }

    /// The lesser of each resource.
    pub(super) fn within(self, limit: Resources) -> Resources {
        Resources::new(
            self.cores().min(limit.cores()),
            self.memory().min(limit.memory()),
            self.disk().min(limit.disk()),
        )
    }
}

impl AddAssign for Resources {
    fn add_assign(&mut self, other: Resources) {
        self.0 += other.0;
    }
}

impl SubAssign for Resources {
    fn sub_assign(&mut self, other: Resources) {
        debug_assert_eq!(other.within(*self), other, "a node is over-committed");
        self.0 -= other.0;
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
            Resources::in_gigabytes(1, 1.7, 160),
            Resources::in_gigabytes(2, 7.5, 850),
            Resources::in_gigabytes(4, 15.0, 1690),
            Resources::in_gigabytes(2, 1.7, 350),
            Resources::in_gigabytes(8, 7.0, 1690),
            Resources::in_gigabytes(4, 34.2, 850),
            Resources::in_gigabytes(8, 68.4, 1690),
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
pub(super) const LARGEST: Resources = Resources::in_gigabytes(16, 256.0, 7200);

pub(super) const PLATFORMS: [Platform; 6] = [
    Platform { capacity: Resources::in_gigabytes(2, 32.0, 1200), is_64_bit: false },
    Platform { capacity: Resources::in_gigabytes(4, 32.0, 2400), is_64_bit: false },
    Platform { capacity: Resources::in_gigabytes(4, 48.0, 1800), is_64_bit: true },
    Platform { capacity: Resources::in_gigabytes(8, 96.0, 3600), is_64_bit: true },
    Platform { capacity: Resources::in_gigabytes(12, 128.0, 5400), is_64_bit: true },
    Platform { capacity: LARGEST, is_64_bit: true },
];

/// Each platform's percentage of the nodes, for each `PlatformTypeArraySelector`.
pub(super) const PLATFORM_MIXES: [[i32; 6]; 6] = [
    [0, 0, 50, 40, 5, 5],
    [0, 0, 65, 35, 0, 0],
    [10, 10, 35, 35, 5, 5],
    [0, 0, 30, 60, 0, 10],
    [14, 14, 36, 30, 0, 6],
    [0, 15, 45, 25, 15, 0],
];

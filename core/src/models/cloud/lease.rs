//! Leases: the groups of VMs that are launched, moved and ended together, and the books on them.

use super::hardware::VmType;
use super::pool::Placement;
use super::world::World;

slotmap::new_key_type! {
    pub(super) struct LeaseId;
}

/// Which message was lost or late.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum OrphanKind {
    Creation,
    Termination,
    Relocation,
}

/// Whose the VMs really are. This is for the books: no controller may act on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    /// The grant is on its way to a user who is waiting for it.
    Promised,
    HeldBy(u32),
    /// Their owner has let go, and nothing has gone wrong with the termination so far.
    Released,
    /// The cloud is copying another lease's VMs into them.
    Copy,
    Orphaned(OrphanKind),
}

/// Running VMs in one cluster. A lease ends with its last VM.
#[derive(Debug, Clone)]
pub(super) struct Lease {
    pub(super) claim: Claim,
    pub(super) ready_at: f64,
    /// The share of their cores that the VMs use just now.
    pub(super) usage: f64,
    /// Whether the cloud has heard from a user about them.
    pub(super) checked_on: bool,
    /// Whether the cloud has begun to terminate them.
    pub(super) terminating: bool,
    /// Whether a relocation is under way, or has been abandoned.
    pub(super) pinned: bool,
    pub(super) reported: bool,
    body: Body,
}

/// The VMs themselves, which a relocation exchanges for their copies.
#[derive(Debug, Clone)]
struct Body {
    cluster: u32,
    /// Where the cluster lists the lease.
    position: usize,
    placements: Vec<Placement>,
    vms: u32,
    cores: u32,
}

impl Lease {
    pub(super) fn cluster(&self) -> u32 {
        self.body.cluster
    }

    pub(super) fn placements(&self) -> &[Placement] {
        &self.body.placements
    }

    pub(super) fn vms(&self) -> u32 {
        self.body.vms
    }

    pub(super) fn cores(&self) -> u32 {
        self.body.cores
    }

    pub(super) fn busy_cores(&self) -> f64 {
        f64::from(self.body.cores) * self.usage
    }

    /// Each type that it has, with the number of such VMs.
    pub(super) fn vms_by_type(&self) -> impl Iterator<Item = (VmType, u32)> + Clone + use<> {
        let mut counts = [0; VmType::ALL.len()];
        self.placements().iter().for_each(|placement| counts[placement.vm as usize] += u32::from(placement.count));
        VmType::ALL.into_iter().zip(counts).filter(|(_, count)| *count > 0)
    }

    /// Takes away as many of each placement's VMs as `share` says, and gives them.
    pub(super) fn take(&mut self, mut share: impl FnMut(Placement) -> u8) -> Vec<Placement> {
        let mut taken = Vec::new();
        self.body.placements.retain_mut(|placement| {
            let count = share(*placement);
            if count > 0 {
                taken.push(Placement { count, ..*placement });
                placement.count -= count;
            }
            placement.count > 0
        });
        let (vms, cores) = totals(&taken);
        (self.body.vms, self.body.cores) = (self.body.vms - vms, self.body.cores - cores);
        taken
    }

    /// Takes away up to `limit` VMs of each type.
    pub(super) fn take_by_type(&mut self, mut limit: [u32; VmType::ALL.len()]) -> Vec<Placement> {
        self.take(|placement| {
            let count = limit[placement.vm as usize].min(placement.count.into());
            limit[placement.vm as usize] -= count;
            count as u8
        })
    }

    pub(super) fn take_all(&mut self) -> Vec<Placement> {
        (self.body.vms, self.body.cores) = (0, 0);
        std::mem::take(&mut self.body.placements)
    }

    pub(super) fn add(&mut self, placements: &[Placement]) {
        let (vms, cores) = totals(placements);
        (self.body.vms, self.body.cores) = (self.body.vms + vms, self.body.cores + cores);
        self.body.placements.extend(placements);
    }
}

/// The VMs and the cores.
pub(super) fn totals(placements: &[Placement]) -> (u32, u32) {
    let add = |(vms, cores), placement: &Placement| {
        (vms + u32::from(placement.count), cores + u32::from(placement.needs().cores()))
    };
    placements.iter().fold((0, 0), add)
}

impl World {
    /// Books VMs that already occupy their nodes.
    pub(super) fn open_lease(
        &mut self,
        cluster: u32,
        placements: Vec<Placement>,
        claim: Claim,
        ready_at: f64,
    ) -> LeaseId {
        let listed = &mut self.clusters[cluster as usize].leases;
        let (vms, cores) = totals(&placements);
        let body = Body { cluster, position: listed.len(), placements, vms, cores };
        let usage = self.p.min_vm_usage;
        let lease = Lease {
            claim,
            ready_at,
            usage,
            checked_on: false,
            terminating: false,
            pinned: false,
            reported: false,
            body,
        };
        let id = self.leases.insert(lease);
        listed.push(id);
        id
    }

    pub(super) fn close_if_empty(&mut self, id: LeaseId) {
        let Body { cluster, position, vms: 0, .. } = self.leases[id].body else { return };
        let listed = &mut self.clusters[cluster as usize].leases;
        listed.swap_remove(position);
        listed.get(position).inspect(|moved| self.leases[**moved].body.position = position);
        self.leases.remove(id);
    }

    /// Each lease gets the other's VMs, and keeps its own name and claim.
    pub(super) fn exchange_vms(&mut self, a: LeaseId, b: LeaseId) {
        let Some([first, second]) = self.leases.get_disjoint_mut([a, b]) else { return };
        std::mem::swap(&mut first.body, &mut second.body);
        for (id, body) in [(a, &first.body), (b, &second.body)] {
            self.clusters[body.cluster as usize].leases[body.position] = id;
        }
    }

    /// Books the end of VMs that were taken from the lease. If a user held them, they are a loss.
    pub(super) fn book_ended(&mut self, id: LeaseId, ended: &[Placement]) {
        let vms = u64::from(totals(ended).0);
        self.tally.vms_ended += vms;
        if let (Claim::HeldBy(user), 1..) = (self.leases[id].claim, vms) {
            self.tally.vms_lost += vms;
            self.user_loses_vms(user);
        }
        self.close_if_empty(id);
    }

    /// Ends VMs abruptly, which frees their room at once.
    pub(super) fn kill(&mut self, id: LeaseId, share: impl FnMut(Placement) -> u8) {
        let lease = &mut self.leases[id];
        let killed = lease.take(share);
        self.clusters[lease.cluster() as usize].pool.vacate(&killed);
        self.book_ended(id, &killed);
    }
}

//! Orphans, and the controls that find them. A control sees only what the cloud could know.

use super::event::Event;
use super::lease::{Claim, LeaseId, OrphanKind};
use super::world::World;

impl World {
    /// Books VMs as orphans, unless they already are or a user still holds them.
    pub(super) fn orphan(&mut self, id: LeaseId, kind: OrphanKind) {
        let Some(lease) = self.leases.get_mut(id) else { return };
        if !matches!(lease.claim, Claim::Orphaned(_) | Claim::HeldBy(_)) {
            lease.claim = Claim::Orphaned(kind);
            self.tally.orphans[kind as usize] += u64::from(lease.vms());
        }
    }

    /// Creation orphan control watches every launch, since any grant may fail to arrive.
    pub(super) fn watch_for_creation_orphan(&mut self, id: LeaseId) {
        if self.p.create_orphan_control {
            self.queue.after(self.p.create_orphan_detection_period, Event::UnclaimedVmsAreDue(id));
        }
    }

    pub(super) fn unclaimed_vms_are_due(&mut self, id: LeaseId) {
        if self.leases.get(id).is_some_and(|lease| !lease.checked_on) {
            self.start_termination(id);
        }
    }

    /// The user's termination never reached the cloud, which can only notice the silence.
    pub(super) fn abandoned_by_user(&mut self, id: LeaseId) {
        self.orphan(id, OrphanKind::Termination);
        if self.p.termination_orphan_control {
            self.queue.after(self.p.termination_orphan_detection_period, Event::OrphansAreDue(id));
        }
    }

    /// The cloud has taken a relocation to have failed, while its copy lives on.
    pub(super) fn abandoned_by_relocation(&mut self, id: LeaseId) {
        self.orphan(id, OrphanKind::Relocation);
        if self.p.relocation_orphan_control {
            self.queue.after(self.p.relocation_orphan_detection_period, Event::OrphansAreDue(id));
        }
    }
}

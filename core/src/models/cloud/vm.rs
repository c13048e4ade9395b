//! The VM behaviour layer: booting, usage that varies over time, and crashes.

use super::event::Event;
use super::lease::{Claim, LeaseId};
use super::parameters::Parameters;
use super::pool::Placement;
use super::world::World;
use crate::sim::{RareEvent, Stream};

/// A disk image, which goes to each node that gets a VM.
const IMAGE_GIGABITS: f64 = 8.0;
const BOOT_TIME_VARIATION: f64 = 0.5;

pub(super) struct VmBehaviour {
    boot_times: Stream,
    boot_failures: RareEvent,
    usage: Stream,
    crashes: Stream,
}

impl VmBehaviour {
    pub(super) fn new(p: &Parameters, seed: u64) -> VmBehaviour {
        VmBehaviour {
            boot_times: Stream::new(seed, "boot times"),
            boot_failures: RareEvent::new(p.probability_vm_boot_failure, Stream::new(seed, "boot failures")),
            usage: Stream::new(seed, "usage"),
            crashes: Stream::new(seed, "crashes"),
        }
    }
}

impl World {
    /// Starts VMs that have been placed, `after` seconds from now.
    pub(super) fn launch_vms(&mut self, cluster: u32, placements: Vec<Placement>, claim: Claim, after: f64) -> LeaseId {
        let images = placements.len() as f64 * IMAGE_GIGABITS / self.p.intrasite_bandwidth;
        let boot =
            after + images + self.vm_behaviour.boot_times.log_normal(self.p.avg_vm_boot_time, BOOT_TIME_VARIATION);
        let id = self.open_lease(cluster, placements, claim, self.queue.now() + boot);
        let vms = self.leases[id].vms();
        self.tally.vms_created += u64::from(vms);
        if let count @ 1.. = self.vm_behaviour.boot_failures.count(vms) {
            self.queue.after(boot, Event::VmsFailToBoot { lease: id, count });
        }
        self.queue.after(boot, Event::VmUsageChanges(id));
        id
    }

    pub(super) fn vms_fail_to_boot(&mut self, id: LeaseId, count: u32) {
        for _ in 0..count {
            let Some(lease) = self.leases.get(id) else { return };
            let victim = self.vm_behaviour.crashes.below(lease.vms());
            self.kill_vm(id, victim);
        }
    }

    /// VMs work only for a user. Orphans idle.
    pub(super) fn vm_usage_changes(&mut self, id: LeaseId) {
        let Some(lease) = self.leases.get_mut(id) else { return };
        let drawn = self.vm_behaviour.usage.uniform(self.p.min_vm_usage, self.p.max_vm_usage);
        lease.usage = if matches!(lease.claim, Claim::HeldBy(_)) { drawn } else { self.p.min_vm_usage };
        self.schedule_vm_event(id);
    }

    /// The crash was timed for `among` VMs. If its victim has ended since, nothing happens.
    pub(super) fn vm_crashes(&mut self, id: LeaseId, among: u32) {
        let victim = self.vm_behaviour.crashes.below(among);
        if self.leases.get(id).is_some_and(|lease| victim < lease.vms()) {
            self.kill_vm(id, victim);
        }
        self.schedule_vm_event(id);
    }

    /// A crash and a change of usage are both memoryless, so only the sooner needs an event.
    pub(super) fn schedule_vm_event(&mut self, id: LeaseId) {
        let Some(lease) = self.leases.get(id) else { return };
        let crash_rate = f64::from(lease.vms()) * lease.usage / self.p.avg_time_to_vm_crash;
        let idles_for_good = matches!(lease.claim, Claim::Orphaned(_)) && lease.usage == self.p.min_vm_usage;
        let rate = crash_rate + if idles_for_good { 0.0 } else { 1.0 / self.p.avg_vm_usage_period };
        if rate > 0.0 {
            let crashes = self.vm_behaviour.crashes.chance(crash_rate / rate);
            let event =
                if crashes { Event::VmCrashes { lease: id, among: lease.vms() } } else { Event::VmUsageChanges(id) };
            self.queue.after(self.vm_behaviour.usage.exponential(1.0) / rate, event);
        }
    }

    /// Kills the lease's VM with this number.
    fn kill_vm(&mut self, id: LeaseId, victim: u32) {
        let mut passed = 0;
        self.kill(id, |placement| {
            let first = passed;
            passed += u32::from(placement.count);
            u8::from((first..passed).contains(&victim))
        });
    }
}

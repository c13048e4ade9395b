//! A served user: holds VMs, adds and ends some, replaces failed ones, then terminates and leaves.

use super::demand::Demand;
use super::event::Event;
use super::hardware::VmType;
use super::layout::share_of;
use super::lease::{Claim, LeaseId};
use super::network::Peer;
use super::termination::Attempt;
use super::user::Phase;
use super::world::World;

#[derive(Debug, Clone)]
pub(super) struct Session {
    ends_at: f64,
    /// The VMs of each type that the user would have if none had failed.
    wanted: u32,
    /// Requests made since the user fell below the minimum.
    replacement_tries: u32,
    check_scheduled: bool,
}

impl World {
    fn session(&mut self, index: u32) -> Option<&mut Session> {
        match &mut self.users[index as usize].phase {
            Phase::Holding(session) => Some(session),
            _ => None,
        }
    }

    /// The user's running VMs, counted in sets of one of each type.
    fn held(&self, index: u32) -> u32 {
        let user = &self.users[index as usize];
        let vms: u32 = user.leases.iter().filter_map(|id| self.leases.get(*id)).map(|lease| lease.vms()).sum();
        vms / user.demand.types.len() as u32
    }

    pub(super) fn begin_session(&mut self, index: u32) {
        let wanted = self.held(index);
        let user = &mut self.users[index as usize];
        let holding = user.stream.log_normal(self.p.avg_holding_time, self.p.holding_time_variation);
        user.phase = Phase::Holding(Session {
            ends_at: self.queue.now() + holding,
            wanted,
            replacement_tries: 0,
            check_scheduled: false,
        });
        self.queue.after(holding, Event::HoldingEnds { user: index, epoch: user.epoch });
        if wanted < user.demand.min {
            self.user_loses_vms(index);
        }
        self.schedule_addition(index);
        self.schedule_removal(index);
    }

    /// Schedules something after an exponential wait, if the session lasts that long.
    fn within_session(&mut self, index: u32, mean_wait: f64, event: fn(u32, u32) -> Event) {
        let user = &mut self.users[index as usize];
        let wait = user.stream.exponential(mean_wait);
        if matches!(&user.phase, Phase::Holding(session) if self.queue.now() + wait < session.ends_at) {
            self.queue.after(wait, event(index, user.epoch));
        }
    }

    fn schedule_addition(&mut self, index: u32) {
        self.within_session(index, self.p.avg_time_between_vm_additions, |user, epoch| Event::UserAddsVms {
            user,
            epoch,
        });
    }

    fn schedule_removal(&mut self, index: u32) {
        self.within_session(index, self.p.avg_time_between_vm_removals, |user, epoch| Event::UserRemovesVms {
            user,
            epoch,
        });
    }

    /// The user finds out at the next status check. Checks are memoryless, and change nothing while
    /// all is well, so only those that follow a loss are simulated.
    pub(super) fn user_loses_vms(&mut self, index: u32) {
        if self.session(index).is_some_and(|session| !std::mem::replace(&mut session.check_scheduled, true)) {
            self.within_session(index, self.p.avg_status_check_interval, |user, epoch| Event::UserChecksStatus {
                user,
                epoch,
            });
        }
    }

    pub(super) fn user_checks_status(&mut self, index: u32) {
        let (held, (_, answered)) = (self.held(index), self.describe(index));
        let user = &mut self.users[index as usize];
        let Phase::Holding(session) = &mut user.phase else { return };
        session.check_scheduled = false;
        let (shortfall, missing) = (user.demand.min.saturating_sub(held), session.wanted.saturating_sub(held));
        if !answered || user.awaiting_answer {
            self.user_loses_vms(index);
        } else if shortfall == 0 {
            (session.replacement_tries, session.wanted) = (0, held);
            if missing > 0 && user.stream.chance(self.p.probability_replace_spare_vms) {
                self.ask_for_more(index, 1, missing);
            }
        } else if session.replacement_tries <= self.p.max_replacement_retries {
            session.replacement_tries += 1;
            self.ask_for_more(index, shortfall, missing.max(shortfall));
            self.user_loses_vms(index);
        } else {
            self.tally.sessions_cut_short += 1;
            self.user_leaves(index);
        }
    }

    fn ask_for_more(&mut self, index: u32, min: u32, max: u32) {
        let held = self.held(index);
        self.session(index).into_iter().for_each(|session| session.wanted = held + max);
        let user = &self.users[index as usize];
        let beside = user.leases.iter().find_map(|id| self.leases.get(*id)).map(|lease| lease.cluster());
        self.send_request(index, Demand { min, max, ..user.demand }, beside);
    }

    pub(super) fn user_adds_vms(&mut self, index: u32) {
        // No user grows without end, however long the session.
        let room = (2 * self.users[index as usize].demand.max).saturating_sub(self.held(index));
        let count = share_of(self.held(index), self.p.vm_addition_fraction).min(room);
        if count > 0 && !self.users[index as usize].awaiting_answer {
            self.ask_for_more(index, 1, count);
        }
        self.schedule_addition(index);
    }

    pub(super) fn user_removes_vms(&mut self, index: u32) {
        let (user, held) = (&self.users[index as usize], self.held(index));
        let count = share_of(held, self.p.vm_removal_fraction).min(held.saturating_sub(user.demand.min));
        let first = user.leases.iter().copied().find(|id| self.leases.contains_key(*id));
        if let (Some(id), 1..) = (first, count) {
            let lease = &mut self.leases[id];
            let (placements, cluster, usage) =
                (lease.take_by_type([count; VmType::ALL.len()]), lease.cluster(), lease.usage);
            self.close_if_empty(id);
            let part = self.open_lease(cluster, placements, Claim::HeldBy(index), self.queue.now());
            (self.leases[part].checked_on, self.leases[part].usage) = (true, usage);
            self.schedule_vm_event(part);
            self.session(index).into_iter().for_each(|session| session.wanted = session.wanted.saturating_sub(count));
            self.user_releases(index, part);
        }
        self.schedule_removal(index);
    }

    /// Terminates whatever the user holds, and makes way for the next user once nothing is left open.
    pub(super) fn user_leaves(&mut self, index: u32) {
        let user = &mut self.users[index as usize];
        user.phase = Phase::Leaving;
        // Counting this as an open termination keeps the first of several from ending the stay.
        user.open_terminations += 1;
        while let Some(id) = self.users[index as usize].leases.pop() {
            self.user_releases(index, id);
        }
        self.termination_ends(index, 0.0);
    }

    pub(super) fn user_releases(&mut self, index: u32, id: LeaseId) {
        let Some(lease) = self.leases.get_mut(id).filter(|lease| lease.claim == Claim::HeldBy(index)) else { return };
        lease.claim = Claim::Released;
        if lease.terminating {
            // The cloud has already tried to stop these VMs under their user, and would ignore a second order.
            return self.abandoned_by_user(id);
        }
        self.users[index as usize].open_terminations += 1;
        self.user_sends_termination(index, id, 0, false);
    }

    pub(super) fn user_sends_termination(&mut self, index: u32, id: LeaseId, retries: u32, delivered: bool) {
        let (peer, timeout) = (Peer::User(self.users[index as usize].site), self.p.termination_timeout);
        let heard = self.send(peer, 0.0);
        if let (Some(delay), false) = (heard, delivered) {
            self.queue.after(delay, Event::CloudTerminates(id, Attempt::default()));
        }
        let delivered = delivered || heard.is_some();
        match heard.and_then(|heard| self.send(peer, heard)).filter(|delay| *delay <= timeout) {
            Some(acknowledged) => self.termination_ends(index, acknowledged),
            None if retries < self.p.max_termination_retries => {
                self.queue.after(
                    timeout,
                    Event::UserRepeatsTermination { user: index, lease: id, retries: retries + 1, delivered },
                );
            }
            None => {
                if !delivered {
                    self.abandoned_by_user(id);
                }
                self.termination_ends(index, timeout);
            }
        }
    }

    fn termination_ends(&mut self, index: u32, after: f64) {
        let user = &mut self.users[index as usize];
        user.open_terminations -= 1;
        if matches!(user.phase, Phase::Leaving) && user.open_terminations == 0 && !user.awaiting_answer {
            user.phase = Phase::Vacant;
            let gap = user.successors.exponential(self.p.avg_user_return_delay);
            self.queue.after(after + gap, Event::UserArrives { user: index });
        }
    }
}

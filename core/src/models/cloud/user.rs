//! The demand layer: a user arrives, asks for VMs, retries, rests, and is served or gives up.
//! What a served user does next is in `session`.

use super::controller::{Answer, Ask};
use super::demand::Demand;
use super::event::Event;
use super::lease::{Claim, LeaseId};
use super::network::Peer;
use super::parameters::Parameters;
use super::session::Session;
use super::world::World;
use crate::sim::Stream;

/// No user waits longer for an answer, however many timeouts have taught patience.
const MAX_TIMEOUT_GROWTH: f64 = 100.0;

#[derive(Debug, Clone)]
pub(super) enum Phase {
    /// The last user has gone and the next has yet to arrive.
    Vacant,
    Seeking {
        retries_left: u32,
        rests_left: u32,
    },
    Holding(Session),
    /// Served, and waiting for the last requests and terminations to end.
    Leaving,
}

/// One place in the population, which a succession of users fills.
pub(super) struct User {
    pub(super) phase: Phase,
    /// Counts the users who have had this place.
    pub(super) epoch: u32,
    pub(super) site: u32,
    pub(super) demand: Demand,
    /// Leases that were granted. Some may have ended without the user's knowledge.
    pub(super) leases: Vec<LeaseId>,
    /// Counts the requests sent from this place.
    requests: u32,
    pub(super) awaiting_answer: bool,
    pub(super) open_terminations: u32,
    timeout_factor: f64,
    pub(super) stream: Stream,
    /// Gives each user in this place a stream, so that the next is the same whatever befell the last.
    pub(super) successors: Stream,
}

impl User {
    pub(super) fn is_holding_in(&self, epoch: u32) -> bool {
        self.epoch == epoch && matches!(self.phase, Phase::Holding(_))
    }

    fn retries_for_a_day(&mut self, p: &Parameters) -> u32 {
        self.stream.between(p.min_reservation_retries, p.max_reservation_retries)
    }
}

pub(super) fn create_users(p: &Parameters, seed: u64) -> Vec<User> {
    let mut streams = Stream::new(seed, "users");
    let vacant = |_| User {
        phase: Phase::Vacant,
        epoch: 0,
        site: 0,
        demand: Demand::NONE,
        leases: Vec::new(),
        requests: 0,
        awaiting_answer: false,
        open_terminations: 0,
        timeout_factor: 1.0,
        stream: streams.split(),
        successors: streams.split(),
    };
    (0..p.users).map(vacant).collect()
}

impl World {
    pub(super) fn start_users(&mut self, seed: u64) {
        let (mut stream, mut start) = (Stream::new(seed, "first arrivals"), 0.0);
        for user in 0..self.p.users {
            self.queue.after(start, Event::UserArrives { user });
            start += stream.exponential(self.p.avg_inter_user_start_delay);
        }
    }

    pub(super) fn user_arrives(&mut self, index: u32) {
        let (p, user) = (&self.p, &mut self.users[index as usize]);
        user.stream = user.successors.split();
        user.epoch += 1;
        user.timeout_factor = 1.0;
        let site = user.stream.below(p.user_sites);
        user.site = if user.stream.chance(p.popular_site_share) { 0 } else { site };
        user.demand = Demand::draw(p, self.queue.now(), &mut user.stream);
        let rests_left = user.stream.between(p.min_rest_periods, p.max_rest_periods);
        user.phase = Phase::Seeking { retries_left: user.retries_for_a_day(p), rests_left };
        self.tally.users_arrived += 1;
        self.user_asks(index);
    }

    pub(super) fn user_asks(&mut self, index: u32) {
        self.send_request(index, self.users[index as usize].demand, None);
    }

    pub(super) fn send_request(&mut self, index: u32, demand: Demand, beside: Option<u32>) {
        let (now, user) = (self.queue.now(), &mut self.users[index as usize]);
        let mut draws =
            std::iter::repeat_with(|| self.p.avg_request_timeout + self.p.std_request_timeout * user.stream.bell());
        let timeout = draws.find(|timeout| *timeout > 0.0).unwrap_or_default() * user.timeout_factor;
        (user.requests, user.awaiting_answer) = (user.requests.wrapping_add(1), true);
        self.tally.requests += 1;
        self.queue.after(timeout, Event::RequestTimesOut { user: index, request: user.requests });
        let site = user.site;
        self.submit(Ask { user: index, site, demand, beside, sent: now, deadline: now + timeout });
    }

    pub(super) fn request_times_out(&mut self, index: u32, request: u32) {
        let user = &mut self.users[index as usize];
        if user.requests == request && std::mem::take(&mut user.awaiting_answer) {
            user.timeout_factor = (user.timeout_factor * self.p.timeout_growth_factor).min(MAX_TIMEOUT_GROWTH);
            self.tally.timeouts += 1;
            self.attempt_fails(index, self.p.avg_retry_delay_after_timeout);
        }
    }

    pub(super) fn answer_arrives(&mut self, index: u32, answer: Answer) {
        let user = &mut self.users[index as usize];
        user.awaiting_answer = false;
        let Answer::Granted(id) = answer else {
            self.tally.refusals += 1;
            return self.attempt_fails(index, self.p.avg_think_time);
        };
        self.tally.grants += 1;
        user.leases.push(id);
        if let Some(lease) = self.leases.get_mut(id).filter(|lease| lease.claim == Claim::Promised) {
            lease.claim = Claim::HeldBy(index);
        }
        match user.phase {
            Phase::Leaving => self.user_leaves(index),
            _ => self
                .queue
                .after(self.p.boot_check_interval, Event::UserChecksBoot { user: index, lease: id, checks: 1 }),
        }
    }

    /// Asks the cloud about the user's VMs. Gives whether the question arrived, and whether the answer did in time.
    pub(super) fn describe(&mut self, index: u32) -> (bool, bool) {
        let peer = Peer::User(self.users[index as usize].site);
        let heard = self.send(peer, 0.0);
        let answer = heard.and_then(|heard| self.send(peer, heard));
        (heard.is_some(), answer.is_some_and(|delay| delay <= self.p.describe_timeout))
    }

    /// A user counts as served on seeing the VMs run.
    pub(super) fn user_checks_boot(&mut self, index: u32, id: LeaseId, checks: u32) {
        if !self.users[index as usize].leases.contains(&id) {
            return;
        }
        let (heard, answered) = self.describe(index);
        let ready_at = self.leases.get_mut(id).map(|lease| {
            lease.checked_on |= heard;
            lease.ready_at
        });
        let is_first = matches!(self.users[index as usize].phase, Phase::Seeking { .. });
        if answered && ready_at.is_some_and(|ready_at| ready_at <= self.queue.now()) {
            if is_first {
                self.tally.users_served += 1;
                self.begin_session(index);
            }
        } else if checks < self.p.max_boot_checks && !(answered && ready_at.is_none()) {
            let wait = self.p.boot_check_interval.max(if answered { 0.0 } else { self.p.describe_timeout });
            self.queue.after(wait, Event::UserChecksBoot { user: index, lease: id, checks: checks + 1 });
        } else {
            self.users[index as usize].leases.retain(|held| *held != id);
            self.user_releases(index, id);
            self.attempt_fails(index, self.p.avg_think_time);
        }
    }

    /// The user tries again after a pause, or rests for the night, or gives up.
    fn attempt_fails(&mut self, index: u32, mean_pause: f64) {
        let (p, user) = (&self.p, &mut self.users[index as usize]);
        let pause = match user.phase {
            Phase::Seeking { retries_left: retries @ 1.., rests_left } => {
                user.phase = Phase::Seeking { retries_left: retries - 1, rests_left };
                user.stream.exponential(mean_pause)
            }
            Phase::Seeking { rests_left: rests @ 1.., .. } => {
                user.phase = Phase::Seeking { retries_left: user.retries_for_a_day(p), rests_left: rests - 1 };
                if user.stream.chance(p.probability_lower_minimum) {
                    user.demand.min = user.demand.min.div_ceil(2);
                }
                p.avg_think_time * p.rest_period_multiplier * user.stream.uniform(0.75, 1.25)
            }
            Phase::Seeking { .. } => {
                self.tally.users_gave_up += 1;
                return self.user_leaves(index);
            }
            Phase::Holding(_) => return self.user_loses_vms(index),
            Phase::Leaving | Phase::Vacant => return self.user_leaves(index),
        };
        self.queue.after(pause, Event::UserAsks { user: index });
    }
}

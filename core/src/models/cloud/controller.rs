//! The cloud controller: it polls the clusters for each request, picks one, and answers the user.

use super::demand::Demand;
use super::event::Event;
use super::lease::{Claim, LeaseId, OrphanKind};
use super::network::Peer;
use super::world::World;
use crate::models::declare::FromNumber;
use crate::sim::Stream;
use slotmap::SlotMap;
use std::collections::VecDeque;

slotmap::new_key_type! {
    pub(super) struct RequestId;
}

/// How the cloud picks among the clusters that have room.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Criterion {
    LeastFull,
    LargestShare,
    Random,
    MostFull,
}

impl FromNumber for Criterion {
    fn from_number(number: f64) -> Criterion {
        [Self::LeastFull, Self::LargestShare, Self::Random, Self::MostFull][number as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Answer {
    Granted(LeaseId),
    /// Not enough resources, or no cluster could be heard from.
    Refused,
}

/// What a user sends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ask {
    pub(super) user: u32,
    pub(super) site: u32,
    pub(super) demand: Demand,
    /// Where the user's other VMs are, which further ones should join.
    pub(super) beside: Option<u32>,
    pub(super) sent: f64,
    /// When the user stops listening. The cloud does not know this.
    pub(super) deadline: f64,
}

/// A cluster's answer that it has room.
#[derive(Debug, Clone, Copy)]
pub(super) struct Offer {
    pub(super) cluster: u32,
    /// VMs of each type.
    pub(super) count: u32,
    pub(super) free_share: f64,
    /// When it reaches the cloud controller.
    pub(super) arrival: f64,
}

pub(super) struct Request {
    pub(super) ask: Ask,
    polled: f64,
    /// The offers that the cloud has yet to take or cancel.
    pub(super) offers: Vec<Offer>,
    launched: f64,
}

pub(super) struct Controller {
    pub(super) requests: SlotMap<RequestId, Request>,
    polling: u32,
    waiting: VecDeque<RequestId>,
    reply_times: Vec<f64>,
    choices: Stream,
}

impl Controller {
    pub(super) fn new(seed: u64) -> Controller {
        let choices = Stream::new(seed, "cluster choices");
        Controller {
            requests: SlotMap::with_key(),
            polling: 0,
            waiting: VecDeque::new(),
            reply_times: Vec::new(),
            choices,
        }
    }

    /// The position of the best offer. Between equals, the one that came first wins.
    pub(super) fn choose(&mut self, criterion: Criterion, offers: &[Offer]) -> Option<usize> {
        let merit = |offer: &Offer| match criterion {
            Criterion::LeastFull => offer.free_share,
            Criterion::LargestShare => offer.count.into(),
            Criterion::Random => self.choices.unit(),
            Criterion::MostFull => -offer.free_share,
        };
        let merits = offers.iter().map(merit).enumerate();
        let best = merits.max_by(|(a, merit_a), (b, merit_b)| {
            merit_a.total_cmp(merit_b).then(offers[*b].arrival.total_cmp(&offers[*a].arrival)).then(b.cmp(a))
        });
        best.map(|(position, _)| position)
    }
}

impl World {
    /// Puts a user's request on its way.
    pub(super) fn submit(&mut self, ask: Ask) {
        if let Some(delay) = self.send(Peer::User(ask.site), 0.0) {
            let request =
                self.controller.requests.insert(Request { ask, polled: 0.0, offers: Vec::new(), launched: 0.0 });
            self.queue.after(delay, Event::RequestArrives(request));
        }
    }

    pub(super) fn request_arrives(&mut self, request: RequestId) {
        if self.controller.polling < self.p.max_pending_requests {
            self.poll(request);
        } else if self.controller.waiting.len() < self.p.request_queue_length as usize {
            self.controller.waiting.push_back(request);
        } else {
            self.answer(request, Answer::Refused, 0.0);
        }
    }

    /// One event stands for the whole fan-out. Each cluster's messages have their own delay and
    /// loss, but its capacity is read as the poll leaves, seconds before the cluster would see it.
    fn poll(&mut self, request: RequestId) {
        let (now, timeout) = (self.queue.now(), self.p.cluster_response_timeout);
        let Ask { demand, beside, .. } = self.controller.requests[request].ask;
        let only = beside.filter(|cluster| self.clusters[*cluster as usize].open);
        let (mut polled, mut offers) = (0, Vec::new());
        self.controller.reply_times.clear();
        for cluster in only.map_or(0..self.clusters.len() as u32, |only| only..only + 1) {
            if !self.clusters[cluster as usize].open {
                continue;
            }
            polled += 1;
            let Some(heard) = self.send(Peer::Cluster(cluster), 0.0) else { continue };
            let (work, count) = self.cluster_evaluates(cluster, &demand, beside.is_none());
            let reply = self.send(Peer::Cluster(cluster), heard + work).filter(|reply| *reply <= timeout);
            self.controller.reply_times.extend(reply);
            let state = &mut self.clusters[cluster as usize];
            match reply {
                _ if count == 0 => {}
                Some(reply) => {
                    offers.push(Offer { cluster, count, free_share: state.free_share(), arrival: now + reply })
                }
                None => state.shadows.end(demand.cores(count), now, None),
            }
        }
        let wait = self.time_to_decide(polled);
        let record = &mut self.controller.requests[request];
        (record.polled, record.offers) = (now, offers);
        self.controller.polling += 1;
        self.queue.after(wait, Event::PollEnds(request));
    }

    /// The cloud decides when all have answered, a while after enough have, or at its timeout.
    fn time_to_decide(&mut self, polled: usize) -> f64 {
        let (replies, timeout) = (&mut self.controller.reply_times, self.p.cluster_response_timeout);
        let last = if replies.len() == polled { replies.iter().copied().fold(0.0, f64::max) } else { timeout };
        let patience = self.p.evaluator_wait_proportion * timeout;
        // The small term keeps 0.7 of 10 from being rounded up to 8.
        let enough = ((polled as f64 * self.p.evaluator_minimum_response - 1e-9).ceil() as usize).max(1);
        if last <= patience || replies.len() < enough {
            return last;
        }
        last.min(*replies.select_nth_unstable_by(enough - 1, f64::total_cmp).1 + patience)
    }

    pub(super) fn poll_ends(&mut self, request: RequestId) {
        let now = self.queue.now();
        let record = &mut self.controller.requests[request];
        let (demand, polled, mut offers) = (record.ask.demand, record.polled, std::mem::take(&mut record.offers));
        let cancel = |world: &mut World, offer: Offer| {
            let delay = world.send(Peer::Cluster(offer.cluster), (offer.arrival - now).max(0.0));
            world.clusters[offer.cluster as usize].shadows.end(
                demand.cores(offer.count),
                polled,
                delay.map(|delay| now + delay),
            );
        };
        offers.extract_if(.., |offer| offer.arrival > now).for_each(|late| cancel(self, late));
        let chosen = self.controller.choose(self.p.allocation_criterion, &offers).map(|best| offers.remove(best));
        offers.drain(..).for_each(|other| cancel(self, other));

        match chosen.map(|offer| (offer, self.send(Peer::Cluster(offer.cluster), 0.0))) {
            None => self.answer(request, Answer::Refused, 0.0),
            Some((offer, None)) => {
                self.clusters[offer.cluster as usize].shadows.end(demand.cores(offer.count), polled, None);
                self.answer(request, Answer::Refused, self.p.cluster_response_timeout);
            }
            Some((offer, Some(delay))) => {
                offers.push(offer);
                let record = &mut self.controller.requests[request];
                (record.offers, record.launched) = (offers, now);
                self.queue.after(delay, Event::LaunchArrives(request));
            }
        }
        self.controller.polling -= 1;
        if let Some(next) = self.controller.waiting.pop_front() {
            self.poll(next);
        }
    }

    pub(super) fn launch_arrives(&mut self, request: RequestId) {
        let now = self.queue.now();
        let record = &self.controller.requests[request];
        let (ask, Offer { cluster, count, .. }) = (record.ask, record.offers[0]);
        let time_left = record.launched + self.p.cluster_response_timeout - now;
        self.clusters[cluster as usize].shadows.end(ask.demand.cores(count), now, Some(now));

        let (work, placements) = self.cluster_launches(cluster, &ask.demand, count);
        let lease = placements.map(|placements| self.launch_vms(cluster, placements, Claim::Promised, work));
        lease.inspect(|lease| self.watch_for_creation_orphan(*lease));
        match self.send(Peer::Cluster(cluster), work).filter(|reply| *reply <= time_left) {
            Some(reply) => self.answer(request, lease.map_or(Answer::Refused, Answer::Granted), reply),
            None => {
                // The cloud never learns of these VMs.
                lease.inspect(|lease| self.orphan(*lease, OrphanKind::Creation));
                self.answer(request, Answer::Refused, time_left.max(0.0));
            }
        }
    }

    /// Sends the answer `after` seconds from now. A grant that is lost, or comes too late, leaves
    /// VMs that no user knows of.
    fn answer(&mut self, request: RequestId, answer: Answer, after: f64) {
        let Some(Request { ask, .. }) = self.controller.requests.remove(request) else { return };
        let (now, delay) = (self.queue.now(), self.send(Peer::User(ask.site), after));
        if let Some(delay) = delay {
            self.tally.answers += 1;
            self.tally.response_time += now - ask.sent + delay;
        }
        match (delay.filter(|delay| now + delay < ask.deadline), answer) {
            (Some(delay), _) => self.queue.after(delay, Event::AnswerArrives { user: ask.user, answer }),
            (None, Answer::Granted(lease)) => self.orphan(lease, OrphanKind::Creation),
            (None, Answer::Refused) => {}
        }
    }
}

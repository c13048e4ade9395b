//! The cloud controller: it polls the clusters for each request, picks one, and answers the user.

use super::demand::Demand;
use super::event::Event;
use super::lease::{Claim, LeaseId, OrphanKind};
use super::network::Peer;
use super::world::World;
use crate::models::declare::FromValue;
use crate::sim::Stream;
use crate::space::Value;
use slotmap::SlotMap;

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

impl FromValue for Criterion {
    fn from_value(value: &Value) -> Option<Criterion> {
        [Self::LeastFull, Self::LargestShare, Self::Random, Self::MostFull].get(value.as_number()? as usize).copied()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Answer {
    Granted(LeaseId),
    /// Not enough resources, too many pending requests, or no word from the cluster.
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
    /// Seconds from the poll until it reaches the cloud controller.
    pub(super) arrival: f64,
}

pub(super) struct Request {
    pub(super) ask: Ask,
    /// The offer that the cloud took, and when it stops waiting for that cluster to launch the VMs.
    pub(super) taken: Option<(Offer, f64)>,
}

pub(super) struct Controller {
    pub(super) requests: SlotMap<RequestId, Request>,
    /// When each poll that may be under way ends.
    polls_end: Vec<f64>,
    /// These two are kept between polls only for their memory.
    reply_times: Vec<f64>,
    offers: Vec<Offer>,
    choices: Stream,
}

impl Controller {
    pub(super) fn new(seed: u64) -> Controller {
        let (requests, choices) = (SlotMap::with_key(), Stream::new(seed, "cluster choices"));
        Controller { requests, polls_end: Vec::new(), reply_times: Vec::new(), offers: Vec::new(), choices }
    }

    /// The best of the offers that arrive within `wait`. Between equals, the one that comes first wins.
    pub(super) fn choose(&mut self, criterion: Criterion, offers: &[Offer], wait: f64) -> Option<Offer> {
        let (mut best, mut best_merit, mut best_arrival) = (None, f64::NEG_INFINITY, 0.0);
        for offer in offers.iter().filter(|offer| offer.arrival <= wait) {
            let merit = match criterion {
                Criterion::LeastFull => offer.free_share,
                Criterion::LargestShare => offer.count.into(),
                Criterion::Random => self.choices.unit(),
                Criterion::MostFull => -offer.free_share,
            };
            if merit > best_merit || (merit == best_merit && offer.arrival < best_arrival) {
                (best, best_merit, best_arrival) = (Some(offer), merit, offer.arrival);
            }
        }
        best.copied()
    }
}

impl World {
    /// Puts a user's request on its way.
    pub(super) fn submit(&mut self, ask: Ask) {
        if let Some(delay) = self.send(Peer::User(ask.site), 0.0) {
            let request = self.controller.requests.insert(Request { ask, taken: None });
            self.queue.after(delay, Event::RequestArrives(request));
        }
    }

    pub(super) fn request_arrives(&mut self, request: RequestId) {
        self.controller.polls_end.retain(|end| *end > self.queue.now());
        if self.controller.polls_end.len() < self.p.max_pending_requests as usize {
            self.poll(request);
        } else {
            self.answer(request, Answer::Refused, 0.0);
        }
    }

    /// One event stands for the whole fan-out and the decision. Each message has its own loss, but a
    /// cluster's capacity is read as the poll leaves, seconds before the cluster would see it.
    #[inline(never)]
    fn poll(&mut self, request: RequestId) {
        let (now, Ask { demand, beside, .. }) = (self.queue.now(), self.controller.requests[request].ask);
        let mut offers = std::mem::take(&mut self.controller.offers);
        let polled = self.gather_offers(&demand, beside, &mut offers);
        let wait = self.time_to_decide(polled);
        self.controller.polls_end.push(now + wait);

        let chosen = self.controller.choose(self.p.allocation_criterion, &offers, wait);
        let (each, timeout) = (demand.cores(1), wait + self.p.cluster_response_timeout);
        for offer in offers.drain(..) {
            // Either the order to launch, or the cancellation of the shadow.
            let word = self.send(Peer::Cluster(offer.cluster), if offer.arrival > wait { offer.arrival } else { wait });
            let is_chosen = chosen.is_some_and(|chosen| chosen.cluster == offer.cluster);
            self.clusters[offer.cluster as usize].shadows.reserve(each * offer.count, now, word);
            match word {
                Some(delay) if is_chosen => {
                    self.controller.requests[request].taken = Some((offer, now + timeout));
                    self.queue.after(delay, Event::LaunchArrives(request));
                }
                None if is_chosen => self.answer(request, Answer::Refused, timeout),
                _ => {}
            }
        }
        self.controller.offers = offers;
        if chosen.is_none() {
            self.answer(request, Answer::Refused, wait);
        }
    }

    /// Notes the replies that come within the cloud's timeout, and gives the number of clusters asked.
    #[inline(always)]
    fn gather_offers(&mut self, demand: &Demand, beside: Option<u32>, offers: &mut Vec<Offer>) -> usize {
        let World { p, clusters, network, controller, queue, .. } = self;
        let (now, headroom) = (queue.now(), if beside.is_none() { p.cluster_headroom } else { 0.0 });
        let only = beside.filter(|cluster| clusters[*cluster as usize].open);
        let mut polled = 0;
        controller.reply_times.clear();
        for (index, cluster) in (0..).zip(clusters) {
            if !cluster.open || only.is_some_and(|only| only != index) {
                continue;
            }
            polled += 1;
            let Some(heard) = network.send(p, Peer::Cluster(index), now, 0.0) else { continue };
            let (work, count) = cluster.evaluate(p, network, demand, headroom, now);
            match network.send(p, Peer::Cluster(index), now, heard + work) {
                Some(arrival) if arrival <= p.cluster_response_timeout => {
                    controller.reply_times.push(arrival);
                    if count > 0 {
                        offers.push(Offer { cluster: index, count, free_share: cluster.free_share(), arrival });
                    }
                }
                // The cloud will never cancel an offer that it did not get.
                _ if count > 0 => cluster.shadows.reserve(demand.cores(count), now, None),
                _ => {}
            }
        }
        polled
    }

    /// The cloud decides when all have answered, a while after enough have, or at its timeout.
    fn time_to_decide(&mut self, polled: usize) -> f64 {
        let (replies, timeout) = (&mut self.controller.reply_times, self.p.cluster_response_timeout);
        let latest = replies.iter().fold(0.0, |latest, reply| if *reply > latest { *reply } else { latest });
        let last = if replies.len() == polled { latest } else { timeout };
        let patience = self.p.evaluator_wait_proportion * timeout;
        // Rounds up, but not 0.7 of 10 to 8.
        let enough = ((polled as f64 * self.p.evaluator_minimum_response + (1.0 - 1e-9)) as u32).max(1) as usize;
        if replies.iter().filter(|reply| **reply + patience < last).count() < enough {
            return last;
        }
        // The bits of non-negative floats sort as the floats do, and faster.
        *replies.select_nth_unstable_by_key(enough - 1, |reply| reply.to_bits()).1 + patience
    }

    pub(super) fn launch_arrives(&mut self, request: RequestId) {
        let Request { ask, taken: Some((Offer { cluster, count, .. }, deadline)) } = self.controller.requests[request]
        else {
            return;
        };
        let time_left = deadline - self.queue.now();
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

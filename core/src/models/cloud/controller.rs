//! The cloud controller: it takes a request, picks among the clusters that a `poll` found room in, and answers.

use super::demand::Demand;
use super::event::Event;
use super::lease::{Claim, LeaseId, OrphanKind};
use super::network::Peer;
use super::poll::Polling;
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
    pub(super) polls_end: Vec<f64>,
    pub(super) polling: Polling,
    choices: Stream,
}

impl Controller {
    pub(super) fn new(seed: u64) -> Controller {
        let (requests, choices) = (SlotMap::with_key(), Stream::new(seed, "cluster choices"));
        Controller { requests, polls_end: Vec::new(), polling: Polling::default(), choices }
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
        let (polls_end, most) = (&mut self.controller.polls_end, self.p.max_pending_requests as usize);
        if polls_end.len() >= most {
            polls_end.retain(|end| *end > self.queue.now());
        }
        if polls_end.len() < most {
            self.poll(request);
        } else {
            self.answer(request, Answer::Refused, 0.0);
        }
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
    pub(super) fn answer(&mut self, request: RequestId, answer: Answer, after: f64) {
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

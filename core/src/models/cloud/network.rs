//! The Internet and intranet layer: delay that grows with distance, lost messages, and cuts.
//!
//! Every message has the cloud controller at one end, or stays within a cluster.

use super::event::Event;
use super::layout::share_of;
use super::parameters::Parameters;
use super::world::{HOUR, World};
use crate::sim::{RareEvent, Stream, greater, lesser};

/// Light in fibre.
const MILES_PER_SECOND: f64 = 124_000.0;
const CONTROLLER_SITE: usize = 0;

/// The far end of a message to or from the cloud controller.
#[derive(Debug, Clone, Copy)]
pub(super) enum Peer {
    /// A user at this one of the user sites.
    User(u32),
    Cluster(u32),
}

/// The way between a site and the cloud controller. At the controller's own site it has no hops.
struct Route {
    hops: f64,
    propagation: f64,
    mean_load: f64,
    /// Until when the next two hold: the mean and deviation of the sum of the queues' filled shares.
    hour_ends: f64,
    filled: f64,
    spread: f64,
    loss: RareEvent,
    /// The messages of one event meet the same queues, so its delay is drawn once.
    drawn_at: f64,
    delay: f64,
    stream: Stream,
}

struct Link {
    site: usize,
    cut_until: f64,
}

/// The messages of a poll: two for each cluster, and two for each of its nodes.
#[derive(Default)]
pub(super) struct Round {
    /// Each site that has any, with their number.
    to_sites: Vec<(usize, u32)>,
    to_nodes: u32,
}

impl Round {
    pub(super) fn add_cluster(&mut self, site: usize, nodes: u32) {
        match self.to_sites.iter_mut().find(|(own, _)| *own == site) {
            Some((_, messages)) => *messages += 2,
            None => self.to_sites.push((site, 2)),
        }
        self.to_nodes += 2 * nodes;
    }
}

pub(super) struct Network {
    /// One for each site: the cloud's, then the users'.
    routes: Vec<Route>,
    /// One for each cluster, then one for each user site.
    links: Vec<Link>,
    clusters: usize,
    /// When the last cut of any cluster's link ends.
    clusters_cut_until: f64,
    cluster_loss: RareEvent,
    site_cuts: Stream,
    cluster_cuts: Stream,
    pub(super) messages_lost: u64,
}

impl Network {
    pub(super) fn new(p: &Parameters, seed: u64, clusters: usize) -> Network {
        let place =
            |stream: &mut Stream| [(); 2].map(|()| stream.uniform(p.min_site_coordinate, p.max_site_coordinate));
        let (mut cloud, mut users) = (Stream::new(seed, "cloud sites"), Stream::new(seed, "user sites"));
        let streams: Vec<Stream> =
            (0..p.cloud_sites).map(|_| cloud.split()).chain((0..p.user_sites).map(|_| users.split())).collect();
        let [home_x, home_y] = place(&mut streams[CONTROLLER_SITE].clone());
        let route = |(site, mut stream): (usize, Stream)| {
            let [x, y] = place(&mut stream);
            let miles = libm::hypot(x - home_x, y - home_y) * p.site_distance_multiplier;
            let (hops, loss) = if site == CONTROLLER_SITE {
                (0.0, p.intrasite_loss_rate)
            } else {
                let (hops, lossiness) = ((miles / p.miles_per_router_hop).ceil().max(1.0), stream.unit());
                let each_hop = libm::pow(p.min_intersite_loss_rate, 1.0 - lossiness)
                    * libm::pow(p.max_intersite_loss_rate, lossiness);
                (hops, -libm::expm1(hops * libm::log1p(-each_hop.min(1.0))))
            };
            let mean_load = p.router_load
                * if stream.chance(p.congested_site_fraction) { p.congested_site_load_factor } else { 1.0 };
            let loss = RareEvent::new(loss, stream.split());
            let (propagation, hour_ends, filled, spread) = (miles / MILES_PER_SECOND, 0.0, 0.0, 0.0);
            Route { hops, propagation, mean_load, hour_ends, filled, spread, loss, drawn_at: -1.0, delay: 0.0, stream }
        };
        // The remote clusters are spread evenly through the list, and dealt out to the other sites in turn.
        let cloud_sites = p.cloud_sites as usize;
        let remote_among = |count: usize| share_of(count as u32, p.remote_cluster_share) as usize;
        let site = |cluster: usize| match remote_among(cluster) {
            before if cloud_sites > 1 && remote_among(cluster + 1) > before => 1 + before % (cloud_sites - 1),
            _ => CONTROLLER_SITE,
        };
        let sites = (0..clusters).map(site).chain(cloud_sites..streams.len());
        Network {
            links: sites.map(|site| Link { site, cut_until: 0.0 }).collect(),
            routes: streams.into_iter().enumerate().map(route).collect(),
            clusters,
            clusters_cut_until: 0.0,
            cluster_loss: RareEvent::new(p.intrasite_loss_rate, Stream::new(seed, "loss within clusters")),
            site_cuts: Stream::new(seed, "site cuts"),
            cluster_cuts: Stream::new(seed, "cluster cuts"),
            messages_lost: 0,
        }
    }

    fn link(&mut self, peer: Peer) -> &mut Link {
        match peer {
            Peer::Cluster(cluster) => &mut self.links[cluster as usize],
            Peer::User(site) => &mut self.links[self.clusters + site as usize],
        }
    }

    pub(super) fn cut(&mut self, peer: Peer, until: f64) {
        let link = self.link(peer);
        link.cut_until = link.cut_until.max(until);
        self.review_cuts();
    }

    fn review_cuts(&mut self) {
        self.clusters_cut_until = self.links[..self.clusters].iter().map(|link| link.cut_until).fold(0.0, f64::max);
    }

    /// Sends all of a round's messages at once if none would be dropped, and otherwise none of them.
    #[inline(always)]
    pub(super) fn carries_whole(&mut self, p: &Parameters, round: &Round, now: f64) -> bool {
        let is_safe = now >= self.clusters_cut_until
            && self.cluster_loss.spares(round.to_nodes)
            && round.to_sites.iter().all(|(site, messages)| self.routes[*site].loss.spares(*messages));
        if is_safe {
            self.cluster_loss.count(round.to_nodes);
            for (site, messages) in &round.to_sites {
                let route = &mut self.routes[*site];
                route.loss.count(*messages);
                route.draw_delay(p, now);
            }
        }
        is_safe
    }

    pub(super) fn site_of(&self, cluster: u32) -> usize {
        self.links[cluster as usize].site
    }

    /// The delay of the last message to or from this site.
    #[inline(always)]
    pub(super) fn delay_to(&self, site: usize) -> f64 {
        self.routes[site].delay
    }

    /// How many of these messages between a cluster controller and its nodes are lost.
    #[inline(always)]
    pub(super) fn lose_within_cluster(&mut self, messages: u32) -> u32 {
        let lost = self.cluster_loss.count(messages);
        self.messages_lost += u64::from(lost);
        lost
    }

    /// See [`World::send`].
    #[inline(always)]
    pub(super) fn send(&mut self, p: &Parameters, peer: Peer, now: f64, after: f64) -> Option<f64> {
        let Link { site, cut_until } = *self.link(peer);
        let route = &mut self.routes[site];
        route.draw_delay(p, now);
        let arrival = after + route.delay;
        if now + after >= cut_until && !route.loss.happens() {
            return Some(arrival);
        }
        Some(arrival + self.retransmit(p, peer, now + after)?)
    }

    /// How long after `time` a dropped message gets through, if any retransmission does.
    #[cold]
    fn retransmit(&mut self, p: &Parameters, peer: Peer, time: f64) -> Option<f64> {
        let Link { site, cut_until } = *self.link(peer);
        let mut waits = (1..=p.max_retransmissions).map(|tries| p.retransmission_timeout * f64::from((1 << tries) - 1));
        let waited = waits.find(|waited| time + waited >= cut_until && !self.routes[site].loss.happens());
        self.messages_lost += u64::from(waited.is_none());
        waited
    }
}

impl Route {
    /// Each router's queue is filled to a share with the load as its mean. One draw, with the mean
    /// and variance of their sum, stands for all of the hops.
    #[inline(always)]
    fn draw_delay(&mut self, p: &Parameters, now: f64) {
        if std::mem::replace(&mut self.drawn_at, now) == now {
            return;
        }
        if self.hops == 0.0 {
            self.delay = self.stream.uniform(p.min_intrasite_delay, p.max_intrasite_delay);
            return;
        }
        if now >= self.hour_ends {
            self.begin_hour(p, (now / HOUR) as u32);
        }
        let filled = lesser(greater(self.filled + self.spread * self.stream.bell(), 0.0), self.hops);
        self.delay = self.propagation + (self.hops - filled) * p.min_per_hop_delay + filled * p.max_per_hop_delay;
    }

    /// The load rises in equal steps from midnight to noon, and falls again.
    #[cold]
    fn begin_hour(&mut self, p: &Parameters, hour: u32) {
        let from_noon = ((f64::from(hour % 24) + 0.5) / 12.0 - 1.0).abs();
        let load = (self.mean_load * (1.0 + p.daily_traffic_swing * (1.0 - 2.0 * from_noon))).min(1.0);
        (self.filled, self.spread) = (self.hops * load, (self.hops * load * (1.0 - load) / 2.0).sqrt());
        self.hour_ends = f64::from(hour + 1) * HOUR;
    }
}

impl World {
    /// Sends a message, in either direction, `after` seconds from now. Gives the time from now until
    /// it arrives, unless it is lost.
    #[inline(always)]
    pub(super) fn send(&mut self, peer: Peer, after: f64) -> Option<f64> {
        self.network.send(&self.p, peer, self.queue.now(), after)
    }

    pub(super) fn start_network(&mut self) {
        self.schedule_site_cut();
        self.schedule_cluster_cut();
    }

    pub(super) fn site_is_cut(&mut self) {
        let Network { routes, links, site_cuts: stream, .. } = &mut self.network;
        let site = stream.index(routes.len());
        let until = self.queue.now() + stream.exponential(self.p.avg_site_cut_duration);
        // When the controller's site is cut off, it is everywhere else that it cannot reach.
        let severed = links.iter_mut().filter(|link| (link.site == site) != (site == CONTROLLER_SITE));
        severed.for_each(|link| link.cut_until = link.cut_until.max(until));
        self.network.review_cuts();
        self.schedule_site_cut();
    }

    pub(super) fn cluster_is_cut(&mut self) {
        let stream = &mut self.network.cluster_cuts;
        let (cluster, duration) =
            (stream.below(self.clusters.len() as u32), stream.exponential(self.p.avg_cluster_cut_duration));
        self.network.cut(Peer::Cluster(cluster), self.queue.now() + duration);
        self.schedule_cluster_cut();
    }

    fn schedule_site_cut(&mut self) {
        let gap = self.network.site_cuts.exponential(self.p.avg_time_to_site_cut / self.network.routes.len() as f64);
        self.queue.after(gap, Event::SiteIsCut);
    }

    fn schedule_cluster_cut(&mut self) {
        let gap = self.network.cluster_cuts.exponential(self.p.avg_time_to_cluster_cut / self.clusters.len() as f64);
        self.queue.after(gap, Event::ClusterIsCut);
    }
}

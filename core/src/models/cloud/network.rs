//! The Internet and intranet layer: delay that grows with distance, lost messages, and cuts.
//!
//! Every message has the cloud controller at one end, or stays within a cluster.

use super::event::Event;
use super::parameters::Parameters;
use super::world::{DAY, World};
use crate::sim::{RareEvent, Stream};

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

/// The route between a site and the cloud controller's.
struct Route {
    hops: f64,
    propagation: f64,
    load: f64,
    loss: RareEvent,
    cut_until: f64,
    stream: Stream,
}

pub(super) struct Network {
    /// The cloud's sites, then the users'.
    routes: Vec<Route>,
    cluster_cut_until: Vec<f64>,
    intrasite_loss: RareEvent,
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
        let route = |mut stream: Stream| {
            let [x, y] = place(&mut stream);
            let miles = libm::hypot(x - home_x, y - home_y) * p.site_distance_multiplier;
            let hops = (miles / p.miles_per_router_hop).ceil().max(1.0);
            let lossiness = stream.unit();
            let hop_loss =
                libm::pow(p.min_intersite_loss_rate, 1.0 - lossiness) * libm::pow(p.max_intersite_loss_rate, lossiness);
            let congestion = if stream.chance(p.congested_site_fraction) { p.congested_site_load_factor } else { 1.0 };
            let loss = RareEvent::new(-libm::expm1(hops * libm::log1p(-hop_loss.min(1.0))), stream.split());
            Route {
                hops,
                propagation: miles / MILES_PER_SECOND,
                load: p.router_load * congestion,
                loss,
                cut_until: 0.0,
                stream,
            }
        };
        Network {
            routes: streams.into_iter().map(route).collect(),
            cluster_cut_until: vec![0.0; clusters],
            intrasite_loss: RareEvent::new(p.intrasite_loss_rate, Stream::new(seed, "intrasite loss")),
            site_cuts: Stream::new(seed, "site cuts"),
            cluster_cuts: Stream::new(seed, "cluster cuts"),
            messages_lost: 0,
        }
    }

    /// How many of these messages between a cluster controller and its nodes are lost.
    pub(super) fn lose_within_cluster(&mut self, messages: u32) -> u32 {
        let lost = self.intrasite_loss.count(messages);
        self.messages_lost += u64::from(lost);
        lost
    }

    /// How long a message sent at `time` takes, in either direction, unless it is lost.
    fn transit(&mut self, p: &Parameters, peer: Peer, time: f64) -> Option<f64> {
        let (site, mut cut_until) = match peer {
            Peer::User(site) => ((p.cloud_sites + site) as usize, 0.0),
            Peer::Cluster(cluster) => (site_of(p, cluster), self.cluster_cut_until[cluster as usize]),
        };
        let remote = site != CONTROLLER_SITE;
        if remote {
            cut_until = cut_until.max(self.routes[site].cut_until).max(self.routes[CONTROLLER_SITE].cut_until);
        }
        let route = &mut self.routes[site];
        let loss = if remote { &mut route.loss } else { &mut self.intrasite_loss };
        let mut waited = 0.0;
        for _ in 0..=p.max_retransmissions {
            if time + waited >= cut_until && !loss.happens() {
                let local = route.stream.uniform(p.min_intrasite_delay, p.max_intrasite_delay);
                return Some(waited + local + if remote { route.delay(p, time) } else { 0.0 });
            }
            waited = 2.0 * waited + p.retransmission_timeout;
        }
        self.messages_lost += 1;
        None
    }

    #[cfg(test)]
    pub(super) fn cut(&mut self, p: &Parameters, peer: Peer, until: f64) {
        match peer {
            Peer::User(site) => self.routes[(p.cloud_sites + site) as usize].cut_until = until,
            Peer::Cluster(cluster) => self.cluster_cut_until[cluster as usize] = until,
        }
    }
}

impl Route {
    /// Each router's queue is filled to a share with the load as its mean. One draw, with the mean
    /// and variance of their sum, stands for all of the hops.
    fn delay(&mut self, p: &Parameters, time: f64) -> f64 {
        let from_noon = ((time as i64 % DAY as i64) as f64 / DAY - 0.5).abs();
        let load = (self.load * (1.0 + p.daily_traffic_swing * (1.0 - 4.0 * from_noon))).min(1.0);
        let spread = (self.hops * load * (1.0 - load) / 2.0).sqrt();
        let full_queues = (self.hops * load + spread * self.stream.bell()).clamp(0.0, self.hops);
        self.propagation + (self.hops - full_queues) * p.min_per_hop_delay + full_queues * p.max_per_hop_delay
    }
}

/// Clusters are dealt out to the cloud's sites in turn.
pub(super) fn site_of(p: &Parameters, cluster: u32) -> usize {
    (cluster % p.cloud_sites) as usize
}

impl World {
    /// Sends a message `after` seconds from now, and gives the time from now until it arrives.
    pub(super) fn send(&mut self, peer: Peer, after: f64) -> Option<f64> {
        Some(after + self.network.transit(&self.p, peer, self.queue.now() + after)?)
    }

    pub(super) fn start_network(&mut self) {
        self.schedule_site_cut();
        self.schedule_cluster_cut();
    }

    pub(super) fn site_is_cut(&mut self) {
        let Network { routes, site_cuts: stream, .. } = &mut self.network;
        let site = stream.index(routes.len());
        let until = self.queue.now() + stream.exponential(self.p.avg_site_cut_duration);
        routes[site].cut_until = routes[site].cut_until.max(until);
        self.schedule_site_cut();
    }

    pub(super) fn cluster_is_cut(&mut self) {
        let Network { cluster_cut_until: cuts, cluster_cuts: stream, .. } = &mut self.network;
        let cluster = stream.index(cuts.len());
        cuts[cluster] = cuts[cluster].max(self.queue.now() + stream.exponential(self.p.avg_cluster_cut_duration));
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

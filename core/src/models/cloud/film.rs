//! The cloud's clusters and users, frame by frame. It only looks on, so the run is the one that gave the row.

use super::cluster::Cluster;
use super::lease::Claim;
use super::user::Phase;
use super::world::{DAY, World};
use crate::models::Outcome;
use serde::Serialize;

/// One an hour in the usual week.
const STEPS: u32 = 168;
const MOST_BARS: usize = 24;

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::models) struct CloudFilm {
    step: f64,
    clusters_per_bar: usize,
    frames: Vec<Frame>,
}

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Frame {
    time: f64,
    bars: Vec<Cores>,
    waiting: usize,
    holding: usize,
    /// These two count from the start.
    arrived: f64,
    gave_up: f64,
}

/// As the hourly probe counts them, so a cluster that is out of the cloud has none.
#[derive(Debug, Clone, Default, Serialize)]
struct Cores {
    capacity: u32,
    used: u32,
    orphaned: u32,
}

impl World {
    pub(super) fn run_filmed(mut self) -> (Outcome, CloudFilm) {
        let (end, clusters_per_bar) = (self.p.days * DAY, self.clusters.len().div_ceil(MOST_BARS));
        let frames = vec![self.frame(0.0, clusters_per_bar)];
        let mut film = CloudFilm { step: self.p.days / f64::from(STEPS), clusters_per_bar, frames };
        for step in 1..=STEPS {
            let time = if step == STEPS { end } else { end * f64::from(step) / f64::from(STEPS) };
            if !self.run_until(time) {
                film.frames.push(self.frame(self.queue.now(), clusters_per_bar));
                return (Outcome::truncated(self.metrics()), film);
            }
            film.frames.push(self.frame(time, clusters_per_bar));
        }
        (Outcome::ok(self.metrics()), film)
    }

    fn frame(&self, time: f64, clusters_per_bar: usize) -> Frame {
        let phases = || self.users.iter().map(|user| &user.phase);
        Frame {
            time: time / DAY,
            bars: self.clusters.chunks(clusters_per_bar).map(|clusters| self.cores_of(clusters)).collect(),
            waiting: phases().filter(|phase| matches!(phase, Phase::Seeking { .. })).count(),
            holding: phases().filter(|phase| matches!(phase, Phase::Holding(_))).count(),
            arrived: self.tally.users_arrived as f64,
            gave_up: self.tally.users_gave_up as f64,
        }
    }

    fn cores_of(&self, clusters: &[Cluster]) -> Cores {
        let mut cores = Cores::default();
        for cluster in clusters.iter().filter(|cluster| cluster.open) {
            let mut allocated = 0;
            for lease in cluster.leases.iter().map(|id| &self.leases[*id]) {
                allocated += lease.cores();
                match lease.claim {
                    Claim::Orphaned(_) => cores.orphaned += lease.cores(),
                    _ => cores.used += lease.cores(),
                }
            }
            cores.capacity += cluster.pool.offered_cores().max(allocated);
        }
        cores
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::world;
    use super::*;

    #[test]
    fn a_film_adds_up_to_the_metrics_of_the_same_run_unfilmed() {
        let settings = ["AvgUserRequestTimeout=30 CreateOrphanControlOn=0 Users=30 NodesPerCluster=20 \
            MinClusters=50 MaxClusters=50 DescribeResourcesInterval=601"];
        let ((outcome, film), mut plain) = (world(&settings).run_filmed(), world(&settings));
        assert!(plain.run_until(7.0 * DAY));
        assert_eq!(outcome, Outcome::ok(plain.metrics()));

        let last = film.frames.last().unwrap();
        assert!(last.gave_up > 0.0 && last.bars.len() <= MOST_BARS && film.clusters_per_bar > 1);
        assert_eq!(
            [last.time, last.waiting as f64, last.gave_up / last.arrived],
            [7.0, plain.metric("users_waiting"), plain.metric("anti_fitness")]
        );
        // A week's frames fall on the hourly probes, and no survey of the nodes here comes in the same instant.
        let sum = |part: fn(&Cores) -> u32| {
            film.frames[1..].iter().flat_map(|frame| &frame.bars).map(|bar| f64::from(part(bar))).sum::<f64>()
        };
        let (capacity, orphaned) = (sum(|bar| bar.capacity), sum(|bar| bar.orphaned));
        assert!(orphaned > 0.0);
        assert_eq!(orphaned / capacity, plain.metric("orphan_utilisation"));
        assert_eq!((orphaned + sum(|bar| bar.used)) / capacity, plain.metric("utilisation"));
    }

    #[test]
    fn a_truncated_runs_film_ends_where_the_run_does() {
        let bounded = || World { event_bound: 2000, ..world(&["NodesPerCluster=20"]) };
        let ((outcome, film), mut plain) = (bounded().run_filmed(), bounded());
        assert!(!plain.run_until(7.0 * DAY));
        assert_eq!(outcome, Outcome::truncated(plain.metrics()));
        assert_eq!(film.frames.last().unwrap().time, plain.queue.now() / DAY);
    }
}

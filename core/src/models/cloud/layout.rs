//! Builds the clusters: how many, how large, and of which platforms.

use super::cluster::Cluster;
use super::hardware::{PLATFORM_MIXES, PLATFORMS, Platform, Resources};
use super::parameters::Parameters;
use crate::sim::Stream;

/// The starting clusters, and then those that the administrator may add.
pub(super) fn build_clusters(p: &Parameters, seed: u64) -> Vec<Cluster> {
    let starting = Stream::new(seed, "cluster count").between(p.min_clusters, p.max_clusters);
    let large = share_of(starting, p.large_cluster_fraction);
    let weight = f64::from(large) * p.large_cluster_size_ratio + f64::from(starting - large);
    let small_size = f64::from(p.nodes_per_cluster) * f64::from(starting) / weight;
    let mut streams = Stream::new(seed, "clusters");
    let cluster = |index: u32| {
        let ratio = if index < large { p.large_cluster_size_ratio } else { 1.0 };
        let size = ((small_size * ratio).round() as u32).max(1);
        let mut stream = streams.split();
        let platforms =
            platforms(p, stream.split()).take((size + share_of(size, p.cluster_size_change_fraction)) as usize);
        Cluster::new(p, platforms.collect(), size, index < starting, stream)
    };
    (0..starting + share_of(starting, p.cloud_size_change_fraction)).map(cluster).collect()
}

pub(super) fn share_of(count: u32, share: f64) -> u32 {
    (f64::from(count) * share).round() as u32
}

/// Platforms for node after node, less the memory that the hypervisor keeps.
fn platforms(p: &Parameters, mut stream: Stream) -> impl Iterator<Item = Platform> {
    let mix = PLATFORM_MIXES[p.platform_type_array as usize];
    let in_mix: Vec<usize> = (0..mix.len()).filter(|platform| mix[*platform] > 0).collect();
    // Each place goes to the platform furthest behind its share, so that any stretch of nodes has the mix.
    let mut owed = [0; PLATFORMS.len()];
    let hundred: [usize; 100] = std::array::from_fn(|_| {
        owed = std::array::from_fn(|platform| owed[platform] + mix[platform]);
        let next = (0..owed.len()).max_by_key(|platform| (owed[*platform], *platform)).unwrap_or(0);
        owed[next] -= 100;
        next
    });
    let (random, reserved) = (p.choose_platforms_randomly, Resources::in_gigabytes(0, p.node_reserved_memory, 0));
    hundred.into_iter().cycle().map(move |in_turn| {
        let mut platform = PLATFORMS[if random { in_mix[stream.index(in_mix.len())] } else { in_turn }];
        platform.capacity -= reserved.within(platform.capacity);
        platform
    })
}

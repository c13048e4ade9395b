//! The indexed heuristics against plain ones that look at every node for every VM.

use super::audit::amounts;
use crate::models::cloud::hardware::{PLATFORMS, VmType};
use crate::models::cloud::placement::{Heuristic, Placer};
use crate::models::cloud::pool::{Placement, Pool};
use crate::sim::Stream;

#[derive(Clone)]
struct PlainNode {
    free: [i64; 3],
    is_64_bit: bool,
    offered: bool,
    vms: Vec<VmType>,
}

impl PlainNode {
    fn takes(&self, vm: VmType, heuristic: Heuristic) -> bool {
        let tag_fits = heuristic != Heuristic::TagAndPack || self.vms.iter().all(|other| *other == vm);
        self.offered
            && tag_fits
            && (self.is_64_bit || !vm.is_64_bit())
            && (0..3).all(|r| self.free[r] >= amounts(vm.needs())[r])
    }

    fn change(&mut self, vm: VmType, by: i64) {
        (0..3).for_each(|r| self.free[r] -= by * amounts(vm.needs())[r]);
        match by {
            1 => self.vms.push(vm),
            _ => _ = self.vms.swap_remove(self.vms.iter().position(|other| *other == vm).unwrap()),
        }
    }
}

fn plain_choice(nodes: &[PlainNode], vm: VmType, heuristic: Heuristic, last: usize) -> Option<usize> {
    (0..nodes.len()).filter(|node| nodes[*node].takes(vm, heuristic)).min_by_key(|node| match heuristic {
        Heuristic::FirstFit | Heuristic::Random => 0,
        Heuristic::NextFit => i64::from(*node < last),
        Heuristic::LeastFull => -nodes[*node].free[0],
        Heuristic::MostFull => nodes[*node].free[0],
        Heuristic::TagAndPack => i64::from(nodes[*node].vms.is_empty()),
    })
}

fn one_by_one(placements: &[Placement]) -> Vec<usize> {
    placements.iter().flat_map(|placement| vec![placement.node as usize; placement.count.into()]).collect()
}

#[test]
fn every_heuristic_places_each_vm_where_the_plain_one_does() {
    for heuristic in Heuristic::ALL {
        let mut stream = Stream::new(1, "placements");
        let platforms: Vec<_> = (0..150).map(|_| PLATFORMS[stream.index(6)]).collect();
        let plain = platforms.iter().map(|p| PlainNode {
            free: amounts(p.capacity),
            is_64_bit: p.is_64_bit,
            offered: true,
            vms: vec![],
        });
        let mut plain: Vec<PlainNode> = plain.collect();
        let (mut pool, mut placer) = (Pool::new(platforms, heuristic), Placer::new(heuristic, stream.split()));
        (0..150).for_each(|node| pool.set_offered(node, true));
        let (mut leases, mut last) = (Vec::<Vec<Placement>>::new(), 0);
        for _ in 0..500 {
            let (node, offered) = (stream.index(150), stream.chance(0.8));
            plain[node].offered = offered;
            pool.set_offered(node as u32, offered);

            let (vm, count, mut placements) = (VmType::ALL[stream.index(7)], stream.between(1, 70), Vec::new());
            let placed = placer.place(&mut pool, vm, count, &mut placements);
            assert_eq!(one_by_one(&placements).len(), placed as usize);
            for node in one_by_one(&placements) {
                assert!(plain[node].takes(vm, heuristic));
                assert!(
                    heuristic == Heuristic::Random || plain_choice(&plain, vm, heuristic, last) == Some(node),
                    "{heuristic:?}"
                );
                plain[node].change(vm, 1);
                last = node;
            }
            assert!(placed == count || plain_choice(&plain, vm, heuristic, last).is_none(), "there was room for more");

            leases.push(placements);
            if leases.len() > 12 {
                let ended = leases.swap_remove(stream.index(13));
                pool.vacate(&ended);
                ended.iter().for_each(|p| (0..p.count).for_each(|_| plain[p.node as usize].change(p.vm, -1)));
            }
        }
    }
}

#[test]
fn random_placement_is_even_over_the_few_nodes_with_room() {
    let (mut pool, mut placer) =
        (Pool::new(vec![PLATFORMS[5]; 300], Heuristic::Random), Placer::new(Heuristic::Random, Stream::new(1, "even")));
    let open = [3, 4, 70, 299];
    open.into_iter().for_each(|node| pool.set_offered(node, true));
    let mut placements = Vec::new();
    for round in 0..8000 {
        placer.place(&mut pool, VmType::M1Small, 1, &mut placements);
        pool.vacate(&placements[round..]);
    }
    assert!(open.iter().all(|node| placements.iter().filter(|p| p.node == *node).count().abs_diff(2000) < 150));
}

//! Recounts the whole cloud from its placements, without the model's own running totals or indexes.

use crate::models::cloud::controller::Answer;
use crate::models::cloud::event::Event;
use crate::models::cloud::hardware::{Resources, VmType};
use crate::models::cloud::lease::{Claim, LeaseId};
use crate::models::cloud::placement::Heuristic;
use crate::models::cloud::pool::Placement;
use crate::models::cloud::user::Phase;
use crate::models::cloud::world::World;

pub fn amounts(resources: Resources) -> [i64; 3] {
    [resources.cores(), resources.memory(), resources.disk()].map(i64::from)
}

pub fn check(world: &World) {
    let events = world.queue.waiting();
    for cluster in 0..world.clusters.len() as u32 {
        no_node_is_over_committed(world, cluster, &events);
    }
    every_vm_is_owned_orphaned_or_ended(world, &events);
    every_user_is_served_gave_up_or_waits(world, &events);
}

fn no_node_is_over_committed(world: &World, index: u32, events: &[Event]) {
    let (cluster, pool) = (&world.clusters[index as usize], &world.clusters[index as usize].pool);
    let running = world.leases.values().filter(|lease| lease.cluster() == index).flat_map(|lease| lease.placements());
    let stopped =
        world.stopped.iter().filter(|stopped| stopped.cluster == index).flat_map(|stopped| &stopped.placements);
    let mut left: Vec<[i64; 3]> =
        (0..pool.nodes().len() as u32).map(|node| amounts(pool.platform(node).capacity)).collect();
    let mut types: Vec<Option<VmType>> = vec![None; left.len()];
    let mut use_up = |node: u32, each: Resources, count: u8| {
        (0..3).for_each(|resource| left[node as usize][resource] -= amounts(each)[resource] * i64::from(count));
    };
    let one_type = world.p.allocation_heuristic == Heuristic::TagAndPack;
    for &Placement { node, vm, count } in running.chain(stopped) {
        assert!(count > 0 && (pool.platform(node).is_64_bit || !vm.is_64_bit()), "a 64-bit VM is on a 32-bit node");
        assert!(
            types[node as usize].replace(vm).is_none_or(|other| other == vm || !one_type),
            "a tagged node has two types"
        );
        use_up(node, vm.needs(), count);
    }
    for event in events {
        if let Event::PartIsRepaired { cluster, node, part } = *event
            && cluster == index
        {
            use_up(node, part, 1);
        }
    }

    let (mut slots, mut free_cores) = ([0; 7], 0);
    for (node, state) in pool.nodes().iter().enumerate() {
        assert!(left[node].iter().all(|amount| *amount >= 0), "node {node} is over-committed: {:?}", left[node]);
        assert_eq!(amounts(state.free), left[node]);
        if state.offered {
            assert!((node as u32) < cluster.size());
            free_cores += left[node][0];
            for vm in VmType::ALL {
                let runs = pool.platform(node as u32).is_64_bit || !vm.is_64_bit();
                let fit = (0..3).map(|resource| left[node][resource] / amounts(vm.needs())[resource]).min().unwrap();
                slots[vm as usize] += fit * i64::from(runs && types[node].is_none_or(|tag| tag == vm || !one_type));
            }
        }
    }
    assert_eq!(VmType::ALL.map(|vm| i64::from(pool.slots(vm))), slots);
    assert_eq!(i64::from(pool.offered_free_cores()), free_cores);
    assert!(cluster.leases.iter().all(|id| world.leases[*id].cluster() == index));
}

/// A lease that is no orphan must be in a user's hands, or in a message or procedure that is under way.
fn every_vm_is_owned_orphaned_or_ended(world: &World, events: &[Event]) {
    let under_way = |id: LeaseId, claim: Claim| {
        events.iter().any(|event| match (claim, *event) {
            (Claim::Promised, Event::AnswerArrives { user, answer: Answer::Granted(lease) }) => {
                lease == id && world.users[user as usize].awaiting_answer
            }
            (Claim::Copy, Event::CloudChecksCopy { copy: lease, .. })
            | (Claim::Released, Event::CloudTerminates(lease, _) | Event::ClusterTerminates(lease, _))
            | (Claim::Released, Event::UserRepeatsTermination { lease, delivered: false, .. }) => lease == id,
            _ => false,
        })
    };
    let (mut owned, mut orphaned) = (0, 0);
    for (id, lease) in &world.leases {
        let vms: u64 = lease.placements().iter().map(|placement| u64::from(placement.count)).sum();
        assert!(vms > 0 && vms == u64::from(lease.vms()));
        match lease.claim {
            Claim::Orphaned(_) => orphaned += vms,
            Claim::HeldBy(user) if world.users[user as usize].leases.contains(&id) => owned += vms,
            claim if under_way(id, claim) => owned += vms,
            _ => panic!("nobody answers for {lease:?}"),
        }
    }
    let tally = &world.tally;
    assert_eq!(tally.vms_created, owned + orphaned + tally.vms_ended);
    assert_eq!(world.clusters.iter().map(|cluster| cluster.leases.len()).sum::<usize>(), world.leases.len());
    assert!(tally.orphans.iter().sum::<u64>() >= orphaned + tally.orphans_reclaimed.iter().sum::<u64>());
}

fn every_user_is_served_gave_up_or_waits(world: &World, events: &[Event]) {
    // A waiting user has exactly one next step. None would be a user forgotten, and two a user doubled.
    let mut next_steps = vec![0; world.users.len()];
    for event in events {
        match *event {
            Event::UserAsks { user } | Event::UserArrives { user } => next_steps[user as usize] += 1,
            Event::UserChecksBoot { user, lease, .. } if world.users[user as usize].leases.contains(&lease) => {
                next_steps[user as usize] += 1;
            }
            _ => {}
        }
    }
    let mut waiting = 0;
    for (user, steps) in world.users.iter().zip(next_steps) {
        match user.phase {
            Phase::Seeking { .. } => {
                waiting += 1;
                assert_eq!(steps + u32::from(user.awaiting_answer), 1);
            }
            Phase::Vacant => assert_eq!((steps, user.leases.len(), user.awaiting_answer), (1, 0, false)),
            Phase::Leaving => assert!(user.awaiting_answer || user.open_terminations > 0),
            Phase::Holding(_) => {}
        }
    }
    let tally = &world.tally;
    assert_eq!(tally.users_arrived, tally.users_served + tally.users_gave_up + waiting);
    let awaited = world.users.iter().filter(|user| user.awaiting_answer).count() as u64;
    assert_eq!(tally.requests, tally.grants + tally.refusals + tally.timeouts + awaited);
}

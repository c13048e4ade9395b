//! What must hold in any scenario.

use super::*;
use crate::models::Status;
use crate::sim::Stream;
use crate::space::{Limits, Value};

#[test]
fn random_scenarios_at_full_size_keep_the_books_and_are_mostly_healthy() {
    let mut stream = Stream::new(1, "scenarios");
    let mut healthy = 0;
    for seed in 0..60 {
        let scenario = STUDY.space().random_scenario(&mut stream);
        let mut world = World::new(Parameters::of(&scenario).unwrap(), seed);
        world.at_hour(stream.uniform(0.0, 12.0)).at_hour(stream.uniform(12.0, 168.0)).at_end();
        assert!(world.metrics().iter().all(|metric| metric.is_finite() && *metric >= 0.0), "{scenario:?}");
        healthy += u32::from(world.metric("anti_fitness") < 0.15);
    }
    assert!((31..55).contains(&healthy), "{healthy} of 60 are healthy");
}

/// `--set` allows far more than the searched ranges, and rare events are common out there.
#[test]
fn scenarios_at_and_between_the_limits_keep_the_books() {
    let mut stream = Stream::new(2, "wild scenarios");
    for seed in 0..400 {
        let usual = STUDY.space().random_scenario(&mut stream);
        let wildness = [0.05, 0.3][seed as usize % 2];
        let values = STUDY.space().parameters().iter().zip(usual.values()).map(|(parameter, usual)| {
            let (Limits::Real(min, max) | Limits::Whole(min, max)) = parameter.limits else { unreachable!() };
            let scaled = usual.as_number().unwrap() * libm::pow(10.0, stream.uniform(-4.0, 3.0));
            let wild = [min, max, scaled, scaled, scaled, scaled][stream.index(6)].clamp(min, max);
            let wild = if matches!(parameter.limits, Limits::Whole(..)) { wild.round() } else { wild };
            if stream.chance(wildness) { Value::from(wild) } else { usual.clone() }
        });
        let wild = STUDY.space().scenario(values.collect::<Vec<_>>());
        let size = format!("Users=25 MinClusters=1 MaxClusters=5 NodesPerCluster={}", stream.between(1, 150));
        let mut world = World::new(Parameters::of(&changed(&wild, &size)).unwrap(), seed);
        for bound in [300, 3000, 20_000] {
            world.event_bound = bound;
            world.run_until(7.0 * DAY);
            audit::check(&world);
        }
        assert!(world.metrics().iter().all(|metric| metric.is_finite()), "{wild:?}");
    }
}

#[test]
fn the_nominal_cloud_is_busy_and_healthy_on_any_seed() {
    for seed in 0..10 {
        let mut world = World::new(Parameters::of(&scenario(&[])).unwrap(), seed);
        assert!(world.at_end().metric("anti_fitness") < 0.02);
        assert!(world.metric("users_served") > 3000.0 && world.metric("utilisation") > 0.3);
    }
}

#[test]
fn a_seed_decides_the_outcome() {
    let run = |seed| simulate(&scenario(&["Days=1"]), seed);
    assert_eq!(run(5), run(5));
    assert_ne!(run(5), run(6));
}

#[test]
fn a_runaway_scenario_is_truncated_and_says_so() {
    let runaway = scenario(&["Users=1 Days=1 MinClusters=1 MaxClusters=1 StaleShadowAllocationPurgeInterval=0.001"]);
    let outcome = simulate(&runaway, 1);
    assert_eq!(outcome.status, Status::Truncated);
    assert!(outcome.metrics.iter().all(|metric| metric.is_finite()));
}

#[test]
fn changing_one_process_leaves_the_draws_of_the_others() {
    let hours_of_arrival = |setting| {
        let mut world = world(&[CALM, "Users=30 AvgUserReturnDelay=1e12", setting]);
        world.at_hour(3.0).users.iter().map(|user| (user.site, user.demand.min, user.demand.max)).collect::<Vec<_>>()
    };
    assert_eq!(
        hours_of_arrival(""),
        hours_of_arrival("AvgTimeToNodeFailure=1e5 MaxIntersiteLossRate=0.01 ClusterAllocationAlgorithm=4")
    );
}

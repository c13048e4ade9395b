//! The parameters against the paper, and that each of them works.

use super::*;
use crate::sim::Stream;
use crate::space::{Parameter, Value};

fn searched() -> Vec<&'static Parameter> {
    STUDY.space().parameters().iter().filter(|parameter| parameter.domain.is_searched()).collect()
}

fn values(name: &str) -> Vec<f64> {
    let parameter = searched().into_iter().find(|parameter| parameter.name == name).expect(name);
    parameter.domain.values().unwrap().map(|value| value.as_number().unwrap()).collect()
}

#[test]
fn the_groups_are_those_of_table_i() {
    let count = |element: &str| {
        let in_group = |category| searched().iter().filter(|p| p.group == format!("{element}: {category}")).count();
        ["behaviour", "structure", "asymmetry", "failure"].map(in_group)
    };
    let counts = ["User", "Cloud controller", "Cluster controllers", "Nodes", "Network"].map(count);
    assert_eq!(counts, [[28, 2, 4, 0], [21, 4, 5, 0], [11, 5, 3, 0], [6, 0, 0, 14], [4, 11, 2, 9]]);
    assert_eq!(searched().len(), 129);
}

#[test]
fn table_ii_has_its_published_ranges_value_counts_and_bit_counts() {
    let table = [
        ("CreateOrphanControlOn", 0.0, 1.0, 2, 1),
        ("TerminationOrphanControlOn", 0.0, 1.0, 2, 1),
        ("RelocationOrphanControlOn", 0.0, 1.0, 2, 1),
        ("AdministratorActive", 0.0, 1.0, 2, 1),
        ("ClusterAllocationAlgorithm", 0.0, 5.0, 6, 3),
        ("DescribeResourcesInterval", 600.0, 3600.0, 6, 3),
        ("NodeResponseTimeout", 30.0, 90.0, 3, 2),
        ("TerminatedInstancesBackOffThreshold", 3.0, 6.0, 4, 2),
        ("TerminationBackOffInterval", 180.0, 360.0, 4, 2),
        ("TerminationRetryPeriod", 600.0, 1200.0, 3, 2),
        ("StaleShadowAllocationPurgeInterval", 600.0, 3600.0, 6, 3),
        ("CloudAllocationCriteria", 0.0, 3.0, 4, 2),
        ("ClusterShadowPurgeLimit", 1.0, 21.0, 5, 3),
        ("InstancePurgeDelay", 180.0, 600.0, 8, 3),
        ("ClusterEvaluationResponseTimeout", 60.0, 120.0, 3, 2),
        ("MaxPendingRequests", 1.0, 10.0, 10, 4),
        ("CloudTerminatedInstancesBackOffThreshold", 3.0, 6.0, 4, 2),
        ("CloudTerminationBackOffInterval", 180.0, 360.0, 4, 2),
        ("CloudTerminationRetryPeriod", 3600.0, 10_800.0, 5, 3),
        ("ClusterShutdownGracePeriod", 86_400.0, 259_200.0, 5, 3),
        ("RequestEvaluatorTimeoutWaitProportion", 0.1, 0.4, 4, 2),
        // The paper prints 3 values here, but its own bounds and step give 4.
        ("RequestEvaluatorClusterMinimumResponse", 0.6, 0.9, 4, 2),
        ("MaxRelocationDurationProportion", 0.65, 0.95, 4, 2),
        ("MaximumRelocateDescribeRetries", 4.0, 16.0, 7, 3),
        ("AverageCloudAdministratorAttentionLatency", 28_800.0, 86_400.0, 5, 3),
        ("AverageCloudAdministratorShutdownDelay", 300.0, 900.0, 3, 2),
        ("AvgTimeToClusterCommunicationCut", 2.88e6, 2.88e7, 10, 4),
    ];
    let map = STUDY.chromosome_map();
    for (name, min, max, count, bits) in table {
        let (values, gene) = (values(name), map.genes()[STUDY.space().position(name).unwrap()]);
        assert_eq!((values[0], values[values.len() - 1], values.len(), gene.bits), (min, max, count, bits), "{name}");
    }
    assert_eq!(searched().iter().filter(|parameter| parameter.origin == "Table II").count(), table.len());
}

#[test]
fn every_pair_labelled_in_figures_6_to_9_is_in_the_space() {
    let labelled = "AvgUserRequestTimeout=30 AvgUserRequestTimeout=90 AvgUserRequestTimeout=120 AvgThinkTime=900 AvgThinkTime=1200 \
        AvgThinkTime=1500 NodesPerCluster=200 NodesPerCluster=400 NodesPerCluster=600 UserRestPeriodMultiplier=32 \
        NumberOfSitesReservedForCloud=1 NumberOfSitesReservedForCloud=2 MilesPerRouterHop=500 MilesPerRouterHop=1500 \
        MaxPerHopDelay=0.9 StdUserRequestTimeout=30 UserTypeArraySelector=4 SiteDistanceMultiplier=7 MinSiteCoordinate=0 \
        MinReservationRetries=2 AvgInterUserStartDelay=30 MinIntrasiteDelay=2e-8 MinClusters=9 MaxSiteCoordinate=16000 \
        MaxSiteCoordinate=12000 MaxIntrasiteDelay=1.5e-5 CloudSizeChangeFraction=0.3 ClusterEvaluationResponseTimeout=120 \
        MaxIntersiteLossRate=1e-7 PlatformTypeArraySelector=4 ProbabilityImageNotFound=1e-6 ChoosePlatformTypesRandomly=0 \
        RandomizeMinMaxVMsRequested=1 MinRestPeriods=2 NodeResponseTimeout=30 AverageCloudAdministratorShutdownDelay=900";
    for (name, value) in labelled.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        assert!(values(name).contains(&value.parse().unwrap()), "{name} = {value}");
    }
}

#[test]
fn every_range_is_within_its_limits_and_holds_its_nominal_value() {
    for parameter in STUDY.space().parameters() {
        let values: Vec<Value> = parameter.domain.values().unwrap().collect();
        assert!(values.iter().all(|value| parameter.limits.allow(value)), "{}", parameter.name);
        assert!(values.contains(parameter.nominal.as_ref().unwrap()), "{}", parameter.name);
    }
}

/// Both scenarios are in the searched space, at full size and with one seed, and differ in that parameter alone.
/// The count of events does not count: a timer that did nothing else would change it.
#[test]
fn each_of_the_129_parameters_changes_the_metrics_of_some_scenario() {
    const STORMY: &str = "TerminationOrphanControlOn=1 AdministratorActive=1 RelocationOrphanControlOn=1 MaxRetransmissions=1 \
        NumberOfSitesReservedForCloud=2 MaxIntersiteLossRate=0.01 AvgTimeToClusterCommunicationCut=2.88e6 \
        AvgClusterCommunicationCutDuration=10800 AvgTimeBetweenCloudSizeChanges=172800 ProbabilityCloudGrows=0.25 \
        AvgTimeBetweenClusterSizeChanges=172800 ClusterShutdownGracePeriod=86400 MaximumRelocateDescribeRetries=4 \
        IntersiteBandwidth=2 ProbabilityVMStopFailure=0.001 IntrasiteLossRate=1e-5 LargeClusterFraction=0.2";
    let metrics = |scenario: &Scenario, seed| {
        let mut metrics = simulate(scenario, seed).metrics;
        metrics.remove(STUDY.info().metrics.iter().position(|metric| metric.name == "events").unwrap());
        metrics
    };
    let (mut stream, mut unproven) = (Stream::new(3, "witnesses"), searched());
    for seed in 0..60 {
        let base = changed(&STUDY.space().random_scenario(&mut stream), STORMY);
        let before = metrics(&base, seed);
        unproven.retain(|parameter| {
            let (values, now) = (values(&parameter.name), base.get(&parameter.name).unwrap().as_number().unwrap());
            let (low, high) = (values[0], values[values.len() - 1]);
            let far_end = if now - low < high - now { high } else { low };
            metrics(&changed(&base, &format!("{}={far_end}", parameter.name)), seed) == before
        });
        if unproven.is_empty() {
            return;
        }
    }
    panic!("no scenario shows an effect of {:?}", unproven.iter().map(|parameter| &parameter.name).collect::<Vec<_>>());
}

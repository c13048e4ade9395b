mod plain;

use super::failures::Failures;
use super::graph::Graph;
use super::transitive::{FIRST_HAND, plan};
use super::*;
use crate::sim::Stream;
use crate::study::{Overrides, Study, StudyFile};
use std::sync::LazyLock;

fn study(set: &str, vary: &str) -> Result<Study, String> {
    let words = |text: &str| text.split_whitespace().map(String::from).collect();
    let overrides =
        Overrides { model: Some("speci".into()), set: words(set), vary: words(vary), ..Overrides::default() };
    Study::resolve(&StudyFile::default(), &overrides, 1).map_err(|error| error.to_string())
}

static STUDY: LazyLock<Study> = LazyLock::new(|| study("", "").unwrap());

fn changed(scenario: &Scenario, settings: &str) -> Scenario {
    STUDY.changed_scenario(scenario, &settings.split_whitespace().map(String::from).collect::<Vec<_>>()).unwrap()
}

pub(super) fn parameters(settings: &str) -> Parameters {
    Parameters::of(&changed(&STUDY.nominal_scenario().unwrap(), settings)).unwrap()
}

fn mean_of(metric: &str, settings: &str, seeds: u64) -> f64 {
    let (p, index) = (parameters(settings), METRICS.iter().position(|(name, ..)| *name == metric).unwrap());
    (0..seeds).map(|seed| metrics(&p, measure(&p, seed))[index]).sum::<f64>() / seeds as f64
}

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[test]
fn the_fast_model_agrees_with_the_plain_one_at_every_probe_for_every_protocol() {
    let (mut stream, mut wrong_beliefs) = (Stream::new(1, "small centres"), 0);
    for seed in 0..400 {
        let mut pick = |name: &str, values: &[&str]| format!("{name}={} ", values[stream.index(values.len())]);
        let settings = [
            pick("Nodes", &["2", "17", "40", "64"]),
            pick("Subscriptions", &["0", "1", "12", "100"]),
            pick("FailurePercentPerMinute", &["0", "30", "1000"]),
            pick("RequestLimit", &["0", "0", "1", "3", "20"]),
            pick("MaxAge", &["0", "0.3", "1", "50"]),
            pick("Levels", &["1", "2", "3", "8"]),
            pick("FanOut", &["0", "1", "3", "100"]),
            pick("MaxHops", &["0", "1", "8"]),
            format!(
                "Protocol={} Duration=25 MassFailureTime=5.3 ContainerSize=10 RackSize=6 ReplacementDelay=1.5",
                ["central", "hierarchical", "direct", "transitive"][seed % 4]
            ),
        ];
        let p = Parameters::of(&changed(&STUDY.space().random_scenario(&mut stream), &settings.concat())).unwrap();
        let (fast, plain) = (measure(&p, seed as u64), plain::measure(&p, seed as u64));
        assert_eq!(fast.series, plain.series, "{p:?}");
        wrong_beliefs += fast.series.iter().map(|(inconsistent, _)| inconsistent).sum::<u32>();
        if p.protocol != Protocol::Transitive {
            assert_eq!((fast.ticks_to_consistency, fast.traffic), (plain.ticks_to_consistency, plain.traffic), "{p:?}");
            continue;
        }
        // Old news can follow new, and the plain model waits for a moment at which nobody has any.
        let news_never_ages = p.max_age <= 0.8 * p.poll_interval;
        assert!(
            fast.ticks_to_consistency == plain.ticks_to_consistency
                || (!news_never_ages && fast.ticks_to_consistency < plain.ticks_to_consistency)
        );
        assert_eq!(fast.traffic.states, plain.traffic.states);
    }
    assert!(wrong_beliefs > 50_000);
}

#[test]
fn the_sampled_load_of_transitive_is_close_to_the_counted_one() {
    for settings in ["Graph=random", "Graph=ring", "Graph=lattice MaxAge=0.5", "Graph=scale-free MaxAge=2"] {
        let p = parameters(&format!("Protocol=transitive Nodes=100 Subscriptions=16 Duration=300 {settings}"));
        let [fast, plain] = [measure(&p, 1), plain::measure(&p, 1)].map(|measures| measures.traffic.links);
        assert_near(fast.iter().sum(), plain.iter().sum(), 0.02);
        assert_near(fast.into_iter().fold(0.0, f64::max), plain.into_iter().fold(0.0, f64::max), 0.2);
    }
}

#[test]
fn direct_is_within_five_percent_of_the_closed_form() {
    // A change goes unseen for E[X²] / 2E[X] of a gap X that is uniform from 0.8 to 1.2 s.
    let unseen = (1.0 + 0.4 * 0.4 / 12.0) / 2.0;
    assert_near(mean_of("inconsistent_nodes", "Duration=3600", 10), 1000.0 * 32.0 * (0.01 / 60.0) * unseen, 0.05);
    let slower = "Nodes=400 Subscriptions=10 FailurePercentPerMinute=5 PollInterval=3 Duration=3600 Graph=ring";
    assert_near(mean_of("inconsistent_nodes", slower, 10), 400.0 * 10.0 * (0.05 / 60.0) * 3.0 * unseen, 0.05);
}

#[test]
fn each_provider_on_the_way_adds_its_own_delay_unless_news_may_have_no_age() {
    let direct = mean_of("inconsistent_nodes", "Duration=3600", 4);
    assert_near(mean_of("inconsistent_nodes", "Duration=3600 Protocol=central MaxAge=9", 4), 2.0 * direct, 0.05);
    assert_near(mean_of("inconsistent_nodes", "Duration=3600 Protocol=central MaxAge=0", 4), direct, 0.05);
    // Three providers lie between two nodes, but for the few that share one.
    assert_near(
        mean_of("inconsistent_nodes", "Duration=3600 Protocol=hierarchical Levels=2 MaxAge=9", 4),
        3.94 * direct,
        0.06,
    );
}

#[test]
fn loads_and_the_time_to_consistency_are_as_worked_out_here() {
    assert_near(mean_of("total_load", "", 1), 2.0 * 1000.0 * 32.0, 0.005);
    assert_near(mean_of("busiest_link_load", "Graph=ring", 1), 4.0 * 32.0, 0.02);
    assert_near(mean_of("busiest_link_load", "Protocol=central MaxAge=9", 1), 4.0 * 1000.0, 0.02);
    assert_near(mean_of("refusals_per_second", "Protocol=central RequestLimit=300", 1), 700.0, 0.005);
    assert!(mean_of("total_load", "Protocol=transitive Graph=ring MaxAge=9", 1) < 0.4 * 64_000.0);
    // Among a thousand nodes, some poll just before the failure and then wait nearly the longest gap.
    assert!((1.1..1.2).contains(&mean_of("time_to_consistency", "MassFailureShare=0.3 Duration=70", 3)));
    assert_eq!(mean_of("time_to_consistency", "Duration=70", 1), 0.0);
}

#[test]
fn failures_have_their_rate_and_their_gamma_gaps() {
    for shape in [0.25, 1.0, 8.0] {
        let changes = Failures::new(&parameters(&format!("GapShape={shape} Duration=200000")), 1).changes;
        let gaps =
            Moments::of(&changes.windows(2).map(|pair| f64::from(pair[1].tick - pair[0].tick)).collect::<Vec<_>>())
                .unwrap();
        assert_near(gaps.mean, 6000.0, 0.03);
        assert_near(gaps.deviation, 6000.0 / f64::sqrt(shape), 0.04);
    }
}

#[test]
fn toggling_settles_at_half_dead_and_containers_come_back_whole() {
    let dead_at_the_end = |settings| f64::from(measure(&parameters(settings), 1).series.last().unwrap().1);
    assert_near(dead_at_the_end("FailurePercentPerMinute=100"), 500.0, 0.1);
    let p = parameters(
        "Repair=container Nodes=100 ContainerSize=100 ReplaceAtDeadShare=0.2 ReplacementDelay=30 FailurePercentPerMinute=10",
    );
    let changes = Failures::new(&p, 1).changes;
    let deaths = changes.iter().take_while(|change| change.is_death).count();
    assert!(
        changes[deaths..2 * deaths].iter().all(|change| !change.is_death && change.tick == changes[19].tick + 30_000)
    );

    let racks = Failures::new(&parameters("RackFailureShare=1 RackSize=40"), 1).changes;
    assert!(
        racks
            .chunks(40)
            .all(|rack| rack.iter().all(|change| (change.tick, change.node / 40) == (rack[0].tick, rack[0].node / 40)))
    );
    let mass = Failures::new(&parameters("MassFailureShare=0.3 FailurePercentPerMinute=0"), 1);
    assert!(mass.mass == (0..300) && mass.changes.iter().all(|change| change.tick == 60_000));
}

#[test]
fn each_graph_has_its_shape() {
    let graph = |shape: &str| Graph::new(&parameters(&format!("Nodes=2500 Subscriptions=8 Graph={shape}")), 1);
    let of_node_1275 = |shape| {
        std::collections::BTreeSet::from_iter(
            graph(shape).targets[1275 * 8..][..8].iter().map(|target| *target as i32 - 1275),
        )
    };
    assert_eq!(of_node_1275("ring"), [-4, -3, -2, -1, 1, 2, 3, 4].into());
    assert_eq!(of_node_1275("lattice"), [-51, -50, -49, -1, 1, 49, 50, 51].into());
    let far = (0..)
        .zip(graph("small-world").targets)
        .filter(|(edge, target)| (5..2495).contains(&target.abs_diff(edge / 8)))
        .count();
    assert_near(far as f64, 0.1 * 20_000.0, 0.08);
    let most_followed = |shape| {
        (0..2500).map({
            let subscribers = graph(shape).reversed(|node, _| node);
            move |node| subscribers.of(node).len()
        })
    };
    assert!(most_followed("random").max() < Some(25) && most_followed("scale-free").max() > Some(75));
    for shape in ["random", "ring", "lattice", "small-world", "scale-free"] {
        for nodes in [2, 3, 10, 37] {
            let graph = Graph::new(&parameters(&format!("Nodes={nodes} Subscriptions=9 Graph={shape}")), 1);
            for (node, own) in (0..).zip(graph.targets.chunks(graph.degree as usize)) {
                assert_eq!(
                    own.iter().filter(|target| **target != node).collect::<std::collections::BTreeSet<_>>().len(),
                    9.min(nodes - 1)
                );
            }
        }
    }
}

#[test]
fn a_state_is_passed_on_only_by_a_node_that_is_asked_anyway_and_within_the_limits() {
    let p = parameters("Nodes=200 Subscriptions=20 Graph=small-world MaxHops=2 RequestLimit=3");
    let (graph, mut askers) =
        (Graph::new(&p, 1), std::collections::BTreeMap::<u32, std::collections::BTreeSet<usize>>::new());
    let sources = plan(&graph, &p);
    for (edge, source) in sources.iter().enumerate().filter(|(_, source)| **source != FIRST_HAND) {
        assert_eq!(graph.targets[*source as usize], graph.targets[edge]);
        assert!((edge / 20 * 20..).take(20).any(|own| graph.targets[own] == source / 20 && sources[own] == FIRST_HAND));
        assert!(sources[*source as usize] == FIRST_HAND || sources[sources[*source as usize] as usize] == FIRST_HAND);
        askers.entry(source / 20).or_default().insert(edge / 20);
    }
    assert_eq!(askers.values().map(|own| own.len()).max(), Some(3));
}

#[test]
fn a_size_beyond_the_limit_is_refused_with_its_memory_wherever_it_is_in_the_ranges() {
    assert!(study("Nodes=100000 Subscriptions=0 Duration=3600 FailurePercentPerMinute=10", "").is_ok());
    let message = "1,000,000 nodes with 1,000 subscriptions each, and 0 failures, would need about 8.05 GB of memory; the limit is 1.5 GB";
    let calm = "Protocol=direct FailurePercentPerMinute=0 MassFailureShare=0";
    assert!(study(calm, "Nodes=1000000,10 Subscriptions=0,5").unwrap_err().contains(message));
    assert!(study("Nodes=1e5 Duration=1e6 FailurePercentPerMinute=1000", "").unwrap_err().contains("GB of memory"));
}

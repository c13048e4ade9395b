use super::exploration::Exploration;
use super::memory::Memory;
use super::pool::State;
use super::workload::{Computer, DAY, HOUR, Task};
use super::*;
use crate::sim::Stream;
use crate::study::{Overrides, Study, StudyFile};
use std::sync::LazyLock;

static STUDY: LazyLock<Study> = LazyLock::new(|| {
    Study::resolve(&StudyFile::default(), &Overrides { model: Some("htc".into()), ..Overrides::default() }, 1).unwrap()
});

fn changed(scenario: &Scenario, settings: &str) -> Scenario {
    STUDY.changed_scenario(scenario, &settings.split_whitespace().map(String::from).collect::<Vec<_>>()).unwrap()
}

pub(super) fn parameters(settings: &str) -> Parameters {
    Parameters::of(&changed(&STUDY.nominal_scenario().unwrap(), settings)).unwrap()
}

fn metric(pool: &Pool<'_>, name: &str) -> f64 {
    pool.metrics()[metrics::declared().iter().position(|metric| metric.name == name).unwrap()]
}

/// A day, with times in minutes. Each computer has a cluster to itself, and idles at half of its watts and sleeps at a fiftieth.
pub(super) fn tiny(watts: &[f64], sessions: &[(u32, u32, u32)], tasks: &[(u32, u32)]) -> Workload {
    let computer = |(cluster, watts): (u32, &f64)| Computer {
        name: String::new(),
        cluster,
        watts: [*watts, watts / 2.0, watts / 50.0],
    };
    let mut workload = Workload {
        clusters: vec![String::new(); watts.len()],
        computers: (0..).zip(watts).map(computer).collect(),
        end: DAY,
        ..Workload::default()
    };
    sessions.iter().for_each(|(computer, login, logout)| workload.add_session(*computer, login * 60, logout * 60));
    workload.transitions.sort();
    workload.tasks = tasks
        .iter()
        .map(|(submitted, duration)| Task { submitted: submitted * 60, duration: duration * 60, owner: 0 })
        .collect();
    workload
}

/// Watt-minutes spent on tasks, and the mean overhead in minutes.
fn assert_costs(settings: &str, workload: &Workload, watt_minutes: f64, overhead: f64) {
    let p = parameters(&format!("RebootSpread=1 {settings}"));
    let pool = Pool::run(&p, workload, 1);
    assert_eq!(
        (metric(&pool, "energy_mwh"), metric(&pool, "overhead_minutes")),
        (watt_minutes * 60.0 / 3.6e9, overhead),
        "{settings}"
    );
}

const PLAIN: &str = "Scheduler=first-free Defer=0";

#[test]
fn a_queued_task_waits_for_the_one_before_it_and_for_a_user() {
    // The second task waits 50 minutes for the first. The third waits 20 for the user to leave.
    assert_costs(
        PLAIN,
        &tiny(&[100.0], &[(0, 700, 730)], &[(600, 60), (610, 30), (710, 10)]),
        100.0 * 100.0,
        70.0 / 3.0,
    );
}

#[test]
fn a_short_login_suspends_a_task_and_a_long_one_evicts_it() {
    let workload = tiny(&[100.0, 200.0], &[(0, 620, 630)], &[(600, 60)]);
    assert_costs(&format!("{PLAIN} SuspensionLimit=15"), &workload, 60.0 * 100.0, 10.0);
    // It loses 20 minutes of work and 5 of suspension, and starts again on the other computer.
    assert_costs(&format!("{PLAIN} SuspensionLimit=5"), &workload, 20.0 * 100.0 + 60.0 * 200.0, 25.0);
    assert_costs(&format!("{PLAIN} SuspensionLimit=0"), &workload, 20.0 * 100.0 + 60.0 * 200.0, 20.0);
    // A task that ends in the very second of a login has finished.
    assert_costs(PLAIN, &tiny(&[100.0], &[(0, 660, 900)], &[(600, 60)]), 60.0 * 100.0, 0.0);
}

#[test]
fn a_reboot_evicts_a_task_unless_it_was_deferred_or_a_user_is_there() {
    let workload = tiny(&[100.0], &[], &[(140, 60)]);
    assert_costs(PLAIN, &workload, (40.0 + 60.0) * 100.0, 40.0);
    assert_costs("Scheduler=first-free Defer=1", &workload, 60.0 * 100.0, 40.0);
    assert_costs(&format!("{PLAIN} RebootHour=-1"), &workload, 60.0 * 100.0, 0.0);
    assert_costs(PLAIN, &tiny(&[100.0], &[(0, 175, 185)], &[(140, 60)]), 60.0 * 100.0, 10.0);
}

#[test]
fn the_baselines_pick_the_first_computer_and_the_thriftiest() {
    let workload = tiny(&[150.0, 50.0, 100.0], &[], &[(600, 60), (600, 30)]);
    assert_costs("Scheduler=first-free", &workload, 60.0 * 150.0 + 30.0 * 50.0, 0.0);
    assert_costs("Scheduler=lowest-power", &workload, 60.0 * 50.0 + 30.0 * 100.0, 0.0);
}

#[test]
fn an_unfinished_task_counts_with_the_overhead_that_it_has_gathered() {
    // At midnight one has run for 40 minutes without a wait, and the other has queued for 30.
    assert_costs(PLAIN, &tiny(&[100.0], &[], &[(1400, 60), (1410, 60)]), 40.0 * 100.0, 15.0);
    // A scheduler that never runs anything spends nothing, and waits all day.
    assert_costs("QueueReward=1 Epsilon3=0", &tiny(&[100.0], &[], &[(440, 60)]), 0.0, 1000.0);
}

#[test]
fn every_minute_of_a_computers_day_is_in_its_state() {
    let (p, workload) = (
        parameters(&format!("{PLAIN} SuspensionLimit=5 SleepAfter=15")),
        tiny(&[100.0], &[(0, 620, 630)], &[(600, 60)]),
    );
    let pool = Pool::run(&p, &workload, 1);
    // It idles for 15 minutes after midnight, after the reboot and after the task.
    assert_eq!(pool.machines[0].seconds.map(|seconds| seconds / 60), [1440 - 135, 45, 10, 60, 20]);
    assert_eq!(metric(&pool, "total_mwh"), (1305.0 * 2.0 + 45.0 * 50.0 + 90.0 * 100.0) * 60.0 / 3.6e9);
}

/// The pool of a study that names every optional parameter.
fn paper_parameters(settings: &str) -> Parameters {
    let set = format!("RebootHour=3 QueueReward=0 {settings}").split_whitespace().map(String::from).collect();
    let study =
        Study::resolve(&StudyFile::built_in("htc-fairness").unwrap(), &Overrides { set, ..Overrides::default() }, 1);
    Parameters::of(&study.unwrap().nominal_scenario().unwrap()).unwrap()
}

fn metrics_of<const N: usize>(settings: &str, workload: &Workload, names: [&str; N]) -> [f64; N] {
    let p = paper_parameters(&format!("{PLAIN} {settings}"));
    let pool = Pool::run(&p, workload, 1);
    names.map(|name| metric(&pool, name))
}

#[test]
fn the_longest_wait_adds_up_a_tasks_tries_and_the_worst_owner_has_the_longest_mean() {
    // The first runs for 20 minutes, waits 10 for a user and 30 for the second, and ends at 720.
    // The second waits from 610 to 630. The third runs at once.
    let mut workload = tiny(&[100.0], &[(0, 620, 630)], &[(600, 60), (610, 30), (900, 10)]);
    let names = ["max_wait_minutes", "worst_user_turnaround_minutes", "overhead_minutes"];
    assert_eq!(metrics_of("", &workload, names), [40.0, (120.0 + 50.0 + 10.0) / 3.0, (60.0 + 20.0) / 3.0]);
    workload.tasks[1].owner = 4;
    assert_eq!(metrics_of("", &workload, names)[1], (120.0 + 10.0) / 2.0);
    // One that never starts has waited since it came.
    let never = tiny(&[100.0], &[(0, 0, 1440)], &[(440, 60)]);
    assert_eq!(metrics_of("", &never, names), [1000.0; 3]);
}

#[test]
fn a_task_is_dropped_after_its_last_retry_and_an_endless_one_is_all_waste() {
    let mut workload = tiny(&[60.0], &[(0, 620, 630), (0, 660, 670)], &[(600, 60), (1000, 20)]);
    let names = ["starts", "tasks_dropped", "sound_tasks_dropped", "overhead_minutes", "work_done_share"];
    assert_eq!(metrics_of("MaxRetries=0", &workload, names), [2.0, 1.0, 1.0, 20.0 / 2.0, 0.25]);
    assert_eq!(metrics_of("MaxRetries=1", &workload, names), [3.0, 1.0, 1.0, 60.0 / 2.0, 0.25]);
    assert_eq!(metrics_of("MaxRetries=2", &workload, names), [4.0, 0.0, 0.0, 70.0 / 2.0, 1.0]);

    workload.tasks[0].duration = Task::ENDLESS;
    assert_eq!(metrics_of("MaxRetries=1", &workload, names), [3.0, 1.0, 0.0, 0.0, 1.0]);
    // With no limit it holds the computer until midnight, but for the users' 20 minutes.
    let [energy, wasted, unfinished] =
        metrics_of("MaxRetries=-1", &workload, ["energy_mwh", "wasted_mwh", "tasks_unfinished"]);
    assert_eq!([energy, wasted, unfinished], [820.0 * 60.0 * 60.0 / 3.6e9, energy, 2.0]);
}

#[test]
fn generated_tasks_have_the_stated_shares_and_owners() {
    let tasks = |settings: &str| {
        let p = paper_parameters(&format!("Computers=1 TasksPerYear=100000 {settings}"));
        Workload::build(Recipe::of(&p), &Traces::default()).tasks
    };
    let plain = tasks("LongTaskShare=0 EndlessTaskShare=0 Owners=1");
    let changed = tasks("LongTaskShare=0.1 LongTaskHours=40 EndlessTaskShare=0.02 Owners=3");
    let share = |test: &dyn Fn(&Task) -> bool| changed.iter().filter(|task| test(task)).count() as f64 / 1e5;
    assert!((share(&|task| !task.can_finish()) - 0.02).abs() < 0.002);
    assert!((share(&|task| (20 * HOUR..60 * HOUR).contains(&task.duration)) - 0.098).abs() < 0.003);
    assert!((share(&|task| task.owner == 0) - 6.0 / 11.0).abs() < 0.1 && share(&|task| task.owner > 2) == 0.0);
    let is_same =
        |(a, b): (&Task, &Task)| a.submitted == b.submitted && (a.duration == b.duration || b.duration >= 20 * HOUR);
    assert!(plain.iter().zip(&changed).all(is_same));
}

const SMALL: &str = "Days=21 Computers=60 Clusters=7 TasksPerYear=60000";

#[test]
fn every_task_and_every_joule_is_accounted_for_in_random_scenarios() {
    let mut stream = Stream::new(1, "scenarios");
    for seed in 0..150 {
        let mut pick = |name: &str, values: &[&str]| format!("{name}={} ", values[stream.index(values.len())]);
        let settings = [
            pick("Scheduler", &["learning", "learning", "learning", "first-free", "lowest-power"]),
            pick("History", &["-1", "0", "1", "50", "999999"]),
            pick("SuspensionLimit", &["0", "15", "10000"]),
            pick("RebootHour", &["-1", "0", "23"]),
            pick("QueueReward", &["0", "0.7"]),
            pick("Computers", &["1", "9", "60"]),
            format!("Days=9 Clusters=7 TasksPerYear=40000 Range1=0 WorkloadSeed={seed}"),
        ];
        let p = Parameters::of(&changed(&STUDY.space().random_scenario(&mut stream), &settings.concat())).unwrap();
        let workload = Workload::build(Recipe::of(&p), &Traces::default());
        let pool = Pool::run(&p, &workload, seed);

        let attempts: Vec<_> = pool.machines.iter().filter_map(|machine| machine.attempt).collect();
        let unfinished: std::collections::BTreeSet<u32> =
            pool.queue.iter().chain(attempts.iter().map(|attempt| &attempt.ticket)).map(|own| own.task).collect();
        assert_eq!(unfinished.len(), pool.queue.len() + attempts.len(), "a task is in two places");
        let (tally, in_state) = (&pool.tally, |state: State| {
            pool.machines.iter().map(|m| u64::from(m.seconds[state as usize])).sum::<u64>()
        });
        assert_eq!(tally.finished as usize + unfinished.len(), workload.tasks.len());
        assert_eq!(
            tally.starts,
            tally.finished + tally.evicted_by_users + tally.evicted_by_reboots + attempts.len() as u64
        );
        let finished =
            (0..).zip(&workload.tasks).filter(|(task, _)| !unfinished.contains(task)).map(|(_, task)| task.duration);
        assert_eq!(
            in_state(State::Useful),
            finished.chain(attempts.iter().map(|attempt| attempt.progress)).map(u64::from).sum::<u64>()
        );
        let logged_in: i64 =
            workload.transitions.iter().map(|t| i64::from(t.time()) * if t.is_login() { -1 } else { 1 }).sum();
        assert_eq!(in_state(State::User), logged_in as u64);
        assert!(pool.machines.iter().all(|machine| machine.seconds.iter().sum::<u32>() == workload.end));

        let joules = |(machine, computer): (&pool::Machine, &Computer)| {
            let ([asleep, idle, ..], [active_watts, idle_watts, sleep_watts]) = (machine.seconds, computer.watts);
            f64::from(asleep) * sleep_watts
                + f64::from(idle) * idle_watts
                + f64::from(workload.end - asleep - idle) * active_watts
        };
        let total = pool.machines.iter().zip(&workload.computers).map(joules).sum::<f64>() / 3.6e9;
        let parts: f64 =
            ["energy_mwh", "user_mwh", "idle_mwh", "sleep_mwh"].iter().map(|name| metric(&pool, name)).sum();
        assert!((parts / total - 1.0).abs() < 1e-12 && (metric(&pool, "total_mwh") / total - 1.0).abs() < 1e-12);
    }
}

/// Twenty weeks of a half-hour task on every hour, for two clusters of four. `busy` says in which hours of the week
/// a cluster's computers each have a user for twenty minutes.
fn two_rooms(watts: [f64; 2], busy: impl Fn(u32, usize) -> bool) -> Workload {
    let computer =
        |index: u32| Computer { name: String::new(), cluster: index / 4, watts: [watts[index as usize / 4]; 3] };
    let mut workload = Workload {
        clusters: vec![String::new(); 2],
        computers: (0..8).map(computer).collect(),
        end: 140 * DAY,
        ..Workload::default()
    };
    for hour in (0..workload.end).step_by(HOUR as usize) {
        for computer in (0..8).filter(|computer| busy(computer / 4, (hour / HOUR % 168) as usize)) {
            workload.add_session(computer, hour + 1200, hour + 2400);
        }
        workload.tasks.push(Task { submitted: hour, duration: 1800, owner: 0 });
    }
    workload.transitions.sort();
    workload
}

fn share_in_second_room(pool: &Pool<'_>) -> f64 {
    let running =
        |machines: &[pool::Machine]| machines.iter().map(|m| f64::from(m.seconds[3] + m.seconds[4])).sum::<f64>();
    running(&pool.machines[4..]) / running(&pool.machines)
}

#[test]
fn the_scheduler_learns_to_prefer_the_quiet_cluster() {
    for quiet in 0..2 {
        let workload = two_rooms([100.0; 2], |cluster, _| cluster != quiet);
        let share_in_quiet = |settings: &str| {
            let p = parameters(&format!("RebootHour=-1 {settings}"));
            (share_in_second_room(&Pool::run(&p, &workload, 1)) - f64::from(1 - quiet)).abs()
        };
        assert!(share_in_quiet("EntityLevel=cluster") > 0.9 && share_in_quiet("EntityLevel=computer") > 0.9);
        assert!(
            share_in_quiet("Epsilon3=1") < 0.8
                && share_in_quiet("History=0") < 0.8
                && share_in_quiet("EntityLevel=whole") < 0.8
        );
    }
}

#[test]
fn sigma_makes_it_prefer_the_thrifty_cluster_and_a_week_of_states_lets_it_see_weekends() {
    let idle_rooms = two_rooms([150.0, 50.0], |_, _| false);
    assert!(share_in_second_room(&Pool::run(&parameters("Sigma=0.5 Epsilon3=0.2"), &idle_rooms, 1)) > 0.85);
    assert!((0.4..0.6).contains(&share_in_second_room(&Pool::run(
        &parameters("Sigma=0 Epsilon3=0.2"),
        &idle_rooms,
        1
    ))));

    let swapping = two_rooms([100.0; 2], |cluster, hour| (cluster == 0) == (hour < 4 * 24));
    let evictions = |week: u32| {
        metric(&Pool::run(&parameters(&format!("Week={week} RebootHour=-1")), &swapping, 1), "evictions_by_users")
    };
    assert!(evictions(1) < evictions(0) / 3.0, "{} {}", evictions(1), evictions(0));
}

#[test]
fn at_the_level_of_the_whole_pool_it_learns_to_queue_through_busy_hours() {
    let workload = two_rooms([100.0; 2], |_, hour| (8..18).contains(&(hour % 24)));
    let wasted = |settings| metric(&Pool::run(&parameters(settings), &workload, 1), "wasted_mwh");
    assert!(wasted("EntityLevel=whole Epsilon3=0") < wasted("Scheduler=first-free") / 20.0);
}

#[test]
fn the_memory_is_the_plain_mean_of_the_last_rewards_or_their_gaussian_mean() {
    for (history, gaussian) in [(-1, 0), (0, 0), (1, 0), (40, 0), (-1, 1), (400, 1)] {
        let (mut stream, mut log) = (Stream::new(1, "rewards"), Vec::new());
        let mut memory = Memory::new(&parameters(&format!("History={history} Gaussian={gaussian}")), 3);
        for step in 0..2000 {
            // Rewards drift, so that it matters which are remembered.
            log.push((stream.below(3), (stream.unit() / 4.0 + f64::from(step) / 1000.0) as f32));
            memory.add(log[log.len() - 1].0, log[log.len() - 1].1);
            let remembered = if history < 0 { log.len() } else { log.len().min(history as usize) };
            let weight =
                |age: usize| libm::exp(-f64::from(gaussian) * 2.0 * libm::pow(age as f64 / remembered as f64, 2.0));
            let own = || log.iter().rev().take(remembered).enumerate().filter(|(_, (cell, _))| *cell == 0);
            let mean = own().map(|(age, (_, reward))| weight(age) * f64::from(*reward)).sum::<f64>()
                / own().map(|(age, _)| weight(age)).sum::<f64>().max(1e-300);
            // Between refreshes the Gaussian weights are up to an eighth of the history out of date.
            let tolerance = if gaussian == 1 { 0.02 + 0.04 * remembered as f64 / 1000.0 } else { 1e-6 };
            assert!((f64::from(memory.means()[0]) - mean).abs() < tolerance, "{history} {gaussian} {step}");
        }
    }
}

/// ε on each day, where each day has the given rewards, with whether each was explored.
fn epsilons<const N: usize>(settings: &str, days: [&[(f64, bool)]; N]) -> [f64; N] {
    let p = parameters(&format!("Epsilon1=0.5 Epsilon2=0.25 Epsilon3=0.125 {settings}"));
    let (mut exploration, mut day) = (Exploration::new(&p), 0..);
    days.map(|rewards| {
        exploration.begin_day(&p, day.next().unwrap());
        rewards.iter().for_each(|(reward, explored)| exploration.note(*reward, *reward > 0.0, *explored));
        exploration.epsilon()
    })
}

#[test]
fn each_policy_sets_epsilon_by_its_own_measure() {
    let by_time = "EpsilonPolicy=days Range1=4320 Range2=1440 Range3=2880";
    assert_eq!(epsilons(by_time, [&[]; 5]), [1.0, 0.5, 0.25, 0.125, 0.125]);
    assert_eq!(epsilons(&format!("{by_time} DeltaDays=2 Delta=0.25"), [&[]; 3]), [1.25, 0.75, 0.25]);
    // The boundaries are -0.5, 0 and 0.5. The days' means are 0.25, -0.75 and 0.2, and their ratios to the best 1, -1 and 0.8.
    let days: [&[(f64, bool)]; 4] =
        [&[(1.0, true), (-0.5, false)], &[(-1.0, true), (-1.0, true), (-1.5, true), (0.5, false)], &[(0.2, true)], &[]];
    assert_eq!(epsilons("EpsilonPolicy=previous", days), [0.5, 0.25, 1.0, 0.25]);
    assert_eq!(epsilons("EpsilonPolicy=ratio", days), [0.5, 0.125, 1.0, 0.125]);
    assert_eq!(epsilons("EpsilonPolicy=hit", days), [0.5, 1.0, 0.125, 0.5]);
    assert_eq!(epsilons("EpsilonPolicy=previous Threshold=0.1", days), [0.5, 0.25, 0.25, 0.25]);
}

#[test]
fn each_of_the_twenty_parameters_changes_some_scenario() {
    let (mut stream, model) = (Stream::new(2, "witnesses"), Htc::new());
    let mut unproven: Vec<_> =
        STUDY.space().parameters().iter().filter(|parameter| parameter.domain.is_searched()).collect();
    assert_eq!(unproven.len(), 20);
    for seed in 0..40 {
        let base = changed(&STUDY.space().random_scenario(&mut stream), SMALL);
        let before = model.simulate(&base, seed);
        unproven.retain(|parameter| {
            // Over three weeks, only the low end of a range in time or in rewards is within reach.
            let ends = [0, 1, parameter.domain.levels() - 1].map(|level| parameter.domain.level(level));
            ends.iter()
                .all(|value| model.simulate(&changed(&base, &format!("{}={value}", parameter.name)), seed) == before)
        });
    }
    assert_eq!(unproven.iter().map(|parameter| &parameter.name).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_generated_year_has_the_published_size_and_the_measured_habits() {
    let workload = Workload::build(Recipe::of(&parameters("")), &Traces::default());
    assert_eq!((workload.computers.len(), workload.clusters.len(), workload.tasks.len()), (1300, 35, 560_000));
    let (mut logged_in, mut minutes, mut by_hour, mut rooms) =
        (vec![0; 1300], Vec::new(), [0.0; 168], [(0.0, 0.0); 35]);
    for transition in &workload.transitions {
        let computer = transition.computer() as usize;
        let since = f64::from(transition.time() - std::mem::replace(&mut logged_in[computer], transition.time()));
        if transition.is_login() {
            by_hour[workload.week_hour(transition.time())] += 1.0;
            let (gaps, count) = &mut rooms[workload.computers[computer].cluster as usize];
            (*gaps, *count) = (*gaps + since / 3600.0, *count + 1.0);
        } else {
            minutes.push(since / 60.0);
        }
    }
    minutes.sort_by(f64::total_cmp);
    let (logins, near) = (minutes.len() as f64, |found: f64, expected: f64, share: f64| {
        assert!((found / expected - 1.0).abs() < share, "{found}, not {expected}")
    });
    near(logins, 1.2e6, 0.05);
    near(minutes.iter().sum::<f64>() / logins, 82.0, 0.05);
    [(0.1, 4.2), (0.5, 51.0), (0.9, 165.0), (0.99, 567.0)]
        .into_iter()
        .for_each(|(share, expected)| near(minutes[(share * logins) as usize], expected, 0.03));
    // Full rooms turn people away, which flattens the peaks a little.
    near(by_hour.iter().skip(12).step_by(24).sum::<f64>() / logins, 0.111, 0.2);
    near(by_hour[48..72].iter().sum::<f64>() / logins, 0.217, 0.2);
    let gaps = rooms.map(|(hours, count)| hours / count);
    assert!(
        gaps.iter().any(|gap| *gap < 2.0) && (21.0..25.0).contains(&gaps.into_iter().fold(0.0, f64::max)),
        "{gaps:?}"
    );
}

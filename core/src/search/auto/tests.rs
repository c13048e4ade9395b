use crate::analysis::{Analysis, Options};
use crate::run::{Job, Run};
use crate::sim::Stream;
use crate::stats::squared_distance;
use crate::study::Study;
use crate::testing::{number, play, program};
use crate::tuples::Table;
use std::collections::HashSet;

type Metrics = Vec<(&'static str, f64)>;

fn study(search: &str, parameters: &str) -> Study {
    program(&format!("algorithm = 'auto'\n{search}"), parameters).unwrap()
}

fn ranges(count: usize) -> String {
    format!("x = {{ count = {count}, min = 0.0, max = 1.0 }}")
}

fn numbers(job: &Job) -> Vec<f64> {
    job.scenario.values().iter().filter_map(|value| value.as_number()).collect()
}

fn square(number: f64) -> f64 {
    number * number
}

fn noise(job: &Job, deviation: f64) -> f64 {
    Stream::new(job.seed.into(), "noise").normal(0.0, deviation)
}

/// The analysis of the rows, and every job that was run.
fn search(study: &Study, simulate: impl Fn(&Job) -> Metrics) -> (Analysis, Vec<Job>) {
    let (mut run, mut jobs) = (Run::new(study), Vec::new());
    let header = String::from_utf8(run.header()).unwrap();
    let rows = play(study, &mut run, |job| {
        jobs.push(job.clone());
        simulate(job)
    });
    let table = Table::read("rows", (header + &rows).as_bytes()).unwrap();
    (Analysis::basic(&table, &Options::of_study(study)).unwrap(), jobs)
}

fn best(study: &Study, simulate: impl Fn(&Job) -> f64) -> f64 {
    search(study, |job| vec![("y", simulate(job))]).0.best.unwrap().value
}

#[test]
fn it_starts_from_nominal_and_covers_each_range_evenly() {
    let study = study(
        "budget = 400",
        "a = { min = 0.0, max = 1.0, nominal = 0.1 }\nb = { min = 1, max = 1e4, scale = 'log', nominal = 7 }",
    );
    let (_, jobs) = search(&study, |job| vec![("y", number(&job.scenario, "a"))]);
    assert_eq!((numbers(&jobs[0]), jobs.len()), (vec![0.1, 7.0], 400));
    let ninths = |share: &dyn Fn(&[f64]) -> f64| -> HashSet<u32> {
        jobs[2..11].iter().map(|job| (9.0 * share(&numbers(job))) as u32).collect()
    };
    assert_eq!([ninths(&|x| x[0]).len(), ninths(&|x| libm::log10(x[1]) / 4.0).len()], [9, 9]);
}

#[test]
fn a_narrow_oblique_valley_is_followed_to_its_end() {
    let valley = |job: &Job| {
        let x = numbers(job);
        -1e4 * square(x.iter().sum::<f64>() - 1.5) - squared_distance(&x, &[0.1, 0.2, 0.3, 0.4, 0.5])
    };
    assert!(best(&study("budget = 200", &ranges(5)), valley) > -1e-6);
}

#[test]
fn every_kind_of_parameter_is_searched_at_once() {
    let parameters = "rate = { min = 1e-6, max = 1.0, scale = 'log' }\nqueue = { min = 1, max = 4096, scale = 'log', integer = true }\n\
                      nodes = { min = 0, max = 20, step = 1 }\npolicy = ['a', 'b', 'c', 'd', 'e']\npump = ['off', 'on']\n\
                      speed = { min = 0.0, max = 2.0, when = \"pump == 'on'\" }";
    let harm = |job: &Job| {
        let (own, is) =
            (|name| number(&job.scenario, name), |name, text| job.scenario.get(name).unwrap().to_string() == text);
        let pumping = if is("pump", "on") { 1.0 - square(own("speed") - 1.7) } else { 0.0 };
        let distances = square(libm::log10(own("rate")) + 4.5)
            + square(libm::log2(own("queue")) - 3.0)
            + square(own("nodes") - 13.0) / 10.0;
        pumping + f64::from(is("policy", "d")) - distances / 5.0
    };
    for seed in 1..=3 {
        assert!(best(&study(&format!("budget = 250\nseed = {seed}"), parameters), harm) > 1.999, "seed {seed}");
    }
}

#[test]
fn numbers_that_only_name_choices_are_categories_in_the_saved_study_too() {
    use super::cube::{Cube, Kind};
    let given = study("", "a = { min = 0, max = 5, step = 1, ordered = false }\nb = [1, 2, 4]\nc = [1, 4, 2]");
    let saved = crate::study::StudyFile::read("s.toml", given.to_toml().as_bytes()).unwrap();
    let saved = Study::resolve(&saved, &Default::default(), 1).unwrap();
    assert_eq!(Cube::of(saved.space()).kinds(), [Kind::Categorical(6), Kind::Stepped(3), Kind::Categorical(3)]);
}

#[test]
fn a_few_parameters_are_found_among_two_hundred() {
    let harm = |job: &Job| [3, 50, 77, 120, 199].iter().map(|at| numbers(job)[*at]).product();
    assert!(best(&study("budget = 200", &ranges(200)), harm) > 0.9);
}

#[test]
fn the_best_point_on_a_constraint_and_at_the_edge_of_crashes_is_approached() {
    // The most that the sum of four can be within the unit ball is 2.
    let ball = study("budget = 200\nconstraints = ['size <= 1']", &ranges(4));
    let (found, _) = search(&ball, |job| {
        vec![("y", numbers(job).iter().sum()), ("size", squared_distance(&numbers(job), &[0.0; 4]))]
    });
    assert!((1.995..=2.0).contains(&found.best.unwrap().value));

    let crashing = |job: &Job| if numbers(job)[0] > 0.3 { f64::NAN } else { numbers(job).iter().sum() };
    let (found, _) = search(&study("budget = 200", &ranges(4)), |job| vec![("y", crashing(job))]);
    assert!(found.best.unwrap().value > 3.27 && found.failed < 90, "{} failed", found.failed);
    let (sought, _) =
        search(&study("budget = 100\nrank_failed = 'worst'", &ranges(4)), |job| vec![("y", crashing(job))]);
    assert!(sought.failed > 70);
}

#[test]
fn a_failure_in_a_corner_of_a_plateau_is_found_and_then_deepened() {
    // An even draw lies in the corner once in 3,000 times.
    let corner = |job: &Job| numbers(job)[..5].iter().map(|own| own - 0.8).fold(1.0, f64::min).max(0.0);
    assert!(best(&study("budget = 400", &ranges(10)), corner) > 0.19);
}

#[test]
fn counted_changes_are_whole_moves_and_at_least_two_of_three_go_to_the_parameters_that_gain_most() {
    let ranges = "x = { count = 20, min = 0.0, max = 1.0, nominal = 0.3 }";
    let study = |seed: u32| study(&format!("budget = 250\nmax_changes = 3\nseed = {seed}"), ranges);
    let gain = |job: &Job| {
        (0..).zip(numbers(job)).map(|(at, x)| (x - 0.3) * if [4, 9, 15].contains(&at) { 1.0 } else { 0.1 }).sum()
    };
    // All three give 2.1, and two of them with another give 1.47.
    let found: Vec<f64> = (1..=6).map(|seed| best(&study(seed), gain)).collect();
    assert!(found.iter().all(|own| *own > 1.46) && found.iter().any(|own| *own > 2.09), "{found:?}");
}

#[test]
fn a_small_space_is_run_once_and_no_more_unless_it_is_noisy() {
    let study = study("budget = 100", "a = [0, 1, 2]\nb = ['x', 'y', 'z']\nc = [0, 1]");
    let (_, jobs) = search(&study, |job| vec![("y", number(&job.scenario, "a"))]);
    let distinct: HashSet<u128> = jobs.iter().map(|job| job.scenario.fingerprint()).collect();
    assert!(distinct.len() == 18 && jobs.len() <= 21, "{} runs", jobs.len());

    let (found, jobs) = search(&study, |job| vec![("y", numbers(job).iter().sum::<f64>() + noise(job, 0.5))]);
    assert_eq!(
        (jobs.len(), numbers(&jobs[99]), found.course.unwrap().confirmed.unwrap().row.generation),
        (100, vec![2.0, 1.0], 100)
    );
}

#[test]
fn under_noise_the_interval_covers_the_true_mean_and_the_luckiest_run_does_not_win() {
    let truth = |job: &Job| -squared_distance(&numbers(job), &[0.7; 3]);
    let (mut covered, mut regret, mut luckiest_regret) = (0, 0.0, 0.0);
    for seed in 0..40 {
        let study = study(&format!("budget = 120\nseed = {seed}"), &ranges(3));
        let (found, jobs) = search(&study, |job| vec![("y", truth(job) + noise(job, 0.05))]);
        let ([low, high], mean) = (found.course.unwrap().confirmed.unwrap().interval, truth(&jobs[119]));
        covered += u32::from((low..=high).contains(&mean));
        regret -= mean;
        luckiest_regret -= truth(&jobs[found.best.unwrap().row.generation as usize - 1]);
    }
    assert!(covered >= 35 && regret < luckiest_regret, "{covered} of 40; {regret} against {luckiest_regret}");
}

#[test]
fn a_simulator_without_noise_gets_few_repeats_and_none_if_the_study_says_so() {
    let repeats = |study: &Study| {
        search(study, |job| vec![("y", libm::sin(9.0 * numbers(job).iter().sum::<f64>()))]).0.duplicates
    };
    let undeclared = study("budget = 150", &ranges(6));
    assert_eq!(repeats(&undeclared), 3);
    let text = undeclared.to_toml().replace("[simulator]", "[simulator]\ndeterministic = true");
    let declared = crate::study::StudyFile::read("s.toml", text.as_bytes()).unwrap();
    assert_eq!(repeats(&Study::resolve(&declared, &Default::default(), 1).unwrap()), 0);
}

#[test]
fn only_a_result_that_varies_with_the_seed_is_called_noisy_or_confirmed() {
    for (deviation, is_noisy) in [(0.0, false), (1.0, true)] {
        let switch = study("budget = 60", "a = [0, 1]");
        let (found, _) = search(&switch, |job| vec![("y", numbers(job)[0] + noise(job, deviation))]);
        let course = found.course.unwrap();
        assert_eq!((course.noisy, course.confirmed.is_some()), (is_noisy, is_noisy));
    }
    // A known row that the simulator does not bear out is no sign of noise.
    let stale = [("old.csv", b"a,y\n0.1,50\n0.2,0\n".as_slice())];
    let study = study("budget = 40", "a = { min = 0.0, max = 1.0 }").with_earlier_rows(&stale).unwrap();

    assert!(search(&study, |job| vec![("y", numbers(job)[0])]).0.duplicates <= 3);
}

#[test]
fn a_constrained_front_comes_near_its_closed_form() {
    // The front is the quarter circle, which leaves 1 - π/4 of the unit square.
    let study = study("budget = 200\nobjectives = ['min:a', 'min:b']\nconstraints = ['radius >= 1']", &ranges(5));
    let (_, jobs) = search(&study, |job| {
        let (x, waste) = (numbers(job), squared_distance(&numbers(job)[2..], &[0.2; 3]));
        vec![("a", x[0] + waste), ("b", x[1] + waste), ("radius", libm::hypot(x[0], x[1]))]
    });
    let feasible = jobs.iter().map(numbers).filter(|x| libm::hypot(x[0], x[1]) >= 1.0);
    let points: Vec<[f64; 2]> =
        feasible.map(|x| [x[0], x[1]].map(|own| own + squared_distance(&x[2..], &[0.2; 3]))).collect();
    let height = |a: f64| points.iter().filter(|own| own[0] <= a).map(|own| 1.0 - own[1]).fold(0.0, f64::max);
    let area: f64 = (0..1000).map(|step| height((f64::from(step) + 0.5) / 1000.0) / 1000.0).sum();
    assert!(area > 0.9 * (1.0 - std::f64::consts::FRAC_PI_4), "{area}");
}

#[test]
fn ten_objectives_that_agree_on_most_parameters_have_those_set_right() {
    const NAMES: [&str; 10] = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
    let objectives = NAMES.map(|name| format!("'min:{name}'")).join(", ");
    let waste = |job: &Job| squared_distance(&numbers(job)[1..], &[0.8; 4]);
    let (_, jobs) = search(&study(&format!("budget = 120\nobjectives = [{objectives}]"), &ranges(5)), |job| {
        (0..).zip(NAMES).map(|(at, name)| (name, square(numbers(job)[0] - f64::from(at) / 9.0) + waste(job))).collect()
    });
    assert!(jobs[80..].iter().filter(|job| waste(job) < 0.02).count() > 25);
}

#[test]
fn the_order_in_which_runs_end_changes_nothing() {
    let simulate =
        |job: &Job| vec![("y", numbers(job).iter().product::<f64>() + noise(job, 0.01)), ("z", numbers(job)[0])];
    for settings in
        ["population = 7\nreplicates = 2", "population = 200", "population = 5\nobjectives = ['max:y', 'min:z']"]
    {
        let study = study(&format!("budget = 110\n{settings}"), &ranges(3));
        let in_order = play(&study, &mut Run::new(&study), simulate);
        let (mut run, mut stream, mut rows) = (Run::new(&study), Stream::new(1, "order"), Vec::new());
        let (mut under_way, mut most_at_once) = (run.ask_ahead(), 0);
        while !under_way.is_empty() {
            most_at_once = most_at_once.max(under_way.len() as u32);
            let job = under_way.swap_remove(stream.index(under_way.len()));
            let numbers = simulate(&job).into_iter().map(|(name, number)| (name.to_owned(), number)).collect();
            run.answer(&job, study.outcome_of(&job.scenario, &crate::models::Readings { numbers, series: Vec::new() }));
            while let Some(generation) = run.end_answered() {
                rows.extend(generation.rows);
            }
            under_way.extend(run.ask_ahead());
        }
        assert!(String::from_utf8(rows).unwrap() == in_order && in_order.lines().count() == 110, "{settings}");
        assert_eq!(most_at_once, study.controls().population.min(110) * study.controls().replicates);
    }
}

#[test]
fn every_small_budget_is_spent_exactly_whatever_the_results() {
    let results: [fn(&Job) -> f64; 5] = [
        |_| 0.0,
        |job| noise(job, 1.0),
        |job| if job.seed % 3 == 0 { f64::NAN } else { numbers(job)[0] },
        |job| if numbers(job)[0] > 0.5 { f64::MAX } else { f64::MIN * numbers(job)[1] },
        |job| 1e-310 * numbers(job)[0],
    ];
    for (budget, result) in [1, 2, 5, 12, 13, 45].into_iter().flat_map(|budget| results.map(|own| (budget, own))) {
        for objectives in ["['max:y']", "['max:y', 'min:z']"] {
            let study = study(&format!("budget = {budget}\nobjectives = {objectives}"), &ranges(2));
            let (_, jobs) = search(&study, |job| vec![("y", result(job)), ("z", result(job) / 2.0)]);
            assert!(jobs.len() == budget && jobs.iter().flat_map(numbers).all(|x| (0.0..=1.0).contains(&x)));
        }
    }
}

#[test]
fn the_summary_names_the_parameters_that_matter_and_no_bystander() {
    // Swapping x for another draw changes w·x by 2w²/12 in the mean square, so even draws would give shares of 4 to 1.
    let (found, _) =
        search(&study("budget = 150", &ranges(12)), |job| vec![("y", 2.0 * numbers(job)[3] + numbers(job)[8])]);
    let effects = found.course.unwrap().effects;
    let [(first, most), (second, _), (_, bystander), ..] = &effects.shares[..] else { panic!("{effects:?}") };
    assert!((first.as_str(), second.as_str()) == ("x[3]", "x[8]") && *most > 0.6 && *bystander < 0.001, "{effects:?}");

    let (found, _) = search(&study("budget = 150", &ranges(12)), |job| vec![("y", noise(job, 1.0))]);
    assert!(found.course.unwrap().effects.shares.is_empty());
}

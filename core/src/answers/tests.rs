use super::*;
use crate::analysis::{Analysis, Options};
use crate::models::Outcome;
use crate::risk::Report;
use crate::run::Run;
use crate::space::Value;
use crate::study::{Objective, Study};
use crate::testing::{number, program, study};
use crate::tuples::Table;

fn headline(file: &str, threshold: Option<f64>) -> Headline {
    let table = Table::read("t.csv", file.as_bytes()).unwrap();
    let analysis = Analysis::basic(&table, &Options { threshold, ..Options::default() }).unwrap();
    Headline::of(&table, &analysis, None)
}

fn finished(study: &Study) -> (Run, Table) {
    let mut run = Run::new(study);
    let mut file = run.header();
    while let Some(jobs) = run.ask() {
        file.extend(run.tell(jobs.iter().map(|job| study.simulate(job)).collect()).rows);
    }
    (run, Table::read("t.csv", file.as_slice()).unwrap())
}

#[test]
fn a_headline_counts_failures_and_never_calls_a_search_safe() {
    let file = "generation,individual,max:loss,x,y,seed,status\n1,1,0.2,1,8,1,ok\n1,2,0.9,2,5,2,ok\n1,3,,3,7,3,error\n1,4,7,4,6,4,infeasible\n";
    let rest = "; that leaves out 1 that missed a constraint.";
    let failing = headline(file, Some(0.5));
    let beyond = "1 of 4 runs failed, with loss above 0.5, and the worst reached 0.9";
    assert_eq!(failing.sentence, format!("{beyond}; 1 more crashed, timed out or gave no number{rest}"));
    assert_eq!(failing.failure.unwrap().1.individual, 2);

    let crashing = headline(file, Some(0.9));
    assert!(crashing.sentence.starts_with("1 of 4 runs crashed") && crashing.failure.unwrap().1.individual == 3);

    let holding = headline("min:loss,x,y\n3,1,7\n2,5,4\n", Some(2.0));
    assert_eq!(holding.sentence, "In 2 runs, loss never went below 2, and the nearest was 2.");
    assert!(holding.aside.contains("do not show that none can fail") && holding.failure.is_none());
}

#[test]
fn neither_a_sweep_s_means_nor_a_front_hide_failing_runs() {
    let file = "generation,individual,max:loss,x,seed\n1,1,0.1,1,1\n1,2,0.1,2,2\n2,1,0.1,1,3\n2,2,0.7,2,4\n";
    let (sweep, means) =
        (headline(file, Some(0.5)), "Over 2 combinations, mean loss runs from 0.1 to 0.4, and is highest when x is 2.");
    assert_eq!(sweep.sentence, "1 of 4 runs failed, with loss above 0.5, and the worst reached 0.7.");
    assert_eq!([sweep.aside, headline(file, None).sentence], [means; 2]);

    let front = headline("max:load,min:cost,x,y\n1,10,1,5\n9,30,2,3\n", Some(5.0));
    assert!(front.aside.contains("1 of 2 runs failed") && front.failure.is_some(), "{front:?}");
}

#[test]
fn a_headline_gives_the_ends_of_a_front() {
    let front = headline("min:cost,max:speed,x\n1,10,1\n2,30,2\n3,20,3\n4,50,4\n", None);
    assert_eq!(
        front.sentence,
        "3 of 4 runs are the best trade-offs: taking cost from 4 to 1 takes speed from 50 to 10."
    );
}

#[test]
fn a_caution_names_the_bystander_and_the_cause_that_is_passed_over() {
    let row = |n: u32| format!("{},{},{}\n", n % 2, n % 2, n % 4 / 2);
    let file: String = ["max:loss,bystander,cause\n".into()].into_iter().chain((0..80).map(row)).collect();
    let analysis = Analysis::of(&Table::read("t.csv", file.as_bytes()).unwrap(), &Options::default()).unwrap();
    let boxes = cautions(&analysis, &["cause".into()]).boxes.unwrap();
    assert!(boxes.contains("passes over cause") && boxes.contains("points to bystander"), "{boxes}");
    assert!(cautions(&analysis, &["bystander".into()]).boxes.unwrap().contains("names the same"));
    assert_eq!(cautions(&analysis, &[]), Cautions::default());
}

#[test]
fn limits_are_the_levels_that_requirements_compare_series_with() {
    let rest = "cap = { min = 1, max = 9, nominal = 4 }\n[metrics]\npeak = 'max(flow)'\n\
                ok = 'always[0, 10](0.5 < level < 2 * cap) and eventually[8, 12](level < flow)'";
    let study = program("objectives = ['max:peak']", rest).unwrap();
    let criterion = Criterion { objective: Objective::parse("max:peak").unwrap(), threshold: 3.0 };
    let found = limits(&study, &study.nominal_scenario().unwrap(), Some(&criterion));
    let found: Vec<_> = found.iter().map(|own| (own.series.as_str(), own.level, own.to, own.label.as_str())).collect();
    let expected = [
        ("level", 0.5, Some(10.0), "always 0.5 < level"),
        ("level", 8.0, Some(10.0), "always level < 2 * cap"),
        ("flow", 3.0, None, "threshold 3"),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_dial_reaches_the_ends_of_its_range_and_the_run_s_own_value() {
    let study =
        program("", "x = { min = 0, max = 2, nominal = 0.123 }\nv = { values = ['b', 'a'], nominal = 'b' }").unwrap();
    let scenario = study.space().scenario([1.23456.into(), "a".into()]);
    let [x, v] = &dials(&study, &[0, 1], &scenario, &scenario)[..] else { panic!() };
    let numbers: Vec<f64> = x.values.iter().filter_map(Value::as_number).collect();
    assert!(x.is_ordered && numbers.is_sorted() && [0.0, 0.123, 1.23456, 2.0].iter().all(|own| numbers.contains(own)));
    assert_eq!((v.is_ordered, v.values.clone()), (false, vec!["b".into(), "a".into()]));
}

const TWO_MODES: &str = "[parameters]\na = { min = 0, max = 1, nominal = 0.2 }\nb = { min = 0, max = 1, nominal = 0.2 }\n\
                         valve = { values = [0, 1], nominal = 0, probabilities = [0.99, 0.01] }";

fn two_modes(algorithm: &str) -> Study {
    let toml = format!("[search]\nalgorithm = '{algorithm}'\nthreshold = 1.7\nbudget = 600\n{TWO_MODES}");
    study(&["a", "b", "valve"], &toml, |s, _| {
        Outcome::ok(vec![if number(s, "valve") == 1.0 { 3.0 } else { number(s, "a") + number(s, "b") }, 0.0])
    })
}

#[test]
fn a_hunt_s_card_shows_that_each_cause_is_needed() {
    let cards = finished(&two_modes("hunt")).0.inquiry_report().unwrap().cards("");
    assert!(cards.headline.ends_with("in the simplest, the system fails when valve is 1."), "{}", cards.headline);
    assert!(cards.unknown.iter().any(|line| line.contains("there may be modes that it did not find")));
    let restoring = &cards.cards[1].restoring;
    let [from, to] = restoring.failing.unwrap();
    let is_inside = restoring.dots.iter().map(|dot| (dot.fails, (from..=to).contains(&dot.place.unwrap())));
    assert_eq!(is_inside.collect::<Vec<_>>(), [(true, true), (false, false), (false, false)]);
}

#[test]
fn a_risk_s_card_has_a_run_that_fails_and_the_true_boundary() {
    let study = two_modes("risk");
    let (run, table) = finished(&study);
    let (cards, boundaries) = risk_cards(&run.risk_report().unwrap(), &study, &table);
    assert!(cards.headline.starts_with("About "), "{}", cards.headline);
    let vague = Report { interval: [0.0, 1.0], ..run.risk_report().unwrap() }.cards();
    assert!(vague.headline.starts_with("The risk is not known") && !vague.known.concat().contains("chance"));

    let sum = cards.cards.iter().position(|card| card.causes == ["a", "b"]).unwrap();
    let value = |name: &str| {
        let settings = &cards.cards[sum].example.as_ref().unwrap().settings;
        settings.iter().find(|own| own.0 == name).and_then(|own| own.1.as_number())
    };
    assert!(value("a").unwrap() + value("b").unwrap() > 1.7 && value("valve").is_none());

    let boundary = boundaries[sum].as_ref().unwrap();
    for (row, b) in boundary.inside.iter().zip(&boundary.axes[1].values) {
        let mut clear = row.iter().zip(&boundary.axes[0].values).filter(|(_, a)| (*a + b - 1.7).abs() > 0.1);
        assert!(clear.all(|(is_inside, a)| *is_inside == (a + b > 1.7)));
    }
    // The valve's failures are another mode's, and would lie all over this picture.
    let failed = || boundary.runs.iter().filter(|run| run.1);
    assert!(failed().count() > 20 && failed().all(|([a, b], _)| a + b > 1.5));
}

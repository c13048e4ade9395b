//! Conditional parameters, which are empty while inactive, and groups, whose names have brackets.

use super::{analysis, table};
use crate::analysis::{Analysis, Options};
use crate::sim::Stream;
use crate::tuples::{Reading, Table};

/// `speed` and `gear` are active while the pump is on. `fails` is given the speed, if there is one, and `valve[north]`.
fn pumping(seed: u64, fails: impl Fn(Option<f64>, u32) -> bool) -> String {
    let mut stream = Stream::new(seed, "pumping");
    let mut text = "max:y,speed,gear,pump,valve[north],valve[2],seed,status\n".to_owned();
    for row in 0..600 {
        let (speed, north, other) = ((stream.below(2) == 1).then(|| stream.unit()), stream.below(2), stream.below(2));
        let settings = match speed {
            Some(speed) => format!("{speed},{},on", ["low", "mid", "top"][stream.index(3)]),
            None => ",,off".into(),
        };
        text += &format!("{},{settings},{north},{other},{row},ok\n", u8::from(fails(speed, north)));
    }
    text
}

fn limited(found: &Analysis) -> Vec<&str> {
    found.discovery.as_ref().unwrap().regions[0].limits.keys().map(String::as_str).collect()
}

fn telling(found: &Analysis) -> Vec<&str> {
    let parameters = &found.importance.as_ref().unwrap().parameters;
    let mut names: Vec<&str> = parameters.iter().filter(|own| own.significant).map(|own| &*own.parameter).collect();
    names.sort_unstable();
    names
}

#[test]
fn an_idle_parameter_does_not_stand_in_for_its_condition() {
    for seed in 0..5 {
        let found = analysis(&pumping(seed, |speed, north| speed.is_some() && north == 1));
        let causes = ["pump", "valve[north]"];
        assert_eq!((limited(&found), telling(&found)), (causes.to_vec(), causes.to_vec()), "seed {seed}");
        assert!(
            found
                .differential
                .pairs
                .iter()
                .all(|pair| pair.outlier == causes.contains(&&*pair.parameter) || pair.d.abs() < 0.3 || pair.empty)
        );
        let classes = found.classes.unwrap();
        assert_eq!(
            (classes.classes.len(), classes.classes[0].region.in_words()),
            (1, "pump = on, valve[north] = 1".into())
        );
    }
}

#[test]
fn a_conditional_cause_is_found_among_the_rows_where_it_is_active() {
    let found = analysis(&pumping(1, |speed, _| speed.is_some_and(|speed| speed > 0.7)));
    assert_eq!(telling(&found), ["pump", "speed"]);
    let region = &found.discovery.as_ref().unwrap().regions[0];
    assert!((region.limits["speed"].min.unwrap() - 0.7).abs() < 0.03 && region.coverage > 0.9 && region.density > 0.9);
    assert_eq!(found.differential.pairs[0].parameter, "speed");
}

#[test]
fn being_inactive_is_a_value_and_a_handful_of_active_rows_gives_no_other() {
    let found = analysis(&pumping(1, |speed, _| speed.is_none_or(|speed| speed > 0.993)));
    let active_and_failing = pumping(1, |speed, _| speed.is_some_and(|speed| speed > 0.993)).matches("\n1,").count();
    assert!((1..5).contains(&active_and_failing), "{active_and_failing}");
    let pairs = &found.differential.pairs;
    assert!(pairs.iter().all(|pair| pair.empty == ["speed", "gear"].contains(&&*pair.parameter)));
    assert_eq!([pairs[0].label(), pairs[1].label()], ["pump = off", "speed = (inactive)"]);
    assert_eq!(pairs[0].d, pairs[1].d);
    assert_eq!(limited(&found), ["pump"]);
}

#[test]
fn information_is_that_among_the_active_rows_times_their_share() {
    // In half of the rows `a` is active, and decides an even chance: one bit there.
    let rows: String =
        (0..40).map(|n| format!("{},{},{n}\n", u8::from(n % 4 == 1), ["0", "1", "", ""][n % 4])).collect();
    let importance = analysis(&format!("max:y,a,seed\n{rows}")).importance.unwrap();
    assert!((importance.parameters[0].bits - 0.5).abs() < 1e-12);
}

#[test]
fn empty_cells_get_one_note_unless_they_are_expected() {
    let text = pumping(1, |_, _| true);
    let notes = |conditional: &[&str]| {
        let reading =
            Reading { conditional: conditional.iter().map(|name| name.to_string()).collect(), ..Reading::default() };
        Table::read_with("t", text.as_bytes(), &reading).unwrap().notes().to_vec()
    };
    assert_eq!(notes(&[]), ["t: empty cells are taken to mean that a parameter was inactive, in speed, gear"]);
    assert!(notes(&["speed", "gear"]).is_empty());
}

#[test]
fn a_group_is_chosen_by_its_name_or_a_member_at_a_time() {
    let table = table(&pumping(1, |_, north| north == 1));
    let chosen = |name: &str| {
        Analysis::basic(&table, &Options { parameters: Some(vec![name.into()]), ..Options::default() })
            .unwrap()
            .parameters
    };
    assert_eq!([chosen("Valve"), chosen("valve[2]")], [vec!["valve[north]", "valve[2]"], vec!["valve[2]"]]);
}

#[test]
fn rows_that_are_inactive_alike_are_duplicates() {
    assert_eq!(analysis("max:y,pump,speed,seed\n1,off,,1\n1,on,0,2\n1,off,,1\n1,on,1,3\n").duplicates, 1);
}

#[test]
fn a_front_names_no_inactive_value() {
    // The front runs through the speeds, and its cheapest rows have the pump off.
    let row = |n: u32| match n {
        ..20 => format!("{n},{n},{n},off,,,{n}\n"),
        _ => format!("{n},{n},0,on,{n},,{n}\n"),
    };
    let found =
        analysis(&format!("max:flow,min:cost,bypass,pump,speed,never,seed\n{}", (0..61).map(row).collect::<String>()));
    let findings = found.findings(5);
    assert!(findings.choices.contains(&["speed", "60", "", "60"].map(String::from).to_vec()), "{:?}", findings.choices);
    assert!(!format!("{:?}", findings.sections).contains("empty"));
    let clusters = found.clusters.unwrap();
    let violin = clusters.violins.iter().find(|own| own.parameter == "speed").unwrap();
    assert_eq!((violin.range, violin.quartiles, clusters.shared.len()), ([20.0, 60.0], [30.0, 40.0, 50.0], 0));
}

#[test]
fn a_grid_with_gaps_is_a_sweep_and_a_shuffled_one_is_not() {
    let is_sweep = |rows: &[String]| {
        let rows: String = (1..).zip(rows).map(|(n, row): (u32, _)| format!("1,{n},{n},{row},{n}\n")).collect();
        analysis(&format!("generation,individual,max:y,a,b,seed\n{rows}")).sweep.is_some()
    };
    let grid = |keeps: fn(u32, u32) -> bool| -> Vec<String> {
        (0..36).map(|n| (n / 6, n % 6)).filter(|(a, b)| keeps(*a, *b)).map(|(a, b)| format!("{a},{b}")).collect()
    };
    assert!(is_sweep(&grid(|a, b| a < b)) && is_sweep(&grid(|a, b| a + b >= 5)) && is_sweep(&grid(|a, b| a * b == 0)));
    assert!(is_sweep(&["off,", "on,1", "on,2", "on,3"].map(String::from)));
    let mut shuffled = grid(|a, b| a < b);
    shuffled.swap(1, 9);
    assert!(!is_sweep(&shuffled) && !is_sweep(&["0.1,0.2", "0.4,0.9", "0.7,0.3"].map(String::from)));
}

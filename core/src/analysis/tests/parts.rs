//! The slower analyses, on tables whose answer is planted.

use super::{analysis, table};
use crate::analysis::{Analysis, Options, ScenarioBox};
use crate::explore::Selection;
use crate::sim::Stream;
use crate::tuples::{Condition, Table};

/// Columns x0, x1, ... are uniform from 0 to 1. `cells` gives those that `header` names before them.
fn drawn(header: &str, rows: usize, columns: usize, cells: impl Fn(&[f64]) -> String) -> String {
    let mut stream = Stream::new(1, "table");
    let names: String = (0..columns).map(|column| format!(",x{column}")).collect();
    let row = |_| {
        let x: Vec<f64> = (0..columns).map(|_| f64::from(stream.below(10_000)) / 1e4).collect();
        x.iter().fold(cells(&x), |row, own| format!("{row},{own}")) + "\n"
    };
    format!("{header}{names}\n{}", (0..rows).map(row).collect::<String>())
}

fn flag(is_set: bool) -> String {
    u8::from(is_set).to_string()
}

fn limited(region: &ScenarioBox) -> Vec<&str> {
    region.limits.keys().map(String::as_str).collect()
}

fn words(found: &Analysis) -> String {
    found.findings(10).sections.iter().flat_map(|section| &section.lines).map(|line| format!("{line}\n")).collect()
}

/// Each box's figures must be those of the rows that its conditions select.
fn recount(table: &Table, found: &Analysis) {
    let count = |conditions: Vec<Condition>| Selection::of(table, &conditions).unwrap().rows();
    let (fails, has_result) = (Condition::range("y", 1.0, 1.0), Condition::range("y", 0.0, 1.0));
    let classes = found.classes.iter().flat_map(|own| &own.classes).map(|class| &class.region);
    for own in found.boxes.iter().chain(&found.discovery.as_ref().unwrap().regions).chain(classes) {
        let [failing, rows] = [&fails, &has_result].map(|last| count([own.conditions(), vec![last.clone()]].concat()));
        let expected = (failing as f64 / count(vec![fails.clone()]) as f64, failing as f64 / rows as f64, rows);
        assert_eq!((own.coverage, own.density, own.rows), expected, "{own:?}");
    }
}

#[test]
fn a_noisy_box_among_idle_parameters_is_found_as_one_class() {
    let is_inside = |x: &[f64]| x[3] > 0.6 && (0.2..0.7).contains(&x[11]);
    let mut noise = Stream::new(2, "noise");
    let flips = std::cell::RefCell::new(std::iter::repeat_with(move || noise.chance(0.02)));
    let text = drawn("max:y", 2000, 30, |x| flag(Some(is_inside(x)) != flips.borrow_mut().next()));
    let found = analysis(&text);
    recount(&table(&text), &found);
    assert!(
        found.boxes[0].limits.is_empty()
            && found.boxes.is_sorted_by(|a, b| a.coverage >= b.coverage && a.density < b.density)
    );
    let [region] = &found.discovery.as_ref().unwrap().regions[..] else { panic!("{:?}", found.discovery) };
    assert_eq!(limited(region), ["x11", "x3"]);
    let edges = [(region.limits["x3"].min, 0.6), (region.limits["x11"].min, 0.2), (region.limits["x11"].max, 0.7)];
    assert!(edges.iter().all(|(found, planted)| (found.unwrap() - planted).abs() < 0.03), "{region:?}");
    let telling = found.importance.iter().flat_map(|own| &own.parameters).filter(|own| own.significant);
    assert_eq!(telling.map(|own| own.parameter.as_str()).collect::<Vec<_>>(), ["x3", "x11"]);
    assert_eq!(found.classes.unwrap().classes.len(), 1);
}

#[test]
fn two_ways_to_fail_give_two_boxes_and_two_classes() {
    let found = analysis(&drawn("max:y", 3000, 12, |x| flag(x[0] > 0.7 && x[1] > 0.6 || x[2] < 0.25 && x[3] < 0.3)));
    let (discovery, classes) = (found.discovery.unwrap(), found.classes.unwrap().classes);
    let expected = [["x0", "x1"], ["x2", "x3"]];
    assert_eq!(discovery.regions.iter().map(limited).collect::<Vec<_>>(), expected);
    assert_eq!(classes.iter().map(|class| limited(&class.region)).collect::<Vec<_>>(), expected);
    assert!(
        discovery.coverage > 0.9 && classes.iter().all(|class| class.described > 0.9 && class.region.density > 0.9)
    );
}

#[test]
fn categories_constants_empty_cells_and_failed_runs() {
    let text = drawn("max:y,status,policy,fixed,gappy", 1500, 4, |x| {
        let (policy, is_empty) = (["a", "b", "c", "d", ""][(x[0] * 1e4) as usize % 5], (x[1] * 1e4) as usize % 7 < 1);
        let gappy = ((x[2] * 1e4) as usize * 7919) % 1000;
        let y = flag(["a", "c"].contains(&policy) && !is_empty && gappy < 500) + ",ok";
        let (y, gappy) =
            (if x[3] < 0.1 { ",error" } else { &y }, if is_empty { String::new() } else { gappy.to_string() });
        format!("{y},{policy},5,{gappy}")
    });
    let mut options =
        Options { parameters: Some(["policy", "fixed", "gappy"].map(String::from).into()), ..Options::default() };
    let found = Analysis::of(&table(&text), &options).unwrap();
    recount(&table(&text), &found);
    let region = &found.discovery.as_ref().unwrap().regions[0];
    assert_eq!(limited(region), ["gappy", "policy"]);
    assert!(
        region.limits["policy"].values == Some(vec!["a".into(), "c".into()])
            && region.coverage > 0.95
            && region.density > 0.95
    );
    assert!(words(&found).contains(&format!("Left out: {} rows without a result", found.failed)));
    assert!(words(&found).contains("In 1 parameter, empty cells"));

    options.parameters = Some(vec!["fixed".into()]);
    let found = Analysis::of(&table(&text), &options).unwrap();
    assert!(
        found.importance.as_ref().unwrap().parameters[0].bits == 0.0
            && words(&found).contains("No limit on a parameter")
    );
}

#[test]
fn failing_follows_the_direction_and_the_cutoffs() {
    let text = drawn("max:y", 1000, 3, |x| x[1].to_string());
    for (objective, high, low, rule, limits) in [
        ("max:y", None, None, "y above 0.7", [Some(0.7), None]),
        ("max:y", Some(0.9), None, "y above 0.9", [Some(0.9), None]),
        ("min:y", None, None, "y below 0.15", [None, Some(0.15)]),
        ("min:y", Some(0.9), Some(0.4), "y below 0.4", [None, Some(0.4)]),
    ] {
        let options = Options { objective: Some(objective.into()), high, low, ..Options::default() };
        let found = Analysis::of(&table(&text), &options).unwrap();
        assert!(words(&found).contains(&format!("Failing means {rule},")));
        let limit = &found.discovery.unwrap().regions[0].limits["x1"];
        assert_eq!([limit.min, limit.max].map(|end| end.map(|own| (own * 20.0).round() / 20.0)), limits);
    }
}

#[test]
fn a_large_table_is_sampled_but_counted_in_full_and_keeps_its_rare_failures() {
    let text = drawn("max:y", 60_000, 4, |x| flag(x[0] > 0.97 && x[2] < 0.04));
    let found = analysis(&text);
    recount(&table(&text), &found);
    let region = &found.discovery.as_ref().unwrap().regions[0];
    assert!(limited(region) == ["x0", "x2"] && region.coverage > 0.9 && region.density > 0.9, "{region:?}");
    assert!(words(&found).contains("25,000 others, drawn at random") && words(&found).contains("10,000 other rows"));
}

#[test]
fn too_little_data_for_one_part_is_said_and_the_others_go_on() {
    let rows: String = (0..100).map(|row| format!("{},{row}\n", u8::from(row >= 88))).collect();
    let found = analysis(&format!("max:y,a\n{rows}"));
    assert!(words(&found).contains("Too little data: this needs 20 failing rows"));
    assert!(
        found.classes.unwrap().classes.is_empty()
            && found.boxes.len() > 1
            && found.importance.unwrap().parameters.len() == 1
    );
    let found = analysis("min:y,min:z,a\n1,2,3\n2,1,4\n");
    assert_eq!((words(&found).matches("Too little data").count(), found.boxes.len()), (4, 0));
}

#[test]
fn an_unbroken_front_is_one_cluster_and_its_settings_are_described() {
    let found = analysis(&drawn("min:y,max:z,mode,defer", 400, 3, |x| {
        let (mode, defer) = (if x[0] < 0.5 { "thrifty" } else { "quick" }, x[1] < 0.8);
        format!("{},{},{mode},{}", 10.0 * x[0] + if defer { 0.0 } else { 20.0 }, x[0], flag(defer))
    }));
    let found = found.clusters.unwrap();
    let [cluster] = &found.clusters[..] else { panic!("{:?}", found.clusters) };
    let [(term, slope), others @ ..] = &cluster.fits[0].coefficients[..] else { panic!("{cluster:?}") };
    assert!(term == "x0" && (slope - 10.0).abs() < 0.2 && others.iter().all(|other| other.1.abs() < 0.05));
    assert_eq!(found.shared, [Condition::values("defer", vec![1.into()])]);
    let mode = &found.colourings[0];
    for (member, code) in found.points.iter().zip(&mode.codes) {
        let expected = if member.point.values[1] < 0.5 { "mode = thrifty" } else { "mode = quick" };
        assert_eq!(mode.levels[usize::from(*code)].to_string(), expected);
    }
    // The front has x1 below 0.8, out of a range that runs to 1.
    let violin = found.violins.iter().find(|own| own.parameter == "x1").unwrap();
    assert!(
        (violin.quartiles[1] - 0.4).abs() < 0.06 && violin.outline[24] > 0.5 && violin.outline[58] < 0.01,
        "{violin:?}"
    );
}

#[test]
fn failures_that_differ_only_in_bystanders_are_one_class() {
    // Two lineages, told apart by three settings that do nothing. Each is commoner among failures than elsewhere.
    let found = analysis(&drawn("max:y,a,b,c", 1500, 3, |x| {
        let lineage = flag(x[1] < if x[0] > 0.7 { 0.5 } else { 0.2 });
        format!("{},{lineage},{lineage},{lineage}", flag(x[0] > 0.7))
    }));
    let classes = found.classes.unwrap();
    assert!(classes.parameters.len() >= 4 && classes.classes.len() == 1, "{:?}", classes.classes);
    assert_eq!((limited(&classes.classes[0].region), classes.classes[0].described), (vec!["x0"], 1.0));
}

#[test]
fn a_box_keeps_its_causes_where_most_rows_fail_and_noise_gets_a_warning() {
    let found = analysis(&drawn("max:y", 3000, 8, |x| flag(x[1] > 0.02 && x[5] < 0.98)));
    assert_eq!(limited(&found.discovery.as_ref().unwrap().regions[0]), ["x1", "x5"]);
    assert!(!words(&found).contains("explains little"));
    let found = analysis(&drawn("max:y", 3000, 8, |x| flag(((x[0] * 1e4).round() as u32).is_multiple_of(3))));
    assert!(words(&found).contains("explains little"));
}

#[test]
fn a_value_that_nearly_every_row_has_is_peeled_down_to() {
    let level = |x: &[f64]| if x[0] < 0.94 { 3 } else { (x[0] * 1e4) as u32 % 6 };
    let text = drawn("max:y,level", 2000, 1, |x| format!("{},{}", flag(level(x) == 3), level(x)));
    let options = Options { parameters: Some(vec!["level".into()]), ..Options::default() };
    let region = &Analysis::of(&table(&text), &options).unwrap().discovery.unwrap().regions[0];
    assert_eq!((region.in_words().as_str(), region.coverage, region.density), ("level = 3", 1.0, 1.0));
}

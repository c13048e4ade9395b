use crate::scratch::{Row, Scratch, number};

fn hypervolume(scratch: &Scratch, file: &str, reference: &str) -> f64 {
    scratch.json(&format!("analyze {file} --reference {reference}"))["front"]["hypervolume"].as_f64().unwrap()
}

#[test]
fn each_test_problem_is_its_published_formula() {
    let scratch = Scratch::new();
    let root = 0.25f64.sqrt();
    // Each has its other variables at their optimum, and then one of them away from it.
    for (model, variables, optimum, on_front, away) in [
        ("zdt1", 30, 0.0, vec![0.25, 1.0 - root], 1.0 + 9.0 / 29.0 - (0.25f64 * (1.0 + 9.0 / 29.0)).sqrt()),
        ("zdt2", 30, 0.0, vec![0.25, 0.9375], 1.0 + 9.0 / 29.0 - 0.0625 / (1.0 + 9.0 / 29.0)),
        ("zdt3", 30, 0.0, vec![0.25, 0.25], 0.75 + 9.0 / 29.0 - (0.25f64 * (1.0 + 9.0 / 29.0)).sqrt()),
        ("zdt4", 10, 0.0, vec![0.25, 0.5], 2.0 - 0.5f64.sqrt()),
        ("zdt6", 10, 0.0, vec![0.632_120_558_8, 0.600_423_599_1], 6.131_664_596_5),
        ("dtlz1", 7, 0.5, vec![0.0625, 0.0625, 0.375], 0.0625 * 26.0),
        ("dtlz2", 12, 0.5, vec![0.653_281_482_4, 0.653_281_482_4, 0.382_683_432_4], 0.816_601_853_0),
    ] {
        let objectives = |last: f64| {
            let others: String = (2..variables).map(|index| format!("--set x{index}={optimum} ")).collect();
            let metrics = scratch
                .json(&format!("simulate --model {model} --set x1=0.25 {others} --set x{variables}={last}"))["metrics"]
                .clone();
            metrics.as_object().unwrap().values().map(|value| value.as_f64().unwrap()).collect::<Vec<f64>>()
        };
        let found = objectives(optimum);
        assert!(
            found.len() == on_front.len() && found.iter().zip(on_front).all(|(a, b)| (a - b).abs() < 1e-9),
            "{model}: {found:?}"
        );
        assert!((objectives(1.0)[1] - away).abs() < 1e-9, "{model}: {:?}", objectives(1.0));
    }
}

#[test]
fn the_larger_spheres_halve_their_squares_from_the_last_objective_to_the_second() {
    let scratch = Scratch::new();
    for (objectives, last_variable) in [(5, 14), (10, 19)] {
        // Every angle is at its nominal 45°, and the last variable makes the radius 1.25.
        let printed = scratch.json(&format!("simulate --model dtlz2-{objectives} --set x{last_variable}=1"));
        for number in 1..=objectives {
            let expected = 1.25 / f64::from(1 << (objectives + 1 - number.max(2))).sqrt();
            assert!((printed["metrics"][format!("f{number}")].as_f64().unwrap() - expected).abs() < 1e-12);
        }
    }
}

#[test]
fn nsga3_finds_more_of_a_front_of_many_objectives_than_nsga2() {
    let scratch = Scratch::new();
    let share = |algorithm: &str| {
        scratch.succeed(&format!(
            "--model dtlz2-5 --generations 100 --seed 1 --algorithm {algorithm} --out {algorithm}.csv"
        ));
        // The front dominates all but a 32nd of the unit ball, whose volume is 8π²/15.
        let whole = 1.61051 - std::f64::consts::PI * std::f64::consts::PI / 60.0;
        hypervolume(&scratch, &format!("{algorithm}.csv"), "1.1,1.1,1.1,1.1,1.1") / whole
    };
    let (third, second) = (share("nsga3"), share("nsga2"));
    assert!((0.9..1.0).contains(&third) && third > second + 0.03, "{third} and {second}");
}

#[test]
fn nsga2_nears_the_true_front_where_random_search_does_not() {
    let scratch = Scratch::new();
    // Under 1.1 in each objective, zdt1's front dominates 0.21 + 2/3, and dtlz2's all but an eighth of the unit ball.
    for (model, reference, whole) in
        [("zdt1", "1.1,1.1", 0.21 + 2.0 / 3.0), ("dtlz2", "1.1,1.1,1.1", 1.331 - std::f64::consts::PI / 6.0)]
    {
        let share = |algorithm: &str| {
            scratch.succeed(&format!("--model {model} --generations 100 --seed 1 {algorithm} --out run.csv --force"));
            hypervolume(&scratch, "run.csv", reference) / whole
        };
        assert!((0.96..1.0).contains(&share("")) && share("--algorithm random") < 0.6);
    }
}

#[test]
fn each_nsga_gives_one_file_on_any_threads_resumed_or_not_and_each_control_changes_it() {
    let study = "--model htc --set Days=3 --set Computers=50 --population 9 --seed 2";
    assert_ne!(same_file_every_way(study), same_file_every_way(&format!("{study} --algorithm nsga3")));
    Scratch::new().refuse(&format!("{study} --algorithm ga"), "takes one objective, not 2; use nsga2");
}

fn same_file_every_way(study: &str) -> String {
    let scratch = Scratch::new();
    scratch.succeed(&format!("{study} --generations 6 --threads 1 --out whole.csv"));
    scratch.succeed(&format!("{study} --generations 3 --threads 7 --out run.csv"));
    let short = scratch.read("run.csv");
    scratch.write("run.csv", &short[..short.len() - 900]);
    scratch.succeed("--resume run.csv --generations 6");
    assert_eq!(scratch.read("run.csv"), scratch.read("whole.csv"));
    assert_eq!(scratch.json("analyze run.csv")["duplicates"], 0);
    assert_eq!(scratch.json("simulate --from run.csv --row 6:9")["matches_row"], true);
    for control in ["--crossover-rate 0.5", "--crossover-index 2", "--mutation-index 2", "--mutation 0.5"] {
        scratch.succeed(&format!("{study} --generations 6 --out other.csv --force {control}"));
        assert_ne!(scratch.read("other.csv"), scratch.read("whole.csv"));
    }
    scratch.read("whole.csv")
}

#[cfg(unix)]
#[test]
fn a_program_with_two_objectives_gets_nsga2_and_its_whole_front_is_found() {
    let scratch = Scratch::new();
    let study = "[simulator]\nprotocol = 'once'\ncommand = ['sh', '-c', 'test $1 != c || exit 1; echo gain $0; echo cost $(($0 * $0 + ${#1}))', '{n}', '{kind}']\n\
        [search]\nobjectives = ['max:gain', 'min:cost']\npopulation = 12\ngenerations = 5\nseed = 1\n\
        [parameters]\nn = { min = 0, max = 7, step = 1 }\nkind = ['bbb', 'a', 'c', 'dddd', 'eeeee']";
    scratch.write("s.toml", study);
    let summary = scratch.json("--study s.toml");
    let front: Vec<_> =
        summary["front"]["points"].as_array().unwrap().iter().map(|point| point["values"].clone()).collect();
    assert_eq!(front, (0..8).rev().map(f64::from).map(|n| serde_json::json!([n, n * n + 1.0])).collect::<Vec<_>>());
    // Each of the 40 scenarios is run once, but one that failed may be tried again when it comes up.
    let failed_again = scratch.read("s-1.errors.log").lines().filter(|line| line.starts_with("row ")).count() - 8;
    assert!(
        summary["simulations"] == 40 + failed_again && scratch.read("s-1.study.toml").contains("algorithm = \"nsga2\"")
    );
}

const WORKED: &str = "generation,individual,min:energy,max:speed,x,status\n\
    1,1,8,5,a,ok\n1,2,2,1,b,ok\n1,3,,,c,error\n2,1,4,4,d,ok\n2,2,5,3,e,ok\n3,1,4,4,f,ok\n3,2,3,2,g,ok\n";

#[test]
fn a_front_worked_out_here_with_its_growth_and_its_choices() {
    let scratch = Scratch::new();
    scratch.write("t.csv", WORKED);
    let front = scratch.json("analyze t.csv --reference 10,0")["front"].clone();
    // Strips of energy 2 to 3, 3 to 4, 4 to 8 and 8 to 10 have heights 1, 2, 4 and 5.
    assert_eq!(front["hypervolume_by_generation"], serde_json::json!([[1, 16.0], [2, 28.0], [3, 29.0]]));
    let chosen = |flags: &str| {
        let choices = scratch.json(&format!("analyze t.csv {flags}"))["front"]["choices"].clone();
        choices
            .as_array()
            .unwrap()
            .iter()
            .map(|choice| format!("{} {}", choice["label"], choice["settings"][0]).replace('"', ""))
            .collect::<Vec<_>>()
    };
    // Scaled, b is (1, 0), g (5/6, 1/4), d (2/3, 3/4) and a (0, 1).
    assert_eq!(chosen(""), ["least energy b", "most speed a", "balanced d"]);
    assert_eq!([&chosen("--weights 3,1")[2], &chosen("--weights 1,3")[2]], ["balanced b", "balanced a"]);
    assert!(scratch.succeed("analyze t.csv --report t.html").contains("least energy  most speed  balanced"));
    assert_eq!(scratch.read("t.html").matches("</svg>").count(), 4);
    scratch.refuse("analyze t.csv --weights 1", "one finite number for each of two or more objectives; the file has 2");
    scratch.refuse("analyze t.csv --weights -1,2", "weights cannot be negative");
}

#[test]
fn thin_or_extreme_fronts_give_charts_and_no_nan() {
    let scratch = Scratch::new();
    for rows in
        ["1,1\n", "1,1\n1,1\n", "0,5\n1,5\n", "1,\n", "-1.7e308,1.7e308\n1.7e308,-1.7e308\n", "1,9e6\n2,3\n3,2\n4,1\n"]
    {
        scratch.write("t.csv", format!("min:a,min:b\n{rows}"));
        let json = scratch.succeed("analyze t.csv --json --report t.html --force");
        assert!(!scratch.read("t.html").contains("NaN") && !json.contains("\"hypervolume\": null"), "{rows}");
    }
}

#[test]
fn the_estimate_for_many_objectives_is_close_to_a_known_volume() {
    let scratch = Scratch::new();
    // Two boxes of volume 4 share a half of it, behind many rows that add nothing.
    scratch
        .write("t.csv", format!("max:a,max:b,max:c,max:d,max:e\n2,2,1,1,1\n2,1,2,1,1\n{}", "1,1,1,1,1\n".repeat(500)));
    assert!((hypervolume(&scratch, "t.csv", "0,0,0,0,0") - 6.0).abs() < 0.1);
    assert!(scratch.succeed("analyze t.csv").contains("the hypervolume is estimated"));
}

#[test]
fn the_energy_breakdown_adds_up_from_computers_to_clusters_to_the_metrics() {
    let scratch = Scratch::new();
    let metrics =
        scratch.json("simulate --model htc-sim --set Days=4 --seed 1 --breakdown energy.csv")["metrics"].clone();
    let rows = scratch.rows("energy.csv");
    let tasks_kwh = |keep: &dyn Fn(&Row) -> bool| {
        rows.iter()
            .filter(|row| keep(row))
            .map(|row| number(row, "useful_kwh") + number(row, "wasted_kwh"))
            .sum::<f64>()
    };
    assert_eq!(rows.len(), 1 + 35 + 1300);
    for level in ["pool", "cluster", "computer"] {
        assert!(
            (tasks_kwh(&|row| row["level"] == level) / 1000.0 - metrics["energy_mwh"].as_f64().unwrap()).abs() < 1e-9
        );
    }
    assert!(
        (tasks_kwh(&|row| row["cluster"] == "room-07") - 2.0 * tasks_kwh(&|row| row["name"] == "room-07")).abs() < 1e-9
    );
    scratch.refuse("simulate --model zdt1 --breakdown zdt1.csv", "zdt1 has no finer results");
}

//! Random studies under every algorithm, held to their rules by plain code that shares nothing with the expressions.

use crate::causes::{Inquiry, Options};
use crate::run::{Job, Run};
use crate::sim::Stream;
use crate::space::{Scenario, Value};
use crate::study::{Overrides, Study, StudyFile};
use crate::testing::{number, play, program};
use crate::tuples::Table;

/// A scenario as the test sees it.
struct Plant {
    valves: Vec<f64>,
    is_on: bool,
    speed: Option<f64>,
    low: f64,
    high: f64,
    queue: f64,
}

impl Plant {
    fn of(scenario: &Scenario) -> Plant {
        let valves =
            scenario.iter().filter(|(name, _)| name.starts_with("valve")).filter_map(|(_, value)| value.as_number());
        let is_on = scenario.get("pump") == Some(&"on".into());
        let [speed, low, high, queue] = ["speed", "low", "high", "queue"].map(|name| number(scenario, name));
        assert!(is_on || speed == 1.0, "an inactive parameter is at its nominal value");
        Plant { valves: valves.collect(), is_on, speed: is_on.then_some(speed), low, high, queue }
    }

    fn open(&self) -> f64 {
        self.valves.iter().sum()
    }

    fn changes(&self) -> f64 {
        let others = [
            self.is_on,
            self.speed.is_some_and(|speed| speed != 1.0),
            self.low != 1.0,
            self.high != 3.0,
            self.queue != 2.0,
        ];
        self.open() + others.into_iter().map(f64::from).sum::<f64>()
    }

    fn harm(&self) -> f64 {
        self.open() + self.speed.unwrap_or(0.0) + self.low / 2.0
    }
}

type Rule = (&'static str, fn(&Plant) -> bool);

const CONSTRAINTS: [Rule; 9] = [
    ("sum(valve) <= 2", |p| p.open() <= 2.0),
    ("low < high", |p| p.low < p.high),
    ("high - low == 2", |p| p.high - p.low == 2.0),
    ("speed * queue <= 4", |p| p.speed.is_none_or(|speed| speed * p.queue <= 4.0)),
    ("valve[0] implies pump == 'on'", |p| p.valves[0] == 0.0 || p.is_on),
    ("not (valve[1] and valve[2])", |p| p.valves[1] * p.valves[2] == 0.0),
    ("queue in (1, 2, 3) or low > 3", |p| p.queue <= 3.0 || p.low > 3.0),
    ("sum(valve) + (pump == 'on') < high", |p| p.open() + f64::from(p.is_on) < p.high),
    ("abs(low - 2) + max(valve) <= 2", |p| (p.low - 2.0).abs() + f64::from(p.open() > 0.0) <= 2.0),
];

/// The study, and whether a plant keeps to its rules.
fn random_study(algorithm: &str, stream: &mut Stream) -> (Study, impl Fn(&Plant) -> bool + use<>) {
    let chosen: Vec<Rule> = CONSTRAINTS.into_iter().filter(|_| stream.chance(0.35)).collect();
    let most = stream.coin().then(|| stream.between(1, 4));
    let (skips, limits_cost) = (stream.coin(), stream.coin());
    let mut texts: Vec<String> = chosen.iter().map(|(text, _)| format!("\"{text}\"")).collect();
    texts.extend(limits_cost.then(|| "'cost <= 4.5'".into()));
    let mut search =
        format!("algorithm = '{algorithm}'\nseed = {}\nconstraints = [{}]\n", stream.below(999), texts.join(", "));
    search += "population = 12\ngenerations = 6\nthreshold = 2.2\nreboot_after = 4\nmutation = 0.1\n";
    search += if algorithm == "auto" { "budget = 60\n" } else { "budget = 400\n" };
    search.extend((algorithm == "auto" && stream.coin()).then_some("objectives = ['max:y', 'min:cost']\n"));
    search.extend(most.map(|most| format!("max_changes = {most}\n")));
    search.extend(skips.then_some("skip = [{ pump = 'on', 'valve[1]' = 1 }]\n"));
    search.extend(algorithm.starts_with("nsga").then_some("objectives = ['max:y', 'min:cost']"));

    let is_sweep = algorithm == "sweep";
    let (valves, queue) = if is_sweep { (3, 3) } else { (stream.between(3, 40), 500) };
    let mut step = |step: &str| if is_sweep || stream.coin() { format!(", step = {step}") } else { String::new() };
    let parameters = format!(
        "speed = {{ min = 0, max = 2{}, nominal = 1, when = \"pump == 'on'\" }}\n\
         valve = {{ count = {valves}, values = [0, 1], nominal = 0 }}\npump = {{ values = ['on', 'off'], nominal = 'off' }}\n\
         low = {{ min = 0, max = 4{}, nominal = 1 }}\nhigh = {{ min = 1, max = 5{}, nominal = 3 }}\n\
         queue = {{ min = 1, max = {queue}, scale = 'log', integer = true, nominal = 2 }}",
        step("1"),
        step("1"),
        step("2")
    );
    let is_allowed = move |plant: &Plant| {
        chosen.iter().all(|(_, holds)| holds(plant))
            && most.is_none_or(|most| plant.changes() <= f64::from(most))
            && !(skips && plant.is_on && plant.valves[1] == 1.0)
    };
    (program(&search, &parameters).unwrap(), is_allowed)
}

fn answer(job: &Job) -> Vec<(&'static str, f64)> {
    let plant = Plant::of(&job.scenario);
    vec![("y", plant.harm()), ("cost", plant.high + plant.open())]
}

#[test]
fn no_algorithm_simulates_what_is_ruled_out_and_each_resumes_to_the_same_rows() {
    let (mut stream, mut infeasible, mut explained) = (Stream::new(1, "studies"), 0, 0);
    for algorithm in
        [["ga", "nsga2", "random", "sweep", "hunt"].repeat(25), vec!["nsga3"; 25], vec!["auto"; 25]].concat()
    {
        let (study, is_allowed) = random_study(algorithm, &mut stream);
        let checked = |job: &Job| {
            assert!(is_allowed(&Plant::of(&job.scenario)), "{:?} in {study:?}", job.scenario);
            answer(job)
        };
        let mut run = Run::new(&study);
        let file = String::from_utf8(run.header()).unwrap() + &play(&study, &mut run, checked);

        let (table, limits_cost) = (Table::read("rows", file.as_bytes()).unwrap(), study.to_toml().contains("4.5"));
        let rows: Vec<_> = table.ids.iter().map(|id| table.recorded_row(&study, *id).unwrap()).collect();
        for (index, row) in rows.iter().enumerate() {
            let plant = Plant::of(&row.scenario);
            assert_eq!(table.column("speed", true).unwrap().cells.get(index), plant.speed.map(Value::from));
            assert_eq!(row.status.name() == "infeasible", limits_cost && plant.high + plant.open() > 4.5);
            infeasible += usize::from(row.status.name() == "infeasible");
        }

        let saved = StudyFile::read("saved", run.saved_study().as_bytes()).unwrap();
        let (again, cut) =
            (Study::resolve(&saved, &Overrides::default(), 0).unwrap(), stream.index(file.len() - 1) + 1);
        let mut resumed = Run::resume(&again, &saved, "cut", &file.as_bytes()[..cut]).unwrap();
        let start = if resumed.sound_bytes == 0 { run.header().len() } else { resumed.sound_bytes as usize };
        assert!(file[..start].to_owned() + &play(&again, &mut resumed.run, answer) == file, "{study:?}");

        let worst =
            rows.iter().max_by(|a, b| Plant::of(&a.scenario).harm().total_cmp(&Plant::of(&b.scenario).harm())).unwrap();
        let mut inquiry = Inquiry::explain(&study, &worst.scenario, &Options::default()).unwrap();
        while let Some(jobs) = inquiry.ask() {
            let readings = |job| crate::models::Readings {
                numbers: checked(job).into_iter().map(|(name, number)| (name.into(), number)).collect(),
                series: Vec::new(),
            };
            inquiry.tell(jobs.iter().map(|job| study.outcome_of(&job.scenario, &readings(job))).collect());
        }
        for mode in inquiry.report().modes.iter().chain(run.inquiry_report().iter().flat_map(|report| &report.modes)) {
            let is_cause = |name: &str| mode.causes.iter().any(|(own, _)| own == name);
            assert!(is_cause("pump") || !is_cause("speed"), "an inactive parameter is a cause in {mode:?}");
            explained += 1;
        }
    }
    assert!(infeasible > 1000 && explained > 20, "{infeasible} infeasible rows, and {explained} modes");
}

#[test]
fn searches_climb_to_the_best_that_the_constraints_leave() {
    let weights = |scenario: &Scenario| {
        scenario.values().iter().zip(0..).map(|(on, weight)| on.as_number().unwrap() * f64::from(weight)).sum()
    };
    for (search, best) in [
        ("constraints = ['sum(line) <= 2']", 34.0 + 33.0),
        ("constraints = ['sum(line) <= 2', 'cost <= 50']", 50.0),
        ("constraints = ['cost <= 20']", 20.0),
    ] {
        for algorithm in ["ga", "nsga2", "nsga3"] {
            let search =
                format!("{search}\nalgorithm = '{algorithm}'\npopulation = 40\ngenerations = 60\nmutation = 0.02");
            let study = program(&search, "line = { count = 35, values = [0, 1] }").unwrap();
            let rows = play(&study, &mut Run::new(&study), |job| {
                vec![("y", weights(&job.scenario)), ("cost", weights(&job.scenario))]
            });
            let feasible = rows
                .lines()
                .filter(|row| row.ends_with(",ok"))
                .map(|row| row.split(',').nth(2).unwrap().parse().unwrap());
            assert_eq!(feasible.reduce(f64::max), Some(best), "{search}");
        }
    }
}

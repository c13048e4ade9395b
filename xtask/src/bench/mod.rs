//! Measures Antifit beside its peers, in one run on one machine, and prints the ratios.

mod cloud;
mod ours;
mod peers;
mod rivals;
mod scaling;
mod table;

use crate::{process, setup, site, wheel};
use anyhow::Result;
use clap::ValueEnum;
use ours::Ours;
pub use ours::weigh;
use table::Row;

#[derive(Clone, Copy, ValueEnum)]
pub enum Job {
    /// NSGA-II on zdt1, beside pygmo, pymoo and rustuna
    Nsga2,
    /// The genetic algorithm on onemax, beside DEAP
    Ga,
    /// The event queue, beside a binary heap and SimPy
    Queue,
    /// Two threads against one, on cloud
    Threads,
    /// Chromium against native, on cloud
    Browser,
    /// Time and memory at ten times the generations, the population and the cloud
    Scaling,
    /// The full cloud search on two threads, which takes minutes
    Cloud,
    /// The site on large files. It runs only if named, and prints a table of its own
    Site,
    /// Hunts on a power grid and a water network, beside brute force. It too runs only if named
    Modes,
    /// The search on a budget, beside CMA-ES, Optuna, Nevergrad, SciPy and pymoo. The first time takes hours, so it too must be named
    Budget,
    /// The Python package's cost for each run, beside Optuna. It too must be named
    Python,
    /// Estimates of risk, beside OpenTURNS. It too must be named
    Risk,
}

/// Runs these jobs, or the usual ones if there are none. One that fails does not cost the others their figures.
pub fn run(jobs: &[Job], options: &[String]) -> Result<()> {
    let ours = Ours::build()?;
    let (mut rows, mut failed) = (Vec::new(), Vec::new());
    let usual: Vec<Job> = Job::value_variants()
        .iter()
        .copied()
        .filter(|job| !matches!(job, Job::Site | Job::Modes | Job::Budget | Job::Python | Job::Risk))
        .collect();
    for job in if jobs.is_empty() { &usual } else { jobs } {
        let name = job.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        eprintln!("Measuring `{name}`.");
        match measure(*job, &ours, options) {
            Ok(measured) => rows.extend(measured),
            Err(error) => failed.push(format!("`{name}` was not measured: {error:#}")),
        }
    }
    if !rows.is_empty() {
        println!("\n{}", table::text(&rows));
    }
    anyhow::ensure!(failed.is_empty(), failed.join("\n"));
    Ok(())
}

fn measure(job: Job, ours: &Ours, options: &[String]) -> Result<Vec<Row>> {
    match job {
        Job::Nsga2 => rivals::nsga2(ours),
        Job::Ga => rivals::ga(ours),
        Job::Queue => rivals::queue(),
        Job::Threads => cloud::threads(ours),
        Job::Browser => cloud::browser(ours),
        Job::Scaling => scaling::all(ours),
        Job::Cloud => cloud::full_search(ours),
        Job::Site => large_files(ours).map(|()| Vec::new()),
        Job::Budget => on_a_budget(ours, options).map(|()| Vec::new()),
        Job::Python => from_python("python", &["cloudpickle", "optuna"], "xtask/src/bench/python.py", &[]),
        Job::Risk => from_python(
            "risk",
            &["-r", "xtask/src/bench/risk/requirements.txt"],
            "xtask/src/bench/risk/compare.py",
            options,
        ),
        Job::Modes => real_simulators(ours, options).map(|()| Vec::new()),
    }
}

fn real_simulators(ours: &Ours, options: &[String]) -> Result<()> {
    let environment = std::path::absolute(site::target_dir())?.join("python");
    setup::python(&environment)?;
    process::run(
        process::command(setup::interpreter(&environment), &["xtask/src/bench/modes.py"])
            .arg(&ours.program)
            .args(options),
    )
}

fn on_a_budget(ours: &Ours, options: &[String]) -> Result<()> {
    let environment = std::path::absolute(site::target_dir())?.join("budget-peers");
    setup::pip_install(&environment, "the peers", &["-r", "xtask/src/bench/budget/requirements.txt"])?;
    let mut script = process::command(setup::interpreter(&environment), &["xtask/src/bench/budget/main.py"]);
    script.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, "1")));
    process::run(script.arg(&ours.program).args(options))
}

/// Runs a script that uses the Python package, and prints a table of its own.
fn from_python(name: &str, peers: &[&str], script: &str, options: &[String]) -> Result<Vec<Row>> {
    let environment = std::path::absolute(site::target_dir())?.join(format!("{name}-peers"));
    setup::pip_install(&environment, "maturin and the peers", &[&[wheel::MATURIN], peers].concat())?;
    wheel::install(&environment, &wheel::build(&environment, "measured-wheel", &["--profile", "release"])?)?;
    process::run(
        process::command(setup::interpreter(&environment), &[script]).args(options).env("OMP_NUM_THREADS", "1"),
    )?;
    Ok(Vec::new())
}

fn large_files(ours: &Ours) -> Result<()> {
    site::build()?;
    let mut script = process::command("node", &["tests/browser/bench.js"]);
    process::run(script.env("CHROMIUM", setup::browser()?).env("NATIVE_RUN", &ours.program))
}

/// The middle one of an odd number of measurements, by `key`. Each ratio is the middle one of several
/// pairs, so that a change in the machine's speed meets both of its sides.
fn median_by<T>(count: usize, mut measure: impl FnMut() -> Result<T>, key: impl Fn(&T) -> f64) -> Result<T> {
    let mut all = (0..count).map(|_| measure()).collect::<Result<Vec<T>>>()?;
    all.sort_by(|a, b| key(a).total_cmp(&key(b)));
    Ok(all.swap_remove(count / 2))
}

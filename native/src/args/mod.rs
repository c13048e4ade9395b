//! The command line. The core checks the values, so that a flag and a study file get the same messages.

use crate::cause_args::{ExplainArgs, HuntArgs};
use crate::failure::Failure;
use antifit_core::run::MAX_SIMULATION_SEED;
use antifit_core::space::Value;
use antifit_core::study::Overrides;
use antifit_core::tuples::RowId;
use clap::{Args, Parser, Subcommand};
use std::convert::Infallible;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  native-run --population 50 --generations 20       a first search of the cloud model
  native-run --population 200 --generations 500     the paper's search
  native-run --set CreateOrphanControlOn=1          mend one cause, and look for the next
  native-run analyze cloud-1.csv --report run.html  charts of a finished run
  native-run explain cloud-1.csv                    the few settings behind its worst row
  native-run hunt                                   list the distinct failure modes
  native-run simulate --from cloud-1.csv --row 20:1 replay one row
  native-run --resume cloud-1.csv --generations 600 carry on after a crash, or go further
  native-run --model htc                            trade energy against delay, with NSGA-II
  native-run sweep --model heartbeat --vary Nodes=100,1000 --replicates 10
  native-run init                                   start on a simulator of your own

Exit status: 0 done, 1 the run failed, 2 bad input, 130 interrupted.";

/// Searches a simulator's parameters for the settings that break it.
///
/// Without a command, runs a search, writes every run to a tuple file, and names the leading causes.
#[derive(Parser)]
#[command(name = "native-run", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub search: SearchArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run every combination of the --vary values, the rest nominal, and give means with 95% intervals
    Sweep(SweepArgs),
    /// List a study's parameters and its chromosome map
    Params(ParamsArgs),
    /// Run one scenario: the nominal one with changes, or a row of a tuple file
    Simulate(SimulateArgs),
    /// Analyse one tuple file, or several merged
    #[command(alias = "analyse")]
    Analyze(AnalyzeArgs),
    /// Reduce a tuple file's worst row to the few settings that cause its failure
    Explain(ExplainArgs),
    /// Search, explain, exclude and repeat, to list the distinct failure modes
    Hunt(HuntArgs),
    /// Write a commented study to start from, for your own simulator or a built-in model
    Init(InitArgs),
}

pub fn value(text: &str) -> Result<Value, Infallible> {
    Ok(Value::parse(text))
}

/// What to simulate.
#[derive(Args)]
#[command(next_help_heading = "Study")]
pub struct StudyArgs {
    /// A study file, or a built-in one: heartbeat-case-study, heartbeat-inconsistency, heartbeat-load. Flags override it
    #[arg(long, value_name = "FILE")]
    pub study: Option<PathBuf>,
    /// A built-in model: cloud (the default; also koala), heartbeat (also speci) or htc (also htc-sim); test problems: onemax, planted, zdt1 to zdt4, zdt6, dtlz2
    #[arg(long, value_name = "NAME")]
    pub model: Option<String>,
    /// Fix a parameter at any value that the model can run
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Replace a parameter's values: NAME=MIN:MAX:STEP, NAME=A,B,C, or NAME=MIN:MAX for a continuous range
    #[arg(long, value_name = "NAME=VALUES")]
    pub vary: Vec<String>,
    /// The metric to push, as max:NAME or min:NAME. Repeat it for trade-offs [default: the model's own]
    #[arg(long, value_name = "max:NAME")]
    pub objective: Vec<String>,
    /// Decides every random choice [default: drawn, printed and recorded]
    #[arg(long, value_name = "N", value_parser = value, allow_negative_numbers = true)]
    pub seed: Option<Value>,
    /// Simulations to average for each scenario [default: 1]
    #[arg(long, value_name = "N", value_parser = value, allow_negative_numbers = true)]
    pub replicates: Option<Value>,
    /// Seconds that one run of your program may take [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = value, allow_negative_numbers = true)]
    pub timeout: Option<Value>,
    /// Times that a failed run of your program is tried again [default: 0]
    #[arg(long, value_name = "N", value_parser = value, allow_negative_numbers = true)]
    pub retries: Option<Value>,
}

impl StudyArgs {
    pub fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        overrides.model.clone_from(&self.model);
        overrides.set.clone_from(&self.set);
        overrides.vary.clone_from(&self.vary);
        overrides.search.objectives = Some(self.objective.clone()).filter(|objectives| !objectives.is_empty());
        overrides.search.seed.clone_from(&self.seed);
        overrides.search.replicates.clone_from(&self.replicates);
        overrides.timeout.clone_from(&self.timeout);
        overrides.retries.clone_from(&self.retries);
        overrides
    }
}

/// A seed for a user who gave none. It is short enough to type.
pub fn drawn_seed() -> Result<u64, Failure> {
    let bits = getrandom::u32()
        .map_err(|error| Failure::Run(format!("cannot draw a seed ({error}); give one with --seed")))?;
    Ok((bits & MAX_SIMULATION_SEED).into())
}

/// Declares each control once, as a flag and as the study setting of the same name.
macro_rules! control_args {
    ($($(#[doc = $help:literal])+ $control:ident: $value_name:literal,)*) => {
        #[derive(Args)]
        #[command(next_help_heading = "Search")]
        pub struct ControlArgs {
            /// Flip the objective's direction, to look for successes
            #[arg(long)]
            invert: bool,
            $(
                $(#[doc = $help])+
                #[arg(long, value_name = $value_name, value_parser = value, allow_negative_numbers = true)]
                $control: Option<Value>,
            )*
        }

        impl ControlArgs {
            pub fn add_to(&self, overrides: &mut Overrides) {
                overrides.invert = self.invert;
                $(overrides.search.$control.clone_from(&self.$control);)*
            }
        }
    };
}

control_args! {
    /// ga, nsga2, or random as a baseline [default: ga for one objective, nsga2 for more]
    algorithm: "NAME",
    /// Scenarios in a generation [default: 200, or the model's own]
    population: "N",
    /// Generations to run [default: 500, or the model's own]
    generations: "N",
    /// Where a run that crashes or hangs ranks: last, or worst to steer toward such runs [default: last]
    rank_failed: "RANK",
    /// Share of a generation that passes unchanged into the next [default: 0.08]
    elite: "SHARE",
    /// Generations between fresh starts of all but the elite; 0 for never [default: 200]
    reboot_after: "N",
    /// sus (stochastic uniform sampling) or tournament [default: sus]
    selection: "NAME",
    /// Entrants in a tournament [default: 2]
    tournament_size: "N",
    /// Places at which two parents exchange bits [default: 3]
    crossover_points: "N",
    /// adaptive, or a fixed probability that a bit flips, or under NSGA-II that a parameter changes [default: adaptive]
    mutation: "RATE",
    /// Least adaptive mutation rate [default: 0.001]
    min_mutation: "RATE",
    /// Greatest adaptive mutation rate [default: 0.01]
    max_mutation: "RATE",
    /// NSGA-II: probability that a child has two parents [default: 1]
    crossover_rate: "RATE",
    /// NSGA-II: the higher, the nearer children lie to their parents [default: 15]
    crossover_index: "X",
    /// NSGA-II: the higher, the smaller the mutations [default: 20]
    mutation_index: "X",
}

#[derive(Args)]
pub struct WorkerArgs {
    /// Simulations to run at once. The result does not depend on it [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
}

#[derive(Args)]
pub struct SearchArgs {
    #[command(flatten)]
    pub run: RunArgs,
    #[command(flatten)]
    pub controls: ControlArgs,
}

#[derive(Args)]
#[command(
    mut_arg("replicates", |flag| flag.help("Runs of each combination, each with its own seed and row [default: 1]")),
    mut_arg("resume", |flag| flag.help("Carry on with this sweep. A larger --replicates extends it")),
    mut_arg("objective", |flag| flag.help("A metric to tabulate and chart, as max:NAME or min:NAME. Repeat it for more [default: the model's own]"))
)]
pub struct SweepArgs {
    #[command(flatten)]
    pub run: RunArgs,
}

/// What a search and a sweep share.
#[derive(Args)]
pub struct RunArgs {
    /// The tuple file. Its study is saved beside it [default: MODEL-SEED.csv]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Replace those files if they exist
    #[arg(long)]
    pub force: bool,
    /// Carry on with this run. A larger --generations extends it
    #[arg(long, value_name = "FILE", conflicts_with = "force")]
    pub resume: Option<PathBuf>,
    /// At the end, write the findings and charts as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Under mpirun, hand the runs to the other ranks
    #[arg(long, conflicts_with = "threads")]
    pub mpi: bool,
    /// Print the summary as one JSON document
    #[arg(long)]
    pub json: bool,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
    #[command(flatten)]
    pub workers: WorkerArgs,
    #[command(flatten)]
    pub study: StudyArgs,
}

#[derive(Args)]
#[command(mut_arg("seed", |seed| seed.help("Decides where the parameters lie in the chromosome [default: 1]")))]
pub struct ParamsArgs {
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub study: StudyArgs,
}

#[derive(Args)]
#[command(mut_arg("seed", |seed| seed.help("The simulation's seed, as in a tuple file's seed column [default: the row's, or drawn]")))]
pub struct SimulateArgs {
    /// A tuple file to take the scenario and its seed from. Its study must stand beside it, or be named with --study
    #[arg(long, value_name = "FILE", requires = "row")]
    pub from: Option<PathBuf>,
    /// The row of that file
    #[arg(long, value_name = "GENERATION:INDIVIDUAL", requires = "from")]
    pub row: Option<RowId>,
    /// Also write the model's finer results: cloud's or heartbeat's series over time, or htc's energy for each cluster and computer
    #[arg(long, visible_alias = "series", value_name = "FILE.csv")]
    pub breakdown: Option<PathBuf>,
    /// Also draw the model's series over time
    #[arg(long, value_name = "FILE.svg")]
    pub chart: Option<PathBuf>,
    /// Replace those files if they exist
    #[arg(long)]
    pub force: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub workers: WorkerArgs,
    #[command(flatten)]
    pub study: StudyArgs,
}

#[derive(Args)]
pub struct AnalyzeArgs {
    /// Tuple files, other tools' results or plain tables. Several are merged, with columns matched by name
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Rows above this are high [default: 0.70, or a quantile if that leaves too few]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub high: Option<f64>,
    /// Rows below this are low [default: 0.15, or a quantile if that leaves too few]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub low: Option<f64>,
    /// The columns that are inputs [default: every parameter that varies]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub parameters: Option<Vec<String>>,
    /// The result to analyse, as NAME, max:NAME or min:NAME. Repeat it for a front [default: the file's own]
    #[arg(long, value_name = "NAME")]
    pub objective: Vec<String>,
    /// With several objectives, each one's weight in the balanced choice [default: equal]
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    pub weights: Option<Vec<f64>>,
    /// With several objectives, the point from which to measure the hypervolume [default: a little beyond the front]
    #[arg(long, value_name = "A,B", value_delimiter = ',', allow_hyphen_values = true)]
    pub reference: Option<Vec<f64>>,
    /// Give each combination's mean and interval, even if the rows do not look like a sweep's
    #[arg(long)]
    pub sweep: bool,
    /// Settings to list from each end of D
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub top: usize,
    /// Also write the findings and charts as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Replace the report if it exists
    #[arg(long)]
    pub force: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct InitArgs {
    /// The study to write [default: study.toml]
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// The same as FILE
    #[arg(long, value_name = "FILE", conflicts_with = "file")]
    pub out: Option<PathBuf>,
    /// Start from a built-in model's ranges
    #[arg(long, value_name = "NAME", conflicts_with_all = ["protocol", "command"])]
    pub model: Option<String>,
    /// lines for a script that you can change, once for a program that you cannot [default: lines]
    #[arg(long, value_name = "NAME", value_parser = ["lines", "once"], hide_possible_values = true)]
    pub protocol: Option<String>,
    /// Replace the study if it exists
    #[arg(long)]
    pub force: bool,
    /// Your simulator's command [default: a small Python simulator, written beside the study]
    #[arg(last = true)]
    pub command: Vec<String>,
}

//! The flags that override a study.

use crate::failure::Failure;
use antifit_core::run::MAX_SIMULATION_SEED;
use antifit_core::space::Value;
use antifit_core::study::Overrides;
use clap::Args;
use std::convert::Infallible;
use std::path::PathBuf;

pub fn value(text: &str) -> Result<Value, Infallible> {
    Ok(Value::parse(text))
}

/// What to simulate.
#[derive(Args, Default)]
#[command(next_help_heading = "Study")]
pub struct StudyArgs {
    /// A study file, or a built-in one: cloud-first, cloud-second, cloud-third, cloud-fourth, heartbeat-case-study, heartbeat-inconsistency, heartbeat-load. Flags override it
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

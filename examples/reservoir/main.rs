//! A model in Rust, with all of `native-run` around it:
//!
//!     cargo run --release --example reservoir -- --population 50 --generations 20
//!
//! A town draws on a reservoir that is fed by a river with wet and dry spells. How often does it run short?

use antifit_core::models::{Metric, Model, ModelInfo, Outcome};
use antifit_core::space::{Domain, DomainError, Parameter, Scenario, Value};
use rand::{RngExt, SeedableRng};
use std::process::ExitCode;

const MONTHS: u32 = 1200;

struct Reservoir(ModelInfo);

impl Reservoir {
    /// Volumes are in months of the river's mean flow.
    fn new() -> Result<Reservoir, DomainError> {
        let parameters = vec![
            Parameter::new("capacity", Domain::grid(2.0, 12.0, 2.0)?).with_nominal(10),
            Parameter::new("demand", Domain::grid(0.5, 0.9, 0.1)?).with_nominal(0.6),
            Parameter::new("evaporation", Domain::grid(0.0, 0.03, 0.01)?).with_nominal(0.01),
            Parameter::new("spell_months", Domain::grid(2.0, 14.0, 4.0)?).with_nominal(6),
            Parameter::new("dry_flow", Domain::grid(0.2, 0.8, 0.2)?).with_nominal(0.6),
        ];
        let metrics = vec![Metric::new("shortage", "Share of the months in which demand was not met.")];
        Ok(Reservoir(ModelInfo::new("reservoir", parameters, metrics)))
    }
}

impl Model for Reservoir {
    fn info(&self) -> &ModelInfo {
        &self.0
    }

    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome {
        // A panic, such as this one after `--set demand=high`, costs one row and not the search.
        let [capacity, demand, evaporation, spell_months, dry_flow] =
            ["capacity", "demand", "evaporation", "spell_months", "dry_flow"].map(|name| {
                scenario.get(name).and_then(Value::as_number).unwrap_or_else(|| panic!("{name} is no number"))
            });
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed.into());
        let (mut stored, mut is_dry, mut short_months) = (capacity, false, 0);
        for _ in 0..MONTHS {
            is_dry ^= random.random::<f64>() < 1.0 / spell_months;
            stored = stored * (1.0 - evaporation) + if is_dry { dry_flow } else { 2.0 - dry_flow };
            short_months += u32::from(stored < demand);
            stored = (stored - demand).max(0.0).min(capacity);
        }
        Outcome::ok(vec![f64::from(short_months) / f64::from(MONTHS)])
    }
}

fn main() -> Result<ExitCode, DomainError> {
    Ok(antifit_native::main_with(Reservoir::new()?))
}

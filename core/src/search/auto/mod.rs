//! `auto`: a search for when runs are few, which needs no tuning. Each run is chosen with a fit to the earlier ones.
//!
//! Every row is a generation of its own, and is chosen from the rows that lie `population` or more before it.
//! That many runs can so be under way at once, while the order in which they end changes nothing.

mod archive;
mod confirm;
mod cube;
mod design;
mod features;
mod forecast;
mod guide;
mod moves;
mod several;
mod single;
mod stages;
#[cfg(test)]
mod tests;
mod turns;

use super::FailedRank;
use super::generations::check_size;
use crate::procedure::{
    Context, Definition, Length, Objective, Observed, Plan, Problem, Procedure, Request, Seeding, controls,
};
use crate::space::Limits;
use crate::text::grouped;
use archive::Measured;
use stages::{Brief, Stages};

const DEFAULT_BUDGET: u32 = 500;
/// Every run's parameters stay in memory.
const MAX_VALUES: u64 = 50_000_000;

controls! {
    /// Both are keys of the other searches too, whose help covers them.
    AutoControls {
        /// Runs that may be under way at once
        population: u32 = 1, "N", Limits::Whole(1.0, 100_000.0);
        /// Where a run that crashes or hangs ranks
        rank_failed: FailedRank = FailedRank::Last, "RANK", Limits::None;
    }
}

pub(crate) const AUTO: Definition = Definition {
    name: "auto",
    controls: &[AutoControls::DECLARED],
    length: Length::Budget,
    judges_failures: false,
    settle,
    start: |plan| Box::new(Auto::new(plan)),
};

/// Each run that is under way is one that the next cannot learn from, so few are, unless the budget is large.
fn default_population(budget: u32) -> u32 {
    ((budget.isqrt() + 2) / 4).clamp(2, 64).min(budget)
}

fn settle(plan: &mut Plan, context: &Context<'_>) -> Result<(), Problem> {
    let is_own = |key: &&&str| AutoControls::DECLARED.iter().any(|control| control.key == **key);
    if let Some(flag) = context.flags.iter().find(|key| !is_own(key)) {
        let flag = flag.replace('_', "-");
        return Err(Problem::Conflict(format!(
            "a search on a budget takes no --{flag}; leave out that, or the budget"
        )));
    }
    let budget = *plan.budget.get_or_insert(DEFAULT_BUDGET);
    plan.history.earlier_budgets.retain(|earlier| *earlier < budget);
    if !context.gives_population {
        plan.controls.set("population", f64::from(default_population(budget)).into());
    }
    plan.controls.set("generations", f64::from(budget).into());
    let values = u64::from(budget) * plan.space.parameters().len() as u64;
    if values > MAX_VALUES {
        let (values, limit) = (grouped(values), grouped(MAX_VALUES));
        return Err(Problem::TooLarge(format!("budget × parameters is {values}, over the limit of {limit}")));
    }
    check_size(plan)
}

struct Auto {
    stages: Stages,
    population: usize,
    scale: Scale,
}

impl Auto {
    fn new(plan: &Plan) -> Auto {
        let AutoControls { population, rank_failed } = AutoControls::of(&plan.controls);
        let budgets = plan.history.earlier_budgets.iter().chain(&plan.budget);
        let brief = Brief {
            space: plan.space.clone(),
            seed: plan.seed,
            objectives: plan.objectives.len(),
            population: population as usize,
            budgets: budgets.map(|budget| *budget as usize).collect(),
            deterministic: plan.deterministic,
        };
        let mut scale = Scale { objectives: plan.objectives.clone(), rank_failed, ranges: Vec::new(), constraints: 0 };
        // Another tool's table may lack an objective but the first.
        let is_whole = |own: &Observed| own.values.iter().take(plan.objectives.len()).all(|value| value.is_finite());
        let known = plan.history.rows().filter(|(_, observed)| is_whole(observed));
        let known = known.map(|(scenario, observed)| (scenario.clone(), scale.measured(observed))).collect();
        Auto { stages: Stages::new(brief, known, plan.history.inherited_rows), population: population as usize, scale }
    }
}

impl Procedure for Auto {
    fn ask(&mut self) -> Vec<Request> {
        let request = |(scenario, times)| Request { scenario, seeding: Seeding::Repetition(times) };
        self.stages.ask().map(request).into_iter().collect()
    }

    fn tell(&mut self, results: &[&Observed]) {
        results.iter().for_each(|result| self.stages.tell(self.scale.measured(result)));
    }

    fn open_batches(&self) -> Option<usize> {
        Some(self.population)
    }
}

/// Turns results into costs.
struct Scale {
    objectives: Vec<Objective>,
    rank_failed: FailedRank,
    /// The least and the greatest of each cost so far.
    ranges: Vec<[f64; 2]>,
    constraints: usize,
}

impl Scale {
    fn measured(&mut self, observed: &Observed) -> Measured {
        if observed.status.is_failure() {
            return if self.rank_failed == FailedRank::Worst { self.beyond_the_best() } else { Measured::default() };
        }
        let cost = |(objective, value): (&Objective, &f64)| -objective.direction.score(*value);
        let costs: Vec<f64> = self.objectives.iter().zip(&observed.values).map(cost).collect();
        self.ranges.resize(costs.len(), [f64::MAX, f64::MIN]);
        for ([least, greatest], cost) in self.ranges.iter_mut().zip(&costs) {
            (*least, *greatest) = (least.min(*cost), greatest.max(*cost));
        }
        self.constraints = observed.excesses.len();
        Measured { costs, excesses: observed.excesses.to_vec() }
    }

    /// A crash that is to be sought counts as being as far beyond the best result as the worst is short of it.
    fn beyond_the_best(&self) -> Measured {
        let beyond = |[least, greatest]: &[f64; 2]| {
            let lead = if greatest > least { greatest - least } else { least.abs().max(1.0) };
            (least - lead).max(f64::MIN)
        };
        Measured { costs: self.ranges.iter().map(beyond).collect(), excesses: vec![0.0; self.constraints] }
    }
}

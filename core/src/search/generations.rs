//! What the searches with a fixed number of generations share: counting them, and turning results into scores.

use crate::procedure::{
    ControlType, Objective, Observed, Plan, Problem, Procedure, Request, Seeding, choice, controls, name_of,
};
use crate::space::{Limits, Scenario, Value};
use crate::text::grouped;
use smallvec::SmallVec;

pub(super) const MAX_GENERATIONS: f64 = 10_000_000.0;
/// Values and simulations that one generation may hold in memory.
const MAX_GENERATION_VALUES: u64 = 50_000_000;
const MAX_GENERATION_RUNS: u64 = 2_000_000;
/// Room made beforehand saves moving everything each time it runs out. A long search may never fill its own.
const MOST_ROWS_PREPARED_FOR: u32 = 100_000;

controls! {
    /// The size of a search.
    GenerationControls {
        /// Scenarios in a generation [default: 200, or the model's own]. On a budget, runs that may be under way at once [default: a quarter of its square root]
        population: u32 = 200, "N", Limits::Whole(1.0, 100_000.0);
        /// Generations to run [default: 500, or the model's own]
        generations: u32 = 500, "N", Limits::Whole(1.0, MAX_GENERATIONS);
        /// Where a run that crashes or hangs ranks: last, or worst to steer toward such runs [default: last]
        rank_failed: FailedRank = FailedRank::Last, "RANK", Limits::None;
    }
}

impl GenerationControls {
    pub(super) fn expected_rows(&self) -> usize {
        self.population.saturating_mul(self.generations).min(MOST_ROWS_PREPARED_FOR) as usize
    }
}

/// Where a run that crashed, hung or gave no result ranks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailedRank {
    /// Below every other run, so that the search steers away from it.
    Last,
    /// As the worst failure of all, so that the search steers toward it.
    Worst,
}

const RANKS: [(&str, FailedRank); 2] = [("last", FailedRank::Last), ("worst", FailedRank::Worst)];

impl ControlType for FailedRank {
    fn read(key: &'static str, value: &Value, _: Limits) -> Result<FailedRank, Problem> {
        choice(key, value, &RANKS)
    }

    fn written(self) -> Value {
        name_of(&RANKS, self).expect("every rank has a name")
    }
}

/// Refuses a generation that would not fit in memory.
pub(super) fn check_size(plan: &Plan) -> Result<(), Problem> {
    let population = u64::from(GenerationControls::of(&plan.controls).population);
    for (what, size, limit) in [
        ("population × parameters", population * plan.space.parameters().len() as u64, MAX_GENERATION_VALUES),
        ("population × replicates", population * u64::from(plan.replicates), MAX_GENERATION_RUNS),
    ] {
        if size > limit {
            let (size, limit) = (grouped(size), grouped(limit));
            return Err(Problem::TooLarge(format!("{what} is {size}, over the limit of {limit}")));
        }
    }
    Ok(())
}

/// How one scenario did.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Score {
    /// Each objective, turned so that more is what the search wants.
    pub(super) values: SmallVec<[f64; 3]>,
    /// How far it is from meeting the constraints on metrics, or 0 if it meets them.
    pub(super) miss: f64,
}

impl Score {
    pub(super) fn feasible(values: &[f64]) -> Score {
        Score { values: values.into(), miss: 0.0 }
    }
}

/// A search that needs to know no more than how its scenarios scored.
pub(super) trait Search: Send + Sync + 'static {
    /// The next generation.
    fn ask(&mut self) -> Vec<Scenario>;

    /// How each scenario last asked for scored, in order. A failed run has no score.
    fn tell(&mut self, scores: &[Option<Score>]);
}

/// Runs a search for the study's number of generations.
pub(super) struct Generations<S> {
    search: S,
    controls: GenerationControls,
    objectives: Vec<Objective>,
    told: u32,
}

impl<S: Search> Generations<S> {
    pub(super) fn of(search: S, plan: &Plan) -> Box<dyn Procedure> {
        let controls = GenerationControls::of(&plan.controls);
        Box::new(Generations { search, controls, objectives: plan.objectives.clone(), told: 0 })
    }

    fn score(&self, result: &Observed) -> Option<Score> {
        let turned = self.objectives.iter().zip(&result.values).map(|(own, value)| own.direction.score(*value));
        (!result.status.is_failure()).then(|| Score { values: turned.collect(), miss: result.miss })
    }
}

impl<S: Search> Procedure for Generations<S> {
    fn ask(&mut self) -> Vec<Request> {
        if self.told == self.controls.generations {
            return Vec::new();
        }
        self.search.ask().into_iter().map(|scenario| Request { scenario, seeding: Seeding::Repetition(0) }).collect()
    }

    fn tell(&mut self, results: &[&Observed]) {
        let mut scores: Vec<Option<Score>> = results.iter().map(|result| self.score(result)).collect();
        if self.controls.rank_failed == FailedRank::Worst {
            rank_failed_first(&mut scores, self.objectives.len());
        }
        self.search.tell(&scores);
        self.told += 1;
    }

    fn expected_rows(&self) -> usize {
        self.controls.expected_rows()
    }
}

/// Scores failed runs as far above the generation's best as its worst is below. The search alone
/// sees this score; the file never holds a penalty value.
fn rank_failed_first(scores: &mut [Option<Score>], objectives: usize) {
    let beyond = |objective: usize| {
        let values = || scores.iter().flatten().map(|score| score.values[objective]);
        let Some((min, max)) = values().reduce(f64::min).zip(values().reduce(f64::max)) else { return 0.0 };
        let lead = if max > min { max - min } else { max.abs().max(1.0) };
        (max + lead).min(f64::MAX)
    };
    let top = Score::feasible(&(0..objectives).map(beyond).collect::<Vec<f64>>());
    for score in scores.iter_mut().filter(|score| score.is_none()) {
        *score = Some(top.clone());
    }
}

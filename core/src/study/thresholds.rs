//! Where failure begins, and how many runs may be spent on explaining it.

use super::error::{At, StudyError};
use super::{SearchSettings, Study};
use crate::algorithms::{Algorithm, Controls};
use crate::procedure::Context;
use crate::space::Value;

impl Study {
    /// The first objective's value beyond which a scenario fails: the study's own, or else the model's.
    pub fn threshold(&self) -> Option<f64> {
        self.plan.threshold_or_default(self.info())
    }

    /// The threshold that the user gave, which the analysis follows too. A model's default is none of theirs,
    /// even in a hunt's saved study, where it is written down.
    pub fn own_threshold(&self) -> Option<f64> {
        let objective = self.objectives()[0].to_string();
        let is_default = |threshold: f64| self.info().thresholds.contains(&(objective.clone(), threshold));
        let writes_default = self.controls.algorithm.definition().judges_failures;
        self.plan.threshold.filter(|threshold| !(writes_default && is_default(*threshold)))
    }

    /// The most simulations that `explain` or `hunt` may run, or the most rows that `auto` may write.
    pub fn budget(&self) -> u32 {
        self.plan.budget_or_default(self.info())
    }

    /// The same study as a hunt, with these in place of its own threshold and budget.
    pub(crate) fn to_hunt(&self, threshold: Option<f64>, budget: Option<f64>) -> Result<Study, StudyError> {
        let mut plan = self.plan.clone();
        let mut settings = SearchSettings::default();
        (settings.threshold, settings.budget) =
            (threshold.map(Value::from), budget.or(plan.budget.map(f64::from)).map(Value::from));
        if self.controls.algorithm != Algorithm::Hunt {
            plan.history.earlier_budgets.clear();
        }
        settings.apply(Algorithm::Hunt, &mut plan, &|key| format!("--{key}"))?;
        let context = Context { model: self.info(), chosen: &[], flags: &[], gives_population: false };
        (Algorithm::Hunt.definition().settle)(&mut plan, &context).at(|| "the study".into())?;
        let controls = Controls::of(Algorithm::Hunt, &plan, self.controls.skip.clone());
        Ok(Study { plan, controls, ..self.clone() })
    }
}

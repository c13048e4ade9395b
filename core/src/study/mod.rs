//! What to run: a model, its parameters' ranges, objectives and controls, checked once.

mod built_in;
mod change;
mod columns;
mod declare;
mod distributions;
mod error;
mod file;
mod files;
mod formulas;
mod history;
mod keywords;
mod large_integers;
mod parameters;
mod program;
mod reply;
mod resolve;
mod resuming;
mod rules;
mod scope;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod thresholds;
mod write;

pub use crate::procedure::{Direction, Objective};
pub use error::{Problem, StudyError};
pub use file::StudyFile;
pub use files::NeededFile;
pub use history::EarlierFile;
pub(crate) use history::Inherited;
pub use program::{External, Keep, Output, Protocol, Reader, Template};
pub use reply::{Given, Reply};
pub use resolve::Overrides;
pub use settings::SearchSettings;

use crate::algorithms::{Algorithm, Controls};
use crate::models::{Breakdown, Film, Model, ModelInfo, Outcome};
use crate::procedure::{Job, Plan};
use crate::space::{ChromosomeMap, Domain, Parameter, Scenario, Space};
use error::At;
use formulas::Formulas;
use parameters::Editor;
use rules::GivenRules;
use std::sync::Arc;

#[derive(Clone)]
enum Simulator {
    Model(Arc<dyn Model>),
    External(Box<External>),
}

impl Simulator {
    fn check(&self, space: &Space) -> Result<(), Problem> {
        let Simulator::Model(model) = self else { return Ok(()) };
        model.check(space).map_err(Problem::TooLarge)
    }
}

/// A study that is ready to run. With its seed it determines every byte of the tuple file.
#[derive(Clone)]
pub struct Study {
    simulator: Simulator,
    /// The simulator's own, with the metrics that the study computes after its own.
    info: Arc<ModelInfo>,
    formulas: Arc<Formulas>,
    /// Each name and expression under `[metrics]`.
    definitions: Vec<(String, String)>,
    rules: GivenRules,
    /// The version to record, and the one that the study file recorded.
    model_version: u32,
    saved_model_version: Option<u32>,
    files: Vec<NeededFile>,
    earlier_files: Vec<EarlierFile>,
    is_explaining: bool,
    /// Whether it continues a saved run, which settles its earlier files.
    is_continuing: bool,
    plan: Plan,
    /// Positions among the model's metrics.
    objective_metrics: Vec<usize>,
    recorded: Vec<usize>,
    /// The algorithm, and the library's view of the plan.
    controls: Controls,
    seed_given: bool,
    notes: Vec<String>,
}

impl Study {
    /// The simulator's name, parameters and metrics. Those that the study computes come last.
    pub fn info(&self) -> &ModelInfo {
        &self.info
    }

    /// The program to run, unless the simulator is a [`Model`].
    #[doc(hidden)]
    pub fn external(&self) -> Option<&External> {
        match &self.simulator {
            Simulator::External(external) => Some(external),
            Simulator::Model(_) => None,
        }
    }

    /// The same study, for a file in another place, from which its program's files are in `folder`.
    #[doc(hidden)]
    pub fn with_folder(mut self, folder: String) -> Study {
        if let Simulator::External(external) = &mut self.simulator {
            external.folder = folder;
        }
        self
    }

    /// Runs one job of a [`Model`]. The core starts no programs, so for a study of one it is an error.
    pub fn simulate(&self, job: &Job) -> Outcome {
        match &self.simulator {
            Simulator::Model(model) => self.run_model(model.as_ref(), job),
            Simulator::External(..) => Outcome::error("this study runs a program, which only native-run can start"),
        }
    }

    /// Runs one job for the model's table of finer results, if it has one.
    pub fn breakdown(&self, job: &Job) -> Option<Breakdown> {
        let Simulator::Model(model) = &self.simulator else { return None };
        model.breakdown(&job.scenario, job.seed)
    }

    /// Runs one job for the model's series over time, if it has one.
    pub fn timeline(&self, job: &Job) -> Option<Breakdown> {
        let Simulator::Model(model) = &self.simulator else { return None };
        model.timeline(&job.scenario, job.seed)
    }

    /// Runs one job for the frames that the site plays, if the model has a scene there.
    #[doc(hidden)]
    pub fn film(&self, job: &Job) -> Option<Film> {
        let Simulator::Model(model) = &self.simulator else { return None };
        model.film(&job.scenario, job.seed)
    }

    /// The parameters, with the study's ranges.
    pub fn space(&self) -> &Space {
        &self.plan.space
    }

    /// The unit of each parameter and metric that has one, whether the model or the study gives it.
    pub fn units(&self) -> std::collections::BTreeMap<String, String> {
        let own = self.space().parameters().iter().filter(|parameter| !parameter.unit.is_empty());
        self.info.units().into_iter().chain(own.map(|own| (own.name.clone(), own.unit.clone()))).collect()
    }

    /// What the search looks for.
    pub fn objectives(&self) -> &[Objective] {
        &self.plan.objectives
    }

    /// What steers the search.
    pub fn controls(&self) -> &Controls {
        &self.controls
    }

    /// The objectives and controls, as a study file would give them.
    #[doc(hidden)]
    pub fn search_settings(&self) -> SearchSettings {
        let mut settings = SearchSettings::of(self.controls.algorithm, &self.plan);
        settings.constraints = Some(self.rules.constraints.clone()).filter(|constraints| !constraints.is_empty());
        self.rules.max_changes.iter().for_each(|most| settings.set("max_changes", (*most as f64).into()));
        settings.skip = Some(self.rules.skip.clone()).filter(|skip| !skip.is_empty());
        settings
    }

    /// What its files are called unless the user names them: `MODEL-SEED`, with `-hunt` or `-risk` for those.
    #[doc(hidden)]
    pub fn default_name(&self) -> String {
        let kind = match self.controls.algorithm {
            Algorithm::Hunt => "-hunt",
            Algorithm::Risk => "-risk",
            _ => "",
        };
        format!("{}-{}{kind}", self.info().name, self.controls.seed)
    }

    /// Whether the file or a flag gave the seed, so that the spare one went unused.
    #[doc(hidden)]
    pub fn seed_given(&self) -> bool {
        self.seed_given
    }

    /// What the user should know about how the study was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Where each parameter lies in the genetic algorithm's chromosome.
    #[doc(hidden)]
    pub fn chromosome_map(&self) -> ChromosomeMap {
        ChromosomeMap::new(&self.plan.space, self.controls.seed)
    }

    /// The scenario with every parameter at its fixed value, or else its nominal one. An inactive one needs neither.
    pub fn nominal_scenario(&self) -> Result<Scenario, StudyError> {
        let parameters = self.space().parameters();
        let scenario = self.space().scenario(parameters.iter().map(Parameter::resting_or_stand_in));
        let is_lacking =
            |position: &usize| scenario.is_active(*position) && parameters[*position].resting_value().is_none();
        match (0..parameters.len()).find(is_lacking) {
            Some(position) => Err(Problem::NoNominal(parameters[position].name.clone())).at(|| "the study".into()),
            None => Ok(scenario),
        }
    }

    /// `scenario` with some values replaced, each given as `NAME=VALUE`.
    pub fn changed_scenario(&self, scenario: &Scenario, set: &[String]) -> Result<Scenario, StudyError> {
        let mut parameters = self.space().parameters().to_vec();
        for (position, parameter) in parameters.iter_mut().enumerate().take(scenario.values().len()) {
            let value = scenario.active_value(position).cloned().unwrap_or_else(|| parameter.resting_or_stand_in());
            parameter.domain = Domain::Fixed(value);
        }
        let mut notes = Vec::new();
        let mut editor = Editor::new(&mut parameters, self.space().groups(), &mut notes);
        for flag in set {
            editor.set(flag).at(|| format!("--set {flag}"))?;
        }
        files::take_paths(&mut parameters, self.space().parameters(), &StudyFile::default());
        let scenario = self.space().scenario(parameters.iter().map(|parameter| parameter.domain.level(0)));
        self.simulator.check(&Space::new(parameters)).at(|| "the scenario".into())?;
        Ok(scenario)
    }

    /// Refuses a scenario that a constraint on the parameters rules out, and so may not be simulated.
    pub fn check_allowed(&self, scenario: &Scenario) -> Result<(), StudyError> {
        let mut placed = self.space().constraints().iter().zip(&self.rules.places);
        let Some((constraint, place)) = placed.find(|(constraint, _)| !constraint.is_met_by(scenario)) else {
            return Ok(());
        };
        Err(Problem::Conflict(format!("the scenario {}", constraint.breach(self.space().parameters(), scenario))))
            .at(|| place.clone())
    }

    /// The model's optional parameters that the study does not name, and that therefore stay nominal.
    pub(crate) fn unnamed_parameters(&self) -> impl Iterator<Item = &Parameter> {
        let declared: &[Parameter] = match &self.simulator {
            Simulator::Model(model) => &model.info().parameters,
            Simulator::External(_) => &[],
        };
        declared.iter().filter(|own| own.optional && !self.info.parameters.iter().any(|kept| kept.name == own.name))
    }

    /// The names of the parameters that can be inactive.
    pub(crate) fn conditional_parameters(&self) -> Vec<String> {
        let conditional = self.space().parameters().iter().filter(|parameter| parameter.when.is_some());
        conditional.map(|parameter| parameter.name.clone()).collect()
    }

    /// Each name and expression under `[metrics]`.
    pub fn metric_definitions(&self) -> &[(String, String)] {
        &self.definitions
    }

    /// Each constraint, `max_changes` and `skip`, in words.
    #[doc(hidden)]
    pub fn rules_in_words(&self) -> Vec<String> {
        let on_parameters = self.space().constraints().iter().map(|own| format!("Never simulated against: {own}."));
        let on_metrics = self.formulas.constraints().map(|text| format!("A row is infeasible unless `{text}`."));
        on_parameters.chain(on_metrics).collect()
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The positions, among the model's metrics, of the objectives.
    pub(crate) fn objective_metrics(&self) -> &[usize] {
        &self.objective_metrics
    }

    /// The positions of the objectives and then the recorded metrics, as a row lists them.
    pub(crate) fn result_metrics(&self) -> impl Iterator<Item = usize> {
        self.objective_metrics.iter().chain(&self.recorded).copied()
    }

    /// The positions of the other metrics that the tuple file keeps.
    pub(crate) fn recorded_metrics(&self) -> &[usize] {
        &self.recorded
    }
}

impl std::fmt::Debug for Study {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_toml())
    }
}

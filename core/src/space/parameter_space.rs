//! A simulator's parameters taken together, with the rules on which scenarios make sense.

use super::rules::{Constraint, Rules, Unlisted, Unmet};
use super::{Domain, Group, Parameter, Scenario, Value};
use crate::expr::Expression;
use crate::sim::Stream;
use crate::text::names::{self, UnknownName};
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

/// All of a study's parameters, fixed ones included, in the order of the tuple file's columns.
#[derive(Debug, Clone, PartialEq)]
pub struct Space(Arc<Parts>);

#[derive(Debug, PartialEq)]
struct Parts {
    parameters: Vec<Parameter>,
    groups: Vec<Group>,
    rules: Rules,
}

impl Space {
    /// One in which every scenario is allowed.
    pub(crate) fn new(parameters: Vec<Parameter>) -> Space {
        Space(Arc::new(Parts { parameters, groups: Vec::new(), rules: Rules::default() }))
    }

    /// `conditions` says when the parameter at each position is active, and lists each after those that it names.
    pub(crate) fn with_rules(
        parameters: Vec<Parameter>,
        groups: Vec<Group>,
        conditions: Vec<(usize, Expression)>,
        constraints: Vec<Constraint>,
    ) -> Result<Space, Unmet> {
        let rules = Rules::new(&parameters, conditions, constraints)?;
        Ok(Space(Arc::new(Parts { parameters, groups, rules })))
    }

    /// The same groups and rules, over the same parameters with other values.
    pub(crate) fn narrowed(&self, parameters: Vec<Parameter>) -> Result<Space, Unmet> {
        let rules = self.rules();
        Space::with_rules(parameters, self.groups().to_vec(), rules.conditions.clone(), rules.constraints.clone())
    }

    /// Every parameter.
    pub fn parameters(&self) -> &[Parameter] {
        &self.0.parameters
    }

    /// The groups among them.
    pub fn groups(&self) -> &[Group] {
        &self.0.groups
    }

    pub(super) fn rules(&self) -> &Rules {
        &self.0.rules
    }

    /// Where the parameter with this name, in any letter case, stands.
    pub fn position(&self, name: &str) -> Result<usize, UnknownName> {
        names::find("parameter", name, self.parameters().iter().map(|p| p.name.as_str()))
    }

    /// Where the parameter, or the members of the group, with this name stand.
    pub(crate) fn positions(&self, name: &str) -> Result<Range<usize>, UnknownName> {
        positions(self.parameters(), self.groups(), name)
    }

    /// The scenario with these values, one for each parameter in order. A parameter whose `when` is false
    /// takes its nominal value instead, so that scenarios that differ only there are equal.
    ///
    /// # Panics
    /// If there are more or fewer values than parameters.
    pub fn scenario(&self, values: impl IntoIterator<Item = Value>) -> Scenario {
        let mut values: Arc<[Value]> = values.into_iter().collect();
        assert_eq!(values.len(), self.parameters().len(), "one value for each parameter");
        if !self.has_conditions() {
            return Scenario::new(self, values, None);
        }
        let active = self.rules().activity(&values);
        for (position, value) in Arc::make_mut(&mut values).iter_mut().enumerate() {
            if !active[position] {
                *value = self.parameters()[position].stand_in();
            }
        }
        Scenario::new(self, values, Some(active.into()))
    }

    /// The same, but quicker, in a space that [`Space::is_numeric`].
    pub(crate) fn scenario_of_numbers(&self, numbers: impl Iterator<Item = f64>) -> Scenario {
        Scenario::of_keys(self, numbers.map(super::value::number_key).collect())
    }

    /// Whether every scenario has a number for every parameter.
    pub(crate) fn is_numeric(&self) -> bool {
        let has_text = |parameter: &Parameter| match &parameter.domain {
            Domain::Fixed(value) => value.as_number().is_none(),
            Domain::List { values } => values.iter().any(|value| value.as_number().is_none()),
            _ => false,
        };
        !self.has_conditions() && !self.parameters().iter().any(has_text)
    }

    pub(crate) fn has_conditions(&self) -> bool {
        !self.rules().conditions.is_empty()
    }

    /// The parameters whose conditions surely hold in no scenario.
    pub(crate) fn never_active(&self) -> Vec<&Parameter> {
        self.rules().never_active(self.parameters())
    }

    /// Whether any scenario is ruled out.
    pub(crate) fn has_constraints(&self) -> bool {
        !self.rules().constraints.is_empty()
    }

    pub(crate) fn constraints(&self) -> &[Constraint] {
        &self.rules().constraints
    }

    /// The parameters that a constraint names, and those that decide whether they are active.
    pub(crate) fn deciding(&self, constraint: &Constraint) -> BTreeSet<usize> {
        constraint.deciding(&self.rules().conditions)
    }

    /// How the scenario breaks a constraint on the parameters, if it does.
    pub(crate) fn breach(&self, scenario: &Scenario) -> Option<String> {
        let broken = self.constraints().iter().find(|constraint| !constraint.is_met_by(scenario));
        broken.map(|constraint| constraint.breach(self.parameters(), scenario))
    }

    /// Whether the scenario meets every constraint on the parameters, and so may be simulated.
    pub fn allows(&self, scenario: &Scenario) -> bool {
        self.constraints().iter().all(|constraint| constraint.is_met_by(scenario))
    }

    /// Values that meet the constraints. Each allowed scenario is about as likely as any other.
    pub(crate) fn random_values(&self, stream: &mut Stream) -> Vec<Value> {
        let mut values: Vec<Value> = self.parameters().iter().map(|own| own.domain.random_value(stream)).collect();
        self.rules().redraw(self.parameters(), &mut values, stream);
        values
    }

    pub(crate) fn random_scenario(&self, stream: &mut Stream) -> Scenario {
        self.scenario(self.random_values(stream))
    }

    /// Changes few of the values, so that they meet the constraints. It draws nothing if they do already.
    pub(crate) fn repair(&self, values: &mut [Value], stream: &mut Stream) {
        self.rules().repair(self.parameters(), values, stream);
    }

    /// How many scenarios are allowed, unless there are more than `most`. No range may be continuous.
    pub(crate) fn count_combinations(&self, most: usize) -> Result<usize, Unlisted> {
        self.rules().count(self.parameters(), most)
    }

    /// Every allowed scenario, with the last parameter changing fastest. They must have been counted.
    pub(crate) fn combinations(&self) -> Vec<Scenario> {
        self.rules().combinations(self.parameters()).into_iter().map(|values| self.scenario(values)).collect()
    }
}

/// The same as [`Space::positions`], before there is a space.
pub(crate) fn positions(parameters: &[Parameter], groups: &[Group], name: &str) -> Result<Range<usize>, UnknownName> {
    let all = groups.iter().map(|group| group.name.as_str()).chain(parameters.iter().map(|own| own.name.as_str()));
    let found = names::find("parameter", name, all)?;
    Ok(match found.checked_sub(groups.len()) {
        Some(position) => position..position + 1,
        None => groups[found].positions.clone(),
    })
}

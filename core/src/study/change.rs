//! One entry of `[parameters]`, or one `--set` or `--vary`, and what it does to a parameter.

use super::error::Problem;
use super::{distributions, large_integers};
use crate::procedure::choice;
use crate::space::{Domain, DomainError, Limits, Parameter, Scale, Value};
use serde::Deserialize;

const SCALES: [(&str, Scale); 2] = [("linear", Scale::Linear), ("log", Scale::Log)];

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Change {
    pub(super) min: Option<Value>,
    pub(super) max: Option<Value>,
    pub(super) step: Option<Value>,
    /// `linear` or `log`, or else a number of a distribution's.
    pub(super) scale: Option<Value>,
    pub(super) integer: Option<bool>,
    pub(super) values: Option<Vec<Value>>,
    pub(super) nominal: Option<Value>,
    pub(super) unit: Option<String>,
    pub(super) description: Option<String>,
    pub(super) when: Option<String>,
    pub(super) ordered: Option<bool>,
    pub(super) count: Option<Value>,
    pub(super) names: Option<Vec<Value>>,
    pub(super) probabilities: Option<Vec<f64>>,
    pub(super) distribution: Option<Value>,
    pub(super) mean: Option<Value>,
    #[serde(alias = "std")]
    pub(super) sd: Option<Value>,
    pub(super) mu: Option<Value>,
    pub(super) sigma: Option<Value>,
    pub(super) mode: Option<Value>,
    pub(super) rate: Option<Value>,
    #[serde(alias = "loc")]
    pub(super) location: Option<Value>,
    pub(super) shape: Option<Value>,
    pub(super) alpha: Option<Value>,
    pub(super) beta: Option<Value>,
    /// A nominal value for each member of a group, if `nominal` was a list.
    #[serde(skip)]
    pub(super) nominal_of_each: Option<Vec<Value>>,
}

impl Change {
    fn among(values: Vec<Value>) -> Change {
        Change { values: Some(values), ..Change::default() }
    }

    /// A table describes a range, an array lists values, and anything else fixes the parameter.
    pub(super) fn from_toml(name: &str, entry: &toml::Value) -> Result<Change, Problem> {
        let of_table = |mut table: toml::Table| {
            let listed = table.get("nominal").is_some_and(toml::Value::is_array).then(|| table.remove("nominal"));
            let nominal_of_each = listed.flatten().map(toml::Value::try_into).transpose()?;
            Ok(Change { nominal_of_each, ..table.try_into()? })
        };
        let change: Result<Change, toml::de::Error> = match entry.clone() {
            toml::Value::Table(table) => of_table(table),
            list @ toml::Value::Array(_) => list.try_into().map(Change::among),
            value => value.try_into().map(|value| Change::among(vec![value])),
        };
        change.map_err(|error| {
            Problem::Syntax(format!("{name}: {}", error.message().replace("unknown field", "unknown key")))
        })
    }

    /// Reads the `VALUE` of `NAME=VALUE`.
    pub(super) fn from_set(value: &str, parameter: &Parameter) -> Result<Change, Problem> {
        Ok(Change::among(vec![typed_in(value, parameter)?]))
    }

    /// Reads `MIN:MAX:STEP`, `MIN:MAX` or `A,B,C`.
    pub(super) fn from_vary(values: &str, parameter: &Parameter) -> Result<Change, Problem> {
        let parts: Vec<Value> = values.split(':').map(Value::parse).collect();
        if values.contains(',') || parts.len() == 1 || parts[0].as_number().is_none() {
            let listed = values.split(',').map(|value| typed_in(value, parameter));
            return listed.collect::<Result<_, _>>().map(Change::among);
        }
        values.split(':').try_for_each(|part| large_integers::check_text(&parameter.name, part))?;
        if parts.len() > 3 {
            return Err(Problem::Syntax("expected NAME=MIN:MAX:STEP or NAME=A,B,C".into()));
        }
        let [min, max, step] = [0, 1, 2].map(|index| parts.get(index).cloned());
        Ok(Change { min, max, step, ..Change::default() })
    }

    pub(super) fn declares_group(&self) -> bool {
        self.count.is_some() || self.names.is_some()
    }

    pub(super) fn gives_values(&self) -> bool {
        self.values.is_some() || self.gives_range()
    }

    fn gives_range(&self) -> bool {
        self.integer.is_some()
            || [&self.min, &self.max, &self.step, &self.scale, &self.distribution].iter().any(|key| key.is_some())
    }

    /// Changes the parameter, and gives a note if it read the range otherwise than it was written.
    pub(super) fn apply(&self, parameter: &mut Parameter) -> Result<Option<String>, Problem> {
        let (name, limits) = (parameter.name.clone(), parameter.limits);
        let note = self.apply_values(parameter)?;
        if matches!((limits, &parameter.domain), (Limits::Whole(..), Domain::Continuous { .. })) {
            return Err(conflict(&name, "it takes whole numbers, so its range needs a step"));
        }
        if limits == Limits::File && parameter.domain.is_searched() {
            return Err(conflict(&name, "it names one file, and cannot be searched"));
        }
        let typical = self.apply_probabilities(parameter)?;
        let given = self.nominal.clone().map(|nominal| limits.coerce(nominal));
        parameter.nominal = given.or(parameter.nominal.take()).or(typical);
        let breach = limits.first_breach(&parameter.domain).or(parameter.nominal.clone().filter(|v| !limits.allow(v)));
        if let Some(value) = breach {
            return Err(Problem::OutOfLimits { name, limits, value });
        }
        self.unit.iter().for_each(|unit| parameter.unit.clone_from(unit));
        self.description.iter().for_each(|description| parameter.description.clone_from(description));
        parameter.when = self.when.clone().or(parameter.when.take());
        parameter.ordered = self.ordered.unwrap_or(parameter.ordered);
        Ok(note.map(|note| format!("{name}: {note}")))
    }

    /// New values replace the old ones, and what was said of their chances.
    fn apply_values(&self, parameter: &mut Parameter) -> Result<Option<String>, Problem> {
        let name = &parameter.name;
        if let Some((key, _)) =
            self.figures().find(|(key, _)| self.distribution.is_none() && !["min", "max", "scale"].contains(key))
        {
            return Err(conflict(name, &format!("`{key}` needs a `distribution`")));
        }
        if !self.gives_values() {
            return Ok(None);
        }
        (parameter.distribution, parameter.probabilities) = (None, None);
        let note;
        (parameter.domain, note) = match (&self.values, &self.distribution) {
            (Some(_), _) if self.gives_range() => {
                return Err(conflict(name, "give either `values` or a range, not both"));
            }
            (Some(values), _) => {
                let list = Domain::list(values.iter().map(|value| parameter.limits.coerce(value.clone())).collect());
                (list.map_err(|error| Problem::Domain { name: name.clone(), error })?, None)
            }
            (None, None) => {
                let bounds = [number(name, "min", &self.min)?, number(name, "max", &self.max)?];
                self.range(name, bounds, self.scale.as_ref(), Scale::Linear)?
            }
            (None, Some(family)) => {
                let read = self.read_distribution(name, family)?;
                let usual = if read.is_logarithmic && self.step.is_none() { Scale::Log } else { Scale::Linear };
                let (domain, note) = self.range(name, read.range, self.named_scale(), usual)?;
                parameter.distribution = Some(read.distribution);
                (domain, read.note.or(note))
            }
        };
        Ok(note)
    }

    /// Gives the value that is nominal unless another is, if anything says how likely the values are.
    fn apply_probabilities(&self, parameter: &mut Parameter) -> Result<Option<Value>, Problem> {
        let Parameter { name, domain, .. } = parameter;
        if let Some(probabilities) = &self.probabilities {
            let is_listed = matches!(domain, Domain::Fixed(_) | Domain::List { .. } | Domain::Grid(_));
            let values = domain.values().filter(|_| is_listed && self.distribution.is_none());
            let values = values.ok_or_else(|| conflict(name, "`probabilities` are for a list of `values`"))?;
            let values: Vec<Value> = values.take(probabilities.len().max(10_000) + 1).collect();
            let typical = distributions::typical(&values, probabilities).map_err(|fault| conflict(name, &fault))?;
            parameter.probabilities = Some(probabilities.clone());
            return Ok(Some(typical));
        }
        let median = parameter.distribution.as_ref().map(|distribution| Value::from(distribution.median()));
        Ok(median.map(|median| match domain {
            Domain::Continuous { .. } => median,
            _ => domain.level(domain.nearest_level(&median)),
        }))
    }

    fn named_scale(&self) -> Option<&Value> {
        self.scale.as_ref().filter(|scale| Value::parse(&scale.to_string()).as_number().is_none())
    }

    /// The keys that may be a distribution's numbers, as far as they are given.
    fn figures(&self) -> impl Iterator<Item = (&'static str, &Option<Value>)> {
        let Change { mean, sd, mu, sigma, rate, location, shape, scale, alpha, beta, min, mode, max, .. } = self;
        let all = [
            ("mean", mean),
            ("sd", sd),
            ("mu", mu),
            ("sigma", sigma),
            ("rate", rate),
            ("location", location),
            ("shape", shape),
            ("scale", scale),
            ("alpha", alpha),
            ("beta", beta),
            ("min", min),
            ("mode", mode),
            ("max", max),
        ];
        all.into_iter().filter(|(key, value)| value.is_some() && (*key != "scale" || self.named_scale().is_none()))
    }

    fn read_distribution(&self, name: &str, family: &Value) -> Result<distributions::Read, Problem> {
        if self.step.is_some() && self.min.is_none() {
            return Err(conflict(name, "a `step` needs a `min` to start from"));
        }
        let figures = self.figures().map(|(key, value)| Ok((key, number(name, key, value)?)));
        let figures = figures.collect::<Result<Vec<_>, Problem>>()?;
        let mut read = distributions::read(family, &figures).map_err(|fault| conflict(name, &fault))?;
        // They decide the search's range, which a saved study does not repeat.
        read.distribution.keys.extend(self.named_scale().map(|scale| ("scale", scale.clone())));
        read.distribution.keys.extend(self.step.clone().map(|step| ("step", step)));
        read.distribution.is_integer = self.integer == Some(true);
        Ok(read)
    }

    fn range(
        &self,
        name: &str,
        [min, max]: [f64; 2],
        scale: Option<&Value>,
        usual_scale: Scale,
    ) -> Result<(Domain, Option<String>), Problem> {
        let scale = scale.map_or(Ok(usual_scale), |scale| choice("scale", scale, &SCALES))?;
        let step = self.step.as_ref().map(|_| number(name, "step", &self.step)).transpose()?;
        let is_integer = self.integer == Some(true);
        if is_integer && (step.is_some_and(|step| step.fract() != 0.0) || (min <= max && min.ceil() > max.floor())) {
            return Err(conflict(
                name,
                "with `integer`, its range must hold a whole number, and any step must be whole",
            ));
        }
        let [min, max] = if is_integer && min <= max { [min.ceil(), max.floor()] } else { [min, max] };
        let domain: Result<Domain, DomainError> = match (step, scale) {
            (Some(_), Scale::Log) => {
                return Err(conflict(
                    name,
                    "a logarithmic range has no step; give `integer = true`, or list its `values`",
                ));
            }
            (Some(step), Scale::Linear) => Domain::grid(min, max, step),
            (None, Scale::Linear) if is_integer => Domain::grid(min, max, 1.0),
            (None, Scale::Log) if is_integer => Domain::log_integer(min, max),
            (None, _) => Domain::continuous(min, max, scale),
        };
        let domain = domain.map_err(|error| Problem::Domain { name: name.to_owned(), error })?;
        let note = match &domain {
            Domain::Grid(grid) if grid.max() > max => {
                let [given, taken] = [max, grid.max()].map(Value::from);
                Some(format!("the maximum {given} is within 1% of a step of {taken}, and counts as that"))
            }
            _ => None,
        };
        Ok((domain, note))
    }
}

fn number(name: &str, key: &str, value: &Option<Value>) -> Result<f64, Problem> {
    let value = value.as_ref().ok_or_else(|| conflict(name, &format!("a range needs `{key}`")))?;
    let not_a_number = || conflict(name, &format!("`{key}` must be a number, not `{value}`"));
    Value::parse(&value.to_string()).as_number().ok_or_else(not_a_number)
}

/// A flag has no quotation marks to tell `007` from 7, so text that the parameter already lists stays text.
fn typed_in(text: &str, parameter: &Parameter) -> Result<Value, Problem> {
    let listed = match &parameter.domain {
        Domain::List { values } => values.as_slice(),
        Domain::Fixed(value) => std::slice::from_ref(value),
        _ => &[],
    };
    if listed.contains(&text.into()) {
        return Ok(text.into());
    }
    large_integers::check_text(&parameter.name, text).map(|()| Value::parse(text))
}

pub(super) fn conflict(name: &str, problem: &str) -> Problem {
    Problem::Conflict(format!("{name}: {problem}"))
}

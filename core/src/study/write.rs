//! Writes a resolved study, which reads back as the same study whatever the defaults have become.

use super::file::{Contents, FORMAT, SimulatorSettings, Versions};
use super::files::SavedFile;
use super::{External, Study, resuming};
use crate::space::{Domain, Parameter, Scale, Value};
use toml_writer::{ToTomlKey, ToTomlValue, TomlStringBuilder};

impl Study {
    /// Every setting, the seed and the versions, as a study file.
    pub fn to_toml(&self) -> String {
        let (info, external) = (self.info(), self.external());
        let record = Some(
            self.recorded
                .iter()
                .filter(|metric| !self.formulas.is_derived(**metric))
                .map(|metric| info.metrics[*metric].name.clone())
                .collect(),
        );
        let model = external.is_none().then(|| info.name.clone());
        let contents = Contents {
            versions: Versions {
                format: Some(FORMAT),
                antifit: Some(env!("CARGO_PKG_VERSION").into()),
                model: external.is_none().then_some(self.model_version),
            },
            simulator: SimulatorSettings {
                model,
                record,
                deterministic: self.plan.deterministic,
                ..external.map(External::settings).unwrap_or_default()
            },
            search: self.search_settings(),
            files: self
                .files
                .iter()
                .map(|file| {
                    (file.parameter.clone(), SavedFile { path: file.path.clone(), checksum: file.checksum.clone() })
                })
                .collect(),
            history: self.saved_history(),
            ..Contents::default()
        };
        let mut text = toml::to_string(&contents).expect("settings are plain TOML") + "\n[parameters]\n";
        text += &self.parameter_lines();
        if !self.definitions.is_empty() {
            text += "\n[metrics]\n";
            text.extend(self.definitions.iter().map(|(name, expression)| line(name, &quoted(expression))));
        }
        text + &external.map(External::outputs_toml).unwrap_or_default()
    }

    /// A group whose members are all alike takes one line. Otherwise each member follows it.
    fn parameter_lines(&self) -> String {
        let (parameters, declared) = (self.space().parameters(), &self.info().parameters);
        let keys_at = |position: usize| keys(&parameters[position], &declared[position]);
        let (mut text, mut position) = (String::new(), 0);
        let mut groups = self.space().groups().iter().peekable();
        while let Some(parameter) = parameters.get(position) {
            let own = keys_at(position);
            if let Some(group) = groups.next_if(|group| group.positions.start == position) {
                let mut shared = vec![match &group.names {
                    Some(names) => ("names", list(names.iter().map(|name| quoted(name)))),
                    None => ("count", group.positions.len().to_string()),
                }];
                if group.positions.clone().all(|member| keys_at(member) == own) {
                    shared.extend(own);
                    position = group.positions.end;
                }
                text += &line(&group.name, &table(&shared));
                continue;
            }
            text += &match &parameter.domain {
                Domain::Fixed(value) if own.len() == 1 => line(&parameter.name, &literal(value)),
                _ => line(&parameter.name, &table(&own)),
            };
            position += 1;
        }
        text
    }

    /// The study file that stands beside a tuple file whose rows have these checksums.
    pub(crate) fn to_saved_toml(&self, row_checksums: &str) -> String {
        let text = self.to_toml();
        let seal = resuming::seal(&text);
        format!(
            "{text}\n# --resume uses these to notice edits to this file or the rows.\n[checksums]\nsettings = \"{seal}\"\nrows = \"{row_checksums}\"\n"
        )
    }
}

type Keys = Vec<(&'static str, String)>;

fn keys(parameter: &Parameter, declared: &Parameter) -> Keys {
    let mut keys = match &parameter.distribution {
        Some(distribution) => {
            let given = distribution.keys().iter().map(|(key, value)| (*key, literal(value)));
            given.chain(distribution.is_integer.then(|| ("integer", "true".into()))).collect()
        }
        None => domain_keys(&parameter.domain),
    };
    let chances = parameter.probabilities.iter().map(|all| list(all.iter().map(|chance| literal(&(*chance).into()))));
    keys.extend(chances.map(|chances| ("probabilities", chances)));
    // What the model declares need not be repeated, but a searched range reads better with its nominal value.
    if parameter.domain.is_searched() || declared.nominal != parameter.nominal {
        keys.extend(parameter.nominal.iter().map(|nominal| ("nominal", literal(nominal))));
    }
    keys.extend(parameter.when.iter().map(|condition| ("when", quoted(condition))));
    if parameter.ordered != declared.ordered {
        keys.push(("ordered", parameter.ordered.to_string()));
    }
    if parameter.unit != declared.unit {
        keys.push(("unit", quoted(&parameter.unit)));
    }
    if parameter.description != declared.description {
        keys.push(("description", quoted(&parameter.description)));
    }
    keys
}

fn domain_keys(domain: &Domain) -> Keys {
    let number = |number: f64| literal(&number.into());
    let range = |min: f64, max: f64, others: Keys| [vec![("min", number(min)), ("max", number(max))], others].concat();
    match *domain {
        Domain::Fixed(ref value) => vec![("values", list([literal(value)].into_iter()))],
        Domain::List { ref values } => vec![("values", list(values.iter().map(literal)))],
        Domain::Grid(ref grid) => range(grid.min(), grid.max(), vec![("step", number(grid.step()))]),
        Domain::Continuous { min, max, scale: Scale::Linear } => range(min, max, Vec::new()),
        Domain::Continuous { min, max, scale: Scale::Log } => range(min, max, vec![("scale", quoted("log"))]),
        Domain::LogInteger { min, max } => range(min, max, vec![("scale", quoted("log")), ("integer", "true".into())]),
    }
}

fn line(name: &str, value: &str) -> String {
    format!("{} = {value}\n", name.to_toml_key())
}

fn table(keys: &Keys) -> String {
    format!("{{ {} }}", keys.iter().map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", "))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn literal(value: &Value) -> String {
    match value {
        Value::Text(text) => quoted(text),
        // TOML's integers end at 2^63, so a larger whole number needs its exponent.
        Value::Number(number) if number.fract() == 0.0 && value.as_integer().is_none() => format!("{number:e}"),
        Value::Number(_) => value.to_string(),
    }
}

fn quoted(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

//! Whether a study may continue a saved run: it must be the same but for its length.

use super::error::{At, Problem, StudyError};
use super::{Overrides, Study, StudyFile};
use crate::algorithms::Algorithm;
use crate::procedure::Length;
use crate::text::first_few;
use std::collections::{BTreeMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

/// These may change between one start of a run and the next.
const FREE: [&str; 2] = ["simulator.folder", "simulator.keep"];
const DIGITS: usize = 6;

/// Each setting that decides the rows, as `table.key` with its value.
fn settings(toml: &str) -> BTreeMap<String, String> {
    let document: toml::Table = toml.parse().unwrap_or_default();
    let tables = ["simulator", "search", "parameters", "metrics", "outputs"]
        .into_iter()
        .filter_map(|name| Some((name, document.get(name)?.as_table()?)));
    let named = document.get("search").and_then(|search| search.get("algorithm")?.as_str());
    let mut definitions = Algorithm::ALL.iter().map(|algorithm| algorithm.definition());
    let definition = definitions.find(|own| Some(own.name) == named).unwrap_or(Algorithm::Ga.definition());
    let mut free = FREE.map(String::from).to_vec();
    // Where the rows depend on a budget, that is sealed. Raising it is recorded instead.
    free.extend((definition.length != Length::Budget).then(|| format!("search.{}", definition.length.key())));
    if !definition.judges_failures {
        free.push("search.threshold".into());
    }
    if definition.length != Length::Budget {
        free.push("search.budget".into());
    }
    // Rules read nominal values too, though a sweep's `skip` never has.
    let search_has = |key: &str| document.get("search").is_some_and(|search| search.get(key).is_some());
    let parameters = document.get("parameters").and_then(toml::Value::as_table);
    let has_rules = ["constraints", "max_changes"].into_iter().any(search_has)
        || (search_has("skip") && definition.length != Length::Replicates)
        || parameters.is_some_and(|all| all.values().any(|entry| entry.get("when").is_some()));
    let keeps_nominal = definition.length == Length::Budget || has_rules;
    let entries = tables.flat_map(|(table, entries)| {
        entries.iter().map(move |(key, value)| (format!("{table}.{key}"), plain(value, keeps_nominal)))
    });
    entries.filter(|(key, _)| !free.contains(key)).collect()
}

/// A value in a form of our own, which no update of the TOML library can change. What only describes a
/// parameter is left out, and so is its nominal value where no row depends on that.
fn plain(value: &toml::Value, keeps_nominal: bool) -> String {
    let plain = |value| plain(value, keeps_nominal);
    match value {
        toml::Value::Array(items) => format!("[{}]", items.iter().map(plain).collect::<Vec<_>>().join(", ")),
        toml::Value::Table(entries) => {
            let describes = |key: &str| ["unit", "description"].contains(&key) || (key == "nominal" && !keeps_nominal);
            let deciding = entries.iter().filter(|(key, _)| !describes(key));
            format!(
                "{{ {} }}",
                deciding.map(|(key, value)| format!("{key} = {}", plain(value))).collect::<Vec<_>>().join(", ")
            )
        }
        toml::Value::String(text) => format!("\"{text}\""),
        other => other
            .clone()
            .try_into::<crate::space::Value>()
            .map_or_else(|_| other.to_string(), |value| value.to_string()),
    }
}

fn digest((key, value): (&String, &String)) -> String {
    format!("{:016x}", xxh3_64(format!("{key} = {value}").as_bytes()))[..DIGITS].to_owned()
}

/// A few digits for each setting, so that a later edit can be noticed and named.
pub(super) fn seal(toml: &str) -> String {
    settings(toml).iter().map(digest).collect()
}

impl StudyFile {
    /// Refuses a saved study whose settings have been edited since. One without checksums passes.
    #[doc(hidden)]
    pub fn check_unedited(&self) -> Result<(), StudyError> {
        let Some(seal) = &self.contents.checksums.settings else { return Ok(()) };
        let sealed: HashSet<&[u8]> = seal.as_bytes().chunks(DIGITS).collect();
        let settings = settings(&self.text);
        match settings.iter().find(|setting| !sealed.contains(digest(*setting).as_bytes())) {
            Some((name, value)) => {
                let (table, key) = name.split_once('.').unwrap_or_default();
                Err(Problem::Changed(format!("{name} was edited to {value}"))).at(|| self.place(table, key))
            }
            None if settings.len() * DIGITS < seal.len() => {
                Err(Problem::Changed("a setting was removed".into())).at(|| self.place("", ""))
            }
            None => Ok(()),
        }
    }
}

impl Study {
    /// The study that continues this saved one. It is `file` under `overrides`, and may differ only in
    /// its length, and in a timeout or retries that `overrides` gives.
    #[doc(hidden)]
    pub fn continued(&self, file: &StudyFile, overrides: &Overrides) -> Result<Study, StudyError> {
        let mut overrides = overrides.clone();
        // A saved study has its objectives flipped already, and repeating `--invert` must not flip them back.
        if overrides.invert && file.is_saved() && overrides.search.objectives.is_none() {
            overrides.search.objectives = Some(self.info().objectives.clone()).filter(|own| !own.is_empty());
        }
        // The first release took `skip` for sweeps alone, and a search that it began goes on without.
        let is_sweep = self.controls.algorithm.definition().length == Length::Replicates;
        let drops_skip = !is_sweep && self.rules.skip.is_empty() && file.contents.search.skip.is_some();
        if drops_skip {
            overrides.search.skip = Some(Vec::new());
        }
        // The original study knows nothing of a budget that was raised, or that was another release's default.
        if overrides.search.budget.is_none() && self.has_had_budget(file.contents.search.budget.as_ref()) {
            overrides.search.budget = Some(f64::from(self.budget()).into());
        }
        if self.controls.algorithm == Algorithm::Auto {
            // Its default followed from the first budget, and a study that `--budget` made a search of does not name it.
            let has_own = overrides.search.population.is_some()
                || file.contents.search.population.is_some()
                    && file.contents.search.named_algorithm() == Ok(Some(Algorithm::Auto));
            overrides.search.population =
                overrides.search.population.take().or((!has_own).then(|| f64::from(self.controls.population).into()));
            overrides.budget_chooses_algorithm = true;
        } else {
            overrides.budget_chooses_algorithm = false;
        }
        let mut next = match &self.simulator {
            super::Simulator::Model(model)
                if !crate::models::built_in().iter().any(|own| std::sync::Arc::ptr_eq(own, model)) =>
            {
                Study::of_model(model.clone(), file, &overrides, self.controls.seed)
            }
            _ => Study::resolve(file, &overrides, self.controls.seed),
        }?;
        // Nor did it fill in format specifiers, which its own study file would now ask for.
        if let (Some(saved), super::Simulator::External(program)) = (self.external(), &mut next.simulator)
            && file.contents.simulator.format_specifiers.is_none()
        {
            program.format_specifiers &= saved.format_specifiers;
        }
        let (mut before, after) = (settings(&self.to_toml()), settings(&next.to_toml()));
        for (key, _) in [("simulator.timeout", &overrides.timeout), ("simulator.retries", &overrides.retries)]
            .iter()
            .filter(|flag| flag.1.is_some())
        {
            before.extend(after.get_key_value(*key).map(|(key, value)| (key.clone(), value.clone())));
        }
        if self.controls.algorithm.definition().length == Length::Budget {
            before.extend(after.get_key_value("search.budget").map(|(key, value)| (key.clone(), value.clone())));
        }
        let keys: std::collections::BTreeSet<&String> = before.keys().chain(after.keys()).collect();
        let mut differences: Vec<String> = (keys.into_iter().filter(|key| before.get(*key) != after.get(*key)))
            .map(|key| {
                let [was, is] = [&before, &after].map(|settings| settings.get(key).map_or("absent", String::as_str));
                format!("{key} was {was} and is now {is}")
            })
            .collect();
        if differences.is_empty() {
            next.continue_history(self)?;
            next.files.iter_mut().zip(&self.files).for_each(|(file, saved)| file.checksum.clone_from(&saved.checksum));
            // The earliest rows are still from the version that began the run.
            next.model_version = self.saved_model_version.unwrap_or(next.model_version);
            next.notes
                .extend(drops_skip.then(|| "the run began without its study's `skip`, and goes on without".to_owned()));
            return Ok(next);
        }
        // Another algorithm brings a dozen other controls with it.
        if let Some(algorithm) = differences.iter().find(|difference| difference.starts_with("search.algorithm ")) {
            differences = vec![algorithm.clone()];
        }
        // The simulator and the search sort last, and matter most.
        differences.reverse();
        Err(Problem::Changed(first_few(differences.iter(), 5, "; "))).at(|| "--resume".into())
    }
}

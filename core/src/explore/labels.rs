//! Short names for merged files, from what differs between their studies.

use crate::analysis::Analysis;
use crate::search::Algorithm;
use crate::space::Domain;
use crate::study::{SearchSettings, Study};
use crate::tuples::Table;

/// One thing that may differ, in words for each study.
struct Aspect {
    words: Vec<String>,
    is_parameter: bool,
}

impl Aspect {
    fn differs_among(&self, studies: &[usize]) -> bool {
        studies.iter().any(|study| self.words[*study] != self.words[studies[0]])
    }
}

/// What tells each file from the others, such as `genetic` and `random`, or `Valve = 1` and `Valve searched`.
/// Where the studies do not tell, it is the file's name without its ending. Distinct names get distinct labels.
pub fn labels(files: &[(&str, Option<&Study>)]) -> Vec<String> {
    let studies: Vec<&Study> = files.iter().filter_map(|(_, study)| *study).collect();
    let aspects = aspects(&studies);
    let mut described = (0..studies.len()).map(|study| described(study, &aspects));
    let label = |(name, study): &(&str, Option<&Study>)| {
        study.and_then(|_| described.next().flatten()).unwrap_or_else(|| stem(name).to_owned())
    };
    let labels: Vec<String> = files.iter().map(label).collect();
    let is_shared = |label: &String| labels.iter().filter(|other| *other == label).count() > 1;
    let distinct = |(label, (name, _)): (&String, &(&str, _))| match is_shared(label) {
        false => label.clone(),
        true if label == stem(name) => (*name).to_owned(),
        true => format!("{label}, {name}"),
    };
    labels.iter().zip(files).map(distinct).collect()
}

/// The [`labels`] of a table's files, each of which has a place in `studies`. A single file keeps its name.
pub fn labels_of(table: &Table, studies: &[Option<Study>]) -> Vec<String> {
    let names = table.sources.iter().map(|source| source.name.as_str());
    match &names.zip(studies.iter().map(Option::as_ref)).collect::<Vec<_>>()[..] {
        [(name, _)] => vec![(*name).to_owned()],
        files => labels(files),
    }
}

/// Calls the files of an analysis by their labels. The table keeps their names, which conditions and exports use.
pub fn relabel(analysis: &mut Analysis, labels: &[String]) {
    let best = analysis.best.as_ref().and_then(|best| analysis.dynamics.iter().position(|own| own.file == best.file));
    for (file, label) in analysis.dynamics.iter_mut().zip(labels) {
        file.file.clone_from(label);
    }
    if let Some((row, file)) = analysis.best.as_mut().zip(best) {
        row.file.clone_from(&analysis.dynamics[file].file);
    }
}

/// Takes each aspect in turn that parts the study from some that are still like it.
fn described(study: usize, aspects: &[Aspect]) -> Option<String> {
    let mut alike: Vec<usize> = (0..aspects[0].words.len()).collect();
    let mut parts = Vec::new();
    for (position, aspect) in aspects.iter().enumerate() {
        if !aspect.differs_among(&alike) {
            continue;
        }
        let own = &aspect.words[study];
        // Naming one parameter alone would pass it off as the only change.
        let parts_the_same = |later: &&Aspect| {
            let is_parted = |other: &&usize| aspect.words[**other] != *own;
            later.is_parameter && alike.iter().filter(is_parted).any(|other| later.differs_among(&[study, *other]))
        };
        let more = if aspect.is_parameter { aspects[position + 1..].iter().filter(parts_the_same).count() } else { 0 };
        parts.push(if more > 0 { format!("{own} and {more} more") } else { own.clone() });
        alike.retain(|other| aspect.words[*other] == *own);
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// The most telling first, and the seed last.
fn aspects(studies: &[&Study]) -> Vec<Aspect> {
    let aspect = |words: &dyn Fn(&Study) -> String| Aspect {
        words: studies.iter().map(|study| words(study)).collect(),
        is_parameter: false,
    };
    let setting = |key: &str| {
        aspect(&|study| match study.search_settings().get(key) {
            Some(value) => format!("{} {value}", key.replace('_', " ")),
            None => format!("no {}", key.replace('_', " ")),
        })
    };
    let mut all = vec![
        aspect(&|study| study.info().name.clone()),
        aspect(&algorithm),
        aspect(&|study| study.objectives().iter().map(|own| own.superlative()).collect::<Vec<_>>().join(" and ")),
    ];
    let mut names: Vec<&str> = Vec::new();
    for parameter in studies.iter().flat_map(|study| study.space().parameters()) {
        if !names.contains(&parameter.name.as_str()) {
            names.push(&parameter.name);
            all.push(Aspect { words: parameter_in(studies, &parameter.name), is_parameter: true });
        }
    }
    all.push(aspect(&|study| study.search_settings().constraints.map_or("no constraint".into(), |own| own.join(", "))));
    all.extend(SearchSettings::keys().into_iter().filter(|key| *key != "seed").map(setting));
    all.push(setting("seed"));
    all
}

fn algorithm(study: &Study) -> String {
    match study.controls().algorithm {
        Algorithm::Ga => "genetic".into(),
        Algorithm::Nsga2 => "NSGA-II".into(),
        Algorithm::Nsga3 => "NSGA-III".into(),
        Algorithm::Auto => "on a budget".into(),
        other => other.definition().name.into(),
    }
}

/// A range is spelt out only if the studies search different ones.
fn parameter_in(studies: &[&Study], name: &str) -> Vec<String> {
    let domains: Vec<Option<&Domain>> = (studies.iter())
        .map(|study| study.space().parameters().iter().find(|own| own.name == name).map(|own| &own.domain))
        .collect();
    let searched = || domains.iter().flatten().filter(|domain| domain.is_searched());
    let words = |domain: &Option<&Domain>| match domain {
        None => format!("{name} not set"),
        Some(Domain::Fixed(value)) => format!("{name} = {value}"),
        Some(domain) if searched().all(|other| other == domain) => format!("{name} searched"),
        Some(domain) => format!("{name} {domain}"),
    };
    domains.iter().map(words).collect()
}

pub(super) fn stem(name: &str) -> &str {
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let is_ending = |ending: &str| ending.chars().all(|letter| letter.is_ascii_alphabetic());
    name.rsplit_once('.').filter(|(stem, ending)| !stem.is_empty() && is_ending(ending)).map_or(name, |(stem, _)| stem)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Overrides, StudyFile};

    /// The labels of files `a.csv`, `b.csv` and so on, each with these lines of a study or else without one.
    fn of(model: &str, lines: &[Option<&str>]) -> Vec<String> {
        let study = |lines: &str| {
            let text = format!("[simulator]\nmodel = '{model}'\n[search]\n{lines}");
            Study::resolve(&StudyFile::read("s", text.as_bytes()).unwrap(), &Overrides::default(), 1).unwrap()
        };
        let studies: Vec<Option<Study>> = lines.iter().map(|lines| lines.map(study)).collect();
        labels(&["a.csv", "b.csv", "c.csv.gz"].into_iter().zip(studies.iter().map(Option::as_ref)).collect::<Vec<_>>())
    }

    #[test]
    fn files_are_called_by_what_differs() {
        let (plain, random, reseeded) = (Some(""), Some("algorithm = 'random'"), Some("seed = 2"));
        assert_eq!(of("onemax", &[plain, random]), ["genetic", "random"]);
        assert_eq!(of("onemax", &[plain, random, reseeded]), ["genetic, seed 1", "random", "genetic, seed 2"]);
        assert_eq!(of("onemax", &[plain, reseeded, None]), ["seed 1", "seed 2", "c"]);
        assert_eq!(of("onemax", &[plain, random, plain]), ["genetic, a.csv", "random", "genetic, c.csv.gz"]);
        assert_eq!([of("onemax", &[plain, plain]), of("onemax", &[plain, None])], [["a", "b"]; 2]);
        assert_eq!(labels(&[("a.csv", None), ("a.json", None)]), ["a.csv", "a.json"]);

        let fixed = Some("seed = 2\n[parameters]\nCreateOrphanControlOn = 1");
        assert_eq!(of("cloud", &[fixed, plain]), ["CreateOrphanControlOn = 1", "CreateOrphanControlOn searched"]);
        let two = Some("[parameters]\nb1 = 1\nb2 = 0");
        assert_eq!(of("onemax", &[two, plain]), ["b1 = 1 and 1 more", "b1 searched and 1 more"]);
    }
}

//! Turns a study into a sweep: some parameters take every combination of their values, and the rest are nominal.
//!
//! A sweep runs as a search whose generation is one replicate of every combination. More replicates
//! therefore extend it, and any prefix of its file is a whole picture.

use super::error::Problem;
use super::{Overrides, StudyFile};
use crate::names;
use crate::search::{self, Controls};
use crate::space::{Domain, Space};

const MAX_COMBINATIONS: u64 = 100_000;

/// `--vary` says what is swept. A file's ranges count too, unless they were written for a search and there is a `--vary`.
fn is_swept(position: usize, space: &Space, file: &StudyFile, overrides: &Overrides) -> bool {
    let file_is_sweep =
        file.contents.search.algorithm.as_ref().is_some_and(|name| names::same(&name.to_string(), "sweep"));
    let in_file = file.contents.parameters.keys().chain(file.table.iter().map(|row| &row.name));
    let in_flags = overrides.vary.iter().filter_map(|flag| flag.split('=').next());
    let mut named = in_flags.chain(in_file.map(String::as_str).filter(|_| file_is_sweep || overrides.vary.is_empty()));
    named.any(|name| space.position(name.trim()).is_ok_and(|own| own == position))
}

pub(super) fn narrow(
    space: &Space,
    controls: &mut Controls,
    file: &StudyFile,
    overrides: &Overrides,
    notes: &mut Vec<String>,
) -> Result<Space, Problem> {
    if overrides.search.population.is_some() || overrides.search.generations.is_some() {
        return Err(Problem::Conflict(
            "it has no population or generations; --vary and --replicates set its size".into(),
        ));
    }
    let (mut parameters, mut combinations) = (space.parameters().to_vec(), 1u64);
    for (position, parameter) in
        parameters.iter_mut().enumerate().filter(|(_, parameter)| parameter.domain.is_searched())
    {
        if !is_swept(position, space, file, overrides) {
            parameter.domain =
                Domain::Fixed(parameter.nominal.clone().ok_or_else(|| Problem::NoNominal(parameter.name.clone()))?);
        }
        let continuous = || {
            Problem::Conflict(format!(
                "{}: a sweep needs a step or a list of values, not a continuous range",
                parameter.name
            ))
        };
        combinations = combinations.saturating_mul(parameter.domain.count().ok_or_else(continuous)?.into());
    }
    if combinations == 1 {
        return Err(Problem::Conflict("nothing varies; name some values with --vary NAME=A,B,C".into()));
    }
    if combinations > MAX_COMBINATIONS {
        return Err(Problem::TooLarge("a sweep is limited to 100,000 combinations".into()));
    }
    let space = Space::new(parameters);
    for rule in &mut controls.skip {
        let canonical = |(name, value): (String, _)| {
            let parameter = &space.parameters()
                [names::find("parameter in skip", &name, space.parameters().iter().map(|p| p.name.as_str()))?];
            let (name, value) = (parameter.name.clone(), parameter.limits.coerce(value));
            let note = format!("skip names {name} = {value}, which the sweep does not take");
            if parameter.domain.values().is_some_and(|mut own| own.all(|own| own != value)) && !notes.contains(&note) {
                notes.push(note);
            }
            Ok((name, value))
        };
        *rule = std::mem::take(rule).into_iter().map(canonical).collect::<Result<_, Problem>>()?;
    }
    controls.population = search::combinations(controls, &space).len() as u32;
    (controls.generations, controls.replicates) = (controls.replicates, 1);
    if controls.population == 0 { Err(Problem::Conflict("skip leaves no combination".into())) } else { Ok(space) }
}

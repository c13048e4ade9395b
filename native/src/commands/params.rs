//! `native-run params`: a study's parameters and its chromosome map, as in the paper's Table II.

use crate::args::ParamsArgs;
use crate::console;
use crate::failure::Failure;
use crate::studies::Studies;
use antifit_core::space::{Domain, Gene, Parameter, Value};
use antifit_core::study::Study;
use antifit_core::text::{counted, grouped};
use serde_json::json;

/// The map depends on the seed, and a listing should not change from one call to the next.
const DEFAULT_SEED: u64 = 1;
const MAX_LISTED_VALUES: u32 = 10_000;

pub fn run(args: &ParamsArgs, studies: &Studies) -> Result<(), Failure> {
    let study = studies.load(args.study.study.as_deref(), &args.study.overrides(), DEFAULT_SEED)?.study;
    if args.json { console::print_json(&document(&study)) } else { console::print(&listing(&study)) }
}

fn searched(study: &Study) -> Vec<(&Parameter, Gene)> {
    let genes = study.chromosome_map().genes().to_vec();
    study.space().parameters().iter().zip(genes).filter(|(parameter, _)| parameter.domain.is_searched()).collect()
}

fn fixed(study: &Study) -> impl Iterator<Item = &Parameter> {
    study.space().parameters().iter().filter(|parameter| !parameter.domain.is_searched())
}

fn document(study: &Study) -> serde_json::Value {
    let entry = |(parameter, gene): (&Parameter, Gene)| {
        let domain = &parameter.domain;
        let listed = domain.values().filter(|_| domain.count() <= Some(MAX_LISTED_VALUES));
        let mut entry = json!({
            "name": parameter.name,
            "values": listed.map(Iterator::collect::<Vec<Value>>),
            "count": domain.count(),
            "nominal": parameter.nominal,
            "unit": parameter.unit,
            "description": parameter.description,
            "group": parameter.group,
            "bits": gene.bits,
            "low_bit": gene.low_bit,
            "high_bit": gene.low_bit + gene.bits - 1,
        });
        let range = match domain {
            Domain::Grid(grid) => vec![("min", grid.min()), ("max", grid.max()), ("step", grid.step())],
            Domain::Continuous { min, max, scale, .. } => {
                entry["scale"] = json!(scale);
                vec![("min", *min), ("max", *max)]
            }
            _ => Vec::new(),
        };
        range.into_iter().for_each(|(key, number)| entry[key] = json!(Value::from(number)));
        entry
    };
    json!({
        "model": study.info().name,
        "seed": study.controls().seed,
        "bits": study.chromosome_map().bits(),
        "parameters": searched(study).into_iter().map(entry).collect::<Vec<_>>(),
        "fixed": fixed(study).map(|p| (p.name.clone(), json!(p.resting_value()))).collect::<serde_json::Map<_, _>>(),
        "metrics": study.info().metrics,
    })
}

fn listing(study: &Study) -> String {
    let searched = searched(study);
    let mut rows =
        vec![["PARAMETER", "VALUES", "UNIT", "NOMINAL", "#VALUES", "LOW_BIT", "HIGH_BIT", "#BITS"].map(String::from)];
    rows.extend(searched.iter().map(|(parameter, gene)| {
        [
            parameter.name.clone(),
            parameter.domain.to_string(),
            parameter.unit.clone(),
            parameter.nominal.as_ref().map(ToString::to_string).unwrap_or_default(),
            parameter.domain.count().map_or("any".into(), |count| count.to_string()),
            gene.low_bit.to_string(),
            (gene.low_bit + gene.bits - 1).to_string(),
            gene.bits.to_string(),
        ]
    }));
    let mut text = console::columns(&rows, &[3, 4, 5, 6, 7], "");

    let counts: Option<Vec<f64>> =
        searched.iter().map(|(parameter, _)| parameter.domain.count().map(f64::from)).collect();
    let scenarios = counts.map(|counts| match counts.iter().product::<f64>() {
        few @ ..1e12 => format!(", {}", counted(few as u64, "scenario")),
        _ => format!(", about 10^{:.0} scenarios", counts.iter().map(|count| count.log10()).sum::<f64>()),
    });
    text += &format!(
        "\n{} searched{}. The chromosome has {} bits, placed by seed {}.\n",
        counted(searched.len() as u64, "parameter"),
        scenarios.unwrap_or_default(),
        grouped(study.chromosome_map().bits().into()),
        study.controls().seed,
    );
    let fixed: Vec<String> =
        fixed(study).map(|parameter| format!("{} = {}", parameter.name, parameter.domain)).collect();
    if !fixed.is_empty() {
        text += &format!("Fixed: {}.\n", fixed.join(", "));
    }
    let metrics: Vec<&str> = study.info().metrics.iter().map(|metric| metric.name.as_str()).collect();
    text + &format!(
        "Metrics: {}.\nWith --json, each parameter and metric comes with its description.",
        metrics.join(", ")
    )
}

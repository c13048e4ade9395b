//! Keeps the manual's generated page true. `UPDATE_DOCS=1 cargo test docs` rewrites it.

use antifit_core::models::{self, ModelInfo};
use std::path::Path;

/// A million and larger powers of ten are easier to read as such.
fn as_power(word: &str) -> String {
    match word.strip_prefix('1').filter(|zeros| zeros.len() >= 6 && zeros.bytes().all(|digit| digit == b'0')) {
        Some(zeros) => {
            let raised = |digit: u8| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0')).unwrap();
            format!("10{}", zeros.len().to_string().bytes().map(raised).collect::<String>())
        }
        None => word.to_owned(),
    }
}

fn reference(info: &ModelInfo) -> String {
    let mut page = format!(
        "# The `{0}` model's parameters and metrics\n\n\
         Generated from the model's declaration by `UPDATE_DOCS=1 cargo test docs`. \
         [The model's page]({0}.md) explains the mechanisms and the Origin column.\n\
         `--set` takes any value within the limits, searched or not.\n",
        info.name
    );
    for group in info.parameters.chunk_by(|a, b| a.group == b.group) {
        page += &format!(
            "\n## {}\n\n| Name | Searched | Nominal | Unit | Limits | Origin | Meaning |\n|---|---|---|---|---|---|---|\n",
            group[0].group
        );
        for p in group {
            let (nominal, limits) = (
                p.nominal.as_ref().unwrap(),
                p.limits.to_string().replace("a number from ", "").replace("a whole number from", "whole,"),
            );
            let limits = limits.split(' ').map(as_power).collect::<Vec<_>>().join(" ");
            page += &format!(
                "| `{}` | {} | {nominal} | {} | {limits} | {} | {} |\n",
                p.name,
                if p.domain.is_searched() { p.domain.to_string() } else { "fixed".into() },
                p.unit,
                p.origin,
                p.description
            );
        }
    }
    page += "\n## Metrics\n\n| Name | Unit | Meaning |\n|---|---|---|\n";
    info.metrics.iter().fold(page, |page, metric| {
        page + &format!("| `{}` | {} | {} |\n", metric.name, metric.unit, metric.description)
    })
}

#[test]
fn each_simulators_reference_page_is_up_to_date() {
    // A test problem's parameters have no groups, and need no page.
    for info in models::built_in().iter().map(|model| model.info()).filter(|info| !info.parameters[0].group.is_empty())
    {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../docs/{}-reference.md", info.name));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, reference(info)).unwrap();
        }
        assert!(std::fs::read_to_string(&path).unwrap() == reference(info), "run UPDATE_DOCS=1 cargo test docs");
    }
}

#[test]
fn only_whole_powers_of_ten_are_shortened() {
    let words = ["1000000000", "1000000000000", "100000", "21000000", "0.1000000"];
    assert_eq!(words.map(as_power), ["10⁹", "10¹²", "100000", "21000000", "0.1000000"]);
}

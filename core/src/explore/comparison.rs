//! Merged files side by side.

use crate::analysis::{Analysis, Options};
use crate::text::{Section, grouped, rounded};
use crate::tuples::Table;

const SETTINGS: usize = 5;

/// Each file's own figures, and its own D for the settings that lead in the merged analysis.
pub fn comparison(table: &Table, merged: &Analysis, options: &Options) -> Option<Section> {
    if table.sources.len() < 2 {
        return None;
    }
    let leading: Vec<_> = merged.differential.pairs.iter().filter(|pair| pair.range.is_none()).take(SETTINGS).collect();
    let metric = &merged.objective.metric;
    let labels = ["File".into(), "Rows".into(), format!("Lowest {metric}"), "Mean".into(), "Highest".into()];
    let labels = labels.into_iter().chain(leading.iter().map(|pair| format!("D of {}", pair.label())));
    let mut lines: Vec<Vec<String>> = labels.map(|label| vec![label]).collect();

    for source in &table.sources {
        let rows: Vec<u32> = source.rows.clone().map(|row| row as u32).collect();
        let own = Analysis::basic(&table.subset(&rows), options).ok()?;
        let moments = own.overall.map(|all| [all.min, all.mean, all.max].map(rounded)).unwrap_or_default();
        let ds = leading.iter().map(|pair| {
            let same = own.differential.pairs.iter().find(|own| own.label() == pair.label());
            same.map(|own| format!("{:+.2}", own.d)).unwrap_or_default()
        });
        let cells = [source.name.clone(), grouped(rows.len() as u64)].into_iter().chain(moments).chain(ds);
        lines.iter_mut().zip(cells).for_each(|(line, cell)| line.push(cell));
    }
    Some(Section {
        topic: "overview".into(),
        heading: "The files compared".into(),
        lines: vec!["Each file is analysed alone. A setting that leads in all of them is seldom a bystander.".into()],
        table: lines,
    })
}

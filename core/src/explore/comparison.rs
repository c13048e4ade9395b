//! Merged files side by side.

use crate::analysis::{Analysis, Options};
use crate::text::{Section, grouped, rounded};
use crate::tuples::Table;

const SETTINGS: usize = 5;

/// Each file's own figures, and its own D for the settings that lead in the merged analysis.
/// The files are called what `merged` calls them.
pub fn comparison(table: &Table, merged: &Analysis, options: &Options) -> Option<Section> {
    if table.sources.len() < 2 {
        return None;
    }
    let leading: Vec<_> = merged.differential.pairs.iter().filter(|pair| pair.range.is_none()).take(SETTINGS).collect();
    let metric = &merged.objective.metric;
    let labels = ["File".into(), "Rows".into(), format!("Lowest {metric}"), "Mean".into(), "Highest".into()];
    let labels = labels.into_iter().chain(leading.iter().map(|pair| format!("D of {}", pair.label())));
    let mut lines: Vec<Vec<String>> = labels.map(|label| vec![label]).collect();

    for (source, file) in table.sources.iter().zip(&merged.dynamics) {
        let rows: Vec<u32> = source.rows.clone().map(|row| row as u32).collect();
        let own = Analysis::basic(&table.subset(&rows), options).ok()?;
        let moments = own.overall.map(|all| [all.min, all.mean, all.max].map(rounded)).unwrap_or_default();
        let ds = leading.iter().map(|pair| {
            let same = own.differential.pairs.iter().find(|own| own.label() == pair.label());
            same.map(|own| format!("{:+.2}", own.d)).unwrap_or_default()
        });
        let cells = [file.file.clone(), grouped(rows.len() as u64)].into_iter().chain(moments).chain(ds);
        lines.iter_mut().zip(cells).for_each(|(line, cell)| line.push(cell));
    }
    let named = table.sources.iter().zip(&merged.dynamics);
    let named = named.filter(|(source, own)| own.file != source.name && own.file != super::labels::stem(&source.name));
    let key: Vec<String> = named.map(|(source, own)| format!("“{}” is {}.", own.file, source.name)).collect();
    let method = "Each file is analysed alone. A setting that leads in all of them is seldom a bystander.";
    Some(Section {
        topic: "overview".into(),
        heading: "The files compared".into(),
        lines: [method.into()].into_iter().chain((!key.is_empty()).then(|| key.join(" "))).collect(),
        table: lines,
    })
}

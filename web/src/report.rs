//! An analysis, as the page lays it out.

use antifit_core::analysis::{Analysis, Leaders, Options};
use antifit_core::answers::{self, Cautions, Headline};
use antifit_core::explore;
use antifit_core::study::Study;
use antifit_core::text::{Section, counted};
use antifit_core::tuples::{RowId, Table};
use serde::Serialize;
use std::collections::BTreeMap;

const LEADERS_SHOWN: usize = 10;

#[derive(Serialize)]
pub(crate) struct Report<'a> {
    count: String,
    headline: Headline,
    cautions: Cautions,
    facts: Vec<(String, String)>,
    /// On the analysis, and on how the files were read.
    notes: Vec<String>,
    reading_notes: Vec<String>,
    choices: Vec<Vec<String>>,
    leaders: Vec<Section>,
    sections: Vec<Section>,
    columns: Vec<String>,
    outcomes: [Vec<String>; 2],
    leading_columns: Vec<String>,
    usual_plots: Vec<explore::Plotted>,
    leading_row: Option<(usize, RowId)>,
    units: BTreeMap<String, String>,
    analysis: &'a Analysis,
}

impl<'a> Report<'a> {
    /// `analysis` is of `selected`, which is all or part of `whole`.
    pub(crate) fn of(
        whole: &Table,
        selected: &Table,
        analysis: &'a Analysis,
        options: &Options,
        study: Option<&Study>,
        causes: &[String],
    ) -> Report<'a> {
        let findings = analysis.findings(LEADERS_SHOWN);
        let is_on_reading = |note: &String| whole.notes().iter().any(|own| note.contains(own.as_str()));
        let (reading_notes, notes) = findings.notes.into_iter().partition(is_on_reading);
        let sweep = (!findings.sweep.is_empty()).then(|| Section::of_table("Combinations", findings.sweep));
        let sections = findings.sections.into_iter().chain(explore::comparison(selected, analysis, options));
        let sweep = sweep.map(|mut section| {
            section.topic = "overview".into();
            section
        });
        let file_named = |name: &str| analysis.dynamics.iter().position(|file| file.file == name);
        Report {
            count: counted(whole.rows() as u64, "row"),
            facts: findings.facts,
            headline: Headline::of(selected, analysis, study),
            cautions: answers::cautions(analysis, causes),
            notes,
            reading_notes,
            choices: findings.choices,
            leaders: findings.leaders.iter().map(section_of).collect(),
            sections: sections.chain(sweep).collect(),
            columns: explore::columns(whole),
            outcomes: explore::outcomes(whole),
            leading_columns: explore::leading_columns(whole, analysis),
            usual_plots: explore::Plotted::usual(analysis, causes),
            leading_row: analysis.best.as_ref().and_then(|best| Some((file_named(&best.file)?, best.row))),
            units: explore::model_of(whole).map(|model| model.info().units()).unwrap_or_default(),
            analysis,
        }
    }
}

fn section_of(leaders: &Leaders) -> Section {
    let lines = leaders.pairs.iter().map(|pair| {
        let [high, low] = [pair.high_share, pair.low_share].map(|share| format!("{:.0}%", 100.0 * share));
        vec![pair.label() + if pair.outlier { " (outlier)" } else { "" }, format!("{:+.2}", pair.d), high, low]
    });
    Section::of_table(
        &leaders.heading,
        [["Setting", "D", "High", "Low"].map(String::from).into()].into_iter().chain(lines).collect(),
    )
}

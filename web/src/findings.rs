//! The report of a hunt, an explanation or an estimate of risk, as the page lays it out.

use antifit_core::answers::{Card, Cards, Criterion, risk_cards};
use antifit_core::causes::{Ending, Report};
use antifit_core::plot::{ModeChart, ModeFigure, RiskChart};
use antifit_core::risk;
use antifit_core::space::{Scenario, Value};
use antifit_core::study::Study;
use antifit_core::text::Section;
use antifit_core::tuples::Table;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Findings {
    headline: String,
    known: Vec<String>,
    unknown: Vec<String>,
    /// The summary, as text to paste.
    opening: String,
    criterion: Criterion,
    /// The charts of all of the modes together.
    charts: Vec<ModeFigure>,
    modes: Vec<Mode>,
    /// What follows the modes.
    sections: Vec<Section>,
    further_charts: Vec<ModeFigure>,
    /// The parameters of an explanation's fix.
    fix: Vec<String>,
    /// The parameters of every mode that a run has confirmed.
    causes: Vec<String>,
    is_over: bool,
    /// The budget, if a larger one would let the hunt go on.
    spent_budget: Option<u32>,
}

#[derive(Serialize)]
struct Mode {
    card: Card,
    /// Each cause that has a description, with it.
    meanings: Vec<(String, String)>,
    boundary: Option<ModeFigure>,
}

impl Findings {
    /// `replay` starts the command that runs a mode, and `explained` is an explanation's scenario.
    pub(crate) fn of(report: &Report, study: &Study, replay: &str, explained: Option<&Scenario>) -> Findings {
        let boundary = |(mode, own): (usize, &antifit_core::causes::Mode)| {
            own.boundary.as_ref().map(|_| ModeFigure::of(ModeChart::Boundary { mode }, report))
        };
        let criterion = Criterion { objective: report.objective.clone(), threshold: report.threshold };
        let boundaries = report.modes.iter().enumerate().map(boundary);
        let mut findings =
            Findings::of_cards(report.cards(replay), boundaries, study, criterion, &report.sections(replay)[0]);
        // The matrix is an overview, which a single mode does not need.
        if report.modes.iter().filter(|mode| mode.boundary.is_none()).count() > 1 {
            findings.charts.push(ModeFigure::of(ModeChart::CutSets, report));
        }
        if let Some((fix, scenario)) = report.fix.as_ref().zip(explained) {
            findings.sections.insert(0, fix_section(fix, scenario));
            findings.fix = fix.iter().map(|(name, _)| name.clone()).collect();
        }
        findings.causes = names_in(
            report.modes.iter().flat_map(|mode| [mode].into_iter().chain(&mode.variants)).flat_map(|mode| &mode.causes),
        );
        findings.is_over = report.ending != Ending::Running;
        findings.spent_budget = (report.ending == Ending::BudgetSpent).then_some(report.budget as u32);
        findings
    }

    /// `table` has the estimate's rows.
    pub(crate) fn of_risk(report: &risk::Report, study: &Study, table: &Table) -> Findings {
        let (cards, boundaries) = risk_cards(report, study, table);
        let is_listed = |(name, _): &(String, Value)| {
            study.space().position(name).is_ok_and(|own| study.space().parameters()[own].domain.count().is_some())
        };
        let is_cut_set = |mode: &usize| {
            let causes = &report.modes[*mode].causes;
            boundaries[*mode].is_none() && !causes.is_empty() && causes.iter().all(is_listed)
        };
        let cut_sets: Vec<usize> = (0..boundaries.len()).filter(is_cut_set).collect();
        let figures =
            boundaries.iter().enumerate().map(|(mode, own)| Some(ModeFigure::of_risk_boundary(mode, own.as_ref()?)));
        let criterion = Criterion { objective: report.objective.clone(), threshold: report.threshold };
        let mut findings = Findings::of_cards(cards, figures, study, criterion, &report.sections()[0]);
        findings.charts.extend((cut_sets.len() > 1).then(|| ModeFigure::of_risk_cut_sets(report, &cut_sets)));
        for chart in RiskChart::of(report) {
            match chart {
                // The matrix has them all.
                RiskChart::Shares(_) if cut_sets.len() > 1 && cut_sets.len() == report.modes.len() => {}
                RiskChart::Shares(_) => findings.charts.push(ModeFigure::of_risk(chart)),
                _ => findings.further_charts.push(ModeFigure::of_risk(chart)),
            }
        }
        findings.causes = names_in(report.modes.iter().filter(|mode| mode.confirmed).flat_map(|mode| &mode.causes));
        findings.spent_budget = (!report.is_exact).then_some(report.budget as u32);
        findings
    }

    fn of_cards(
        Cards { headline, known, unknown, cards, sections }: Cards,
        boundaries: impl Iterator<Item = Option<ModeFigure>>,
        study: &Study,
        criterion: Criterion,
        summary: &Section,
    ) -> Findings {
        let meaning = |name: &String| {
            let parameter = &study.space().parameters()[study.space().position(name).ok()?];
            (!parameter.description.is_empty()).then(|| (name.clone(), parameter.description.clone()))
        };
        let mode = |(card, boundary): (Card, _)| Mode {
            meanings: card.causes.iter().filter_map(meaning).collect(),
            card,
            boundary,
        };
        Findings {
            headline,
            known,
            unknown,
            opening: format!("{}\n{}", summary.heading, summary.lines.join(" ")),
            criterion,
            charts: Vec::new(),
            modes: cards.into_iter().zip(boundaries).map(mode).collect(),
            sections,
            further_charts: Vec::new(),
            fix: Vec::new(),
            causes: Vec::new(),
            is_over: true,
            spent_budget: None,
        }
    }
}

/// Each once, in their order.
fn names_in<'a>(settings: impl Iterator<Item = &'a (String, Value)>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (name, _) in settings {
        if !names.contains(name) {
            names.push(name.clone());
        }
    }
    names
}

fn fix_section(fix: &[(String, Value)], scenario: &Scenario) -> Section {
    let row = |(name, nominal): &(String, Value)| {
        vec![name.clone(), scenario.get(name).map(Value::to_string).unwrap_or_default(), nominal.to_string()]
    };
    let heading = ["Setting", "In this row", "Restore to"].map(String::from).into();
    Section::of_table("The fix for this row", [heading].into_iter().chain(fix.iter().map(row)).collect())
}

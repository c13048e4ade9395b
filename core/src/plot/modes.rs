//! The charts of a hunt's or an explanation's report.

use super::{Drawn, RiskChart, Style, boundary, cut_sets};
use crate::causes::{Boundary, Mode, Report};
use crate::text::first_few;
use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingBackend};
use serde::{Deserialize, Serialize};

const MOST_NAMED: usize = 8;

/// One of the charts of a [`Report`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModeChart {
    /// Where one mode's rule is true, with the runs that failed and held.
    Boundary {
        /// The position among the report's modes.
        mode: usize,
    },
    /// The settings of every mode that has no boundary, such as one of switches.
    CutSets,
}

impl ModeChart {
    /// The charts that suit a report. Between them they show each mode once.
    pub fn of(report: &Report) -> Vec<ModeChart> {
        let bounded = report.modes.iter().enumerate().filter(|(_, own)| own.boundary.is_some());
        let has_others = report.modes.iter().any(|own| own.boundary.is_none());
        bounded.map(|(mode, _)| ModeChart::Boundary { mode }).chain(has_others.then_some(ModeChart::CutSets)).collect()
    }

    /// A name that no other chart of the report has.
    pub fn id(self) -> String {
        match self {
            ModeChart::Boundary { mode } => format!("boundary-{mode}"),
            ModeChart::CutSets => "cut-sets".into(),
        }
    }

    fn boundary(self, report: &Report) -> Option<(&Mode, &Boundary)> {
        let ModeChart::Boundary { mode } = self else { return None };
        report.modes.get(mode).and_then(|mode| Some((mode, mode.boundary.as_ref()?)))
    }

    /// A heading. It is not drawn, so that a page can hold it as text.
    pub fn title(self, report: &Report) -> String {
        match self {
            ModeChart::Boundary { mode } if report.is_hunt => format!("Where mode {} fails", mode + 1),
            ModeChart::Boundary { mode: 0 } => "Where these causes fail".into(),
            ModeChart::Boundary { mode } => format!("Where further mode {mode} fails"),
            ModeChart::CutSets => "The settings in each mode".into(),
        }
    }

    /// How to read it, and what it leaves out. It holds the user's names and values, as plain text.
    pub fn reading_aid(self, report: &Report) -> String {
        let Some((mode, boundary)) = self.boundary(report) else { return cut_sets::Matrix::of(report).reading_aid() };
        let mut aid = slice_in_words(boundary, "nominal");
        for axis in boundary.axes.iter().filter(|axis| axis.nominal.is_none()) {
            let setting = mode.settings.iter().find(|setting| setting.name == axis.name);
            let value = setting.map(|setting| format!(", {},", setting.nominal)).unwrap_or_default();
            aid += &format!(" The nominal {}{value} is out of view.", axis.name);
        }
        aid
    }

    /// Whether it needs twice the width of the others.
    pub fn is_large(self, report: &Report) -> bool {
        self == ModeChart::CutSets && cut_sets::Matrix::of(report).is_wide()
    }

    /// How high to draw it, in CSS pixels.
    pub fn height(self, report: &Report) -> u32 {
        self.boundary(report).map_or_else(|| cut_sets::Matrix::of(report).height(), |(_, own)| boundary::height(own))
    }

    /// Fills `area` with the chart.
    pub fn draw<B: DrawingBackend>(self, area: &DrawingArea<B, Shift>, report: &Report, style: &Style) -> Drawn<B> {
        self.drawing(report).draw(area, style)
    }

    /// All that the chart takes from the report.
    pub fn drawing(self, report: &Report) -> ModeDrawing {
        ModeDrawing(match self {
            ModeChart::CutSets => Contents::CutSets(cut_sets::Matrix::of(report)),
            _ => self.boundary(report).map_or(Contents::Nothing, |(_, own)| Contents::Slice(boundary::Slice::of(own))),
        })
    }
}

/// `rest` says what the parameters outside the rule are.
fn slice_in_words(boundary: &Boundary, rest: &str) -> String {
    let held = first_few(boundary.held.iter().map(|(name, value)| format!("{name} = {value}")), MOST_NAMED, ", ");
    match held.is_empty() {
        true => format!("Every other parameter is {rest}."),
        false => format!(
            "A slice at {held}, with the rest {rest}. Runs off the slice are shown if the rule says the same of them."
        ),
    }
}

/// A chart of modes, with its caption.
#[derive(Serialize)]
pub struct ModeFigure {
    id: String,
    title: String,
    aid: String,
    large: bool,
    height: u32,
    drawing: ModeDrawing,
}

impl ModeFigure {
    /// One of a hunt's or an explanation's.
    pub fn of(chart: ModeChart, report: &Report) -> ModeFigure {
        ModeFigure {
            id: chart.id(),
            title: chart.title(report),
            aid: chart.reading_aid(report),
            large: chart.is_large(report),
            height: chart.height(report),
            drawing: chart.drawing(report),
        }
    }

    /// One of an estimate of risk's.
    pub fn of_risk(chart: RiskChart) -> ModeFigure {
        let (id, aid) = (chart.id().into(), chart.reading_aid().into());
        ModeFigure { id, title: chart.title(), aid, large: false, height: chart.height(), drawing: chart.into() }
    }

    /// The boundary of the mode at this place in an estimate of risk.
    pub fn of_risk_boundary(mode: usize, own: &Boundary) -> ModeFigure {
        ModeFigure {
            id: ModeChart::Boundary { mode }.id(),
            title: format!("Where mode {} fails", mode + 1),
            aid: slice_in_words(own, "as it was drawn") + " Runs of other modes are left out.",
            large: false,
            height: boundary::height(own),
            drawing: ModeDrawing(Contents::Slice(boundary::Slice::of(own))),
        }
    }

    /// The matrix of the modes at these places in an estimate of risk.
    pub fn of_risk_cut_sets(report: &crate::risk::Report, places: &[usize]) -> ModeFigure {
        let matrix = cut_sets::Matrix::of_risk(report, places);
        ModeFigure {
            id: ModeChart::CutSets.id(),
            title: "The cut sets, and their shares of the risk".into(),
            aid: format!("Each column is a set of settings that fail together.{}", matrix.left_out_in_words()),
            large: matrix.is_wide(),
            height: matrix.height(),
            drawing: ModeDrawing(Contents::CutSets(matrix)),
        }
    }
}

/// A [`ModeChart`] apart from its report, which the site's worker keeps while the page draws.
#[derive(Serialize, Deserialize)]
pub struct ModeDrawing(Contents);

#[derive(Serialize, Deserialize)]
enum Contents {
    Slice(boundary::Slice),
    CutSets(cut_sets::Matrix),
    Risk(RiskChart),
    Nothing,
}

impl From<RiskChart> for ModeDrawing {
    fn from(chart: RiskChart) -> ModeDrawing {
        ModeDrawing(Contents::Risk(chart))
    }
}

impl ModeDrawing {
    /// Fills `area` with the chart.
    pub fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, style: &Style) -> Drawn<B> {
        area.fill(&style.paper())?;
        match &self.0 {
            Contents::Slice(slice) => boundary::draw(area, slice, style),
            Contents::CutSets(matrix) => matrix.draw(area, style),
            Contents::Risk(chart) => chart.draw(area, style),
            Contents::Nothing => Ok(()),
        }?;
        area.present()
    }
}

//! One chart: drawn on a canvas or as SVG, and asked what lies where. Places are in CSS pixels.

use crate::surface::Surface;
use crate::{from_js, to_js};
use antifit_core::analysis::Analysis;
use antifit_core::answers::Limit;
use antifit_core::explore::{Parallel, Scatter};
use antifit_core::models::Breakdown;
use antifit_core::plot::{self, Chart, Layout, ModeDrawing, Style};
use antifit_core::search::Demonstration;
use antifit_core::tuples::Condition;
use plotters::prelude::{IntoDrawingArea, SVGBackend};
use plotters_canvas::CanvasBackend;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

/// How far off a pointer may be.
const REACH: f64 = 12.0;

pub(crate) enum Subject {
    Chart(Chart, Rc<Analysis>),
    Parallel(Parallel),
    Scatter(Box<Scatter>),
    Modes(ModeDrawing),
    Timeline(Vec<Breakdown>, Vec<Limit>),
    Breeding(Rc<RefCell<Demonstration>>, usize),
    Race(Rc<RefCell<Demonstration>>),
}

#[wasm_bindgen]
pub struct Picture {
    subject: Subject,
    units: BTreeMap<String, String>,
    /// As it was last drawn on a canvas, with so many pixels to a CSS pixel.
    layout: Layout,
    density: f64,
}

impl Picture {
    pub(crate) fn of(subject: Subject, units: BTreeMap<String, String>) -> Picture {
        Picture { subject, units, layout: Layout::default(), density: 1.0 }
    }

    fn draw_on(&self, surface: Surface, style: Style) -> Result<Style, JsError> {
        let (area, style) = (surface.into_drawing_area(), style.with_units(self.units.clone()));
        match &self.subject {
            Subject::Chart(chart, analysis) => chart.draw(&area, analysis, &style),
            Subject::Parallel(parallel) => plot::draw_parallel(&area, parallel, &style),
            Subject::Scatter(scatter) => plot::draw_scatter(&area, scatter, &style),
            Subject::Modes(drawing) => drawing.draw(&area, &style),
            Subject::Timeline(series, limits) => {
                let named: Vec<_> = ["this run", "nominal"].into_iter().zip(series).collect();
                plot::draw_series_against(&area, &named, limits, &style)
            }
            Subject::Breeding(shown, followed) => plot::draw_breeding(&area, &shown.borrow(), *followed, &style),
            Subject::Race(shown) => plot::draw_race(&area, &shown.borrow(), &style),
        }
        .map_err(|error| JsError::new(&format!("cannot draw a chart: {error}")))?;
        Ok(style)
    }

    fn point(&self, x: f64, y: f64) -> [f64; 2] {
        [x * self.density, y * self.density]
    }

    fn in_css(&self, area: [i32; 4]) -> [i32; 4] {
        area.map(|edge| (f64::from(edge) / self.density).round() as i32)
    }
}

#[wasm_bindgen]
impl Picture {
    pub fn parallel(parallel: JsValue, units: JsValue) -> Result<Picture, JsError> {
        Ok(Picture::of(Subject::Parallel(from_js(parallel)?), from_js(units)?))
    }

    pub fn modes(drawing: JsValue) -> Result<Picture, JsError> {
        Ok(Picture::of(Subject::Modes(from_js(drawing)?), BTreeMap::new()))
    }

    /// A run's series, and then the nominal scenario's.
    pub fn timeline(series: JsValue, limits: JsValue, units: JsValue) -> Result<Picture, JsError> {
        let series = from_js::<Vec<Option<Breakdown>>>(series)?.into_iter().flatten().collect();
        Ok(Picture::of(Subject::Timeline(series, from_js(limits)?), from_js(units)?))
    }

    pub fn draw(&mut self, canvas: HtmlCanvasElement, density: f64, dark: bool) -> Result<(), JsError> {
        let canvas =
            CanvasBackend::with_canvas_object(canvas).ok_or_else(|| JsError::new("the canvas has no 2D context"))?;
        (self.layout, self.density) =
            (self.draw_on(Surface::Canvas(canvas), Style::canvas(density, dark).marking())?.into_layout(), density);
        Ok(())
    }

    pub fn svg(&self, width: u32, height: u32, dark: bool) -> Result<String, JsError> {
        let mut svg = String::new();
        self.draw_on(Surface::Svg(SVGBackend::with_string(&mut svg, (width, height))), Style::svg(dark))?;
        Ok(svg)
    }

    pub fn marks(&self) -> usize {
        self.layout.marks().len()
    }

    pub fn mark(&self, index: usize) -> Result<JsValue, JsError> {
        let Some(mut mark) = self.layout.marks().get(index).cloned() else { return Ok(JsValue::UNDEFINED) };
        mark.area = self.in_css(mark.area);
        to_js(&mark)
    }

    #[wasm_bindgen(js_name = markNear)]
    pub fn mark_near(&self, x: f64, y: f64) -> Option<usize> {
        self.layout.mark_near(self.point(x, y), REACH * self.density)
    }

    #[wasm_bindgen(js_name = canBrush)]
    pub fn can_brush(&self, x: f64, y: f64) -> bool {
        self.layout.can_brush(self.point(x, y), REACH * self.density)
    }

    pub fn brushed(&self, from_x: f64, from_y: f64, to_x: f64, to_y: f64) -> Result<JsValue, JsError> {
        to_js(&self.layout.brushed(self.point(from_x, from_y), self.point(to_x, to_y), REACH * self.density))
    }

    pub fn areas(&self, conditions: JsValue) -> Result<JsValue, JsError> {
        let areas = self.layout.areas(&from_js::<Vec<Condition>>(conditions)?);
        to_js(&areas.into_iter().map(|area| self.in_css(area)).collect::<Vec<_>>())
    }

    #[wasm_bindgen(js_name = numberAt)]
    pub fn number_at(&self, x: f64) -> Option<f64> {
        self.layout.number_at(x * self.density)
    }

    #[wasm_bindgen(js_name = lineAt)]
    pub fn line_at(&self, number: f64) -> Result<JsValue, JsError> {
        to_js(&self.layout.line_at(number).map(|area| self.in_css(area)))
    }

    pub fn table(&self) -> Result<JsValue, JsError> {
        to_js(&self.layout.table())
    }
}

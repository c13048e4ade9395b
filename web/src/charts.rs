//! Draws an analysis on canvases.

use crate::{from_js, to_js};
use antifit_core::analysis::Analysis;
use antifit_core::plot::{Chart, Style};
use plotters::prelude::IntoDrawingArea;
use plotters_canvas::CanvasBackend;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[derive(Serialize)]
struct Caption {
    chart: String,
    title: String,
    aid: &'static str,
    large: bool,
    tall: bool,
}

#[wasm_bindgen]
pub struct Charts(Analysis);

#[wasm_bindgen]
impl Charts {
    #[wasm_bindgen(constructor)]
    pub fn new(analysis: JsValue) -> Result<Charts, JsError> {
        Ok(Charts(from_js(analysis)?))
    }

    pub fn captions(&self) -> Result<JsValue, JsError> {
        let caption = |chart: &Chart| Caption {
            chart: chart.id(),
            tall: chart.is_tall(&self.0),
            title: chart.title(&self.0),
            aid: chart.reading_aid(),
            large: chart.is_large(),
        };
        to_js(&Chart::of(&self.0).iter().map(caption).collect::<Vec<_>>())
    }

    pub fn draw(&self, id: &str, canvas: HtmlCanvasElement, scale: f64, dark: bool) -> Result<(), JsError> {
        let area = CanvasBackend::with_canvas_object(canvas)
            .ok_or_else(|| JsError::new("the canvas has no 2D context"))?
            .into_drawing_area();
        let chart = Chart::of(&self.0)
            .into_iter()
            .find(|chart| chart.id() == id)
            .ok_or_else(|| JsError::new("there is no such chart"))?;
        Ok(chart.draw(&area, &self.0, &Style::canvas(scale, dark))?)
    }
}

//! The Plot tab's chart: what a worker finds to draw, and its picture on the page.

use crate::pictures::{Picture, Subject};
use crate::{from_js, to_js};
use antifit_core::explore::{Plotted, Scatter, Selection};
use antifit_core::study::Objective;
use antifit_core::tuples::{Condition, Table};
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

#[derive(Deserialize)]
struct Request {
    plotted: Plotted,
    conditions: Vec<Condition>,
    objective: Objective,
    threshold: Option<f64>,
}

#[derive(Serialize)]
struct View {
    title: String,
    coverage: String,
    scatter: Scatter,
}

/// `labels` are those of the table's files.
pub(crate) fn view(table: &Table, labels: &[String], request: JsValue) -> Result<JsValue, JsError> {
    let Request { plotted, conditions, objective, threshold } = from_js(request)?;
    let scatter = Scatter::of(&Selection::of(table, &conditions)?, &plotted, (&objective, threshold), labels)?;
    to_js(&View { title: plotted.title(), coverage: scatter.coverage(), scatter })
}

#[wasm_bindgen]
impl Picture {
    pub fn scatter(scatter: JsValue, units: JsValue) -> Result<Picture, JsError> {
        Ok(Picture::of(Subject::Scatter(Box::new(from_js(scatter)?)), from_js(units)?))
    }
}

//! The core, as the site's JavaScript sees it. `www/js/types.js` describes the plain objects that cross.

mod blobs;
mod charts;
mod description;
mod findings;
mod known;
mod overlapping;
mod pictures;
mod replay;
mod reply;
mod report;
mod row;
mod scatter;
mod setup;
mod simulator;
mod surface;
mod tables;
mod task;
mod words;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}

fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    value
        .serialize(&serde_wasm_bindgen::Serializer::json_compatible())
        .map_err(|error| JsError::new(&error.to_string()))
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsError> {
    serde_wasm_bindgen::from_value(value).map_err(|error| JsError::new(&error.to_string()))
}

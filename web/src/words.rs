//! Text that the page needs, in the same words as the command line's.

use crate::{from_js, to_js};
use antifit_core::text;
use antifit_core::tuples::Condition;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn duration(seconds: f64) -> String {
    text::duration(seconds.max(1.0))
}

/// A text file in any common encoding.
#[wasm_bindgen(js_name = readText)]
pub fn read_text(name: &str, bytes: &[u8]) -> Result<String, JsError> {
    text::read_text(bytes).map_err(|error| JsError::new(&format!("{name}: {error}")))
}

#[wasm_bindgen(js_name = conditionText)]
pub fn condition_text(condition: JsValue) -> Result<String, JsError> {
    Ok(from_js::<Condition>(condition)?.to_string())
}

#[wasm_bindgen(js_name = parseCondition)]
pub fn parse_condition(column: &str, typed: &str) -> Result<JsValue, JsError> {
    to_js(&Condition::parse(column, typed))
}

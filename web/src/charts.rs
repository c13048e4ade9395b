//! Things that have several pictures: an analysis, and the demonstration of the genetic algorithm.

use crate::pictures::{Picture, Subject};
use crate::{from_js, to_js};
use antifit_core::analysis::Analysis;
use antifit_core::plot::Chart;
use antifit_core::search::Demonstration;
use serde::Serialize;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

#[derive(Serialize)]
struct Caption {
    id: String,
    topic: &'static str,
    title: String,
    aid: &'static str,
    large: bool,
    height: u32,
}

#[wasm_bindgen]
pub struct Charts {
    analysis: Rc<Analysis>,
    units: BTreeMap<String, String>,
}

#[wasm_bindgen]
impl Charts {
    #[wasm_bindgen(constructor)]
    pub fn new(analysis: JsValue, units: JsValue) -> Result<Charts, JsError> {
        Ok(Charts { analysis: Rc::new(from_js(analysis)?), units: from_js(units)? })
    }

    pub fn captions(&self) -> Result<JsValue, JsError> {
        let caption = |chart: &Chart| Caption {
            id: chart.id(),
            topic: chart.topic(),
            title: chart.title(&self.analysis),
            aid: chart.reading_aid(),
            large: chart.is_large(),
            height: chart.height(&self.analysis),
        };
        to_js(&Chart::of(&self.analysis).iter().map(caption).collect::<Vec<_>>())
    }

    pub fn picture(&self, id: &str) -> Result<Picture, JsError> {
        let chart = Chart::of(&self.analysis).into_iter().find(|chart| chart.id() == id);
        let chart = chart.ok_or_else(|| JsError::new("there is no such chart"))?;
        Ok(Picture::of(Subject::Chart(chart, self.analysis.clone()), self.units.clone()))
    }
}

#[wasm_bindgen]
pub struct Breeder {
    demonstration: Rc<RefCell<Demonstration>>,
    followed: usize,
}

#[wasm_bindgen]
impl Breeder {
    #[wasm_bindgen(constructor)]
    pub fn new(seed: u32) -> Breeder {
        // The first child is the elite, which has no crossover to show.
        Breeder { demonstration: Rc::new(Demonstration::new(seed.into()).into()), followed: 1 }
    }

    pub fn step(&self, generations: u32) {
        (0..generations).for_each(|_| self.demonstration.borrow_mut().step());
    }

    /// Follows the child with this mark, and says whether that is a change. The parents' marks come first.
    pub fn follow(&mut self, mark: usize) -> bool {
        let child = mark.checked_sub(self.demonstration.borrow().population()).unwrap_or(self.followed);
        std::mem::replace(&mut self.followed, child) != child
    }

    pub fn chromosomes(&self) -> Picture {
        Picture::of(Subject::Breeding(self.demonstration.clone(), self.followed), BTreeMap::new())
    }

    pub fn race(&self) -> Picture {
        Picture::of(Subject::Race(self.demonstration.clone()), BTreeMap::new())
    }
}

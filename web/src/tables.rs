//! Reads files of results, and answers the views' questions about them. This blocks, so it belongs in a worker.

use crate::blobs::Blob;
use crate::report::Report;
use crate::setup::OpenedFile;
use crate::{from_js, to_js};
use antifit_core::analysis::{Analysis, Options, Part};
use antifit_core::explore::{self, Order, Page, Parallel, Selection};
use antifit_core::study::Study;
use antifit_core::text::{counted, grouped};
use antifit_core::tuples::{Condition, Problem, Reading, RowId, Table, TupleError};
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// WebAssembly has 4 GB of memory in all.
const MAX_BYTES: f64 = 2e9;

/// The latest analysis, which the next report may only add to.
struct Latest {
    conditions: Vec<Condition>,
    options: Options,
    /// The selected rows, unless that is all of them.
    subset: Option<Table>,
    analysis: Analysis,
}

#[derive(Serialize)]
struct RowView {
    count: String,
    parallel: Parallel,
    page: Page,
}

#[derive(Serialize)]
struct Row {
    tuples: String,
    cells: Vec<[String; 2]>,
}

/// One or more files, merged.
#[wasm_bindgen]
pub struct Tables {
    table: Option<Table>,
    names: Vec<String>,
    /// The study of each file, where it is known.
    studies: Vec<Option<Study>>,
    latest: Option<Latest>,
}

fn opened(table: &Option<Table>) -> Result<&Table, JsError> {
    table.as_ref().ok_or_else(|| JsError::new("no file is open"))
}

/// The page has a field in place of the flag that the note advises.
fn without_advice(note: &str) -> String {
    note.split_once(", and --").map_or(note, |(fact, _)| fact).to_owned()
}

#[wasm_bindgen]
impl Tables {
    /// `bytes` is the size of all of the files to come.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: f64) -> Result<Tables, JsError> {
        if bytes > MAX_BYTES {
            let size = bytes / 1e9;
            return Err(JsError::new(&format!(
                "that is {size:.1} GB, and the site reads up to 2 GB; use native-run analyze"
            )));
        }
        Ok(Tables { table: None, names: Vec::new(), studies: Vec::new(), latest: None })
    }

    /// Reads a file, calling `progress` with the bytes read so far. If its objective is unclear it
    /// gives the candidates instead. After an error the tables are of no further use.
    pub fn add(
        &mut self,
        name: &str,
        blob: web_sys::Blob,
        objectives: Vec<String>,
        study: JsValue,
        progress: js_sys::Function,
    ) -> Result<Option<Vec<String>>, JsError> {
        // Conditions tell files apart by name.
        let namesakes = self.names.iter().filter(|own| *own == name).count();
        self.names.push(name.into());
        let name = if namesakes == 0 { name.to_owned() } else { format!("{name} ({})", namesakes + 1) };
        let study = from_js::<Option<OpenedFile>>(study)?.as_ref().and_then(OpenedFile::usable);
        let mut reading = study.as_ref().map(Reading::of_study).unwrap_or_default();
        self.studies.push(study);
        reading.objectives.extend(objectives);
        let table = match Table::read_with(&name, Blob(blob).reader(Some(progress)), &reading) {
            Err(TupleError { problem: Problem::UnclearObjective { candidates, .. }, .. }) if !candidates.is_empty() => {
                return Ok(Some(candidates));
            }
            table => table?,
        };
        self.table = Some(match self.table.take() {
            Some(earlier) => earlier.merge(&table)?,
            None => table,
        });
        Ok(None)
    }

    /// The analysis of the selected rows, with one more part if that is named. `causes` have been confirmed by experiment.
    pub fn report(
        &mut self,
        conditions: JsValue,
        options: JsValue,
        causes: Vec<String>,
        part: Option<String>,
    ) -> Result<JsValue, JsError> {
        let (table, conditions, mut options): (_, Vec<Condition>, Options) =
            (opened(&self.table)?, from_js(conditions)?, from_js(options)?);
        let disagreement = options.follow(table, &self.studies)?;
        let latest = match self.latest.take().filter(|latest| latest.conditions == conditions) {
            Some(latest) if latest.options == options => latest,
            same_rows => {
                let subset = match same_rows {
                    Some(latest) => latest.subset,
                    None if conditions.is_empty() => None,
                    None => Some(Selection::of(table, &conditions)?.to_table()),
                };
                let mut analysis = Analysis::basic(subset.as_ref().unwrap_or(table), &options)?;
                explore::relabel(&mut analysis, &explore::labels_of(table, &self.studies));
                analysis.notes.extend(disagreement.as_deref().map(without_advice));
                Latest { conditions, options, subset, analysis }
            }
        };
        let Latest { options, subset, analysis, .. } = self.latest.insert(latest);
        let selected = subset.as_ref().unwrap_or(table);
        if let Some(part) = part {
            analysis.add(from_js::<Part>(part.into())?, selected, options)?;
        }
        let study = self.studies.first().and_then(Option::as_ref);
        to_js(&Report::of(table, selected, analysis, options, study, &causes))
    }

    /// What follows a brush at once.
    pub fn view(&self, conditions: JsValue, columns: Vec<String>, order: JsValue) -> Result<JsValue, JsError> {
        let (table, conditions) = (opened(&self.table)?, from_js::<Vec<Condition>>(conditions)?);
        let (selection, all) = (Selection::of(table, &conditions)?, counted(table.rows() as u64, "row"));
        let part =
            if conditions.is_empty() { "All".into() } else { format!("{} of", grouped(selection.rows() as u64)) };
        to_js(&RowView {
            count: format!("{part} {all}"),
            parallel: Parallel::of(&selection, &columns)?,
            page: Page::of(&selection, &columns, &from_js::<Order>(order)?)?,
        })
    }

    pub fn scatter(&self, request: JsValue) -> Result<JsValue, JsError> {
        let table = opened(&self.table)?;
        crate::scatter::view(table, &explore::labels_of(table, &self.studies), request)
    }

    pub fn row(&self, place: JsValue) -> Result<JsValue, JsError> {
        let (file, id): (usize, RowId) = from_js(place)?;
        let selection = Selection::of_row(opened(&self.table)?, file, id);
        let tuples = String::from_utf8_lossy(&selection.to_csv().flatten().collect::<Vec<u8>>()).into_owned();
        let cells = [["column", "value"].map(String::from)].into_iter().chain(selection.first_cells()).collect();
        to_js(&Row { tuples, cells })
    }

    /// Calls `take` with each piece of the selected rows' tuple file.
    pub fn export(&self, conditions: JsValue, take: js_sys::Function) -> Result<(), JsError> {
        for piece in Selection::of(opened(&self.table)?, &from_js::<Vec<Condition>>(conditions)?)?.to_csv() {
            let piece = js_sys::Uint8Array::from(piece.as_slice());
            take.call1(&JsValue::NULL, &piece).map_err(|_| JsError::new("the browser has no room for the file"))?;
        }
        Ok(())
    }
}

//! Reads and analyses tuple files. This blocks, so it belongs in a worker.

use crate::{from_js, to_js};
use antifit_core::analysis::{Analysis, Findings, Options};
use antifit_core::text::counted;
use antifit_core::tuples::Table;
use serde::Serialize;
use std::io::{self, BufReader, Read};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};

const LEADERS_SHOWN: usize = 10;
const CHUNK_BYTES: usize = 4 << 20;
/// WebAssembly has 4 GB of memory in all.
const MAX_FILE_BYTES: f64 = 2e9;

#[derive(Serialize)]
struct Report<'a> {
    count: String,
    findings: Findings,
    analysis: &'a Analysis,
}

/// One or more files, merged.
#[wasm_bindgen]
#[derive(Default)]
pub struct Tables(Option<Table>);

#[wasm_bindgen]
impl Tables {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Tables {
        Tables::default()
    }

    /// Reads a file a piece at a time, calling `progress` with the bytes read so far. After an error the tables are of no further use.
    pub fn add(&mut self, name: &str, blob: Blob, progress: js_sys::Function) -> Result<(), JsError> {
        if blob.size() > MAX_FILE_BYTES {
            return Err(JsError::new(&format!("{name}: the site reads files of up to 2 GB; use native-run analyze")));
        }
        let table =
            Table::read(name, BufReader::with_capacity(CHUNK_BYTES, BlobReader { blob, position: 0.0, progress }))?;
        self.0 = Some(match self.0.take() {
            Some(earlier) => earlier.merge(&table)?,
            None => table,
        });
        Ok(())
    }

    pub fn report(&self, options: JsValue) -> Result<JsValue, JsError> {
        let table = self.0.as_ref().ok_or_else(|| JsError::new("no file is open"))?;
        let analysis = Analysis::basic(table, &from_js::<Options>(options)?)?;
        to_js(&Report {
            count: counted(analysis.rows as u64, "row"),
            findings: analysis.findings(LEADERS_SHOWN),
            analysis: &analysis,
        })
    }
}

struct BlobReader {
    blob: Blob,
    position: f64,
    progress: js_sys::Function,
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let slice = self.blob.slice_with_f64_and_f64(self.position, self.position + buffer.len() as f64);
        let bytes = slice.and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice));
        let unreadable = |_| {
            io::Error::other("the browser could not read it; it may be a folder, or have changed since it was chosen")
        };
        let bytes = js_sys::Uint8Array::new(&bytes.map_err(unreadable)?.into());
        let length = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..length]);
        self.position += length as f64;
        _ = self.progress.call1(&JsValue::NULL, &self.position.into());
        Ok(length)
    }
}

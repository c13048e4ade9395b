//! Reads the browser's files. This blocks, so it belongs in a worker.

use serde::Deserialize;
use std::io::{self, BufRead, BufReader, Read};
use wasm_bindgen::prelude::*;
use web_sys::FileReaderSync;

const CHUNK_BYTES: usize = 4 << 20;

#[derive(Deserialize, Clone)]
pub(crate) struct Blob(#[serde(with = "serde_wasm_bindgen::preserve")] pub(crate) web_sys::Blob);

impl Blob {
    /// Reads a piece at a time, calling `progress` with the bytes read so far.
    pub(crate) fn reader(&self, progress: Option<js_sys::Function>) -> impl BufRead + use<> {
        BufReader::with_capacity(CHUNK_BYTES, BlobReader { blob: self.0.clone(), position: 0.0, progress })
    }

    pub(crate) fn first_bytes(&self, most: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; most.min(self.0.size() as u64) as usize];
        BlobReader { blob: self.0.clone(), position: 0.0, progress: None }.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

struct BlobReader {
    blob: web_sys::Blob,
    position: f64,
    progress: Option<js_sys::Function>,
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
        self.progress.iter().for_each(|progress| _ = progress.call1(&JsValue::NULL, &self.position.into()));
        Ok(length)
    }
}

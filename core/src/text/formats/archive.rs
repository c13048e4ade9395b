//! The ZIP archive that a workbook is.

use super::{MAX_MB, check_length};
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use std::collections::BTreeMap;
use std::io::{self, Read};

pub(super) struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    /// By their names in lower case, since a workbook's parts are named in any case.
    parts: BTreeMap<Vec<u8>, (ZipArchiveEntryWayfinder, CompressionMethod)>,
}

impl<'a> Archive<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Option<Archive<'a>> {
        let (zip, mut parts) = (ZipArchive::from_slice(bytes).ok()?, BTreeMap::new());
        let mut entries = zip.entries();
        while let Some(entry) = entries.next_entry().ok()? {
            parts.insert(
                entry.file_path().as_ref().to_ascii_lowercase(),
                (entry.wayfinder(), entry.compression_method()),
            );
        }
        Some(Archive { zip, parts })
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.parts.contains_key(part.as_bytes())
    }

    /// Reading fails at the end if the part's checksum is wrong.
    pub(super) fn open(&self, part: &str) -> io::Result<impl Read + '_> {
        let (place, method) = self.parts.get(part.to_ascii_lowercase().as_bytes()).ok_or(io::ErrorKind::NotFound)?;
        check_length(place.uncompressed_size_hint())?;
        let entry = self.zip.get_entry(*place).map_err(io::Error::other)?;
        let unpacked: Box<dyn Read + '_> = match *method {
            CompressionMethod::STORE => Box::new(entry.data()),
            _ => Box::new(DeflateDecoder::new(entry.data())),
        };
        Ok(entry.verifying_reader(unpacked).take(MAX_MB << 20))
    }
}

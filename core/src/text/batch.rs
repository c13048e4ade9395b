//! Some rows of cells in one buffer, so that they can be taken a column at a time.

use super::to_text;
use std::borrow::Cow;

/// Rows of cells. Each cell's bytes are followed by one that is not part of it.
#[derive(Default)]
pub(crate) struct Batch {
    text: Vec<u8>,
    /// For each row, where each cell starts, and then where a further one would.
    bounds: Vec<u32>,
    /// Each row's first place in `bounds`.
    firsts: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    text: &'a [u8],
    bounds: &'a [u32],
}

#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    /// From the cell's start to the end of the batch.
    rest: &'a [u8],
    length: usize,
}

impl Batch {
    pub(crate) fn rows(&self) -> usize {
        self.firsts.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.bounds.clear();
        self.firsts.clear();
    }

    pub(crate) fn row(&self, row: usize) -> Row<'_> {
        let end = self.firsts.get(row + 1).copied().unwrap_or(self.bounds.len());
        Row { text: &self.text, bounds: &self.bounds[self.firsts[row]..end] }
    }

    pub(crate) fn last(&self) -> Row<'_> {
        self.row(self.rows() - 1)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.rows()).map(|row| self.row(row))
    }

    /// One cell of each row from `first_row` on. Every row must have it.
    #[inline]
    pub(crate) fn column(&self, position: usize, first_row: usize) -> impl Iterator<Item = Cell<'_>> {
        let (text, bounds) = (&self.text[..], &self.bounds[position..]);
        self.firsts[first_row..].iter().map(move |first| {
            let (next, start) = (bounds[first + 1] as usize, bounds[*first] as usize);
            Cell { rest: &text[start..], length: next - start - 1 }
        })
    }

    pub(crate) fn pop(&mut self) {
        if let Some(first) = self.firsts.pop() {
            self.text.truncate(self.bounds[first] as usize);
            self.bounds.truncate(first);
        }
    }

    pub(crate) fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) {
        self.begin_row();
        for cell in cells {
            self.extend_cell(cell.as_ref());
            self.end_cell();
        }
    }

    pub(super) fn begin_row(&mut self) {
        self.firsts.push(self.bounds.len());
        self.bounds.push(self.text.len() as u32);
    }

    pub(super) fn extend_cell(&mut self, bytes: &[u8]) {
        self.text.extend_from_slice(bytes);
    }

    pub(super) fn end_cell(&mut self) {
        self.text.push(0);
        self.bounds.push(self.text.len() as u32);
    }

    /// Adds a line without quotation marks. A mask of the separators in 64 bytes at a time saves a
    /// mispredicted branch for each cell.
    pub(super) fn push_unquoted(&mut self, line: &[u8], separator: u8) {
        self.begin_row();
        let (blocks, rest) = line.as_chunks::<64>();
        let mut last = [!separator; 64];
        last[..rest.len()].copy_from_slice(rest);
        let mut after = self.text.len() as u32 + 1;
        for block in blocks.iter().chain([&last]) {
            let mut mask = places_of(separator, block);
            self.bounds.extend((0..mask.count_ones()).map(move |_| {
                let place = mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
                after + place
            }));
            after += 64;
        }
        self.extend_cell(line);
        self.end_cell();
    }
}

/// A bit for each byte of the block that is `byte`.
#[inline]
fn places_of(byte: u8, block: &[u8; 64]) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    // Multiplying by this gathers the lowest bit of each byte in the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    block.as_chunks::<8>().0.iter().enumerate().fold(0, |mask, (place, word)| {
        let difference = u64::from_le_bytes(*word) ^ u64::from_le_bytes([byte; 8]);
        let zeros = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
        mask | ((zeros >> 7).wrapping_mul(GATHER) >> 56) << (8 * place)
    })
}

impl<'a> Row<'a> {
    pub(crate) fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// The cell's bytes, or none if the row is shorter.
    pub(crate) fn cell(self, position: usize) -> &'a [u8] {
        match self.bounds.get(position..position + 2) {
            Some(&[start, next]) => &self.text[start as usize..next as usize - 1],
            _ => &[],
        }
    }

    pub(crate) fn cells(self) -> impl DoubleEndedIterator<Item = &'a [u8]> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |position| self.cell(position))
    }

    /// The cell's text, trimmed.
    pub(crate) fn text(self, position: usize) -> Cow<'a, str> {
        match to_text(self.cell(position)).0 {
            Cow::Borrowed(text) => text.trim().into(),
            Cow::Owned(text) => text.trim().to_owned().into(),
        }
    }

    pub(crate) fn texts(self) -> Vec<String> {
        (0..self.len()).map(|position| self.text(position).into_owned()).collect()
    }

    /// How many cells there are up to the last that is not blank.
    pub(crate) fn width(self) -> usize {
        self.cells().rposition(|cell| !cell.trim_ascii().is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn filled(self) -> usize {
        self.cells().filter(|cell| !cell.trim_ascii().is_empty()).count()
    }
}

impl<'a> Cell<'a> {
    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.rest[..self.length]
    }

    /// A cell of up to seven bytes as a number that no other cell has, from 1 to below 2⁵⁷.
    #[inline]
    pub(crate) fn packed(self) -> Option<u64> {
        if self.length >= 8 {
            return None;
        }
        let word = match self.rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => self.rest.iter().rev().fold(0, |word, byte| word << 8 | u64::from(*byte)),
        };
        let end = 1 << (8 * self.length);
        Some(word & (end - 1) | end)
    }
}

//! Turns one column's text into its cells. Reading a large file spends its time here.

use super::Cells;
use super::cells::make_room;
use super::escape::read_cell;
use crate::space::Value;
use crate::text::{Batch, Cell, Marks, to_text};

/// The most rows in a batch: few enough to stay in the processor's cache.
pub(super) const BATCH_ROWS: usize = 32;

/// What becomes of text in a column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Text {
    Kept,
    /// NetLogo puts quotation marks of its own around it.
    Unquoted,
    Missing,
}

pub(super) struct Filler {
    pub(super) cells: Cells,
    pub(super) guessed_encoding: bool,
    spellings: Spellings,
    marks: Marks,
    text: Text,
}

impl Filler {
    pub(super) fn new(marks: Marks, text: Text) -> Filler {
        Filler { cells: Cells::default(), guessed_encoding: false, spellings: Spellings::new(8), marks, text }
    }

    /// One that adds to these cells, with [`Filler::fill_with_values`] alone.
    pub(super) fn after(cells: Cells) -> Filler {
        Filler { cells, ..Filler::new(Marks::ALL[0], Text::Kept) }
    }

    /// Adds a batch of rows that were never text. `number` is the quick way to most of their `value`s.
    #[inline(always)]
    pub(super) fn fill_with_values<R>(
        &mut self,
        mut rows: &[R],
        number: impl Fn(&R) -> Option<f64>,
        value: impl Fn(&R) -> Option<Value>,
    ) {
        // Only a NaN has all of its bits set, so no key is 0.
        let key = |row: &R| number(row).map(|number| !number.to_bits());
        while !rows.is_empty() {
            let taken = match &mut self.cells {
                Cells::Few { levels, codes } => extend_switch(levels, codes, rows, &number)
                    .unwrap_or_else(|| extend(codes, rows.iter(), |row| self.spellings.code_of_key(key(row)?))),
                Cells::Numbers(numbers) => extend(numbers, rows.iter(), |row| Some(number(row)? + 0.0)),
                Cells::Mixed(_) => 0,
            };
            let Some((unusual, rest)) = rows[taken..].split_first() else { return };
            if let (Some(code), Some(key)) = (self.cells.push(value(unusual)), key(unusual)) {
                self.spellings.add_key(key, code, Box::default());
            }
            rows = rest;
        }
    }

    pub(super) fn fill(&mut self, batch: &Batch, position: usize) {
        let mut row = 0;
        while row < batch.rows() {
            let column = batch.column(position, row);
            row += match &mut self.cells {
                Cells::Few { codes, .. } => extend(codes, column, |cell| self.spellings.code(cell)),
                // Adding zero turns -0 into 0, as `Value` does.
                Cells::Numbers(numbers) => {
                    extend(numbers, column, |cell| Some(self.marks.read_plain(cell.bytes())? + 0.0))
                }
                Cells::Mixed(_) => 0,
            };
            if let Some(unusual) = batch.column(position, row).next() {
                self.add(unusual);
                row += 1;
            }
        }
    }

    fn add(&mut self, cell: Cell) {
        let (text, guessed) = to_text(cell.bytes());
        self.guessed_encoding |= guessed;
        let unquoted = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let value = read_cell(unquoted.filter(|_| self.text == Text::Unquoted).unwrap_or(&text), self.marks);
        let value = value.filter(|value| self.text != Text::Missing || matches!(value, Value::Number(_)));
        if let Some(code) = self.cells.push(value) {
            self.spellings.add(cell, code);
        }
    }
}

/// Adds cells for as long as `read` can read them, and says how many that was.
#[inline]
fn extend<C, T: Copy + Default>(
    values: &mut Vec<T>,
    column: impl Iterator<Item = C>,
    read: impl Fn(C) -> Option<T>,
) -> usize {
    let (mut found, mut count) = ([T::default(); BATCH_ROWS], 0);
    for (place, cell) in found.iter_mut().zip(column) {
        let Some(value) = read(cell) else { break };
        (*place, count) = (value, count + 1);
    }
    make_room(values, count);
    values.extend_from_slice(&found[..count]);
    count
}

/// The same for a column of two numbers, which needs no table, if every row has one of them.
#[inline]
fn extend_switch<R>(
    levels: &[Option<Value>],
    codes: &mut Vec<u8>,
    rows: &[R],
    number: impl Fn(&R) -> Option<f64>,
) -> Option<usize> {
    let [Some(Value::Number(first)), Some(Value::Number(second))] = *levels else { return None };
    // Counting, and checking only at the end, avoids a branch that no processor can predict.
    let (mut found, mut known) = ([0; BATCH_ROWS], 0);
    for (code, row) in found.iter_mut().zip(rows) {
        let bits = number(row)?.to_bits();
        *code = u8::from(bits == second.to_bits());
        known += *code + u8::from(bits == first.to_bits());
    }
    (usize::from(known) == rows.len()).then(|| {
        make_room(codes, rows.len());
        codes.extend_from_slice(&found[..rows.len()]);
        rows.len()
    })
}

/// The cells that a column has already had, so that most are looked up and not parsed.
struct Spellings {
    /// An open-addressed table of keys and codes, at most a quarter full. No key is 0.
    slots: Vec<(u64, u8)>,
    /// For each slot, the bytes of a cell too long to be its own key.
    long: Vec<Box<[u8]>>,
    count: usize,
}

impl Spellings {
    /// A value can be spelt in endless ways.
    const MOST: usize = 512;

    fn new(slots: usize) -> Spellings {
        Spellings { slots: vec![(0, 0); slots], long: vec![Box::default(); slots], count: 0 }
    }

    #[inline]
    fn code(&self, cell: Cell) -> Option<u8> {
        let Some(key) = cell.packed() else { return self.code_of_long(cell.bytes()) };
        self.code_of_key(key)
    }

    #[inline]
    fn code_of_key(&self, key: u64) -> Option<u8> {
        self.find(key).ok().map(|slot| self.slots[slot].1)
    }

    #[inline(never)]
    fn code_of_long(&self, bytes: &[u8]) -> Option<u8> {
        self.find(hashed(bytes)).ok().filter(|slot| *self.long[*slot] == *bytes).map(|slot| self.slots[slot].1)
    }

    /// The slot that has the key, or else the free one where it belongs.
    #[inline]
    fn find(&self, key: u64) -> Result<usize, usize> {
        // The multiplier is 2⁶⁴ over the golden ratio, which spreads consecutive keys evenly.
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let mut slot = ((hash * self.slots.len() as u64) >> 32) as usize;
        loop {
            match self.slots[slot].0 {
                own if own == key => return Ok(slot),
                0 => return Err(slot),
                _ => slot = (slot + 1) & (self.slots.len() - 1),
            }
        }
    }

    fn add(&mut self, cell: Cell, code: u8) {
        match cell.packed() {
            Some(key) => self.add_key(key, code, Box::default()),
            None => self.add_key(hashed(cell.bytes()), code, cell.bytes().into()),
        }
    }

    fn add_key(&mut self, key: u64, code: u8, bytes: Box<[u8]>) {
        if self.count == Self::MOST {
            return;
        }
        if 4 * self.count >= self.slots.len() {
            let old = std::mem::replace(self, Spellings::new(2 * self.slots.len()));
            let taken = old.slots.into_iter().zip(old.long).filter(|((key, _), _)| *key != 0);
            taken.for_each(|((key, code), bytes)| self.insert(key, code, bytes));
        }
        self.insert(key, code, bytes);
    }

    fn insert(&mut self, key: u64, code: u8, bytes: Box<[u8]>) {
        if let Err(slot) = self.find(key) {
            (self.slots[slot], self.long[slot]) = ((key, code), bytes);
            self.count += 1;
        }
    }
}

/// A key that no packed cell has.
fn hashed(bytes: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytes) | 1 << 63
}

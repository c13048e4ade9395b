//! The cells that a column has already had, so that most are looked up and not parsed.

use crate::text::Cell;

pub(super) struct Spellings {
    /// An open-addressed table of keys and codes, at most a quarter full. No key is 0.
    slots: Vec<(u64, u8)>,
    /// For each slot, the bytes of a cell too long to be its own key.
    long: Vec<Box<[u8]>>,
    count: usize,
}

impl Spellings {
    /// A value can be spelt in endless ways.
    const MOST: usize = 512;

    pub(super) fn new(slots: usize) -> Spellings {
        Spellings { slots: vec![(0, 0); slots], long: vec![Box::default(); slots], count: 0 }
    }

    #[inline]
    pub(super) fn code(&self, cell: Cell) -> Option<u8> {
        let Some(key) = cell.packed() else { return self.code_of_long(cell.bytes()) };
        self.code_of_key(key)
    }

    #[inline]
    pub(super) fn code_of_key(&self, key: u64) -> Option<u8> {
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

    pub(super) fn add(&mut self, cell: Cell, code: u8) {
        match cell.packed() {
            Some(key) => self.add_key(key, code, Box::default()),
            None => self.add_key(hashed(cell.bytes()), code, cell.bytes().into()),
        }
    }

    pub(super) fn add_key(&mut self, key: u64, code: u8, bytes: Box<[u8]>) {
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

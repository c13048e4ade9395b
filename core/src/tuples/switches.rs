//! Coding the columns of a table whose every parameter has two numbers.
//!
//! Such tables tend to be wide, and going along the rows lets the processor compare several cells at once.

use super::Cells;
use crate::space::Value;

/// The rows whose codes make one word.
const GROUP: usize = 8;

pub(super) struct Switches {
    /// The bits of each column's number with the code 0.
    firsts: Vec<u64>,
    /// The bits in which its other number differs.
    differences: Vec<u64>,
}

impl Switches {
    /// Nothing unless each column has had exactly two numbers.
    pub(super) fn of<'a>(columns: impl Iterator<Item = &'a Cells>) -> Option<Switches> {
        let pair = |cells: &Cells| match cells {
            Cells::Few { levels, .. } => match levels[..] {
                [Some(Value::Number(first)), Some(Value::Number(second))] => {
                    Some((first.to_bits(), first.to_bits() ^ second.to_bits()))
                }
                _ => None,
            },
            _ => None,
        };
        let (firsts, differences) = columns.map(pair).collect::<Option<_>>()?;
        Some(Switches { firsts, differences })
    }

    /// Adds the rows to those same columns, and says so. If any row has a third number, it adds nothing.
    pub(super) fn add<'a>(&self, rows: &[&[[u8; 8]]], columns: impl Iterator<Item = &'a mut Cells>) -> bool {
        let Some(groups) = rows.chunks(GROUP).map(|group| self.codes(group)).collect::<Option<Vec<Vec<u64>>>>() else {
            return false;
        };
        for (position, cells) in columns.enumerate() {
            let Cells::Few { codes, .. } = cells else { unreachable!("a switch has few values") };
            let start = codes.len();
            codes.resize(start + rows.len(), 0);
            let (words, rest) = codes[start..].as_chunks_mut();
            words.iter_mut().zip(&groups).for_each(|(word, group)| *word = group[position].to_le_bytes());
            if let Some(last) = groups.get(words.len()) {
                rest.copy_from_slice(&last[position].to_le_bytes()[..rest.len()]);
            }
        }
        true
    }

    /// A word for each column, with a byte for each row.
    fn codes(&self, rows: &[&[[u8; 8]]]) -> Option<Vec<u64>> {
        let (mut words, mut stray_bits) = (vec![0; self.firsts.len()], 0);
        for row in rows.iter().rev() {
            let columns = self.firsts.iter().zip(&self.differences);
            for ((word, key), (first, difference)) in words.iter_mut().zip(*row).zip(columns) {
                // The baseline vector instructions cannot compare words. Unless a word is 0, it or its negative has the top bit.
                let changed = u64::from_le_bytes(*key) ^ first;
                let code = (changed | changed.wrapping_neg()) >> 63;
                *word = *word << 8 | code;
                stray_bits |= changed ^ (difference & code.wrapping_neg());
            }
        }
        (stray_bits == 0).then_some(words)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;

    #[test]
    fn rows_are_added_as_pushing_each_cell_adds_them_or_not_at_all() {
        const PAIRS: [[f64; 2]; 5] = [[0.0, 1.0], [1.0, 0.0], [-2.5, 7.0], [3.0, 4.0], [0.0, 1e300]];
        let mut stream = Stream::new(1, "switches");
        for count in 0..40 {
            let mut rows = vec![PAIRS.map(|pair| pair[0]), PAIRS.map(|pair| pair[1])];
            rows.extend((0..count).map(|_| PAIRS.map(|pair| pair[stream.index(2)])));
            let has_stranger = count % 3 == 1;
            if has_stranger {
                rows[2 + stream.index(count)][stream.index(5)] = 0.5;
            }
            let pushed = |rows: &[[f64; 5]]| {
                let mut columns: [Cells; 5] = Default::default();
                for row in rows {
                    columns.iter_mut().zip(row).for_each(|(cells, number)| _ = cells.push(Some((*number).into())));
                }
                columns
            };
            let keys: Vec<_> = rows[2..].iter().map(|row| row.map(f64::to_le_bytes)).collect();
            let (mut columns, keys) = (pushed(&rows[..2]), keys.iter().map(|row| &row[..]).collect::<Vec<_>>());
            assert_eq!(Switches::of(columns.iter()).unwrap().add(&keys, columns.iter_mut()), !has_stranger);
            let expected = pushed(if has_stranger { &rows[..2] } else { &rows });
            assert_eq!(format!("{columns:?}"), format!("{expected:?}"));
        }
    }
}

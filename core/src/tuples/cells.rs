//! One column's cells, held as compactly as their variety allows.

use crate::space::Value;

/// A column's cells. A missing one is `None`.
#[derive(Debug, Clone)]
pub(crate) enum Cells {
    /// A byte a row, for up to 256 distinct values: almost every parameter.
    Few {
        levels: Vec<Option<Value>>,
        codes: Vec<u8>,
    },
    /// Numbers, with NaN for a missing one.
    Numbers(Vec<f64>),
    Mixed(Vec<Option<Value>>),
}

impl Default for Cells {
    fn default() -> Cells {
        Cells::Few { levels: Vec::new(), codes: Vec::new() }
    }
}

impl Cells {
    pub(crate) fn get(&self, row: usize) -> Option<Value> {
        match self {
            Cells::Few { levels, codes } => levels[usize::from(codes[row])].clone(),
            Cells::Numbers(numbers) => Some(numbers[row]).filter(|number| !number.is_nan()).map(Value::Number),
            Cells::Mixed(values) => values[row].clone(),
        }
    }

    pub(crate) fn number(&self, row: usize) -> Option<f64> {
        match self {
            Cells::Numbers(numbers) => Some(numbers[row]).filter(|number| !number.is_nan()),
            _ => self.get(row)?.as_number(),
        }
    }

    /// Adds a cell, and gives its code while the column still has codes.
    pub(super) fn push(&mut self, value: Option<Value>) -> Option<u8> {
        match (&mut *self, value) {
            (Cells::Few { levels, codes }, value) => {
                let Some(code) = code_of(levels, &value) else {
                    self.widen(matches!(value, Some(Value::Text(_))));
                    return self.push(value);
                };
                make_room(codes, 1);
                codes.push(code);
                return Some(code);
            }
            (Cells::Numbers(_), text @ Some(Value::Text(_))) => {
                self.widen(true);
                return self.push(text);
            }
            (Cells::Numbers(numbers), value) => {
                make_room(numbers, 1);
                numbers.push(number_or_nan(&value));
            }
            (Cells::Mixed(values), value) => {
                make_room(values, 1);
                values.push(value);
            }
        }
        None
    }

    /// A column without a value in any of its rows.
    pub(super) fn missing(rows: usize) -> Cells {
        Cells::Few { levels: if rows == 0 { Vec::new() } else { vec![None] }, codes: vec![0; rows] }
    }

    /// Adds all of another column's cells, and no spare room.
    pub(super) fn append(&mut self, other: &Cells) {
        if let (Cells::Few { levels, codes }, Cells::Few { levels: theirs, codes: added }) = (&mut *self, other) {
            let mut all = levels.clone();
            if let Some(own) = theirs.iter().map(|level| code_of(&mut all, level)).collect::<Option<Vec<u8>>>() {
                *levels = all;
                codes.reserve_exact(added.len());
                return codes.extend(added.iter().map(|code| own[usize::from(*code)]));
            }
        }
        self.widen(other.has_text());
        match (self, other) {
            (Cells::Numbers(numbers), Cells::Numbers(added)) => {
                numbers.reserve_exact(added.len());
                numbers.extend_from_slice(added);
            }
            (Cells::Numbers(numbers), _) => {
                numbers.reserve_exact(other.rows());
                numbers.extend((0..other.rows()).map(|row| other.number(row).unwrap_or(f64::NAN)));
            }
            (Cells::Mixed(values), _) => {
                values.reserve_exact(other.rows());
                values.extend((0..other.rows()).map(|row| other.get(row)));
            }
            (Cells::Few { .. }, _) => unreachable!("the column has just been widened"),
        }
    }

    pub(crate) fn has_text(&self) -> bool {
        match self {
            Cells::Few { levels: values, .. } | Cells::Mixed(values) => {
                values.iter().any(|value| matches!(value, Some(Value::Text(_))))
            }
            Cells::Numbers(_) => false,
        }
    }

    pub(crate) fn has_empty(&self) -> bool {
        match self {
            Cells::Few { levels: values, .. } | Cells::Mixed(values) => values.contains(&None),
            Cells::Numbers(numbers) => numbers.iter().any(|number| number.is_nan()),
        }
    }

    /// For this many rows in all.
    pub(super) fn make_room_for(&mut self, rows: usize) {
        let more = rows.saturating_sub(self.rows());
        match self {
            Cells::Few { codes, .. } => codes.reserve_exact(more),
            Cells::Numbers(numbers) => numbers.reserve_exact(more),
            Cells::Mixed(values) => values.reserve_exact(more),
        }
    }

    /// Keeps the rows that are marked. The codes keep their meaning.
    pub(crate) fn retain(&mut self, is_kept: &[bool]) {
        match self {
            Cells::Few { codes, .. } => retain_marked(codes, is_kept),
            Cells::Numbers(numbers) => retain_marked(numbers, is_kept),
            Cells::Mixed(values) => retain_marked(values, is_kept),
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        match self {
            Cells::Few { codes, .. } => codes.shrink_to_fit(),
            Cells::Numbers(numbers) => numbers.shrink_to_fit(),
            Cells::Mixed(values) => values.shrink_to_fit(),
        }
    }

    fn rows(&self) -> usize {
        match self {
            Cells::Few { codes, .. } => codes.len(),
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Mixed(values) => values.len(),
        }
    }

    /// Changes to a form that holds any number of values, and text too if it must.
    fn widen(&mut self, for_text: bool) {
        *self = match &*self {
            Cells::Mixed(_) => return,
            _ if for_text || self.has_text() => Cells::Mixed((0..self.rows()).map(|row| self.get(row)).collect()),
            Cells::Numbers(_) => return,
            Cells::Few { levels, codes } => {
                Cells::Numbers(codes.iter().map(|code| number_or_nan(&levels[usize::from(*code)])).collect())
            }
        }
    }
}

/// The value's place among the levels, which gain it if they have room.
fn code_of(levels: &mut Vec<Option<Value>>, value: &Option<Value>) -> Option<u8> {
    let position = levels.iter().position(|level| level == value).unwrap_or(levels.len());
    let code = u8::try_from(position).ok()?;
    if position == levels.len() {
        levels.push(value.clone());
    }
    Some(code)
}

fn number_or_nan(value: &Option<Value>) -> f64 {
    value.as_ref().and_then(Value::as_number).unwrap_or(f64::NAN)
}

pub(crate) fn retain_marked<T>(values: &mut Vec<T>, is_kept: &[bool]) {
    let mut marks = is_kept.iter();
    values.retain(|_| marks.next() == Some(&true));
}

/// Grows by a quarter where a vector would double, since WebAssembly pays for room that is never used.
#[inline]
pub(crate) fn make_room<T>(values: &mut Vec<T>, more: usize) {
    if values.capacity() - values.len() < more {
        values.reserve_exact(more.max(values.len() / 4).max(64));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_read_back_as_the_column_outgrows_each_form() {
        let numbers = (0..600).map(|n| (n % 7 != 0).then(|| Value::from(n / 2)));
        let values: Vec<Option<Value>> = numbers.chain([Some("text".into()), None, Some(1.into())]).collect();
        let mut cells = Cells::default();
        for (count, value) in values.iter().enumerate() {
            cells.push(value.clone());
            assert!((0..=count).all(|row| cells.get(row) == values[row]));
        }
        assert!(matches!(cells, Cells::Mixed(_)));
    }

    #[test]
    fn columns_of_any_two_forms_join() {
        let numbers = |range: std::ops::Range<i32>| range.map(|n| (n % 50 != 0).then(|| Value::from(n))).collect();
        let text = || vec![Some(Value::from("text"))];
        let kinds: [Vec<Option<Value>>; 6] =
            [vec![], numbers(0..200), numbers(100..300), numbers(0..400), text(), [numbers(0..400), text()].concat()];
        let column = |values: &[Option<Value>]| {
            let mut cells = Cells::default();
            values.iter().for_each(|value| _ = cells.push(value.clone()));
            cells
        };
        for (first, second) in kinds.iter().flat_map(|first| kinds.iter().map(move |second| (first, second))) {
            let (mut joined, all) = (column(first), [&first[..], second].concat());
            joined.append(&column(second));
            assert_eq!(format!("{joined:?}"), format!("{:?}", column(&all)));
        }
    }
}

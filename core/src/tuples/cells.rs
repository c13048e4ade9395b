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
        self.get(row)?.as_number()
    }

    /// Adds a cell, and gives its code while the column still has codes.
    pub(super) fn push(&mut self, value: Option<Value>) -> Option<u8> {
        match (&mut *self, value) {
            (Cells::Few { levels, codes }, value) => {
                let position = levels.iter().position(|level| *level == value).unwrap_or(levels.len());
                let Ok(code) = u8::try_from(position) else {
                    let values: Vec<Option<Value>> =
                        codes.iter().map(|code| levels[usize::from(*code)].clone()).collect();
                    *self = Cells::Numbers(Vec::new());
                    values.into_iter().for_each(|value| _ = self.push(value));
                    return self.push(value);
                };
                if position == levels.len() {
                    levels.push(value);
                }
                codes.push(code);
                return Some(code);
            }
            (Cells::Numbers(numbers), None) => numbers.push(f64::NAN),
            (Cells::Numbers(numbers), Some(Value::Number(number))) => numbers.push(number),
            (Cells::Numbers(numbers), text) => {
                let rows = numbers.len();
                *self = Cells::Mixed((0..rows).map(|row| self.get(row)).chain([text]).collect());
            }
            (Cells::Mixed(values), value) => values.push(value),
        }
        None
    }

    /// Adds a cell by the code that [`Cells::push`] gave, unless the column has outgrown its codes.
    pub(super) fn push_code(&mut self, code: u8) -> bool {
        let Cells::Few { codes, .. } = self else { return false };
        codes.push(code);
        true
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
}

//! The Cholesky factor of a symmetric positive definite matrix, and what it solves.

use super::vectors::{add_scaled, long_dot};

/// The lower half of a square matrix, row after row.
#[derive(Debug, Clone, Default)]
pub(crate) struct Triangle {
    size: usize,
    cells: Vec<f64>,
}

impl Triangle {
    /// `cell` is given each row and each column up to it.
    pub(crate) fn of(size: usize, mut cell: impl FnMut(usize, usize) -> f64) -> Triangle {
        let mut cells = Vec::with_capacity(size * (size + 1) / 2);
        for row in 0..size {
            cells.extend((0..=row).map(|column| cell(row, column)));
        }
        Triangle { size, cells }
    }

    /// Up to and including the diagonal.
    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * (row + 1) / 2..][..=row]
    }

    pub(crate) fn diagonal(&self, row: usize) -> f64 {
        self.row(row)[row]
    }
}

/// The lower triangular L for which L Lᵀ is the matrix.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cholesky(Triangle);

impl Cholesky {
    /// Rounding can leave a nearly singular matrix without a factor. A pivot is therefore at least `floor`
    /// times its diagonal cell, which amounts to a little more on that cell.
    pub(crate) fn of(mut matrix: Triangle, floor: f64) -> Cholesky {
        for row in 0..matrix.size {
            let (above, rest) = matrix.cells.split_at_mut(row * (row + 1) / 2);
            let own = &mut rest[..=row];
            for column in 0..row {
                let other = &above[column * (column + 1) / 2..][..=column];
                own[column] = (own[column] - long_dot(&own[..column], &other[..column])) / other[column];
            }
            own[row] = (own[row] - long_dot(&own[..row], &own[..row])).max(floor * own[row]).sqrt();
        }
        Cholesky(matrix)
    }

    /// L x.
    pub(crate) fn times(&self, x: &[f64]) -> Vec<f64> {
        (0..x.len()).map(|row| long_dot(self.0.row(row), &x[..=row])).collect()
    }

    /// Turns b into L⁻¹ b.
    pub(crate) fn whiten(&self, b: &mut [f64]) {
        for row in 0..b.len() {
            let cells = self.0.row(row);
            b[row] = (b[row] - long_dot(&cells[..row], &b[..row])) / cells[row];
        }
    }

    /// Turns b into L⁻ᵀ b. After [`Cholesky::whiten`], that solves the matrix's equations.
    pub(crate) fn substitute_back(&self, b: &mut [f64]) {
        for row in (0..b.len()).rev() {
            let cells = self.0.row(row);
            b[row] /= cells[row];
            let solved = b[row];
            add_scaled(&mut b[..row], -solved, &cells[..row]);
        }
    }

    /// The matrix's inverse.
    pub(crate) fn inverse(&self) -> Triangle {
        let size = self.0.size;
        // Each column of L⁻¹, from its diagonal down.
        let column = |first: usize| {
            let mut cells = Vec::with_capacity(size - first);
            for row in first..size {
                let own = self.0.row(row);
                let rest = if row == first { 1.0 } else { -long_dot(&own[first..row], &cells) };
                cells.push(rest / own[row]);
            }
            cells
        };
        let columns: Vec<Vec<f64>> = (0..size).map(column).collect();
        Triangle::of(size, |row, other| long_dot(&columns[row], &columns[other][row - other..]))
    }

    pub(crate) fn log_determinant(&self) -> f64 {
        (0..self.0.size).map(|row| 2.0 * libm::log(self.0.diagonal(row))).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The matrix of min(i, j) + 1 has a factor of ones, and an inverse with three diagonals.
    fn minima(size: usize) -> Cholesky {
        Cholesky::of(Triangle::of(size, |_, column| column as f64 + 1.0), 0.0)
    }

    #[test]
    fn the_factor_and_the_inverse_have_their_closed_forms() {
        let factor = minima(19);
        assert!(factor.0.cells.iter().all(|cell| *cell == 1.0));
        assert_eq!(factor.log_determinant(), 0.0);
        let expected = Triangle::of(19, |row, column| match row - column {
            0 if row == 18 => 1.0,
            0 => 2.0,
            1 => -1.0,
            _ => 0.0,
        });
        assert_eq!(factor.inverse().cells, expected.cells);
    }

    #[test]
    fn it_solves_equations() {
        let x: Vec<f64> = (0..19).map(|index| f64::from(index * index % 7)).collect();
        let row = |i: usize| x.iter().enumerate().map(|(j, x)| (i.min(j) + 1) as f64 * x).sum();
        let (factor, mut b) = (minima(19), (0..19).map(row).collect::<Vec<f64>>());
        factor.whiten(&mut b);
        factor.substitute_back(&mut b);
        assert_eq!(b, x);
    }

    #[test]
    fn a_singular_matrix_gets_a_finite_factor() {
        let factor = Cholesky::of(Triangle::of(5, |_, _| 4.0), 1e-12);
        assert!(factor.inverse().cells.iter().all(|cell| cell.is_finite()));
    }
}

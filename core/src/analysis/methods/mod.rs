//! Statistical methods on plain numbers. They know nothing of tables.
//!
//! DBSCAN, Lasso and PCA are not linfa's. It would bring ndarray, sprs and a second `rand`, with a source
//! of entropy, into the core and the site, to replace three routines of a page each. The tests hold
//! these to scikit-learn's results instead.

pub(super) mod dbscan;
pub(super) mod information;
pub(super) mod lasso;
pub(super) mod mixture;
pub(super) mod pca;

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|value| value - mean).collect()
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Each column's product with each, over `divisor`.
fn products(columns: &[Vec<f64>], divisor: f64) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![0.0; columns.len()]; columns.len()];
    for (i, a) in columns.iter().enumerate() {
        for (j, b) in columns[..=i].iter().enumerate() {
            matrix[i][j] = dot(a, b) / divisor;
            matrix[j][i] = matrix[i][j];
        }
    }
    matrix
}

//! Sums over lists of numbers, always in their order, so that every target gets the same bits.

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(crate) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|value| value - mean).collect()
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// As [`dot`], but in eight running sums, which a processor can add side by side. The order is still fixed.
#[inline]
pub(crate) fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let [even, odd] = [0, 1].map(|lane| (sums[lane] + sums[lane + 2]) + (sums[lane + 4] + sums[lane + 6]));
    even + odd + dot(a_rest, b_rest)
}

/// Adds `factor` times each of `terms` to its sum.
#[inline]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// Each column's product with each, over `divisor`.
pub(crate) fn products(columns: &[Vec<f64>], divisor: f64) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![0.0; columns.len()]; columns.len()];
    for (i, a) in columns.iter().enumerate() {
        for (j, b) in columns[..=i].iter().enumerate() {
            matrix[i][j] = dot(a, b) / divisor;
            matrix[j][i] = matrix[i][j];
        }
    }
    matrix
}

/// With a mean of 0 and a variance of 1, unless they are all equal.
pub(crate) fn standardised(values: &[f64]) -> Vec<f64> {
    let gaps = centred(values);
    let deviation = (gaps.iter().map(|gap| gap * gap).sum::<f64>() / gaps.len() as f64).sqrt();
    gaps.iter().map(|gap| if deviation > 0.0 { gap / deviation } else { 0.0 }).collect()
}

//! Numbers for people to read. Files hold them in full instead.

/// A count with commas between the thousands: `100,000`.
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// A count with its noun, which must take a plain `s`: `1 row`, `2,000 rows`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Up to `most` of the items, and then how many more there are.
pub(crate) fn first_few(items: impl ExactSizeIterator<Item = impl ToString>, most: usize, separator: &str) -> String {
    let more = items.len().saturating_sub(most);
    let shown = items.take(most).map(|item| item.to_string()).collect::<Vec<_>>().join(separator);
    if more > 0 { format!("{shown}{separator}and {more} more") } else { shown }
}

/// Such as `a, b and c`, with no more than the first few.
pub(crate) fn in_a_sentence(items: &[impl AsRef<str>], conjunction: &str) -> String {
    const MOST: usize = 12;
    match items {
        [first @ .., last] if (1..MOST).contains(&first.len()) => {
            format!("{} {conjunction} {}", first_few(first.iter().map(AsRef::as_ref), MOST, ", "), last.as_ref())
        }
        _ => first_few(items.iter().map(AsRef::as_ref), MOST, ", "),
    }
}

/// Half an interval's width, to follow its mean.
pub(crate) fn plus_or_minus(interval: Option<[f64; 2]>) -> String {
    interval.map(|[low, high]| format!(" ± {}", significant(high / 2.0 - low / 2.0, 2))).unwrap_or_default()
}

/// A number to three significant digits, or to the nearest whole number if that is more.
pub fn rounded(number: f64) -> String {
    significant(number, 3)
}

/// A time in its two largest units, such as `4m 05s`.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        whole @ ..60 => format!("{whole}s"),
        whole @ ..3600 => format!("{}m {:02}s", whole / 60, whole % 60),
        whole @ ..86_400 => format!("{}h {:02}m", whole / 3600, whole % 3600 / 60),
        whole => format!("{}d {:02}h", whole / 86_400, whole % 86_400 / 3600),
    }
}

/// A number with any number of significant digits.
pub(crate) fn significant(number: f64, digits: usize) -> String {
    let short = match number.abs() {
        size if size < 1e15 && size >= libm::pow(10.0, digits as f64) => number.round(),
        _ => format!("{number:.*e}", digits - 1).parse().unwrap_or(number),
    };
    ryu_js::Buffer::new().format(if short.is_finite() { short } else { number }).to_owned()
}

/// The nearest number with so many significant digits.
pub(crate) fn to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The number with the fewest digits from one bound to the other, and of those the nearest to the middle.
pub(crate) fn shortest_between(one: f64, other: f64) -> f64 {
    let (range, middle) = (one.min(other)..=one.max(other), f64::midpoint(one, other));
    if range.contains(&0.0) {
        return 0.0;
    }
    (1..17).map(|digits| to_digits(middle, digits)).find(|short| range.contains(short)).unwrap_or(middle)
}

/// The fewest significant digits, from 3, at which unequal neighbours look unequal.
pub(crate) fn digits_apart(numbers: &[f64]) -> usize {
    let differ =
        |pair: &[f64], digits| pair[0] == pair[1] || significant(pair[0], digits) != significant(pair[1], digits);
    (3..17).find(|digits| numbers.windows(2).all(|pair| differ(pair, *digits))).unwrap_or(17)
}

/// Rising multiples of 1, 2 or 5 times a power of ten that span `min` to `max` in about `steps` steps or fewer.
pub(crate) fn round_edges(min: f64, max: f64, steps: u32) -> Vec<f64> {
    let rough = if min == max { min.abs() / f64::from(steps) } else { max / f64::from(steps) - min / f64::from(steps) };
    let exponent = libm::floor(libm::log10(rough)).clamp(-320.0, 308.0);
    // Parsing gives the number nearest to the decimal edge, which multiplying need not.
    let decimal = |digits: f64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| decimal(*digit) >= rough).unwrap_or(10.0);
    let first = libm::floor(min / decimal(digit));
    let mut edges = vec![decimal(first * digit).clamp(f64::MIN, min)];
    for bin in 1..=2 * steps {
        let edge = decimal((first + f64::from(bin)) * digit).min(f64::MAX);
        if edge > edges[edges.len() - 1] {
            edges.push(edge);
        }
        if edge >= max && edges.len() > 1 {
            return edges;
        }
    }
    edges.push(max);
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortest_number_in_a_gap_has_no_digit_that_the_gap_does_not_need() {
        let gaps = [(2.7431, 2.7502), (0.81, 0.2), (-3.0, 0.1), (-1234.5, -1199.0), (0.3, 0.3), (1.04e-30, 1.2e-30)];
        assert_eq!(gaps.map(|(one, other)| shortest_between(one, other)), [2.75, 0.5, 0.0, -1200.0, 0.3, 1.1e-30]);
    }

    #[test]
    fn counts_and_measures_read_naturally() {
        assert_eq!([0, 999, 1000, 1_002_003].map(grouped), ["0", "999", "1,000", "1,002,003"]);
        assert_eq!([1, 100_000].map(|n| counted(n, "row")), ["1 row", "100,000 rows"]);
        assert_eq!(
            [0.83349, 0.7, -12.345, 123_456.7, 1.2345e-9].map(rounded),
            ["0.833", "0.7", "-12.3", "123457", "1.23e-9"]
        );
    }
}

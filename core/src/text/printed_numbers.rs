//! Numbers as Fortran, Julia, NumPy and others print them.

/// The types and functions whose names stand around a printed number, after any `np.` and before any size.
const WRAPPERS: [&str; 9] = ["float", "int", "uint", "longdouble", "array", "tensor", "decimal", "bool", "some"];

/// The number in plain or scientific notation, if `text` has it in another. Each form needs enough of its marks
/// that a name such as `2d6`, `[64]` or `0.5-100` is not taken for one.
pub fn in_plain_notation(text: &str) -> Option<String> {
    let text = text.trim();
    if !text.is_ascii() {
        let narrow: String = text.chars().map(super::names::narrowed).collect();
        return narrow.parse::<f64>().is_ok().then_some(narrow);
    }
    if let Some(inner) = unwrapped(text) {
        let inner = inner.trim_matches(['[', ']', '\'', ' ']);
        return in_plain_notation(inner).or_else(|| inner.parse::<f64>().is_ok().then(|| inner.to_owned()));
    }
    let (sign, size) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    match size.to_ascii_lowercase().as_str() {
        "np.true_" => Some("1".into()),
        "np.false_" => Some("0".into()),
        "inf32" | "inf16" | "1.#inf" | "1.#inf00" => Some(format!("{sign}inf")),
        "nan32" | "nan16" | "nan(ind)" | "1.#ind" | "1.#ind00" | "1.#qnan" | "1.#qnan0" => Some("nan".into()),
        size => with_plain_exponent(size).map(|size| format!("{sign}{size}")),
    }
}

/// What is inside `np.float64(0.5)`, `tensor([0.5], grad_fn=<Mean>)` or `[0.5]`.
fn unwrapped(text: &str) -> Option<&str> {
    if text.starts_with('[') && text.ends_with(']') {
        return text.contains('.').then_some(text);
    }
    let (name, arguments) = text.strip_suffix(')')?.split_once('(')?;
    let name = name.rsplit('.').next()?.trim_end_matches(|c: char| c.is_ascii_digit());
    let (first, others) = arguments.split_once(',').unwrap_or((arguments, ""));
    let has_one_value = others.split(',').all(|other| other.is_empty() || other.contains('='));
    let is_wrapper = WRAPPERS.iter().any(|own| own.eq_ignore_ascii_case(name));
    (is_wrapper && has_one_value && !first.contains('(')).then_some(first)
}

/// Fortran writes `1.5D+03` and `1.5Q+03`, and drops the letter before three digits. Julia writes `1.5f3`.
fn with_plain_exponent(size: &str) -> Option<String> {
    let (mantissa, rest) = size.split_at(size.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')?);
    let decimals = mantissa.rsplit_once(['.', ',']).map(|(_, decimals)| decimals.len());
    let exponent = rest.strip_prefix(['d', 'q', 'f']);
    let is_marked = match exponent {
        Some(exponent) => decimals.is_some() || exponent.starts_with(['+', '-']),
        None => rest.starts_with(['+', '-']) && rest.len() == 4 && decimals >= Some(3),
    };
    let exponent: i32 = exponent.unwrap_or(rest).parse().ok()?;
    (is_marked && mantissa.contains(|c: char| c.is_ascii_digit())).then(|| format!("{mantissa}e{exponent}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_languages_numbers_are_read_and_names_are_not() {
        let read = |text| in_plain_notation(text).map(|plain| plain.parse::<f64>().unwrap());
        for text in
            ["0.25D+01", "25d-1", ".25Q1", "2.5f0", "np.float64(2.5)", "Float16(2.5)", "[2.5]", "[[ 2.5 ]]", "２.５"]
        {
            assert_eq!(read(text), Some(2.5), "{text}");
        }
        for text in ["array([2.5], dtype=float32)", "tensor(2.5000, grad_fn=<Mean>)", "Decimal('2.5')", "[2.5f0]"] {
            assert_eq!(read(text), Some(2.5), "{text}");
        }
        assert_eq!(["-0.1250-100", "-Inf32"].map(read), [Some(-0.125e-100), Some(f64::NEG_INFINITY)]);
        for text in ["2d6", "3f2", "[64]", "0.5-100", "[1.5 2.5]", "array([1.5, 2.5])", "log(2)", "d+1", "1.5d", ""] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}

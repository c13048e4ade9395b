//! Numbers in full, as files and flags hold them.

/// A finite number in plain or scientific notation.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    text.parse::<f64>().ok().filter(|number| number.is_finite())
}

/// Whether it is a whole number in digits that would not come back as those digits, once read as a double.
pub(crate) fn is_inexact_integer(text: &str) -> bool {
    let digits = text.trim().trim_start_matches(['-', '+']).trim_start_matches('0');
    if digits.len() < 16 || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return false;
    }
    // A program may be given either the exact value or the shortest digits that stand for it.
    parse_number(digits)
        .is_none_or(|number| format!("{number:.0}") != digits || ryu_js::Buffer::new().format(number) != digits)
}

/// Appends the shortest text that reads back as the same finite number, spelt as JavaScript spells it.
#[inline]
pub(crate) fn write_number(out: &mut Vec<u8>, number: f64) {
    let (size, whole) = (number.abs(), number as i64);
    // The other formatters are twice as fast, but would spell these sizes differently.
    if size >= 1e15 || (1e-6..1e-5).contains(&size) {
        out.extend_from_slice(ryu_js::Buffer::new().format(number).as_bytes());
    } else if whole as f64 != number {
        out.extend_from_slice(zmij::Buffer::new().format_finite(number).as_bytes());
    } else if let digit @ 0..10 = whole {
        out.push(b'0' + digit as u8);
    } else {
        out.extend_from_slice(itoa::Buffer::new().format(whole).as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;
    use crate::space::Value;

    fn written(number: f64) -> String {
        let mut out = Vec::new();
        write_number(&mut out, number);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn numbers_are_short() {
        let numbers = [0.0, 7.0, 30.0, -1.0, 0.1, 2.88e6, 1e-7, 0.5, 265.0];
        let expected = ["0", "7", "30", "-1", "0.1", "2880000", "1e-7", "0.5", "265"];
        assert_eq!(numbers.map(written), expected);
    }

    #[test]
    fn any_number_reads_back_to_the_same_bits() {
        let mut stream = Stream::new(1, "bits");
        for _ in 0..20_000 {
            let number = f64::from_bits(stream.bits());
            if number.is_finite() {
                assert_eq!(parse_number(&written(number)).unwrap().to_bits(), number.to_bits());
            }
        }
    }

    #[test]
    fn every_number_is_written_as_it_is_displayed() {
        let mut stream = Stream::new(1, "spellings");
        let powers = (-30..30).map(|power| format!("1e{power}").parse().unwrap());
        for size in powers.chain((-60..70).map(|power| libm::scalbn(1.0, power))).chain([0.0, f64::MIN_POSITIVE]) {
            let near = [size, size.next_down(), size.next_up(), size + 0.5, size * 1.5];
            // Numbers with few bits can lie midway between two spellings.
            let short = [20, 24, 30].map(|bits| size + libm::scalbn(size, -bits) * f64::from(stream.below(1 << 20)));
            for number in near.into_iter().chain(short).chain((0..300).map(|_| size * stream.unit())) {
                for signed in [number, -number] {
                    assert_eq!(written(signed), Value::from(signed).to_string());
                }
            }
        }
    }
}

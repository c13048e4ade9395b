//! Fills in `{NAME}` placeholders.

/// Braces around anything that `value_of` does not know stay as they are, since many input formats
/// have their own. A value is never searched for further placeholders. Other bytes pass through, in any encoding.
pub fn fill(template: &[u8], mut value_of: impl FnMut(&str) -> Option<Vec<u8>>) -> Vec<u8> {
    let mut pieces = template.split(|byte| *byte == b'{');
    let mut filled = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let close = piece.iter().position(|byte| *byte == b'}');
        match close.and_then(|close| Some((value_of(std::str::from_utf8(&piece[..close]).ok()?)?, close))) {
            Some((value, close)) => filled.extend(value.iter().chain(&piece[close + 1..])),
            None => filled.extend(b"{".iter().chain(piece)),
        }
    }
    filled
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_known_names_are_filled_and_only_once() {
        let value_of = |name: &str| (name == "a").then(|| b"{a}!".to_vec());
        let filled = super::fill(b"{a} {\"x\": {a}} {b} { {a \xff}{", value_of);
        assert_eq!(filled, b"{a}! {\"x\": {a}!} {b} { {a \xff}{");
    }
}

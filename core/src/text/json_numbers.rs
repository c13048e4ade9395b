//! Numbers that programs write into JSON, though it does not allow them.

use super::in_plain_notation;

/// Puts quotation marks around Python's `NaN` and `Infinity`, C's `nan`, R's `NA`, and Fortran's `.5` and `1.5D+03`.
pub fn quote_unusual_numbers(text: &str) -> String {
    let (mut quoted, mut in_string, mut escaped) = (String::new(), false, false);
    for piece in text.split_inclusive(|c: char| !(c.is_ascii_alphanumeric() || "+-.".contains(c))) {
        let (word, mark) = piece.split_at(piece.char_indices().next_back().map_or(0, |(at, _)| at));
        if !in_string && is_unusual(word) {
            quoted += &format!("\"{word}\"{mark}");
        } else {
            quoted += piece;
        }
        let is_escaped = escaped && word.is_empty();
        in_string ^= mark == "\"" && !is_escaped;
        escaped = mark == "\\" && !is_escaped;
    }
    quoted
}

fn is_unusual(word: &str) -> bool {
    match word.parse::<f64>() {
        Ok(_) => serde_json::from_str::<f64>(word).is_err(),
        Err(_) => word == "NA" || (!word.is_empty() && in_plain_notation(word).is_some()),
    }
}

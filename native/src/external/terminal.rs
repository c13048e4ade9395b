//! Turns output that was meant for a terminal into plain lines.

use std::borrow::Cow;
use std::iter::Peekable;
use std::str::Chars;

const ESCAPE: char = '\x1b';
const BACKSPACE: char = '\x08';
const BELL: char = '\x07';

/// The text without colours or titles. What a terminal would write over becomes an earlier line.
pub fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(['\r', '\0', ESCAPE, BACKSPACE, BELL]) {
        return text.into();
    }
    let (mut plain, mut characters) = (String::with_capacity(text.len()), text.chars().peekable());
    while let Some(character) = characters.next() {
        match character {
            '\r' if matches!(characters.peek(), Some('\r' | '\n')) => {}
            '\r' => plain.push('\n'),
            BACKSPACE if !plain.ends_with('\n') => _ = plain.pop(),
            ESCAPE => {
                if skip_sequence(&mut characters) && !plain.ends_with('\n') {
                    plain.push('\n');
                }
            }
            '\0' | BACKSPACE | BELL => {}
            _ => plain.push(character),
        }
    }
    plain.into()
}

/// Passes over the rest of an escape sequence (ECMA-48), and says whether it moves the cursor back or to another line.
fn skip_sequence(characters: &mut Peekable<Chars<'_>>) -> bool {
    let mut next_in = |first: char, last: char| characters.next_if(|own| (first..=last).contains(own));
    while next_in(' ', '/').is_some() {}
    match next_in('0', '~') {
        Some('[') => {
            while next_in(' ', '?').is_some() {}
            next_in('@', '~').is_some_and(|command| "ABDEFGHfu".contains(command))
        }
        // A title or a link, which ends at a bell or at the next sequence.
        Some(']') => {
            while characters.next_if(|own| ![BELL, ESCAPE, '\n'].contains(own)).is_some() {}
            false
        }
        other => other == Some('8'),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn controls_go_and_what_is_written_over_comes_earlier() {
        for (printed, expected) in [
            ("a\r\nb\rc\r\r\n", "a\nb\nc\n"),
            ("\x1b[1;32my\x1b(B\x1b[m = 1\x1b[K", "y = 1"),
            ("y = 9\x1b[2K\x1b[1Gy = 1", "y = 9\ny = 1"),
            ("y = 99\x08\x081\x07", "y = 1"),
            ("\x1b]0;y = 9\x07y = 1\x1b]8;;\x1b\\\x1b", "y = 1"),
        ] {
            assert_eq!(super::plain(printed), expected);
        }
    }
}

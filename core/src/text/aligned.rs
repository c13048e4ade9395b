//! Columns that are set apart by blanks, as Fortran, R and `column -t` print them.

use super::batch::Batch;
use std::ops::Range;

/// The characters that each heading takes up on its line.
#[derive(Debug, Clone)]
pub(super) struct Spans(Vec<Range<usize>>);

impl Spans {
    /// The places of the last `columns` words of `header`, if each of the full `rows` has its cells under them.
    pub(super) fn of<'a>(
        header: &[u8],
        columns: usize,
        rows: impl Iterator<Item = &'a [u8]>,
        gap: usize,
    ) -> Option<Spans> {
        let mut headings = in_characters(header, &words(header, gap));
        let spans = Spans(headings.split_off(headings.len().checked_sub(columns)?));
        let (mut placed, mut lines) = (0, 0);
        for line in rows.filter(|line| !line.trim_ascii().is_empty()) {
            let words = words(line, gap);
            let is_full = words.len() == columns;
            lines += 1;
            placed += usize::from(spans.place(line, &words).is_some_and(|cells| !is_full || cells == words));
        }
        (4 * placed >= 3 * lines).then_some(spans)
    }

    /// The bytes of each cell up to the last, going by which heading each word is under.
    fn place(&self, line: &[u8], words: &[Range<usize>]) -> Option<Vec<Range<usize>>> {
        // Words a single space apart are one cell, unless they are under different headings.
        let (mut cells, mut waiting): (Vec<Range<usize>>, Option<Range<usize>>) = (Vec::new(), None);
        for (word, span) in words.iter().zip(in_characters(line, words)) {
            let first = self.0.partition_point(|heading| heading.end <= span.start);
            let under = self.0[first..].iter().take_while(|heading| heading.start < span.end).count();
            let start = match waiting.take() {
                Some(before) if before.end + 1 == word.start => before.start,
                Some(_) => return None,
                None => word.start,
            };
            let is_new = under == 1 && first >= cells.len();
            match cells.last_mut() {
                Some(last) if under <= 1 && !is_new && last.end + 1 == start => last.end = word.end,
                _ if under == 0 => waiting = Some(start..word.end),
                _ if is_new => {
                    cells.resize(first, 0..0);
                    cells.push(start..word.end);
                }
                _ => return None,
            }
        }
        waiting.is_none().then_some(cells)
    }
}

/// Adds a line's words as a row. If they are too few or too many, a cell is empty or has a space,
/// and only the `spans` can tell which.
pub(super) fn split(line: &[u8], gap: usize, spans: Option<&Spans>, is_whole: bool, batch: &mut Batch) {
    let words = words(line, gap);
    let placed = spans.filter(|spans| spans.0.len() != words.len()).and_then(|spans| {
        let mut cells = spans.place(line, &words)?;
        cells.resize(if is_whole { spans.0.len() } else { cells.len() }, 0..0);
        Some(cells)
    });
    batch.push(placed.unwrap_or(words).into_iter().map(|word| match &line[word] {
        [b'"', inner @ .., b'"'] => inner,
        word => word,
    }));
}

fn words(line: &[u8], gap: usize) -> Vec<Range<usize>> {
    let (line, mut words, mut at) = (line.trim_ascii_end(), Vec::new(), 0);
    while let Some(blanks) = line[at..].iter().position(|byte| !matches!(byte, b' ' | b'\t')) {
        let start = at + blanks;
        let closing = (line[start] == b'"').then(|| memchr::memchr(b'"', &line[start + 1..])).flatten();
        let is_gap = |at: &usize| line[*at] == b'\t' || line[*at..].starts_with(&b"  "[..gap]);
        at = (start + 1 + closing.unwrap_or(0)..line.len()).find(is_gap).unwrap_or(line.len());
        words.push(start..at);
    }
    words
}

fn in_characters(line: &[u8], words: &[Range<usize>]) -> Vec<Range<usize>> {
    let is_utf8 = std::str::from_utf8(line).is_ok();
    let (mut bytes, mut characters) = (0, 0);
    let mut advance = |to: usize| {
        characters += line[bytes..to].iter().filter(|byte| !is_utf8 || **byte & 0xc0 != 0x80).count();
        bytes = to;
        characters
    };
    words.iter().map(|word| advance(word.start)..advance(word.end)).collect()
}

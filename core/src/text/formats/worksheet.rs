//! One sheet of a workbook.

use super::archive::Archive;
use super::xml::{Gatherer, Node, walk};
use super::{check_length, write_cell};
use chrono::DateTime;
use std::collections::BTreeMap;
use std::io;

const MAX_CELLS: usize = 20_000_000;
/// Excel's own limits.
const MAX_PLACE: Place = (1 << 20, 1 << 14);
/// Enough rows to hold any titles and the header.
const TOP_ROWS: u32 = 130;

/// A row and a column, counting from 1.
type Place = (u32, u32);

#[derive(Clone, Copy)]
pub(super) enum Style {
    Number,
    Date,
    Time,
}

/// What a workbook's sheets have in common.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) strings: Vec<String>,
    pub(super) styles: Vec<Style>,
    pub(super) counts_from_1904: bool,
}

#[derive(Default)]
pub(super) struct Sheet {
    cells: BTreeMap<Place, String>,
    pub(super) numbers: usize,
    /// The length of all of the cells' text.
    bytes: u64,
    /// The row of the first formula that has no result.
    uncalculated: Option<u32>,
}

impl Sheet {
    pub(super) fn read(archive: &Archive<'_>, part: &str, shared: &Shared) -> io::Result<Sheet> {
        let (mut sheet, mut gatherer, mut place) = (Sheet::default(), Gatherer::default(), (0, 0));
        let (mut kind, mut style, mut is_formula) = (String::new(), None, false);
        walk(archive, part, &mut |node| {
            gatherer.see(&node);
            match node {
                // A row or a cell that does not give its place follows the one before.
                Node::Start("row", own) => place = (own.get("r").parse().unwrap_or(place.0 + 1).min(MAX_PLACE.0), 0),
                Node::Start("c", own) => {
                    place = place_of(&own.get("r")).unwrap_or((place.0, MAX_PLACE.1.min(place.1 + 1)));
                    style = own.get("s").parse().ok().and_then(|index: usize| shared.styles.get(index).copied());
                    (kind, is_formula) = (own.get("t"), false);
                    gatherer.text.clear();
                }
                Node::Start("f", _) => is_formula = true,
                Node::End("c") if gatherer.text.is_empty() => {
                    sheet.uncalculated = sheet.uncalculated.or((is_formula && kind != "str").then_some(place.0));
                }
                Node::End("c") => {
                    sheet.numbers += usize::from(["", "n"].contains(&kind.as_str()));
                    sheet.put(place, shared.text_of(&gatherer.text, &kind, style)?)?;
                }
                Node::Start("mergeCell", own) => sheet.fill_down(&own.get("ref"))?,
                _ => {}
            }
            Ok(())
        })?;
        Ok(sheet)
    }

    fn put(&mut self, place: Place, text: String) -> io::Result<()> {
        if self.cells.len() == MAX_CELLS {
            return Err(io::Error::other("a sheet is limited to 20,000,000 cells; save it as CSV"));
        }
        self.bytes += text.len() as u64;
        self.cells.insert(place, text);
        check_length(self.bytes)
    }

    /// A cell that is merged over several rows holds for each of them.
    fn fill_down(&mut self, range: &str) -> io::Result<()> {
        let corners = range.split_once(':').and_then(|(first, last)| place_of(first).zip(place_of(last)));
        let Some((first, last)) = corners else { return Ok(()) };
        let Some(text) = self.cells.get(&first).cloned() else { return Ok(()) };
        for row in first.0 + 1..=last.0 {
            if self.cells.range((row, 0)..(row + 1, 0)).next().is_none() {
                break;
            }
            self.put((row, first.1), text.clone())?;
        }
        Ok(())
    }

    /// The first rows, as CSV.
    pub(super) fn top(&self) -> Vec<u8> {
        self.csv_up_to(TOP_ROWS)
    }

    pub(super) fn into_csv(self) -> io::Result<Vec<u8>> {
        if let Some(row) = self.uncalculated {
            let advice = "open the workbook in a spreadsheet and save it again";
            return Err(io::Error::other(format!("a formula in row {row} has never been calculated; {advice}")));
        }
        let rows = self.cells.last_key_value().map_or(0, |((row, _), _)| *row);
        check_length(self.bytes + u64::from(rows) * u64::from(self.width(rows)))?;
        Ok(self.csv_up_to(rows))
    }

    fn width(&self, rows: u32) -> u32 {
        self.cells.range(..(rows + 1, 0)).map(|((_, column), _)| *column).max().unwrap_or(0)
    }

    fn csv_up_to(&self, rows: u32) -> Vec<u8> {
        let (mut csv, width) = (Vec::new(), self.width(rows));
        for row in 1..=rows {
            let mut column = 1;
            for ((_, own), text) in self.cells.range((row, 1)..(row + 1, 0)) {
                csv.extend((std::mem::replace(&mut column, *own)..*own).map(|_| b','));
                write_cell(&mut csv, text);
            }
            csv.extend((column..width).map(|_| b','));
            csv.push(b'\n');
        }
        csv
    }
}

impl Shared {
    fn text_of(&self, value: &str, kind: &str, style: Option<Style>) -> io::Result<String> {
        const DAY: f64 = 86_400.0;
        let number = value.parse::<f64>().ok().filter(|number| ["", "n"].contains(&kind) && *number >= 0.0);
        Ok(match (kind, style, number) {
            ("s", ..) => {
                let text = value.trim().parse().ok().and_then(|index: usize| self.strings.get(index));
                text.ok_or_else(|| io::Error::other("the workbook is damaged: a cell's text is missing"))?.clone()
            }
            (_, Some(Style::Date), Some(days)) => {
                let day_of_1970 = if self.counts_from_1904 { 24_107.0 } else { 25_569.0 };
                let moment = DateTime::from_timestamp(((days - day_of_1970) * DAY).round() as i64, 0);
                moment.map_or_else(|| value.to_owned(), |moment| moment.naive_utc().to_string())
            }
            (_, Some(Style::Time), Some(days)) => {
                let seconds = (days * DAY).round() as u64;
                format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
            }
            _ => value.to_owned(),
        })
    }
}

/// Reads a name such as `AB12`.
fn place_of(name: &str) -> Option<Place> {
    let (letters, digits) =
        name.split_at(name.find(|c: char| !c.is_ascii_uppercase()).filter(|at| (1..=3).contains(at))?);
    let column = letters.bytes().fold(0, |column, letter| 26 * column + u32::from(letter - b'A') + 1);
    Some((digits.parse().ok()?, column)).filter(|(row, column)| *row <= MAX_PLACE.0 && *column <= MAX_PLACE.1)
}

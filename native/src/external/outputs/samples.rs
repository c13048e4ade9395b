//! Turns matched text into a number, or into the samples of a series.

use super::text::{quoted, shortened};
use crate::external::reply::written_number;
use crate::workers::{Found, Measured};
use antifit_core::models::Series;
use antifit_core::space::Value;

const MAX_SAMPLES: usize = 10_000_000;

pub fn number_in(text: &str) -> Option<f64> {
    match text.trim() {
        word if word.eq_ignore_ascii_case("true") => Some(1.0),
        word if word.eq_ignore_ascii_case("false") => Some(0.0),
        word => written_number(word),
    }
}

/// A number, or a clock time in the unit of its first field: `13:30` and `13:30:00` are both 13.5.
pub fn time_in(text: &str) -> Option<f64> {
    let fields: Vec<&str> = match text.contains(':') {
        true => text.trim().split(':').collect(),
        false => return number_in(text),
    };
    let mut in_last_unit = f64::from(fields[0].parse::<u32>().ok().filter(|_| fields.len() <= 3)?);
    for field in &fields[1..] {
        in_last_unit = 60.0 * in_last_unit + field.parse::<f64>().ok().filter(|part| (0.0..60.0).contains(part))?;
    }
    Some(in_last_unit / if fields.len() == 2 { 60.0 } else { 3600.0 })
}

/// Some text that should be a number, and the number if it is.
pub struct Cell<'a> {
    pub text: &'a str,
    pub number: Option<f64>,
}

impl<'a> Cell<'a> {
    pub fn value(text: &'a str) -> Cell<'a> {
        Cell { text, number: number_in(text) }
    }

    pub fn time(text: &'a str) -> Cell<'a> {
        Cell { text, number: time_in(text) }
    }

    /// As the whole of an output.
    pub fn found_on(&self, line: usize) -> Result<Found, String> {
        let number = self.number.ok_or_else(|| format!("line {line}: {}", self.complaint("the value")))?;
        Ok(Found { text: shortened(self.text), line: Some(line), value: Measured::Number(number) })
    }

    fn finite(&self, what: &str) -> Result<f64, String> {
        self.number.filter(|number| number.is_finite()).ok_or_else(|| self.complaint(what))
    }

    fn complaint(&self, what: &str) -> String {
        match self.number {
            _ if self.text.trim().is_empty() => format!("{what} is empty"),
            None => format!("{what} is {}, which is no number", quoted(self.text)),
            Some(_) => format!("{what} is {}, which is not finite", quoted(self.text)),
        }
    }
}

#[derive(Default)]
pub struct Samples {
    times: Vec<f64>,
    values: Vec<f64>,
    /// The first value's text and line.
    first: Option<(String, usize)>,
}

impl Samples {
    /// `line` is asked for only when it is needed, because finding it can take a pass over the file.
    pub fn add(&mut self, time: &Cell<'_>, value: &Cell<'_>, line: impl Fn() -> usize) -> Result<(), String> {
        let position = self.times.len() + 1;
        self.push(time, value).map_err(|reason| format!("line {}, sample {position}: {reason}", line()))?;
        self.first.get_or_insert_with(|| (shortened(value.text), line()));
        Ok(())
    }

    fn push(&mut self, time: &Cell<'_>, value: &Cell<'_>) -> Result<(), String> {
        let (time, value) = (time.finite("the time")?, value.finite("the value")?);
        if let Some(earlier) = self.times.last().filter(|earlier| **earlier > time) {
            return Err(format!("the time falls from {} to {}", Value::from(*earlier), Value::from(time)));
        }
        if self.times.len() == MAX_SAMPLES {
            return Err("a series is limited to 10,000,000 samples".into());
        }
        self.times.push(time);
        self.values.push(value);
        Ok(())
    }

    pub fn finish(self, name: &str) -> Result<Found, String> {
        let (text, line) = self.first.ok_or("there are no samples")?;
        let series = Series::new(name, self.times.into(), self.values)?;
        Ok(Found { text, line: Some(line), value: Measured::Series(series) })
    }
}

//! `pointer`: a JSON Pointer (RFC 6901), in which `*` also stands for every item of a list.
//!
//! Values stay slices of the text, which keeps a large file cheap and tells each value's line.

use super::samples::{Cell, Samples};
use super::text::{Origin, Text, line_at, listed, quoted};
use crate::workers::Found;
use antifit_core::text::{counted, quote_unusual_numbers};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

pub struct Pointers {
    value: Pointer,
    time: Option<Pointer>,
}

struct Pointer {
    written: String,
    keys: Vec<String>,
}

impl Pointers {
    pub fn new(value: &str, time: Option<&str>) -> Result<Pointers, String> {
        Ok(Pointers { value: Pointer::new(value)?, time: time.map(Pointer::new).transpose()? })
    }

    pub fn read(&self, name: &str, text: &Text<'_>) -> Result<Found, String> {
        // Neither repair moves a line.
        let repaired = match text.origin {
            Origin::File(name) if name.ends_with(".jsonl") || name.ends_with(".ndjson") => {
                quote_unusual_numbers(&lines_as_list(&text.contents))
            }
            _ => quote_unusual_numbers(&text.contents),
        };
        let document = if text.is_printed() { last_document(&repaired) } else { whole_document(&repaired) };
        let document = document.map_err(|reason| format!("{reason}; {}", text.ending()))?;
        let line_of = |value: &str| line_at(&repaired, value.as_ptr().addr() - repaired.as_ptr().addr());

        let Some(time) = &self.time else {
            return match self.value.follow(document)?[..] {
                [value] => Cell::value(unquoted(value)).found_on(line_of(value)),
                ref all => Err(format!(
                    "{} leads to {}; point at one, or give `time` to make them a series",
                    quoted(&self.value.written),
                    counted(all.len() as u64, "value")
                )),
            };
        };
        let (times, values) = (time.follow_to_items(document)?, self.value.follow_to_items(document)?);
        if times.len() != values.len() {
            let [times, values] =
                [(times, "time"), (values, "value")].map(|(all, noun)| counted(all.len() as u64, noun));
            return Err(format!("there are {times} but {values}"));
        }
        let mut samples = Samples::default();
        for (time, value) in times.into_iter().zip(values) {
            samples.add(&Cell::time(unquoted(time)), &Cell::value(unquoted(value)), || line_of(value))?;
        }
        samples.finish(name)
    }
}

impl Pointer {
    fn new(written: &str) -> Result<Pointer, String> {
        if !written.is_empty() && !written.starts_with('/') {
            return Err(format!("a pointer has a `/` before each key, as in /totals/cost, unlike {}", quoted(written)));
        }
        if written.split('~').skip(1).any(|after| !after.starts_with(['0', '1'])) {
            return Err(format!("in {}, write ~0 for `~`, and ~1 for a `/` within a key", quoted(written)));
        }
        let keys = written.split('/').skip(1).map(|key| key.replace("~1", "/").replace("~0", "~")).collect();
        Ok(Pointer { written: written.to_owned(), keys })
    }

    fn follow<'a>(&self, document: &'a str) -> Result<Vec<&'a str>, String> {
        let mut values = vec![document];
        for (depth, key) in self.keys.iter().enumerate() {
            let mut below = Vec::with_capacity(values.len());
            for value in values {
                below.extend(children(value, key).map_err(|instead| {
                    let parent = self.written.split('/').take(depth + 1).collect::<Vec<_>>().join("/");
                    let parent = if depth == 0 { "the document".into() } else { quoted(&parent) };
                    format!("{parent} has no {}: {instead}", quoted(key))
                })?);
            }
            values = below;
        }
        Ok(values)
    }

    /// A series may be one list, or one value from each item of a list.
    fn follow_to_items<'a>(&self, document: &'a str) -> Result<Vec<&'a str>, String> {
        let values = self.follow(document)?;
        if self.keys.iter().any(|key| key == "*") {
            return Ok(values);
        }
        let list = values.first().copied().unwrap_or_default();
        items(list).ok_or_else(|| format!("{} is no list, but {}", quoted(&self.written), quoted(list)))
    }
}

fn items(value: &str) -> Option<Vec<&str>> {
    let items: Vec<&RawValue> = value.starts_with('[').then(|| serde_json::from_str(value).ok())??;
    Some(items.into_iter().map(RawValue::get).collect())
}

/// What `key` leads to from `value`, or else what there is instead.
fn children<'a>(value: &'a str, key: &str) -> Result<Vec<&'a str>, String> {
    if let Some(items) = items(value) {
        return match key.parse().ok().and_then(|index: usize| items.get(index)) {
            Some(item) => Ok(vec![item]),
            None if key == "*" => Ok(items),
            None => Err(format!("it is a list of {}, counted from 0", counted(items.len() as u64, "item"))),
        };
    }
    let object: BTreeMap<String, &RawValue> =
        serde_json::from_str(value).map_err(|_| format!("it is {}", quoted(value)))?;
    object.get(key).map(|member| vec![member.get()]).ok_or_else(|| format!("it has {}", listed(object.keys())))
}

/// A number may be written as text. JavaScript writes null for NaN.
fn unquoted(value: &str) -> &str {
    if value == "null" { "NaN" } else { value.trim_matches('"') }
}

fn whole_document(text: &str) -> Result<&str, String> {
    serde_json::from_str::<&RawValue>(text).map(RawValue::get).map_err(|error| format!("it is not JSON: {error}"))
}

/// The last object or list that has lines to itself, but for any label before it.
fn last_document(text: &str) -> Result<&str, String> {
    let (mut last, mut searched) = (None, 0);
    while let Some(start) = text[searched..].find(['{', '[']).map(|at| searched + at) {
        let mut stream = serde_json::Deserializer::from_str(&text[start..]).into_iter::<&RawValue>();
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
        searched = match stream.next() {
            Some(Ok(document)) => {
                let end = start + stream.byte_offset();
                if text[end..].trim_start_matches([' ', '\t']).chars().next().is_none_or(|next| next == '\n') {
                    last = Some(document.get());
                }
                end
            }
            // A part of a document that was cut short, or an earlier one, must not stand in for it.
            Some(Err(error)) if error.is_eof() || error.line() > 2 => {
                return Err(format!("the JSON that begins on line {} is broken or cut short", line_at(text, start)));
            }
            _ => line_end(start),
        };
    }
    last.map_or_else(|| whole_document(text), Ok)
}

/// JSON Lines has a document on each line.
fn lines_as_list(text: &str) -> String {
    let lines =
        text.trim_end().lines().map(|line| if line.trim().is_empty() { "\n".into() } else { format!("{line},\n") });
    format!("[{}]", lines.collect::<String>().trim_end_matches([',', '\n']))
}

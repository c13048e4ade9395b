//! The runs of Weights & Biases, as its web page exports them and as the script in its manual does.

use super::{Header, Tool, named, plain};
use crate::import::first_rows::Sample;
use crate::import::layout::{Heading, Part};
use crate::text::{Records, python_to_json, to_text};
use crate::tuples::Problem;
use csv::ByteRecord;
use std::io;

const BOOKKEEPING: [&str; 16] = [
    "name",
    "notes",
    "user",
    "tags",
    "created",
    "updated",
    "end time",
    "sweep",
    "id",
    "group",
    "job type",
    "hostname",
    "description",
    "commit",
    "github",
    "agent",
];

/// The settings come before the summary, and nothing marks which is which.
pub(super) const TOOL: Tool = Tool {
    table: "a Weights & Biases table",
    recognises,
    label,
    refine: |layout, _| layout.divide_at_first_output_as(Part::LikelyInput),
    keeps_order: true,
    ends_with_result: true,
    writes_unfinished: true,
    has_conditions: true,
    ..Tool::USUAL
};

fn recognises(header: Header) -> bool {
    let is_from_page = header.has("created") && (header.has("runtime") || header.has("sweep"));
    let is_from_script = header.has("summary") && header.has("config") && header.0.len() <= 4;
    header.has("name") && (is_from_page || is_from_script)
}

fn label(headings: &mut [Heading], _: &Records, sample: &Sample) -> Result<(), Problem> {
    for (position, heading) in named(headings) {
        heading.part = match heading.text.to_lowercase().as_str() {
            "state" => Part::Status,
            "runtime" => Part::Detail,
            text if BOOKKEEPING.contains(&text) || text.starts_with('_') || text.starts_with("gpu ") => Part::Ignored,
            _ => plain::part_in_training(heading, &sample.columns[position]),
        };
    }
    Ok(())
}

fn dictionaries(records: &Records) -> Option<[usize; 2]> {
    let header = Header(&records.header);
    Some([header.position("config")?, header.position("summary")?])
}

/// Whether it is the script's table, with a Python dictionary in a cell for each run's settings and another for its results.
pub(in crate::import) fn has_dictionaries(records: &Records) -> bool {
    let first = records.sample.iter().next();
    dictionaries(records).zip(first).is_some_and(|(all, row)| all.iter().all(|at| row.text(*at).starts_with('{')))
}

/// That table as JSON lines, each on the line that it had.
pub(in crate::import) fn to_json_lines(mut records: Records) -> io::Result<Vec<u8>> {
    let (positions, mut row, mut json) = (dictionaries(&records).unwrap_or_default(), ByteRecord::new(), String::new());
    let mut lines = 0;
    while records.next(&mut row)? {
        let [config, summary] = positions.map(|at| python_to_json(&to_text(row.get(at).unwrap_or(b"{}")).0));
        json.extend((std::mem::replace(&mut lines, records.line()) + 1..records.line()).map(|_| '\n'));
        json += &format!("{{\"config\": {config}, \"summary\": {summary}}}\n");
    }
    Ok(json.into_bytes())
}

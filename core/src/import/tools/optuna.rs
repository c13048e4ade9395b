//! Optuna's `trials_dataframe()`, saved as CSV or made from its database.

use super::{Header, Tool, label_by_marks, minimises_objectives};
use crate::import::first_rows::Sample;
use crate::import::layout::{Heading, Part};
use crate::study::Direction;
use crate::text::Records;
use crate::tuples::Problem;

pub(super) const TOOL: Tool = Tool {
    table: "an Optuna table",
    recognises,
    label,
    counts_from_zero: true,
    writes_unfinished: true,
    has_conditions: true,
    searched_by: |part| part == Part::Objective(None),
    usual_direction: minimises_objectives,
    ..Tool::USUAL
};

fn recognises(header: Header) -> bool {
    let has_parameters = header.has_prefix("params_") || (header.has("params") && header.has("number"));
    has_parameters && header.has_prefix("value")
}

fn label(headings: &mut [Heading], records: &Records, _: &Sample) -> Result<(), Problem> {
    join_second_level(headings, records);
    label_by_marks(headings, part);
    take_directions(headings, records);
    Ok(())
}

fn part(heading: &str) -> Part {
    match heading {
        "number" => Part::Trial,
        "state" => Part::Status,
        "value" => Part::Objective(None),
        _ if heading.starts_with("value_") || heading.starts_with("values_") => Part::Objective(None),
        _ if heading.starts_with("params_") => Part::Input,
        _ if heading.starts_with("system_attrs_") && heading.ends_with(":generation") => Part::Generation,
        _ if ["datetime_", "duration", "system_attrs_", "distributions_"].iter().any(|p| heading.starts_with(p)) => {
            Part::Ignored
        }
        _ => Part::Output,
    }
}

/// A table that comes from the database has a column such as `direction_value` for each objective.
fn take_directions(headings: &mut [Heading], records: &Records) {
    let Some(first) = records.sample.iter().next() else { return };
    for position in 0..headings.len() {
        let Some(stated) = Header(&records.header).position(&format!("direction_{}", headings[position].text)) else {
            continue;
        };
        let direction =
            if first.text(stated).eq_ignore_ascii_case("maximize") { Direction::Max } else { Direction::Min };
        (headings[position].part, headings[stated].part) = (Part::Objective(Some(direction)), Part::Unnamed);
    }
}

/// `trials_dataframe(multi_index=True)` has the names in a second row, which then counts as no run.
fn join_second_level(headings: &mut [Heading], records: &Records) {
    let has_levels = Header(&records.header).has("params");
    if let Some(names) = records.sample.iter().find(|row| has_levels && row.width() > 0) {
        for (position, heading) in headings.iter_mut().enumerate().filter(|(at, _)| !names.text(*at).is_empty()) {
            *heading = Heading::new(&format!("{}_{}", heading.text, names.text(position)));
        }
    }
}

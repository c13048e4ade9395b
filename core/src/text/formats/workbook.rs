//! An `.xlsx` workbook (ECMA-376): its sheets, what they share, and which of them holds the table.

use super::Form;
use super::archive::Archive;
use super::worksheet::{Shared, Sheet, Style};
use super::xml::{Gatherer, Node, walk};
use crate::text::names::{self, listed};
use crate::text::records::{Opened, Records, RecordsError};
use std::collections::BTreeMap;
use std::io;

const WORKBOOK: &str = "xl/workbook.xml";

struct Entry {
    name: String,
    part: String,
    is_hidden: bool,
}

pub(super) fn to_csv(
    bytes: &[u8],
    wanted: Option<&str>,
    is_known: &dyn Fn(&[String]) -> bool,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>, RecordsError> {
    let archive = Archive::new(bytes).filter(|archive| archive.has(WORKBOOK)).ok_or(RecordsError::Archive)?;
    let (mut entries, shared) = contents(&archive)?;
    if let Some(wanted) = wanted {
        let position = names::find("sheet", wanted, entries.iter().map(|own| &*own.name)).map_err(io::Error::other)?;
        return Ok(Sheet::read(&archive, &entries[position].part, &shared)?.into_csv()?);
    }
    entries.retain(|entry| !entry.is_hidden);

    // Known headings count first, and then the amount of numbers.
    let (mut best, mut with_numbers) = (None::<((bool, usize), &str, Sheet)>, Vec::new());
    for Entry { name, part, .. } in &entries {
        let sheet = Sheet::read(&archive, part, &shared)?;
        let top = Opened::converted(sheet.top(), Form::Sheet, Vec::new());
        let merit = (Records::of_text(top, is_known).is_ok(), sheet.numbers);
        with_numbers.extend((sheet.numbers > 0).then_some(name));
        if best.as_ref().is_none_or(|best| merit > best.0) {
            best = Some((merit, name, sheet));
        }
    }
    let (_, name, sheet) = best.ok_or(RecordsError::Empty)?;
    with_numbers.retain(|other| *other != name);
    if !with_numbers.is_empty() {
        notes.push(format!("read the sheet `{name}`, and not {}", listed(&with_numbers)));
    }
    Ok(sheet.into_csv()?)
}

fn contents(archive: &Archive<'_>) -> io::Result<(Vec<Entry>, Shared)> {
    // Each part's kind and path, by the name that the workbook gives it.
    let mut parts: BTreeMap<String, (String, String)> = BTreeMap::new();
    walk(archive, "xl/_rels/workbook.xml.rels", &mut |node| {
        if let Node::Start("Relationship", own) = node {
            let (kind, target) = (own.get("Type").rsplit('/').next().unwrap_or_default().to_owned(), own.get("Target"));
            let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
            parts.insert(own.get("Id"), (kind, path));
        }
        Ok(())
    })?;
    let (mut entries, mut shared) = (Vec::new(), Shared::default());
    walk(archive, WORKBOOK, &mut |node| {
        match node {
            Node::Start("workbookPr", own) => shared.counts_from_1904 = ["1", "true"].contains(&&*own.get("date1904")),
            Node::Start("sheet", own) => {
                let part = parts.get(&own.get("id")).filter(|(kind, _)| kind == "worksheet");
                let (name, is_hidden) = (own.get("name"), own.get("state").ends_with("idden"));
                entries.extend(part.map(|(_, part)| Entry { name, part: part.clone(), is_hidden }));
            }
            _ => {}
        }
        Ok(())
    })?;
    for (kind, part) in parts.values() {
        match kind.as_str() {
            "sharedStrings" => shared.strings = strings(archive, part)?,
            "styles" => shared.styles = styles(archive, part)?,
            _ => {}
        }
    }
    Ok((entries, shared))
}

fn strings(archive: &Archive<'_>, part: &str) -> io::Result<Vec<String>> {
    let (mut strings, mut gatherer) = (Vec::new(), Gatherer::default());
    walk(archive, part, &mut |node| {
        gatherer.see(&node);
        if let Node::End("si") = node {
            strings.push(std::mem::take(&mut gatherer.text));
        }
        Ok(())
    })?;
    Ok(strings)
}

/// Only a number's format tells that it is a date or a time.
fn styles(archive: &Archive<'_>, part: &str) -> io::Result<Vec<Style>> {
    let (mut custom, mut styles, mut is_for_cells) = (BTreeMap::new(), Vec::new(), false);
    walk(archive, part, &mut |node| {
        match node {
            Node::Start("numFmt", own) => _ = custom.insert(own.get("numFmtId"), style_of(&own.get("formatCode"))),
            Node::Start("cellXfs", _) | Node::End("cellXfs") => is_for_cells = !is_for_cells,
            Node::Start("xf", own) if is_for_cells => {
                let id = own.get("numFmtId");
                styles.push(custom.get(&id).copied().unwrap_or(match id.parse() {
                    Ok(14..=17 | 22) => Style::Date,
                    Ok(18..=21 | 45..=47) => Style::Time,
                    _ => Style::Number,
                }));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

fn style_of(code: &str) -> Style {
    // Text in quotation marks and colours in brackets have letters too.
    let unquoted: String = code.split('"').step_by(2).collect();
    let bare: String = unquoted.split(['[', ']']).step_by(2).collect::<String>().to_lowercase();
    let has_digits = bare.contains(['#', '?']) || (bare.contains('0') && !bare.contains("s.0"));
    if has_digits {
        Style::Number
    } else if bare.contains(['y', 'd']) {
        Style::Date
    } else if bare.contains(':') {
        Style::Time
    } else {
        Style::Number
    }
}

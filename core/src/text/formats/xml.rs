//! Reads the XML parts of a workbook's archive, a node at a time.

use super::archive::Archive;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufReader};

/// Names are without their namespaces' prefixes.
pub(super) enum Node<'a> {
    Start(&'a str, Attributes<'a>),
    End(&'a str),
    Text(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// Empty if there is none.
    pub(super) fn get(&self, name: &str) -> String {
        let found = self.0.attributes().with_checks(false).flatten().find(|own| local(own.key.0) == name);
        found.and_then(|own| Some(unescape(&own.value).ok()?.into_owned())).unwrap_or_default()
    }
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// Shows `visit` each node of a part.
pub(super) fn walk(
    archive: &Archive<'_>,
    part: &str,
    visit: &mut dyn FnMut(Node<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let damaged =
        |reason: &dyn std::fmt::Display| io::Error::other(format!("the workbook's {part} cannot be read: {reason}"));
    let file = archive.open(part).map_err(|error| damaged(&error))?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth) = (Vec::new(), 0);
    loop {
        match reader.read_event_into(&mut buffer).map_err(|error| damaged(&error))? {
            Event::Start(start) => {
                depth += 1;
                visit(Node::Start(local(start.name().0), Attributes(&start)))?;
            }
            Event::End(end) => {
                depth -= 1;
                visit(Node::End(local(end.name().0)))?;
            }
            Event::Text(text) => visit(Node::Text(&text))?,
            Event::CData(text) => visit(Node::Text(&text))?,
            Event::GeneralRef(name) => {
                visit(Node::Text(&unescape(&format!("&{};", &*name)).map_err(|error| damaged(&error))?))?
            }
            Event::Eof if depth > 0 => return Err(damaged(&"it is cut short")),
            Event::Eof => return Ok(()),
            _ => {}
        }
        buffer.clear();
    }
}

/// Gathers the text of a cell or a shared string, which may come in several runs.
#[derive(Default)]
pub(super) struct Gatherer {
    pub(super) text: String,
    is_in_text: bool,
    /// Japanese text may have its pronunciation beside it.
    is_in_phonetics: bool,
}

impl Gatherer {
    pub(super) fn see(&mut self, node: &Node<'_>) {
        match node {
            Node::Start("t" | "v", _) | Node::End("t" | "v") => self.is_in_text = matches!(node, Node::Start(..)),
            Node::Start("rPh", _) | Node::End("rPh") => self.is_in_phonetics = matches!(node, Node::Start(..)),
            Node::Text(text) if self.is_in_text && !self.is_in_phonetics => self.text += text,
            _ => {}
        }
    }
}

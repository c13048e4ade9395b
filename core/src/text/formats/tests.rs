use crate::text::{Opened, Records};
use csv::ByteRecord;
use std::io::Write;

/// The header, each row after its line, and the notes.
fn read(bytes: impl AsRef<[u8]>, sheet: Option<&str>) -> Result<String, String> {
    let text = Opened::new(bytes.as_ref()).unwrap().into_text(sheet, &|header| header[0] == "known");
    let mut records = text.and_then(|text| Records::open_any(text, |_| false)).map_err(|error| error.to_string())?;
    let (mut lines, mut row) = (vec![records.header.join("|")], ByteRecord::new());
    while records.next(&mut row).unwrap() {
        lines.push(format!(
            "{}:{}",
            records.line(),
            row.iter().map(String::from_utf8_lossy).collect::<Vec<_>>().join("|")
        ));
    }
    Ok([lines, records.notes].concat().join(" "))
}

#[test]
fn json_lines_keep_their_numbers_and_gain_keys() {
    let lines = "{\"a\": {\"b\": 1}, \"y\": NaN}\r\n\r\n{\"y\": 2.5, \"c\": [1, 2], \"a\": {\"b\": \"x\\ny\"}}\r\n";
    assert_eq!(read(lines, None).unwrap(), "a.b|y|c 1:1|NaN| 3:x y|2.5|[1,2]");
    assert!(
        read(format!("{lines}{{\"y\": 3"), None)
            .unwrap()
            .ends_with("the last row (line 4) is cut short, and was left out")
    );
    assert!(read(format!("{lines}oops\n{lines}"), None).unwrap_err().starts_with("line 4 is no JSON object"));
}

#[test]
fn each_form_of_a_json_document_gives_the_same_rows() {
    for document in [
        r#"[{"a": 1, "y": 2}, {"a": 3, "y": null}]"#,
        "{\n\"a\": 1, \"y\": 2}\n{\n\"a\": 3}",
        "```json\n// two runs\n[{\"a\": 1, \"y\": 2}, {\"a\": 3}]\n```\n",
        r#"{"a": [1, 3], "y": [2, null]}"#,
        r#"{"a": {"0": 1, "1": 3}, "y": {"0": 2}}"#,
        r#"{"0": {"a": 1, "y": 2}, "1": {"a": 3}}"#,
        r#"{"columns": ["a", "y"], "index": [0, 1], "data": [[1, 2], [3, null]]}"#,
        r#"{"title": "mine", "runs": [{"a": 1, "y": 2}, {"a": 3}]}"#,
    ] {
        assert_eq!(read(document, None).unwrap(), "a|y 1:1|2 2:3|", "{document}");
    }
    assert!(read(r#"[{"a": 1, "y": 2}, 3]"#, None).unwrap_err().contains("item 2 is no JSON object"));
}

#[test]
fn a_python_literal_becomes_json() {
    let literal = r#"{'a': None, "it's": (1,), 'b': 'say "None" \'', 'c': True}"#;
    assert_eq!(super::python_to_json(literal), r#"{"a": null, "it's": [1], "b": "say \"None\" '", "c": true}"#);
}

/// Each sheet is its attributes and its contents.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let (mut listed, mut related, mut parts) = (String::new(), String::new(), Vec::new());
    for (number, (attributes, contents)) in sheets.iter().enumerate() {
        listed += &format!("<sheet {attributes} r:id='s{number}'/>");
        related += &format!("<Relationship Id='s{number}' Type='a/worksheet' Target='/xl/{number}.xml'/>");
        parts.push((format!("xl/{number}.xml"), format!("<x:worksheet>{contents}</x:worksheet>")));
    }
    related += "<Relationship Id='a' Type='a/sharedStrings' Target='t.xml'/><Relationship Id='b' Type='a/styles' Target='s.xml'/>";
    let styles = "<s><numFmt numFmtId='164' formatCode='[Red]0.0\" days\"'/><numFmt numFmtId='165' formatCode='[h]:mm'/>\
        <cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>\
        <cellXfs><xf numFmtId='164'/><xf numFmtId='22'/><xf numFmtId='165'/></cellXfs></s>";
    let strings = "<sst><si><t>a</t></si><si><r><t>R</t></r><r><t>&amp;D</t></r><rPh><t>x</t></rPh></si></sst>";
    let others = [
        ("workbook.xml", &*format!("<w>{listed}</w>")),
        ("_rels/workbook.xml.rels", &related),
        ("s.xml", styles),
        ("t.xml", strings),
    ]
    .map(|(name, text)| (format!("xl/{name}"), text.to_owned()));
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, text) in parts.into_iter().chain(others) {
        let (mut entry, config) = archive.new_file(name.as_str()).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

const HEADER: &str = "<row r='2'><c t='s'><v>0</v></c><c t='inlineStr'><is><t>y</t></is></c></row>";

#[test]
fn a_sheets_cells_are_read_by_their_types_and_formats() {
    let rows = "<row><c t='s'><v>1</v></c><c s='0'><f>1/2</f><v>0.5</v></c></row><row><c r='B4' t='b'><v>1</v></c></row>\
        <row r='6'><c s='1'><v>45000.75</v></c><c s='2'><v>1.5</v></c></row><mergeCell ref='A3:A4'/>";
    let book = workbook(&[("name='Runs'", &format!("{HEADER}{rows}"))]);
    assert_eq!(read(&book, None).unwrap(), "a|y 3:R&D|0.5 4:R&D|1 6:2023-03-15 18:00:00|36:00:00");
    for end in 4..book.len() {
        assert!(read(&book[..end], None).is_err());
    }
    let uncalculated = workbook(&[("name='Runs'", &format!("{HEADER}<row><c><v>1</v></c><c><f>A3</f><v/></c></row>"))]);
    assert!(read(uncalculated, None).unwrap_err().starts_with("a formula in row 3 has never been calculated"));
}

#[test]
fn the_sheet_with_the_most_numbers_is_read_unless_another_is_named() {
    let sheet = |rows: usize| HEADER.to_owned() + &"<row><c><v>1</v></c><c><v>2</v></c></row>".repeat(rows);
    let book =
        workbook(&[("name='Best'", &sheet(1)), ("name='Old' state='hidden'", &sheet(3)), ("name='All'", &sheet(2))]);
    assert_eq!(read(&book, None).unwrap(), "a|y 3:1|2 4:1|2 read the sheet `All`, and not Best");
    assert_eq!(read(&book, Some("best")).unwrap(), "a|y 3:1|2");
    assert!(read(&book, Some("Bets")).unwrap_err().starts_with("unknown sheet `Bets`"));
}

#[test]
fn a_format_that_only_the_command_line_reads_says_how_to_convert_it() {
    assert!(read(b"PAR1\x15\x04", None).unwrap_err().contains("pandas.read_parquet"));
    assert!(read(b"SQLite format 3\0", None).unwrap_err().contains("trials_dataframe()"));
    assert_eq!(read("PAR1,y\n1,2\n", None).unwrap(), "PAR1|y 2:1|2");
}

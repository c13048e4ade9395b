//! Results and parameter tables in workbooks, Parquet files and databases.

use crate::scratch::Scratch;
use parquet::basic::{Compression, ZstdLevel};
use parquet::data_type::{DoubleType, FloatType};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use serde_json::json;
use std::fs::File;
use std::io::Write;
use std::sync::Arc;

const RUNS: &str = "rate,loss\n0.1,4\n0.2,\n0.1,6\n0.7,1\n";

/// The analysis, without what names the file.
fn findings(scratch: &Scratch, arguments: &str) -> serde_json::Value {
    let found = scratch.json(&format!("analyze {arguments}"));
    json!(["rows", "failed", "objective", "parameters", "overall", "differential"].map(|key| &found[key]))
}

fn with_runs() -> (Scratch, serde_json::Value) {
    let scratch = Scratch::new();
    scratch.write("runs.csv", RUNS);
    let expected = findings(&scratch, "runs.csv");
    (scratch, expected)
}

fn write_workbook(scratch: &Scratch, name: &str, csv: &str) {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        Err(_) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let rows: String =
        csv.lines().map(|line| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>())).collect();
    let mut archive = rawzip::ZipArchiveWriter::new(File::create(scratch.path(name)).unwrap());
    for (part, text) in [
        ("xl/workbook.xml", "<workbook><sheet name='One' r:id='a'/></workbook>"),
        ("xl/_rels/workbook.xml.rels", "<Relationship Id='a' Type='x/worksheet' Target='one.xml'/>"),
        ("xl/one.xml", &format!("<worksheet>{rows}</worksheet>")),
    ] {
        let (mut entry, config) = archive.new_file(part).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
}

#[test]
fn a_workbook_serves_as_results_and_as_a_parameter_table() {
    let (scratch, expected) = with_runs();
    write_workbook(&scratch, "runs.xlsx", RUNS);
    assert_eq!(findings(&scratch, "runs.xlsx"), expected);
    scratch.refuse("analyze runs.xlsx --sheet Two", "unknown sheet `Two`");

    let table = "Ranges\nParameter,Min,Max,Precision\nsize,1,2.5,0.5\nload,1,2,1\nTotal,2,4.5,1.5\n";
    scratch.write("p.csv", table);
    write_workbook(&scratch, "p.xlsx", table);
    let [text, workbook] = ["csv", "xlsx"].map(|ending| {
        scratch.write(
            "s.toml",
            format!("[simulator]\ncommand = ['x']\nparameter_table = 'p.{ending}'\n[search]\nobjectives = ['max:y']"),
        );
        scratch.succeed("params --study s.toml")
    });
    assert!(text == workbook && text.contains("2.5") && !text.contains("Total"));
}

#[test]
fn parquet_is_read_under_each_compression_and_damage_is_an_error() {
    let (scratch, expected) = with_runs();
    let schema = "message runs { required group config { required float rate; } optional double loss; }";
    for compression in [Compression::SNAPPY, Compression::ZSTD(ZstdLevel::default()), Compression::UNCOMPRESSED] {
        let schema = Arc::new(parquet::schema::parser::parse_message_type(schema).unwrap());
        let properties = Arc::new(WriterProperties::builder().set_compression(compression).build());
        let mut file =
            SerializedFileWriter::new(File::create(scratch.path("runs")).unwrap(), schema, properties).unwrap();
        let mut group = file.next_row_group().unwrap();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<FloatType>().write_batch(&[0.1, 0.2, 0.1, 0.7], None, None).unwrap();
        column.close().unwrap();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<DoubleType>().write_batch(&[4.0, 6.0, 1.0], Some(&[1, 0, 1, 1]), None).unwrap();
        column.close().unwrap();
        group.close().unwrap();
        file.close().unwrap();
        assert_eq!(findings(&scratch, "runs"), expected);
    }
    let whole = scratch.files()["runs"].clone();
    scratch.write("runs", &whole[..whole.len() - 9]);
    scratch.refuse("analyze runs", "it is not Parquet that can be read here");
    for at in (5..whole.len()).step_by(7) {
        scratch.write("runs", [&whole[..at], &[!whole[at]], &whole[at + 1..]].concat());
        let (status, _, stderr) = scratch.run("analyze runs");
        assert!([0, 2].contains(&status) && !stderr.contains("panicked"), "byte {at}: {stderr}");
    }
}

fn execute(scratch: &Scratch, statements: &str) {
    rusqlite::Connection::open(scratch.path("runs.db")).unwrap().execute_batch(statements).unwrap();
}

#[test]
fn a_databases_only_table_is_read_and_one_of_several_is_named() {
    let (scratch, expected) = with_runs();
    execute(
        &scratch,
        "CREATE TABLE 'my runs' (rate, loss); INSERT INTO 'my runs' VALUES (0.1, 4), (0.2, NULL), (0.1, 6), (0.7, 1)",
    );
    assert_eq!(findings(&scratch, "runs.db"), expected);
    execute(&scratch, "CREATE TABLE notes (text)");
    scratch.refuse("analyze runs.db", "it has 2 tables: my runs, notes");
    scratch.refuse("analyze runs.db --table notes", "it has no rows");
    assert_eq!(findings(&scratch, "runs.db --table 'my runs'"), expected);
}

#[test]
fn optunas_storage_gives_its_trials_with_their_choices_and_direction() {
    let scratch = Scratch::new();
    let choices = r#"'{"attributes": {"choices": ["sgd", null]}}'"#;
    execute(
        &scratch,
        &format!(
            "CREATE TABLE studies (study_id, study_name); INSERT INTO studies VALUES (1, 'unused'), (2, 'mine');
             CREATE TABLE study_directions (study_id, objective, direction); INSERT INTO study_directions VALUES (2, 0, 'MAXIMIZE');
             CREATE TABLE study_system_attributes (study_id, key, value_json);
             CREATE TABLE trials (trial_id, number, study_id, state);
             INSERT INTO trials VALUES (5, 0, 2, 'COMPLETE'), (6, 1, 2, 'COMPLETE'), (7, 2, 2, 'FAIL'), (8, 3, 2, 'PRUNED');
             CREATE TABLE trial_values (trial_id, objective, value); INSERT INTO trial_values VALUES (5, 0, 0.9), (6, 0, 0.1), (8, 0, 7);
             CREATE TABLE trial_params (trial_id, param_name, param_value, distribution_json);
             INSERT INTO trial_params VALUES (5, 'kind', 1.0, {choices}), (6, 'kind', 0.0, {choices}), (6, 'momentum', 0.5, '{{}}'),
                 (7, 'kind', 0.0, {choices}), (7, 'momentum', 0.75, '{{}}');
             CREATE TABLE trial_user_attributes (trial_id, key, value_json);
             CREATE TABLE trial_system_attributes (trial_id, key, value_json);"
        ),
    );
    scratch.write("runs.csv", "number,value,params_kind,params_momentum,state\n0,0.9,None,,COMPLETE\n1,0.1,sgd,0.5,COMPLETE\n2,,sgd,0.75,FAIL\n");
    assert_eq!(findings(&scratch, "runs.db"), findings(&scratch, "runs.csv --objective max:value"));
    scratch.refuse("analyze runs.db --table yours", "`yours`, only mine");
}

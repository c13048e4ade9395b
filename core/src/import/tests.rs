use crate::models::{Outcome, Status};
use crate::space::Value;
use crate::testing::{search, study};
use crate::tuples::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::io::Write;

const CLEAN: &str = "generation,individual,max:y,größe,policy,out:z,seed,status\n\
    1,1,0.25,1.5,first fit,1e-7,11,ok\n\
    1,2,,-2,\"a,b\",,22,error\n\
    2,1,1234.5,1.5,'=1+1,3,33,truncated\n";

fn read(text: impl AsRef<[u8]>) -> Result<Table, TupleError> {
    Table::read("t.csv", text.as_ref())
}

/// Everything that was read, whatever the order and letter case of the columns.
fn contents(table: &Table) -> String {
    let column = |c: &Column| {
        format!(
            "{} {:?} {:?}",
            c.name.to_lowercase(),
            c.role,
            (0..table.rows()).map(|row| c.cells.get(row)).collect::<Vec<_>>()
        )
    };
    let mut columns: Vec<String> = table.columns.iter().map(column).collect();
    columns.sort();
    format!("{columns:?} {:?} {:?} {:?}", table.ids, table.seeds, table.statuses)
}

#[test]
fn a_clean_file_reads_cell_for_cell() {
    let table = read(CLEAN).unwrap();
    let cells =
        |name, parameter| (0..3).map(|row| table.column(name, parameter).unwrap().cells.get(row)).collect::<Vec<_>>();
    assert_eq!(cells("y", false), [Some(0.25.into()), None, Some(1234.5.into())]);
    assert_eq!(cells("z", false), [Some(1e-7.into()), None, Some(3.into())]);
    assert_eq!(cells("policy", true), ["first fit", "a,b", "=1+1"].map(|text| Some(text.into())));
    assert_eq!(table.ids.iter().map(RowId::to_string).collect::<Vec<_>>(), ["1:1", "1:2", "2:1"]);
    assert_eq!((&table.seeds, table.notes()), (&vec![Some(11), Some(22), Some(33)], &[][..]));
    assert_eq!(table.statuses, [Status::Ok, Status::Error, Status::Truncated]);
}

#[test]
fn a_file_that_was_saved_again_reads_like_the_clean_one() {
    let separated = |separator: &str| CLEAN.replace(',', separator).replace(&format!("a{separator}b"), "a,b");
    let each_line = |change: &dyn Fn(usize, &str) -> String| {
        CLEAN.lines().enumerate().map(|(n, line)| change(n, line) + "\n").collect::<String>()
    };
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(CLEAN.as_bytes()).unwrap();
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    let variants: [(&str, Vec<u8>); 17] = [
        ("mark", format!("\u{feff}{CLEAN}").into()),
        ("crlf", CLEAN.replace('\n', "\r\n").into()),
        ("cr", CLEAN.replace('\n', "\r").into()),
        ("no last line end", CLEAN.trim_end().into()),
        (
            "decimal commas",
            format!(
                "sep=;\n{}",
                separated(";").replace("1234.5", "1.234.5").replace(".5", ",5").replace("0.25", "0,25")
            )
            .into(),
        ),
        ("unicode text", utf16(format!("\u{feff}{}", separated("\t")))),
        ("unmarked utf-16", utf16(CLEAN.into())),
        ("code page", encoding_rs::WINDOWS_1252.encode(CLEAN).0.into()),
        ("gzip", zipped.finish().unwrap()),
        ("titles and blanks", format!("My run,,\nmax: the worst,\n\n{header}\n,,,\n  \n{rows}\n\n").into()),
        ("total", format!("{CLEAN}Total,,1234.75,,,,,\n").into()),
        (
            "upper case",
            format!(
                "{}\n{}",
                header.replace("größe", "x").to_uppercase().replace("X,POL", "GRÖßE,POL"),
                rows.replace("ok", "OK")
            )
            .into(),
        ),
        ("row numbers", each_line(&|n, line| if n == 0 { format!(",{line}") } else { format!("{n},{line}") }).into()),
        ("trailing separators", each_line(&|_, line| format!("{line},,")).into()),
        (
            "status first",
            each_line(&|_, line| line.rsplit_once(',').map(|(rest, status)| format!("{status},{rest}")).unwrap())
                .into(),
        ),
        ("missing as NA", CLEAN.replace(",,", ",NA,").replace("1,1,0.25", " 1.0 , 1 , 2.5E-01 ").into()),
        ("joined", CLEAN.replace("2,1,1234", &format!("{header}\n2,1,1234")).into()),
    ];
    for (name, bytes) in variants {
        assert_eq!(
            contents(&read(bytes).unwrap_or_else(|error| panic!("{name}: {error}"))),
            contents(&read(CLEAN).unwrap()),
            "{name}"
        );
    }
}

#[test]
fn a_last_row_cut_at_any_byte_is_left_out_with_a_note() {
    let start = CLEAN.find("2,1,1234").unwrap();
    for end in start + 1..CLEAN.len() - 1 {
        let table = read(&CLEAN[..end]).unwrap();
        assert_eq!(
            (table.rows(), table.notes()),
            (2, &["t.csv: the last row (line 4) is cut short, and was left out".to_owned()][..])
        );
    }
}

#[test]
fn each_fault_is_named_with_its_place() {
    for (text, message) in [
        (String::new(), "t.csv: not a tuple file or other table of results: it is empty"),
        (
            "a,b\n1,2\n".into(),
            "t.csv: it is a plain table that does not say which column is the objective; it could be b, a",
        ),
        (
            "PK\u{3}\u{4}".into(),
            "t.csv: not a tuple file or other table of results: it is an archive, or a workbook that is damaged, locked or not an .xlsx; save the sheet as .xlsx or CSV",
        ),
        ("\u{7f}ELF\0\0\0".into(), "t.csv: not a tuple file or other table of results: it is not text"),
        (CLEAN.replace("0.25", "high"), "t.csv, line 2: `max:y` must be a number or empty, not `high`"),
        (CLEAN.replace("1,2,,", "1,x,,"), "t.csv, line 3: `individual` must be a whole number, not `x`"),
        (
            CLEAN.replace("error", "broke"),
            "t.csv, line 3: `status` must be ok, truncated, infeasible, timeout or error, not `broke`",
        ),
        (CLEAN.replace("0.25", "0,25"), "t.csv, line 2: the row has 9 cells, but the header has 8"),
        (CLEAN.replace(",11,", ","), "t.csv, line 2: the row has 7 cells, but the header has 8"),
    ] {
        assert_eq!(read(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn files_merge_by_name_and_mismatches_are_named() {
    let other = Table::read("u.csv", "POLICY,min:Y,extra\nrandom,9,1\n".as_bytes()).unwrap();
    let merged = read(CLEAN).unwrap().merge(&other).unwrap();
    let last = |name, parameter| merged.column(name, parameter).unwrap().cells.get(3);
    assert_eq!(
        [last("y", false), last("policy", true), last("größe", true)],
        [Some(9.into()), Some("random".into()), None]
    );
    assert_eq!(
        merged.notes(),
        ["u.csv lacks größe, z, so its rows do not count there", "t.csv lacks extra, so its rows do not count there"]
    );
    let unrelated = Table::read("u.csv", "a,max:cost\n1,2\n".as_bytes()).unwrap();
    assert_eq!(
        merged.merge(&unrelated).unwrap_err().to_string(),
        "u.csv: it cannot be merged with t.csv: it has `cost` and no `y`"
    );
}

#[test]
fn a_row_is_not_replayed_from_two_columns_that_disagree() {
    let study = study(&["a"], "[parameters]\na = 1", |_, _| Outcome::ok(vec![0.0, 0.0]));
    let table = read("max:y,a,A,seed\n0,1,1,5\n0,1,2,5\n").unwrap();
    let replay = |row: &str| table.recorded_row(&study, row.parse().unwrap()).map_err(|error| error.to_string());
    assert_eq!(replay("1:1").unwrap().seed, 5);
    assert_eq!(replay("1:2").unwrap_err(), "t.csv, row 1:2: the column `a` appears twice, with different values");
}

#[test]
fn a_file_beyond_the_limit_is_sampled_evenly_and_keeps_its_extremes_and_a_needed_row() {
    let y = |n: u32| {
        if n == 100 {
            9000
        } else if n == 7000 {
            -1
        } else {
            n as i32 % 1000
        }
    };
    let rows: String = (1..=8000).map(|n| format!("{},{n}\n", y(n))).collect();
    let reading = Reading { most_rows: Some(1200), needed_row: "1:33".parse().ok(), ..Reading::default() };
    let table = Table::read_with("t", format!("max:y,n\n{rows}").as_bytes(), &reading).unwrap();
    let kept: Vec<u32> = table.ids.iter().map(|id| id.individual).collect();
    assert!([33, 100, 7000].iter().all(|n| kept.contains(n)));
    assert!((0..4).all(|part| (200..300).contains(&kept.iter().filter(|n| (**n - 1) / 2000 == part).count())));
    let cells = |row| [0, 1].map(|column| table.columns[column].cells.number(row).unwrap());
    assert!(kept.iter().enumerate().all(|(row, n)| cells(row) == [y(*n).into(), f64::from(*n)]));
    assert!(table.notes()[0].contains("it has 8,000 rows") && table.notes()[0].contains("one row in 8,"));
}

#[test]
fn our_own_text_is_never_taken_for_another_programs_number() {
    let table = read("max:y,code,seed\n1,1.5D3,1\n").unwrap();
    assert_eq!(table.columns[1].cells.get(0), Some("1.5D3".into()));
}

fn seeded() -> Config {
    Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_value_comes_back_and_none_is_a_formula(
        text in "[-=+@'\" ,;\t\r\n.0-9aeNAé]{0,6}|true|NaN",
        number in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL,
    ) {
        let toml = format!("[search]\npopulation = 1\ngenerations = 1\n[parameters]\n\"=n\" = {number:e}\nt = {}", toml::Value::from(text.as_str()));
        let study = study(&["t", "=n"], &toml, move |_, _| Outcome::ok(vec![number, 0.0]));
        let (file, _) = search(&study);
        let row = read(&file).unwrap().recorded_row(&study, "1:1".parse().unwrap()).unwrap();
        prop_assert_eq!(row.scenario.values(), [Value::from(text.as_str()), number.into()]);
        prop_assert_eq!(row.metrics[0], Some(number));
        for record in csv::ReaderBuilder::new().has_headers(false).from_reader(file.as_bytes()).records() {
            let is_formula = |cell: &str| cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
            prop_assert!(!record.unwrap().iter().any(is_formula));
        }
    }

    #[test]
    fn a_damaged_file_gives_an_analysis_or_an_error_that_names_it(edits in prop::collection::vec((0..CLEAN.len(), any::<u8>()), 1..8)) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = *b"\",;\n\r'e-9".get(usize::from(byte % 12)).unwrap_or(&byte));
        match read(bytes) {
            Ok(table) => prop_assert_eq!(crate::analysis::Analysis::of(&table, &Default::default()).unwrap().rows, table.rows()),
            Err(error) => prop_assert!(error.to_string().starts_with("t.csv")),
        }
    }
}

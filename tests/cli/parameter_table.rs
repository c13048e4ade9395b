use crate::scratch::Scratch;

/// Rows of the paper's Table II, as a spreadsheet shows them. They have 2, 5, 4, 4 and 10 values.
const TABLE: &str = "PARAMETER,MIN,MAX,PRECISION\n\
    P_CreateOrphanControlOn,0,1,1\n\
    P_ClusterShutdownGracePeriod,86400,2.59E+05,43200\n\
    P_RequestEvaluatorClusterMinimumResponse,0.6,0.9,0.1\n\
    P_MaxRelocationDurationProportion,0.65,0.95,0.1\n\
    P_avgTimeToClusterCommunicationCut,2.88E+06,2.88E+07,2.88E+06\n";

fn with_table(table: impl AsRef<[u8]>, simulator: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("table.csv", table);
    scratch.write(
        "s.toml",
        format!("[search]\nobjectives = ['max:events']\n[simulator]\nparameter_table = 'table.csv'\n{simulator}"),
    );
    scratch
}

const PROGRAM: &str = "command = ['sim']";

#[test]
fn a_table_gives_the_same_values_however_it_was_saved() {
    let clean = with_table(TABLE, PROGRAM).json("params --study s.toml");
    let parameters = clean["parameters"].as_array().unwrap();
    assert_eq!(parameters.iter().map(|p| p["values"].as_array().unwrap().len()).collect::<Vec<_>>(), [2, 5, 4, 4, 10]);
    assert_eq!((&parameters[1]["values"][4], &clean["bits"]), (&259_200.into(), &12.into()));

    let european = TABLE.replace(',', ";").replace('.', ",");
    let utf16 = |text: String| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let reordered =
        TABLE.lines().map(|line| line.split_once(',').map(|(name, rest)| format!("{rest}, {name} ,x\n")).unwrap());
    for table in [
        european.clone().into_bytes(),
        european.replace("86400", "86.400").replace("43200", "43.200").replace('\n', "\r\n").into_bytes(),
        utf16(TABLE.into()),
        utf16(european.replace(';', "\t")),
        format!("Table II, with a comma,,\n\n{}", TABLE.replace("P_Max", ",,,\nRelocation,,,\nP_Max")).into_bytes(),
        reordered.collect::<String>().replace("MIN,MAX,PRECISION", "Min,max,Step").into_bytes(),
        TABLE.replace("86400", "\"86,400\"").into_bytes(),
    ] {
        assert_eq!(
            with_table(&table, PROGRAM).json("params --study s.toml"),
            clean,
            "{}",
            String::from_utf8_lossy(&table)
        );
    }
}

#[test]
fn a_table_sets_a_built_in_models_ranges_and_the_saved_study_needs_no_table() {
    let scratch =
        with_table(TABLE.replace("0.6,0.9,0.1", "0.5,0.5,0"), "[parameters]\nCreateOrphanControlOn = 1\nDays = 0.1");
    scratch.succeed("--study s.toml --population 2 --generations 1 --out run.csv");
    std::fs::remove_file(scratch.path("table.csv")).unwrap();
    scratch.succeed("--resume run.csv --generations 2");
    assert!(
        scratch
            .rows("run.csv")
            .iter()
            .all(|row| row["RequestEvaluatorClusterMinimumResponse"] == "0.5" && row["CreateOrphanControlOn"] == "1")
    );
    scratch.refuse("params --study s.toml", "cannot read table.csv");
}

#[test]
fn each_fault_in_a_table_is_named_with_its_line() {
    for (table, cause) in [
        (
            TABLE.replace("0.9,0.1", "0.9,0"),
            "table.csv, line 4: P_RequestEvaluatorClusterMinimumResponse: the step must be above zero",
        ),
        (
            TABLE.replace("86400", "a day"),
            "table.csv, line 3: P_ClusterShutdownGracePeriod: `min` must be a number, not `a day`",
        ),
        (TABLE.replace("0.6,", "0,6,"), "table.csv, line 4: the row has more cells than the header"),
        (
            TABLE.replace("0.6,", ","),
            "table.csv, line 4: P_RequestEvaluatorClusterMinimumResponse: a range needs `min`",
        ),
        (format!("{TABLE}p_createorphancontrolon,0,1,1"), "table.csv, line 7: P_CreateOrphanControlOn is given twice"),
        (TABLE.replace("PRECISION", "GRAIN"), "table.csv: no row has the headings"),
        (
            "PARAMETER;MIN;MAX;PRECISION\na;0;1.200;1".into(),
            "table.csv, line 2: `1.200` could be a decimal or thousands",
        ),
        ("PARAMETER,MIN,MAX,PRECISION\n".into(), "the table has no parameters"),
    ] {
        with_table(table, PROGRAM).refuse("params --study s.toml", cause);
    }
}

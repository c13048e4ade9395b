use crate::scratch::{Row, Scratch, number};

#[test]
fn d_over_two_merged_searches_equals_a_plain_count() {
    let scratch = Scratch::new();
    scratch.succeed("--model onemax --population 20 --generations 10 --seed 1 --out up.csv");
    scratch.succeed("--model onemax --population 20 --generations 10 --seed 2 --out down.csv --invert");
    let analysis = scratch.json("analyze up.csv down.csv --high 175 --low 160");
    let rows: Vec<Row> = [scratch.rows("up.csv"), scratch.rows("down.csv")].concat();
    let ones = |row: &Row| number(row, if row.contains_key("max:ones") { "max:ones" } else { "min:ones" });
    let pairs = analysis["differential"]["pairs"].as_array().unwrap();
    assert_eq!((&analysis["rows"], pairs.len()), (&400.into(), 2 * analysis["parameters"].as_array().unwrap().len()));
    for pair in pairs {
        let share = |keep: fn(f64) -> bool| {
            let subset: Vec<&Row> = rows.iter().filter(|row| keep(ones(row))).collect();
            let has_value =
                |row: &&&Row| Some(number(row, pair["parameter"].as_str().unwrap())) == pair["value"].as_f64();
            subset.iter().filter(has_value).count() as f64 / subset.len() as f64
        };
        assert_eq!(pair["d"].as_f64(), Some(share(|ones| ones > 175.0) - share(|ones| ones < 160.0)));
    }
    assert!(scratch.succeed("analyze up.csv").contains("so quantiles are used instead"));
}

#[test]
fn names_from_a_file_stay_text_in_the_report_and_the_terminal() {
    let scratch = Scratch::new();
    let rows: String = (0..80).map(|row| format!("{},<img src=x>{}\u{1b}[2J\n", row % 2, row % 2)).collect();
    scratch.write("<b>.csv", format!("max:<i>y,</text><script>\n{rows}"));
    let text = scratch.succeed("analyze '<b>.csv' --report report.html");
    assert!(text.contains("</text><script> = <img src=x>1") && !text.contains('\u{1b}'));
    let page = scratch.read("report.html");
    assert_eq!(page.matches("<svg").count(), 5);
    assert!(page.contains("&lt;script&gt;") && ["<script", "<img", "<i>", "<b>"].iter().all(|tag| !page.contains(tag)));
}

#[test]
fn every_chart_is_drawn_for_awkward_data() {
    let scratch = Scratch::new();
    for rows in [
        "",
        "1,,1\n",
        "1,0,1\n",
        "1,5,1\n2,5,2\n",
        "1,-1.7e308,1\n4000000000,1.7e308,2\n",
        "1,1e-320,1\n1,2e-320,2\n",
        "0,1e15,1\n2,1000000000000000.1,2\n",
    ] {
        scratch.write("odd.csv", format!("generation,min:y,a\n{rows}"));
        scratch.succeed("analyze odd.csv odd.csv --report odd.html --force");
        let page = scratch.read("odd.html");
        assert!(page.matches("</svg>").count() == 5 && !page.contains("NaN"), "{rows}");
    }
}

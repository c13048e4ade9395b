use super::*;
use crate::analysis::Options;
use crate::tuples::Condition;

const POLICIES: [&str; 3] = ["first", "=risky", "a,b"];

/// Row `n` has loss `n * 37 % 1000` thousandths unless `n` is a multiple of 50, size `n % 4` and policy `n % 3`.
fn table(name: &str, rows: usize) -> Table {
    let row = |n: usize| {
        let (loss, status) = if n.is_multiple_of(50) { (String::new(), "error") } else { (loss(n).to_string(), "ok") };
        let policy = ["first", "'=risky", "\"a,b\""][n % 3];
        format!("{},{},{loss},{},{policy},{n},{status}\n", 1 + n / 10, 1 + n % 10, n % 4)
    };
    let text = "generation,individual,max:loss,size,policy,seed,status\n".to_owned();
    Table::read(name, (text + &(0..rows).map(row).collect::<String>()).as_bytes()).unwrap()
}

fn loss(n: usize) -> f64 {
    (n * 37 % 1000) as f64 / 1000.0
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}

#[test]
fn a_selection_has_the_rows_that_meet_every_condition() {
    let table = table("a.csv", 1000);
    let conditions = [
        Condition::range("LOSS", 0.25, 0.75),
        Condition::values("policy", vec![POLICIES[1].into(), POLICIES[2].into()]),
        Condition::range("generation", 11.0, 60.0),
    ];
    let is_wanted = |n: &usize| !n.is_multiple_of(50) && (0.25..=0.75).contains(&loss(*n)) && !n.is_multiple_of(3);
    let expected: Vec<u32> = (100..600).filter(is_wanted).map(|n| n as u32).collect();
    assert_eq!(Selection::of(&table, &conditions).unwrap().rows, expected);
    let misspelt = Selection::of(&table, &[Condition::range("sise", 0.0, 1.0)]).err().unwrap();
    assert!(misspelt.to_string().contains("did you mean `size`"));
}

#[test]
fn an_exported_selection_reads_back_as_the_same_rows() {
    let table = table("a.csv", 700);
    let selection = Selection::of(&table, &[Condition::values("size", vec![2.into()])]).unwrap();
    let text = selection.to_csv().flatten().collect::<Vec<u8>>();
    assert!(text.starts_with(b"generation,individual,max:loss,size,policy,seed,status\n1,3,0.074,2,\"a,b\",2,ok\n"));
    assert!(String::from_utf8_lossy(&text).contains("\n2,1,0.37,2,'=risky,10,ok\n"));
    let analysis = |table: &Table| Analysis::basic(table, &Options::default()).unwrap();
    let read_back = analysis(&Table::read("a.csv", text.as_slice()).unwrap());
    assert_eq!((read_back.rows, read_back.failed), (175, 7));
    assert_eq!(read_back, analysis(&selection.to_table()));
}

#[test]
fn pages_are_the_fully_sorted_rows_with_empty_cells_last() {
    let table = table("a.csv", 333);
    let all = Selection::of(&table, &[]).unwrap();
    for falling in [false, true] {
        let mut expected: Vec<f64> = (0..333).filter(|n| n % 50 != 0).map(loss).collect();
        expected.sort_by(|a, b| if falling { b.total_cmp(a) } else { a.total_cmp(b) });
        let page = |page| Page::of(&all, &names(&["loss"]), &Order { column: Some("loss".into()), falling, page });
        let cells: Vec<String> = (0..23).flat_map(|n| page(n).unwrap().rows).map(|row| row.2[0].clone()).collect();
        assert_eq!(cells[..326], expected.iter().map(f64::to_string).collect::<Vec<_>>());
        assert_eq!(cells[326..], [""; 7]);
        assert_eq!(page(99), page(22));
    }
}

#[test]
fn parallel_axes_count_every_selected_row_and_span_the_whole_table() {
    let table = table("a.csv", 1200).merge(&table("b.csv", 2400)).unwrap();
    let selection = Selection::of(&table, &[Condition::values("file", vec!["b.csv".into()])]).unwrap();
    let parallel = Parallel::of(&selection, &names(&["size", "file", "loss"])).unwrap();
    assert_eq!(parallel.axes[0].counts, [600; 4]);
    assert_eq!(parallel.axes[1].counts, [0, 2400]);
    assert_eq!(parallel.axes[2].counts.iter().sum::<u32>(), 2400 - 48);
    let (others, selected) = parallel.axes[1].shares.split_at(parallel.unselected);
    assert_eq!((others.len(), selected.len()), (50, 600));
    assert!(others.iter().all(|share| share.unwrap() < 0.5) && selected.iter().all(|share| share.unwrap() > 0.5));
}

#[test]
fn an_empty_selection_still_has_every_view() {
    let table = table("a.csv", 30);
    let none = Selection::of(&table, &[Condition::range("size", 9.0, 9.0)]).unwrap();
    assert!(Page::of(&none, &names(&["size"]), &Order::default()).unwrap().rows.is_empty());
    assert_eq!(Parallel::of(&none, &names(&["size"])).unwrap().axes[0].counts, [0; 4]);
    assert_eq!(Analysis::basic(&none.to_table(), &Options::default()).unwrap().rows, 0);
}

#[test]
fn each_bar_of_a_parallel_axis_counts_the_rows_that_its_bounds_hold() {
    let text: String = (0..1000).map(|n| format!("{},{}\n", loss(n), n % 25 * 5)).collect();
    let table = Table::read("t.csv", format!("max:loss,step\n{text}").as_bytes()).unwrap();
    let parallel = Parallel::of(&Selection::of(&table, &[]).unwrap(), &names(&["loss", "step"])).unwrap();
    assert_eq!(parallel.axes[1].counts, [40; 25]);
    for ([least, greatest], count) in parallel.axes[0].bins.iter().zip(&parallel.axes[0].counts) {
        assert_eq!((0..1000).filter(|n| (*least..=*greatest).contains(&loss(*n))).count(), *count as usize);
    }
}

#[test]
fn a_scatter_plot_samples_evenly_and_keeps_what_is_rare() {
    // Seven rows fail, three crash, one is infeasible, one has no `x`, and one lies far out.
    let row = |n: usize| match n {
        _ if n % 3001 == 17 => format!("{},{},ok\n", 2 + n % 2, loss(n)),
        5 | 6 | 9000 => format!(",{},error\n", loss(n)),
        77 => "9,0.5,infeasible\n".into(),
        78 => "0.5,,ok\n".into(),
        79 => "0.5,-0.25,ok\n".into(),
        _ => format!("{},{},ok\n", loss(n / 7), loss(n)),
    };
    let text: String = (0..20_000).map(|n| format!("1,{},{}", n + 1, row(n))).collect();
    let table = Table::read("t.csv", format!("generation,individual,max:y,x,status\n{text}").as_bytes()).unwrap();
    let analysis = Analysis::basic(&table, &Options::default()).unwrap();
    let plotted = &Plotted::usual(&analysis, &[])[0];
    assert_eq!(plotted.title(), "y against x");
    let scatter = |conditions: &[Condition]| {
        let selection = Selection::of(&table, conditions).unwrap();
        Scatter::of(&selection, plotted, (&analysis.objective, Some(1.0)), &[]).unwrap()
    };
    let drawn = |own: &Scatter| own.dots.iter().map(|dot| dot.row.individual as usize - 1).collect::<Vec<_>>();

    let whole = scatter(&[]);
    let rows = drawn(&whole);
    assert_eq!(whole.counts, [19_989, 7, 1, 3]);
    assert!((17..20_000).step_by(3001).chain([5, 6, 9000, 77, 78, 79]).all(|n| rows.contains(&n)));
    let share_of = |is_counted: fn(&&usize) -> bool| rows.iter().filter(is_counted).count() as f64 / rows.len() as f64;
    assert!(rows.len() < 2500 && (share_of(|n| **n < 10_000) - 0.5).abs() < 0.05);
    assert!((share_of(|n| loss(**n) < 0.2) - 0.2).abs() < 0.04);
    assert!(whole.coverage().contains("of 20,000 rows are drawn, with 7 of the 7 that fail"));

    let narrow = scatter(&[Condition::range("x", 0.1, 0.104)]);
    let (selected, kept) = (narrow.dots.iter().filter(|dot| dot.is_selected).count(), drawn(&narrow));
    assert_eq!(selected, 100);
    assert!(rows.iter().all(|row| kept.binary_search(row).is_ok()));
}

#[test]
fn typed_conditions_read_back_as_they_are_shown() {
    for (typed, shown) in [("30:60", "x 30 to 60"), (" 2 to -1", "x -1 to 2"), ("a, 3", "x = a or 3"), ("5:", "x ≥ 5")]
    {
        assert_eq!(Condition::parse("x", typed).to_string(), shown);
    }
    for (typed, shown) in [(">0.2", "x > 0.2"), (" <= -3", "x ≤ -3"), ("<0", "x < 0"), ("≥0", "x ≥ 0")] {
        assert_eq!(Condition::parse("x", typed).to_string(), shown);
    }
    assert!(!Condition::parse("x", ">2").allowed.holds(&2.into()));
    assert_eq!(Condition::parse("x", "a:b"), Condition::values("x", vec!["a:b".into()]));
}

#[test]
fn compared_files_each_have_their_own_figures() {
    let table = table("a.csv", 3).merge(&table("b.csv", 5)).unwrap();
    let options = Options::default();
    let lines = comparison(&table, &Analysis::basic(&table, &options).unwrap(), &options).unwrap().table;
    assert_eq!(lines[..2], [["File", "a.csv", "b.csv"], ["Rows", "3", "5"]]);
    assert_eq!(lines[4], ["Highest", "0.074", "0.148"]);

    let mut labelled = Analysis::basic(&table, &options).unwrap();
    relabel(&mut labelled, &names(&["a", "random"]));
    let section = comparison(&table, &labelled, &options).unwrap();
    assert_eq!((&section.table[0], &*section.lines[1]), (&names(&["File", "a", "random"]), "“random” is b.csv."));
    assert_eq!(labelled.best.unwrap().file, "random");
}

#[test]
fn rows_are_selected_and_drawn_by_status_and_an_inactive_cell_is_on_no_axis() {
    let text = "max:y,valve[north],seed,status\n1,,1,ok\n9,1,2,infeasible\n,0,3,error\n2,0,4,ok\n";
    let table = Table::read("t.csv", text.as_bytes()).unwrap();
    let rows = |column, text| Selection::of(&table, &[Condition::parse(column, text)]).unwrap().rows;
    assert_eq!([rows("status", "infeasible"), rows("status", "ok,error")], [vec![1], vec![0, 2, 3]]);
    assert_eq!(rows("valve[north]", "<1"), [2, 3]);
    assert_eq!(columns(&table), ["y", "valve[north]", "status"]);

    let parallel = Parallel::of(&Selection::of(&table, &[]).unwrap(), &names(&["valve[north]", "status"])).unwrap();
    assert_eq!((&parallel.axes[0].counts, parallel.axes[0].shares[0]), (&vec![2, 1], None));
    // In the order of their names: error, infeasible, ok.
    assert_eq!(parallel.axes[1].counts, [1, 1, 2]);
}

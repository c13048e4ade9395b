//! `reproduce`, the built-in cloud studies, and `completions`.

use crate::scratch::{Scratch, number};

#[test]
fn one_command_runs_the_four_searches_draws_their_figures_and_resumes() {
    let scratch = Scratch::new();
    let document = scratch.json("reproduce --population 6 --generations 2 --out .");
    let rows: Vec<_> = document["analyses"].as_array().unwrap().iter().map(|analysis| &analysis["rows"]).collect();
    assert_eq!(rows, [12, 12, 12, 24]);
    let page = scratch.read("figures.html");
    assert!(page.matches("<svg").count() == 8 && page.contains("Figure 9. Differential"));

    let controls = ["CreateOrphanControlOn", "TerminationOrphanControlOn", "RelocationOrphanControlOn"];
    let [first, second, third, fourth] =
        ["first", "second", "third", "fourth"].map(|name| scratch.rows(&format!("cloud-{name}.csv")));
    assert!(first.iter().any(|row| controls.iter().any(|name| row[*name] == "0")));
    for row in second.iter().chain(&third).chain(&fourth) {
        assert!(controls.iter().chain(&["AdministratorActive"]).all(|name| row[*name] == "1"));
    }
    for row in third.iter().chain(&fourth) {
        assert!(number(row, "AvgUserRequestTimeout") >= 90.0 && number(row, "NodesPerCluster") >= 600.0);
    }
    assert!(third[0].contains_key("max:anti_fitness") && fourth[0].contains_key("min:anti_fitness"));

    scratch.refuse("reproduce --population 7 --generations 2 --out .", "search.population was 6 and is now 7");
    scratch.succeed("reproduce --population 6 --generations 3 --out .");
    scratch.succeed("--study cloud-fourth --population 6 --generations 3 --out alone.csv");
    assert!(scratch.read("alone.csv") == scratch.read("cloud-fourth.csv"));
}

#[test]
fn reproduce_refuses_bad_flags_and_somebody_elses_page() {
    let scratch = Scratch::new();
    scratch.refuse("reproduce --population 0", "population must be");
    scratch.write("figures.html", "mine");
    scratch.refuse("reproduce --out .", "figures.html exists; move it, or choose another --out");
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_flags() {
    let script = r#"source <(native-run completions bash)
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); $(complete -p native-run | grep -o '_native[^ ]*') "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"; }
        try native-run ana; try native-run hunt --thres"#;
    let output = Scratch::new().shell(script).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "analyze\n--threshold\n");
}

use crate::scratch::Scratch;

const QUICK: &str = "--model onemax --population 2 --generations 1 --seed 1";

#[test]
fn each_kind_is_refused_with_its_cause_before_anything_is_written() {
    let scratch = Scratch::new();
    scratch.write("notes.txt", "Dear reader,\nhello\n");
    scratch.write("bad.toml", "[parameters]\n\nDays = { min = 2, max = 1, step = 1 }");
    for (arguments, cause) in [
        ("--set AvgThinkTme=900", "unknown parameter `AvgThinkTme`; did you mean `AvgThinkTime`?"),
        ("--model clod", "did you mean `cloud`?"),
        ("--objective max:antifit", "did you mean `anti_fitness`?"),
        ("--vary AvgThinkTime=900:1500:0", "the step must be above zero, not 0"),
        ("--vary AvgThinkTime=900:1500:-300", "the step must be above zero, not -300"),
        ("--vary AvgThinkTime=1500:900:300", "the minimum 1500 is above the maximum 900"),
        ("--population 0", "--population: population must be a whole number from 1 to 100000, not `0`"),
        ("--generations -4", "--generations: generations must be a whole number"),
        ("--population 1e12", "from 1 to 100000"),
        ("--set Users=1e9", "Users must be a whole number from 1 to 100000"),
        ("--threads 0", "--threads"),
        ("--study bad.toml", "bad.toml, line 3: Days: the minimum 2 is above the maximum 1"),
        ("--study absent.toml", "cannot read absent.toml"),
        ("--study notes.txt", "notes.txt, line 1"),
        ("--out no/such/folder.csv", "cannot write no/such/folder.csv"),
        ("--out . --force", "cannot write .: it is not an ordinary file"),
        ("analyze notes.txt", "notes.txt: not a tuple file"),
        ("analyze notes.txt --report report.html", "notes.txt: not a tuple file"),
        ("analyze absent.csv", "cannot read absent.csv"),
        ("analyze .", "cannot read ."),
        ("simulate --seed 3000000000", "a simulation's seed is a whole number from 0 to 2147483647"),
        ("simulate --from notes.txt --row 5", "GENERATION:INDIVIDUAL"),
    ] {
        scratch.refuse(arguments, cause);
    }
}

#[test]
fn no_file_is_replaced_without_force_and_no_input_even_with_it() {
    let scratch = Scratch::new();
    scratch.write("taken.csv", "mine");
    scratch.write("mine.study.toml", "# my notes");
    scratch.write("report.html", "mine");
    scratch.succeed(QUICK);
    scratch.refuse(QUICK, "onemax-1.csv exists");
    scratch.refuse(
        &format!("{QUICK} --out taken.csv"),
        "taken.csv exists; choose another name, or replace it with --force",
    );
    scratch.refuse(&format!("{QUICK} --out mine.csv"), "mine.study.toml exists");
    scratch.refuse(&format!("{QUICK} --study mine.study.toml --out mine.csv --force"), "it is also an input");
    scratch.refuse("analyze onemax-1.csv --report report.html", "report.html exists");
    scratch.refuse("analyze onemax-1.csv --report ./onemax-1.csv --force", "it is also an input");

    scratch.write("taken.csv", "a longer file than the new one\n".repeat(1000));
    scratch.succeed(&format!("{QUICK} --out taken.csv --force"));
    assert_eq!(scratch.read("taken.csv"), scratch.read("onemax-1.csv"));
}

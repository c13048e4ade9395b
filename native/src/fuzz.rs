//! Feeds every reader damaged input: each must give a result or an error, and never panic.
//!
//! Damage builds on damage that drew a new kind of answer, so it reaches past the first check.
//! `FUZZ_ROUNDS=1000000 FUZZ_SEED=2 cargo test --lib fuzz` looks further.

use crate::external::outputs::tests::{found_in, outputs};
use crate::external::reply;
use crate::external::template::{Parser, Values};
use antifit_core::analysis::{Analysis, Options};
use antifit_core::models::Outcome;
use antifit_core::run::{Job, Run};
use antifit_core::study::{Overrides, Study, StudyFile};
use antifit_core::tuples::{Reading, Table};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use std::collections::HashSet;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

const PIECES: &str = ",~;~\t~ ~  ~|~\"~\"\"~'~\n~\r~\r\n~\0~\u{feff}~é~İ~−~-~.~:~/~=~#~%~*~$~{~}~[~]~\\~e~max:~min:~out:~params_~\
    generation~status~seed~error~Total~true~ (2)";
const NUMBERS: &str = "0 -1 -0 1 0.5 255 256 65536 2147483648 4294967295 4294967296 9007199254740993 9223372036854775807 \
    -9223372036854775808 18446744073709551616 1e308 -1.7e308 1e999 5e-324 1e-999 1e18 nan inf 1,5 99999";
const PROGRAM: &str = "[simulator]\ncommand = ['sim', '{a}']\nprotocol = 'once'\ntimeout = 5\nrecord = ['z']\n\
    [search]\nobjectives = ['max:y']\npopulation = 4\ngenerations = 3\nseed = 1\n\
    [parameters]\na = { min = 30, max = 120, step = 30, nominal = 120 }\nb = { values = ['x', 'y,\"z'], nominal = 'x' }\n\
    c = { min = 1e-7, max = 1e-2, scale = 'log' }\nd = 400\n";
const RULES: &str = "[simulator]\ncommand = ['sim']\ndeterministic = true\n\
    [search]\nobjectives = ['min:margin']\npopulation = 4\nmax_changes = 3\nskip = [{ pump = 'on', queue = 2 }]\n\
    constraints = ['gate[n] < gate[s]', 'sum(valve) <= 2', 'cost <= 100', 'max(level) < 9']\n\
    [parameters]\nvalve = { count = 5, values = [0, 1], nominal = 0, probabilities = [0.99, 0.01] }\n'valve[4]' = 0\n\
    gate = { names = ['n', 's'], min = 0.0, max = 1.0, nominal = [0.2, 0.5] }\n\
    pump = { values = ['off', 'on'], nominal = 'off' }\nspeed = { min = 0, max = 2, nominal = 1, when = 'pump == \"on\"' }\n\
    queue = { min = 1, max = 4096, scale = 'log', integer = true, nominal = 8 }\n\
    [metrics]\npeak = 'max(level) / queue'\nmargin = 'always[0, 10](level < 6 * peak) and eventually(level < 1)'\n";
const DISTRIBUTIONS: &str = "[simulator]\ncommand = ['sim']\n[search]\nobjectives = ['max:y']\npopulation = 4\n\
    [parameters]\na = { distribution = 'normal', mean = 10, sd = 0.5, min = 9 }\n\
    b = { distribution = 'lognormal', mean = 3, sd = 4, integer = true }\nc = { distribution = 'uniform', min = 0, max = 2 }\n\
    d = { distribution = 'triangular', min = 0, mode = 1, max = 4 }\ne = { distribution = 'exponential', rate = 2 }\n\
    f = { distribution = 'gumbel', location = 5, scale = 2 }\ng = { distribution = 'weibull', shape = 2, scale = 9, max = 20 }\n\
    h = { distribution = 'beta', alpha = 2, beta = 5 }\n";
const ADAPTER: &str = "[simulator]\ncommand = ['sim', '{a:.3f}']\nprotocol = 'once'\ntemplates = ['a.tmpl', 'b/c.tpl']\n\
    files = ['w.csv', 'm/']\nstdin = 'in'\nok_exit = [0, 2]\nkeep = 'failed'\nformat_specifiers = true\n\
    [search]\nobjectives = ['max:y']\nalgorithm = 'sweep'\nconstraints = ['a < 3']\n[parameters]\na = [1, 2, 3]\n\
    [outputs]\nz = { pattern = 'z (.*)' }\nlevel = { file = 't.csv', column = 'level', time = 't' }\n\
    [metrics]\ny = 'integral(level) + z'\n";

type Answer = Result<String, Box<dyn Error>>;

fn damage(bytes: &mut Vec<u8>, other: &[u8], random: &mut Random) {
    let mut span = |bytes: &[u8]| {
        let start = random.random_range(0..=bytes.len());
        start..bytes.len().min(start + (1 << random.random_range(0..8)))
    };
    let (own, theirs) = (span(bytes), span(other));
    let around = |is_part: fn(&u8) -> bool| {
        let before = bytes[..own.start].iter().rev().take_while(|byte| is_part(byte)).count();
        own.start - before..own.start + bytes[own.start..].iter().take_while(|byte| is_part(byte)).count()
    };
    let (word, line) =
        (around(|byte| byte.is_ascii_alphanumeric() || b".-".contains(byte)), around(|byte| *byte != b'\n'));
    let (kind, byte, at) = (random.random_range(0..12), random.random::<u8>(), own.start..own.start);
    let pick = |list: &str, separator| list.split(separator).cycle().nth(byte.into()).unwrap().as_bytes().to_vec();
    let (place, with) = match kind {
        0 => (own, Vec::new()),
        1 => (own.start..bytes.len(), Vec::new()),
        2 => (own.start..own.end.min(own.start + 1), vec![byte]),
        3 => (at, other[theirs].to_vec()),
        4 => (line.start..line.start, [&bytes[line], b"\n"].concat()),
        5 => (line, Vec::new()),
        6 => (word, pick(PIECES, '~')),
        7 | 8 => (at, pick(PIECES, '~')),
        _ => (word, pick(NUMBERS, ' ')),
    };
    bytes.splice(place, with);
}

/// Each seed must be read without an error.
fn fuzz(seeds: &[&[u8]], read: impl Fn(&[u8]) -> Answer) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let mut random = Random::seed_from_u64(setting("FUZZ_SEED", 1));
    seeds.iter().for_each(|seed| _ = read(seed).unwrap());
    let (mut corpus, mut kinds): (Vec<Vec<u8>>, _) = (seeds.iter().map(|seed| seed.to_vec()).collect(), HashSet::new());
    for _ in 0..setting("FUZZ_ROUNDS", 500) {
        let among = if random.random() { seeds.len() } else { corpus.len() };
        let mut bytes = corpus[random.random_range(0..among)].clone();
        for _ in 0..1 << random.random_range(0..3) {
            damage(&mut bytes, &corpus[random.random_range(0..corpus.len())], &mut random);
        }
        let answer = catch_unwind(AssertUnwindSafe(|| read(&bytes).unwrap_or_else(|error| error.to_string())));
        let answer = answer.unwrap_or_else(|_| panic!("the input was \"{}\"", bytes.escape_ascii()));
        // What an answer quotes or counts does not make it a new kind.
        if kinds.insert(answer.split('`').step_by(2).collect::<String>().replace(char::is_numeric, "")) {
            corpus.push(bytes);
        }
    }
    assert!(kinds.len() > 2, "the damage drew only {kinds:?}");
}

fn study(text: &[u8]) -> Result<Study, Box<dyn Error>> {
    Ok(Study::resolve(&StudyFile::read("s", text)?, &Overrides::default(), 1)?)
}

fn tuples(study: &Study) -> Vec<u8> {
    let mut run = Run::new(study);
    let mut file = run.header();
    while let Some(jobs) = run.ask() {
        let outcome =
            |seed: u32| if seed.is_multiple_of(5) { Outcome::error("") } else { Outcome::ok(vec![seed.into(), 0.5]) };
        file.extend(run.tell(jobs.iter().map(|job| outcome(job.seed)).collect()).rows);
    }
    file
}

#[test]
fn tables() {
    let program = study(PROGRAM.as_bytes()).unwrap();
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in
        [("experiments.csv", "a,scenario,policy,model\n1,2,3,m\n4,5,6,m\n"), ("y.csv", "0,1\n1,2\n3,4\n")]
    {
        let mut header = tar::Header::new_ustar();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    let mut seeds = vec![tuples(&program), archive.into_inner().unwrap()];
    seeds.push(
        "Title\n  a  long name      y\n1,5  first fit   0,25\n  2             1.000\n  3     random     17\n".into(),
    );
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/tables")).unwrap();
    let paths: std::collections::BTreeSet<_> = folder.map(|entry| entry.unwrap().path()).collect();
    seeds.extend(paths.iter().map(|path| std::fs::read(path).unwrap()));
    fuzz(&seeds.iter().map(Vec::as_slice).collect::<Vec<_>>(), |bytes| {
        let table = Table::read("t", bytes).or_else(|error| match error.problem {
            antifit_core::tuples::Problem::UnclearObjective { mut candidates, .. } => {
                let mut reading = Reading::default();
                candidates.truncate(2);
                reading.objectives = candidates;
                Table::read_with("t", bytes, &reading)
            }
            _ => Err(error),
        })?;
        _ = table.recorded_row(&program, "1:2".parse()?);
        let merged = table.clone().merge(&table).unwrap();
        assert_eq!(Analysis::of(&merged, &Options::default()).unwrap().rows, 2 * table.rows());
        Ok(table.notes().iter().flat_map(|note| note.split(' ').take(3)).collect())
    });
}

#[test]
fn studies() {
    let model = "[simulator]\nmodel = 'zdt1'\n[search]\nalgorithm = 'nsga2'\npopulation = 8\nreplicates = 2\n\
        [parameters]\nx1 = [0, 0.5]\nx2 = { min = 0.2, max = 0.3, step = 0.025 }\n";
    let saved = study(PROGRAM.as_bytes()).unwrap().to_toml();
    fuzz(&[PROGRAM.as_bytes(), model.as_bytes(), saved.as_bytes()], start_study);
}

#[test]
fn studies_with_rules_distributions_and_outputs() {
    let saved = study(RULES.as_bytes()).unwrap().to_toml();
    fuzz(&[RULES, DISTRIBUTIONS, ADAPTER, &saved].map(str::as_bytes), start_study);
}

/// A study that is accepted reads back as itself once saved, and asks only for scenarios that it allows.
fn start_study(bytes: &[u8]) -> Answer {
    let read = study(bytes)?;
    assert_eq!(study(read.to_toml().as_bytes()).unwrap().to_toml(), read.to_toml());
    if read.controls().population <= 300 && read.controls().replicates <= 300 {
        assert!(Run::new(&read).ask().iter().flatten().all(|job| read.space().allows(&job.scenario)));
    }
    Ok(read.notes().concat())
}

#[test]
fn parameter_tables() {
    let comma = b"Table II\nPARAMETER,MIN,MAX,PRECISION,nominal,unit\nP_a,0.2,0.3,0.025,0.2,s\nb,1,2.59E+05,64800,,\nc,4,4,0,,\n";
    fuzz(&[comma, b"name;min;max;step\r\na;0,5;1.000,5;100\r\n"], |bytes| {
        let text =
            "[simulator]\ncommand = ['x']\nparameter_table = 't'\n[search]\nobjectives = ['max:y']\npopulation = 2";
        let mut file = StudyFile::read("s", text.as_bytes())?;
        file.read_parameter_table("t", bytes)?;
        let study = Study::resolve(&file, &Overrides::default(), 1)?;
        Run::new(&study).ask();
        Ok(study.notes().concat())
    });
}

#[test]
fn traces() {
    let read = |parameter: &str| {
        let traced = study(format!("[simulator]\nmodel = 'htc'\n[parameters]\n{parameter} = 't'").as_bytes()).unwrap();
        move |bytes: &[u8]| -> Answer { Ok(traced.clone().with_files(&[bytes.to_vec()])?.notes().concat()) }
    };
    let swf = b"; UnixStartTime: 1132236000\n1 3600 5 3600 1 -1 -1 -1 -1 -1 1 1 1 -1 -1 -1 -1 -1\n\
        2 10800 0 599.5 -1 -1 -1 2 -1 -1 0 1 1 -1 -1 -1 -1 -1\n";
    let dated = b"submit,duration\n2016-10-13T10:00:00+01:00,1:00:00\n10/14/2016 2:00 PM,600\n";
    let parts = b"; UnixStartTime: 9\n; TimeZoneString: US/Pacific\n1 0 0 5 1 1 1 1 1 1 2 1 1 1 1 1 1 1\n1 -1 0 5 1 1 1 1 1 1 3 1 1 1 1 1 1 1\n";
    let sacct = b"JobID|Submit|Elapsed|NCPUS\n1|2016-10-13T10:00:00|1-00:00:05|2K\n1.0|2016-10-13T10:00:00|09:00|1\n";
    fuzz(&[swf, parts, sacct, dated, b"submit;duration\n42656,5;60\n42657,25;90\n"], read("TaskTrace"));
    let logins =
        b"Computer,Room,Login,Logout,active_watts,PUE\npc1,lab,2016-10-13 10:20:00,2016-10-13 10:40:00,100,1.5\n\
        pc2,lab,14.10.2016 23:00,14.10.2016 23:30,,\n";
    let events = b"time,host,event\n5,a,login\n9,a,logout\n9,a,login\n20,a,logout\n";
    fuzz(&[logins, events, b"computer,login,duration\na,100,50\nb,90000,60\n"], read("LoginTrace"));
}

#[test]
fn replies() {
    let line = br#"log {x} {"id": 7, "metrics": {"y": NaN, "z": "1.5D+03"}, "error": null}"#;
    let series = br#"{"id": 7, "series": {"time": [0, 1, 2.5], "y": [1, 2, 3], "z": [0, 0, 1e3]}}"#;
    fuzz(&[line, series, b"y = 1.5 V\nz: 2e3\n", b"z,1\n0.25\n", b"log\n{\n\"y\": 1,\n\"z\": true\n}"], |bytes| {
        let in_line = reply::in_line(bytes, 7).map(|object| reply::readings(&["y", "z"], &object).err());
        Ok(format!(
            "{in_line:?} {:?}",
            crate::external::printed::results(&["y", "z"], &String::from_utf8_lossy(bytes)).err()
        ))
    });
}

#[test]
fn templates() {
    let program = study(PROGRAM.as_bytes()).unwrap();
    let job = Job::new(program.space().scenario([30.into(), "x".into(), 1e-5.into(), 400.into()]), 7);
    let utf16: Vec<u8> = "\u{feff}{a:,} {b}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    fuzz(
        &[b"{a:05d} {\"k\": {b:*^9.2s}}\n{c:>+10.2e} {d:#_x} {seed:c<9} {c:z.0%} {sede} {study_dir}", &utf16],
        |bytes| {
            let mut parser = Parser::new(program.space(), true);
            let template = parser.parse(bytes.to_vec(), &|line| line.to_string())?;
            let filled =
                template.fill(&Values { job: &job, study_dir: "s".as_ref(), parameters_file: "p".as_ref() })?;
            assert!(filled.excerpt("t").line_count <= filled.into_bytes().len());
            Ok(parser.finish()?.concat())
        },
    );
}

/// Each reader, as a number and as a series, with something that it can read.
const OUTPUTS: [([&str; 2], &str); 5] = [
    (
        [r"pattern = 'is (\S+)'", r"pattern = 'at (?<t>\S+) is (\S+)', time = 't'"],
        "at 0:30 is 1.5\nat 13:00:05 is 2D+01\n",
    ),
    (
        ["xpath = 'sum(//s[@t > 0]/v) * /r/@k', file = 'f'", "xpath = '//s/v', time = '../@t'"],
        "<!DOCTYPE r [<!ENTITY n '4'>]>\n<r xmlns='u' k='2'>\n<s t='0'><v>1e3</v></s>\n<s t='1'><v>&n;</v></s>\n</r>",
    ),
    (
        ["pointer = '/s/0/v', file = 'f'", "pointer = '/s/*/v', time = '/t'"],
        "{\"x\": NaN, \"t\": [0, 1],\n\"s\": [{\"v\": 1.5},\n{\"v\": \"2\"}]}",
    ),
    (["column = 'v'", "column = 'v', time = 't'"], "Title\nt;v;x\ns;m;\n0;1,5;a\n# note\n1:30;2;b\n"),
    (["column = 2", "column = 2, time = 1"], "# t  v\n  0  1.5\n  1  2.5\n"),
];

#[test]
fn what_outputs_are_read_from() {
    for (readers, text) in OUTPUTS {
        let readers = readers.map(|keys| outputs(keys).unwrap());
        fuzz(&[text.as_bytes()], |bytes| {
            let [number, series] = readers.each_ref().map(|reader| found_in(reader, bytes));
            Ok(number? + &series?)
        });
    }
}

#[test]
fn outputs_in_a_study() {
    for (readers, text) in OUTPUTS {
        fuzz(&readers.map(str::as_bytes), |keys| Ok(found_in(&outputs(std::str::from_utf8(keys)?)?, text.as_bytes())?));
    }
}

#[test]
fn resuming() {
    let program = study(PROGRAM.as_bytes()).unwrap();
    let saved = StudyFile::read("s", program.to_toml().as_bytes()).unwrap();
    fuzz(&[&tuples(&program)], |bytes| {
        Run::new(&program).recall(bytes);
        let mut resumed = Run::resume(&program, &saved, "t", bytes)?;
        let sound = &bytes[..resumed.sound_bytes as usize];
        assert!(sound.is_empty() || Table::read("t", sound).unwrap().rows() as u64 == resumed.rows);
        Ok(resumed.run.ask().is_some().to_string())
    });
}

//! Finds the results in what a program prints, when no `[outputs]` say where they are.
//!
//! The lines are read from the last to the first, and the first that speaks of a metric decides it. So a value
//! that cannot be read is an error, and an earlier one never stands in for it.

use super::reply::{self, Object, Stated, written_number};
use super::terminal;

const MARKS: [char; 3] = ['=', ':', ','];
/// Words that may stand before a name without making it another name.
const LABELS: [&str; 8] = ["final", "last", "result", "results", "info", "debug", "warning", "warn"];
const SEVERAL: &str = "several numbers";
/// How many lines that begin an object are tried as the start of the results.
const OBJECTS_TRIED: usize = 16;
/// How far from the end other names are looked for, to offer in place of a missing one.
const LINES_OFFERED: usize = 200;

/// The readings in a program's output: a JSON object at its end, a number on its last line, or the
/// last `name value` line for each metric.
pub fn results(wanted: &[&str], text: &str) -> Result<Stated, String> {
    let text = terminal::plain(text);
    // MATLAB leaves its prompt behind.
    let text = text.trim().trim_end_matches(">>").trim_end();
    let object = last_object(text);
    let after = object.as_ref().map_or(text, |(_, end)| &text[*end..]);
    if let Some(line) = broken_object(after, wanted) {
        return Err(format!("its last JSON is broken or cut short: {line:.100}"));
    }
    if let Some((object, _)) = &object {
        // A log may go on after the object, and counts only if it gives the first result anew.
        let first = wanted.first().map(|name| last_value(name, after, wanted)).transpose()?.flatten();
        if first.is_none() && lone_number(after).is_none() && (after.is_empty() || states_any(object, wanted)) {
            return reply::readings(wanted, object);
        }
    }
    match (named_results(wanted, text), object) {
        (Err(_), Some((object, _))) if wanted.iter().all(|name| last_value(name, after, wanted) == Ok(None)) => {
            reply::readings(wanted, &object)
        }
        (named, _) => named,
    }
}

/// The last object that starts a line or stands in the last one, and where it ends.
fn last_object(text: &str) -> Option<(Object, usize)> {
    let last_line = text.rfind('\n').map_or(0, |end| end + 1);
    let in_last_line = text[last_line..].find('{').map(|at| last_line + at);
    let openings = text.rmatch_indices('{').map(|(at, _)| at).filter(|at| text[..*at].ends_with('\n') || *at == 0);
    let object_at = |at: usize| reply::object_at(&text.as_bytes()[at..]).map(|(object, length)| (object, at + length));
    in_last_line.into_iter().chain(openings.take(OBJECTS_TRIED)).find_map(object_at)
}

fn states_any(object: &Object, wanted: &[&str]) -> bool {
    let is_result = |key: &String| wanted.iter().chain(&["metrics", "series"]).any(|own| reply::same_name(own, key));
    object.keys().any(is_result)
}

/// The line that begins an object with a result's name, which the text ends without closing.
fn broken_object<'a>(text: &'a str, wanted: &[&str]) -> Option<&'a str> {
    let rest = &text[text.rfind("\n{").map(|at| at + 1).or(text.starts_with('{').then_some(0))?..];
    let has_key = |name: &&str| rest.to_lowercase().contains(&format!("\"{}\"", name.to_lowercase()));
    let is_open = rest.matches('{').count() > rest.matches('}').count();
    (is_open && wanted.iter().chain(&["metrics", "series"]).any(has_key)).then(|| rest.lines().next())?
}

fn named_results(wanted: &[&str], text: &str) -> Result<Stated, String> {
    let mut metrics = Object::new();
    for (position, name) in wanted.iter().enumerate() {
        let named = last_value(name, text, wanted)?;
        // A word after the name, as in `cost summary`, was no value.
        let is_value = |value: &String| written_number(value).is_some() || !value.chars().all(char::is_alphabetic);
        let lone = lone_number(text).filter(|_| position == 0 && !named.as_ref().is_some_and(is_value));
        metrics.extend(lone.map(str::to_owned).or(named).map(|value| (name.to_lowercase(), value.into())));
    }
    if metrics.len() < wanted.len() {
        for (name, value) in text.lines().rev().take(LINES_OFFERED).filter_map(any_named_number) {
            if !wanted.iter().any(|own| reply::same_name(own, name)) {
                metrics.entry(name.to_lowercase()).or_insert(value.into());
            }
        }
    }
    reply::readings(wanted, &Object::from_iter([("metrics".to_owned(), metrics.into())]))
}

/// The last line, if it is a number with no name, or with the one that MATLAB and Octave give it.
fn lone_number(text: &str) -> Option<&str> {
    let mut lines = text.lines().rev().map(unadorned).filter(|line| !line.is_empty());
    let last = lines.next()?;
    let number = last.strip_prefix("ans =").unwrap_or(last).trim();
    let name_above = |line: &'_ str| line.strip_suffix(" =").or(line.strip_prefix('$')).map(|name| name != "ans");
    let is_anothers = lines.next().and_then(name_above) == Some(true);
    (is_figure(number) && !is_anothers).then_some(number)
}

/// A log may end in a word such as `True`, and mean no result by it.
fn is_figure(text: &str) -> bool {
    let is_word = text.chars().all(char::is_alphabetic) && text.parse::<f64>().is_err();
    written_number(text).is_some() && !is_word
}

fn any_named_number(line: &str) -> Option<(&str, &str)> {
    let line = unadorned(line);
    let (name, rest) = line.split_once(MARKS).or_else(|| line.split_once(char::is_whitespace))?;
    let value = first_value(rest);
    written_number(value).map(|_| (name.trim(), value))
}

/// A line without the `[1]` and the quotation marks that R prints.
fn unadorned(line: &str) -> &str {
    let Some(rest) = line.trim().strip_prefix("[1] ").map(str::trim) else { return line.trim() };
    rest.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(rest, str::trim)
}

/// How a line speaks of a metric.
enum Mention<'a> {
    /// The line is about it, as `y = 0.5` is.
    Own(&'a str),
    /// It stands among other things, as in `node 2: y = 0.5`, and so may be a detail and not the result.
    Passing(&'a str),
}

/// The text of a metric's last value, if any line gives one.
fn last_value(name: &str, text: &str, wanted: &[&str]) -> Result<Option<String>, String> {
    let name = name.to_lowercase();
    let (mut passing, mut below): (Option<(String, &str)>, &str) = (None, "");
    for line in text.lines().rev().map(unadorned).filter(|line| !line.is_empty()) {
        let lower = line.to_lowercase();
        // The value keeps its letter case for messages, unless that would move it.
        let cased = if lower.len() == line.len() && line.is_ascii() { line } else { &lower };
        match (mention(&name, &lower, cased, below, wanted), &passing) {
            (Some(Mention::Own(value)), Some((later, later_line))) if !is_same(value, later) => {
                return Err(format!(
                    "it gave `{line:.100}` and later `{later_line:.100}`, and either could be the result; \
                     print the result last, or choose with a pattern under [outputs]"
                ));
            }
            (Some(Mention::Own(value)), _) => return Ok(Some(value.to_owned())),
            (Some(Mention::Passing(value)), None) => passing = Some((value.to_owned(), line)),
            _ => {}
        }
        // A column of numbers under a name is no one value.
        below = if is_figure(line) && (is_figure(below) || below == SEVERAL) { SEVERAL } else { line };
    }
    Ok(passing.map(|(value, _)| value))
}

fn is_same(one: &str, other: &str) -> bool {
    one == other || written_number(one).is_some_and(|number| written_number(other) == Some(number))
}

/// `lower` is the line in lower case, and `below` the next that is not blank.
fn mention<'a>(name: &str, lower: &str, line: &'a str, below: &'a str, wanted: &[&str]) -> Option<Mention<'a>> {
    let mut places = lower.rmatch_indices(name).map(|(at, _)| at).peekable();
    places.peek()?;
    let beside = |at: usize| {
        let (before, after) = (&lower[..at], &line[at + name.len()..]);
        let is_longer_name =
            |own: &&str| own.len() > name.len() && lower[..at + name.len()].ends_with(&own.to_lowercase());
        if wanted.iter().any(is_longer_name) {
            return None;
        }
        if is_decoration(before) { own_value(after, below).map(Mention::Own) } else { passing_value(before, after) }
    };
    in_named_vector(name, lower, below, wanted).map(Mention::Own).or_else(|| places.find_map(beside))
}

/// Whether what comes before a name is nothing, or only a row of dots, a prompt or R's `$`.
fn is_decoration(before: &str) -> bool {
    before.is_empty() || before == "$" || before.starts_with(['.', '>']) && before.chars().all(|c| ".> ".contains(c))
}

/// Reads `name value`, `name = value`, `name: value` or `name,value`. A unit or anything else may follow.
fn own_value<'a>(after: &'a str, below: &'a str) -> Option<&'a str> {
    match after.trim_start().strip_prefix(MARKS).map(str::trim) {
        // MATLAB and R put the value on a line of its own. After a colon, a heading is as likely.
        Some("") if after.ends_with('=') || written_number(below).is_some() => Some(below),
        Some("") => None,
        Some(rest) => Some(first_value(rest)),
        None if after.is_empty() => written_number(below).map(|_| below),
        None if after.starts_with(char::is_whitespace) => {
            let value = first_value(after);
            // Fortran prints asterisks for a number that does not fit.
            let is_meant = value == after.trim() || value.starts_with(|c: char| c == '*' || c.is_ascii_digit());
            (is_meant || is_figure(value)).then_some(value)
        }
        None => None,
    }
}

fn passing_value<'a>(before: &str, after: &'a str) -> Option<Mention<'a>> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_-./".contains(c);
    let last_word = before.trim_end().rsplit(|c| !is_in_name(c)).next().unwrap_or_default();
    let is_another_name = before.ends_with(is_in_name)
        || (last_word.starts_with(char::is_alphabetic) && !LABELS.contains(&last_word) && !before.ends_with('\t'));
    let rest = after.trim_start_matches(['"', '\'']).trim_start().strip_prefix(['=', ':'])?;
    let value = first_value(rest);
    let is_word = value.starts_with(char::is_alphabetic) && written_number(value).is_none();
    (!is_another_name && !is_word).then_some(Mention::Passing(value))
}

/// R prints a named vector as a line of names over a line of numbers.
fn in_named_vector<'a>(name: &str, names: &str, numbers: &'a str, wanted: &[&str]) -> Option<&'a str> {
    let is_wanted = |word: &str| wanted.iter().any(|own| reply::same_name(own, word));
    let is_vector = names.split_whitespace().all(is_wanted)
        && names.split_whitespace().count() == numbers.split_whitespace().count()
        && numbers.split_whitespace().all(|word| written_number(word).is_some());
    let position = names.split_whitespace().position(|word| word == name).filter(|_| is_vector)?;
    numbers.split_whitespace().nth(position)
}

/// The first word, with all that its brackets hold. A complex number is kept whole, so that it is no number.
fn first_value(text: &str) -> &str {
    let (text, mut depth) = (unadorned(text), 0);
    let is_end = |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth < 0 || (depth == 0 && (c.is_whitespace() || c == '}'))
    };
    let (value, rest) = text.split_at(text.find(is_end).unwrap_or(text.len()));
    let imaginary = rest.trim().strip_prefix(['+', '-']).map(|part| part.trim().trim_end_matches(['i', 'j', 'm']));
    let is_complex = rest.ends_with(['i', 'j']) || rest.ends_with("im");
    if is_complex && imaginary.and_then(written_number).is_some() { text } else { value.trim_end_matches([',', ';']) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(wanted: &[&str], text: &str) -> Result<Vec<f64>, String> {
        results(wanted, text).map(|stated| stated.readings.numbers.into_iter().map(|(_, number)| number).collect())
    }

    fn assert_each_gives_it(texts: &[&str]) {
        for text in texts {
            assert_eq!(numbers(&["Peak"], text), Ok(vec![2.5]), "{text:?}");
        }
    }

    #[test]
    fn each_form_of_a_result_is_read() {
        assert_each_gives_it(&[
            "log\n2.5\n\n",
            "peak 1\nstep 2\nPEAK 2.5\nbye",
            "peak                =  2.500000e+00 at=  1.0e-04\r\n",
            "peak: 2.5 V\npeak was found",
            "peak 2.5\n17",
            "peak summary\n2.5",
            "peak\n1\n2\n2.5",
            "peak = 2.5\npeak (in volts) was found",
            "peak,2.5\nmean peak = 9\noff-peak = 9\npeaks = 9\npeak[2] = 9",
            "[12:00:01] step 2: t=3 peak=2.5, load=9",
            "1\n{\"peak\": 2.5}",
            "log {x}\n{\n  \"metrics\": {\n    \"peak\": 2.5\n  }\n}\n",
            "result: {\"peak\": \"2.5\"}",
            "{\"peak\": 2.5}\ndone",
            "peak = 2.5\n{\"event\": \"exit\"}\ndone",
        ]);
        assert_eq!(numbers(&["Peak", "time to rest"], "peak 1\ntime to rest = 3 s"), Ok(vec![1.0, 3.0]));
        assert_eq!(numbers(&["peak", "final peak"], "peak = 1\nfinal peak = 3"), Ok(vec![1.0, 3.0]));
    }

    #[test]
    fn numbers_are_read_as_each_language_prints_them() {
        assert_each_gives_it(&[
            "[1] 2.5",
            "[1] \"peak = 2.5\"",
            "$peak\n[1] 2.5\n\n$other\n[1] 9\n",
            "peak \n 2.5 \n",
            "  0.25D+01",
            " PEAK =   2.50000000Q+0000",
            "peak =\n\n    2.5000\n\nother =\n\n     9\n\n>> ",
            "ans =\n\n    2.5000\n",
            "ans = 2.5000",
            "peak = 2.5f0",
            "peak = 5//2",
            "np.float64(2.5)",
            "peak: array([2.5], dtype=float32) in all",
            "peak [2.5]",
            "{'load': 9, 'peak': np.float64(2.5)}",
            "{\"peak\": .25D+01}",
        ]);
        assert_eq!(numbers(&["b", "a"], "  a   b \n1.5 2.5 \n"), Ok(vec![2.5, 1.5]));
    }

    #[test]
    fn a_later_value_wins_over_an_earlier_one() {
        assert_each_gives_it(&[
            "peak = 9\nstep 1 of 2\rstep 2 of 2\rpeak = 2.5\n",
            "peak = 9\n\x1b[32mpeak\x1b[0m = \x1b[1m2.5\x1b[0m\n",
            "peak = 9\n.....peak = 2.5",
            "peak = 9\n{\"peak\": 2.5}\ndone",
            "{\"peak\": 9}\npeak = 2.5",
            "{\"peak\": 9, \"other\": NaN}\n{'peak': 2.5}",
            &format!("peak = 2.5\n{}", format!("{:1000}\n", "log").repeat(17_000)),
        ]);
    }

    #[test]
    fn what_is_no_result_says_why() {
        for (text, message) in [
            ("", "it gave no metric `Peak`, nor any other"),
            ("peak 1\npeak 1,5", "the metric `Peak` is no number, but \"1,5\""),
            ("peak = 5\npeak = ****", "the metric `Peak` is no number, but \"****\""),
            ("peak = 5\npeak **** V\n17", "the metric `Peak` is no number, but \"****\""),
            ("peak = 5\npeak =", "the metric `Peak` is no number, but \"\""),
            ("peak = 5\npeak =\n\n   1.0e+03 *\n\n 1.5 2.5", "is no number, but \"1.0e+03 *\""),
            ("peak =\n\n 1\n 2\n 3", "is no number, but \"several numbers\""),
            ("peak = 0.5000 + 2.0000i", "is no number, but \"0.5000 + 2.0000i\""),
            ("peak = 5\nnode 2: peak = 6", "it gave `peak = 5` and later `node 2: peak = 6`"),
            ("{\"peak\": 5}\npeak = ****", "is no number, but \"****\""),
            ("{\"peak\": 5}\n{\"peak\": 6.2", "its last JSON is broken or cut short"),
            ("{\"peak\": 5}\n{\"peak\"", "its last JSON is broken or cut short"),
            ("[1] 1.5 2.5", "it gave no metric `Peak`"),
            ("other =\n\n 3", "it gave no metric `Peak`"),
            ("peek 3", "it gave no metric `Peak`, only peek"),
            ("{\"peak\": [1]}", "the metric `Peak` is no number, but [1]"),
            ("{\"error\": \"diverged\"}", "it reported: diverged"),
        ] {
            let error = numbers(&["Peak"], text).expect_err(text);
            assert!(error.contains(message), "{text:?} gave {error}");
        }
        assert_eq!(numbers(&["Peak", "b"], "3").unwrap_err(), "it gave no metric `b`, only peak");
        assert!(numbers(&["Peak"], "{\"peak\": 5}\npeak = NA").unwrap()[0].is_nan());
    }
}

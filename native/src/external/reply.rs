//! Reads a simulator's results, in whichever of the accepted forms it gives them.

use antifit_core::models::Outcome;
use antifit_core::study::Study;
use serde_json::Value;

pub type Object = serde_json::Map<String, Value>;

/// A log line may have braces of its own before the reply begins.
const BRACES_TRIED: usize = 16;

/// The reply to request `id`, if this line has it, perhaps between pieces of a log.
pub fn in_line(line: &[u8], id: u64) -> Option<Object> {
    let starts = (0..line.len()).filter(|at| line[*at] == b'{').take(BRACES_TRIED);
    starts.filter_map(|at| object_at(&line[at..])).find(|object| {
        object.get("id").and_then(number) == Some(id as f64)
            && (object.contains_key("metrics") || error_in(object).is_some())
    })
}

/// The JSON object that `bytes` begins with.
fn object_at(bytes: &[u8]) -> Option<Object> {
    let parse = |bytes: &[u8]| serde_json::Deserializer::from_slice(bytes).into_iter().next()?.ok();
    parse(bytes).or_else(|| parse(quote_non_finite(&String::from_utf8_lossy(bytes)).as_bytes()))
}

/// Python writes `NaN` and `Infinity` into JSON, and C's `printf` writes `nan`, though JSON has neither.
fn quote_non_finite(text: &str) -> String {
    let (mut quoted, mut in_string, mut escaped) = (String::new(), false, false);
    for piece in text.split_inclusive(|c: char| !(c.is_ascii_alphanumeric() || "+-.".contains(c))) {
        let (word, mark) = piece.split_at(piece.char_indices().next_back().map_or(0, |(at, _)| at));
        match word.parse::<f64>() {
            Ok(number) if !in_string && !number.is_finite() => quoted += &format!("\"{word}\"{mark}"),
            _ => quoted += piece,
        }
        let is_escaped = escaped && word.is_empty();
        in_string ^= mark == "\"" && !is_escaped;
        escaped = mark == "\\" && !is_escaped;
    }
    quoted
}

fn error_in(object: &Object) -> Option<String> {
    match object.get("error")? {
        Value::Null | Value::Bool(false) => None,
        Value::String(text) if text.is_empty() && object.contains_key("metrics") => None,
        Value::String(text) => Some(text.chars().take(2000).collect()),
        other => Some(other.to_string().chars().take(2000).collect()),
    }
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) => number.as_f64(),
        Value::Bool(on) => Some(f64::from(*on)),
        // JavaScript writes null for NaN.
        Value::Null => Some(f64::NAN),
        Value::String(text) => written_number(text.trim()),
        _ => None,
    }
}

/// Fortran writes 1.5D+03.
fn written_number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| word.replace(['D', 'd'], "e").parse().ok())
}

/// The outcome in a reply: its `error`, its `metrics`, or else its own fields as the metrics.
pub fn outcome(study: &Study, reply: &Object) -> Outcome {
    let wanted = &study.info().metrics;
    let metrics = reply.get("metrics").and_then(Value::as_object);
    // Without `metrics` around it, `error` may be the name of a metric.
    let error_is_metric = metrics.is_none()
        && reply.get("error").is_some_and(Value::is_number)
        && wanted.iter().any(|m| m.name == "error");
    if let Some(error) = error_in(reply).filter(|_| !error_is_metric) {
        return Outcome::error(format!("it reported: {error}"));
    }
    let given = metrics.unwrap_or(reply);
    let mut values = Vec::with_capacity(wanted.len());
    for name in wanted.iter().map(|metric| &metric.name) {
        let by_other_case =
            || given.iter().find(|(own, _)| own.to_lowercase() == name.to_lowercase()).map(|(_, value)| value);
        let Some(value) = given.get(name).or_else(by_other_case) else {
            let names: Vec<&str> = given.keys().take(20).map(String::as_str).collect();
            let others = if names.is_empty() { "nor any other".into() } else { format!("only {}", names.join(", ")) };
            return Outcome::error(format!("it gave no metric `{name}`, {others}"));
        };
        match number(value) {
            Some(number) => values.push(number),
            None => return Outcome::error(format!("the metric `{name}` is no number, but {:.100}", value.to_string())),
        }
    }
    study.combine(&[Outcome::ok(values)])
}

/// The outcome in a program's output: a JSON object at its end, a number on its last line, or the
/// last `name value` line for each metric.
pub fn in_text(study: &Study, text: &str) -> Outcome {
    let text = text.trim();
    let openings = text.rmatch_indices('{').map(|(at, _)| at).filter(|at| text[..*at].ends_with('\n') || *at == 0);
    let last_line = text.lines().next_back().unwrap_or_default().trim();
    let in_last_line = last_line.find('{').and_then(|at| object_at(&last_line.as_bytes()[at..]));
    let json = in_last_line.or_else(|| openings.take(BRACES_TRIED).find_map(|at| object_at(&text.as_bytes()[at..])));
    if let (Some(object), true) = (&json, text.ends_with('}')) {
        return outcome(study, object);
    }
    let mut metrics = Object::new();
    let is_wanted = |name: &str| study.info().metrics.iter().any(|metric| metric.name.to_lowercase() == name);
    for (name, value) in text.lines().flat_map(named_values).map(|(name, value)| (name.to_lowercase(), value)) {
        // A last value that has overflowed to asterisks must not give way to an earlier one.
        if written_number(value).is_some() || is_wanted(&name) {
            metrics.insert(name, value.into());
        }
    }
    if let Some(first) = study.info().metrics.first().filter(|_| written_number(last_line).is_some()) {
        let named = metrics.entry(first.name.to_lowercase()).or_insert(last_line.into());
        if number(named).is_none() {
            *named = last_line.into();
        }
    }
    let named = outcome(study, &Object::from_iter([("metrics".to_owned(), metrics.into())]));
    // A log may go on after the object.
    json.filter(|_| named.status.is_failure()).map_or(named, |object| outcome(study, &object))
}

/// Reads `name value`, `name = value`, `name: value` or `name,value`. A unit or anything else may
/// follow, so a line can have two readings.
fn named_values(line: &str) -> impl Iterator<Item = (&str, &str)> {
    const MARKS: [char; 3] = ['=', ':', ','];
    let by_mark = line.split_once(MARKS).map(|(name, rest)| (name, rest, true));
    let by_space = line
        .trim()
        .split_once(char::is_whitespace)
        .map(|(name, rest)| (name, rest, !rest.trim().contains(char::is_whitespace)));
    by_mark.into_iter().chain(by_space).filter_map(|(name, rest, is_surely_a_value)| {
        let value = rest.split_whitespace().next()?.trim_end_matches([',', ';']);
        let is_value = written_number(value).is_some() || (is_surely_a_value && !value.starts_with(MARKS));
        is_value.then(|| (name.trim().trim_end_matches(MARKS), value))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use antifit_core::study::{Overrides, StudyFile};

    fn study(record: &str) -> Study {
        let text = format!(
            "[simulator]\ncommand = ['x']\nrecord = [{record}]\n[search]\nobjectives = ['max:Peak']\n[parameters]\na = 1"
        );
        Study::resolve(&StudyFile::read("s", text.as_bytes()).unwrap(), &Overrides::default(), 1).unwrap()
    }

    #[test]
    fn a_reply_is_found_among_logs_and_nothing_else_is_one() {
        let is_reply = |line: &str| in_line(line.as_bytes(), 7).is_some();
        assert!(
            is_reply(r#"step {3} of 9... {"id": 7, "metrics": {"a": 1}} done"#)
                && is_reply(r#"{"id": "7", "error": "x"}"#)
        );
        for line in [
            r#"{"id": 6, "metrics": {}}"#,
            r#"{"id": 7, "seed": 1, "parameters": {}}"#,
            "{'id': 7, 'metrics': {}}",
            "{",
            "7",
        ] {
            assert!(!is_reply(line), "{line}");
        }
    }

    #[test]
    fn non_finite_numbers_are_read_and_text_that_names_them_is_left() {
        let line =
            br#"{"id": 7, "note": "a \"NaN\" \\", "metrics": {"peak": -Infinity, "b": NaN, "c": 1e999, "d": -nan}}"#;
        let reply = in_line(line, 7).unwrap();
        assert_eq!(reply["note"], r#"a "NaN" \"#);
        assert_eq!(outcome(&study(""), &reply).message.unwrap(), "the objective Peak was -inf");
    }

    #[test]
    fn each_form_of_a_result_is_read() {
        for text in [
            "log\n2.5\n\n",
            "  0.25D+01",
            "peak 1\nstep 2\nPEAK 2.5\nbye",
            "peak                =  2.500000e+00 at=  1.0e-04\r\n",
            "peak: 2.5 V\npeak was found",
            "peak 2.5\n17",
            "1\n{\"peak\": 2.5}",
            "log {x}\n{\n  \"metrics\": {\n    \"peak\": 2.5\n  }\n}\n",
            "result: {\"peak\": \"2.5\"}",
            "{\"peak\": 2.5}\ndone",
        ] {
            assert_eq!(in_text(&study(""), text), Outcome::ok(vec![2.5]), "{text}");
        }
        assert_eq!(in_text(&study("'time to rest'"), "peak 1\ntime to rest = 3 s"), Outcome::ok(vec![1.0, 3.0]));
    }

    #[test]
    fn what_is_no_result_says_why() {
        for (text, message) in [
            ("", "it gave no metric `Peak`, nor any other"),
            ("peak 1\npeak 1,5", "the metric `Peak` is no number, but \"1,5\""),
            ("peak = 5\npeak = ****", "the metric `Peak` is no number, but \"****\""),
            ("peek 3", "it gave no metric `Peak`, only peek"),
            ("nan", "the objective Peak was NaN"),
            ("{\"peak\": [1]}", "the metric `Peak` is no number, but [1]"),
            ("{\"error\": \"diverged\"}", "it reported: diverged"),
        ] {
            assert_eq!(in_text(&study(""), text).message.unwrap(), message);
        }
        assert_eq!(in_text(&study("'b'"), "3").message.unwrap(), "it gave no metric `b`, only peak");
    }
}

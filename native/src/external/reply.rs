//! Reads a simulator's results, in whichever of the accepted forms it gives them.

use super::{series, terminal};
use antifit_core::models::{Readings, Series};
use antifit_core::text::{in_plain_notation, quote_unusual_numbers};
use serde_json::Value;

pub type Object = serde_json::Map<String, Value>;

/// A log line may have braces of its own before the reply begins. So many are tried from each of its ends.
const BRACES_TRIED: usize = 16;

/// What a program has said of its run.
pub struct Stated {
    pub readings: Readings,
    /// Why its series were passed over, in a study that wants none of them.
    pub note: Option<String>,
}

/// The reply to request `id`, if this line has it, perhaps between pieces of a log.
pub fn in_line(line: &[u8], id: u64) -> Option<Object> {
    let is_reply = |object: &Object| {
        object.get("id").and_then(number) == Some(id as f64)
            && (object.contains_key("metrics")
                || object.get("series").is_some_and(Value::is_object)
                || error_in(object).is_some())
    };
    let find = |line: &[u8]| {
        let mut braces = memchr::memchr_iter(b'{', line);
        let starts =
            (0..2 * BRACES_TRIED).map_while(|n| if n < BRACES_TRIED { braces.next() } else { braces.next_back() });
        starts.filter_map(|at| object_at(&line[at..])).map(|(object, _)| object).find(is_reply)
    };
    find(line)
        .or_else(|| line.contains(&0x1b).then(|| find(terminal::plain(&String::from_utf8_lossy(line)).as_bytes()))?)
}

/// Why a line that is plainly meant as the reply to `id` is none. Waiting on would only end in a timeout.
pub fn fault_in_line(line: &[u8], id: u64) -> Option<String> {
    let line = line.trim_ascii();
    let has = |key: &str| memchr::memmem::find(line, key.as_bytes());
    if !line.starts_with(b"{") || !line.ends_with(b"}") || has("\"metrics\"").or(has("\"series\"")).is_none() {
        return None;
    }
    let after_key = line[has("\"id\"")? + 4..].trim_ascii().strip_prefix(b":")?.trim_ascii();
    let digits = &after_key[..after_key.iter().position(|byte| !byte.is_ascii_digit())?];
    let text = quote_unusual_numbers(&String::from_utf8_lossy(line));
    let error = serde_json::from_str::<Value>(&text).err().filter(|_| digits == id.to_string().as_bytes())?;
    Some(format!("its reply is not JSON that can be read ({error}): {text:.200}"))
}

/// The JSON object that `bytes` begins with, and its length.
pub fn object_at(bytes: &[u8]) -> Option<(Object, usize)> {
    let parse = |bytes: &[u8]| {
        let mut stream = serde_json::Deserializer::from_slice(bytes).into_iter::<Object>();
        Some((stream.next()?.ok()?, stream.byte_offset()))
    };
    parse(bytes).or_else(|| {
        bytes.get(1..)?.trim_ascii_start().starts_with(b"\"").then_some(())?;
        let repaired = quote_unusual_numbers(&String::from_utf8_lossy(bytes));
        let (object, length) = parse(repaired.as_bytes())?;
        // The repair adds no brace, so the object ends at the same one.
        let braces = repaired[..length].matches('}').count();
        Some((object, memchr::memchr_iter(b'}', bytes).nth(braces - 1)? + 1))
    })
}

fn error_in(object: &Object) -> Option<String> {
    match object.get("error")? {
        Value::Null | Value::Bool(false) => None,
        Value::String(text) if text.is_empty() && (object.contains_key("metrics") || object.contains_key("series")) => {
            None
        }
        Value::String(text) => Some(text.chars().take(2000).collect()),
        other => Some(other.to_string().chars().take(2000).collect()),
    }
}

pub fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) => number.as_f64(),
        Value::Bool(on) => Some(f64::from(*on)),
        // JavaScript writes null for NaN.
        Value::Null => Some(f64::NAN),
        Value::String(text) => written_number(text.trim()),
        _ => None,
    }
}

/// A number as any common language prints it.
pub fn written_number(word: &str) -> Option<f64> {
    let in_other_notation = || in_plain_notation(word)?.parse().ok();
    let after_tidying = || word.trim_matches(['[', ']']).replace(['D', 'd'], "e").replace('\u{2212}', "-").parse().ok();
    // Julia writes a fraction as 1//2.
    let as_fraction = || {
        let (above, below) = word.split_once("//")?;
        Some(above.parse::<i64>().ok()? as f64 / below.parse::<i64>().ok()? as f64)
    };
    match word {
        "NA" => Some(f64::NAN),
        "TRUE" | "True" | "true" => Some(1.0),
        "FALSE" | "False" | "false" => Some(0.0),
        _ => word.parse().ok().or_else(in_other_notation).or_else(after_tidying).or_else(as_fraction),
    }
}

pub fn same_name(a: &str, b: &str) -> bool {
    a == b || a.to_lowercase() == b.to_lowercase()
}

/// The `wanted` numbers and all of the series in a reply, or its `error`. Without `metrics`, its own fields are the metrics.
pub fn readings(wanted: &[&str], reply: &Object) -> Result<Stated, String> {
    let metrics = reply.get("metrics").and_then(Value::as_object);
    // Without `metrics` around it, `error` may be the name of a metric.
    let error_is_metric =
        metrics.is_none() && reply.get("error").is_some_and(Value::is_number) && wanted.contains(&"error");
    if let Some(error) = error_in(reply).filter(|_| !error_is_metric) {
        return Err(format!("it reported: {error}"));
    }
    let given = metrics.unwrap_or(reply);
    // The fault of a series counts only if the study looks for one: a program may have its own use for that key.
    let series = reply.get("series").map_or(Ok(Vec::new()), series::read);
    let mut numbers = Vec::with_capacity(wanted.len());
    for name in wanted {
        let by_other_case = || given.iter().find(|(own, _)| same_name(own, name)).map(|(_, value)| value);
        if let Some(value) = given.get(*name).or_else(by_other_case) {
            let no_number = || format!("the metric `{name}` is no number, but {:.100}", value.to_string());
            numbers.push(((*name).to_owned(), number(value).ok_or_else(no_number)?));
        } else if let series = series.as_ref()?
            && !series.iter().any(|series| *name == "time" || same_name(&series.name, name))
        {
            return Err(absence_of(name, given, series));
        }
    }
    let note = series.as_ref().err().map(|fault| format!("a study that used a series would fail here: {fault}"));
    Ok(Stated { readings: Readings { numbers, series: series.unwrap_or_default() }, note })
}

fn absence_of(name: &str, metrics: &Object, series: &[Series]) -> String {
    let metrics = metrics.keys().filter(|own| series.is_empty() || !["id", "series"].contains(&own.as_str()));
    let names: Vec<&str> = metrics.chain(series.iter().map(|own| &own.name)).take(20).map(String::as_str).collect();
    let others = if names.is_empty() { "nor any other".into() } else { format!("only {}", names.join(", ")) };
    format!("it gave no metric `{name}`, {others}")
}

#[cfg(test)]
mod tests {
    use super::*;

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
        assert_eq!(readings(&["Peak"], &reply).unwrap().readings.numbers, [("Peak".to_owned(), f64::NEG_INFINITY)]);
    }

    #[test]
    fn a_reply_is_found_behind_any_amount_of_progress_and_in_colour() {
        let bar = "\r{\"step\": 1}".repeat(100);
        assert!(in_line(format!("{bar}{{\"id\": 7, \"metrics\": {{}}}}").as_bytes(), 7).is_some());
        assert!(in_line(b"\x1b[1m{\x1b[34m\"id\"\x1b[0m: 7, \"metrics\": {}}\x1b[0m", 7).is_some());
    }

    #[test]
    fn a_reply_that_is_not_json_is_told_from_a_log() {
        let deep = format!("{{\"id\": 7, \"metrics\": {{}}, \"a\": {}{}}}", "[".repeat(200), "]".repeat(200));
        assert!(fault_in_line(deep.as_bytes(), 7).unwrap().contains("recursion limit"));
        assert!(fault_in_line(br#"{"id": 7, "metrics": {"y": 1,5}}"#, 7).unwrap().contains("is not JSON"));
        for log in [r#"{"id": 71, "metrics": {,}}"#, r#"sending {"id": 7, "metrics": ...}"#, r#"{"id": 7, ...}"#] {
            assert_eq!(fault_in_line(log.as_bytes(), 7), None, "{log}");
        }
    }
}

//! A log with a row for each event, whose rows are paired into spans of time.

use super::Skipped;
use super::columns::plain;
use crate::sorting::SharedSort;

/// In the order that events of one second are taken in, so that a session can follow on another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Submit,
    End,
    Start,
}

impl Kind {
    /// The numbers are those of the security log of Windows.
    pub(super) fn of(word: &str) -> Option<Kind> {
        Some(match plain(word).trim_start_matches("session").trim_start_matches("user").trim_start_matches("job") {
            "submit" | "submitted" | "queued" | "arrival" => Kind::Submit,
            "login" | "logon" | "loggedin" | "loggedon" | "signin" | "in" | "connect" | "connected" | "open"
            | "opened" | "4624" | "start" | "started" | "begin" | "running" | "execute" => Kind::Start,
            "logout" | "logoff" | "loggedout" | "loggedoff" | "signout" | "out" | "disconnect" | "disconnected"
            | "close" | "closed" | "4634" | "4647" | "end" | "ended" | "stop" | "finish" | "finished" | "complete"
            | "completed" | "terminated" | "failed" => Kind::End,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Event {
    pub(super) time: i64,
    pub(super) kind: Kind,
    pub(super) line: u64,
}

pub(super) struct Span {
    /// When it was submitted, or else when it started.
    pub(super) time: i64,
    pub(super) seconds: i64,
    pub(super) line: u64,
}

/// The spans among the events of one computer or job, in any order. An end closes the latest start, so that a
/// logout that was never logged costs one session and does not stretch the next.
pub(super) fn pair(mut events: Vec<Event>, skipped: &mut Skipped) -> Vec<Span> {
    events.shared_sort_by_key(|event| (event.time, event.kind));
    let (mut spans, mut open, mut early_ends, mut submitted) =
        (Vec::new(), Vec::<Event>::new(), Vec::<Event>::new(), None);
    for event in events {
        match event.kind {
            Kind::Submit => submitted = submitted.or(Some(event)),
            Kind::Start if early_ends.pop_if(|end| end.time == event.time).is_some() => {
                skipped.add("with a duration of zero or less", event.line);
            }
            Kind::Start => open.push(event),
            Kind::End => match open.pop() {
                Some(start) => {
                    let time = submitted.take().unwrap_or(start).time;
                    spans.push(Span { time, seconds: event.time - start.time, line: start.line });
                }
                None => early_ends.push(event),
            },
        }
    }
    early_ends.iter().for_each(|end| skipped.add("for an end without a start", end.line));
    let unended = if open.is_empty() { submitted.as_slice() } else { &open };
    unended.iter().for_each(|start| skipped.add("for a start without an end", start.line));
    spans
}

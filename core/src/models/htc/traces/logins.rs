//! A trace of logins, which also says what computers the pool has.

use super::columns::Headings;
use super::table::{CLUSTER, Layout, Row, Trace};
use super::{MAX_SIMULATED, Skipped};
use crate::models::GivenFile;
use crate::models::htc::generate::watts_in;
use crate::models::htc::workload::Computer;
use crate::text::counted;
use crate::text::names::lookalikes;
use std::collections::BTreeMap;

const LOGIN: Headings = &["login", "logintime", "logon", "start", "starttime", "started", "time", "timestamp"];
const COMPUTER: Headings =
    &["computer", "computername", "machine", "machinename", "host", "hostname", "pc", "workstation"];
const WATTS: [Headings; 3] = [&["activewatts"], &["idlewatts"], &["sleepwatts"]];
const FACTOR: Headings = &["pue", "powerusagefactor"];
const LAYOUT: Layout = Layout {
    time: LOGIN,
    start: LOGIN,
    subject: COMPUTER,
    needs_subject: true,
    most_rows: MAX_SIMULATED,
    expected: "computer, login, and logout or duration, or else time, computer and event",
};
const MAX_COMPUTERS: usize = 100_000;

#[derive(Debug)]
pub(in crate::models::htc) struct LoginTrace {
    pub(super) name: String,
    pub(in crate::models::htc) clusters: Vec<String>,
    pub(in crate::models::htc) computers: Vec<Computer>,
    /// Each session's computer, login and logout. None overlaps another, and there is at least one.
    pub(in crate::models::htc) sessions: Vec<(u32, i64, i64)>,
    joined: usize,
}

/// What the file says of one computer.
#[derive(Default)]
struct Seen {
    watts: [Option<f64>; 3],
    factor: Option<f64>,
    sessions: Vec<(i64, i64)>,
}

impl LoginTrace {
    pub(super) fn read(file: &GivenFile<'_>, skipped: &mut Skipped) -> Result<LoginTrace, String> {
        // By cluster and then name, so that the order of the rows does not matter.
        let mut seen: BTreeMap<(String, String), Seen> = BTreeMap::new();
        Trace::open(file.bytes, &LAYOUT)?.read(skipped, |row| {
            let name = row.text(COMPUTER).ok_or("with no computer")?;
            let ([active, idle, sleep], factor) = (WATTS.map(|headings| figure(&row, headings)), figure(&row, FACTOR)?);
            let watts = [active?, idle?, sleep?];
            let computer = seen.entry((row.text(CLUSTER).unwrap_or_else(|| "all".into()), name)).or_default();
            (computer.watts, computer.factor) =
                (std::array::from_fn(|state| computer.watts[state].or(watts[state])), computer.factor.or(factor));
            computer.sessions.push((row.time, row.time + row.seconds.min(1e10).ceil() as i64));
            Ok(())
        })?;
        match seen.len() {
            0 => return Err("it has no usable login".into()),
            1..=MAX_COMPUTERS => {}
            _ => return Err("it has more than the limit of 100,000 computers".into()),
        }
        let mut trace = LoginTrace {
            name: file.name.to_owned(),
            clusters: Vec::new(),
            computers: Vec::new(),
            sessions: Vec::new(),
            joined: 0,
        };
        seen.into_iter().for_each(|((cluster, name), seen)| trace.add(cluster, name, seen));
        Ok(trace)
    }

    fn add(&mut self, cluster: String, name: String, mut seen: Seen) {
        if self.clusters.last() != Some(&cluster) {
            self.clusters.push(cluster);
        }
        let (computer, cluster) = (self.computers.len() as u32, self.clusters.len() as u32 - 1);
        let watts = std::array::from_fn(|state| {
            seen.watts[state].map_or(watts_in(cluster, seen.factor)[state], |watts| watts * seen.factor.unwrap_or(1.0))
        });
        self.computers.push(Computer { name, cluster, watts });
        seen.sessions.sort_unstable();
        for (login, logout) in seen.sessions {
            match self.sessions.last_mut() {
                Some((last, _, end)) if *last == computer && login < *end => {
                    (*end, self.joined) = (logout.max(*end), self.joined + 1)
                }
                _ => self.sessions.push((computer, login, logout)),
            }
        }
    }

    /// The first login and the last. A session that was never closed does not stretch it.
    pub(super) fn span(&self) -> (i64, i64) {
        self.sessions
            .iter()
            .fold((i64::MAX, i64::MIN), |(first, last), (_, login, _)| (first.min(*login), last.max(*login)))
    }

    pub(super) fn summary(&self) -> String {
        let [logins, computers, clusters] =
            [(self.sessions.len(), "login"), (self.computers.len(), "computer"), (self.clusters.len(), "cluster")]
                .map(|(count, noun)| counted(count as u64, noun));
        let joined = if self.joined > 0 {
            format!("; joined {} to an overlapping one", counted(self.joined as u64, "session"))
        } else {
            String::new()
        };
        let alike = lookalikes(self.clusters.iter().map(String::as_str))
            .or_else(|| lookalikes(self.computers.iter().map(|computer| computer.name.as_str())))
            .map(|[one, other]| format!("; `{one}` and `{other}` count as different names"));
        format!("{logins} on {computers} in {clusters}{joined}{}", alike.unwrap_or_default())
    }
}

fn figure(row: &Row<'_>, headings: Headings) -> Result<Option<f64>, &'static str> {
    let read = |text: String| {
        row.marks.read(&text).filter(|figure| (0.0..1e6).contains(figure)).ok_or("with an unreadable power or factor")
    };
    row.text(headings).map(read).transpose()
}

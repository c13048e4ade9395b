//! The centre's nodes, frame by frame. It only looks on, so the run is the one that gave the row.
//!
//! News of a failure spreads in seconds, and a run lasts minutes. So besides the evenly spaced frames there is a
//! close-up: frames that start at the largest failure, milliseconds apart, and then thin out.

use super::centre::{Exchange, Prober};
use super::failures::{Change, Failures};
use super::parameters::{Parameters, SECOND, ticks};
use serde::Serialize;

const MOST_STEPS: u32 = 100;
const MOST_NODES: u32 = 1200;
const CLOSE_UP_FRAMES: usize = 160;
/// The close-up's first gap, as a share of the poll interval, and each gap's ratio to the last. It spans 20 polls.
const FIRST_GAP: f64 = 0.01;
const GAP_GROWTH: f64 = 1.025;
/// A frame looks at every subscription to a failed node, so the close-up of a vast failure skips some frames.
const SUBSCRIPTIONS_PER_SKIP: usize = 1_000_000;
const MOST_SKIPPED: usize = 3;

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::models) struct CentreFilm {
    step: f64,
    nodes: u32,
    /// Every so many nodes, one is shown.
    one_in: u32,
    /// From the largest failure until its news has spread, if several nodes ever change at once.
    close_up: Option<[f64; 2]>,
    frames: Vec<Frame>,
}

#[derive(Debug, Clone, Serialize)]
struct Frame {
    time: f64,
    /// These two count all the nodes, shown or not.
    wrong: u32,
    dead: u32,
    /// A digit for each node shown: 1 if it has a wrong belief, plus 2 if it is dead.
    cells: String,
}

pub(super) struct Camera {
    /// The ticks that are still to be filmed, latest first.
    due: Vec<u32>,
    /// The close-up's first and last tick, if there is a failure to see in it.
    close_up: Option<[u32; 2]>,
    /// Its own, so that the run's probes are left as they are.
    prober: Prober,
    changes_seen: usize,
    is_dead: Vec<bool>,
    film: CentreFilm,
}

fn seconds(tick: u32) -> f64 {
    f64::from(tick) / f64::from(SECOND)
}

/// The mass failure, or else the most changes that come at once, if that is more than chance brings together.
fn largest_burst(failures: &Failures) -> Option<&[Change]> {
    const FEWEST: usize = 5;
    if !failures.mass.is_empty() {
        return Some(&failures.changes[failures.mass.clone()]);
    }
    let bursts = failures.changes.chunk_by(|a, b| a.tick == b.tick);
    bursts.rev().max_by_key(|burst| burst.len()).filter(|burst| burst.len() >= FEWEST)
}

impl Camera {
    pub(super) fn new(p: &Parameters, failures: &Failures) -> Camera {
        let burst = largest_burst(failures);
        // A calm run has its close-up where the mass failure would be, to be played beside a run that has one.
        let start = burst.map_or(ticks(p.mass_failure_time).max(1), |burst| burst[0].tick);
        let subscriptions = burst.map_or(0, <[Change]>::len).saturating_mul(p.degree() as usize);
        let skipped = (subscriptions / SUBSCRIPTIONS_PER_SKIP).min(MOST_SKIPPED);
        let gaps = std::iter::successors(Some((0.0, FIRST_GAP * p.poll_interval)), |(elapsed, gap)| {
            Some((elapsed + gap, gap * GAP_GROWTH))
        });
        let close_up = gaps.take(CLOSE_UP_FRAMES).step_by(skipped + 1).map(|(elapsed, _)| start + ticks(elapsed));
        let mut due: Vec<u32> = close_up.filter(|tick| *tick <= p.end()).collect();
        let close_up = burst.and(due.last()).map(|last| [start, *last]);

        let step = p.duration.div_ceil(MOST_STEPS) * SECOND;
        due.extend((step..p.end()).step_by(step as usize).chain([p.end()]));
        due.sort_unstable();
        due.dedup();
        due.reverse();

        let one_in = p.nodes.div_ceil(MOST_NODES);
        let first = Frame { time: 0.0, wrong: 0, dead: 0, cells: "0".repeat(p.nodes.div_ceil(one_in) as usize) };
        Camera {
            due,
            close_up,
            prober: Prober::new(p.nodes),
            changes_seen: 0,
            is_dead: vec![false; p.nodes as usize],
            film: CentreFilm { step: seconds(step), nodes: p.nodes, one_in, close_up: None, frames: vec![first] },
        }
    }

    /// Call this at the end of every tick.
    pub(super) fn look(&mut self, exchange: &impl Exchange, changes: &[Change], tick: u32) {
        if self.due.pop_if(|due| *due == tick).is_none() {
            return;
        }
        while let Some(change) = changes.get(self.changes_seen).filter(|change| change.tick <= tick) {
            self.prober.note(self.changes_seen as u32, change.node);
            self.is_dead[change.node as usize] = change.is_death;
            self.changes_seen += 1;
        }
        let wrong = self.prober.inconsistent(exchange, changes, tick);
        let cell = |node: usize| {
            char::from(b'0' + u8::from(self.prober.found_wrong(node, tick)) + 2 * u8::from(self.is_dead[node]))
        };
        self.film.frames.push(Frame {
            time: seconds(tick),
            wrong,
            dead: self.is_dead.iter().filter(|is_dead| **is_dead).count() as u32,
            cells: (0..self.is_dead.len()).step_by(self.film.one_in as usize).map(cell).collect(),
        });
    }

    pub(super) fn into_film(self) -> CentreFilm {
        let close_up = self.close_up.map(|ticks| ticks.map(seconds)).map(|[start, end]| {
            let frames = || self.film.frames.iter().filter(|frame| (start..=end).contains(&frame.time));
            let least = frames().map(|frame| frame.wrong).min();
            let calmest = frames().skip(1).find(|frame| Some(frame.wrong) == least);
            [start, calmest.map_or(end, |frame| frame.time)]
        });
        CentreFilm { close_up, ..self.film }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::parameters;
    use super::super::{filmed, measure};
    use super::*;

    #[test]
    fn a_film_agrees_with_the_probes_of_the_same_run_unfilmed_and_resolves_a_mass_failure() {
        for protocol in ["central", "hierarchical", "direct", "transitive"] {
            let p = parameters(&format!(
                "Protocol={protocol} Nodes=200 Duration=30 MassFailureTime=10 MassFailureShare=0.33 \
                 FailurePercentPerMinute=20"
            ));
            let ((measures, film), plain) = (filmed(&p, 3), measure(&p, 3));
            assert_eq!(measures, plain, "{protocol}");
            let on_probes = film.frames.iter().filter(|frame| frame.time >= 2.0 && frame.time.fract() == 0.0);
            assert_eq!(on_probes.map(|frame| (frame.wrong, frame.dead)).collect::<Vec<_>>(), plain.series);
            for frame in &film.frames {
                let count = |digits: [char; 2]| frame.cells.matches(digits).count() as u32;
                assert_eq!((count(['1', '3']), count(['2', '3'])), (frame.wrong, frame.dead));
            }
            let spread = 10.0..10.0 + seconds(plain.ticks_to_consistency);
            assert!(film.frames.iter().filter(|frame| spread.contains(&frame.time)).count() > 40, "{protocol}");
            assert!(film.close_up.is_some_and(|[start, end]| start == spread.start && end > start), "{protocol}");
        }
    }

    #[test]
    fn a_large_centre_is_sampled_and_still_counted_in_full() {
        let p = parameters("Nodes=5000 Subscriptions=4 Duration=3 MassFailureTime=1 MassFailureShare=0.5");
        let (measures, film) = filmed(&p, 1);
        let last = film.frames.last().unwrap();
        assert_eq!((film.one_in, last.cells.len()), (5, 1000));
        assert_eq!(Some(&(last.wrong, last.dead)), measures.series.last());
    }
}

//! The pool's computers, hour by hour. It only looks on, so the run is the one that gave the row.
//!
//! Frames spread over a year would hide the day and the night. So it shows the last week, when the scheduler has
//! learnt all that it will.

use super::parameters::Parameters;
use super::pool::{Pool, State};
use super::workload::{DAY, HOUR, Workload};
use crate::models::Outcome;
use serde::Serialize;

const DAYS_SHOWN: u32 = 7;
const MOST_ROOMS: usize = 60;
const MOST_COMPUTERS: usize = 1600;

#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::models) struct PoolFilm {
    step: f64,
    /// The length of the whole run.
    days: u32,
    /// Of the run's first day, from Monday as 0.
    first_weekday: u32,
    computers: usize,
    /// How many computers are shown in each room that is.
    rooms: Vec<usize>,
    frames: Vec<Frame>,
}

/// Its counts are of the whole pool, shown or not.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Frame {
    time: f64,
    users: usize,
    running: usize,
    queued: usize,
    /// In the past hour.
    evicted: u32,
    /// These two count from the start of the run.
    evictions: f64,
    wasted_mwh: f64,
    /// A digit for each computer shown: 0 asleep, 1 idle, 2 with a user or 3 on a task, plus 4 if it has evicted a task
    /// in the past hour.
    cells: String,
}

/// The computers to show, by room. A large pool is sampled evenly.
fn shown(workload: &Workload) -> Vec<Vec<usize>> {
    let mut rooms = vec![Vec::new(); workload.clusters.len()];
    for (index, computer) in workload.computers.iter().enumerate() {
        rooms[computer.cluster as usize].push(index);
    }
    let rooms = rooms.iter().step_by(rooms.len().div_ceil(MOST_ROOMS).max(1));
    let one_in = rooms.clone().map(Vec::len).sum::<usize>().div_ceil(MOST_COMPUTERS).max(1);
    rooms.map(|room| room.iter().copied().step_by(one_in).collect()).collect()
}

/// `before` has each computer's evictions an hour ago.
fn frame(pool: &Pool<'_>, second: u32, rooms: &[Vec<usize>], before: &[u32]) -> Frame {
    let evicted = |computer: usize| pool.machines[computer].evictions - before[computer];
    let states: Vec<State> = pool.machines.iter().map(|machine| pool.state_of(machine)).collect();
    let count = |wanted: State| states.iter().filter(|state| **state == wanted).count();
    let cell = |computer: &usize| char::from(b'0' + states[*computer] as u8 + 4 * u8::from(evicted(*computer) > 0));
    Frame {
        time: f64::from(second) / f64::from(DAY),
        users: count(State::User),
        running: count(State::Useful),
        queued: pool.queue.len(),
        evicted: (0..before.len()).map(evicted).sum(),
        evictions: pool.machines.iter().map(|machine| f64::from(machine.evictions)).sum(),
        wasted_mwh: pool.megawatt_hours(&[State::Wasted]),
        cells: rooms.iter().flatten().map(cell).collect(),
    }
}

pub(super) fn run(p: &Parameters, workload: &Workload, seed: u64) -> (Outcome, PoolFilm) {
    let (rooms, start) = (shown(workload), workload.end.saturating_sub(DAYS_SHOWN * DAY));
    let (mut frames, mut before) = (Vec::new(), vec![0; workload.computers.len()]);
    let pool = Pool::run_watched(p, workload, seed, |pool, second| {
        if second >= start {
            frames.push(frame(pool, second, &rooms, &before));
        }
        if second + HOUR >= start {
            before = pool.machines.iter().map(|machine| machine.evictions).collect();
        }
    });
    let film = PoolFilm {
        step: f64::from(HOUR) / f64::from(DAY),
        days: workload.end / DAY,
        first_weekday: workload.first_weekday,
        computers: workload.computers.len(),
        rooms: rooms.iter().map(Vec::len).collect(),
        frames,
    };
    (Outcome::ok(pool.metrics()), film)
}

#[cfg(test)]
mod tests {
    use super::super::tests::{parameters, tiny};
    use super::super::timeline;
    use super::super::traces::Traces;
    use super::super::workload::Recipe;
    use super::*;
    use crate::space::Value;

    #[test]
    fn a_film_is_the_last_week_of_the_same_runs_timeline() {
        let p = parameters("Days=9 Computers=60 Clusters=4 TasksPerYear=30000");
        let workload = Workload::build(Recipe::of(&p), &Traces::default());
        let ((outcome, film), (_, timeline)) = (run(&p, &workload, 2), timeline::run(&p, &workload, 2));
        assert_eq!(outcome, Outcome::ok(Pool::run(&p, &workload, 2).metrics()));
        assert_eq!(film.frames.len(), 7 * 24);
        for (frame, row) in film.frames.iter().zip(&timeline.rows[1 + 2 * 24..]) {
            let filmed = [frame.time, frame.wasted_mwh, frame.queued as f64, frame.evictions].map(Value::from);
            assert_eq!(filmed, [0, 2, 3, 4].map(|column| row[column].clone()));
        }
        assert!(film.frames.iter().any(|frame| frame.evicted > 0));
    }

    #[test]
    fn a_computer_sleeps_works_evicts_for_its_user_and_idles() {
        // A task comes at 1:30, and a user stays from 2:30 until 4:50.
        let workload = tiny(&[100.0], &[(0, 150, 290)], &[(90, 600)]);
        let p = Parameters { max_retries: 0.0, ..parameters("Scheduler=first-free RebootHour=-1") };
        let (_, film) = run(&p, &workload, 1);
        assert_eq!(film.frames[..7].iter().map(|frame| frame.cells.as_str()).collect::<String>(), "1036210");
    }

    #[test]
    fn a_large_pool_is_sampled() {
        let p = parameters("Days=1 Computers=5000 Clusters=100 TasksPerYear=1000");
        let rooms = shown(&Workload::build(Recipe::of(&p), &Traces::default()));
        assert_eq!(rooms.len(), 50);
        assert!((MOST_COMPUTERS / 2..=MOST_COMPUTERS + MOST_ROOMS).contains(&rooms.concat().len()));
    }
}

//! The pool at work: computers, the users who come first, and the tasks that fill the gaps.

use super::free::Free;
use super::parameters::Parameters;
use super::scheduler::{Scheduler, Start};
use super::stays::{Stays, Ticket};
use super::workload::{HOUR, Workload};
use crate::sim::EventQueue;
use std::collections::VecDeque;

/// What a computer's time goes on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Asleep,
    Idle,
    User,
    /// On a task that finished, or that is still under way at the end.
    Useful,
    /// On a task that was then evicted, or that never finishes.
    Wasted,
}

/// A task's stay on one computer. It is suspended while a user is there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    pub(super) ticket: Ticket,
    began: u32,
    /// Seconds that it has run, up to the computer's last change.
    pub(super) progress: u32,
    start: Start,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Machine {
    pub(super) attempt: Option<Attempt>,
    has_user: bool,
    /// When it last changed. A timer is for the change that had its number.
    since: u32,
    changes: u32,
    pub(super) evictions: u32,
    /// By [`State`].
    pub(super) seconds: [u32; 5],
}

/// The moment at which a running task will finish, or a suspended one will be evicted.
#[derive(Clone, Copy)]
struct Timer {
    computer: u32,
    change: u32,
}

#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) finished: u64,
    pub(super) dropped: u64,
    /// Those of the dropped that could have finished.
    pub(super) dropped_sound: u64,
    pub(super) evicted_by_users: u64,
    pub(super) evicted_by_reboots: u64,
    pub(super) suspensions: u64,
    pub(super) starts: u64,
}

pub(super) struct Pool<'a> {
    p: &'a Parameters,
    pub(super) workload: &'a Workload,
    now: u32,
    pub(super) machines: Vec<Machine>,
    pub(super) queue: VecDeque<Ticket>,
    free: Free,
    timers: EventQueue<Timer>,
    scheduler: Scheduler<'a>,
    sleep_after: u32,
    pub(super) tally: Tally,
    pub(super) stays: Stays,
}

impl<'a> Pool<'a> {
    /// Simulates the whole workload. Each task starts at most once for each login and reboot, so the events need no other bound.
    pub(super) fn run(p: &'a Parameters, workload: &'a Workload, seed: u64) -> Pool<'a> {
        Pool::run_watched(p, workload, seed, |_, _| {})
    }

    /// The same, showing the pool to `watch` at the start of each hour, with the second that it is.
    pub(super) fn run_watched(
        p: &'a Parameters,
        workload: &'a Workload,
        seed: u64,
        mut watch: impl FnMut(&Pool<'a>, u32),
    ) -> Pool<'a> {
        let mut pool = Pool {
            p,
            workload,
            now: 0,
            machines: vec![Machine::default(); workload.computers.len()],
            queue: VecDeque::new(),
            free: Free::all(workload),
            timers: EventQueue::new(0.25, 8.0 * f64::from(HOUR)),
            scheduler: Scheduler::new(p, workload, seed),
            sleep_after: (p.sleep_after * 60.0) as u32,
            tally: Tally::default(),
            stays: Stays::default(),
        };
        let (mut transitions, mut tasks) =
            (workload.transitions.iter().peekable(), (0..).zip(&workload.tasks).peekable());
        for hour in (0..workload.end).step_by(HOUR as usize) {
            // Within one second: timers, the turn of the hour, logouts, logins, and then submissions.
            pool.advance_to(hour);
            pool.begin_hour();
            watch(&pool, hour);
            loop {
                let next_task = tasks.peek().map_or(u32::MAX, |(_, task)| task.submitted).min(hour + HOUR);
                while let Some(transition) =
                    transitions.next_if(|transition| transition.time() <= next_task.min(hour + HOUR - 1))
                {
                    pool.advance_to(transition.time());
                    if transition.is_login() {
                        pool.log_in(transition.computer())
                    } else {
                        pool.log_out(transition.computer())
                    }
                }
                let Some((task, _)) = tasks.next_if(|_| next_task < hour + HOUR) else { break };
                pool.advance_to(next_task);
                pool.queue.push_back(Ticket::new(task));
                pool.dispatch();
            }
        }
        pool.advance_to(workload.end);
        (0..pool.machines.len() as u32).for_each(|computer| pool.close_books(computer));
        pool.queue.iter().for_each(|own| pool.stays.add(workload.tasks[own.task as usize], *own, 0, workload.end));
        pool
    }

    /// What a computer is doing now. A running task counts as useful, since its fate is not yet known.
    pub(super) fn state_of(&self, machine: &Machine) -> State {
        match machine.attempt {
            _ if machine.has_user => State::User,
            Some(_) => State::Useful,
            None if self.now - machine.since < self.sleep_after => State::Idle,
            None => State::Asleep,
        }
    }

    fn advance_to(&mut self, time: u32) {
        while let Some(Timer { computer, change }) = self.timers.next_until(time.into()) {
            self.now = self.timers.now() as u32;
            let machine = &self.machines[computer as usize];
            if machine.changes != change {
                continue;
            }
            let is_suspended = machine.has_user;
            self.settle(computer);
            self.end_attempt(computer, !is_suspended);
            self.tally.evicted_by_users += u64::from(is_suspended);
            self.dispatch();
        }
        self.now = time;
    }

    /// Books the time since the computer's last change, and cancels its timer.
    fn settle(&mut self, computer: u32) {
        let machine = &mut self.machines[computer as usize];
        let elapsed = self.now - std::mem::replace(&mut machine.since, self.now);
        machine.changes += 1;
        match &mut machine.attempt {
            _ if machine.has_user => machine.seconds[State::User as usize] += elapsed,
            Some(attempt) => attempt.progress += elapsed,
            None => {
                machine.seconds[State::Idle as usize] += elapsed.min(self.sleep_after);
                machine.seconds[State::Asleep as usize] += elapsed.saturating_sub(self.sleep_after);
            }
        }
    }

    fn set_timer(&mut self, computer: u32, seconds: u32) {
        let delay = f64::from(self.now) + f64::from(seconds) - self.timers.now();
        self.timers.after(delay, Timer { computer, change: self.machines[computer as usize].changes });
    }

    /// Sets the timer for the end of a task that has run for `progress` seconds.
    fn run_on(&mut self, computer: u32, ticket: Ticket, progress: u32) {
        let task = self.workload.tasks[ticket.task as usize];
        if task.can_finish() {
            self.set_timer(computer, task.duration - progress);
        }
    }

    fn dispatch(&mut self) {
        while let Some(start) = self.scheduler.next_start(self.queue.len(), &mut self.free) {
            let Some(ticket) = self.queue.pop_front() else { return };
            self.settle(start.computer);
            self.free.remove(start.computer);
            self.machines[start.computer as usize].attempt =
                Some(Attempt { ticket, began: self.now, progress: 0, start });
            self.run_on(start.computer, ticket, 0);
            self.tally.starts += 1;
        }
    }

    /// An evicted task loses its progress, and joins the back of the queue unless it has had all of its retries.
    fn end_attempt(&mut self, computer: u32, finished: bool) {
        let machine = &mut self.machines[computer as usize];
        let Some(Attempt { mut ticket, began, progress, start }) = machine.attempt.take() else { return };
        machine.seconds[if finished { State::Useful } else { State::Wasted } as usize] += progress;
        machine.evictions += u32::from(!finished);
        if !machine.has_user {
            self.free.insert(computer);
        }
        self.scheduler.learn(start, finished, &mut self.free);
        let task = self.workload.tasks[ticket.task as usize];
        ticket.placed += self.now - began;
        if finished {
            self.tally.finished += 1;
            self.stays.add(task, ticket, progress, self.now);
        } else if f64::from(ticket.evictions) == self.p.max_retries {
            self.tally.dropped += 1;
            self.tally.dropped_sound += u64::from(task.can_finish());
            self.stays.add(task, ticket, 0, self.now);
        } else {
            self.queue.push_back(Ticket { evictions: ticket.evictions + 1, ..ticket });
        }
    }

    fn log_in(&mut self, computer: u32) {
        self.settle(computer);
        let machine = &mut self.machines[computer as usize];
        machine.has_user = true;
        if machine.attempt.is_none() {
            return self.free.remove(computer);
        }
        let limit = (self.p.suspension_limit * 60.0) as u32;
        self.tally.suspensions += u64::from(limit > 0);
        self.set_timer(computer, limit);
    }

    fn log_out(&mut self, computer: u32) {
        self.settle(computer);
        let machine = &mut self.machines[computer as usize];
        machine.has_user = false;
        if let Some(Attempt { ticket, progress, .. }) = machine.attempt {
            return self.run_on(computer, ticket, progress);
        }
        self.free.insert(computer);
        if self.scheduler.could_use(computer, self.queue.len(), &self.free) {
            self.dispatch();
        }
    }

    /// A reboot takes no time. It evicts a running task and wakes a sleeping computer, and spares one that has a user.
    fn begin_hour(&mut self) {
        let (p, workload, hour) = (self.p, self.workload, self.now / HOUR);
        let reboots_at = |cluster: u32, hour: u32| {
            p.reboot_hour >= 0.0 && (p.reboot_hour as u32 + cluster % p.reboot_spread) % 24 == hour % 24
        };
        if (0..p.reboot_spread).any(|cluster| reboots_at(cluster, hour)) {
            for computer in (0..)
                .zip(&workload.computers)
                .filter(|(_, own)| reboots_at(own.cluster, hour))
                .map(|(computer, _)| computer)
            {
                if !self.machines[computer as usize].has_user {
                    self.settle(computer);
                    self.tally.evicted_by_reboots += u64::from(self.machines[computer as usize].attempt.is_some());
                    self.end_attempt(computer, false);
                }
            }
        }
        self.free.close_only(|cluster| p.defer && reboots_at(cluster, hour + 1));
        self.scheduler.begin_hour(self.now, workload.week_hour(self.now), &mut self.free);
        self.dispatch();
    }

    fn close_books(&mut self, computer: u32) {
        self.settle(computer);
        let machine = &mut self.machines[computer as usize];
        let Some(Attempt { mut ticket, began, progress, .. }) = machine.attempt else { return };
        let task = self.workload.tasks[ticket.task as usize];
        machine.seconds[if task.can_finish() { State::Useful } else { State::Wasted } as usize] += progress;
        ticket.placed += self.now - began;
        self.stays.add(task, ticket, progress, self.now);
    }
}

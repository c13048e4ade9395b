//! The event queue beside the standard library's binary heap: `cargo bench --bench queue`.
//!
//! In the hold model, each event that leaves schedules another after an exponential delay.

mod common;
// The queue is private to the core, and should stay so.
#[allow(dead_code, unused_imports)]
#[path = "../../core/src/sim/mod.rs"]
mod sim;

use sim::{EventQueue, Stream};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Instant;

const PENDING: usize = 1000;
const EVENTS: usize = 2_000_000;
const RUNS: usize = 9;
/// In mean delays. About one delay in 3,000 is longer.
const LOOKAHEAD: f64 = 8.0;

/// These give a checksum of the order in which the events left.
fn event_queue(first: &[f64], later: &[f64]) -> u64 {
    let mut queue = EventQueue::new(PENDING as f64, LOOKAHEAD);
    (0u32..).zip(first).for_each(|(event, delay)| queue.after(*delay, event));
    later.iter().fold(0, |sum, delay| {
        let event = queue.next_until(f64::MAX).unwrap();
        queue.after(*delay, event);
        sum.wrapping_mul(31).wrapping_add(event.into())
    })
}

/// The heap keeps the same promise, that ties leave in the order they came.
fn binary_heap(first: &[f64], later: &[f64]) -> u64 {
    let entry = |time: f64, serial: usize, event: u32| Reverse((time.to_bits(), serial as u32, event));
    let mut heap: BinaryHeap<_> =
        first.iter().enumerate().map(|(event, delay)| entry(*delay, event, event as u32)).collect();
    (PENDING..).zip(later).fold(0, |sum, (serial, delay)| {
        let Reverse((now, _, event)) = heap.pop().unwrap();
        heap.push(entry(f64::from_bits(now) + delay, serial, event));
        sum.wrapping_mul(31).wrapping_add(event.into())
    })
}

fn main() {
    // Drawn beforehand, since a logarithm costs as much as an event.
    let mut stream = Stream::new(1, "hold");
    let delays: Vec<f64> = (0..PENDING + EVENTS).map(|_| stream.exponential(1.0)).collect();
    let (first, later) = delays.split_at(PENDING);
    let order = binary_heap(first, later);
    println!("The median of {RUNS} runs of {EVENTS} events, with {PENDING} pending");
    for (name, hold) in [("event queue", event_queue as fn(&[f64], &[f64]) -> u64), ("binary heap", binary_heap)] {
        let seconds = common::median(RUNS, |_| {
            let started = Instant::now();
            assert_eq!(hold(first, later), order, "the events left in another order");
            started.elapsed().as_secs_f64()
        });
        println!("{name}  {:.1} ns an event", seconds / EVENTS as f64 * 1e9);
    }
}

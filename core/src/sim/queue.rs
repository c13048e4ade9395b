//! A calendar queue (Brown 1988): each event waits in the bucket for its slice of time, so that
//! most are never compared with another. A heap takes those that the calendar would be slow for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Events in order of time. Those at the same time leave in the order they came.
pub(crate) struct EventQueue<E> {
    now: f64,
    slices_per_second: f64,
    /// The slice that `now` is in.
    slice: u64,
    /// The first slot of each bucket's sorted list. The buckets form a ring that starts at `slice`.
    buckets: Vec<u32>,
    /// A bit for each bucket that has an event.
    occupied: Vec<u64>,
    in_buckets: usize,
    /// The earliest of those. It is found ahead of need, while the processor is busy with the event before.
    first: First,
    /// Events beyond the ring's reach, or whose bucket was crowded, and the time of the first.
    overflow: BinaryHeap<Reverse<(Order, u32)>>,
    overflow_starts: u64,
    slots: Vec<Slot<E>>,
    first_free: u32,
    scheduled: u64,
}

/// The time's bits, which for non-negative floats sort as the floats do, and a serial number.
type Order = (u64, u64);

struct Slot<E> {
    order: Order,
    next: u32,
    event: Option<E>,
}

#[derive(Clone, Copy)]
struct First {
    index: u32,
    time: u64,
    slice: u64,
}

const NO_FIRST: First = First { index: END, time: NEVER, slice: 0 };
/// Every list ends in this slot, whose time is after all others.
const END: u32 = 0;
const NEVER: u64 = u64::MAX;
const SLICES_PER_EVENT: f64 = 4.0;
const LONGEST_WALK: u32 = 8;

impl<E: Copy> EventQueue<E> {
    /// Both figures are hints that affect speed alone: about how many events happen in a second,
    /// and how many seconds ahead most are scheduled at the furthest.
    pub(crate) fn new(events_per_second: f64, lookahead: f64) -> EventQueue<E> {
        let slices_per_second = events_per_second * SLICES_PER_EVENT;
        let buckets = ((lookahead * slices_per_second).clamp(64.0, 4e6) as usize).next_power_of_two();
        EventQueue {
            now: 0.0,
            slices_per_second,
            slice: slice_of(0.0),
            buckets: vec![END; buckets],
            occupied: vec![0; buckets / 64],
            in_buckets: 0,
            first: NO_FIRST,
            overflow: BinaryHeap::new(),
            overflow_starts: NEVER,
            slots: vec![Slot::EMPTY],
            first_free: END,
            scheduled: 0,
        }
    }

    /// The time of the event that left last.
    pub(crate) fn now(&self) -> f64 {
        self.now
    }

    /// Inlined, so that the event is built in its slot and not copied there.
    #[inline(always)]
    pub(crate) fn after(&mut self, delay: f64, event: E) {
        debug_assert!(delay >= 0.0, "an event cannot happen {delay} s from now");
        let index = if self.first_free == END { self.new_slot() } else { self.first_free };
        let time = self.now + delay;
        let slice = slice_of(time * self.slices_per_second);
        let bucket = slice as usize & (self.buckets.len() - 1);
        let slot = Slot { order: (time.to_bits(), self.scheduled), next: END, event: Some(event) };
        self.first_free = std::mem::replace(&mut self.slots[index as usize], slot).next;
        self.scheduled += 1;
        // The bits stay in the processor's nearest cache, where the buckets do not.
        let (word, bit) = (&mut self.occupied[bucket / 64], 1 << (bucket % 64));
        if *word & bit == 0 && slice - self.slice < self.buckets.len() as u64 {
            *word |= bit;
            self.buckets[bucket] = index;
            self.count_in(First { index, time: time.to_bits(), slice });
        } else {
            self.add_among_others(index, slice);
        }
    }

    #[inline(always)]
    fn count_in(&mut self, added: First) {
        self.in_buckets += 1;
        if added.time < self.first.time {
            self.first = added;
        }
    }

    #[cold]
    fn new_slot(&mut self) -> u32 {
        self.slots.push(Slot::EMPTY);
        self.slots.len() as u32 - 1
    }

    #[inline(never)]
    fn add_among_others(&mut self, index: u32, slice: u64) {
        let (time, bucket) = (self.slots[index as usize].order.0, slice as usize & (self.buckets.len() - 1));
        if slice - self.slice >= self.buckets.len() as u64 {
            return self.add_to_overflow(index);
        }
        let (mut before, mut behind) = (END, self.buckets[bucket]);
        for _ in 0..LONGEST_WALK {
            let other = &self.slots[behind as usize];
            if time < other.order.0 {
                self.slots[index as usize].next = behind;
                *if before == END { &mut self.buckets[bucket] } else { &mut self.slots[before as usize].next } = index;
                return self.count_in(First { index, time, slice });
            }
            (before, behind) = (behind, other.next);
        }
        self.add_to_overflow(index);
    }

    #[cold]
    fn add_to_overflow(&mut self, index: u32) {
        let order = self.slots[index as usize].order;
        self.overflow.push(Reverse((order, index)));
        self.overflow_starts = self.overflow_starts.min(order.0);
    }

    /// The next event, unless it comes after `end`.
    #[inline(always)]
    pub(crate) fn next_until(&mut self, end: f64) -> Option<E> {
        let First { index, slice, .. } = self.first;
        let Slot { order, next, .. } = self.slots[index as usize];
        if order.0 >= self.overflow_starts && self.overflow.peek().is_none_or(|first| first.0.0 < order) {
            return self.next_of_overflow(end);
        }
        if f64::from_bits(order.0) > end {
            return None;
        }
        let bucket = slice as usize & (self.buckets.len() - 1);
        self.buckets[bucket] = next;
        self.occupied[bucket / 64] ^= u64::from(next == END) << (bucket % 64);
        self.in_buckets -= 1;
        self.slice = slice;
        self.first = if self.in_buckets > 0 { self.find_first(bucket) } else { NO_FIRST };
        self.release(index)
    }

    #[cold]
    fn next_of_overflow(&mut self, end: f64) -> Option<E> {
        let Reverse(((time, _), index)) = *self.overflow.peek().filter(|first| f64::from_bits(first.0.0.0) <= end)?;
        self.overflow.pop();
        self.overflow_starts = self.overflow.peek().map_or(NEVER, |Reverse(((time, _), _))| *time);
        self.slice = slice_of(f64::from_bits(time) * self.slices_per_second);
        self.release(index)
    }

    #[inline(always)]
    fn release(&mut self, index: u32) -> Option<E> {
        let slot = &mut self.slots[index as usize];
        slot.next = std::mem::replace(&mut self.first_free, index);
        self.now = f64::from_bits(slot.order.0);
        slot.event
    }

    #[inline(always)]
    fn find_first(&self, start: usize) -> First {
        let (mut word, mut bits) = (start / 64, self.occupied[start / 64] & u64::MAX << (start % 64));
        while bits == 0 {
            word = (word + 1) & (self.occupied.len() - 1);
            bits = self.occupied[word];
        }
        let bucket = word * 64 + bits.trailing_zeros() as usize;
        let (index, ahead) = (self.buckets[bucket], bucket.wrapping_sub(start) & (self.buckets.len() - 1));
        First { index, time: self.slots[index as usize].order.0, slice: self.slice + ahead as u64 }
    }

    /// The events still to come, in no particular order.
    #[cfg(test)]
    pub(crate) fn waiting(&self) -> Vec<E> {
        let mut indices: Vec<u32> = self.overflow.iter().map(|entry| entry.0.1).collect();
        for mut index in self.buckets.iter().copied() {
            while index != END {
                indices.push(index);
                index = self.slots[index as usize].next;
            }
        }
        indices.into_iter().filter_map(|index| self.slots[index as usize].event).collect()
    }
}

impl<E> Slot<E> {
    const EMPTY: Slot<E> = Slot { order: (NEVER, NEVER), next: END, event: None };
}

/// A number that rises by one with each slice, and never falls. At 2⁵² floats are whole numbers one apart,
/// so this rounds without the checks of a cast.
#[inline(always)]
fn slice_of(slices: f64) -> u64 {
    (slices + (1u64 << 52) as f64).to_bits()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::Stream;

    #[test]
    fn events_leave_as_from_a_stably_sorted_list_whatever_the_hints() {
        for (rate, lookahead) in [(0.001, 1.0), (1.0, 4.0), (50.0, 1.0), (3.0, 1000.0), (0.1, 100.0)] {
            let mut stream = Stream::new(1, "queue");
            let mut queue = EventQueue::new(rate, lookahead);
            let mut reference: Vec<(f64, u32)> = Vec::new();
            for event in 0..4000 {
                // Whole delays make many ties.
                let delay = [0.0, f64::from(stream.below(5)), stream.exponential(200.0)][stream.index(3)];
                reference.push((queue.now() + delay, event));
                queue.after(delay, event);
                if stream.chance(0.8) {
                    reference.sort_by(|a, b| a.0.total_cmp(&b.0));
                    let event = queue.next_until(f64::MAX).unwrap();
                    assert_eq!((queue.now(), event), reference.remove(0));
                }
            }
            assert_eq!(queue.waiting().len(), reference.len());
        }
    }

    #[test]
    fn events_after_the_end_stay_and_earlier_ones_can_still_be_added() {
        let mut queue = EventQueue::new(1.0, 2.0);
        queue.after(100.0, "late");
        queue.after(f64::INFINITY, "never");
        assert_eq!(queue.next_until(50.0), None);
        queue.after(20.0, "early");
        assert_eq!(queue.next_until(100.0), Some("early"));
        assert_eq!(queue.next_until(100.0), Some("late"));
        assert_eq!(queue.next_until(1000.0), None);
    }
}

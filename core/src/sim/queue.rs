//! A calendar queue (Brown 1988): each event waits in the bucket for its slice of time, so that
//! most are never compared with another. A heap takes those that the calendar would be slow for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Events in order of time. Those at the same time leave in the order they came.
pub(crate) struct EventQueue<E> {
    now: f64,
    slices_per_second: f64,
    /// The first slot of each bucket's sorted list. The buckets form a ring that starts at `now`.
    buckets: Vec<u32>,
    /// A bit for each bucket that has an event.
    occupied: Vec<u64>,
    in_buckets: usize,
    /// Events beyond the ring's reach, or whose bucket was crowded.
    overflow: BinaryHeap<Reverse<(Order, u32)>>,
    slots: Vec<Slot<E>>,
    first_free: u32,
    scheduled: u64,
}

/// The time's bits, which for non-negative floats sort as the floats do, and a serial number.
type Order = (u64, u64);

struct Slot<E> {
    order: Order,
    next: u32,
    event: E,
}

const NO_SLOT: u32 = u32::MAX;
const SLICES_PER_EVENT: f64 = 2.0;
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
            buckets: vec![NO_SLOT; buckets],
            occupied: vec![0; buckets / 64],
            in_buckets: 0,
            overflow: BinaryHeap::new(),
            slots: Vec::new(),
            first_free: NO_SLOT,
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
        if self.first_free == NO_SLOT {
            self.first_free = self.slots.len() as u32;
            self.slots.push(Slot { order: (0, 0), next: NO_SLOT, event });
        }
        self.slots[self.first_free as usize].event = event;
        self.file_first_free(delay);
    }

    fn file_first_free(&mut self, delay: f64) {
        let (index, time) = (self.first_free, self.now + delay);
        let order = (time.to_bits(), self.scheduled);
        self.scheduled += 1;
        let slot = &mut self.slots[index as usize];
        (self.first_free, slot.order) = (slot.next, order);
        let slice = self.slice_of(time);
        if slice - self.slice_of(self.now) >= self.buckets.len() as u64 {
            return self.overflow.push(Reverse((order, index)));
        }
        let bucket = self.bucket_of(slice);
        let (mut before, mut behind, mut walked) = (NO_SLOT, self.buckets[bucket], 0);
        while let Some(earlier) = self.slots.get(behind as usize).filter(|slot| slot.order.0 <= order.0) {
            if walked == LONGEST_WALK {
                return self.overflow.push(Reverse((order, index)));
            }
            (before, behind, walked) = (behind, earlier.next, walked + 1);
        }
        self.slots[index as usize].next = behind;
        *self.slots.get_mut(before as usize).map_or(&mut self.buckets[bucket], |slot| &mut slot.next) = index;
        self.occupied[bucket / 64] |= 1 << (bucket % 64);
        self.in_buckets += 1;
    }

    /// The next event, unless it comes after `end`.
    #[inline(always)]
    pub(crate) fn next_until(&mut self, end: f64) -> Option<E> {
        let bucket = (self.in_buckets > 0).then(|| self.first_occupied());
        let from_bucket =
            bucket.map(|bucket| self.buckets[bucket]).map(|index| (self.slots[index as usize].order, index));
        let from_overflow =
            self.overflow.peek().map(|top| top.0).filter(|top| from_bucket.is_none_or(|other| top.0 < other.0));
        let ((time, _), index) = from_overflow.or(from_bucket)?;
        if f64::from_bits(time) > end {
            return None;
        }
        let slot = &mut self.slots[index as usize];
        match bucket.filter(|_| from_overflow.is_none()) {
            Some(bucket) => {
                self.buckets[bucket] = slot.next;
                self.occupied[bucket / 64] ^= u64::from(slot.next == NO_SLOT) << (bucket % 64);
                self.in_buckets -= 1;
            }
            None => _ = self.overflow.pop(),
        }
        slot.next = std::mem::replace(&mut self.first_free, index);
        self.now = f64::from_bits(time);
        Some(slot.event)
    }

    #[inline(always)]
    fn first_occupied(&self) -> usize {
        let start = self.bucket_of(self.slice_of(self.now));
        let (mut word, mut bits) = (start / 64, self.occupied[start / 64] & u64::MAX << (start % 64));
        while bits == 0 {
            word = (word + 1) & (self.occupied.len() - 1);
            bits = self.occupied[word];
        }
        word * 64 + bits.trailing_zeros() as usize
    }

    fn slice_of(&self, time: f64) -> u64 {
        (time * self.slices_per_second) as i64 as u64
    }

    fn bucket_of(&self, slice: u64) -> usize {
        (slice & (self.buckets.len() as u64 - 1)) as usize
    }

    /// The events still to come, in no particular order.
    #[cfg(test)]
    pub(crate) fn waiting(&self) -> Vec<E> {
        let mut indices: Vec<u32> = self.overflow.iter().map(|entry| entry.0.1).collect();
        for mut index in self.buckets.iter().copied() {
            while index != NO_SLOT {
                indices.push(index);
                index = self.slots[index as usize].next;
            }
        }
        indices.into_iter().map(|index| self.slots[index as usize].event).collect()
    }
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

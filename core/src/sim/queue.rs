//! A calendar queue (Brown 1988): events wait, unsorted, in the bucket for their slice of time,
//! and only the few in the current slice are ever compared.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Events in order of time. Those at the same time leave in the order they came.
pub(crate) struct EventQueue<E> {
    now: f64,
    slices_per_second: f64,
    /// The slice that `due` holds.
    slice: u64,
    /// Time bits, serial number and slot. The bits of non-negative floats sort as the floats do.
    due: BinaryHeap<Reverse<(u64, u64, u32)>>,
    /// Each bucket's first slot. A bucket serves every slice that equals it modulo their number.
    buckets: Vec<u32>,
    slots: Vec<Slot<E>>,
    first_free: u32,
    pending: usize,
    scheduled: u64,
}

struct Slot<E> {
    time: f64,
    serial: u64,
    next: u32,
    event: E,
}

const NO_SLOT: u32 = u32::MAX;

impl<E: Copy> EventQueue<E> {
    /// Both figures are hints that affect speed alone: about how many events happen in a second,
    /// and about how many are pending at once.
    pub(crate) fn new(events_per_second: f64, pending: usize) -> EventQueue<E> {
        EventQueue {
            now: 0.0,
            slices_per_second: events_per_second / 2.0,
            slice: 0,
            due: BinaryHeap::new(),
            buckets: vec![NO_SLOT; (pending * 4).next_power_of_two()],
            slots: Vec::with_capacity(pending),
            first_free: NO_SLOT,
            pending: 0,
            scheduled: 0,
        }
    }

    /// The time of the event that left last.
    pub(crate) fn now(&self) -> f64 {
        self.now
    }

    pub(crate) fn after(&mut self, delay: f64, event: E) {
        debug_assert!(delay >= 0.0, "an event cannot happen {delay} s from now");
        let (time, serial) = (self.now + delay, self.scheduled);
        self.scheduled += 1;
        self.pending += 1;
        let mut slot = Slot { time, serial, next: NO_SLOT, event };
        let index = if self.first_free == NO_SLOT { self.slots.len() as u32 } else { self.first_free };
        let slice = self.slice_of(time);
        if slice <= self.slice {
            self.due.push(Reverse((time.to_bits(), serial, index)));
        } else {
            let bucket = self.bucket_of(slice);
            slot.next = std::mem::replace(&mut self.buckets[bucket], index);
        }
        match self.slots.get_mut(index as usize) {
            Some(free) => self.first_free = std::mem::replace(free, slot).next,
            None => self.slots.push(slot),
        }
    }

    /// The next event, unless it comes after `end`.
    pub(crate) fn next_until(&mut self, end: f64) -> Option<E> {
        while self.due.is_empty() {
            if self.pending == 0 || self.slice >= self.slice_of(end) {
                return None;
            }
            self.open_next_slice();
        }
        let Reverse((time, _, index)) = *self.due.peek()?;
        if f64::from_bits(time) > end {
            return None;
        }
        self.due.pop();
        self.pending -= 1;
        let slot = &mut self.slots[index as usize];
        slot.next = std::mem::replace(&mut self.first_free, index);
        self.now = slot.time;
        Some(slot.event)
    }

    fn open_next_slice(&mut self) {
        self.slice += 1;
        let bucket = self.bucket_of(self.slice);
        let mut index = std::mem::replace(&mut self.buckets[bucket], NO_SLOT);
        while index != NO_SLOT {
            let Slot { time, serial, next, .. } = self.slots[index as usize];
            if self.slice_of(time) <= self.slice {
                self.due.push(Reverse((time.to_bits(), serial, index)));
            } else {
                // It belongs to a later lap of the calendar.
                self.slots[index as usize].next = std::mem::replace(&mut self.buckets[bucket], index);
            }
            index = next;
        }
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
        let mut indices: Vec<u32> = self.due.iter().map(|entry| entry.0.2).collect();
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
        for (rate, pending) in [(0.001, 1), (1.0, 4), (50.0, 1), (3.0, 1000)] {
            let mut stream = Stream::new(1, "queue");
            let mut queue = EventQueue::new(rate, pending);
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
        let mut queue = EventQueue::new(1.0, 2);
        queue.after(100.0, "late");
        queue.after(f64::INFINITY, "never");
        assert_eq!(queue.next_until(50.0), None);
        queue.after(20.0, "early");
        assert_eq!(queue.next_until(100.0), Some("early"));
        assert_eq!(queue.next_until(100.0), Some("late"));
        assert_eq!(queue.next_until(1000.0), None);
    }
}

//! When each node and provider polls: a timing wheel with a slot for each millisecond.

use super::parameters::Parameters;
use crate::sim::Stream;

pub(super) struct Polls {
    slots: Vec<Vec<u32>>,
    shortest: u32,
    choices: u64,
    stream: Stream,
    /// How often each has polled.
    pub(super) counts: Vec<u32>,
}

impl Polls {
    /// Each of the `actors` first polls one gap after the start.
    pub(super) fn new(p: &Parameters, actors: u32, seed: u64) -> Polls {
        let ((shortest, longest), stream) = (p.gaps(), Stream::new(seed, "polls"));
        let slots = vec![Vec::new(); (longest as usize + 1).next_power_of_two()];
        let mut polls = Polls {
            slots,
            shortest,
            choices: u64::from(longest - shortest + 1),
            stream,
            counts: vec![0; actors as usize],
        };
        polls.schedule(&(0..actors).collect::<Vec<u32>>(), 0);
        polls
    }

    /// Gives those whose turn it is to `poll`. It must be called for every tick, in order.
    #[inline(always)]
    pub(super) fn at(&mut self, tick: u32, mut poll: impl FnMut(u32)) {
        let slot = tick as usize & (self.slots.len() - 1);
        if self.slots[slot].is_empty() {
            return;
        }
        let mut due = std::mem::take(&mut self.slots[slot]);
        for actor in &due {
            self.counts[*actor as usize] += 1;
            poll(*actor);
        }
        self.schedule(&due, tick);
        due.clear();
        self.slots[slot] = due;
    }

    /// This is the inner loop at the largest sizes, so one draw serves two gaps.
    fn schedule(&mut self, actors: &[u32], tick: u32) {
        let (mask, earliest) = (self.slots.len() - 1, (tick + self.shortest) as usize);
        for pair in actors.chunks(2) {
            let bits = self.stream.bits();
            for (actor, half) in pair.iter().zip([bits >> 32, bits & 0xffff_ffff]) {
                self.slots[(earliest + ((half * self.choices) >> 32) as usize) & mask].push(*actor);
            }
        }
    }
}

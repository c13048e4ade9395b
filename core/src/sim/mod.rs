//! What every discrete-event model needs: an event queue and random streams.

mod queue;
mod random;

pub(crate) use queue::EventQueue;
pub(crate) use random::{RareEvent, Stream};

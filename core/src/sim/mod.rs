//! What every discrete-event model needs: an event queue and random streams.

mod queue;
mod random;

pub(crate) use queue::EventQueue;
pub(crate) use random::{RareEvent, Stream};

/// For numbers that are never NaN. Minding NaN, as `f64::min` does, takes six instructions in place of one.
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// See [`lesser`].
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

//! What the searches for one objective and for several have in common.

use super::archive::Archive;
use super::cube::{Cube, Point};
use crate::sim::Stream;

/// All that a guide is told.
pub(super) struct Situation<'a> {
    pub(super) cube: &'a Cube,
    pub(super) archive: &'a Archive,
    /// Whether a scenario's result depends on its seed.
    pub(super) is_noisy: bool,
    /// How many runs may be under way when one is chosen.
    pub(super) population: usize,
    pub(super) budget: usize,
    /// Before the search turns to confirming what it found.
    pub(super) runs_left: usize,
}

impl Situation<'_> {
    /// Whether no run of this point has been asked for.
    pub(super) fn is_new(&self, point: &[f64]) -> bool {
        self.archive.is_new(&self.cube.scenario(point))
    }
}

/// Chooses runs from what the earlier ones gave.
pub(super) trait Guide: Send + Sync {
    /// An allowed point that is worth a run, unless it can find none. Some run has ended by now.
    fn propose(&mut self, now: &Situation<'_>, stream: &mut Stream) -> Option<Point>;

    /// Takes note of the archive's last trial. Those that it proposed come in the order that it proposed them.
    fn record(&mut self, now: &Situation<'_>, was_proposed: bool);

    /// So many or more of the points that it expects to be best, best first, for a noisy search to confirm.
    fn favourites(&self, _now: &Situation<'_>, _count: usize) -> Vec<Point> {
        Vec::new()
    }
}

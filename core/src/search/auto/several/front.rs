//! The trials that a search for several objectives breeds from.

use crate::search::auto::archive::{Archive, Standing};
use crate::sorting::SharedSort;

/// A front of fewer members than this is bred from together with the trials that come nearest to being feasible.
const FEW: usize = 10;
const SPARES: usize = 6;

#[derive(Default)]
pub(super) struct Front {
    /// Feasible trials that no other member dominates.
    pub(super) members: Vec<usize>,
    /// The latest of those that miss the constraints by least.
    spares: Vec<usize>,
}

impl Front {
    /// Whether the trial joins.
    pub(super) fn offer(&mut self, archive: &Archive, trial: usize) -> bool {
        let (measured, costs) = (&archive.trials[trial].measured, |at: usize| &archive.trials[at].measured.costs);
        let covers = |a: usize, b: usize| costs(a).iter().zip(costs(b)).all(|(a, b)| a <= b);
        let miss = |at: usize| Standing { cost: 0.0, ..archive.standing(at) };
        if !measured.has_crashed() {
            self.spares.insert(0, trial);
            self.spares.shared_sort_by(|a, b| miss(*a).order(&miss(*b)));
            self.spares.truncate(SPARES);
        }
        let joins = measured.is_feasible() && !self.members.iter().any(|member| covers(*member, trial));
        if joins {
            self.members.retain(|member| !covers(trial, *member));
            self.members.push(trial);
        }
        joins
    }

    /// Empty only if every run has crashed.
    pub(super) fn parents(&self) -> Vec<usize> {
        self.members.iter().chain(self.spares.iter().filter(|_| self.members.len() < FEW)).copied().collect()
    }
}

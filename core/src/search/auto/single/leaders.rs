//! The best scenarios of an attempt. Under noise they are run again, which undoes a lucky draw and measures the noise.

use crate::search::auto::archive::{Archive, Standing};
use crate::sorting::SharedSort;

/// Those that are kept in case the first was lucky.
const MOST_KEPT: usize = 4;
/// For each run that the leader has had.
const RUNS_BETWEEN_REPEATS: usize = 20;

struct Leader {
    trial: usize,
    /// The mean over its runs.
    standing: Standing,
    runs: usize,
}

#[derive(Default)]
pub(super) struct Leaders {
    /// Best first.
    kept: Vec<Leader>,
    /// A fading mean of the variance of one run's cost, once a scenario has been run twice.
    variance: Option<f64>,
    /// Runs that have ended since the first leader took over, or was last asked for again.
    runs_since_repeat: usize,
}

impl Leaders {
    pub(super) fn first(&self) -> Option<usize> {
        self.kept.first().map(|leader| leader.trial)
    }

    pub(super) fn trials(&self) -> impl Iterator<Item = usize> {
        self.kept.iter().map(|leader| leader.trial)
    }

    /// The standard deviation of one run's cost, as far as it is known.
    pub(super) fn noise(&self) -> f64 {
        self.variance.map_or(0.0, f64::sqrt)
    }

    /// The first leader, if it is due another run. Each repeat waits longer than the last.
    pub(super) fn take_repeat(&mut self) -> Option<usize> {
        let due = self.kept.first().filter(|leader| self.runs_since_repeat >= RUNS_BETWEEN_REPEATS * leader.runs)?;
        self.runs_since_repeat = 0;
        Some(due.trial)
    }

    /// If this trial takes the lead, gives the fall in cost, which is infinite if it came nearer to meeting the constraints.
    pub(super) fn record(&mut self, archive: &Archive, trial: usize) -> Option<f64> {
        let (standing, scenario) = (archive.standing(trial), &archive.trials[trial].scenario);
        let before = self.kept.first().map_or(Standing::LAST, |leader| leader.standing);
        self.runs_since_repeat += 1;
        let repeated =
            self.kept.iter_mut().find(|own| archive.trials[own.trial].scenario.fingerprint() == scenario.fingerprint());
        let takes_lead = repeated.is_none() && standing < before;
        match repeated {
            _ if standing == Standing::LAST => {}
            Some(Leader { standing: mean, runs, .. }) => {
                *runs += 1;
                let (gap, share) = (standing.cost - mean.cost, 1.0 / *runs as f64);
                let variance = (gap * gap * (1.0 - share)).min(f64::MAX);
                self.variance = Some(self.variance.map_or(variance, |old| old + 0.3 * (variance - old)));
                mean.cost = (1.0 - share) * mean.cost + share * standing.cost;
                mean.miss = (1.0 - share) * mean.miss + share * standing.miss;
            }
            None => self.kept.push(Leader { trial, standing, runs: 1 }),
        }
        self.kept.shared_sort_by(|a, b| a.standing.order(&b.standing));
        self.kept.truncate(MOST_KEPT);
        takes_lead.then_some(if standing.miss < before.miss { f64::INFINITY } else { before.cost - standing.cost })
    }
}

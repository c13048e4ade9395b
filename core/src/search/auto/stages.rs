//! The stages of a search: a first design, guided runs with checks for noise, and a race among the leaders.

use super::archive::{Archive, Measured, Trial};
use super::confirm::{self, Race};
use super::cube::{Cube, Point};
use super::design;
use super::guide::{Guide, Situation};
use super::several::Several;
use super::single::Single;
use crate::sim::Stream;
use crate::sorting::SharedSort;
use crate::space::{Scenario, Space};
use std::collections::VecDeque;

/// A space of no more scenarios than this is listed once draws keep finding old ones.
const MOST_LISTED: usize = 200_000;
const DRAWS_FOR_A_NEW_SCENARIO: usize = 50;

/// What a search is given.
pub(super) struct Brief {
    pub(super) space: Space,
    pub(super) seed: u64,
    pub(super) objectives: usize,
    pub(super) population: usize,
    /// The first budget, and each that it was raised to.
    pub(super) budgets: Vec<usize>,
    /// Whether the seed has no effect, if the study says.
    pub(super) deterministic: Option<bool>,
}

/// Why a run was asked for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Spread,
    Guided,
    /// To see whether this trial gives the same again on another seed.
    Repeat(usize),
    Race,
}

struct Asked {
    scenario: Scenario,
    point: Point,
    purpose: Purpose,
}

pub(super) struct Stages {
    brief: Brief,
    cube: Cube,
    archive: Archive,
    stream: Stream,
    guide: Box<dyn Guide>,
    /// What is left of the first design, last first.
    design: Vec<Point>,
    under_way: VecDeque<Asked>,
    /// How many runs have been asked for.
    spent: usize,
    /// Which of the budgets is being spent.
    period: usize,
    is_noisy: bool,
    /// How many trials others made. Their results may differ from ours for other reasons than noise.
    foreign: usize,
    race: Option<Race>,
    /// The scenarios of a small space that may still be new, once they have been listed.
    listed: Option<Vec<Scenario>>,
}

impl Stages {
    /// `known` are runs that others made, of which `spent` count toward the budget.
    pub(super) fn new(brief: Brief, known: Vec<(Scenario, Measured)>, spent: usize) -> Stages {
        let (cube, mut stream) = (Cube::of(&brief.space), Stream::new(brief.seed, "auto"));
        let wanted = design_size(cube.dimension(), brief.budgets[0], brief.objectives);
        let mut design = design::first_points(&cube, wanted.saturating_sub(known.len()), &mut stream);
        design.reverse();
        let guide: Box<dyn Guide> = if brief.objectives == 1 {
            Box::new(Single::default())
        } else {
            Box::new(Several::new(brief.objectives, &mut stream))
        };
        let mut stages = Stages {
            is_noisy: brief.deterministic == Some(false),
            brief,
            cube,
            archive: Archive::default(),
            stream,
            guide,
            design,
            under_way: VecDeque::new(),
            spent,
            period: 0,
            foreign: known.len(),
            race: None,
            listed: None,
        };
        for (scenario, measured) in known {
            stages.archive.note_asked(&scenario);
            let point = stages.cube.point_of(&scenario);
            stages.add(Trial { scenario, point, measured }, false);
        }
        stages
    }

    /// The next scenario, and how often it has been asked for before. Nothing if the search has
    /// to wait for a run that is under way, or if there is none and it is over.
    pub(super) fn ask(&mut self) -> Option<(Scenario, u32)> {
        while self.spent >= self.budget() {
            // A raised budget goes on from a search that had ended, so the earlier rows stay as they were.
            if !self.under_way.is_empty() || self.period + 1 == self.brief.budgets.len() {
                return None;
            }
            self.period += 1;
            // A raise too small for another race confirms the last one's winner further.
            self.race.take_if(|_| {
                self.brief.budgets[self.period].saturating_sub(self.spent)
                    > confirm::runs_kept(self.brief.budgets[self.period])
            });
        }
        let asked = if self.is_confirming() { self.racing() } else { self.searching() }?;
        let request = (asked.scenario.clone(), self.archive.note_asked(&asked.scenario));
        self.under_way.push_back(asked);
        self.spent += 1;
        Some(request)
    }

    /// Takes the result of the oldest run that is under way.
    pub(super) fn tell(&mut self, measured: Measured) {
        let Asked { scenario, point, purpose } = self.under_way.pop_front().expect("a run is under way");
        match (purpose, &mut self.race) {
            (Purpose::Repeat(trial), _) => self.is_noisy |= differ(&self.archive.trials[trial].measured, &measured),
            (Purpose::Race, Some(race)) => race.record(&measured),
            _ => {}
        }
        self.add(Trial { scenario, point, measured }, purpose == Purpose::Guided);
    }

    fn add(&mut self, trial: Trial, was_guided: bool) {
        self.archive.add(trial);
        self.with_guide(|guide, now, _| guide.record(now, was_guided));
    }

    fn with_guide<T>(&mut self, work: impl FnOnce(&mut dyn Guide, &Situation<'_>, &mut Stream) -> T) -> T {
        let now = Situation {
            cube: &self.cube,
            archive: &self.archive,
            is_noisy: self.is_noisy,
            population: self.brief.population,
            budget: self.budget(),
            runs_left: self.search_end().saturating_sub(self.spent),
        };
        work(self.guide.as_mut(), &now, &mut self.stream)
    }

    fn budget(&self) -> usize {
        self.brief.budgets[self.period]
    }

    /// Where the race would start. A front has no one leader to confirm.
    fn race_start(&self) -> usize {
        self.budget() - if self.brief.objectives == 1 { confirm::runs_kept(self.budget()) } else { 0 }
    }

    fn search_end(&self) -> usize {
        if self.is_noisy { self.race_start() } else { self.budget() }
    }

    fn is_confirming(&self) -> bool {
        self.spent >= self.search_end() && self.archive.best().is_some()
    }

    fn racing(&mut self) -> Option<Asked> {
        if self.race.is_none() {
            let leaders = self.leaders(confirm::room_for(self.budget()));
            self.race = Some(Race::among(leaders, self.budget() - self.spent, self.budget()));
        }
        let (scenario, point) = self.race.as_mut()?.next()?;
        Some(Asked { scenario, point, purpose: Purpose::Race })
    }

    /// The guide's favourites, and then the best runs.
    fn leaders(&mut self, count: usize) -> Vec<(Scenario, Point)> {
        let mut favourites = self.with_guide(|guide, now, _| guide.favourites(now, count)).into_iter();
        let mut by_result: Vec<usize> = (0..self.archive.trials.len()).collect();
        by_result.shared_sort_by(|a, b| self.archive.standing(*a).order(&self.archive.standing(*b)));
        let mut best_runs = by_result.iter().map(|at| &self.archive.trials[*at]);
        let mut leaders: Vec<(Scenario, Point)> = Vec::new();
        while leaders.len() < count {
            let favourite = favourites.next().map(|point| (self.cube.scenario(&point), point));
            let Some(leader) =
                favourite.or_else(|| best_runs.next().map(|own| (own.scenario.clone(), own.point.clone())))
            else {
                break;
            };
            if leaders.iter().all(|(own, _)| *own != leader.0) && self.cube.space().allows(&leader.0) {
                leaders.push(leader);
            }
        }
        leaders
    }

    fn searching(&mut self) -> Option<Asked> {
        while let Some(point) = self.design.pop() {
            let scenario = self.cube.scenario(&point);
            if self.archive.is_new(&scenario) {
                return Some(Asked { scenario, point, purpose: Purpose::Spread });
            }
        }
        if let Some(trial) = self.is_time_to_repeat().then(|| self.best_own()).flatten() {
            return Some(self.repeat_of(trial));
        }
        let has_results = self.archive.best().is_some() && self.cube.dimension() > 0;
        let guided = if has_results { self.with_guide(|guide, now, stream| guide.propose(now, stream)) } else { None };
        match guided {
            Some(point) => Some(Asked { scenario: self.cube.scenario(&point), point, purpose: Purpose::Guided }),
            None => self.any_new(),
        }
    }

    /// Noise may show only where the search has got to, so the best run is repeated early, midway and before it is too late to race.
    fn is_time_to_repeat(&self) -> bool {
        let (lag, end) = (self.brief.population, self.race_start());
        let first = design_size(self.cube.dimension(), self.brief.budgets[0], self.brief.objectives) + lag;
        let times = [first, end / 3, end.saturating_sub(lag)];
        let is_unknown = self.brief.deterministic.is_none() && !self.is_noisy;
        is_unknown && end < self.budget() && times.contains(&self.spent) && self.spent >= first.min(times[2])
    }

    fn best_own(&self) -> Option<usize> {
        (self.foreign..self.archive.trials.len())
            .min_by(|a, b| self.archive.standing(*a).order(&self.archive.standing(*b)))
    }

    fn repeat_of(&self, trial: usize) -> Asked {
        let Trial { scenario, point, .. } = &self.archive.trials[trial];
        Asked { scenario: scenario.clone(), point: point.clone(), purpose: Purpose::Repeat(trial) }
    }

    /// Any scenario that is worth a run. Once all have been run, that is none, unless the results depend on the seed.
    fn any_new(&mut self) -> Option<Asked> {
        let (space, archive) = (self.cube.space(), &self.archive);
        let mut draws = (0..DRAWS_FOR_A_NEW_SCENARIO).map(|_| space.random_scenario(&mut self.stream));
        let drawn = draws.find(|scenario| self.is_noisy || archive.is_new(scenario));
        let scenario = drawn.or_else(|| {
            let is_countable = space.parameters().iter().all(|own| own.domain.count().is_some());
            let list = || {
                if is_countable && space.count_combinations(MOST_LISTED).is_ok() {
                    space.combinations()
                } else {
                    Vec::new()
                }
            };
            let listed = self.listed.get_or_insert_with(list);
            std::iter::from_fn(|| listed.pop()).find(|scenario| archive.is_new(scenario))
        });
        match scenario {
            Some(scenario) => Some(Asked { point: self.cube.point_of(&scenario), scenario, purpose: Purpose::Spread }),
            None => self.last_check_for_noise(),
        }
    }

    /// Every scenario has been asked for. That ends the search only if the best one gives the same on another seed.
    fn last_check_for_noise(&self) -> Option<Asked> {
        let best = self.best_own().filter(|_| self.brief.deterministic.is_none() && self.under_way.is_empty())?;
        (self.archive.times_asked(&self.archive.trials[best].scenario) < 3).then(|| self.repeat_of(best))
    }
}

/// Enough for a first fit, and a small share of the budget at most.
fn design_size(dimension: usize, budget: usize, objectives: usize) -> usize {
    let wanted = match objectives {
        // Among many parameters a guided run teaches more than a blind one.
        1 => ((dimension * 3 / 2 + 3).min(20) + budget / 100).min(budget / 10),
        // A front lies across the space, so more of that has to be known.
        _ => (4 * dimension + 3 + budget / 100).min(budget * 3 / 20),
    };
    wanted.max(4)
}

/// A crash tells nothing of noise, and nor do the last digits, which a parallel sum may change.
fn differ(first: &Measured, second: &Measured) -> bool {
    let numbers = |own: &Measured| own.costs.iter().chain(&own.excesses).copied().collect::<Vec<f64>>();
    numbers(first).iter().zip(numbers(second)).any(|(a, b)| (a - b).abs() > 1e-10 * a.abs().max(b.abs()))
}

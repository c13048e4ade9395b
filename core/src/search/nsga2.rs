//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), as Kell, Forshaw and McGough use it.

use super::variation::{Genome, Variation};
use super::{Controls, Search};
use crate::pareto::{crowding_distances, fronts};
use crate::sim::Stream;
use crate::space::{Scenario, Space};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// Tries at a child that has not been run before. The later ones are drawn at random.
const BREEDING_TRIES: u32 = 20;
const ALL_TRIES: u32 = 40;

#[derive(Debug, Clone, Default, PartialEq)]
struct Member {
    genome: Genome,
    fingerprint: u128,
    scores: SmallVec<[f64; 3]>,
    rank: usize,
    crowding: f64,
}

pub(super) struct Nsga2 {
    size: usize,
    variation: Variation,
    /// Failed runs never join it.
    population: Vec<Member>,
    offspring: Vec<Member>,
    tried: FxHashSet<u128>,
    stream: Stream,
}

impl Nsga2 {
    pub(super) fn new(controls: &Controls, space: &Space) -> Nsga2 {
        Nsga2 {
            size: controls.population as usize,
            variation: Variation::new(controls, space),
            population: Vec::new(),
            offspring: Vec::new(),
            tried: FxHashSet::with_capacity_and_hasher(controls.rows_to_prepare_for(), Default::default()),
            stream: Stream::new(controls.seed, "nsga2"),
        }
    }

    /// The crowded binary tournament: the better front wins, and then the more room.
    fn parent(&mut self) -> usize {
        let [a, b] = [(); 2].map(|()| self.stream.index(self.population.len()));
        let standing = |index: usize| (self.population[index].rank, -self.population[index].crowding);
        if standing(b) < standing(a) { b } else { a }
    }

    fn child(&mut self, breeds: bool) -> Genome {
        if !breeds || self.population.is_empty() {
            return self.variation.random(&mut self.stream);
        }
        let (first, second) = (self.parent(), self.parent());
        let mut child =
            self.variation.cross(&self.population[first].genome, &self.population[second].genome, &mut self.stream);
        self.variation.mutate(&mut child, &mut self.stream);
        child
    }

    /// A scenario that has not been run, unless the space seems to be used up. A repeat is only looked up.
    fn new_scenario(&mut self) -> Scenario {
        let mut tries = 0;
        loop {
            tries += 1;
            let genome = self.child(tries <= BREEDING_TRIES);
            let scenario = self.variation.decode(&genome);
            let fingerprint = scenario.fingerprint();
            if self.tried.insert(fingerprint) || tries == ALL_TRIES {
                self.offspring.push(Member { genome, fingerprint, scores: SmallVec::new(), rank: 0, crowding: 0.0 });
                return scenario;
            }
        }
    }
}

impl Search for Nsga2 {
    fn ask(&mut self) -> Vec<Scenario> {
        (0..self.size).map(|_| self.new_scenario()).collect()
    }

    fn tell(&mut self, scores: &[Option<Vec<f64>>]) {
        let scored = self
            .offspring
            .drain(..)
            .zip(scores)
            .filter_map(|(member, scores)| Some(Member { scores: scores.as_deref()?.into(), ..member }));
        self.population.extend(scored);
        self.population = survivors(std::mem::take(&mut self.population), self.size);
    }
}

/// Whole fronts while they fit, and then those with the most room from the next.
fn survivors(mut candidates: Vec<Member>, size: usize) -> Vec<Member> {
    // Every tie below falls to the scenarios themselves, and never to the order in which they came.
    candidates.sort_by_cached_key(|member| member.fingerprint);
    candidates.dedup_by_key(|member| member.fingerprint);
    let points: Vec<&[f64]> = candidates.iter().map(|member| member.scores.as_slice()).collect();
    let mut survivors: Vec<(usize, usize, f64)> = Vec::with_capacity(size);
    for (rank, front) in fronts(&points).into_iter().enumerate() {
        let distances = crowding_distances(&front.iter().map(|index| points[*index]).collect::<Vec<_>>());
        let mut by_room: Vec<(usize, f64)> = front.into_iter().zip(distances).collect();
        by_room.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        by_room.truncate(size - survivors.len());
        survivors.extend(by_room.into_iter().map(|(index, crowding)| (index, rank, crowding)));
        if survivors.len() == size {
            break;
        }
    }
    let member = |(index, rank, crowding)| Member { rank, crowding, ..std::mem::take(&mut candidates[index]) };
    survivors.into_iter().map(member).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::Outcome;
    use crate::pareto::plain;
    use crate::testing::{number, search, study};

    #[test]
    fn survival_is_elitist_and_blind_to_the_order_of_arrival() {
        let mut stream = Stream::new(1, "survival");
        for case in 0..600 {
            // A range of 1 makes every objective constant.
            let points = plain::points(&mut stream, 2 + case % 3, [1, 2, 4, 100][case % 4]);
            let member = |scores: Vec<f64>| Member {
                genome: vec![],
                fingerprint: stream.bits().into(),
                scores: scores.into(),
                rank: 0,
                crowding: 0.0,
            };
            let mut candidates: Vec<Member> = points.into_iter().map(member).collect();
            let size = 1 + stream.index(20);
            let kept = survivors(candidates.clone(), size);
            assert!(kept.len() == size.min(candidates.len()) && kept.iter().all(|member| member.crowding >= 0.0));
            for dropped in candidates
                .iter()
                .filter(|candidate| kept.iter().all(|member| member.fingerprint != candidate.fingerprint))
            {
                assert!(!kept.iter().any(|member| plain::dominates(&dropped.scores, &member.scores)));
            }
            stream.shuffle(&mut candidates);
            assert_eq!(survivors(candidates, size), kept);
        }
    }

    const MIXED: &str = "[parameters]\na = { min = 0, max = 20, step = 1 }\nb = ['x', 'y', 'z', 'w']\n[search]\nobjectives = ['max:y', 'min:z']\n";

    #[test]
    fn no_run_is_spent_on_a_repeat_until_the_space_is_used_up() {
        let trade_off = |s: &Scenario, _| {
            Outcome::ok(vec![number(s, "a"), number(s, "a") + f64::from(s.get("b") != Some(&"z".into()))])
        };
        let runs = |generations: u32| {
            search(&study(&["a", "b"], &format!("{MIXED}population = 10\ngenerations = {generations}"), trade_off))
        };
        assert_eq!(runs(6).1, 60);
        let (file, simulations) = runs(20);
        assert_eq!((file.lines().count(), simulations), (201, 84));
    }

    #[test]
    fn failed_runs_and_tiny_populations_still_fill_every_generation() {
        for population in [1, 2, 3] {
            for fails_below in [0.0, 15.0, 99.0] {
                let flaky = move |s: &Scenario, _| {
                    if number(s, "a") < fails_below {
                        Outcome::error("")
                    } else {
                        Outcome::ok(vec![1.0, number(s, "a")])
                    }
                };
                let (file, _) =
                    search(&study(&["a", "b"], &format!("{MIXED}population = {population}\ngenerations = 9"), flaky));
                assert!(file.lines().count() == 1 + 9 * population && !file.contains("NaN"));
            }
        }
    }
}

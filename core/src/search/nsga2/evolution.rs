//! What NSGA-II and NSGA-III share: breeding, constraints, and a contest between parents and children.

use super::Nsga2Controls;
use super::variation::{Genome, Variation};
use crate::procedure::Plan;
use crate::search::generations::{Score, Search};
use crate::search::{GenerationControls, MutationControls};
use crate::sim::Stream;
use crate::space::{Scenario, Value};
use rustc_hash::FxHashSet;

/// Where the two differ.
pub(in crate::search) trait Survival: Send + Sync {
    /// `size` of the feasible candidates, or all if there are fewer, by rising rank.
    fn choose(&mut self, points: &[&[f64]], size: usize, stream: &mut Stream) -> Vec<Survivor>;
}

/// A candidate's position, and its standing in a tournament.
pub(in crate::search) struct Survivor {
    pub(in crate::search) index: usize,
    pub(in crate::search) rank: usize,
    pub(in crate::search) crowding: f64,
}

/// Tries at a child that has not been run before. The later ones are drawn at random.
const BREEDING_TRIES: u32 = 20;
const ALL_TRIES: u32 = 40;

#[derive(Debug, Clone, Default, PartialEq)]
struct Member {
    genome: Genome,
    /// Its values, if there are constraints. A repair can give a value that no gene has, such as a nominal one.
    repaired: Vec<Value>,
    fingerprint: u128,
    score: Score,
    rank: usize,
    crowding: f64,
}

pub(in crate::search) struct Evolution {
    size: usize,
    variation: Variation,
    /// Failed runs never join it.
    population: Vec<Member>,
    offspring: Vec<Member>,
    /// The scenarios of earlier generations.
    tried: FxHashSet<u128>,
    /// Those of this one. They join the others together, so that the waits for memory overlap.
    just_tried: FxHashSet<u128>,
    stream: Stream,
    survival: Box<dyn Survival>,
}

impl Evolution {
    /// `name` is that of its random stream.
    pub(in crate::search) fn new(plan: &Plan, name: &str, survival: Box<dyn Survival>) -> Evolution {
        let size = GenerationControls::of(&plan.controls);
        let mutation_rate = MutationControls::of(&plan.controls).mutation.fixed();
        Evolution {
            size: size.population as usize,
            variation: Variation::new(&plan.space, &Nsga2Controls::of(&plan.controls), mutation_rate),
            population: Vec::new(),
            offspring: Vec::new(),
            tried: FxHashSet::with_capacity_and_hasher(size.expected_rows(), Default::default()),
            just_tried: FxHashSet::default(),
            stream: Stream::new(plan.seed, name),
            survival,
        }
    }

    /// The crowded binary tournament: the better front wins, and then the more room.
    fn parent(&mut self) -> usize {
        let [a, b] = [(); 2].map(|()| self.stream.index(self.population.len()));
        let standing = |index: usize| (self.population[index].rank, -self.population[index].crowding);
        if standing(b) < standing(a) { b } else { a }
    }

    /// A genome, with its values if there are constraints.
    fn child(&mut self, breeds: bool) -> (Genome, Vec<Value>) {
        let is_free = !self.variation.space().has_constraints();
        if !breeds || self.population.is_empty() {
            if is_free {
                return (self.variation.random(&mut self.stream), Vec::new());
            }
            let values = self.variation.space().random_values(&mut self.stream);
            return (self.variation.encode(&values), values);
        }
        let parents = [self.parent(), self.parent()].map(|parent| &self.population[parent]);
        let mut child = self.variation.cross(&parents[0].genome, &parents[1].genome, &mut self.stream);
        self.variation.mutate(&mut child, &mut self.stream);
        if is_free {
            return (child, Vec::new());
        }
        let inherited = |(position, gene): (usize, &f64)| {
            let parent = parents.iter().find(|parent| parent.genome[position] == *gene);
            parent.map_or_else(|| self.variation.value(position, *gene), |parent| parent.repaired[position].clone())
        };
        let mut values: Vec<Value> = child.iter().enumerate().map(inherited).collect();
        self.variation.space().repair(&mut values, &mut self.stream);
        (self.variation.encode(&values), values)
    }

    /// A scenario that has not been run, unless the space seems to be used up. A repeat is only looked up.
    fn new_scenario(&mut self) -> Scenario {
        let mut tries = 0;
        loop {
            tries += 1;
            let (genome, repaired) = self.child(tries <= BREEDING_TRIES);
            let scenario = match repaired.is_empty() {
                true => self.variation.decode(&genome),
                false => self.variation.space().scenario(repaired.iter().cloned()),
            };
            let fingerprint = scenario.fingerprint();
            let is_new = !self.tried.contains(&fingerprint) && self.just_tried.insert(fingerprint);
            if is_new || tries == ALL_TRIES {
                self.offspring.push(Member { genome, repaired, fingerprint, ..Member::default() });
                return scenario;
            }
        }
    }
}

impl Search for Evolution {
    fn ask(&mut self) -> Vec<Scenario> {
        (0..self.size).map(|_| self.new_scenario()).collect()
    }

    fn tell(&mut self, scores: &[Option<Score>]) {
        self.tried.extend(self.just_tried.drain());
        let scored = self
            .offspring
            .drain(..)
            .zip(scores)
            .filter_map(|(member, score)| Some(Member { score: score.clone()?, ..member }));
        self.population.extend(scored);
        let candidates = std::mem::take(&mut self.population);
        self.population = survivors(candidates, self.size, self.survival.as_mut(), &mut self.stream);
    }
}

/// Those that miss a constraint fill what the feasible ones leave, the nearest first, each with a rank of its own.
fn survivors(
    mut candidates: Vec<Member>,
    size: usize,
    survival: &mut dyn Survival,
    stream: &mut Stream,
) -> Vec<Member> {
    // Every tie below falls to the scenarios themselves, and never to the order in which they came.
    candidates.sort_by_cached_key(|member| member.fingerprint);
    candidates.dedup_by_key(|member| member.fingerprint);
    let mut infeasible: Vec<Member> = candidates.extract_if(.., |member| member.score.miss > 0.0).collect();
    infeasible.sort_by(|a, b| a.score.miss.total_cmp(&b.score.miss));
    let points: Vec<&[f64]> = candidates.iter().map(|member| member.score.values.as_slice()).collect();
    let chosen = survival.choose(&points, size, stream);
    let member =
        |Survivor { index, rank, crowding }| Member { rank, crowding, ..std::mem::take(&mut candidates[index]) };
    let mut kept: Vec<Member> = chosen.into_iter().map(member).collect();
    let next_rank = kept.last().map_or(0, |member| member.rank + 1);
    let room = size - kept.len();
    kept.extend((next_rank..).zip(infeasible).take(room).map(|(rank, member)| Member {
        rank,
        crowding: 0.0,
        ..member
    }));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::plain;
    use crate::search::nsga2::Crowding;

    #[test]
    fn survival_is_elitist_and_blind_to_the_order_of_arrival() {
        let mut stream = Stream::new(1, "survival");
        for case in 0..600 {
            // A range of 1 makes every objective constant.
            let points = plain::points(&mut stream, 2 + case % 3, [1, 2, 4, 100][case % 4]);
            let member = |scores: Vec<f64>| Member {
                fingerprint: stream.bits().into(),
                score: Score {
                    miss: if case < 300 { 0.0 } else { stream.below(3).into() },
                    ..Score::feasible(&scores)
                },
                ..Member::default()
            };
            let mut candidates: Vec<Member> = points.into_iter().map(member).collect();
            let size = 1 + stream.index(20);
            let kept = survivors(candidates.clone(), size, &mut Crowding, &mut stream);
            assert!(kept.len() == size.min(candidates.len()) && kept.iter().all(|member| member.crowding >= 0.0));
            for dropped in candidates
                .iter()
                .filter(|candidate| kept.iter().all(|member| member.fingerprint != candidate.fingerprint))
            {
                let beats =
                    |a: &Score, b: &Score| a.miss < b.miss || (a.miss == 0.0 && plain::dominates(&a.values, &b.values));
                assert!(!kept.iter().any(|member| beats(&dropped.score, &member.score)));
            }
            stream.shuffle(&mut candidates);
            assert_eq!(survivors(candidates, size, &mut Crowding, &mut stream), kept);
        }
    }
}

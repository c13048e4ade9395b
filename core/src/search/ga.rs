//! The genetic algorithm of Mills, Dabrowski, Filliben and Ressler (2013), section III.

use super::mutation::Mutation;
use super::{Controls, Search, Selection, crossover, selection};
use crate::sim::Stream;
use crate::space::{Chromosome, ChromosomeMap, Scenario};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Where an individual came from. Parents are positions in the generation before.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Origin {
    Random,
    Elite(usize),
    /// It has the first parent's bits up to the first cut, and changes parent at each.
    Child {
        parents: [usize; 2],
        cuts: Arc<[u32]>,
    },
}

pub(super) struct Ga {
    controls: Controls,
    map: ChromosomeMap,
    population: Vec<Chromosome>,
    origins: Vec<Origin>,
    /// Of the scenarios that were last asked for.
    fingerprints: Vec<u128>,
    generations_told: u32,
    mutation: Mutation,
    stream: Stream,
}

impl Ga {
    pub(super) fn new(controls: &Controls, map: ChromosomeMap) -> Ga {
        let mut stream = Stream::new(controls.seed, "genetic algorithm");
        let population = (0..controls.population).map(|_| map.random(&mut stream)).collect();
        let mutation = Mutation::new(controls);
        let origins = vec![Origin::Random; controls.population as usize];
        Ga {
            controls: controls.clone(),
            map,
            population,
            origins,
            fingerprints: Vec::new(),
            generations_told: 0,
            mutation,
            stream,
        }
    }

    pub(super) fn individuals(&self) -> impl Iterator<Item = (&Chromosome, &Origin)> {
        self.population.iter().zip(&self.origins)
    }

    /// The best distinct scenarios. Copies would add nothing and crowd out the other leaders.
    fn elite(&self, ranking: &[(usize, f64)]) -> Vec<(Chromosome, Origin)> {
        let size = self.population.len();
        // A small population still keeps its best, and still has room for one child.
        let rounded = (self.controls.elite * size as f64).round() as usize;
        let count = rounded.max(usize::from(self.controls.elite > 0.0)).min(size - 1);
        let mut seen = BTreeSet::new();
        (ranking.iter().filter(|(index, _)| seen.insert(self.fingerprints[*index])))
            .map(|(index, _)| (self.population[*index].clone(), Origin::Elite(*index)))
            .take(count)
            .collect()
    }

    fn children(&mut self, scores: &[Option<f64>], count: usize) -> Vec<(Chromosome, Origin)> {
        let Ga { controls, stream, .. } = self;
        let parents = count.next_multiple_of(2);
        let pool = match controls.selection {
            Selection::Sus => selection::stochastic_uniform(scores, parents, stream),
            Selection::Tournament => selection::tournament(scores, parents, controls.tournament_size, stream),
        };
        let mut children = Vec::with_capacity(parents);
        for [first, second] in pool.as_chunks().0.iter().copied() {
            let [mut a, mut b] = [first, second].map(|index| self.population[index].clone());
            let cuts = crossover::cross(&mut a, &mut b, self.map.bits(), controls.crossover_points, stream);
            children.push((a, Origin::Child { parents: [first, second], cuts: cuts.clone() }));
            children.push((b, Origin::Child { parents: [second, first], cuts }));
        }
        children.truncate(count);
        children.iter_mut().for_each(|(child, _)| self.mutation.apply(child, self.map.bits(), stream));
        children
    }
}

impl Search for Ga {
    fn ask(&mut self) -> Vec<Scenario> {
        let scenarios: Vec<Scenario> = self.population.iter().map(|chromosome| self.map.decode(chromosome)).collect();
        self.fingerprints = scenarios.iter().map(Scenario::fingerprint).collect();
        scenarios
    }

    fn tell(&mut self, scores: &[Option<Vec<f64>>]) {
        self.generations_told += 1;
        let scores: Vec<Option<f64>> = scores.iter().map(|score| score.as_ref().map(|all| all[0])).collect();
        let mut ranking: Vec<(usize, f64)> =
            scores.iter().enumerate().filter_map(|(index, score)| Some((index, (*score)?))).collect();
        ranking.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        self.mutation.adapt(&ranking.iter().map(|(_, score)| *score).collect::<Vec<f64>>());

        let mut next = self.elite(&ranking);
        let vacancies = self.population.len() - next.len();
        // With no score at all there is nothing to breed from.
        if ranking.is_empty() || self.generations_told.is_multiple_of(self.controls.reboot_after) {
            next.extend((0..vacancies).map(|_| (self.map.random(&mut self.stream), Origin::Random)));
        } else {
            next.extend(self.children(&scores, vacancies));
        }
        (self.population, self.origins) = next.into_iter().unzip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::{Algorithm, start};
    use crate::space::{Domain, Parameter, Space, Value};

    fn bits(count: usize) -> Space {
        let bit = |index| Parameter::new(format!("b{index}"), Domain::grid(0.0, 1.0, 1.0).unwrap());
        Space::new((0..count).map(bit).collect())
    }

    fn ones(scenario: &Scenario) -> f64 {
        scenario.values().iter().filter_map(Value::as_number).sum()
    }

    fn evolve(controls: Controls, space: &Space, score: impl Fn(&Scenario) -> Option<f64>) -> Vec<Vec<Scenario>> {
        let mut search = start(&controls, space).unwrap();
        let generation = |_| {
            let scenarios = search.ask();
            assert_eq!(scenarios.len(), controls.population as usize);
            search.tell(&scenarios.iter().map(|s| score(s).map(|score| vec![score])).collect::<Vec<_>>());
            scenarios
        };
        (0..controls.generations).map(generation).collect()
    }

    fn small(generations: u32) -> Controls {
        Controls { population: 50, generations, ..Controls::paper(1) }
    }

    fn most_ones(generations: &[Vec<Scenario>]) -> f64 {
        generations.iter().flatten().map(ones).fold(0.0, f64::max)
    }

    #[test]
    fn both_selections_solve_onemax_where_random_search_cannot() {
        let best = |controls| most_ones(&evolve(controls, &bits(60), |s| Some(ones(s))));
        assert_eq!(best(small(120)), 60.0);
        assert_eq!(best(Controls { selection: Selection::Tournament, ..small(120) }), 60.0);
        assert!(best(Controls { algorithm: Algorithm::Random, ..small(120) }) < 50.0);
    }

    #[test]
    fn negative_scores_and_failed_runs_do_not_stop_the_climb() {
        let score = |s: &Scenario| (s.values()[0] != s.values()[1]).then(|| ones(s) - 1000.0);
        let generations = evolve(small(120), &bits(40), score);
        assert_eq!(ones(&generations[119][0]), 39.0);
    }

    #[test]
    fn the_sixteen_best_of_two_hundred_lead_the_next_generation() {
        let generations = evolve(Controls { generations: 2, ..Controls::paper(5) }, &bits(80), |s| Some(ones(s)));
        let mut ranked = generations[0].clone();
        ranked.sort_by(|a, b| ones(b).total_cmp(&ones(a)));
        assert_eq!(generations[1][..16], ranked[..16]);
        assert_ne!(generations[1][16], ranked[16]);
    }

    #[test]
    fn a_reboot_keeps_the_elite_and_randomises_the_rest() {
        let generations = evolve(Controls { reboot_after: 30, ..small(62) }, &bits(100), |s| Some(ones(s)));
        let mean_of_rest = |generation: usize| generations[generation - 1][4..].iter().map(ones).sum::<f64>() / 46.0;
        for rebooted in [31, 61] {
            assert!(mean_of_rest(rebooted - 1) > 70.0 && (mean_of_rest(rebooted) - 50.0).abs() < 3.0);
            assert_eq!(ones(&generations[rebooted - 1][0]), most_ones(&generations[..rebooted - 1]));
        }
    }

    #[test]
    fn without_crossover_or_mutation_nothing_new_appears() {
        let controls = Controls { crossover_points: 0, mutation: Some(0.0), reboot_after: 0, ..small(20) };
        let generations = evolve(controls, &bits(60), |s| Some(ones(s)));
        assert!(generations.iter().flatten().all(|scenario| generations[0].contains(scenario)));
    }

    #[test]
    fn odd_sizes_tiny_spaces_and_useless_scores_still_fill_every_generation() {
        for population in [1, 2, 3, 51] {
            for space in [bits(0), bits(1), bits(3)] {
                for elite in [0.0, 0.08, 1.0] {
                    for score in [None, Some(0.0), Some(-3.0)] {
                        let generations = evolve(Controls { population, elite, ..small(5) }, &space, |_| score);
                        assert_eq!(generations.len(), 5);
                    }
                }
            }
        }
    }
}

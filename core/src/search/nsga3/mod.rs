//! NSGA-III (Deb and Jain 2014). It is NSGA-II with the front spread along fixed directions, since among
//! many objectives almost every point is on the first front, and crowding distance says little.

mod directions;
mod nearest;
mod niching;
mod normalisation;
#[cfg(test)]
mod tests;

use super::generations::{Generations, check_size};
use super::nsga2::{Evolution, Nsga2Controls, Survival, Survivor};
use super::{GenerationControls, MutationControls};
use crate::pareto::fronts;
use crate::procedure::{Definition, Length};
use crate::sim::Stream;
use nearest::Directions;
use normalisation::Normalisation;

pub(crate) const NSGA3: Definition = Definition {
    name: "nsga3",
    controls: &[GenerationControls::DECLARED, MutationControls::DECLARED, Nsga2Controls::DECLARED],
    length: Length::Generations,
    judges_failures: false,
    settle: |plan, _| check_size(plan),
    start: |plan| {
        let population = GenerationControls::of(&plan.controls).population as usize;
        let survival = Niches::new(plan.objectives.len(), population);
        Generations::of(Evolution::new(plan, "nsga3", Box::new(survival)), plan)
    },
};

/// Whole fronts while they fit, and then from the next those whose directions have the fewest members.
struct Niches {
    directions: Directions,
    normalisation: Normalisation,
}

impl Niches {
    fn new(objectives: usize, population: usize) -> Niches {
        Niches {
            directions: Directions::new(directions::for_population(objectives, population)),
            normalisation: Normalisation::default(),
        }
    }
}

impl Survival for Niches {
    fn choose(&mut self, points: &[&[f64]], size: usize, stream: &mut Stream) -> Vec<Survivor> {
        let fronts = fronts(points);
        let Some(first_front) = fronts.first() else { return Vec::new() };
        self.normalisation.update(points, first_front);

        let niche_of = |index: &usize| self.directions.nearest(&self.normalisation.apply(points[*index]));
        let mut chosen: Vec<usize> = Vec::with_capacity(size);
        for front in &fronts {
            let room = size - chosen.len();
            if front.len() > room {
                let mut members = vec![0; self.directions.count()];
                chosen.iter().for_each(|index| members[niche_of(index).direction] += 1);
                let niches: Vec<_> = front.iter().map(niche_of).collect();
                chosen.extend(niching::choose(&niches, members, room, stream).into_iter().map(|place| front[place]));
                break;
            }
            chosen.extend(front);
        }
        // Any feasible member is as likely a parent as any other.
        chosen.into_iter().map(|index| Survivor { index, rank: 0, crowding: 0.0 }).collect()
    }
}

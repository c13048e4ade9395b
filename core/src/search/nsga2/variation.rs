//! NSGA-II's crossover and mutation, which work on each parameter in the way that suits its kind.

use super::Nsga2Controls;
use super::spread::Spread;
use crate::sim::Stream;
use crate::space::{Domain, Parameter, Scenario, Space, Value};

/// One number for each parameter, as its [`Kind`] says.
pub(super) type Genome = Vec<f64>;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Fixed,
    /// The gene is a share of the range.
    Continuous,
    /// The gene is a position among this many ordered values.
    Stepped(u32),
    /// The gene is a position among this many values, none nearer to another.
    Categorical(u32),
}

impl Kind {
    fn of(domain: &Domain) -> Kind {
        match domain {
            Domain::Fixed(_) => Kind::Fixed,
            Domain::Continuous { .. } | Domain::LogInteger { .. } => Kind::Continuous,
            Domain::List { values }
                if !values.iter().map(|value| value.as_number().unwrap_or(f64::NAN)).is_sorted() =>
            {
                Kind::Categorical(domain.levels())
            }
            _ if domain.levels() == 2 => Kind::Categorical(2),
            _ => Kind::Stepped(domain.levels()),
        }
    }

    /// A move beyond a bound stops on it, since the bounds are often where the answer lies.
    fn settle(self, gene: f64) -> f64 {
        match self {
            Kind::Stepped(count) => gene.round().clamp(0.0, f64::from(count - 1)),
            _ => gene.clamp(0.0, 1.0),
        }
    }
}

pub(super) struct Variation {
    space: Space,
    is_numeric: bool,
    kinds: Vec<Kind>,
    crossover_rate: f64,
    spread: Spread,
    mutation_rate: f64,
    mutation_index: f64,
}

impl Variation {
    pub(super) fn new(space: &Space, controls: &Nsga2Controls, mutation_rate: Option<f64>) -> Variation {
        let kinds: Vec<Kind> = space.parameters().iter().map(|parameter| Kind::of(&parameter.domain)).collect();
        let searched = kinds.iter().filter(|kind| **kind != Kind::Fixed).count();
        Variation {
            space: space.clone(),
            is_numeric: space.is_numeric(),
            kinds,
            crossover_rate: controls.crossover_rate,
            spread: Spread::new(controls.crossover_index),
            mutation_rate: mutation_rate.unwrap_or(0.5 / searched.max(1) as f64),
            mutation_index: controls.mutation_index,
        }
    }

    pub(super) fn space(&self) -> &Space {
        &self.space
    }

    pub(super) fn decode(&self, genome: &Genome) -> Scenario {
        if self.is_numeric {
            let number = |(parameter, gene): (&Parameter, &f64)| match &parameter.domain {
                Domain::Continuous { min, max, scale } => scale.between(*min, *max, *gene),
                other => value_at(other, *gene).as_number().unwrap_or_default(),
            };
            return self.space.scenario_of_numbers(self.space.parameters().iter().zip(genome).map(number));
        }
        self.space.scenario(genome.iter().enumerate().map(|(position, gene)| self.value(position, *gene)))
    }

    #[inline]
    pub(super) fn value(&self, position: usize, gene: f64) -> Value {
        value_at(&self.space.parameters()[position].domain, gene)
    }

    /// The genome that comes nearest to these values.
    pub(super) fn encode(&self, values: &[Value]) -> Genome {
        let gene = |(domain, value): (&Domain, &Value)| {
            domain.share_of(value).unwrap_or_else(|| domain.nearest_level(value).into())
        };
        self.space.parameters().iter().map(|parameter| &parameter.domain).zip(values).map(gene).collect()
    }

    pub(super) fn random(&self, stream: &mut Stream) -> Genome {
        let gene = |kind: &Kind| match *kind {
            Kind::Fixed => 0.0,
            Kind::Continuous => stream.unit(),
            Kind::Stepped(count) | Kind::Categorical(count) => stream.below(count).into(),
        };
        self.kinds.iter().map(gene).collect()
    }

    /// A child that is the first parent but for about half of its genes. A category there is the
    /// second parent's, and a number comes of simulated binary crossover (Deb and Agrawal 1995).
    pub(super) fn cross(&self, first: &Genome, second: &Genome, stream: &mut Stream) -> Genome {
        if !stream.chance(self.crossover_rate) {
            return first.clone();
        }
        let mut child = first.clone();
        for start in (0..child.len()).step_by(64) {
            // One draw tosses a coin for each of 64 genes.
            let mut heads = stream.bits() >> 64_usize.saturating_sub(child.len() - start);
            while heads != 0 {
                let index = start + heads.trailing_zeros() as usize;
                let (a, b) = (first[index], second[index]);
                child[index] = match self.kinds[index] {
                    Kind::Fixed | Kind::Categorical(_) => b,
                    kind => kind.settle((a + b) / 2.0 + self.spread.of(stream.bits()) * (a - b) / 2.0),
                };
                heads &= heads - 1;
            }
        }
        child
    }

    pub(super) fn mutate(&self, genome: &mut Genome, stream: &mut Stream) {
        for (kind, gene) in self.kinds.iter().zip(genome) {
            if *kind == Kind::Fixed || !stream.chance(self.mutation_rate) {
                continue;
            }
            // Polynomial mutation (Deb and Goyal 1996): a share of the range, mostly a small one.
            let size = 1.0 - libm::pow(stream.unit(), 1.0 / (self.mutation_index + 1.0));
            let sign = if stream.coin() { 1.0 } else { -1.0 };
            *gene = match *kind {
                Kind::Categorical(count) => (*gene + f64::from(stream.between(1, count - 1))) % f64::from(count),
                Kind::Stepped(count) => {
                    // Rounding would undo most moves among a few values, so it moves a step at least, and inward at an end.
                    let steps = sign * (size * f64::from(count - 1)).round().max(1.0);
                    kind.settle(if kind.settle(*gene + steps) == *gene { *gene - steps } else { *gene + steps })
                }
                _ => kind.settle(*gene + sign * size),
            };
        }
    }
}

#[inline]
fn value_at(domain: &Domain, gene: f64) -> Value {
    domain.at_share(gene).map_or_else(|| domain.level(gene as u32), Value::from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::Scale;

    fn variation(mutation: f64) -> Variation {
        let domains = [
            Domain::continuous(1e-3, 1e3, Scale::Log),
            Domain::grid(0.0, 50.0, 10.0),
            Domain::list(vec!["a".into(), "b".into(), "c".into(), "d".into()]),
            Domain::grid(7.0, 7.0, 1.0),
        ];
        let space = Space::new(domains.into_iter().map(|domain| Parameter::new("p", domain.unwrap())).collect());
        Variation::new(&space, &Nsga2Controls::default(), Some(mutation))
    }

    #[test]
    fn crossover_is_centred_on_the_parents_and_invents_no_category() {
        let mut stream = Stream::new(1, "crossover");
        let variation = variation(0.0);
        let children: Vec<Genome> = (0..20_000)
            .map(|_| variation.cross(&vec![0.4, 1.0, 0.0, 0.0], &vec![0.6, 4.0, 3.0, 0.0], &mut stream))
            .collect();
        let crossed: Vec<f64> = children.iter().map(|child| child[0]).filter(|gene| *gene != 0.4).collect();
        let share =
            |keep: fn(f64) -> bool| crossed.iter().filter(|gene| keep(**gene)).count() as f64 / crossed.len() as f64;
        // Half of the children lie between the parents, and half on each side of their middle.
        assert!(
            (share(|gene| (0.4..0.6).contains(&gene)) - 0.5).abs() < 0.02
                && (share(|gene| gene < 0.5) - 0.5).abs() < 0.02
        );
        assert!(children.iter().all(|child| child[1].fract() == 0.0 && [0.0, 3.0].contains(&child[2])));
    }

    #[test]
    fn a_mutation_always_changes_a_discrete_value_and_mostly_to_a_neighbour() {
        let (variation, mut stream) = (variation(1.0), Stream::new(1, "mutation"));
        let (mut genome, mut single_steps, mut categories) = (variation.random(&mut stream), 0, [0; 4]);
        for _ in 0..4000 {
            let before = genome.clone();
            variation.mutate(&mut genome, &mut stream);
            assert!(genome[1] != before[1] && genome[2] != before[2]);
            single_steps += u32::from((genome[1] - before[1]).abs() == 1.0);
            categories[(genome[2] - before[2]).rem_euclid(4.0) as usize] += 1;
            let numbers: Vec<f64> =
                variation.decode(&genome).values().iter().filter_map(|value| value.as_number()).collect();
            assert!((1e-3..=1e3).contains(&numbers[0]) && (0.0..=50.0).contains(&numbers[1]) && numbers[2] == 7.0);
        }
        assert!(single_steps > 3800 && categories[1..].iter().all(|count| (1200..1470).contains(count)));
    }
}

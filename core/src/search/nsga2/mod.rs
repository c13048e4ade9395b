//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002), as Kell, Forshaw and McGough use it.

mod evolution;
mod spread;
mod variation;

pub(super) use evolution::{Evolution, Survival, Survivor};

use super::FORMAT_1_CONTROLS;
use super::generations::{Generations, check_size};
use crate::pareto::{crowding_distances, fronts};
use crate::procedure::{Definition, Length, SHARE, controls};
use crate::sim::Stream;
use crate::space::Limits;

pub(crate) const NSGA2: Definition = Definition {
    name: "nsga2",
    controls: FORMAT_1_CONTROLS,
    length: Length::Generations,
    judges_failures: false,
    settle: |plan, _| check_size(plan),
    start: |plan| Generations::of(Evolution::new(plan, "nsga2", Box::new(Crowding)), plan),
};

controls! {
    /// How NSGA-II and NSGA-III make children.
    Nsga2Controls {
        /// NSGA-II and III: probability that a child has two parents [default: 1]
        crossover_rate: f64 = 1.0, "RATE", SHARE;
        /// NSGA-II and III: the higher, the nearer children lie to their parents [default: 15]
        crossover_index: f64 = 15.0, "X", Limits::Real(0.0, 1000.0);
        /// NSGA-II and III: the higher, the smaller the mutations [default: 20]
        mutation_index: f64 = 20.0, "X", Limits::Real(0.0, 1000.0);
    }
}

/// Whole fronts while they fit, and then those with the most room from the next.
struct Crowding;

impl Survival for Crowding {
    fn choose(&mut self, points: &[&[f64]], size: usize, _: &mut Stream) -> Vec<Survivor> {
        let mut survivors = Vec::with_capacity(size);
        for (rank, front) in fronts(points).into_iter().enumerate() {
            let distances = crowding_distances(&front.iter().map(|index| points[*index]).collect::<Vec<_>>());
            let mut by_room: Vec<(usize, f64)> = front.into_iter().zip(distances).collect();
            by_room.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
            by_room.truncate(size - survivors.len());
            survivors.extend(by_room.into_iter().map(|(index, crowding)| Survivor { index, rank, crowding }));
            if survivors.len() == size {
                break;
            }
        }
        survivors
    }
}

#[cfg(test)]
mod tests {
    use crate::models::Outcome;
    use crate::space::Scenario;
    use crate::testing::{number, search, study};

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

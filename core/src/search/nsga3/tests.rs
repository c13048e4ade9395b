use super::*;
use crate::pareto::plain;
use crate::run::Run;
use crate::stats::{dot, squared_distance};
use crate::testing::{play, program};

#[test]
fn survival_is_elitist_among_ties_twins_and_constant_objectives() {
    let mut stream = Stream::new(1, "niches");
    for case in 0..400 {
        let (objectives, size) = (1 + case % 10, 1 + stream.index(30));
        let mut niches = Niches::new(objectives, size);
        for _generation in 0..3 {
            let owned = plain::points(&mut stream, objectives, [1, 2, 100][case % 3]);
            let points: Vec<&[f64]> = owned.iter().map(Vec::as_slice).collect();
            let chosen = niches.choose(&points, size, &mut stream);
            let (kept, dropped): (Vec<usize>, Vec<usize>) =
                (0..points.len()).partition(|index| chosen.iter().any(|own| own.index == *index));
            assert!(kept.len() == chosen.len() && kept.len() == size.min(points.len()));
            assert!(!dropped.iter().any(|a| kept.iter().any(|b| plain::dominates(points[*a], points[*b]))));
        }
    }
}

/// Puts a point of the unit simplex on the front.
type Shape = fn(&[f64]) -> Vec<f64>;

/// The objectives of every row of a search. Each is searched in a unit ten times the last one's.
fn searched(objectives: usize, population: usize, shape: Shape) -> Vec<Vec<f64>> {
    let names = &["a", "b", "c", "d", "e"][..objectives];
    let wanted: Vec<String> = names.iter().map(|name| format!("min:{name}")).collect();
    let search = format!("algorithm = 'nsga3'\npopulation = {population}\ngenerations = 300\nobjectives = {wanted:?}");
    let study = program(&search, &format!("x = {{ count = {}, min = 0, max = 1 }}", objectives + 3)).unwrap();
    let mut rows = Vec::new();
    play(&study, &mut Run::new(&study), |job| {
        let x: Vec<f64> = job.scenario.values().iter().filter_map(|value| value.as_number()).collect();
        let (cuts, others) = x.split_at(objectives - 1);
        let mut shares = vec![1.0];
        for cut in cuts {
            let left = shares.pop().unwrap();
            shares.extend([left * cut, left * (1.0 - cut)]);
        }
        let distance = 1.0 + squared_distance(others, &[0.5; 4]);
        let point: Vec<f64> = shape(&shares).iter().map(|own| own * distance).collect();
        let scaled = point.iter().zip([1.0, 10.0, 100.0, 1e3, 1e4]).map(|(own, unit)| own * unit);
        let metrics = names.iter().copied().zip(scaled).collect();
        rows.push(point);
        metrics
    });
    rows
}

#[test]
fn a_search_ends_where_the_directions_meet_a_plane_or_a_sphere() {
    let sphere = |point: &[f64]| point.iter().map(|own| own / dot(point, point).sqrt()).collect();
    let shapes: [Shape; 2] = [<[f64]>::to_vec, sphere];
    for (objectives, population, within) in [(2, 12, 0.005), (3, 28, 0.01), (5, 40, 0.03)] {
        for shape in shapes {
            let rows = searched(objectives, population, shape);
            let late = &rows[rows.len() * 9 / 10..];
            let targets = directions::for_population(objectives, population);
            let gap = |target: &Vec<f64>| {
                late.iter().map(|row| squared_distance(row, &shape(target))).fold(f64::MAX, f64::min).sqrt()
            };
            let mean_gap = targets.iter().map(gap).sum::<f64>() / targets.len() as f64;
            assert!(mean_gap < within, "{objectives} objectives: {mean_gap}");
        }
    }
}

//! Reference directions: evenly spaced points whose coordinates sum to 1 (Das and Dennis 1998).

/// As many as the population can fill, but at least the axes.
///
/// With fewer divisions than objectives every point lies on the boundary, so a second layer of half the size goes inside.
pub(super) fn for_population(objectives: usize, population: usize) -> Vec<Vec<f64>> {
    if objectives == 1 {
        return vec![vec![1.0]];
    }
    let divisions = most_divisions(objectives, population).max(1);
    let mut directions = lattice(objectives, divisions);
    let room = population.saturating_sub(directions.len());
    if divisions < objectives && room > 0 {
        let centre = 1.0 / objectives as f64;
        let shrunk = |point: Vec<f64>| point.into_iter().map(|share| share.midpoint(centre)).collect();
        directions.extend(lattice(objectives, most_divisions(objectives, room)).into_iter().map(shrunk));
    }
    directions
}

/// The finest lattice that has at most `room` points. With d divisions it has C(d + objectives - 1, d).
fn most_divisions(objectives: usize, room: usize) -> usize {
    let (mut divisions, mut points) = (0, 1);
    loop {
        points = points * (divisions + objectives as u64) / (divisions + 1);
        if points > room as u64 {
            return divisions as usize;
        }
        divisions += 1;
    }
}

/// Every way to share the divisions among the objectives. With none, it is the centre.
fn lattice(objectives: usize, divisions: usize) -> Vec<Vec<f64>> {
    if divisions == 0 {
        return vec![vec![1.0 / objectives as f64; objectives]];
    }
    let (mut parts, mut points) = (vec![0; objectives], Vec::new());
    parts[0] = divisions;
    loop {
        points.push(parts.iter().map(|part| *part as f64 / divisions as f64).collect());
        // As an odometer turns: the first pile passes one on, and the rest of it returns to the start.
        let Some(first) = parts[..objectives - 1].iter().position(|part| *part > 0) else { return points };
        parts[0] = std::mem::take(&mut parts[first]) - 1;
        parts[first + 1] += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_populations_get_the_papers_directions() {
        for (objectives, population, count) in
            [(3, 92, 91), (5, 212, 210), (8, 156, 156), (10, 276, 275), (15, 136, 135)]
        {
            assert_eq!(for_population(objectives, population).len(), count);
        }
        assert_eq!(for_population(2, 3), [[1.0, 0.0], [0.5, 0.5], [0.0, 1.0]]);
        assert_eq!(for_population(4, 8)[4], [0.625, 0.125, 0.125, 0.125]);
    }

    #[test]
    fn any_population_gets_distinct_points_of_the_simplex_with_the_axes_among_them() {
        for objectives in 1..=10 {
            for population in [1, 2, 3, 7, 11, 40, 100, 333] {
                let all = for_population(objectives, population);
                assert!(all.len() <= population.max(objectives));
                assert_eq!(all.iter().filter(|point| point.contains(&1.0)).count(), objectives);
                for (index, point) in all.iter().enumerate() {
                    assert!((point.iter().sum::<f64>() - 1.0).abs() < 1e-12 && !all[..index].contains(point));
                }
            }
        }
    }
}

//! How the hypervolume of all rows so far grows over the generations. Scores are turned so that more is better.

use crate::pareto::{first_front, greatest_label_over, hypervolume_by_stage, hypervolume_of_front};
use crate::sim::Stream;
use std::collections::BTreeSet;

/// A long run is measured at about this many evenly spaced generations, the last among them.
const MOST_MEASURED: usize = 250;
/// Beyond three objectives an exact volume takes too long for all but a small table.
const EXACT_WORK: f64 = 3e5;
const SAMPLES: usize = 20_000;

/// A tenth of the range beyond the worst on the first generation's front and the last front, so that
/// both count in full and stray rows far from either do not swamp the measure.
pub(super) fn default_reference(scores: &[&[f64]], generations: &[u32], front: &[usize]) -> Vec<f64> {
    let first = generations.iter().min();
    let early: Vec<&[f64]> =
        scores.iter().zip(generations).filter(|(_, own)| Some(*own) == first).map(|(point, _)| *point).collect();
    let both: Vec<&[f64]> = first_front(&early)
        .into_iter()
        .map(|index| early[index])
        .chain(front.iter().map(|index| scores[*index]))
        .collect();
    let beyond = |objective: usize| {
        let (worst, best) = both
            .iter()
            .fold((f64::MAX, f64::MIN), |(min, max), point| (min.min(point[objective]), max.max(point[objective])));
        (worst - if best > worst { best / 10.0 - worst / 10.0 } else { (worst.abs() / 10.0).max(1.0) }).max(f64::MIN)
    };
    (0..scores[0].len()).map(beyond).collect()
}

pub(super) fn by_generation(
    scores: &[&[f64]],
    generations: &[u32],
    reference: &[f64],
    notes: &mut Vec<String>,
) -> Vec<(u32, f64)> {
    let runs = || generations.chunk_by(|a, b| a == b);
    let distinct: Vec<u32> = runs().map(|run| run[0]).collect::<BTreeSet<u32>>().into_iter().collect();
    let ends: Vec<u32> =
        distinct.chunks(distinct.len().div_ceil(MOST_MEASURED)).map(|stage| stage[stage.len() - 1]).collect();
    let stage_of = |generation: u32| ends.partition_point(|end| *end < generation) as u32;
    let stages: Vec<u32> = runs().flat_map(|run| std::iter::repeat_n(stage_of(run[0]), run.len())).collect();

    let work = libm::pow(scores.len() as f64, reference.len() as f64 - 2.0);
    let volumes = if reference.len() <= 3 {
        hypervolume_by_stage(scores, &stages, ends.len(), reference)
    } else if work <= EXACT_WORK {
        (0..ends.len() as u32).map(|last| exact_up_to(last, scores, &stages, reference)).collect()
    } else {
        notes.push("with over three objectives, the hypervolume is estimated from 20,000 random points".into());
        estimated(scores, &stages, ends.len(), reference)
    };
    ends.into_iter().zip(volumes).map(|(end, volume)| (end, volume.min(f64::MAX))).collect()
}

fn exact_up_to(last: u32, scores: &[&[f64]], stages: &[u32], reference: &[f64]) -> f64 {
    let so_far: Vec<&[f64]> =
        scores.iter().zip(stages).filter(|(_, stage)| **stage <= last).map(|(point, _)| *point).collect();
    hypervolume_of_front(first_front(&so_far).into_iter().map(|index| so_far[index]).collect(), reference)
}

/// By the share of random points, in the box that holds the front, that some row dominates.
fn estimated(scores: &[&[f64]], stages: &[u32], count: usize, reference: &[f64]) -> Vec<f64> {
    let best = |(objective, floor): (usize, &f64)| scores.iter().fold(*floor, |best, point| best.max(point[objective]));
    let corner: Vec<f64> = reference.iter().enumerate().map(best).collect();
    let whole = corner.iter().zip(reference).map(|(top, floor)| top - floor).product::<f64>().min(f64::MAX);
    let mut stream = Stream::new(0, "hypervolume");
    let sides = reference.iter().zip(&corner).cycle().take(SAMPLES * reference.len());
    let samples: Vec<f64> = sides.map(|(floor, top)| stream.uniform(*floor, *top)).collect();

    // Counted from the end, the greatest stage over a sample is the first to cover it.
    let from_end: Vec<u32> = stages.iter().map(|stage| count as u32 - 1 - stage).collect();
    let mut newly_covered = vec![0; count];
    for label in greatest_label_over(scores, &from_end, &samples.chunks(reference.len()).collect::<Vec<_>>()) {
        label.inspect(|label| newly_covered[count - 1 - *label as usize] += 1);
    }
    let mut uncovered = SAMPLES;
    let measure = |covered: usize| {
        uncovered -= covered;
        whole * (1.0 - uncovered as f64 / SAMPLES as f64)
    };
    newly_covered.into_iter().map(measure).collect()
}

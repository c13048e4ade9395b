//! How much of the risk would go if one parameter were held at its nominal value.
//!
//! For a switch, the weighted draws already say: compare the share of the failures that have that value with its
//! chance. No draw has exactly a range's nominal value, so some failures are run again with it.

use super::fit::effective_count;
use super::group::Group;
use super::inputs::Inputs;
use super::learn::Learner;
use super::point::{Draw, Point, Verdict};
use super::report::Fix;
use super::runs::Wanted;
use crate::sorting::SharedSort;
use crate::space::Value;
use crate::stats::{binomial, normal};

pub(super) const MOST_FIXES: usize = 5;
/// The runs that a fix needs, and those that are enough.
const RUNS_OF_A_FIX: [usize; 2] = [6, 40];
/// A value with less chance than this is in too few draws to judge by.
const LEAST_CHANCE: f64 = 0.1;
/// Draws within so many deviations of a nominal value stand for it.
const NEAR: f64 = 0.35;

pub(super) struct Fixing<'a> {
    pub(super) learner: &'a Learner<'a>,
    pub(super) inputs: &'a Inputs,
    /// With their parts in the failures.
    pub(super) groups: &'a [Group],
    pub(super) failures: &'a [&'a Draw],
    pub(super) is_census: bool,
}

impl Fixing<'_> {
    /// Those that lower the risk, the best first.
    pub(super) async fn fixes(&self) -> Vec<Fix> {
        let is_told = |input: &usize| *input >= self.inputs.prior.normals && self.left_in_the_draws(*input).is_some();
        let (told, untold): (Vec<usize>, Vec<usize>) = (0..self.inputs.positions.len()).partition(is_told);
        let mut fixes: Vec<Fix> = told.into_iter().filter_map(|input| self.by_the_draws(input)).collect();
        fixes.extend(self.by_experiment(untold).await);
        fixes.retain(|fix| fix.interval[0] > 0.0 && fix.reduction > 0.005);
        fixes.shared_sort_by(|a, b| b.reduction.total_cmp(&a.reduction));
        fixes.truncate(MOST_FIXES);
        fixes
    }

    fn nominal(&self, input: usize) -> Value {
        let typical = || self.inputs.value(&self.inputs.prior.typical(), input);
        self.inputs.parameter(input).nominal.clone().unwrap_or_else(typical)
    }

    fn fix(&self, input: usize, reduction: f64, interval: [f64; 2], runs: usize) -> Fix {
        Fix {
            parameter: self.inputs.parameter(input).name.clone(),
            value: self.nominal(input),
            reduction,
            interval,
            runs,
        }
    }

    /// The share of the failures' weight that has the input at or near nominal, and the chance of that at all.
    /// The one over the other is the share of the risk that the fix would leave. Constraints would change the chance.
    fn left_in_the_draws(&self, input: usize) -> Option<(f64, f64)> {
        let (prior, nominal) = (&self.inputs.prior, self.inputs.with_value(input, &self.nominal(input))?);
        let list = input.checked_sub(prior.normals);
        let below = |gap: f64| normal::tails(nominal.normals[input] + gap)[0];
        let chance = list.map_or_else(|| below(NEAR) - below(-NEAR), |list| prior.chances[list][nominal.choices[list]]);
        let is_nominal = |point: &Point| match list {
            Some(list) => point.choices[list] == nominal.choices[list],
            None => (point.normals[input] - nominal.normals[input]).abs() < NEAR,
        };
        let whole: f64 = self.failures.iter().map(|draw| draw.weight).sum();
        let own: f64 = self.failures.iter().filter(|draw| is_nominal(&draw.point)).map(|draw| draw.weight).sum();
        (whole > 0.0 && chance >= LEAST_CHANCE && self.learner.runs.constraints.is_none())
            .then_some((own / whole, chance))
    }

    fn by_the_draws(&self, input: usize) -> Option<Fix> {
        let (share, chance) = self.left_in_the_draws(input)?;
        let count = effective_count(self.failures.iter().map(|draw| draw.weight)).round().clamp(1.0, 5000.0);
        let [least, most] = match self.is_census {
            true => [share; 2],
            false => binomial::interval((share * count).round() as usize, count as usize),
        };
        let reduction = |share: f64| 1.0 - share / chance;
        Some(self.fix(input, reduction(share), [most.max(share), least.min(share)].map(reduction), 0))
    }

    async fn by_experiment(&self, inputs: Vec<usize>) -> Vec<Fix> {
        let (runs, rows) = (self.learner.runs, self.learner.runs.left());
        let caused = |input: usize| self.groups.iter().filter(move |own| own.causes.contains(&input));
        // Among the causes of one mode, the one that is furthest out does most.
        let reach = |group: &Group, input: usize| {
            group.point.normals.get(input).map_or(1.0, |own| 1.0 - libm::exp(-own * own / 2.0))
        };
        let promise = |input: usize| (input, caused(input).map(|own| own.share * reach(own, input)).sum::<f64>());
        let mut candidates: Vec<(usize, f64)> = inputs.into_iter().map(promise).filter(|own| own.1 > 0.005).collect();
        candidates.shared_sort_by(|a, b| b.1.total_cmp(&a.1));
        candidates.truncate((rows / RUNS_OF_A_FIX[0]).min(MOST_FIXES));
        let each = (rows / candidates.len().max(1)).min(RUNS_OF_A_FIX[1]);

        let again = |input: usize| {
            let settings = vec![(self.inputs.positions[input], self.nominal(input))];
            let weight =
                |(at, draw): (usize, &&Draw)| draw.weight * caused(input).map(|own| own.parts[at]).sum::<f64>();
            let chosen = evenly_by_weight(&self.failures.iter().enumerate().map(weight).collect::<Vec<_>>(), each);
            let nominal = self.inputs.with_value(input, &self.nominal(input));
            let wanted = chosen.into_iter().map(|at| {
                let (failure, nominal) = (self.failures[at], nominal.as_ref());
                let point =
                    nominal.map_or_else(|| failure.point.clone(), |own| failure.point.with_input_of(own, input));
                Wanted { settings: settings.clone(), ..Wanted::unweighted(point, failure.trial) }
            });
            wanted.filter(|own| self.inputs.space.allows(&self.inputs.scenario(&own.point, &own.settings))).collect()
        };
        let wanted: Vec<Vec<Wanted>> = candidates.iter().map(|(input, _)| again(*input)).collect();
        let points: Vec<Vec<Point>> =
            wanted.iter().map(|all| all.iter().map(|own| own.point.clone()).collect()).collect();
        let mut verdicts = runs.run(wanted.into_iter().flatten().collect()).await.unwrap_or_default().into_iter();
        let fix = |((input, _), points): ((usize, f64), Vec<Point>)| {
            let tried: Vec<(&Point, Verdict)> = points.iter().zip(verdicts.by_ref()).collect();
            let ended = tried.iter().filter(|(_, own)| own.margin().is_some() && !own.fails()).count();
            // A failure that is far likelier than those that it came from is a new way to fail.
            let rarity = |point: &Point| self.inputs.prior.rarity(point);
            let usual = caused(input).map(|own| rarity(&own.point)).fold(f64::MAX, f64::min);
            let is_new = |(point, verdict): &(&Point, Verdict)| {
                verdict.fails() && rarity(point) < usual - 1.5 && !self.learner.covers(point)
            };
            let blame = caused(input).map(|own| own.share).sum::<f64>().min(1.0);
            let gross = blame * ended as f64 / tried.len().max(1) as f64;
            // The experiment cannot see failures that the fix would bring. The draws near the nominal value can.
            let net = self.left_in_the_draws(input).map_or(gross, |(share, chance)| gross.min(1.0 - share / chance));
            let [least, most] = binomial::interval(ended, tried.len()).map(|end| end * blame);
            (!tried.iter().any(is_new)).then(|| self.fix(input, net, [least - (gross - net), most], tried.len()))
        };
        candidates.into_iter().zip(points).filter_map(fix).collect()
    }
}

/// So many places, each as often as its weight deserves. This is systematic resampling.
fn evenly_by_weight(weights: &[f64], count: usize) -> Vec<usize> {
    let (step, mut so_far, mut places) = (weights.iter().sum::<f64>() / count as f64, 0.0, Vec::new());
    for (place, weight) in weights.iter().enumerate() {
        so_far += weight;
        while places.len() < count && so_far > (places.len() as f64 + 0.5) * step {
            places.push(place);
        }
    }
    places
}

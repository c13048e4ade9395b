//! A test problem for `hunt`: failure modes planted among many parameters that do next to nothing.

use super::declare::FOREIGN_SCENARIO;
use super::{Breakdown, Metric, Model, ModelInfo, Outcome};
use crate::sim::Stream;
use crate::space::{Domain, Limits, Parameter, Scenario, Value};

const PARAMETERS: usize = 129;
const LEVELS: [u32; 6] = [0, 1, 2, 3, 4, 5];
const NOMINAL: u32 = 2;
const MODE_SIZES: [usize; 5] = [2, 3, 4, 5, 6];
const BYSTANDERS: usize = 10;
/// What a complete mode adds.
const FAILURE: f64 = 0.7;

pub(super) struct Planted(ModelInfo);

/// Parameters, by position, each with one exact level.
type Combination = Vec<(usize, u32)>;

/// An instance's modes, and its bystanders.
fn plant(instance: f64) -> (Vec<Combination>, Vec<usize>) {
    let mut stream = Stream::new(instance as u64, "planted");
    let mut free: Vec<usize> = (0..PARAMETERS).collect();
    stream.shuffle(&mut free);
    let mut level = || (NOMINAL + stream.between(1, 5)) % LEVELS.len() as u32;
    let mut modes = MODE_SIZES.map(|size| free.drain(..size).map(|parameter| (parameter, level())).collect::<Vec<_>>());
    let mut pair = [0, 1, 2, 3, 4];
    stream.shuffle(&mut pair);
    // In odd instances the two modes share the parameter's level too.
    let (parameter, shared) = modes[pair[0]][0];
    let own = &mut modes[pair[1]][0];
    *own = (parameter, if instance % 2.0 == 1.0 { shared } else { own.1 });
    modes.iter_mut().for_each(|mode| mode.sort_unstable());
    free.truncate(BYSTANDERS);
    (modes.into(), free)
}

impl Planted {
    pub(super) fn new() -> Planted {
        let searched = |number: usize| Parameter {
            limits: Limits::Whole(0.0, 5.0),
            description: "One of six levels.".into(),
            ..Parameter::new(format!("p{number}"), Domain::List { values: LEVELS.map(|l| f64::from(l).into()).into() })
                .with_nominal(f64::from(NOMINAL))
        };
        let fixed = |(name, value, limits, description): (&str, f64, Limits, &str)| Parameter {
            limits,
            description: description.into(),
            ..Parameter::new(name, Domain::Fixed(value.into())).with_nominal(value)
        };
        let controls = [
            ("Instance", 1.0, Limits::Whole(0.0, 1e9), "Decides where the modes lie."),
            ("Modes", 5.0, Limits::Whole(0.0, 5.0), "How many of the modes can fail, smallest first."),
            ("Gradient", 0.1, Limits::Real(0.0, 1.0), "The most that a near miss adds, and that the bystanders add."),
            ("Noise", 0.03, Limits::Real(0.0, 1.0), "The standard deviation between runs."),
        ];
        let parameters = (1..=PARAMETERS).map(searched).chain(controls.map(fixed)).collect();
        Planted(ModelInfo {
            description: format!("A test problem: five failure modes planted among {PARAMETERS} parameters."),
            thresholds: vec![("max:harm".into(), 0.5)],
            ..ModelInfo::new("planted", parameters, vec![Metric::new("harm", "About 0.85 in a mode, and 0.1 outside.")])
        })
    }
}

impl Model for Planted {
    fn info(&self) -> &ModelInfo {
        &self.0
    }

    fn simulate(&self, scenario: &Scenario, seed: u32) -> Outcome {
        let values: Vec<f64> = scenario.values().iter().filter_map(Value::as_number).collect();
        let Some(&[instance, active, gradient, noise]) = values.get(PARAMETERS..) else {
            return Outcome::error(FOREIGN_SCENARIO);
        };
        let (modes, bystanders) = plant(instance);
        let share_met = |mode: &Combination| {
            mode.iter().filter(|(parameter, level)| values[*parameter] == f64::from(*level)).count() as f64
                / mode.len() as f64
        };
        let fails = modes.iter().take(active as usize).any(|mode| share_met(mode) == 1.0);
        // Only the nearest mode gives a slope, so a small mode hides a large one's.
        let nearest = modes.iter().map(share_met).fold(0.0, f64::max);
        let drift = bystanders.iter().map(|parameter| values[*parameter] / 5.0).sum::<f64>() / BYSTANDERS as f64;
        // Scenarios that share a seed do not share their noise, so comparing them under one seed is no help.
        let chance = noise * Stream::new(u64::from(seed) ^ scenario.fingerprint() as u64, "noise").bell();
        Outcome::ok(vec![FAILURE * f64::from(fails) + gradient * (nearest + drift) + chance])
    }

    /// The answer: each mode's settings.
    fn breakdown(&self, scenario: &Scenario, _seed: u32) -> Option<Breakdown> {
        let [instance, active] = ["Instance", "Modes"].map(|name| scenario.get(name).and_then(Value::as_number));
        let rows = (1..).zip(plant(instance?).0).take(active? as usize).flat_map(|(number, mode): (i32, _)| {
            let name = |parameter: usize| self.0.parameters[parameter].name.as_str().into();
            mode.into_iter()
                .map(move |(parameter, level)| vec![number.into(), name(parameter), f64::from(level).into()])
        });
        Some(Breakdown::new(&["mode", "parameter", "value"], rows.collect()))
    }
}

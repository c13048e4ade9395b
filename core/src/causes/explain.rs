//! From one failing scenario to its confirmed causes.

use super::lab::{Lab, Settings};
use super::notebook::Finding;
use super::reduce::{Failing, reduce};
use super::report::Ending;
use super::sample::Judge;
use super::widen::widen;
use crate::space::Scenario;
use std::sync::Arc;

/// Runs behind a reported mean. They are new ones, since those that chose the settings flatter them.
pub(super) const CONFIRMING_RUNS: usize = 24;
const RESTORING_RUNS: usize = 12;

pub(super) async fn explain(lab: Arc<Lab>, scenario: Scenario) -> Ending {
    let settings = lab.settings(&scenario);
    let samples = lab.sample(&[(&settings, CONFIRMING_RUNS), (&Settings::new(), CONFIRMING_RUNS)]).await;
    let (given, nominal) = (samples[0].clone(), &samples[1]);
    lab.notebook().nominal = nominal.clone();
    lab.notebook().given = Some((given.clone(), settings.len()));
    if nominal.failure(&lab).is_some() {
        return Ending::NominalFails;
    }
    let Some(symptom) = given.failure(&lab).filter(|_| !settings.is_empty()) else { return Ending::NotReproduced };
    let judge = Judge::new(&lab, symptom, &given);
    let steps = reduce(judge, Failing { settings, verdict: judge.verdict(given) }).await;
    let Some(finding) = confirm(judge, steps).await else {
        lab.notebook().unfinished = None;
        return Ending::NotReproduced;
    };
    lab.notebook().add(finding);
    Ending::Finished
}

/// The last step of a reduction that fails on new runs too, with what each of its causes does.
pub(super) async fn confirm(judge: Judge<'_>, mut steps: Vec<Failing>) -> Option<Finding> {
    let (lab, mut may_go_on) = (judge.lab, true);
    while let Some(Failing { settings, .. }) = steps.pop() {
        lab.notebook().activity = "confirming the causes".into();
        let verdict = judge.verdict(lab.sample(&[(&settings, CONFIRMING_RUNS)]).await.remove(0));
        if !verdict.fails() {
            // Luck took the reduction too far, and might do so again without end.
            may_go_on = false;
            continue;
        }
        let without: Vec<Settings> =
            (0..settings.len()).map(|cause| [&settings[..cause], &settings[cause + 1..]].concat()).collect();
        let restored = lab.sample(&without.iter().map(|rest| (rest, RESTORING_RUNS)).collect::<Vec<_>>()).await;

        // Bad luck can also keep a setting that is not needed.
        let rests = without.into_iter().zip(&restored).filter(|(rest, _)| !rest.is_empty());
        let needless = rests
            .map(|(settings, sample)| Failing { settings, verdict: judge.verdict(sample.clone()) })
            .filter(|rest| {
                may_go_on && rest.verdict.fails() && (rest.verdict.is_clear() || !verdict.exceeds(&rest.verdict))
            })
            .max_by(|a, b| a.verdict.margin.total_cmp(&b.verdict.margin));
        if let Some(rest) = needless {
            steps.extend([Failing { settings, verdict }, rest]);
            continue;
        }
        let mut finding =
            Finding { symptom: judge.symptom, settings, sample: verdict.sample, restored, region: Vec::new() };
        lab.notebook().unfinished = Some(finding.clone());
        finding.region = widen(judge, &finding.settings).await;
        return Some(finding);
    }
    None
}

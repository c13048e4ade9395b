//! Holds what goes with failure against what experiments have shown to cause it.

use crate::analysis::Analysis;
use crate::text::in_a_sentence;
use serde::Serialize;

/// The leading parameters of a chart that are held against the causes, unless there are more causes.
const LEADERS: usize = 3;

/// A warning for each analysis that has been made, once some causes are confirmed.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Cautions {
    /// For D, or the effects of a search on a budget.
    pub overview: Option<String>,
    /// For mutual information.
    pub importance: Option<String>,
    /// For PRIM.
    pub boxes: Option<String>,
}

/// `causes` are the parameters of every confirmed mode.
pub fn cautions(analysis: &Analysis, causes: &[String]) -> Cautions {
    if causes.is_empty() {
        return Cautions::default();
    }
    let leading = |ranked: Vec<&String>| {
        let mut names: Vec<String> = Vec::new();
        for name in ranked {
            if names.len() < LEADERS.max(causes.len()) && !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    };
    let overview = match &analysis.course {
        _ if analysis.sweep.is_some() => None,
        Some(course) => {
            let shares = course.effects.shares.iter().filter(|(_, share)| *share >= 0.02);
            compared("The fit to the runs", leading(shares.map(|(name, _)| name).collect()), causes)
        }
        None => {
            let sign = analysis.objective.direction.score(1.0);
            let mut pairs: Vec<_> = analysis.differential.pairs.iter().filter(|pair| sign * pair.d > 0.0).collect();
            if sign < 0.0 {
                pairs.reverse();
            }
            compared("The chart of D", leading(pairs.into_iter().map(|pair| &pair.parameter).collect()), causes)
        }
    };
    let importance = analysis.importance.as_ref().and_then(|found| {
        compared("This ranking", leading(found.parameters.iter().map(|own| &own.parameter).collect()), causes)
    });
    let boxes = analysis.discovery.as_ref().and_then(|found| {
        let mut limited: Vec<String> = found.regions.iter().flat_map(|region| region.limits.keys().cloned()).collect();
        limited.sort();
        limited.dedup();
        compared("PRIM", limited, causes)
    });
    Cautions { overview, importance, boxes }
}

/// Nothing if the analysis names no parameter.
fn compared(subject: &str, named: Vec<String>, causes: &[String]) -> Option<String> {
    if named.is_empty() {
        return None;
    }
    let unproved: Vec<&String> = named.iter().filter(|name| !causes.contains(name)).collect();
    let missed: Vec<&String> = causes.iter().filter(|name| !named.contains(name)).collect();
    if unproved.is_empty() && missed.is_empty() {
        return Some(format!("{subject} names the same parameters as the experiments under Causes."));
    }
    let mut text = format!("{subject} differs from the experiments under Causes, which are the stronger evidence.");
    if !missed.is_empty() {
        text += &format!(" It passes over {}, which they confirmed.", in_a_sentence(&missed, "and"));
    }
    if !unproved.is_empty() {
        text += &format!(
            " It points to {}, which no confirmed mode has: a bystander can rank high, and so can a cause of a mode that is yet to be found.",
            in_a_sentence(&unproved, "and")
        );
    }
    Some(text)
}

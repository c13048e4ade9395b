//! Words an estimate of risk.

use super::{Chance, Mode, Report};
use crate::causes::Symptom;
use crate::procedure::Direction;
use crate::space::Value;
use crate::text::{Section, counted, first_few, grouped, significant, to_digits};

const MOST_MODES_SHOWN: usize = 15;
const MOST_CAUSES_SHOWN: usize = 12;
pub(super) const LONGEST_RULE_SHOWN: usize = 240;

/// Such as `0.032` or `4.1e-6`.
pub(super) fn chance(probability: f64) -> String {
    if probability == 0.0 || probability >= 0.001 { significant(probability, 3) } else { format!("{probability:.2e}") }
}

/// A large count to two digits.
pub(super) fn about(count: f64) -> String {
    if count < 1e15 { grouped(to_digits(count, 2).round() as u64) } else { format!("{count:.1e}") }
}

/// A share that is not all or nothing never looks so.
pub(super) fn percent(share: f64) -> String {
    match 100.0 * share {
        0.0 => "0%".into(),
        ..0.1 => "<0.1%".into(),
        own @ ..9.95 => format!("{own:.1}%"),
        99.5..99.999_999 => ">99%".into(),
        own => format!("{own:.0}%"),
    }
}

fn with_interval(Chance { probability, interval: [low, high] }: Chance) -> String {
    match probability {
        0.0 if high >= 1.0 => "not known".into(),
        0.0 if high > 0.0 => format!("at most {}", chance(high)),
        _ if low == high => chance(probability),
        _ => format!("{} (95% interval {} to {})", chance(probability), chance(low), chance(high)),
    }
}

impl Report {
    /// The answer and its doubts, a few sentences that can be pasted into a ticket.
    pub fn sentences(&self) -> Vec<String> {
        let mut lines = vec![self.chance_in_words()];
        lines.extend(self.warnings.iter().cloned().chain(self.parts_in_words()).chain(self.unexplained_in_words(0.2)));
        if let Some(mode) = self.modes.first().filter(|mode| !self.is_upper_bound && mode.share >= 0.05) {
            lines.push(format!(
                "The largest mode carries {} of the risk: {}.",
                percent(mode.share),
                mode.rule_or_causes()
            ));
        }
        lines.extend(self.fix_in_words().into_iter().chain(self.unmet_in_words()));
        lines
    }

    fn beyond_in_words(&self) -> String {
        let side = if self.objective.direction == Direction::Max { "above" } else { "below" };
        let mean = if self.replicates > 1 { format!("the mean of {} runs' ", self.replicates) } else { String::new() };
        format!("{mean}{} is {side} {}", self.objective.metric, Value::from(self.threshold))
    }

    pub(super) fn chance_in_words(&self) -> String {
        let or_crash = if self.without_result.is_some() { ", or that a run gives no result," } else { "" };
        let event = self.beyond_in_words() + or_crash;
        let (runs, own) =
            (counted(self.evaluations, "run"), Chance { probability: self.probability, interval: self.interval });
        let odds = if (f64::MIN_POSITIVE..0.1).contains(&self.probability) {
            format!(", or about 1 in {}", about(1.0 / self.probability))
        } else {
            String::new()
        };
        match self.plain_runs {
            _ if self.is_upper_bound => format!(
                "After {runs}, the chance that {event} is only known to be below {}{odds}.",
                chance(self.probability)
            ),
            _ if self.is_exact => format!(
                "The chance that {event} is {}{odds}. That is exact: it ran every scenario.",
                chance(self.probability)
            ),
            Some(plain) if plain > 1.5 * self.evaluations as f64 => {
                format!(
                    "The chance that {event} is {}{odds}. That took {runs}; plain sampling would have needed about {}.",
                    with_interval(own),
                    about(plain)
                )
            }
            _ => format!("The chance that {event} is {}{odds}. That took {runs}.", with_interval(own)),
        }
    }

    /// The chances of crashes, and of missing a constraint.
    pub(super) fn parts_in_words(&self) -> Vec<String> {
        let crashes = self.beyond.zip(self.without_result).map(|(with, without)| {
            format!(
                "Runs that crashed or timed out count as failures. Their own chance is {}, and the chance that {} is {}.",
                with_interval(without),
                self.beyond_in_words(),
                with_interval(with)
            )
        });
        let infeasible = self.infeasible.map(|own| {
            format!("A run misses a constraint on a metric with the chance {}. It then counts neither as failing nor as holding.", with_interval(own))
        });
        crashes.into_iter().chain(infeasible).collect()
    }

    /// Nothing unless the share is above `least`.
    pub(super) fn unexplained_in_words(&self, least: f64) -> Option<String> {
        let share = Some(self.unexplained_share).filter(|share| *share > least)?;
        Some(format!("The modes that were found leave {} of the risk unexplained.", percent(share)))
    }

    pub(super) fn fix_in_words(&self) -> Option<String> {
        let super::Fix { parameter, value, reduction, .. } = self.fixes.first()?;
        let reduction = percent(*reduction);
        let doubt = if self.warnings.is_empty() {
            ""
        } else {
            " That is of the risk that was found, and it may do nothing for the rest."
        };
        Some(format!(
            "The best single fix is to hold {parameter} at {value}, which lowers the risk by {reduction}.{doubt}"
        ))
    }

    pub(super) fn unmet_in_words(&self) -> Option<String> {
        let bound = match self.unmet_at_most {
            1.0.. => ", and too few draws were plain ones to bound its chance".to_owned(),
            bound => format!(" if its chance is below {}", significant(bound, 2)),
        };
        (!self.is_upper_bound && self.unmet_at_most > self.interval[1]).then(|| format!(
            "This assumes that the search met every way to fail. A pocket with no slope toward it, or a rare seed, could have been missed{bound}."
        ))
    }

    /// The summary, the modes and the fixes. The topics are `summary`, `modes`, `fixes` and `method`.
    pub fn sections(&self) -> Vec<Section> {
        let heading = match self.is_upper_bound {
            true => format!("Risk: below {}", chance(self.probability)),
            false => format!("Risk: {}", chance(self.probability)),
        };
        let summary = Section { topic: "summary".into(), heading, lines: self.sentences(), table: Vec::new() };
        [Some(summary), self.mode_section(), self.fix_section(), self.method_section()].into_iter().flatten().collect()
    }

    fn mode_section(&self) -> Option<Section> {
        let (shown, rest) = self.modes.split_at(self.modes.len().min(MOST_MODES_SHOWN));
        let has_ranges = |mode: &Mode| mode.rule.contains(['<', '>']) || mode.rule == "True";
        let row = |(number, mode): (usize, &Mode)| {
            let (share, probability) = if self.is_upper_bound {
                ("?".into(), "?".into())
            } else {
                (percent(mode.share), chance(mode.probability))
            };
            let how = match mode.symptom {
                Symptom::Error => "Crashes: ",
                Symptom::Timeout => "Times out: ",
                _ => "",
            };
            vec![number.to_string(), share, probability, format!("{how}{}", mode.rule_or_causes())]
        };
        let mut table = vec![["Mode", "Share", "Chance", "Where it fails"].map(String::from).to_vec()];
        table.extend((1..).zip(shown).map(row));
        let mut add = |share: f64, what: String| {
            table.push(vec![String::new(), percent(share), chance(share * self.probability), what])
        };
        if !rest.is_empty() && !self.is_upper_bound {
            add(rest.iter().map(|mode| mode.share).sum(), format!("{} more", grouped(rest.len() as u64)));
        }
        if self.unexplained_share >= 0.005 {
            add(self.unexplained_share, "Failures outside these modes".into());
        }
        let example = |(number, mode): (usize, &Mode)| {
            let how = if mode.confirmed { "fails at" } else { "lies around" };
            let covers = mode
                .rule_covers
                .filter(|own| *own < 0.9)
                .map(|own| format!(" Its rule holds only {} of its risk.", percent(own)));
            format!("Mode {number} {how} {}.{}", mode.values(), covers.unwrap_or_default())
        };
        let lines = (1..)
            .zip(shown)
            .filter(|(_, mode)| has_ranges(mode) && !mode.causes.is_empty() && mode.share >= 0.01)
            .map(example)
            .collect();
        (table.len() > 1).then(|| Section {
            topic: "modes".into(),
            heading: "Where the risk lies".into(),
            lines,
            table,
        })
    }

    fn fix_section(&self) -> Option<Section> {
        let row = |fix: &super::Fix| {
            let [low, high] = fix.interval.map(percent);
            vec![fix.parameter.clone(), fix.value.to_string(), percent(fix.reduction), format!("{low} to {high}")]
        };
        let heading = ["Hold", "At", "Risk falls by", "95% interval"].map(String::from).to_vec();
        let lines = vec![
            "Each holds one parameter at its nominal value. To be sure of one, estimate the risk again with it set."
                .into(),
        ];
        let table = [heading].into_iter().chain(self.fixes.iter().map(row)).collect();
        (!self.fixes.is_empty()).then(|| Section {
            topic: "fixes".into(),
            heading: "Single fixes".into(),
            lines,
            table,
        })
    }

    fn method_section(&self) -> Option<Section> {
        let mut lines = vec![format!(
            "The parameters are taken to be independent, and even over their ranges where they have no distribution. The estimate is the mean of {}.",
            counted(self.weighted_rows as u64, "weighted row")
        )];
        if !self.seeds.declared {
            lines.push(match self.seeds.deterministic {
                true => format!(
                    "The seed made no difference in {}, but every draw still had its own. With deterministic = true under [simulator], no scenario is run twice.",
                    counted(self.seeds.agreeing_repeats as u64, "repeat")
                ),
                false => "Every draw had a seed of its own, so the chance includes the simulator's own.".into(),
            });
        }
        Some(Section { topic: "method".into(), heading: "What it rests on".into(), lines, table: Vec::new() })
    }
}

impl Mode {
    pub(super) fn values(&self) -> String {
        first_few(self.causes.iter().map(|(name, value)| format!("{name} = {value}")), MOST_CAUSES_SHOWN, ", ")
    }

    fn rule_or_causes(&self) -> String {
        match self.rule.as_str() {
            "True" if self.causes.is_empty() => "no setting stands out".into(),
            rule if rule == "True" || rule.len() > LONGEST_RULE_SHOWN => format!("around {}", self.values()),
            rule => rule.into(),
        }
    }
}

//! The report's opening: a few plain sentences that can be pasted into a ticket.

use super::sections::{percent, percent_at_most, untried};
use super::{Ending, Mode, Report};
use crate::causes::evidence::Symptom;
use crate::procedure::Direction;
use crate::space::Value;
use crate::text::{Section, counted, first_few, grouped};

/// The modes that the opening names.
const MOST_NAMED: usize = 3;

impl Report {
    pub(super) fn summary(&self) -> Section {
        let heading = format!("{} ({})", self.verdict(), counted(self.evaluations, "run"));
        Section { topic: "summary".into(), heading, lines: self.sentences(), table: Vec::new() }
    }

    fn verdict(&self) -> String {
        match (self.ending, self.modes.first()) {
            (Ending::NominalFails, _) => "The nominal scenario itself fails".into(),
            (Ending::NominalInfeasible, _) => "The nominal scenario misses a constraint".into(),
            (Ending::NotReproduced, _) => "The failure does not reproduce".into(),
            (_, None) if !self.is_hunt => "The failure is not explained yet".into(),
            (_, Some(mode)) if !self.is_hunt => match mode.causes.len() {
                1 => "1 setting is enough to cause the failure".into(),
                count => format!("{count} settings are enough to cause the failure"),
            },
            (_, None) if self.failing_rows == 0 => "No failure found".into(),
            (_, None) => format!("{} failed, with no cause established", counted(self.failing_rows, "run")),
            _ => counted(self.modes.len() as u64, "failure mode"),
        }
    }

    /// What was found, what is and is not known, and what to do.
    pub fn sentences(&self) -> Vec<String> {
        let mut lines = self.setting_in_words();
        lines.extend(self.findings_in_words());
        match self.dead_end_in_words() {
            Some(line) => lines.push(line),
            None if self.is_hunt => {
                let is_spent = self.ending == Ending::BudgetSpent;
                let more = if is_spent { " A larger --budget on resuming carries on from here." } else { "" };
                lines.extend([self.coverage_in_words() + more, self.safety_in_words(), self.seeds_in_words()])
            }
            None => lines.extend([self.fix_in_words(), self.seeds_in_words()]),
        }
        lines.extend(self.gaps_in_words());
        lines
    }

    /// What failure means, and what the scenarios that it started from gave.
    pub(super) fn setting_in_words(&self) -> Vec<String> {
        let side = if self.objective.direction == Direction::Max { "above" } else { "below" };
        let (metric, threshold) = (&self.objective.metric, Value::from(self.threshold));
        let nominal = self.nominal.map(|nominal| format!(" With everything nominal, {}.", self.result(&nominal)));
        let mut lines = vec![format!(
            "A run fails if {metric} is {side} {threshold}, or if it crashes or times out.{}",
            nominal.unwrap_or_default()
        )];
        lines.extend(self.scenario.zip(self.differences).map(|(scenario, differences)| {
            format!(
                "In this scenario, with {} away from nominal, {}.",
                counted(differences as u64, "setting"),
                self.result(&scenario)
            )
        }));
        lines
    }

    /// Why there was nothing to look for, if that is so.
    pub(super) fn dead_end_in_words(&self) -> Option<String> {
        let words = match self.ending {
            Ending::NominalFails => {
                "So no setting can be blamed. Give the study healthy nominal values, or another threshold; \
                 a model's default threshold is for its default size."
            }
            Ending::NominalInfeasible => {
                "So there is no healthy scenario to compare with. `simulate` names the constraint."
            }
            Ending::NotReproduced => {
                "With fresh seeds the scenario does not fail often enough to be reduced. \
                 If its own run failed, that was a rare seed; if not, choose another row or threshold."
            }
            _ => return None,
        };
        Some(words.into())
    }

    /// The runs that the findings do not speak for.
    pub(super) fn gaps_in_words(&self) -> Vec<String> {
        let infeasible = (self.infeasible_rows > 0).then(|| {
            format!(
                "{} missed a constraint on a metric. Nothing here speaks for such runs, whatever their {}.",
                counted(self.infeasible_rows, "run"),
                self.objective.metric
            )
        });
        let running = (self.ending == Ending::Running).then(|| "This is unfinished: there may be more to find.".into());
        let crashed =
            (self.without_result > 0).then(|| format!("{} crashed or timed out.", counted(self.without_result, "run")));
        [infeasible, running, crashed].into_iter().flatten().collect()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.complete_to > 0 && self.ending == Ending::Finished && self.unexplained_rows == 0
    }

    fn findings_in_words(&self) -> Vec<String> {
        let when = |mode: &Mode| {
            let verb = mode.symptom.verb();
            let rate = if mode.failure_rate < 0.9 {
                format!(" (on about {} of seeds at {})", percent(mode.failure_rate), mode.label())
            } else {
                String::new()
            };
            match untried(mode) {
                Some(_) if rate.is_empty() => {
                    format!("{verb} at {}, and probably whenever {}", mode.label(), mode.rule)
                }
                Some(_) => format!("probably {verb} when {}{rate}", mode.rule),
                None => format!("{verb} when {}{rate}", mode.rule),
            }
        };
        let mut lines: Vec<String> = Vec::new();
        for (place, mode) in self.modes.iter().take(MOST_NAMED).enumerate() {
            lines.push(format!(
                "{} {}.",
                if place == 0 { "With the rest nominal, the system" } else { "It also" },
                when(mode)
            ));
        }
        let more = self.modes.len().saturating_sub(MOST_NAMED) as u64;
        lines.extend((more > 0).then(|| format!("The report lists {}.", counted(more, "further mode"))));
        lines
    }

    pub(super) fn coverage_in_words(&self) -> String {
        let tried = counted(self.scenarios, "different scenario");
        let covered = match self.complete_to {
            _ if self.is_complete() => {
                return "The list is complete: every allowed combination was run, or has a part that fails.".into();
            }
            0 => format!("The hunt tried {tried}, which is not every one, so there may be modes that it did not find."),
            1 => format!(
                "Every single change was run, so no mode with one cause is missing. Among the {tried} tried, combinations were only sampled."
            ),
            size => format!(
                "Every combination of up to {size} changes was run or has a part that fails, so no mode with up to {size} causes is missing. Larger ones may be."
            ),
        };
        let covered = match (self.ending, self.complete_to) {
            (Ending::Finished, 0) if !self.seeds.deterministic => format!(
                "The hunt tried {tried}, and ended for want of new ones. A failure that few seeds show may have gone unseen."
            ),
            _ => covered,
        };
        let unexplained = match self.unexplained_rows {
            0 => String::new(),
            rows => format!(
                " {} of the {} that failed fit no mode's rule.",
                grouped(rows),
                counted(self.failing_rows, "run")
            ),
        };
        covered + &unexplained
    }

    pub(super) fn safety_in_words(&self) -> String {
        let Some(safe) = &self.safe else { return "No ranges have been shown to be safe.".into() };
        let names = first_few(safe.ranges.iter().map(|range| &range.name), 6, ", ");
        let place =
            if safe.ranges.is_empty() { "Over the whole ranges".to_owned() } else { format!("With limits on {names}") };
        match safe.failing_share_at_most {
            0.0 => format!("{place}, no allowed scenario fails: all were run."),
            bound => {
                format!("{place}, at most {} of evenly drawn scenarios fail (95% confidence).", percent_at_most(bound))
            }
        }
    }

    pub(super) fn fix_in_words(&self) -> String {
        let Some((settings, fix)) = self.fix.as_ref().zip(self.fix_result) else {
            return match self.ending {
                Ending::BudgetSpent => {
                    format!("The budget of {} runs ended before a fix was confirmed.", grouped(self.budget))
                }
                _ => "No fix has been confirmed.".into(),
            };
        };
        let restored = settings.iter().map(|(name, value)| format!("{name} to {value}")).collect::<Vec<_>>().join(", ");
        let size = if fix.smallest { "" } else { " None of these can be left out, but a smaller fix may exist." };
        match fix.result.beyond + fix.result.errors + fix.result.timeouts {
            0 => format!("To fix this scenario, restore {restored}: then {}.{size}", self.result(&fix.result)),
            _ => format!("Restoring {restored} helps, but some seeds still fail: {}.", self.result(&fix.result)),
        }
    }

    pub(super) fn seeds_in_words(&self) -> String {
        match (self.seeds.deterministic, self.seeds.declared) {
            (true, true) => "The study says that the seed has no effect, so no scenario was run twice.".into(),
            (true, false) => format!(
                "The seed had no effect in {}, so other scenarios were run once, and all this rests on that. \
                 If some failures may need a rare seed, set deterministic = false under [simulator].",
                counted(self.seeds.agreeing_repeats as u64, "repeat")
            ),
            (false, _) => "Results vary with the seed, so each mode was confirmed on fresh seeds.".into(),
        }
    }
}

impl Symptom {
    /// What the system does.
    pub(crate) fn verb(self) -> &'static str {
        match self {
            Symptom::Beyond => "fails",
            Symptom::Error => "crashes",
            Symptom::Timeout => "times out",
        }
    }
}

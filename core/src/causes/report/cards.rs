//! A hunt's or an explanation's report as [`Cards`].

use super::card::{Card, Cards, Dot, Dots, Example, MOST_CARDS, rule_in_words};
use super::sections::{fit_in_words, percent, safe, short, untried};
use super::{Ending, Estimate, Mode, Report, Setting};
use crate::procedure::Direction;
use crate::space::Value;
use crate::text::{counted, first_few};

/// A longer rule would make the headline a paragraph.
const LONGEST_IN_A_HEADLINE: usize = 150;
const MOST_VARIANTS: usize = 5;

impl Report {
    /// `replay` starts the command that runs a mode.
    #[doc(hidden)]
    pub fn cards(&self, replay: &str) -> Cards {
        let card = |(number, mode)| self.card(number, mode, replay);
        let more = (self.modes.len() > MOST_CARDS).then(|| self.remaining_modes(MOST_CARDS));
        let unfinished = self.unfinished.iter().map(|mode| self.unfinished(mode, replay));
        let (known, unknown) = self.known_and_unknown();
        Cards {
            headline: self.headline(),
            known,
            unknown,
            cards: (1..).zip(self.modes.iter().take(MOST_CARDS)).map(card).collect(),
            sections: more.into_iter().chain(unfinished).chain(self.safe.iter().map(safe)).collect(),
        }
    }

    fn headline(&self) -> String {
        let runs = counted(self.evaluations + self.earlier_rows, "run");
        let so_far = if self.ending == Ending::Running { " so far" } else { "" };
        let Some(first) = self.modes.first() else {
            return match self.ending {
                Ending::NominalFails => "The nominal scenario itself fails, so no setting can be blamed.".into(),
                Ending::NominalInfeasible => {
                    "The nominal scenario misses a constraint, so there is nothing healthy to compare with.".into()
                }
                Ending::NotReproduced => "This scenario seldom or never fails when it is run again.".into(),
                _ if !self.is_hunt => format!("No cause is confirmed after {runs}{so_far}."),
                _ if self.is_complete() => format!("Nothing fails: {runs} covered every allowed scenario."),
                _ if self.failing_rows == 0 => {
                    format!("No failure was found in {runs}{so_far}, which does not show that there is none.")
                }
                _ => format!("{} failed, and no cause is confirmed{so_far}.", counted(self.failing_rows, "run")),
            };
        };
        let how = Some(when(first)).filter(|words| words.len() <= LONGEST_IN_A_HEADLINE);
        let how = how.unwrap_or_else(|| format!("{} through {}", first.symptom.verb(), names(first)));
        match (self.is_hunt, self.modes.len()) {
            (false, _) if self.ending == Ending::Running => {
                format!("The experiments are unfinished, and so far point to {}.", names(first))
            }
            (false, count) => {
                let further = counted(count as u64 - 1, "further way");
                let further =
                    if count > 1 { format!(", and this scenario has {further} to fail") } else { String::new() };
                format!(
                    "Experiments confirm {}: the system {how}{further}.",
                    counted(first.causes.len() as u64, "cause")
                )
            }
            (true, 1) => format!("The hunt found one way to fail in {runs}{so_far}: the system {how}."),
            (true, count) => {
                format!("The hunt found {count} ways to fail in {runs}{so_far}; in the simplest, the system {how}.")
            }
        }
    }

    fn known_and_unknown(&self) -> (Vec<String>, Vec<String>) {
        let (mut known, mut unknown) = (self.setting_in_words(), Vec::new());
        let mut add = |is_known: bool, line: String| if is_known { known.push(line) } else { unknown.push(line) };
        match self.dead_end_in_words() {
            Some(line) => add(false, line),
            None if self.is_hunt => {
                add(self.is_complete(), self.coverage_in_words());
                add(self.safe.is_some(), self.safety_in_words());
            }
            None => {
                add(
                    false,
                    "This explains one scenario. There may be other ways to fail, which a hunt looks for.".into(),
                );
                add(self.fix.is_some(), self.fix_in_words());
            }
        }
        if self.dead_end_in_words().is_none() {
            add(!self.seeds.deterministic || self.seeds.declared, self.seeds_in_words());
        }
        if !self.modes.is_empty() {
            add(false, "How likely each mode is has not been measured. A rule says only where it fails.".into());
        }
        unknown.extend(self.gaps_in_words());
        (known, unknown)
    }

    fn card(&self, number: usize, mode: &Mode, replay: &str) -> Card {
        let title = self.title_of(number);
        let (mut evidence, mut doubts) = (Vec::new(), Vec::from_iter(untried(mode)));
        if !self.seeds.deterministic {
            let [low, high] = mode.failure_rate_interval.map(percent);
            let rate = percent(mode.failure_rate);
            evidence.push(format!("At these values it fails on {rate} of fresh seeds (95% interval {low} to {high})."));
        }
        if let Some(fit) = mode.rule_fit {
            let is_borne_out = fit.inside_failed == fit.inside && fit.outside_failed == 0;
            (if is_borne_out { &mut evidence } else { &mut doubts }).push(fit_in_words(fit));
        }
        if !mode.variants.is_empty() {
            let variants = first_few(mode.variants.iter().map(Mode::label), MOST_VARIANTS, "; ");
            evidence.push(format!("It fails in the same way with {variants}."));
        }
        let heading = format!("{title}: {}", mode.label());
        Card {
            words: format!("The system {}.", when(mode)),
            rule: mode.rule.clone(),
            causes: mode.causes.iter().map(|(name, _)| name.clone()).collect(),
            evidence,
            doubts,
            share: None,
            restoring: self.restoring(mode),
            example: Some(Example { settings: mode.causes.clone(), seed: mode.seed }),
            details: Some(self.mode("mode", heading, mode, replay)),
            title,
        }
    }

    /// The mode's own result, and then the result with each cause alone back at nominal.
    fn restoring(&self, mode: &Mode) -> Dots {
        let restored = |own: &'_ Setting| {
            (format!("{} from {} back to {}", own.name, short(&own.value), short(&own.nominal)), own.restored)
        };
        let whole = if mode.settings.len() == 1 { "With the cause" } else { "With every cause" };
        let lines: Vec<(String, Option<Estimate>)> =
            [(whole.into(), Some(mode.result))].into_iter().chain(mode.settings.iter().map(restored)).collect();

        let means = lines.iter().filter_map(|(_, result)| result.as_ref()?.mean);
        let (least, most) =
            means.fold((self.threshold, self.threshold), |(min, max), own| (own.min(min), own.max(max)));
        // Halving keeps the differences finite. A tenth of the axis is spare at either end.
        let width = most / 2.0 - least / 2.0;
        let place = |value: f64| {
            let share = if width > 0.0 { (value / 2.0 - least / 2.0) / width } else { 0.5 };
            (0.1 + 0.8 * share).clamp(0.0, 1.0)
        };
        let dot = |(label, result): (String, Option<Estimate>)| {
            let Some(result) = result else { return Dot { label, text: "not run".into(), ..Dot::default() } };
            let failures = result.beyond + result.errors + result.timeouts;
            let verdict = match failures {
                0 => "holds".to_owned(),
                _ if failures >= result.runs => "fails".into(),
                _ => format!("{failures} of {} fail", result.runs),
            };
            let figure = result.mean.map(|mean| format!("{}, ", self.told_from_threshold(mean))).unwrap_or_default();
            let (place, interval) = (result.mean.map(place), result.interval.map(|ends| ends.map(place)));
            Dot { label, text: figure + &verdict, fails: failures > 0, place, interval }
        };
        let (edge, threshold) = (place(self.threshold), Value::from(self.threshold));
        let (failing, side) = match self.objective.direction {
            Direction::Max => ([edge, 1.0], "above"),
            Direction::Min => ([0.0, edge], "below"),
        };
        Dots {
            caption: format!("{}, which fails {side} {threshold}", self.objective.metric),
            failing: Some(failing),
            dots: lines.into_iter().map(dot).collect(),
        }
    }
}

/// Such as `fails when a is above 3`, with no more certainty than the runs give.
fn when(mode: &Mode) -> String {
    let how_surely = match untried(mode) {
        _ if mode.failure_rate < 0.9 => "sometimes ",
        Some(_) => "probably ",
        None => "",
    };
    format!("{how_surely}{} when {}", mode.symptom.verb(), rule_in_words(&mode.rule))
}

fn names(mode: &Mode) -> String {
    first_few(mode.causes.iter().map(|(name, _)| name), 5, ", ")
}

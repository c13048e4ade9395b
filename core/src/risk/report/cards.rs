//! An estimate of risk as [`Cards`].

use super::sections::{LONGEST_RULE_SHOWN, about, chance, percent};
use super::{Mode, Report};
use crate::causes::{Card, Cards, Dot, Dots, MOST_CARDS, rule_in_words};
use crate::risk::fixes::MOST_FIXES;
use crate::text::{counted, first_few};

/// An interval that reaches so many times above its estimate makes that no answer.
const WIDEST_USEFUL: f64 = 5.0;

impl Report {
    /// The cards have no examples, which only the rows can give.
    pub(crate) fn cards(&self) -> Cards {
        let mut figures = vec![self.chance_in_words()];
        figures.extend(self.parts_in_words().into_iter().chain(self.fix_in_words()));
        let mut unknown = self.warnings.clone();
        let known = if self.is_vague() {
            unknown.extend(figures);
            vec![format!("{} were made, and failures were among them.", counted(self.evaluations, "run"))]
        } else {
            figures
        };
        unknown.extend(self.unexplained_in_words(0.005).into_iter().chain(self.unmet_in_words()));
        unknown.push(
            "The figure is only as good as the chances that the study gives. The parameters are taken to be independent, \
             and even over their ranges where they have no distribution."
                .into(),
        );
        Cards {
            headline: self.headline(),
            known,
            unknown,
            cards: (1..)
                .zip(self.modes.iter().take(MOST_CARDS))
                .map(|(number, mode)| self.card(number, mode))
                .collect(),
            sections: self.sections().into_iter().skip(1).collect(),
        }
    }

    fn is_vague(&self) -> bool {
        !self.is_upper_bound && self.interval[1] > WIDEST_USEFUL * self.probability
    }

    fn headline(&self) -> String {
        let often = |probability: f64| match probability {
            f64::MIN_POSITIVE..0.1 => format!("1 run in {}", about(1.0 / probability)),
            _ => format!("{} of runs", percent(probability)),
        };
        let whole = match self.probability {
            _ if self.is_upper_bound => {
                let (runs, bound) = (counted(self.evaluations, "run"), often(self.probability));
                return format!("The risk could not be measured in {runs}, and is only known to be below {bound}.");
            }
            _ if self.is_vague() => {
                let [low, high] = self.interval.map(often);
                let runs = counted(self.evaluations, "run");
                return format!("The risk is not known after {runs}: anything from {low} to {high} may fail.");
            }
            0.0 => return "Nothing fails: every scenario was run.".into(),
            own => format!("About {} {}", often(own), if own < 0.1 { "fails" } else { "fail" }),
        };
        let doubt = if self.warnings.is_empty() { "" } else { ", by an estimate that could be far off" };
        let largest = self.modes.first().filter(|mode| mode.share >= 0.05 && !mode.causes.is_empty());
        let largest = largest.map(|mode| {
            let place = mode.place_in_words().filter(|words| mode.confirmed && words.len() <= 120);
            let names = || format!("through {}", first_few(mode.causes.iter().map(|(name, _)| name), 5, ", "));
            format!(", and {} of that risk comes {}", percent(mode.share), place.unwrap_or_else(names))
        });
        format!("{whole}{doubt}{}.", largest.unwrap_or_default())
    }

    fn card(&self, number: usize, mode: &Mode) -> Card {
        let words = match mode.place_in_words() {
            Some(place) if !mode.confirmed => format!("Unconfirmed: runs tend to fail {place}."),
            Some(place) => format!("The system {} {place}.", mode.symptom.verb()),
            None if mode.causes.is_empty() => format!("The system {}, and no setting stands out.", mode.symptom.verb()),
            None => format!("The system {} around {}.", mode.symptom.verb(), mode.values()),
        };
        let (mut evidence, mut doubts) = (Vec::new(), Vec::new());
        match mode.confirmed {
            _ if mode.causes.is_empty() => {}
            true => evidence.push(format!("A run failed with {}, and the rest at their likeliest.", mode.values())),
            false => doubts.push("No run of these causes alone has failed, so it may take more than them.".into()),
        }
        let missed = mode.rule_covers.filter(|share| *share < 0.9);
        doubts.extend(
            missed.map(|share| format!("The rule is a fit, and holds only {} of this mode's risk.", percent(share))),
        );
        let share = format!("{} of the risk: a chance of {}", percent(mode.share), chance(mode.probability));
        doubts.extend(self.is_vague().then(|| "The whole risk is not known, so this share may be far off.".to_owned()));
        Card {
            title: format!("Mode {number}"),
            words,
            rule: mode.rule.clone(),
            causes: mode.causes.iter().map(|(name, _)| name.clone()).collect(),
            evidence,
            doubts,
            share: (!self.is_upper_bound).then_some((mode.share, share)),
            restoring: self.restoring(mode),
            ..Card::default()
        }
    }

    fn restoring(&self, mode: &Mode) -> Dots {
        let dot = |(name, _): &(String, _)| match self.fixes.iter().find(|fix| fix.parameter == *name) {
            Some(fix) => Dot {
                label: format!("{name} held at {}", fix.value),
                text: format!("{} less", percent(fix.reduction)),
                fails: false,
                place: Some(fix.reduction.clamp(0.0, 1.0)),
                interval: Some(fix.interval.map(|end| end.clamp(0.0, 1.0))),
            },
            None => Dot {
                label: format!("{name} held at nominal"),
                text: if self.fixes.len() < MOST_FIXES { "not measured" } else { "not among the best" }.into(),
                ..Dot::default()
            },
        };
        let risk = if self.warnings.is_empty() { "the whole risk" } else { "the risk that was found" };
        Dots {
            caption: format!("how much of {risk} goes, from none to all"),
            failing: None,
            dots: mode.causes.iter().map(dot).collect(),
        }
    }
}

impl Mode {
    /// Such as `when a is above 3`, unless there is no rule that a sentence can hold.
    fn place_in_words(&self) -> Option<String> {
        (self.rule != "True" && self.rule.len() <= LONGEST_RULE_SHOWN)
            .then(|| format!("when {}", rule_in_words(&self.rule)))
    }
}

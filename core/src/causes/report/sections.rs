//! A report in words and tables, the same for the terminal and the site.

use super::{Estimate, Mode, Report, RuleFit, Safe, Setting};
use crate::space::Value;
use crate::text::{Section, counted, first_few, plus_or_minus, rounded, significant, to_digits};

/// An unfinished reduction with more settings than this is too long for a command.
const MOST_TABULATED: usize = 20;
const MOST_NAMED: usize = 10;
/// Modes beyond this many get a line each.
const MOST_IN_FULL: usize = 12;
const MOST_VARIANTS: usize = 5;

impl Report {
    /// A summary, each mode, and the safe ranges. `replay` starts the command that runs a mode,
    /// such as `native-run simulate --model cloud`.
    #[doc(hidden)]
    pub fn sections(&self, replay: &str) -> Vec<Section> {
        let mut sections = vec![self.summary()];
        for (number, mode) in (1..).zip(self.modes.iter().take(MOST_IN_FULL)) {
            sections.push(self.mode("mode", format!("{}: {}", self.title_of(number), mode.label()), mode, replay));
        }
        sections.extend((self.modes.len() > MOST_IN_FULL).then(|| self.remaining_modes(MOST_IN_FULL)));
        sections.extend(self.unfinished.iter().map(|mode| self.unfinished(mode, replay)));
        sections.extend(self.safe.iter().map(safe));
        sections
    }

    /// Modes count from 1.
    pub(super) fn title_of(&self, number: usize) -> String {
        match number {
            _ if self.is_hunt => format!("Mode {number}"),
            1 => "Causes".to_owned(),
            _ => format!("Further mode {}", number - 1),
        }
    }

    pub(super) fn result(&self, estimate: &Estimate) -> String {
        let metric = &self.objective.metric;
        let mean = estimate.mean.map(|mean| {
            let shown = self.told_from_threshold(mean);
            if self.seeds.deterministic {
                return format!("{metric} is {shown}");
            }
            let interval =
                estimate.interval.map(|[low, high]| format!(" (95% interval {} to {})", rounded(low), rounded(high)));
            let runs = counted((estimate.runs - estimate.errors - estimate.timeouts) as u64, "run");
            let is_mixed = estimate.beyond > 0 && estimate.beyond < estimate.runs;
            let beyond =
                if is_mixed { format!(", {} of them beyond the threshold", estimate.beyond) } else { String::new() };
            format!("{metric} is {shown}{} over {runs}{beyond}", interval.unwrap_or_default())
        });
        mean.into_iter().chain(estimate.mishaps()).collect::<Vec<_>>().join("; ")
    }

    /// Three digits, or as many as show which side of the threshold a number is on.
    pub(super) fn told_from_threshold(&self, number: f64) -> String {
        let is_told =
            |digits: &usize| to_digits(number, *digits).total_cmp(&self.threshold) == number.total_cmp(&self.threshold);
        significant(number, (3..17).find(is_told).unwrap_or(17))
    }

    pub(super) fn mode(&self, topic: &str, heading: String, mode: &Mode, replay: &str) -> Section {
        let mut lines = vec![format!("Rule: {}", mode.rule)];
        lines.extend(mode.rule_fit.map(fit_in_words).or_else(|| untried(mode)));
        lines.push(format!("At the values above, with the rest nominal, {}.", self.result(&mode.result)));
        if !self.seeds.deterministic {
            let [low, high] = mode.failure_rate_interval.map(percent);
            lines.push(format!("It fails on {} of seeds (95% interval {low} to {high}).", percent(mode.failure_rate)));
        }
        if !mode.metrics.is_empty() {
            let moved = mode.metrics.iter().map(|m| format!("{} {} → {}", m.name, rounded(m.nominal), rounded(m.mean)));
            lines.push(format!("Moved most from nominal: {}.", moved.collect::<Vec<_>>().join(", ")));
        }
        let variant = |variant: &Mode| format!("Variant: {} ({}).", variant.label(), variant.result.brief());
        lines.extend(mode.variants.iter().take(MOST_VARIANTS).map(variant));
        let more = mode.variants.len().saturating_sub(MOST_VARIANTS) as u64;
        lines.extend((more > 0).then(|| format!("It has {} more, which --json lists.", more)));
        lines.push(format!("Replay: {}", mode.command(replay)));
        let heading_row =
            ["Setting", "Value", "Nominal", "Restored alone", "Fails at", "Tips between"].map(String::from).into();
        let table = [heading_row].into_iter().chain(mode.settings.iter().map(Setting::row)).collect();
        Section { topic: topic.into(), heading, lines, table }
    }

    pub(super) fn remaining_modes(&self, shown: usize) -> Section {
        let row = |(number, mode): (usize, &Mode)| vec![number.to_string(), mode.rule.clone(), mode.result.brief()];
        let heading_row = ["Mode", "Rule", &self.objective.metric].map(String::from).into();
        let table = [heading_row].into_iter().chain((1..).zip(&self.modes).skip(shown).map(row)).collect();
        let heading = counted((self.modes.len() - shown) as u64, "further mode");
        Section {
            topic: "more_modes".into(),
            heading,
            lines: vec!["With --json, each is given in full.".into()],
            table,
        }
    }

    pub(super) fn unfinished(&self, mode: &Mode, replay: &str) -> Section {
        let settings = counted(mode.causes.len() as u64, "setting");
        let mut lines = vec![format!("With {} and the rest nominal, {}.", mode.label(), self.result(&mode.result))];
        lines.extend((mode.causes.len() <= MOST_TABULATED).then(|| format!("Replay: {}", mode.command(replay))));
        let heading = format!("A failure that is not fully explained: {settings} so far");
        Section { topic: "unfinished".into(), heading, lines, table: Vec::new() }
    }
}

pub(super) fn fit_in_words(fit: RuleFit) -> String {
    let side = |failed: usize, runs: usize, place: &str| (runs > 0).then(|| format!("{failed} of {runs} {place}"));
    let sides =
        [side(fit.inside_failed, fit.inside, "inside it"), side(fit.outside_failed, fit.outside, "just outside it")];
    format!(
        "Of fresh runs that tried the rule, these failed: {}.",
        sides.into_iter().flatten().collect::<Vec<_>>().join(", and ")
    )
}

/// Moving one cause at a time leaves the corners of several ranges unknown.
pub(super) fn untried(mode: &Mode) -> Option<String> {
    let has_range =
        |setting: &&Setting| setting.failing.len() > 1 || setting.failing.iter().any(|[first, last]| first != last);
    let is_doubtful = mode.rule_fit.is_none() && mode.settings.iter().filter(has_range).count() > 1;
    is_doubtful.then(|| "The rule has not been tried on fresh runs, so its corners may not fail.".into())
}

/// A row's own value may have 17 digits, and only its replay needs them. Values that experiments chose have few.
pub(super) fn short(value: &Value) -> String {
    let is_long = |number: &f64| to_digits(*number, 14) != *number && number.abs() < 1000.0;
    value.as_number().filter(is_long).map_or_else(|| value.to_string(), |number| significant(number, 5))
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 2))
}

/// A bound is rounded up.
pub(super) fn percent_at_most(share: f64) -> String {
    let step = libm::pow(10.0, libm::floor(libm::log10(share)) - 1.0);
    percent((share / step).ceil() * step)
}

impl Mode {
    /// The command that runs this mode once, given its start.
    #[doc(hidden)]
    pub fn command(&self, replay: &str) -> String {
        let flag = |(name, value): &(String, Value)| {
            let setting = format!("{name}={value}");
            // Quoting is for the odd name or value: a shell takes `=` as it is.
            let is_plain = setting.chars().all(|c| c.is_ascii_alphanumeric() || "=_.+-".contains(c));
            let joint = if setting.starts_with('-') { '=' } else { ' ' };
            let quoted = shlex::try_quote(&setting).ok().filter(|_| !is_plain);
            format!(" --set{joint}{}", quoted.as_deref().unwrap_or(&setting))
        };
        format!("{replay}{} --seed {}", self.causes.iter().map(flag).collect::<String>(), self.seed)
    }

    pub(super) fn label(&self) -> String {
        first_few(self.causes.iter().map(|(name, value)| format!("{name} = {}", short(value))), MOST_NAMED, ", ")
    }
}

impl Estimate {
    fn mishaps(&self) -> impl Iterator<Item = String> {
        let kinds = [(self.errors, "crashed"), (self.timeouts, "timed out")].into_iter();
        kinds.filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} of {} runs {what}", self.runs))
    }

    fn brief(&self) -> String {
        let mean = self.mean.map(|mean| rounded(mean) + &plus_or_minus(self.interval.filter(|[low, high]| low < high)));
        mean.into_iter().chain(self.mishaps()).collect::<Vec<_>>().join("; ")
    }
}

impl Setting {
    fn row(&self) -> Vec<String> {
        let restored = self.restored.as_ref().map(Estimate::brief).unwrap_or_default();
        let tips = self
            .tips
            .as_ref()
            .filter(|tip| (&tip.fails, &tip.holds) != (&self.value, &self.nominal))
            .map(|tip| format!("{} and {}", short(&tip.fails), tip.holds))
            .unwrap_or_default();
        vec![
            self.name.clone(),
            short(&self.value),
            self.nominal.to_string(),
            restored,
            spans(&self.failing, short),
            tips,
        ]
    }
}

fn spans(spans: &[[Value; 2]], shown: fn(&Value) -> String) -> String {
    let span = |[first, last]: &[Value; 2]| {
        if first == last { shown(first) } else { format!("{} to {}", shown(first), shown(last)) }
    };
    spans.iter().map(span).collect::<Vec<_>>().join(", ")
}

pub(super) fn safe(safe: &Safe) -> Section {
    let runs = counted(safe.runs, "run");
    let place = match safe.ranges.len() {
        0 => "over the study's whole ranges",
        _ => "within these limits, with every other parameter over its whole range",
    };
    let lines = vec![match safe.failing_share_at_most {
        0.0 => format!("Every allowed scenario was run {place}, and none failed."),
        bound => format!(
            "{runs} were drawn evenly from the allowed scenarios {place}, and none failed. So at most {} of such scenarios fail, with 95% confidence. Rarer failures may remain.",
            percent_at_most(bound)
        ),
    }];
    let heading = (!safe.ranges.is_empty()).then(|| vec!["Parameter".to_owned(), "Keep to".to_owned()]);
    let table = heading
        .into_iter()
        .chain(safe.ranges.iter().map(|range| vec![range.name.clone(), spans(&range.values, Value::to_string)]));
    Section { topic: "safe".into(), heading: "Where no failure was found".into(), lines, table: table.collect() }
}

//! A search on a budget, in words.

use super::{Analysis, Confirmed, Course};
use crate::space::Value;
use crate::text::{Section, counted, digits_apart, grouped, significant};

/// A smaller share than this is within the error of the fit.
const LEAST_SHARE: f64 = 0.01;

impl Analysis {
    /// The confirmed scenario's mean, or else how lately the search has gained.
    pub(super) fn course_fact(&self, course: &Course) -> Option<(String, String)> {
        let metric = &self.objective.metric;
        let Some(Confirmed { file, row, runs, failed, infeasible, mean, interval: [low, high] }) = &course.confirmed
        else {
            if course.noisy {
                return Some((
                    format!("Confirmed {metric}"),
                    "nothing yet: the search did not end on fresh runs of one scenario".into(),
                ));
            }
            let ([records], [file]) = (&course.records[..], &self.dynamics[..]) else { return None };
            return Some((
                "Last gain".into(),
                format!("at run {} of {}", grouped(records.last()?.0.into()), grouped(file.rows as u64)),
            ));
        };
        let [mean, low, high] =
            [mean, low, high].map(|figure| significant(*figure, digits_apart(&[*low, *mean, *high])));
        let file = if self.dynamics.len() > 1 {
            format!(" of {file}, the best of the files' and so a little lucky")
        } else {
            String::new()
        };
        let seeds = counted(*runs as u64, "fresh seed");
        let spread = if low == high {
            "with no spread, which more runs may show".into()
        } else {
            format!("95% interval {low} to {high}")
        };
        let mut text = format!("{mean} ({spread}) on {seeds}, for the scenario of row {row}{file}");
        for (count, what) in [(infeasible, "of them missed a constraint"), (failed, "more failed to run")] {
            if *count > 0 {
                text += &format!("; {count} {what}");
            }
        }
        Some((format!("Confirmed {metric}"), text))
    }

    /// Up to `count` parameters, those that matter first, with their values in the best scenario.
    pub(super) fn course_section(&self, course: &Course, count: usize) -> Option<Section> {
        let (effects, metric) = (&course.effects, &self.objective.metric);
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        let mut lines = vec![match effects.explained {
            None => "Too few different scenarios and results to say which parameters matter.".to_owned(),
            Some(explained) if effects.shares.is_empty() => format!(
                "No fit follows these runs well enough to say which parameters matter: tested on other runs, it explains {}.",
                percent(explained)
            ),
            Some(explained) => format!(
                "Shares of the effect on {metric} where the search looked, from a fit that explains {} of the variation in other runs.",
                percent(explained)
            ),
        }];
        let mut listed: Vec<(&String, Option<f64>)> = match effects.shares.is_empty() {
            true => self.parameters.iter().map(|name| (name, None)).collect(),
            false => effects.shares.iter().map(|(name, share)| (name, Some(*share))).collect(),
        };
        if listed.len() > count {
            listed.retain(|(_, share)| share.is_some_and(|share| share >= LEAST_SHARE));
            listed.truncate(count);
            let rest: f64 = effects.shares.iter().skip(listed.len()).map(|(_, share)| share).sum();
            let others = counted((self.parameters.len() - listed.len()) as u64, "other parameter");
            match listed.is_empty() {
                _ if effects.shares.is_empty() => {}
                true => lines.push(format!("No parameter has as much as {}.", percent(LEAST_SHARE))),
                false => lines.push(format!("That leaves {} to {others}.", percent(rest))),
            }
        }
        let shown =
            |value: &Value| value.as_number().map_or_else(|| value.to_string(), |number| significant(number, 6));
        let setting = |name: &String| {
            let setting =
                self.parameters.iter().position(|own| own == name).and_then(|at| course.settings[at].as_ref());
            setting.map_or("inactive".into(), shown)
        };
        let best = if course.confirmed.is_some() { "Confirmed scenario" } else { "Best row" };
        let mut table = vec![vec!["Parameter".to_owned(), "Share".into(), best.into()]];
        table.extend(
            listed
                .iter()
                .map(|(name, share)| vec![(*name).clone(), share.map(percent).unwrap_or_default(), setting(name)]),
        );
        // A front has no one best row, and a poor fit no shares.
        for (column, is_left_out) in [(2, self.front.is_some()), (1, effects.shares.is_empty())] {
            table.iter_mut().filter(|_| is_left_out).for_each(|row| _ = row.remove(column));
        }
        if table.len() < 2 || table[0].len() < 2 {
            table.clear();
        }
        let heading = format!("Parameters that matter to {metric}");
        (self.overall.is_some() && !self.parameters.is_empty()).then(|| Section {
            topic: "overview".into(),
            heading,
            lines,
            table,
        })
    }
}

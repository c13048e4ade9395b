//! An analysis in words, the same in the terminal, the report and the site.

use super::{Analysis, Choice, Failures, Pair, Subset};
use crate::space::Value;
use crate::study::Direction;
use crate::text::{Section, counted, digits_apart, grouped, rounded, significant};
use serde::Serialize;

/// The short form of an [`Analysis`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Findings {
    /// Labels, each with its figure.
    pub facts: Vec<(String, String)>,
    /// With several objectives, a table of the chosen trade-offs: a heading row, then their rows, objectives and settings.
    pub choices: Vec<Vec<String>>,
    /// For a sweep, a table of its combinations under a heading row.
    pub sweep: Vec<Vec<String>>,
    /// The settings on the side that the search sought, those on the other, and those of failed runs.
    pub leaders: Vec<Leaders>,
    /// What each [`Part`](super::Part) that was added has found.
    pub sections: Vec<Section>,
    /// The analysis's notes, as sentences.
    pub notes: Vec<String>,
}

/// The pairs at one end of D.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Leaders {
    /// Which end it is, and what it rests on.
    pub heading: String,
    /// The pairs, strongest first.
    pub pairs: Vec<Pair>,
}

impl Analysis {
    /// The main figures, and up to `count` pairs from each end of D.
    #[doc(hidden)]
    pub fn findings(&self, count: usize) -> Findings {
        let notes = self.notes.iter().map(|note| format!("Note: {note}.")).collect();
        Findings {
            facts: self.facts(),
            choices: self.choices(),
            sweep: self.sweep.as_ref().map(super::Sweep::table).unwrap_or_default(),
            leaders: self.leaders(count),
            sections: self.sections(count),
            notes,
        }
    }

    fn facts(&self) -> Vec<(String, String)> {
        let mut rows = grouped(self.rows as u64);
        if self.dynamics.len() > 1 {
            rows += &format!(" from {}", counted(self.dynamics.len() as u64, "file"));
        }
        for (count, what) in [(self.failed, "failed"), (self.truncated, "truncated")] {
            if count > 0 {
                rows += &format!(", {} {what}", grouped(count as u64));
            }
        }
        let mut facts: Vec<(String, String)> = self.failing_fact().into_iter().collect();
        facts.push(("Rows".into(), rows));
        facts.extend(self.infeasible_fact());
        facts.push(match &self.sweep {
            Some(sweep) => ("Combinations".into(), grouped(sweep.combinations.len() as u64)),
            None => ("Duplicates".into(), format!("{:.1}%", 100.0 * self.duplicate_share)),
        });
        if let Some(Failures { errors, timeouts, first, .. }) = &self.failures {
            let kinds = format!("{} and {}", counted(*errors as u64, "error"), counted(*timeouts as u64, "timeout"));
            facts.push(("Failed runs".into(), format!("{kinds}, first in row {first}")));
        }
        let metric = &self.objective.metric;
        if let Some(front) = &self.front {
            let reference = front.reference.iter().map(|value| rounded(*value)).collect::<Vec<_>>().join(", ");
            facts.push(("Front".into(), counted(front.points.len() as u64, "row")));
            facts.push(("Hypervolume".into(), format!("{} from ({reference})", significant(front.hypervolume, 5))));
        } else if let (Some(best), Some(overall)) = (&self.best, self.overall) {
            let rounded = |number| significant(number, digits_apart(&[overall.min, overall.mean, overall.max]));
            let extreme = if self.objective.direction == Direction::Max { "Highest" } else { "Lowest" };
            let file = if self.dynamics.len() > 1 { format!(" of {}", best.file) } else { String::new() };
            facts.push((format!("{extreme} {metric}"), format!("{} in row {}{file}", rounded(best.value), best.row)));
            if let Some(course) = &self.course {
                if let Some((_, best)) = facts.last_mut().filter(|_| course.noisy) {
                    *best += ", a single run that may have been lucky";
                }
                facts.extend(self.course_fact(course));
                return facts;
            }
            let mut mean = rounded(overall.mean);
            if let ([file], None) = (&self.dynamics[..], &self.sweep)
                && let [first, .., last] = file.generations[..]
            {
                let [first, last] =
                    [first, last].map(|g| format!("{} in generation {}", rounded(g.objective.mean), g.generation));
                mean += &format!(" ({first}, {last})");
            }
            facts.push((format!("Mean {metric}"), mean));
        }
        facts
    }

    /// How many rows fail by the threshold.
    fn failing_fact(&self) -> Option<(String, String)> {
        let (threshold, failing) = self.threshold.zip(self.failing).filter(|_| self.overall.is_some())?;
        let side = Subset { cutoff: threshold, ..Subset::default() }.in_words(self.objective.direction);
        let (all, verb) = (self.judged_in_words(), if failing == 1 { "has" } else { "have" });
        let caution = if self.course.is_some() && failing > 0 {
            ". That is no failure rate, since the search seeks them"
        } else {
            ""
        };
        Some((
            "Failing".into(),
            format!("{} of {all} {verb} {} {side}{caution}", grouped(failing as u64), self.objective.metric),
        ))
    }

    fn infeasible_fact(&self) -> Option<(String, String)> {
        let rows = match self.infeasible {
            0 => return None,
            count if count == self.rows => "every row".into(),
            count => counted(count as u64, "row"),
        };
        Some(("Infeasible".into(), format!("{rows} missed a constraint")))
    }

    fn choices(&self) -> Vec<Vec<String>> {
        let Some(front) = &self.front else { return Vec::new() };
        let line = |label: &str, cell: &dyn Fn(&Choice) -> String| {
            [label.to_owned()].into_iter().chain(front.choices.iter().map(cell)).collect()
        };
        let mut lines =
            vec![line("Choice", &|choice| choice.label.clone()), line("row", &|choice| choice.point.row.to_string())];
        if self.dynamics.len() > 1 {
            lines.push(line("file", &|choice| self.dynamics[choice.point.file].file.clone()));
        }
        for (index, objective) in front.objectives.iter().enumerate() {
            lines.push(line(&objective.to_string(), &|choice| significant(choice.point.values[index], 4)));
        }
        let shown =
            |value: &Value| value.as_number().map_or_else(|| value.to_string(), |number| significant(number, 4));
        for (index, name) in self.parameters.iter().enumerate() {
            lines.push(line(name, &|choice| choice.settings[index].as_ref().map(shown).unwrap_or_default()));
        }
        lines
    }

    fn leaders(&self, count: usize) -> Vec<Leaders> {
        let (differential, metric) = (&self.differential, &self.objective.metric);
        let heading = |level: &str, end: Direction, subset: Subset| {
            let is_failing = end == self.objective.direction && self.fails_by_threshold();
            let rows = counted(subset.rows as u64, if is_failing { "failing row" } else { "row" });
            format!("Settings that go with {level} {metric} ({rows} {})", subset.in_words(end))
        };
        let pairs = differential.pairs.iter();
        let mut leaders = vec![
            Leaders {
                heading: heading("high", Direction::Max, differential.high),
                pairs: pairs.clone().filter(|pair| pair.d > 0.0).take(count).cloned().collect(),
            },
            Leaders {
                heading: heading("low", Direction::Min, differential.low),
                pairs: pairs.rev().filter(|pair| pair.d < 0.0).take(count).cloned().collect(),
            },
        ];
        if self.objective.direction == Direction::Min {
            leaders.reverse();
        }
        leaders.retain(|_| self.sweep.is_none() && self.course.is_none());
        leaders.extend(self.failures.iter().map(|failures| Leaders {
            heading: "Settings that go with failed runs (high: the failed rows; low: all others)".into(),
            pairs: failures.pairs.iter().take(count).cloned().collect(),
        }));
        leaders.retain(|end| !end.pairs.is_empty());
        leaders
    }
}

//! A report as a page lays it out: one sentence, what is and is not known, and a card for each mode.

use crate::expr::Syntax;
use crate::space::Value;
use crate::text::Section;
use serde::Serialize;

/// What a hunt, an explanation or an estimate of risk comes to.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Cards {
    /// What was found, in one sentence.
    pub headline: String,
    /// What else has been shown, a sentence each.
    pub known: Vec<String>,
    /// What has not.
    pub unknown: Vec<String>,
    /// The first of the report's modes, in its order.
    pub cards: Vec<Card>,
    /// What follows the cards.
    pub sections: Vec<Section>,
}

/// One mode.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Card {
    /// Such as `Mode 2`.
    pub title: String,
    /// Its rule as a sentence.
    pub words: String,
    /// The rule itself.
    pub rule: String,
    /// The parameters that cause it.
    pub causes: Vec<String>,
    /// What experiments have shown of it.
    pub evidence: Vec<String>,
    /// What they have not.
    pub doubts: Vec<String>,
    /// Its share of the risk, if that was measured, and in words.
    pub share: Option<(f64, String)>,
    /// What restoring each cause does.
    pub restoring: Dots,
    /// A run of it to watch.
    pub example: Option<Example>,
    /// Its figures in full.
    pub details: Option<Section>,
}

/// A scenario, as its differences from nominal, with a seed.
#[derive(Debug, Clone, PartialEq, Serialize, serde::Deserialize)]
pub struct Example {
    /// Names and values.
    pub settings: Vec<(String, Value)>,
    /// The seed.
    pub seed: u32,
}

/// Figures along one axis. Places are shares of it.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Dots {
    /// What the axis shows.
    pub caption: String,
    /// The stretch that fails, if there is one.
    pub failing: Option<[f64; 2]>,
    /// A line for each figure.
    pub dots: Vec<Dot>,
}

/// One figure of [`Dots`].
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Dot {
    /// What was done.
    pub label: String,
    /// What came of it.
    pub text: String,
    /// Whether any of its runs failed.
    pub fails: bool,
    /// Nothing if there is no figure.
    pub place: Option<f64>,
    /// Its 95% interval.
    pub interval: Option<[f64; 2]>,
}

/// More cards than this would make a page slow.
pub(crate) const MOST_CARDS: usize = 60;

/// A rule in words, or as it stands if it cannot be read.
pub(crate) fn rule_in_words(rule: &str) -> String {
    Syntax::parse(rule).map_or_else(|_| rule.to_owned(), |syntax| syntax.in_words())
}

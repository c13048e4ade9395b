//! From failures to their causes, by experiment: `explain` reduces one failing scenario, and `hunt`
//! lists a study's distinct failure modes. An [`Inquiry`] runs either.
//!
//! Start reading at `hunt.rs` or `explain.rs`. `explore/` finds failures, `diagnose.rs` takes one to a mode,
//! `safe.rs` finds ranges that hold, and `report/` words it all. Every run goes through `experiments.rs`
//! into `evidence.rs`.

mod axis;
mod chance;
mod describe;
mod diagnose;
mod evidence;
mod experiments;
mod explain;
mod explore;
mod findings;
mod hitting_set;
mod hunt;
mod investigation;
mod judge;
mod knowledge;
mod merge;
mod moved;
mod ranges;
mod recall;
mod reduce;
mod report;
mod rule;
mod safe;
mod scan;
mod settings;
mod suspicion;

pub use evidence::Symptom;
pub(crate) use investigation::{HUNT, HuntControls, Investigation};
pub use moved::*;
pub(crate) use report::as_map;
#[doc(hidden)]
pub use report::card::{Card, Cards, Dot, Dots, Example};
pub(crate) use report::card::{MOST_CARDS, rule_in_words};
pub use report::{
    Boundary, BoundaryAxis, Ending, Estimate, Fix, Mode, Moved, Progress, Report, RuleFit, Safe, SafeRange, Seeds,
    Setting, Tip,
};
pub(crate) use rule::FittedRule;

//! Antifit finds the settings that break a simulated system.
//!
//! This crate holds all of the logic, and touches no file, clock, thread or source of entropy.
//! Data flows one way: a [`study::Study`] starts a [`run::Run`], which asks for simulations and
//! turns their outcomes into tuples; a [`tuples::Table`] reads those back for an
//! [`analysis::Analysis`]. What this documentation shows stays compatible; what it hides serves
//! Antifit's own command line and site.
//!
//! ```
//! use antifit_core::analysis::{Analysis, Options};
//! use antifit_core::models::{Metric, Model, ModelInfo, Outcome};
//! use antifit_core::run::Run;
//! use antifit_core::space::{Domain, Parameter, Scenario, Value};
//! use antifit_core::study::{Overrides, Study, StudyFile};
//! use antifit_core::tuples::Table;
//! use std::sync::Arc;
//!
//! /// The share of customers turned away by a shop with no waiting room (Erlang's B formula).
//! struct Shop(ModelInfo);
//!
//! impl Model for Shop {
//!     fn info(&self) -> &ModelInfo {
//!         &self.0
//!     }
//!
//!     fn simulate(&self, scenario: &Scenario, _seed: u32) -> Outcome {
//!         let number = |name| scenario.get(name).and_then(Value::as_number).unwrap();
//!         let load = number("load");
//!         let add_till = |lost: f64, tills: u32| load * lost / (f64::from(tills) + load * lost);
//!         Outcome::ok(vec![(1..=number("tills") as u32).fold(1.0, add_till)])
//!     }
//! }
//!
//! let parameters = vec![
//!     Parameter::new("tills", Domain::grid(1.0, 8.0, 1.0)?),
//!     Parameter::new("load", Domain::grid(0.5, 4.0, 0.5)?),
//! ];
//! let shop = Shop(ModelInfo::new("shop", parameters, vec![Metric::new("lost", "Share turned away.")]));
//!
//! let mut overrides = Overrides::default();
//! overrides.search.generations = Some(10.into());
//! let study = Study::of_model(Arc::new(shop), &StudyFile::default(), &overrides, 1)?;
//!
//! let mut run = Run::new(&study);
//! let mut tuples = run.header();
//! while let Some(jobs) = run.ask() {
//!     let outcomes = jobs.iter().map(|job| study.simulate(job)).collect();
//!     tuples.extend(run.tell(outcomes).rows);
//! }
//!
//! let table = Table::read("shop.csv", tuples.as_slice())?;
//! let analysis = Analysis::of(&table, &Options::default())?;
//! let leading = &analysis.differential.pairs[0];
//! assert_eq!(leading.label(), "tills = 1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod algorithms;
pub mod analysis;
#[doc(hidden)]
pub mod answers;
pub mod causes;
#[doc(hidden)]
pub mod explore;
mod expr;
mod import;
#[doc(hidden)]
pub mod internal;
pub mod models;
mod pareto;
#[doc(hidden)]
pub mod plot;
mod procedure;
pub mod risk;
pub mod run;
pub mod search;
mod sim;
mod sorting;
pub mod space;
mod stats;
pub mod study;
mod surrogate;
#[cfg(test)]
mod testing;
#[doc(hidden)]
pub mod text;
pub mod tuples;
pub mod warnings;

pub use text::names::UnknownName;

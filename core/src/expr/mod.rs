//! The expression language of constraints, conditions, derived metrics and requirements over time.
//!
//! Text becomes a [`Syntax`] (`tokens`, `parse`), which `print` turns back into text. Binding gives each name a
//! slot and checks the types (`bind`, `types`), and yields an [`Expression`]. That is computed for one scenario
//! (`evaluate`, `stages`, `temporal`), or for ranges of scenarios at once (`possible`, `interval`).
//! `docs/expressions.md` is the reference.

mod bind;
mod compared;
mod error;
mod evaluate;
mod expression;
mod interval;
mod judgement;
mod operators;
mod parse;
mod possible;
mod print;
mod running_sums;
mod stages;
mod syntax;
mod temporal;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;
mod types;
mod words;

pub(crate) use bind::{Binding, Kind};
pub(crate) use error::ExprError;
pub(crate) use evaluate::Input;
pub(crate) use expression::{Expression, IS_A_SERIES};
pub(crate) use possible::{Bounds, Possible};
pub(crate) use print::{quoted, written_name};
pub(crate) use running_sums::RunningSums;
pub(crate) use syntax::Syntax;

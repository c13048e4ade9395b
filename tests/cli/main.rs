//! Tests of the real `native-run` binary, each in a scratch folder of its own.

mod analyze;
mod bad_input;
mod docs;
mod params;
mod scratch;
mod search;
mod simulate;

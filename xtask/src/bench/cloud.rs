//! The jobs on the `cloud` model.

use super::median_by;
use super::ours::Ours;
use super::table::{Reach, Row, figure, seconds};
use crate::process::command;
use crate::{setup, site};
use anyhow::{Result, ensure};
use std::process::Stdio;

/// With this seed the full search is the built-in study `cloud-first`. The shorter ones are its first generations.
const SEED: u32 = 1;
const POPULATION: u32 = 200;
const FEW_GENERATIONS: u32 = 3;
const PAIRS: usize = 5;

fn arguments(generations: u32, threads: u32) -> String {
    format!("--model cloud --population {POPULATION} --generations {generations} --seed {SEED} --threads {threads}")
}

pub fn full_search(ours: &Ours) -> Result<Vec<Row>> {
    let search = ours.search(&arguments(500, 2))?;
    let measured = format!("{}, {} MB", seconds(search.seconds), figure(search.megabytes));
    let ratio = (search.seconds / 600.0, "the time");
    Ok(vec![Row::new("Full cloud search, two threads", measured, "10 minutes".into(), ratio, Reach::AtMost(1.0))])
}

pub fn threads(ours: &Ours) -> Result<Vec<Row>> {
    let time = |threads| ours.search(&arguments(FEW_GENERATIONS, threads)).map(|search| search.seconds);
    let (one, two) = median_by(PAIRS, || Ok((time(1)?, time(2)?)), |(one, two)| one / two)?;
    let (beside, ratio) = (format!("one thread: {}", seconds(one)), (one / two, "the speed"));
    Ok(vec![Row::new("Two threads, cloud", seconds(two), beside, ratio, Reach::AtLeast(1.85))])
}

pub fn browser(ours: &Ours) -> Result<Vec<Row>> {
    site::build()?;
    let chromium = setup::browser()?;
    let query = format!("?model=cloud&population={POPULATION}&generations={FEW_GENERATIONS}&seed={SEED}&workers=1");
    let pair = || {
        let native = ours.search(&arguments(FEW_GENERATIONS, 1))?.seconds;
        let mut script = command("node", &["tests/browser/speed.js", &query]);
        let output = script.arg(ours.tuples()).env("CHROMIUM", &chromium).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "the search in Chromium failed ({})", output.status);
        Ok((native, String::from_utf8(output.stdout)?.trim().parse::<f64>()?))
    };
    let (native, browser) = median_by(PAIRS, pair, |(native, browser)| browser / native)?;
    let (measured, beside) = (format!("{}, same bytes", seconds(browser)), format!("native: {}", seconds(native)));
    Ok(vec![Row::new(
        "Chromium, cloud, one worker",
        measured,
        beside,
        (browser / native, "the time"),
        Reach::AtMost(1.5),
    )])
}

//! `native-run`: starts or resumes a search, and runs it to its end.

use super::{hunt, summary};
use crate::args::{self, RunArgs, SearchArgs, SweepArgs};
use crate::failure::Failure;
use crate::progress::{Effort, Progress};
use crate::store::{Paths, Reopened, Store};
use crate::studies::{Source, Studies};
use crate::workers::{self, Workers};
use crate::{console, files, report};
use antifit_core::causes::Report;
use antifit_core::models::Outcome;
use antifit_core::run::{Job, Run};
use antifit_core::search::Algorithm;
use antifit_core::study::{Overrides, Study};
use antifit_core::text::counted;
use antifit_core::tuples::Table;
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

/// Fewer new runs than this can easily all fail on their own merits.
const SUSPICIOUS_FAILURES: usize = 8;

/// A search that is ready for its next generation.
struct Search {
    study: Study,
    run: Run,
    store: Store,
    has_rows: bool,
}

pub fn search(args: &SearchArgs, studies: &Studies) -> Result<(), Failure> {
    let mut overrides = args.run.study.overrides();
    args.controls.add_to(&mut overrides);
    launch(&args.run, &overrides, studies)
}

pub fn sweep(args: &SweepArgs, studies: &Studies) -> Result<(), Failure> {
    let mut overrides = args.run.study.overrides();
    overrides.search.algorithm = Some("sweep".into());
    launch(&args.run, &overrides, studies)
}

pub fn launch(args: &RunArgs, overrides: &Overrides, studies: &Studies) -> Result<(), Failure> {
    workers::with(args.batch.mpi, &args.batch.workers, studies, |workers| run(args, overrides, studies, workers))
}

/// A search whose rows are all in its file.
pub struct Completed {
    study: Study,
    paths: Paths,
    effort: Effort,
    modes: Option<Report>,
    /// The file's rows, if they were kept.
    table: Option<Table>,
}

pub fn complete(
    args: &RunArgs,
    overrides: &Overrides,
    studies: &Studies,
    workers: &mut dyn Workers,
) -> Result<Completed, Failure> {
    let mut search = match &args.resume {
        Some(path) => resume(args, studies, overrides, path, workers)?,
        None => start(args, studies, overrides, workers)?,
    };
    let (study, paths) = (search.study.clone(), search.store.paths().clone());
    if !args.batch.quiet {
        let (name, controls, workers, path) =
            (&study.info().name, study.controls(), workers.describe(), paths.tuples.display());
        let objectives = study.objectives().iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ");
        let (verb, size) = match controls.algorithm {
            Algorithm::Sweep => (
                "Sweeping",
                format!(
                    "{} × {}",
                    counted(controls.population.into(), "combination"),
                    counted(controls.generations.into(), "replicate")
                ),
            ),
            Algorithm::Hunt => ("Hunting in", format!("at most {}", counted(study.budget().into(), "run"))),
            _ => ("Searching", format!("{} × {}", controls.population, controls.generations)),
        };
        console::remark(&format!(
            "{verb} {name} for {objectives}: {size}, seed {}, {workers}, into {path}",
            controls.seed
        ));
    }

    let mut progress = Progress::new(&study, &search.run, args.batch.quiet);
    if let Some(hopeless) = search.run_to_end(workers, &mut progress)? {
        search.store.discard();
        return Err(hopeless);
    }
    search.store.finish(&search.run)?;
    let (effort, modes) = (progress.finish(), search.run.inquiry_report());
    Ok(Completed { study, paths, effort, modes, table: search.run.into_table() })
}

fn run(args: &RunArgs, overrides: &Overrides, studies: &Studies, workers: &mut dyn Workers) -> Result<(), Failure> {
    // The page is written last, so a name that is taken is refused first.
    let taken: Vec<_> = args.study.study.iter().chain(&args.out).chain(&args.resume).cloned().collect();
    let claim = |path: &Path| files::Claim::new(path, args.force || args.resume.is_some(), &taken);
    args.report.as_deref().map(claim).transpose()?;

    let Completed { study, paths, effort, modes, table } = complete(args, overrides, studies, workers)?;
    if let Some(modes) = modes.as_ref().filter(|_| args.report.is_none()) {
        return hunt::print(&study, modes, &paths, Some(effort), args.batch.json);
    }
    let analysis = summary::analysis(&study, &paths, table, args.report.is_some())?;
    if let Some(path) = &args.report {
        files::Claim::new(path, true, &[paths.tuples.clone(), paths.study.clone()])?.fill(&report::page(
            &analysis,
            &study.info().units(),
            summary::LEADERS_SHOWN,
        )?)?;
        console::remark(&format!("Wrote {}.", path.display()));
    }
    match modes {
        Some(modes) => hunt::print(&study, &modes, &paths, Some(effort), args.batch.json),
        None => summary::print(&study, &analysis, &paths, effort, args.batch.json),
    }
}

fn start(
    args: &RunArgs,
    studies: &Studies,
    overrides: &Overrides,
    workers: &mut dyn Workers,
) -> Result<Search, Failure> {
    let loaded = studies.load(args.study.study.as_deref(), overrides, args::drawn_seed()?)?;
    let path = args.out.clone().unwrap_or_else(|| format!("{}.csv", loaded.study.default_name()).into());
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz")) {
        return Err(Failure::Usage(
            "--out: rows are written as plain text; compress the file once the search has ended".into(),
        ));
    }
    workers.prepare(&loaded)?;
    let study = loaded.to_save_beside(&path);
    let mut run = Run::new(&study);
    if study.controls().algorithm != Algorithm::Hunt {
        run.keep_table(&path.display().to_string());
    }
    let store = Store::create(Paths::of(&path), &run, args.force, &loaded.inputs)?;
    Ok(Search { study, run, store, has_rows: false })
}

fn resume(
    args: &RunArgs,
    studies: &Studies,
    overrides: &Overrides,
    path: &Path,
    workers: &mut dyn Workers,
) -> Result<Search, Failure> {
    if args.out.as_ref().is_some_and(|out| !files::is_same_file(out, path)) {
        return Err(Failure::Usage(
            "--out: a resumed run adds to its own file; to branch from it, copy its files first".into(),
        ));
    }
    let paths = Paths::of(path);
    let reopened = Reopened::lock(paths.clone())?;
    let given = args.study.study.as_deref().map(|path| Source::read(Some(path))).transpose()?;
    let (loaded, saved) = if paths.study.exists() {
        let saved = Source::read(Some(&paths.study))?;
        saved.file.check_unedited()?;
        let source = given.as_ref().unwrap_or(&saved);
        let study = studies.resolve(&saved.file, &Overrides::default(), 0)?.continued(&source.file, overrides)?;
        (source.load(study)?, saved.file)
    } else {
        // The rows themselves will show whether these flags are the ones that wrote them.
        files::open(path)?;
        let source = given.unwrap_or_default();
        let study = studies.resolve(&source.file, overrides, 0)?;
        if !study.seed_given() {
            let advice = "put it back, or give the run's --study, --seed and other flags again";
            return Err(Failure::Usage(format!(
                "resuming needs the run's study, and {} does not exist; {advice}",
                paths.study.display()
            )));
        }
        (source.load(study)?, Default::default())
    };
    workers.prepare(&loaded)?;
    let study = loaded.to_save_beside(path);
    let (store, run, rows, recalled) = reopened.replay(&study, &saved)?;
    if !args.batch.quiet {
        let beyond = if recalled > 0 {
            format!(", and {} of the next generation", counted(recalled as u64, "run"))
        } else {
            String::new()
        };
        console::remark(&format!("Resuming after {}{beyond}.", counted(rows, "row")));
    }
    Ok(Search { study, run, store, has_rows: rows > 0 || recalled > 0 })
}

impl Search {
    /// Gives the reason, if it stops because nothing in the first generation works.
    fn run_to_end(&mut self, workers: &mut dyn Workers, progress: &mut Progress) -> Result<Option<Failure>, Failure> {
        // Whether any run has worked in this sitting.
        let (works, first_failure) = (AtomicBool::new(false), Once::new());
        while let Some(jobs) = self.run.ask() {
            let outcomes = workers.run(&jobs, &|job, outcome, took| {
                progress.simulation_ended();
                if outcome.status.is_failure() {
                    self.store.log_failure(job, outcome)?;
                    first_failure.call_once(|| console::note(&self.failure_note(job, outcome)));
                } else {
                    works.store(true, Ordering::Relaxed);
                }
                // Until something works, a failure is more likely the script's, which the user is about to mend.
                if works.load(Ordering::Relaxed) { self.store.keep(&self.study, job, outcome, took) } else { Ok(()) }
            })?;
            if !jobs.is_empty() && outcomes.iter().all(|outcome| outcome.status.is_failure()) {
                let has_worked = works.load(Ordering::Relaxed);
                if !has_worked && !self.has_rows {
                    return Ok(Some(hopeless(&self.study, jobs.len(), &jobs[0], &outcomes[0])));
                }
                if !has_worked || jobs.len() >= SUSPICIOUS_FAILURES {
                    self.check_simulator(workers)?;
                    works.store(true, Ordering::Relaxed);
                }
            }
            let generation = self.run.tell(outcomes);
            self.store.add(&generation, &self.run)?;
            progress.generation_ended(&generation, &self.run);
        }
        Ok(None)
    }

    fn failure_note(&self, job: &Job, outcome: &Outcome) -> String {
        let (row, log) = (job.row.map(|row| row.to_string()).unwrap_or_default(), self.store.paths().errors.display());
        let mut lines = outcome.message.as_deref().unwrap_or_default().lines();
        let message = lines
            .next()
            .into_iter()
            .chain(lines.filter(|line| line.starts_with("Likely cause")))
            .collect::<Vec<_>>()
            .join(". ");
        format!("the run for row {row} failed: {message}. This and any later failures are in {log}")
    }

    /// A simulator that has broken, because a file has moved or a licence has run out, would fill
    /// the file with failures that are no scenario's. A run that has worked before tells that apart.
    fn check_simulator(&self, workers: &mut dyn Workers) -> Result<(), Failure> {
        let outcomes = workers.run(self.run.known_success().cloned().as_slice(), &|_, _, _| Ok(()))?;
        let Some(message) = outcomes.into_iter().find_map(|outcome| outcome.message) else { return Ok(()) };
        self.store.forget_partial();
        Err(Failure::Run(format!(
            "every new run failed, and so did one that worked before, so the search has stopped without recording them: {message}\n\
             Once the simulator works again: {}",
            self.store.paths().resume_command()
        )))
    }
}

fn hopeless(study: &Study, runs: usize, job: &Job, outcome: &Outcome) -> Failure {
    let values =
        job.scenario.iter().take(12).map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ");
    let more = if job.scenario.values().len() > 12 { " and more" } else { "" };
    let (first, work) = match study.controls().algorithm {
        Algorithm::Hunt => ("the nominal scenario itself", "hunt"),
        _ => ("the first generation", "search"),
    };
    Failure::Run(format!(
        "every run of {first} failed ({}), so the {work} has stopped and left the files as they were.\n\
         The first had seed {} and {values}{more}. Its {}: {}",
        counted(runs as u64, "run"),
        job.seed,
        outcome.status.name(),
        outcome.message.as_deref().unwrap_or_default(),
    ))
}

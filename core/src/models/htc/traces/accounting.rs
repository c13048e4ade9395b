//! What a scheduler's own table of jobs means by a row: Slurm's `sacct`, Batsim's `jobs.csv`, HTCondor's history.

use super::columns::Headings;
use super::table::{Row, Trace};

const JOB_ID: Headings = &["jobid", "jobidraw"];
const PROCESSORS: Headings = &["alloccpus", "ncpus", "reqcpus", "requestednumberofresources", "requestcpus"];

pub(super) struct Accounting {
    /// `sacct` gives a job such as `101` a further row for each of its steps, such as `101.batch` or `101.0`.
    has_steps: bool,
    is_sacct: bool,
}

impl Accounting {
    pub(super) fn of(trace: &Trace<'_>) -> Result<Accounting, String> {
        let is_sacct = trace.columns.is_sacct();
        // Other schedulers have a point in the name of every job.
        let is_whole_job = |id: &str| id.starts_with(|c: char| c.is_ascii_digit()) && !id.contains('.');
        Ok(Accounting { has_steps: is_sacct && trace.has_cell(JOB_ID, is_whole_job)?, is_sacct })
    }

    /// How many processors the row's job had, or why the row is no finished job.
    pub(super) fn processors(&self, row: &Row<'_>) -> Result<f64, &'static str> {
        // Without `JobID`, only Slurm's own steps can be told, by their names.
        let is_step = match row.text(JOB_ID) {
            Some(id) => self.has_steps && id.contains('.'),
            None => self.is_sacct && row.text(&["jobname"]).is_some_and(|name| name == "batch" || name == "extern"),
        };
        match row.text(&["state"]).filter(|_| self.is_sacct).as_deref() {
            _ if is_step => return Err("for a step of a job"),
            Some("RUNNING" | "SUSPENDED") => return Err("for a job that has not ended"),
            Some("REQUEUED") => return Err("for a try of a job that was requeued"),
            _ => {}
        }
        let Some(text) = row.text(PROCESSORS) else { return Ok(1.0) };
        // sacct shortens 2048 to 2K.
        let (digits, unit) = text.strip_suffix('K').map_or((text.as_str(), 1.0), |digits| (digits, 1024.0));
        Ok((row.marks.read(digits).ok_or("with an unreadable number of processors")? * unit).round().max(1.0))
    }
}

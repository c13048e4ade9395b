//! Other tools' words for how a run ended.

use crate::models::Status;
use crate::tuples::read_status;

/// The status that another tool's word for the end of a run stands for.
pub(super) fn read_outcome(cell: &str) -> Option<Status> {
    match state(cell).as_str() {
        "complete" | "completed" | "terminated" | "done" | "finished" | "success" | "succeeded" => Some(Status::Ok),
        "fail" | "failed" | "failure" | "crash" | "crashed" => Some(Status::Error),
        word => read_status(word),
    }
}

/// Whether it is a word for a trial that has no final value, and has not failed.
pub(super) fn is_unfinished(cell: &str) -> bool {
    ["pruned", "running", "waiting", "scheduled", "pending", "killed", "preempted"].contains(&state(cell).as_str())
}

fn state(cell: &str) -> String {
    cell.trim().to_ascii_lowercase().replace("trialstate.", "")
}

//! Stands in for `cluster` in a build without MPI.

use super::Workers;
use crate::failure::Failure;
use crate::studies::Studies;

pub fn join(_: &Studies, _: impl FnOnce(Option<&mut dyn Workers>) -> Result<(), Failure>) -> Result<(), Failure> {
    Err(Failure::Usage("--mpi: this build has no MPI; install Open MPI, and build again with `--features mpi`".into()))
}

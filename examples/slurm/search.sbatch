#!/bin/bash
# Runs a search on a Slurm cluster, and carries on from where it was whenever the job is requeued.
#
#     sbatch search.sbatch study.toml run.csv [further native-run flags]
#
# native-run must be on the path, and built with --features mpi. One task steers, and the rest simulate.

#SBATCH --job-name=antifit
#SBATCH --ntasks=48
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
# Slurm requeues after a preemption or a node's failure, but not at the time limit. This warns of that.
#SBATCH --signal=B:USR1@120

set -euo pipefail
study=${1:?give the study file}
out=${2:?give the tuple file}
shift 2
saved=${out%.[cC][sS][vV]}.study.toml

# --force is for an older run's files. A requeued job has the same flags, and must not replace its own results.
flags=()
force=
for flag in "$@"; do
    if [[ $flag == --force ]]; then force=yes; else flags+=("$flag"); fi
done
if [[ $force ]]; then
    started=$out.job-$SLURM_JOB_ID
    [[ -e $started ]] || touch "$started"
fi

# The saved study is the first file that a run writes.
if [[ $force && $started -nt $saved ]]; then
    begin=(--out "$out" --force)
elif [[ -e $saved ]]; then
    begin=(--resume "$out")
else
    begin=(--out "$out")
fi

# Requeueing ends this job, and the search with it. Bash runs a trap only while it is in `wait`.
trap 'scontrol requeue "$SLURM_JOB_ID"; wait' USR1
mpirun native-run --mpi --study "$study" "${begin[@]}" ${flags[@]+"${flags[@]}"} &
wait $!

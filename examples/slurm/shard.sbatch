#!/bin/bash
#SBATCH --job-name=membrane
#SBATCH --time=4:00:00
#SBATCH --mem=8G
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#
# One task of a job array: sbatch --array=0-7 shard.sbatch OUT COMMAND [FLAGS]
# For a GPU, set MEMBRANE=membrane-cuda.
out=$1 command=$2
shift 2

# The FLAGS come last, so that a --shard or a --threads among them wins.
"${MEMBRANE:-membrane}" "$command" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard slurm "$@" \
	--out "$out/shard-$SLURM_ARRAY_TASK_ID" >/dev/null &
pid=$!

checkpoint() {
	kill -USR1 "$pid"
	wait "$pid"
}
# The last task's SLURM_JOB_ID names the whole array, so the task is spelled out.
trap 'echo "near the time limit"; checkpoint; scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"' USR1
trap checkpoint TERM
wait "$pid"

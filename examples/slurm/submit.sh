#!/bin/bash
# Submits a job as an array of shards, and a merge that waits for them:
#   submit.sh cpu|gpu TASKS OUT COMMAND [FLAGS]
#   submit.sh cpu 0-7 sweep relax --k 0.002 --v 0:0.95:0.05
# Change the partitions, sizes and time limits to those of your cluster and your job.
set -eu
usage() { echo "usage: $0 cpu|gpu TASKS OUT COMMAND [FLAGS]" >&2 && exit 2; }
(($# >= 4)) || usage
kind=$1 tasks=$2 out=$3 command=$4
shift 4

case $kind in
cpu) task=(--partition=cpu --cpus-per-task=8 --mem=8G --time=4:00:00) program=membrane backend=cpu ;;
gpu) task=(--partition=gpu --cpus-per-task=2 --mem=8G --time=4:00:00 --gres=gpu:1) program=membrane-cuda backend=cuda ;;
*) usage ;;
esac
# The merge holds the records of every shard at once. It needs no GPU, whichever program runs it.
merge=(--partition=cpu --mem=16G --time=1:00:00)

MEMBRANE=$(command -v "$program") || { echo "$0: $program is not on the PATH" >&2 && exit 2; }
export MEMBRANE OUT=$out

mkdir -p "$out"
array=$(sbatch --parsable --export=ALL "${task[@]}" --array="$tasks" --output="$out/task-%a.log" \
	"$(dirname "$0")/shard.sbatch" "$out" "$command" --backend "$backend" "$@")
# With afterany the merge also runs after a failure, and says which shards to repeat.
merging=$(sbatch --parsable --export=ALL "${merge[@]}" --dependency="afterany:${array%;*}" --output="$out/merge.log" \
	--job-name=membrane-merge --wrap='"$MEMBRANE" merge "$OUT"/shard-* --out "$OUT/merged" >/dev/null')
echo "${array%;*} ${merging%;*}"

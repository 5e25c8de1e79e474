package command

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"membrane/internal/run/folder"
	"membrane/internal/run/work"
)

const maxShards = 100_000

// chooseShard reads --shard, and gives the Slurm task if that chose it. The jobs
// are those that the run folder holds already.
func chooseShard(text string, held []folder.Job) (shard work.Shard, slurmTask *int, err error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "":
		return work.Shard{}, nil, nil
	case "slurm":
		shard, slurmTask, err = slurmShard(held)
	default:
		shard, err = parseShard(text)
	}
	if err == nil && shard.Count > maxShards {
		err = fmt.Errorf("the limit is %d shards", maxShards)
	}
	if err != nil {
		return work.Shard{}, nil, work.BadInput("--shard %s: %w", text, err)
	}
	if shard.Count == 1 {
		shard = work.Shard{}
	}
	return shard, slurmTask, nil
}

func parseShard(text string) (work.Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return work.Shard{}, fmt.Errorf("write I/N with I from 0 to N-1, such as 0/4, or %q", "slurm")
	}
	return work.Shard{Index: index, Count: count}, nil
}

// slurmShard numbers the tasks of a job array from 0.
func slurmShard(held []folder.Job) (work.Shard, *int, error) {
	array := map[string]int{"STEP": 1}
	for _, name := range []string{"ID", "MIN", "MAX", "STEP", "COUNT"} {
		variable := "SLURM_ARRAY_TASK_" + name
		text := os.Getenv(variable)
		if text == "" && (name == "STEP" || name == "COUNT") {
			continue
		}
		n, err := strconv.Atoi(text)
		if err != nil || n < 0 {
			return work.Shard{}, nil, fmt.Errorf("%s is %q, so this is not a task of a job array: submit with sbatch --array, or give I/N", variable, text)
		}
		array[name] = n
	}
	task, first, last, step := array["ID"], array["MIN"], array["MAX"], max(1, array["STEP"])
	spanned := (last-first)/step + 1
	count, counted := array["COUNT"]
	if !counted {
		count = spanned
	}
	// To repeat some tasks, people submit a smaller array of just those.
	if n := len(held); n > 0 && held[n-1].SlurmTask != nil && *held[n-1].SlurmTask == task && count < held[n-1].Shards {
		return work.Shard{Index: held[n-1].Shard, Count: held[n-1].Shards}, &task, nil
	}
	if count != spanned || task < first || task > last || (task-first)%step != 0 {
		return work.Shard{}, nil, fmt.Errorf("task %d is not one of %d evenly spaced tasks from %d to %d: use --array=FIRST-LAST or FIRST-LAST:STEP, or give I/N", task, count, first, last)
	}
	return work.Shard{Index: (task - first) / step, Count: count}, &task, nil
}

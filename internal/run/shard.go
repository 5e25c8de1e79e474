package run

import (
	"fmt"
	"strconv"
	"strings"

	"membrane/internal/run/folder"
	"membrane/internal/run/work"
)

const maxShards = 100_000

// chooseShard reads the parameter shard, and gives the Slurm task if that chose it. Out is
// the run folder, or "", and held are the jobs that it holds already.
func chooseShard(text, out string, held []folder.Job) (shard work.Shard, slurmTask *int, err error) {
	word := strings.ToLower(strings.TrimSpace(text))
	switch array, named := strings.CutPrefix(word, "slurm:"); {
	case word == "":
		return work.Shard{}, nil, nil
	case word == "slurm":
		shard, slurmTask, err = slurmShard(out, held)
	case named:
		shard, slurmTask, err = shardInArray(array)
	default:
		shard, err = parseShard(text)
	}
	if err == nil && shard.Count > maxShards {
		err = errTooManyShards
	}
	if err != nil {
		return work.Shard{}, nil, work.BadInput("{shard} %s: %w", text, err)
	}
	if shard.Count == 1 {
		shard = work.Shard{}
	}
	return shard, slurmTask, nil
}

var errTooManyShards = fmt.Errorf("the limit is %d shards", maxShards)

func parseShard(text string) (work.Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(strings.TrimSpace(before))
	count, countErr := strconv.Atoi(strings.TrimSpace(after))
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return work.Shard{}, fmt.Errorf("write I/N with I from 0 to N-1, such as 0/4, or %q", "slurm")
	}
	return work.Shard{Index: index, Count: count}, nil
}

package run

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"membrane/internal/run/folder"
	"membrane/internal/run/work"
)

const nameTheArray = "name the whole array, as in {shard=slurm:0-7}, or give I/N"

var (
	digits    = regexp.MustCompile(`\d+`)
	taskRange = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d{0,8}))?)?$`)
)

// arrayVariable reads SLURM_ARRAY_TASK_NAME.
func arrayVariable(name string) (int, error) {
	variable := "SLURM_ARRAY_TASK_" + name
	n, err := strconv.ParseUint(os.Getenv(variable), 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%s is %q, so this is not a task of a job array: submit with sbatch --array, or give I/N", variable, os.Getenv(variable))
	}
	return int(n), nil
}

// shardInArray gives this task's place in an array, written as for sbatch --array.
func shardInArray(array string) (work.Shard, *int, error) {
	var tasks []int
	list, _, _ := strings.Cut(array, "%") // a limit on the tasks that run at once
	for item := range strings.SplitSeq(list, ",") {
		parts := taskRange.FindStringSubmatch(strings.TrimSpace(item))
		if parts == nil {
			return work.Shard{}, nil, fmt.Errorf("write the array as for sbatch, such as slurm:0-7, slurm:1-9:2 or slurm:0,2,5")
		}
		first, _ := strconv.Atoi(parts[1])
		last, _ := strconv.Atoi(cmp.Or(parts[2], parts[1]))
		step, _ := strconv.Atoi(cmp.Or(parts[3], "1"))
		for task := first; task <= last; task += step {
			if tasks = append(tasks, task); len(tasks) > maxShards {
				return work.Shard{}, nil, errTooManyShards
			}
		}
	}
	task, err := arrayVariable("ID")
	if err != nil {
		return work.Shard{}, nil, err
	}
	tasks = slices.Compact(slices.Sorted(slices.Values(tasks)))
	index := slices.Index(tasks, task)
	if index < 0 {
		return work.Shard{}, nil, fmt.Errorf("task %d is not in that array", task)
	}
	return work.Shard{Index: index, Count: len(tasks)}, &task, nil
}

// submission is what Slurm tells a task of the array that it came in.
type submission struct{ task, first, last, step, count int }

func readSubmission() (s submission, err error) {
	if s.task, err = arrayVariable("ID"); err == nil {
		if s.first, err = arrayVariable("MIN"); err == nil {
			s.last, err = arrayVariable("MAX")
		}
	}
	s.step, _ = arrayVariable("STEP") // older releases lack these two
	s.count, _ = arrayVariable("COUNT")
	s.step = max(1, s.step)
	span := s.last - s.first
	s.count = cmp.Or(s.count, span/s.step+1)
	if s.count > 1 && s.count != span/s.step+1 { // a comma list has a step of 1, whatever its spacing
		s.step = max(1, span/(s.count-1))
	}
	return s, err
}

// slurmShard numbers the tasks of a job array from 0. To repeat some tasks, people
// submit a smaller array of just those, so the folders of the first go before it.
func slurmShard(out string, held []folder.Job) (work.Shard, *int, error) {
	s, err := readSubmission()
	if err != nil {
		return work.Shard{}, nil, err
	}
	if n := len(held); n > 0 && held[n-1].SlurmTask != nil && *held[n-1].SlurmTask == s.task && s.count <= held[n-1].Shards {
		return work.Shard{Index: held[n-1].Shard, Count: held[n-1].Shards}, &s.task, nil
	}
	before, after, perTask := cutAtTask(out, s.task)
	if perTask && len(held) == 0 {
		others := otherTasks(before, after, s.count)
		switch places := placesAmong(others, s.task); {
		case len(places) == 1:
			return work.Shard{Index: places[0], Count: others[0].Shards}, &s.task, nil
		case len(places) > 1:
			return work.Shard{}, nil, fmt.Errorf("the folders beside %s belong to an array of %d tasks, but do not tell which share task %d has: %s", out, others[0].Shards, s.task, nameTheArray)
		case s.count == 1 && s.task > 1:
			return work.Shard{}, nil, fmt.Errorf("task %d came alone, and would run the whole job into %s: %s", s.task, out, nameTheArray)
		}
	}
	index := (s.task - s.first) / s.step
	if s.count != (s.last-s.first)/s.step+1 || index < 0 || index >= s.count || s.task != s.first+index*s.step {
		return work.Shard{}, nil, fmt.Errorf("the %d tasks from %d to %d are not evenly spaced: %s", s.count, s.first, s.last, nameTheArray)
	}
	return work.Shard{Index: index, Count: s.count}, &s.task, nil
}

// cutAtTask cuts a path around the last number in it that is the task's.
func cutAtTask(path string, task int) (before, after string, found bool) {
	for _, at := range slices.Backward(digits.FindAllStringIndex(path, -1)) {
		if n, err := strconv.Atoi(path[at[0]:at[1]]); err == nil && n == task {
			return path[:at[0]], path[at[1]:], true
		}
	}
	return "", "", false
}

// otherTasks gives the jobs of up to two tasks of an array of more than count,
// from the folders named before, a task's number, after. Two fix the spacing.
func otherTasks(before, after string, count int) (jobs []folder.Job) {
	dir, stem := filepath.Split(before)
	listing, _ := os.ReadDir(cmp.Or(dir, "."))
	for _, item := range listing {
		rest, alike := strings.CutPrefix(item.Name(), stem)
		number := digits.FindString(rest)
		task, err := strconv.Atoi(number)
		if !alike || err != nil || !strings.HasPrefix(rest, number) {
			continue
		}
		job, err := folder.Peek(before + number + after)
		if err != nil || job.SlurmTask == nil || *job.SlurmTask != task || job.Shards < 2 || job.Shards > maxShards {
			continue
		}
		if job.Shards <= count { // the array is whole, and its tasks need not read every folder
			break
		}
		if len(jobs) == 0 || job.Shards == jobs[0].Shards && task != *jobs[0].SlurmTask {
			if jobs = append(jobs, job); len(jobs) == 2 {
				break
			}
		}
	}
	return jobs
}

// placesAmong lists the shards that a task could have in an evenly spaced array
// whose other tasks took the given jobs.
func placesAmong(others []folder.Job, task int) (places []int) {
	if len(others) == 0 {
		return nil
	}
	for place := range others[0].Shards {
		if place == others[0].Shard {
			continue
		}
		step := (task - *others[0].SlurmTask) / (place - others[0].Shard)
		first := task - place*step
		misfits := func(job folder.Job) bool { return *job.SlurmTask != first+job.Shard*step }
		if step > 0 && first >= 0 && !slices.ContainsFunc(others, misfits) {
			places = append(places, place)
		}
	}
	return places
}

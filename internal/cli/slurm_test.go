package cli

import (
	"fmt"
	"strings"
	"testing"
)

// array sets Slurm's variables: the task's ID, and the array's MIN, MAX, STEP and COUNT.
func (y *toy) array(values string) {
	for i, name := range []string{"ID", "MIN", "MAX", "STEP", "COUNT"} {
		y.Setenv("SLURM_ARRAY_TASK_"+name, strings.Split(values, ",")[i])
	}
}

func TestShardFromSlurm(t *testing.T) {
	y := newToy(t)
	for _, second := range []string{"1,0,2,1,3", "2,1,3,1,3", "15,10,20,5,3", "4,1,8,3,", "1,0,2,,", "2,0,6,1,4"} {
		y.array(second)
		y.run("sum --shard slurm", 0)
		y.equal(second, y.stdout, "x,total\n2,20\n")
	}
	y.array(",,,,")
	y.refuses("sum --shard slurm", "not a task of a job array")
	for _, uneven := range []string{"2,1,7,1,3", "7,0,7,1,3", "4,0,4,1,4"} {
		y.array(uneven)
		y.refuses("sum --shard slurm", "evenly spaced", "slurm:0-7")
	}

	y.array("15,10,20,5,3")
	y.stopAt = 4
	y.run("sum --shard slurm --out a", 143)
	y.array("15,15,15,1,1")
	y.run("sum --shard slurm --out a", 0)
	y.equal("steps of the task submitted again", y.steps, 6)
	y.equal("results", y.read("a/results.csv"), "x,total\n2,20\n")
}

func TestShardInANamedArray(t *testing.T) {
	y := newToy(t)
	y.array("3,3,3,1,1")
	for _, array := range []string{"2-4", "1-6:2%2", "9,0,3", "1,3-4,4"} {
		y.run("sum --shard slurm:"+array, 0)
		y.equal(array, y.stdout, "x,total\n2,20\n")
	}
	y.refuses("sum --shard slurm:4-7", "task 3 is not in that array")
	y.refuses("sum --shard slurm:0-7:0", "as for sbatch")
	y.refuses("sum --shard slurm:0-999999999", "limit")
}

func TestTasksThatNeverStartedKeepTheirShares(t *testing.T) {
	const job = "sum --x 1:8:1"
	for name, submissions := range map[string][]string{
		"one alone":       {"0,0,3,1,4", "1,0,3,1,4", "2,0,3,1,4", "3,3,3,1,1"},
		"the first alone": {"1,0,2,1,3", "2,0,2,1,3", "0,0,0,1,1"},
		"one of two":      {"0,0,1,1,2", "1,1,1,1,1"},
		"uneven rest":     {"2,0,4,1,5", "3,0,4,1,5", "0,0,4,1,3", "1,0,4,1,3", "4,0,4,1,3"},
		"with a stride":   {"5,5,20,5,4", "20,5,20,5,4", "10,10,15,1,2", "15,10,15,1,2"},
	} {
		t.Run(name, func(t *testing.T) {
			y := newToy(t)
			y.run(job, 0)
			whole := y.stdout
			for _, values := range submissions {
				y.array(values)
				task, _, _ := strings.Cut(values, ",")
				y.run(fmt.Sprintf("%s --shard slurm --out k1/shard-%03s/run", job, task), 0)
			}
			y.run("merge k1/shard-*/run", 0)
			y.equal("the merge", y.stdout, whole)
			y.equal("steps of the merge", y.steps, 0)
		})
	}
}

func TestTaskWithNoKnownShareIsRefused(t *testing.T) {
	y := newToy(t)
	y.array("3,3,3,1,1")
	y.refuses("sum --shard slurm --out shard-3", "would run the whole job", "slurm:0-7")
	y.run("sum --shard slurm --out whole", 0, "takes the whole job")
	y.array("0,0,7,1,8")
	y.run("sum --shard slurm --out shard-0", 0)
	y.array("3,3,5,1,2") // of 0-7, or of 0-21:3
	y.refuses("sum --shard slurm --out shard-3", "an array of 8 tasks", "slurm:0-7")
}

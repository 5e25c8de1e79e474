package cli

import (
	"fmt"
	"os"
	"testing"
)

func (y *toy) runShards(flags string, count int) {
	for i := range count {
		y.run(fmt.Sprintf("sum %s --shard %d/%d --out s%d", flags, i, count, i), 0)
	}
}

func TestMergeGivesTheFilesOfOneRun(t *testing.T) {
	y := newToy(t)
	y.run("sum --out whole", 0)
	y.runShards("", 4) // one more than there are members
	y.equal("a shard's plot", y.read("s0/plot.png"), "absent")
	y.run("merge s3 s1 --out merged s0 s2", 0)
	y.equal("steps", y.steps, 0)
	y.equal("stderr", y.stderr, "")
	for _, name := range []string{"results.csv", "x3.npy", "plot.png"} {
		y.equal(name, y.read("merged/"+name), y.read("whole/"+name))
	}
	y.run("merge s0 s1 s2 s3", 0)
	y.equal("stdout", y.stdout, allRows)
	y.run("sum --x 1:4:1 --out merged", 0)
	y.equal("steps to grow the merged run", y.steps, 10)
}

func TestShardsGrowAndMergeAgain(t *testing.T) {
	y := newToy(t)
	y.runShards("", 2)
	y.run("merge s0 s1 --out merged", 0)
	y.runShards("--x 0:3:1 --steps 20", 2)
	y.run("merge s0 s1 --out merged", 0)
	y.equal("steps", y.steps, 0)
	y.equal("results", y.read("merged/results.csv"), "x,total\n0,0\n1,20\n2,40\n3,60\n")
}

func TestMergeNamesEveryFault(t *testing.T) {
	y := newToy(t)
	y.runShards("", 3)
	y.must(os.CopyFS("copy", os.DirFS("s1")))
	y.must(os.CopyFS("damaged", os.DirFS("s1")))
	y.must(os.Truncate("damaged/checkpoint/0000000002-done.ckpt", 200))
	y.run("sum --shard 2/3 --seed 5 --out seeded", 0)
	y.run("sum --shard 0/8 --out eighth", 0)
	y.run("once --out other", 0)
	y.stopAt = 3
	y.run("sum --shard 0/3 --out stopped", 143)

	y.refuses("merge --out m", "needs the shards")
	y.refuses("merge s0 s1 s2 --out", "needs a value")
	y.refuses("merge s1 --out m", "missing: shard 0/3, shard 2/3")
	y.refuses("merge eighth --out m", "missing: shards 1/8 to 7/8")
	y.refuses("merge s0 s1 s1 s2 --out m", "repeated: shard 1/3")
	y.refuses("merge s0 damaged s2 --out m", "unfinished: shard 1/3", "cut short")
	y.refuses("merge s0 s1 s2 --out s0", "different job")
	y.refuses("merge seeded stopped s1 copy eighth other nowhere --out m",
		"foreign: seeded", "--seed is 5 there", "unfinished: shard 0/3 in stopped", "repeated: shard 1/3 is in both s1 and copy",
		"foreign: eighth", "foreign: other", "nowhere", "missing: shard 2/3")
}

func TestMergeExpandsWildcards(t *testing.T) {
	y := newToy(t)
	for i := range 2 {
		y.run(fmt.Sprintf("sum --shard %d/2 --out run[1]/shard-%d", i, i), 0)
	}
	y.write("run[1]/shard-0.log", "")
	y.Setenv("SCRATCH", "run[1]")
	for _, pattern := range []string{"%SCRATCH%/shard-*", "run[1]/shard-*", "run*/shard-?/", "*/shard-[01]", "run[1]/shard-0 */*1"} {
		y.run("merge "+pattern, 0)
		y.equal(pattern, y.stdout, allRows)
	}
	y.refuses("merge elsewhere/shard-*", "no folder matches elsewhere/shard-*")
}

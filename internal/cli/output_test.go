package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	firstRow = "x,total\n1,10\n"
	allRows  = firstRow + "2,20\n3,30\n"
)

func TestExitCodesAndPrinting(t *testing.T) {
	y := newToy(t)
	y.run("sum --x -0.5,2 --format json", 0)
	y.equal("stdout", y.stdout, "[\n  {\"x\": -0.5, \"total\": -5},\n  {\"x\": 2, \"total\": 20}\n]\n")
	y.run("sum --x 13 --out failed", 3, "did not converge")
	y.equal("results", y.read("failed/results.csv"), "x,total\n13,130\n")
	y.stopAt = 15
	y.run("sum", 143, "signal 15")
	y.equal("stdout", y.stdout, firstRow)
	y.refuses("sum --x 1 --x 2", "one list")
	y.refuses("sum --out --quiet", "needs a value")
	y.refuses("sum --out=", "empty")
	y.refuses("sum --checkpoint-every 5", "unit")
	y.refuses("once --shard 0/2", "one piece")
}

func TestResumeRepeatsNoWork(t *testing.T) {
	y := newToy(t)
	y.stopAt = 15
	y.run("sum --out a", 143, "the same command goes on")
	y.equal("results", y.read("a/results.csv"), "absent")
	y.equal("partial results", y.read("a/results.partial.csv"), firstRow)
	y.run("sum --out a --threads 1", 0, "resuming")
	y.equal("steps", y.steps, 15)
	y.equal("results", y.read("a/results.csv"), allRows)
	y.equal("partial results", y.read("a/results.partial.csv"), "absent")
	y.equal("plot", y.read("a/plot.png"), "[[1 10] [2 20] [3 30]]")
	y.run("sum --out a --quiet", 0)
	y.equal("steps", y.steps, 0)
	y.equal("stderr", y.stderr, "")
	y.equal("stdout", y.stdout, allRows)
	y.run("sum --out a --no-plots", 0)
	y.equal("the plot drawn before", y.read("a/plot.png"), "[[1 10] [2 20] [3 30]]")
	y.run("sum --out b --no-plots", 0)
	y.equal("an unwanted plot", y.read("b/plot.png"), "absent")
}

func TestGrowthReusesWorkAndSetsTheOldResultAside(t *testing.T) {
	y := newToy(t)
	y.run("sum --out a", 0)
	y.stopAt = 1
	y.run("sum --out a --x 4,3,2,1 --steps 11 --error 0.5", 143)
	y.equal("results", y.read("a/results.csv"), "absent")
	y.equal("previous results", y.read("a/results.previous.csv"), allRows)
	y.run("sum --out a --x 4,3,2,1 --steps 11 --error 0.5", 0)
	y.equal("steps", y.steps, 13)
	y.equal("results", y.read("a/results.csv"), "x,total\n4,44\n3,33\n2,22\n1,11\n")
	y.equal("previous results", y.read("a/results.previous.csv"), "absent")
	y.equal("the smaller job's array", y.read("a/x3.npy"), "absent")
}

func TestDifferentJobIsRefused(t *testing.T) {
	y := newToy(t)
	y.run("sum --out a", 0)
	y.refuses("sum --out a --seed 2", "different job", "--seed is unset there, not 2")
	y.refuses("sum --out a --x 1,3,4", "must keep 2")
	y.refuses("sum --out a --steps 9", "may rise but not fall")
	y.refuses("sum --out a --error 2", "may fall but not rise")
	y.refuses("sum --out a --shard 0/2", "the whole job, not shard 0/2")
	y.refuses("once --out a", "a run of sum")

	y.edit("a/run.json", `"seed": null`, `"seed": 2`)
	y.refuses("sum --out a --seed 2", "different job")
	y.must(os.Remove("a/.lock"))
	y.refuses("sum --out a --seed 2", "different job")

	y.run("once --out b", 0)
	y.run("once --out b", 0)
	y.refuses("once --out b --seed 2", "different job")
}

func TestCheckpointOfAnotherJobIsNeverUsed(t *testing.T) {
	y := newToy(t)
	y.run("sum --out a", 0)
	y.run("sum --out b --seed 2", 0)
	y.write("a/checkpoint/0000000001-done.ckpt", y.read("b/checkpoint/0000000002-done.ckpt"))
	y.refuses("sum --out a", "--seed is 2 there")
}

func TestNewerFormatIsRefused(t *testing.T) {
	y := newToy(t)
	y.run("sum --out a", 0)
	y.run("sum --out b", 0)
	y.edit("a/run.json", `"format_version": 2`, `"format_version": 3`)
	y.edit("b/checkpoint/0000000002-done.ckpt", "MEMBRANE\x02", "MEMBRANE\x03")
	y.refuses("sum --out a", "format version 3")
	y.refuses("sum --out b", "format version 3")
}

func TestFolderInUseIsRefused(t *testing.T) {
	y := newToy(t)
	y.during = func() {
		other := &toy{T: t}
		other.refuses("sum --out a", "in use by a running process")
		other.refuses("merge a", "unfinished", "running process")
	}
	y.run("sum --out a", 0)
}

func TestOtherPeoplesFilesAreSafe(t *testing.T) {
	y := newToy(t)
	y.write("a/results.csv", "mine")
	y.write("b/run.json", "{}")
	y.write("c/job.log", "mine")
	y.refuses("sum --out a", "not a run folder")
	y.refuses("sum --out b", "not written by membrane")
	y.refuses("sum --out c/job.log", "cannot use the folder")
	y.refuses("sum --out c/job.log/below", "cannot use the folder")
	y.equal("steps", y.steps, 0)
	y.run("sum --out c", 0)
	y.equal("the log", y.read("c/job.log"), "mine")
}

func TestBadInputLeavesNoFolder(t *testing.T) {
	y := newToy(t)
	y.refuses("sum --out a --steps 0", "no steps")
	y.refuses("sum --out a --shard 2/2", "0 to N-1")
	y.refuses("sum --out a --late-refusal", "refused late")
}

func TestDamageIsNamedAndOvercome(t *testing.T) {
	y := newToy(t)
	y.stopAt = 15
	y.run("sum --out a --checkpoint-every 1ns", 143)
	states, _ := filepath.Glob("a/checkpoint/*-state.ckpt")
	y.edit(states[1], `"x=2"`, `"x=3"`)
	y.must(os.Truncate("a/run.json", 20))
	y.run("sum --out a", 0, states[1], "checksum", "last good state", "run.json")
	y.equal("steps", y.steps, 16)
	y.equal("results", y.read("a/results.csv"), allRows)
}

func TestInputAsPeopleTypeIt(t *testing.T) {
	y := newToy(t)
	y.Setenv("HOME", "home")
	y.Setenv("USERPROFILE", "home")
	y.run("sum --x -0.9:0.1:0.9", 0, "--x", "-0.9:0.9:0.1")
	y.write("job.toml", "out = '~/sweep'\nx = '0,5'")
	y.run("sum --config job.toml", 0, "0.5")
	y.equal("results", y.read("home/sweep/results.csv"), "x,total\n0,0\n5,50\n")
	y.write("job.toml", `out = "runs\test\new"`)
	y.refuses("sum --config job.toml", "control character")
}

func TestParameterFiles(t *testing.T) {
	y := newToy(t)
	y.write("job.toml", "X = '1:3:1'\nsteps = 5.0\nout = 'a'\nshard = '1/2'\ncheckpoint_every = '1m'")
	y.run("sum --config job.toml --steps 10", 0)
	y.equal("results", y.read("a/results.csv"), "x,total\n2,20\n")

	before := y.snapshot()
	y.run("sum --config a/run.json", 0, "whole job")
	y.equal("stdout", y.stdout, allRows)
	y.equal("files", y.snapshot(), before)

	y.run("sum --seed 9007199254740993 --out b", 0)
	y.run("sum --config b/run.json --out b", 0)
	y.equal("an exact seed", strings.Count(y.read("b/run.json"), "9007199254740993"), 2)

	y.refuses("once --config a/run.json", `for the command "sum"`)
	y.refuses("sum --config nowhere.toml", "nowhere.toml")
	for text, cause := range map[string]string{
		"stpes = 1": `"steps"`, "steps = 1.5": "whole", "x = []": "empty", "error = nan": "finite",
		"config = 'a'": "another", "# nothing": "empty", `{"steps": null}`: "missing",
	} {
		y.write("bad.toml", text)
		y.refuses("sum --config bad.toml", cause)
	}
}

// Package released holds the program to what its last release did, by running both.
// `make check-released` builds the two and names them; without that the tests skip.
package released

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// recordedCalls cover every released command, method, sampler, status and exit code.
var recordedCalls = []string{
	"relax",
	"relax --k 0.1,0.05 --v 0,0.5,-0.5,0.5,1.2",
	"relax --k 0.05 --v 0,0.5,0.95 --method newton --half-width 14",
	"relax --k 0.1 --v 0.5,1.2 --past-critical --duration 0.5 --dt 0.1 --tol 1e-5",
	"relax --k 0.1 --v 0.3,0.6 --max-steps 100",
	"relax --k 0.1,0.05 --v 0.1:0.7:0.2 --shard 1/3",
	"tension",
	"tension --v -0.3,0,0.999,1.5",
	"tension --gap 1e-2,1e-4,1e-8 --method shoot",
	"constants",
	"constants --delta0 2 --delta-i 0.05",
	"predict",
	"predict --delta0 2 --delta-i 0.05 --x -3000:3000:1000 --t 400,800",
	"front --k 0.2,0.1",
	"front --k 0.1 --t 10,1500 --init otoc --dt 0.05",
	"saddle",
	"saddle --k 0.1 --x -8,0,60 --t 10,20 --refine 2 --tol 1e-7",
	"saddle --k 0.1 --x 0,4 --t 10,20 --observable state",
	"saddle --k 0 --x 0,4 --t 10",
	"saddle --k 0.1 --x 8,12 --t 20 --max-sweeps 2",
	"strings",
	"strings --k 0.2 --sites 30 --start 3,4,9 --t 0,0.01,4 --replicas 9000 --seed 7",
	"strings --k 0.2 --t 1,4 --replicas 500 --sampler brickwork",
	"strings --k 0.2 --t 1,4 --replicas 20000 --shard 1/2",
	"strings --sites 10 --t 1,2 --sampler master",
	"butterfly --k 1,0.5,0 --error 0.01 --seed 3",
	"butterfly --k 0.5,0.2 --error 0.01 --sampler brickwork --replicas 200 --depth 8",
	"purity",
	"purity --k 0.1 --sites 40 --cut 18 --x -2,0,20 --t 1,5 --seed 5",
	"purity --k 0.1 --x 0,2 --t 1,5 --replicas 2000 --sampler brickwork",
	"purity --k 0.3 --sites 10 --x 0,1 --t 1,2 --sampler master",
	"figures --only static-wall,tension",
	"bench --kernel front --repeats 1 --seconds 0.001",
	"devices",
	"selftest",

	"relax --k 0.9 --v 0 --no-plots",
	"front --k 0.1 --t 0.01 --no-plots",

	"relax --k -1",
	"relax --v 0,05",
	"relax --backend cuda",
	"tension --v 0.5 --gap 0.1",
	"constants --delta0 0",
	"predict --t -1",
	"front --init wall",
	"saddle --x 0.5",
	"strings --sampler master --sites 40",
	"butterfly --error 0",
	"purity --shard 2/2",
	"figures --only none",
	"merge nowhere",
	"nonsense",
}

// allowances say what may differ from the release. All else must have the same text.
var allowances = []allowance{
	// Iterated values, and those that a formula gives to within rounding.
	{calls: "^relax", names: "g|energy", within: 1e-7},
	{calls: "^relax", names: "slope|separation|theta_.*|phi_.*", within: 1e-4},
	{calls: "^tension", names: "g|slope", within: 1e-12},
	{calls: "^tension", names: "log_excess|separation", within: 1e-6},
	{calls: "^(constants|predict)", names: "value|s2|s2_state|otoc_action", within: 1e-12},
	{calls: "^front", names: "v_over_vc|scheme_v_over_vc|log_coefficient|decay_rate", within: 1e-9},
	{calls: "^saddle", names: "action", within: 1e-5},
	{calls: "^saddle", names: "hamiltonian|berry|boundary|z_.*|zbar_.*", within: 1e-4},
	{calls: "--sampler master", names: "density|otoc|left|right|size|purity|s2", within: 1e-12},

	// How an iteration went, what was timed, and prose.
	{calls: "^relax", names: "steps|c_.*", within: anything},
	{calls: "^tension", names: ".*_err", within: anything},
	{calls: "^saddle", names: "sweeps|residual", within: anything},
	{calls: "^bench", names: "rate|spread|speedup|peak_fraction|seconds|build", within: anything},
	{calls: "^(selftest|constants)", names: "detail|meaning", within: anything},

	// Corrections: the errors of rare events were far too small,
	{calls: "^(strings|purity)", unless: "--sampler master", names: ".*_err", within: anything},
	// that of D made no allowance for its skew,
	{calls: "^butterfly", names: "diffusion_err", within: 0.2},
	// a wall that had lost its symmetry passed for converged,
	{calls: "^relax --k 0.9 --v 0 ", names: "exit|status|g|slope|energy|separation", within: withdrawn},
	// and a row gave the time that was asked for, not the one that was reached.
	{calls: "^front --k 0.1 --t 0.01 ", names: "t", within: anything},
	{calls: "^front", names: "t", within: 1e-5},

	// A method that is left out is now automatic, since K decides.
	{calls: "^tension", unless: "--method", names: "run.json.parameters.method", within: withdrawn},
}

// listings may gain rows.
var listings = regexp.MustCompile(`^(constants|bench|devices|selftest)`)

func TestRecordedCalls(t *testing.T) {
	for _, line := range recordedCalls {
		t.Run(line, func(t *testing.T) {
			c := newComparison(t, line)
			c.runs(c.run(*released, line+" --out old"), c.run(*current, line+" --out new"))
			c.folders("old", "new")
		})
	}
}

// A released run.json is a parameter file, and JSON has the columns of CSV.
func TestParameterFilesAndJSON(t *testing.T) {
	for _, job := range resumableJobs {
		t.Run(job.small, func(t *testing.T) {
			c := newComparison(t, job.small)
			c.run(*released, job.small+" --no-plots --out old").succeeds()
			again := strings.Fields(job.small)[0] + " --format json --config " + filepath.Join("old", "run.json")
			c.tables("stdout", c.parseJSON(c.run(*released, again).succeeds().stdout), c.parseJSON(c.run(*current, again).succeeds().stdout))
		})
	}
}

func TestEveryCommandKeepsItsFlags(t *testing.T) {
	c := newComparison(t, "")
	flags := regexp.MustCompile(`(?m)^ +(--[\w-]+)\s`)
	for command := range strings.FieldsSeq("relax tension constants predict front saddle strings butterfly purity figures bench devices selftest merge") {
		help := c.run(*current, command+" --help").succeeds().stdout
		found := flags.FindAllStringSubmatch(c.run(*released, command+" --help").succeeds().stdout, -1)
		if len(found) == 0 {
			t.Errorf("no flags were found in the released help of %s", command)
		}
		for _, flag := range found {
			if !regexp.MustCompile(`(?m)^ +` + flag[1] + `[\s,]`).MatchString(help) {
				t.Errorf("%s has lost %s", command, flag[1])
			}
		}
	}
	for _, line := range []string{"completion bash", "completion zsh", "completion fish", "--version", "help"} {
		if !strings.Contains(c.run(*current, line).succeeds().stdout, "membrane") {
			t.Errorf("%s does not name the program", line)
		}
	}
}

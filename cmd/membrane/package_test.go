package main

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"membrane"
	"membrane/internal/jobs"
	"membrane/internal/report/table"
	"membrane/internal/run"
)

// agree holds a Go function equal to a command line: both record the same parameters
// and the same table, and each field of a result, in the pairs "Field=column", is its column.
func agree[J, R any](t *testing.T, line string, function func(context.Context, J, membrane.Options) ([]R, error), job J, pairs string) {
	t.Run(line, func(t *testing.T) {
		t.Parallel()
		declared, _ := run.Find(jobs.All(), strings.Fields(line)[0])
		for _, p := range declared.Params {
			if !slices.ContainsFunc(reflect.VisibleFields(reflect.TypeOf(job)), func(f reflect.StructField) bool {
				return strings.Split(f.Tag.Get("param"), ",")[0] == p.Name
			}) {
				t.Errorf("%T has no field for --%s", job, p.Name)
			}
		}
		fromGo, fromCommand := t.TempDir(), t.TempDir()
		results, err := function(t.Context(), job, membrane.Options{Out: fromGo, NoPlots: true})
		if err != nil {
			t.Fatal(err)
		}
		printed := invoke(t, line+" --no-plots --out", fromCommand)
		if got, want := savedRun(t, fromGo), savedRun(t, fromCommand); !reflect.DeepEqual(got, want) {
			t.Errorf("Go saved %v, and the command %v", got, want)
		}
		for pair := range strings.FieldsSeq(pairs) {
			path, column, _ := strings.Cut(pair, "=")
			if got, want := cellsOf(reflect.ValueOf(results), strings.Split(path, ".")), printed.column(column); len(got) == 0 || !slices.Equal(got, want) {
				t.Errorf("%s is %v, and the column %s is %v", path, got, column, want)
			}
		}
	})
}

func savedRun(t *testing.T, dir string) (record struct{ Parameters, SHA256 map[string]any }) {
	data, err := os.ReadFile(filepath.Join(dir, "run.json"))
	if err := errors.Join(err, json.Unmarshal(data, &record)); err != nil {
		t.Fatal(err)
	}
	return record
}

// cellsOf follows a path of fields, through every slice on the way.
func cellsOf(v reflect.Value, path []string) (cells []string) {
	switch {
	case v.Kind() == reflect.Slice:
		for _, item := range v.Seq2() {
			cells = append(cells, cellsOf(item, path)...)
		}
		return cells
	case len(path) > 0:
		return cellsOf(v.FieldByName(path[0]), path[1:])
	}
	return []string{table.Text(v.Interface())}
}

func TestEachGoFunctionEqualsItsCommand(t *testing.T) {
	const wall = "K=k V=v_over_vc Status=status G=g Slope=slope Energy=energy Separation=separation Sites=sites Steps=steps"
	agree(t, "relax --k 0.2,0.3 --v 0,0.5 --dt 0.05 --tol 1e-4 --half-width 9 --max-steps 100000", membrane.Relax,
		membrane.RelaxJob{K: []float64{0.2, 0.3}, V: []float64{0, 0.5}, Dt: 0.05, Tolerance: 1e-4, HalfWidth: 9, MaxSteps: 100000}, wall)
	agree(t, "relax --k 0.2 --v 0.3 --method newton", membrane.Relax,
		membrane.RelaxJob{K: []float64{0.2}, V: []float64{0.3}, Method: membrane.MethodNewton}, wall)
	agree(t, "relax --k 0.2 --v 1.1 --past-critical --duration 0.5", membrane.Relax,
		membrane.RelaxJob{K: []float64{0.2}, V: []float64{1.1}, PastCritical: true, Duration: 0.5}, wall)

	const bound = "V=v_over_vc Gap=gap Status=status G=g Slope=slope LogExcess=log_excess Separation=separation"
	agree(t, "tension --v 0.3,-0.8,1.2", membrane.Tension, membrane.TensionJob{V: []float64{0.3, -0.8, 1.2}}, bound)
	agree(t, "tension --gap 0.01 --method shoot", membrane.Tension, membrane.TensionJob{Gap: []float64{0.01}, Method: membrane.MethodShoot}, bound)

	const prediction = "K=k X=x T=t S2=s2 StateS2=s2_state OTOCAction=otoc_action"
	agree(t, "predict --delta0 2 --delta-i 0.05 --x 0,900 --t 400,800", membrane.Predict,
		membrane.PredictJob{Delta0: 2, DeltaI: 0.05, X: []float64{0, 900}, T: []float64{400, 800}}, prediction)
	agree(t, "predict --k 0.01,0.02 --x 100 --t 900", membrane.Predict,
		membrane.PredictJob{K: []float64{0.01, 0.02}, X: []float64{100}, T: []float64{900}}, prediction)

	agree(t, "front --k 0.2 --t 10,300 --init otoc --dt 0.05", membrane.Front,
		membrane.FrontJob{K: []float64{0.2}, T: []float64{10, 300}, Init: membrane.InitOTOC, Dt: 0.05},
		"K=k T=t Status=status V=v_over_vc SchemeV=scheme_v_over_vc LogCoefficient=log_coefficient")

	const saddle = "X=x T=t Status=status Action=action Hamiltonian=hamiltonian Berry=berry Boundary=boundary"
	agree(t, "saddle --k 0.2 --x 0,4 --t 3,5 --refine 2 --tol 1e-5 --max-sweeps 900", membrane.Saddle,
		membrane.SaddleJob{K: 0.2, X: []float64{0, 4}, T: []float64{3, 5}, Refine: 2, Tolerance: 1e-5, MaxSweeps: 900}, saddle)
	agree(t, "saddle --k 0 --x 0 --t 3 --observable state", membrane.Saddle,
		membrane.SaddleJob{X: []float64{0}, T: []float64{3}, Observable: membrane.ObservableState}, saddle)

	agree(t, "strings --k 0.3 --sites 12 --start 2,5 --t 0.5,1 --replicas 9000 --seed 0", membrane.Strings,
		membrane.StringsJob{Sampling: membrane.Sampling{Replicas: 9000}, K: 0.3, Sites: 12, Start: []int{2, 5}, Times: []float64{0.5, 1}},
		"Density.Value=density Density.Err=density_err OTOC.Value=otoc OTOC.Err=otoc_err Left.Value=left Left.Err=left_err Right.Value=right Right.Err=right_err")
	agree(t, "purity --k 0.3 --sites 12 --cut 4 --x -1,2 --t 0.5,1 --replicas 2000 --seed 7 --sampler brickwork", membrane.Purity,
		membrane.PurityJob{Sampling: membrane.Sampling{Sampler: membrane.SamplerBrickwork, Replicas: 2000, Seed: 7}, K: 0.3, Sites: 12, Cut: new(4), X: []int{-1, 2}, Times: []float64{0.5, 1}},
		"X=x T=t Purity.Value=purity Purity.Err=purity_err S2.Value=s2 S2.Err=s2_err Replicas=replicas")
	agree(t, "purity --k 0.3,0.5 --x 3 --t 4 --method guided --error 0.2 --seed 0", membrane.Purity,
		membrane.PurityJob{Ks: []float64{0.3, 0.5}, X: []int{3}, Times: []float64{4}, Method: membrane.MethodGuided, Error: 0.2},
		"K=k Status=status Purity.Value=purity Purity.Err=purity_err S2.Value=s2 S2.Err=s2_err Replicas=replicas")
	agree(t, "purity --k 0.3 --sites 8 --x 1,2 --width 2,3 --t 1 --observable state --sampler master --seed 0", membrane.Purity,
		membrane.PurityJob{
			Sampling: membrane.Sampling{Sampler: membrane.SamplerMaster}, K: 0.3, Sites: 8, X: []int{1, 2}, Widths: []int{2, 3}, Times: []float64{1}, Observable: membrane.ObservableState,
		}, "X=x Width=width S2.Value=s2")
	agree(t, "butterfly --k 1,0.5 --error 0.05 --depth 9 --replicas 128 --seed 3 --sampler brickwork", membrane.Butterfly,
		membrane.ButterflyJob{Sampling: membrane.Sampling{Sampler: membrane.SamplerBrickwork, Replicas: 128, Seed: 3}, K: []float64{1, 0.5}, Error: 0.05, Depth: 9},
		"K=k V.Value=v_over_vc V.Err=v_over_vc_err Diffusion.Value=diffusion Diffusion.Err=diffusion_err Replicas=replicas")
}

func TestConstantsInGoEqualTheCommand(t *testing.T) {
	s, err := membrane.Constants(2, 0.05)
	got := []float64{s.CriticalSpeed, s.EntanglementSpeed, s.Length, s.Time, s.G0, s.Curvature}
	if want := invoke(t, "constants --delta0 2 --delta-i 0.05").exits(0).floats("value"); err != nil || !slices.Equal(got, want[:len(got)]) {
		t.Errorf("Go gives %v, %v, and the command %v", got, err, want)
	}
}

func TestGoShardsMergeAndSpeakOfFields(t *testing.T) {
	dir, job := t.TempDir(), membrane.RelaxJob{K: []float64{0.2}, V: []float64{0, 0.3, 0.6}}
	for i, shard := range []string{"0/2", "1/2"} {
		walls, err := membrane.Relax(t.Context(), job, membrane.Options{Out: filepath.Join(dir, "shard-"+shard[:1]), Shard: shard, Threads: 20000})
		if err != nil || len(walls) == 0 || len(walls) == 3 {
			t.Fatalf("shard %d gives %d walls, and %v", i, len(walls), err)
		}
	}
	merged := filepath.Join(dir, "merged")
	if err := membrane.Merge(t.Context(), []string{filepath.Join(dir, "shard-*")}, membrane.Options{Out: merged, NoPlots: true}); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(filepath.Join(merged, "results.csv")); string(got) != invoke(t, "relax --k 0.2 --v 0,0.3,0.6").stdout {
		t.Errorf("the merge gives:\n%s", got)
	}
	for field, bad := range map[string]membrane.RelaxJob{
		"Tolerance": {K: job.K, V: job.V, Tolerance: -1}, "Dt": {K: job.K, V: job.V, Dt: math.NaN()},
		"HalfWidth": {K: job.K, V: job.V, HalfWidth: 3}, "V": {K: job.K},
	} {
		_, err := membrane.Relax(t.Context(), bad, membrane.Options{Out: merged})
		if !errors.Is(err, membrane.ErrBadInput) || !strings.Contains(err.Error(), field) || strings.ContainsAny(strings.ReplaceAll(err.Error(), "--", "{"), "{}") {
			t.Errorf("a bad %s gives: %v", field, err)
		}
	}
}

//go:build cuda

package gpu

import (
	"errors"
	"reflect"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/solvers/fronts"
	"membrane/internal/solvers/saddles"
)

func TestFrontsThatDoNotFitTogetherTakeTurns(t *testing.T) {
	emulate(t, map[string]any{"MEMORY": 6000})
	job := fronts.Job{K: []float64{0.5, 0.55, 0.6, 0.65, 0.7, 0.75}, T: []float64{20}}
	want, err := fronts.Solve(t.Context(), portable(t), job, work.Env{})
	must(t, err)
	got, err := fronts.Solve(t.Context(), open(t), job, work.Env{})
	must(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Error("the waves differ from the CPU's")
	}
}

func TestSaddlesThatDoNotFitTogetherTakeTurns(t *testing.T) {
	emulate(t, map[string]any{"MEMORY": 120000, "DEVICES": 2})
	b := open(t)
	job := saddles.Job{K: []float64{0.2}, X: []float64{0, 1, 2, 3, 4, 5, 1000}, T: []float64{1}}
	want, err := saddles.Solve(t.Context(), portable(t), job, work.Env{})
	must(t, err)
	got, err := saddles.Solve(t.Context(), b, job, work.Env{})
	must(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Error("the saddle points differ from the CPU's")
	}

	job.X, job.T = []float64{0}, []float64{1, 100}
	got, err = saddles.Solve(t.Context(), b, job, work.Env{})
	if !errors.Is(err, work.ErrBadInput) || len(got) != 1 {
		t.Errorf("a slab too large for the GPU gave %d results and the error %v", len(got), err)
	}
}

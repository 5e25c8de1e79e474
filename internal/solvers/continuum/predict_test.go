package continuum

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
)

func TestCurvature(t *testing.T) {
	response, err := LinearResponse()
	curvature := response.Curvature
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the curvature", curvature, 1.3018213, 5e-8) // from an independent solution of the β equation
	// slope/2a = c + O(a²), and Richardson's rule removes that term.
	rows := solveAll(t, Collocation, AtVelocity, 1e-3, 2e-3)
	near(t, "the curvature of g", (4*rows[0].Slope/2e-3-rows[1].Slope/4e-3)/3, curvature, 1e-9)
}

func predictor(t *testing.T, c Couplings) *Predictor {
	t.Helper()
	p, err := NewPredictor(t.Context(), Grid{c, []float64{0}, []float64{0}}, work.Env{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestInterpolationFollowsTheBoundState(t *testing.T) {
	curve := predictor(t, Couplings{1, 0.01}).excess
	var gaps []float64
	for gap := 1.0; gap > 1e-6; gap *= 0.87 {
		gaps = append(gaps, gap)
	}
	for _, row := range solveAll(t, Collocation, AtGap, gaps...) {
		near(t, fmt.Sprint("log excess at a gap of ", row.Gap), curve.at(row.Gap), row.LogExcess, 1e-10)
	}
}

func TestPredictionsInGeneralUnits(t *testing.T) {
	const delta0, deltaI, time = 3, 0.06, 5000
	const cone = 16 * math.Sqrt2 * delta0 * deltaI * time
	p := predictor(t, Couplings{delta0, deltaI})
	near(t, "l", p.Length(), 50, 1e-13)
	near(t, "v_c τ/l", p.CriticalSpeed()*p.Time()/p.Length(), units.Speed, 1e-13)

	rest := p.At(0, time)
	near(t, "the state's S₂", rest.State, 2*delta0*deltaI*time, 1e-12)
	near(t, "the operator's S₂ at X = 0", rest.Operator, rest.State, 1e-8)

	const g = 0.51640380147 // at v = v_c/2, from the reference table
	half := p.At(-cone/2, time)
	near(t, "S₂ at −v_c/2", half.Operator/(units.Entropy*cone), g, 1e-11)
	near(t, "the action at −v_c/2", half.OTOCAction/(units.Entropy*cone), g-0.5, 1e-11)
	near(t, "ln action at a gap of 1e-4", math.Log(p.At(0.9999*cone, time).OTOCAction/(units.Entropy*cone)), -228.1421086, 1e-6)

	edge := p.CriticalSpeed() * time
	for _, x := range []float64{edge * (1 - 1e-6), edge * (1 - 1e-9), math.Nextafter(edge, 0), edge, -2 * edge} {
		if got, want := p.At(x, time), (Prediction{math.Abs(x) < edge, units.Entropy * math.Abs(x), rest.State, 0}); got != want {
			t.Errorf("X = %v: %+v, want %+v", x, got, want)
		}
	}
	if got := p.At(0, 0); got != (Prediction{}) {
		t.Errorf("at the origin: %+v", got)
	}
}

func TestWarningsOutsideTheRange(t *testing.T) {
	for _, c := range []struct {
		deltaI, time float64
		want         string
	}{{0.1, 100, ""}, {0.1, 99, "below τ"}, {0.5, 100, "not small"}} {
		var notes string
		env := work.Env{OnNote: func(text string) { notes += text }}
		_, err := NewPredictor(t.Context(), Grid{Couplings{1, c.deltaI}, []float64{0}, []float64{1e6, c.time}}, env)
		if err != nil || !strings.Contains(notes, c.want) || (notes == "") != (c.want == "") {
			t.Errorf("%+v: notes %q, error %v", c, notes, err)
		}
	}
}

func TestBadGridsAreRefused(t *testing.T) {
	good, one, many := Couplings{1, 0.1}, []float64{1}, make([]float64, 4000)
	for i, grid := range []Grid{
		{Couplings{0, 1}, one, one},
		{Couplings{-1, -1}, one, one},
		{Couplings{1, math.NaN()}, one, one},
		{Couplings{1, 1e-200}, one, one},
		{Couplings{math.Inf(1), 1}, one, one},
		{good, nil, one},
		{good, many, many},
		{good, []float64{math.NaN()}, one},
		{good, one, []float64{-1}},
		{good, one, []float64{1e308}},
	} {
		if _, err := NewPredictor(t.Context(), grid, work.Env{}); !errors.Is(err, work.ErrBadInput) {
			t.Errorf("grid %d: error %v", i, err)
		}
	}
}

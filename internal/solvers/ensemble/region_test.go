package ensemble

import (
	"fmt"
	"math"
	"testing"

	"membrane/internal/solvers/region"
	"membrane/internal/solvers/units"
	"membrane/internal/support/reference"
)

func onState(k float64, sites int, widths, xs []int, t float64) PurityJob {
	return PurityJob{solved(), region.Layout{Observable: region.State, Sites: sites, Widths: widths}, []float64{k}, xs, []float64{t}}
}

func TestStatesMatchTheReference(t *testing.T) {
	for _, row := range reference.Rows(t, "regions") {
		if row.Text("method") != "master" {
			continue
		}
		k, sites, from, to, time := row.Float("k"), row.Int("sites"), row.Int("from"), row.Int("to"), row.Float("t")
		jobs := []PurityJob{onState(k, sites, []int{to - from}, []int{from}, time)}
		if from == 0 { // also as one cut, and as its complement
			jobs = append(jobs, onState(k, sites, nil, []int{to}, time), onState(k, sites, []int{sites - to}, []int{to}, time))
		}
		for _, job := range jobs {
			got := purities(t, job)[0].S2
			agree(t, fmt.Sprintf("%+v: S₂", job), got, Estimate{Value: row.Float("s2")})
		}
	}
}

// The empty string and the full one never change, and the other even ones end up equally
// likely. With a = 2^(|A|/2), and b likewise for the rest, that gives (a + b)/(ab + 2),
// which is the average over states of even parity.
func TestAStateEndsAsARandomOneOfEvenParity(t *testing.T) {
	const sites = 10
	for _, job := range []PurityJob{onState(1, sites, nil, []int{1, 2, 5, 6, 9}, 200), onState(1, sites, []int{1, 4, 7}, []int{1, 2}, 200)} {
		for _, p := range purities(t, job) {
			from, to := job.sitesOf(p.Point)
			a, b := math.Exp2(float64(to-from)/2), math.Exp2(float64(sites-(to-from))/2)
			agree(t, fmt.Sprintf("%+v: purity", p.Point), p.Purity, Estimate{Value: (a + b) / (a*b + 2)})
		}
	}
}

// A state's cut splits a pair or none. The identity's interval counts the sites that it does not share with its image.
func TestRegionsAtTheStart(t *testing.T) {
	for _, p := range purities(t, onState(0.3, 8, nil, []int{0, 1, 2, 5, 8}, 0)) {
		agree(t, fmt.Sprintf("the state at %+v", p.Point), p.S2, Estimate{Value: units.Entropy * float64(p.X%2)})
	}
	for _, p := range purities(t, PurityJob{solved(), region.Layout{Sites: 12, Cut: new(4), Widths: []int{1, 3}}, []float64{0.3}, []int{-4, -1, 0, 2, 5}, []float64{0}}) {
		agree(t, fmt.Sprintf("the operator at %+v", p.Point), p.S2, Estimate{Value: 2 * units.Entropy * float64(min(max(p.X, -p.X), p.Width))})
	}
}

func TestAWideIntervalHasTwoCutsAtFirst(t *testing.T) {
	const k, sites, time = 0.3, 16, 0.02
	state := onState(k, sites, nil, []int{4}, time)
	for _, one := range []PurityJob{state, {solved(), cutAt(sites, 4), state.K, []int{0}, state.Times}} {
		both := one
		both.Widths = []int{8}
		if got, cut := purities(t, both)[0].S2.Value, purities(t, one)[0].S2.Value; math.Abs(got/cut-2) > 1e-5 {
			t.Errorf("%+v: the interval has %v, and one cut %v", one.Layout, got, cut)
		}
	}
}

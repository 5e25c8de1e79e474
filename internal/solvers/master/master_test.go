package master

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"membrane/internal/run/work"
)

func evolve(t *testing.T, c Chain, env work.Env, times ...float64) []Profile {
	t.Helper()
	profiles, err := Evolve(t.Context(), Job{[]Chain{c}, times}, env)
	if err != nil {
		t.Fatal(err)
	}
	return profiles[0]
}

// At K = 0 one particle walks between reflecting ends, in cosine modes.
func TestOneParticleDiffuses(t *testing.T) {
	times := []float64{0, 1e-9, 0.3, 7, 5000}
	for _, sites := range []int{2, 3, 4, 9} {
		for n, p := range evolve(t, Chain{Sites: sites, Occupied: []int{1}}, work.Env{}, times...) {
			for i := range sites {
				want := 1 / float64(sites)
				for mode := 1; mode < sites; mode++ {
					q := math.Pi * float64(mode) / float64(sites)
					want += 2 / float64(sites) * math.Cos(1.5*q) * math.Cos((float64(i)+0.5)*q) * math.Exp(-8*(1-math.Cos(q))*times[n])
				}
				for _, got := range []float64{p.Occupied[i], p.LeftEnd[i], p.RightEnd[i]} {
					if math.Abs(got-want) > 1e-12 {
						t.Errorf("%d sites, t = %g, site %d: %g, want %g", sites, times[n], i, got, want)
					}
				}
			}
		}
	}
}

// An odd string ends up uniform over the 64 odd strings but the full one, which is frozen.
func TestTheLongestTimeIsAccurate(t *testing.T) {
	c := Chain{K: 0.7, Sites: 7, Occupied: []int{0, 1, 5}}
	for i, density := range evolve(t, c, work.Env{}, maxTicks/(4*c.clocks()))[0].Occupied {
		if math.Abs(density-31.0/63) > 1e-10 {
			t.Errorf("density %g on site %d", density, i)
		}
	}
}

func TestResultsIgnoreThreadsOtherTimesAndInterruptions(t *testing.T) {
	c := Chain{K: 0.3, Sites: 15, FairFrom: 7, FairTo: 15}
	want := evolve(t, c, work.Env{Threads: 1}, 0.2)[0]
	env, stops := work.Env{Threads: 3, Ledger: new(work.MemoryLedger)}, 0
	for ; ; stops++ {
		ctx, cancel := context.WithCancel(t.Context())
		env.OnProgress = func(float64, float64) { cancel() }
		all, err := Evolve(ctx, Job{[]Chain{c}, []float64{0.1, 0.2, 0.3}}, env)
		cancel()
		got := all[0]
		if len(got) > 1 && !reflect.DeepEqual(got[1], want) {
			t.Fatalf("after %d stops: %v, want %v", stops, got[1], want)
		}
		if !errors.Is(err, context.Canceled) {
			if err != nil || len(got) != 3 || stops < 10 {
				t.Fatalf("%d profiles after %d stops: %v", len(got), stops, err)
			}
			return
		}
	}
}

package population

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/internal/run/work/worktest"
	"membrane/kernels"
)

func backend(t testing.TB, threads int) *cpu.Backend {
	b := cpu.New(cpu.Options{Threads: threads})
	t.Cleanup(func() { must(t, b.Close()) })
	return b
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// emptying weighs fair bits, which the process keeps fair, by 2^(−bits·ones), in
// equal parts over its steps. So ⟨Z⟩ = ((1 + 2^−bits)/2)^sites.
func emptying(sites, steps int, bits, target float64) (_ Series, lnZ float64) {
	course := Course{Chain: kernels.PopulationChain{K: 0.3, Sites: sites}, Draw: func(random *rand.Rand, occupied []bool) int64 {
		for site := range occupied {
			occupied[site] = random.Uint64()&1 == 0
		}
		return 0
	}}
	for step := 1; step <= steps; step++ {
		costs := make([]uint32, sites)
		for site := range costs {
			costs[site] = uint32(bits * kernels.LevelUnit * float64(step) / float64(steps))
		}
		course.Steps = append(course.Steps, kernels.PopulationStep{Time: 0.25, Guide: &kernels.Guide{Walls: []kernels.GuideWall{{Cost: costs}}}})
	}
	return Series{
		Name: fmt.Sprint(sites, steps, bits), Prepare: func(context.Context) (Course, error) { return course, nil },
		Marks: 1, Least: 16, Replicas: 256, MostReplicas: 256, Work: 100 * float64(steps), Sites: sites,
		Excess: func(s Sample) float64 { return s.LnMean().Err / target },
	}, float64(sites) * math.Log((1+math.Exp2(-bits))/2)
}

func samples(ctx context.Context, engine kernels.PopulationEngine, env work.Env, series ...Series) (map[int]Sample, error) {
	finished, err := Run(ctx, engine, env, Demand(series), series)
	return maps.Collect(finished), err
}

func sampleOf(t *testing.T, env work.Env, s Series) Sample {
	t.Helper()
	found, err := samples(t.Context(), backend(t, 2), env, s)
	must(t, err)
	return found[0]
}

func TestASeriesGrowsToItsTarget(t *testing.T) {
	series, want := emptying(20, 8, 1, 0.01)
	sample := sampleOf(t, work.Env{}, series)
	if got := sample.LnMean(); got.Err > 0.01 || math.Abs(got.Value-want) > 3*got.Err || len(sample.LnZ) <= series.Least {
		t.Errorf("%d populations give %v, want %g", len(sample.LnZ), got, want)
	}
}

func TestGrowthHasNoBiasAndCalibratedErrors(t *testing.T) {
	const trials, populations, spread = 4000, 16, 0.6
	random, within, sum := rand.New(rand.NewPCG(1, 2)), 0.0, 0.0
	for range trials {
		var s Sample
		for range populations {
			first := spread * random.NormFloat64() / 2
			s.LnZ = append(s.LnZ, []float64{first, first + spread*random.NormFloat64() - spread*spread/2})
		}
		got := s.Growth(0, 1)
		if sum += got.Value; math.Abs(got.Value) < got.Err {
			within++
		}
	}
	if bias := sum / trials; math.Abs(bias) > 0.008 || math.Abs(within/trials-0.66) > 0.04 {
		t.Errorf("the bias is %g, and %g lie within their error", bias, within/trials)
	}
}

func TestCollapseIsReportedOrOutgrown(t *testing.T) {
	series, want := emptying(16, 1, 2, 0.05)
	if why := sampleOf(t, work.Env{}, series).Collapse(); !strings.Contains(why, "256 replicas") {
		t.Errorf("small populations: %q", why)
	}
	series.MostReplicas = kernels.MaxReplicas
	sample := sampleOf(t, work.Env{}, series)
	if got := sample.LnMean(); sample.Collapse() != "" || sample.Replicas == 256 || math.Abs(got.Value-want) > 3*got.Err {
		t.Errorf("%d replicas give %v, want %g: %s", sample.Replicas, got, want, sample.Collapse())
	}
}

func TestSamplesDoNotDependOnHowTheyAreRun(t *testing.T) {
	list := func(target float64) []Series {
		long, _ := emptying(20, 40, 1, target)
		enlarged, _ := emptying(10, 2, 4, target)
		enlarged.MostReplicas = 2048
		return []Series{long, enlarged}
	}
	want, err := samples(t.Context(), backend(t, 1), work.Env{}, list(0.02)...)
	must(t, err)
	same := func(how string, got map[int]Sample, err error) {
		if must(t, err); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the samples differ", how)
		}
	}
	engines := []kernels.PopulationEngine{backend(t, 3), backend(t, 1), backend(t, 5)}
	same("interrupted", worktest.Broken(t, 4, func(ctx context.Context, env work.Env, stops int) (map[int]Sample, error) {
		return samples(ctx, engines[stops%3], env, list(0.02)...)
	}), nil)

	ledger := new(work.MemoryLedger)
	for _, target := range []float64{0.03, 0.02} {
		for index := range 2 {
			share, err := samples(t.Context(), engines[index], work.Env{Ledger: ledger, Shard: work.Shard{Index: index, Count: 2}}, list(target)...)
			if must(t, err); len(share) != 1 {
				t.Errorf("shard %d has %d series", index, len(share))
			}
		}
	}
	got, err := samples(t.Context(), nil, work.Env{Ledger: ledger}, list(0.02)...)
	same("sharded, grown and merged", got, err)
}

func TestAForeignRecordIsRefused(t *testing.T) {
	series, _ := emptying(20, 8, 1, 1)
	for _, place := range [][]int64{{256, 0}, {100, 1, 0}, {256, 2, 0}, {256, 0, 3}} {
		ledger := new(work.MemoryLedger)
		ledger.Put(series.Name, work.Record{Ints: map[string][]int64{"place": place}, Floats: map[string][]float64{"ln_z": {0}, "crowding": {1}}})
		if _, err := samples(t.Context(), backend(t, 1), work.Env{Ledger: ledger}, series); !errors.Is(err, work.ErrMisfit) {
			t.Errorf("place %v: %v", place, err)
		}
	}
}

package ensemble

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"membrane/internal/solvers/region"
	"membrane/internal/support/reference"
	"membrane/kernels"
)

func TestStringsMatchTheReference(t *testing.T) {
	for _, sampling := range []Sampling{solved(), {Exact, 1 << 21, 1}} {
		var sites []Site
		for _, row := range reference.Rows(t, "strings") {
			if row.Int("site") == 0 {
				job := SpreadJob{Sampling: sampling, K: []float64{row.Float("k")}, Sites: row.Int("sites"), Times: []float64{row.Float("t")}}
				for text := range strings.FieldsSeq(row.Text("start")) {
					site, err := strconv.Atoi(text)
					must(t, err)
					job.Start = append(job.Start, site)
				}
				sites = spread(t, job)[0].Sites
			}
			got := sites[row.Int("site")]
			where := fmt.Sprintf("%s, t = %s, site %d: ", sampling.Sampler, row.Text("t"), got.Site)
			agree(t, where+"density", got.Density, Estimate{Value: row.Float("density")})
			if row.Text("otoc") != "" {
				agree(t, where+"OTOC", got.OTOC, Estimate{Value: row.Float("otoc")})
			} else if !math.IsNaN(got.OTOC.Value) {
				t.Errorf("%sthe last site has the OTOC %v", where, got.OTOC)
			}
		}
	}
}

func TestPurityMatchesTheReference(t *testing.T) {
	for _, sampling := range []Sampling{solved(), {Exact, 1 << 21, 1}} {
		for _, row := range reference.Rows(t, "purity") {
			job := PurityJob{sampling, cutAt(row.Int("sites"), row.Int("cut")), []float64{row.Float("k")}, []int{row.Int("x")}, []float64{row.Float("t")}}
			got, want := purities(t, job)[0], row.Float("purity")
			agree(t, fmt.Sprintf("%+v: purity", job), got.Purity, Estimate{Value: want})
			agree(t, fmt.Sprintf("%+v: S₂", job), got.S2, Estimate{Value: -math.Log(want)})
		}
	}
}

// The samplers rest on this for X > 0.
func TestPurityIsThatOfTheMirrorImage(t *testing.T) {
	for _, sites := range []int{8, 9} {
		for cut := range sites - 2 {
			job := PurityJob{solved(), cutAt(sites, cut), []float64{0.6}, []int{0, 1, 2, 3}, []float64{0.4}}
			mirror := job
			mirror.Cut, mirror.X = new(sites-cut), []int{0, -1, -2, -3}
			for i, want := range purities(t, mirror) {
				agree(t, fmt.Sprintf("%d sites, cut %d, X = %d", sites, cut, i), purities(t, job)[i].Purity, want.Purity)
			}
		}
	}
}

func TestAnEndlessChainActsAsALongOne(t *testing.T) {
	endless := PurityJob{Sampling{Exact, 1 << 17, 1}, region.Layout{}, []float64{0.1}, []int{-7, 0, 7}, []float64{0, 2, 6}}
	long := endless
	long.Sites, long.Seed = 160, 2
	for i, want := range purities(t, long) {
		if got := purities(t, PurityJob{endless.Sampling, endless.Layout, endless.K, []int{want.X}, []float64{want.T}})[0]; i < 3 {
			agree(t, "S₂ at t = 0", got.S2, Estimate{Value: math.Abs(float64(got.X)) * math.Ln2 / 2})
		} else {
			agree(t, fmt.Sprintf("X = %d, t = %g", got.X, got.T), got.Purity, want.Purity)
		}
	}
}

// Far from the ends only a window of the chain is worked on. One particle has the
// variance 8t; brickwork's first layer adds ¼ and each later one 1, about a mean of ½.
func TestAParticleDiffusesOnAnEndlessChain(t *testing.T) {
	const time = 100.25
	for sampler, want := range map[Sampler]float64{Exact: 8 * time, Brickwork: 8*time - 0.5} {
		s := spread(t, SpreadJob{Sampling: Sampling{sampler, 1 << 16, 1}, K: []float64{0}, Start: []int{0}, Times: []float64{time}})[0]
		var square, variance float64
		for _, x := range s.Sites {
			weight := float64(x.Site * x.Site)
			square, variance = square+weight*x.Density.Value, variance+weight*weight*x.Density.Value/float64(s.Replicas)
		}
		agree(t, string(sampler)+": ⟨x²⟩", Estimate{square, math.Sqrt(variance)}, Estimate{Value: want})
		if s.Size != (Estimate{1, 0}) {
			t.Errorf("%s: the size is %v", sampler, s.Size)
		}
	}
}

func TestNoHitsGiveABoundAndAnError(t *testing.T) {
	sampling := Sampling{Exact, 10_000, 1}
	p := purities(t, PurityJob{Sampling: sampling, K: []float64{0.5}, X: []int{2}, Times: []float64{30}})[0]
	if !p.Bound || p.Replicas != 40*256 || p.Purity.Value != 0.5*3/(40*256) || !math.IsNaN(p.Purity.Err) {
		t.Errorf("got %+v", p)
	}
	far := spread(t, SpreadJob{Sampling: sampling, K: []float64{0.1}, Sites: 200, Times: []float64{3}})[0].Sites[0]
	if counts := far.Density.Err * 40 * 256; far.Density.Value != 0 || counts < 3 || counts > 4 {
		t.Errorf("far from the string the density is %v", far.Density)
	}
}

func TestButterflyMatchesTheReference(t *testing.T) {
	for _, row := range reference.Rows(t, "butterfly") {
		job := ButterflyJob{Sampling{Sampler(row.Text("sampler")), 1, 1}, []float64{row.Float("k")}, 0.0015, DefaultDepth}
		if job.K[0] < 0.02 {
			job.Error = 0.004
		}
		got := butterflies(t, job)[0].Ratio
		agree(t, fmt.Sprintf("%s at K = %g", job.Sampler, job.K[0]), got, Estimate{row.Float("v_over_vc"), row.Float("error")})
		if got.Err > job.Error {
			t.Errorf("the error %g is above the target %g", got.Err, job.Error)
		}
	}
}

// A string on an endless chain needs no moving window.
func TestTheWindowFollowsTheEndOfALongString(t *testing.T) {
	const k, early, late = 0.5, 10, 40
	sampling := Sampling{Exact, 1 << 15, 1}
	var means, variances []float64
	for _, s := range spread(t, SpreadJob{Sampling: sampling, K: []float64{k}, Start: []int{0, 1, 2, 3, 5}, Times: []float64{early, late}}) {
		var mean, square float64
		for _, x := range s.Sites {
			mean, square = mean+float64(x.Site)*x.Right.Value, square+float64(x.Site*x.Site)*x.Right.Value
		}
		means, variances = append(means, mean), append(variances, square-mean*mean)
	}
	// Shared clocks leave about a quarter of the replicas' weight.
	weight := math.Sqrt(float64(sampling.Replicas) / 4)
	got := butterflies(t, ButterflyJob{Sampling{Exact, 1, 2}, []float64{k}, 0.001, DefaultDepth})[0]
	agree(t, "v_B", got.Speed, Estimate{(means[1] - means[0]) / (late - early), math.Sqrt(variances[1]) / weight / (late - early)})
	agree(t, "D", got.Diffusion, Estimate{(variances[1] - variances[0]) / (2 * (late - early)), variances[1] / weight / (late - early) / math.Sqrt2})
}

// Half of 2^32 blocks count 0, and the rest count c: the blocks' deviation is c/2.
func TestErrorsSurviveHugeTallies(t *testing.T) {
	const blocks, half, size = 1 << 32, 1 << 31, 1<<28 + 1
	sampled, sizes := tally{t: 1, blocks: blocks, replicas: 256 * blocks, clump: 1}, sizeCount{sum: size * half}
	for digit := range sizes.squares {
		sizes.squares[digit] = size * size >> (kernels.SizeDigit * digit) % (1 << kernels.SizeDigit) * half
	}
	const skew, clumps = 1.0 / 256 / (1 << 16), missedClumps * missedClumps / (blocks - 1.0)
	widened := map[float64]float64{255: (1 + clumps) * (1 + 3.0/blocks + 2*skew), size: 1 + 3.0/blocks}
	for count, got := range map[float64]Estimate{255: sampled.chance(count{255 * half, 255 * 255 * half}), size: sampled.size(sizes)} {
		if mean := count / 2 / 256; got.Value != mean || math.Abs(got.Err*math.Sqrt(blocks-1)/mean-math.Sqrt(widened[count])) > 1e-12 {
			t.Errorf("c = %g: got %v", count, got)
		}
	}
}

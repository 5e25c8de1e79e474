package bench

import (
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"membrane/internal/support/machine"
)

// Measurement is one contender's speed on one workload.
type Measurement struct {
	Kernel       string
	Sites, Batch int // Batch counts members or replicas
	Contender    string
	Hardware     string
	Unit         string
	Rates        []float64 // one for each repeat

	// Speedup is the median rate over that of portable Go on one thread, and
	// PeakFraction the θ kernel's share of the FMA peak of the cores that it ran
	// on, both from the same race. They are 0 where they do not apply.
	Speedup, PeakFraction float64

	cores int
}

// Median is the middle rate.
func (m Measurement) Median() float64 {
	sorted := slices.Sorted(slices.Values(m.Rates))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Spread is the rates' interquartile range over their median, or NaN for one rate.
func (m Measurement) Spread() float64 {
	if len(m.Rates) < 2 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(m.Rates))
	return (stat.Quantile(0.75, stat.Empirical, sorted, nil) - stat.Quantile(0.25, stat.Empirical, sorted, nil)) / m.Median()
}

// field is the runners of one race, each with its measurement and its work in a unit.
type field struct {
	runners []*runner
	entries []Measurement
	work    []float64
}

func (f *field) add(t trial, entry Measurement, work float64) {
	f.runners = append(f.runners, &runner{trial: t, name: entry.Contender})
	f.entries, f.work = append(f.entries, entry), append(f.work, work)
}

// addPeak enters the FMA loop last, so that it meets the same noise as the kernel.
func (f *field) addPeak() {
	peak, entry := widestPeak(), f.entries[0]
	entry.Contender, entry.Unit, entry.cores = fmt.Sprintf("FMA peak, %d-bit, 1 thread", 64*peak.lanes), "flop/s", 0
	f.add(peak, entry, peak.flops())
	f.runners[len(f.runners)-1].unchecked = true
}

func (f *field) measurements() []Measurement {
	for i, r := range f.runners {
		for _, seconds := range r.seconds {
			f.entries[i].Rates = append(f.entries[i].Rates, f.work[i]/seconds)
		}
	}
	last := len(f.entries) - 1
	for i := range f.entries {
		m := &f.entries[i]
		if !f.runners[i].unchecked {
			m.Speedup = m.Median() / f.entries[0].Median()
		}
		if f.runners[last].unchecked && m.cores > 0 {
			m.PeakFraction = m.Median() * thetaFlops / (f.entries[last].Median() * float64(m.cores))
		}
	}
	return f.entries
}

func (f *field) close() (err error) {
	for _, r := range f.runners {
		err = errors.Join(err, r.close())
	}
	return err
}

// WriteBenchstat writes a line for each repeat in the format of Go's benchmarks,
// which benchstat reads. An operation is one of what the rate counts.
func WriteBenchstat(w io.Writer, measurements []Measurement) error {
	var text strings.Builder
	fmt.Fprintf(&text, "goos: %s\ngoarch: %s\npkg: membrane\ncpu: %s\n", runtime.GOOS, runtime.GOARCH, machine.Processor())
	oneWord := strings.NewReplacer(", ", "_", " ", "_", "/", "_", "=", "_")
	for _, m := range measurements {
		for _, rate := range m.Rates {
			fmt.Fprintf(&text, "Benchmark%s%s/sites=%d/batch=%d/by=%s 1 %.6g ns/op\n",
				strings.ToUpper(m.Kernel[:1]), m.Kernel[1:], m.Sites, m.Batch, oneWord.Replace(m.Contender), 1e9/rate)
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

//go:build cuda

// Command roofline estimates the speed of typical jobs on three cards. It runs a part of
// each on the emulator, and takes the time of a launch to be that of its scarcest resource.
// Its input is the output of make/assemble-ptx.sh, and its argument chooses jobs by name.
package main

import (
	"cmp"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"membrane/gpu"
	"membrane/kernels"
)

func main() {
	report, err := io.ReadAll(os.Stdin)
	if err == nil {
		err = run(string(report), strings.Join(os.Args[1:], " "), os.Stdout)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run(report, filter string, out io.Writer) error {
	used, err := parseRegisters(report)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	lines := []string{
		"Estimates, not measurements. Counts are for each unit of work: a site update, or a replica × site × time.",
		"job\tcard\tunits/s\tover 8 cores\tbound by\tinstructions\tsectors\tconflicts\twarps\ttime by kernel",
	}
	for _, j := range jobs() {
		if !strings.Contains(j.name, filter) {
			continue
		}
		estimates, err := j.estimates(used)
		if err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
		for i, e := range estimates {
			lines = append(lines, fmt.Sprintf("%s\t%s\t%.2g\t%.1f\t%s\t%.2g\t%.2g\t%.2g\t%.0f\t%s", j.name, cards()[i].name, e.rate, e.rate/j.eightCores,
				ranked(e.byBound)[0], e.counts["machine"], e.counts["sectors"], e.counts["conflicts"], e.warps, e.shares()))
		}
	}
	_, err = fmt.Fprintln(table, strings.Join(lines, "\n"))
	return cmp.Or(err, table.Flush())
}

// estimate is a job on a card.
type estimate struct {
	rate, seconds     float64
	warps             float64            // resident on a multiprocessor, in the longest launch
	counts            map[string]float64 // for each unit of work
	byBound, byKernel map[string]float64 // seconds
}

func ranked(values map[string]float64) []string {
	return slices.SortedFunc(maps.Keys(values), func(x, y string) int { return cmp.Or(cmp.Compare(values[y], values[x]), cmp.Compare(x, y)) })
}

func (e estimate) shares() string {
	var parts []string
	for _, kernel := range ranked(e.byKernel) {
		parts = append(parts, fmt.Sprintf("%s %.0f%%", kernel, 100*e.byKernel[kernel]/e.seconds))
	}
	return strings.Join(parts, ", ")
}

func (j job) estimates(used registers) (all []estimate, err error) {
	for _, c := range cards() {
		s, err := j.sample(c)
		if err != nil {
			return nil, err
		}
		e, longest := estimate{counts: map[string]float64{}, byBound: map[string]float64{}, byKernel: map[string]float64{}}, 0.0
		for _, l := range s.launches {
			perThread, known := used[[2]string{l.kernel, c.architecture}]
			if !known {
				return nil, fmt.Errorf("the input has no registers of %s for %s", l.kernel, c.architecture)
			}
			bounds, warps := c.bounds(l, s.scale, perThread)
			bound := ranked(bounds)[0]
			e.byBound[bound] += bounds[bound]
			e.byBound["launches"] += launchSeconds
			e.byKernel[l.kernel] += bounds[bound] + launchSeconds
			e.seconds += bounds[bound] + launchSeconds
			if bounds[bound] > longest {
				longest, e.warps = bounds[bound], warps
			}
			for name, count := range l.counts {
				e.counts[name] += count / s.work
			}
		}
		e.rate = s.work * s.scale / e.seconds
		all = append(all, e)
	}
	return all, nil
}

// emulate opens a card cut down to so many multiprocessors, and returns the launches
// that use makes after it has called begin.
func emulate(c card, multiprocessors int, use func(b kernels.Backend, begin func() error) error) ([]launch, error) {
	file, err := os.CreateTemp("", "roofline")
	if err != nil {
		return nil, err
	}
	defer func() { _, _ = file.Close(), os.Remove(file.Name()) }() // it is only scratch
	for name, value := range map[string]any{
		"COUNT": 1, "LOG": file.Name(), "DEVICES": 1, "MULTIPROCESSORS": multiprocessors, "MEMORY": c.memory, "FP64_RATIO": 64 / c.fp64Lanes,
	} {
		err = cmp.Or(err, os.Setenv("MEMBRANE_EMULATOR_"+name, fmt.Sprint(value)))
	}
	if err != nil {
		return nil, err
	}
	b, err := gpu.Open(gpu.Options{})
	if err != nil {
		return nil, err
	}
	if !b.Info().Emulated {
		return nil, cmp.Or(b.Close(), fmt.Errorf("%s is not the emulator: use `make roofline`", b.Info().Detail))
	}
	failure := cmp.Or(use(b, func() error { return file.Truncate(0) }), b.Close())
	text, err := io.ReadAll(file)
	launches, fault := parseLaunches(string(text))
	return launches, cmp.Or(fault, failure, err)
}

// Package bench compares the backends, and other programs, on the same work in
// one run. It reports a time only for contenders that reach the same answer.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"membrane/gpu"
	"membrane/internal/backends"
	"membrane/internal/run/work"
	"membrane/internal/support/machine"
	"membrane/kernels"
)

// Options choose what is measured. The zero value measures all that there is.
type Options struct {
	Kernels []string      // of those that Kernels lists
	Backend string        // "cpu" leaves the GPUs out; "cuda" insists on them
	Devices []int         // the GPUs, if not all
	Threads int           // for the rows that use every core
	Repeats int           // timings of each contender; 0 means 7
	Timing  time.Duration // the length of one; 0 means 40 ms
	Peers   []Peer        // if any, only the workloads that they can do are run

	Progress func(done, total float64)
	Note     func(text string)
}

// Kernels lists what can be measured. "solution" is the whole curve g(v).
func Kernels() []string {
	return []string{"theta", "front", "saddle", "exact", "brickwork", "population", "solution"}
}

// Validate reports what is wrong with the options.
func (o Options) Validate() error {
	for _, kernel := range o.Kernels {
		if !slices.Contains(Kernels(), kernel) {
			return work.BadInput("unknown kernel %q: choose from %s", kernel, strings.Join(Kernels(), ", "))
		}
	}
	switch {
	case o.Repeats < 0 || o.Repeats > 1000:
		return work.BadInput("the repeats must number 1 to 1000, not %d", o.Repeats)
	case o.Timing < 0 || o.Timing > time.Second:
		return work.BadInput("a timing must last between 0 and 1 s, not %v", o.Timing)
	case len(o.Peers) > 0 && len(o.workloads()) == 0:
		return work.BadInput("peers are raced on theta, exact and brickwork only")
	}
	return nil
}

func (o Options) wants(kernel string) bool {
	family, _, _ := strings.Cut(kernel, "-")
	return len(o.Kernels) == 0 || slices.Contains(o.Kernels, family)
}

func (o Options) workloads() []workload {
	all := surveyWorkloads
	if len(o.Peers) > 0 {
		all = peerWorkloads
	}
	return slices.DeleteFunc(all(), func(w workload) bool { return !o.wants(w.kernel) })
}

// contender is an open backend.
type contender struct {
	name, hardware string
	cores          int // of the CPU; 0 for a GPU
	backend        kernels.Backend
}

type harness struct {
	Options
	env        work.Env
	contenders []contender // portable Go first, and GPUs last
	fastestCPU int
	results    []Measurement
}

// Run takes the measurements. With an error it returns those that it has.
func Run(ctx context.Context, o Options) (_ []Measurement, err error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	o.Repeats, o.Timing = cmp.Or(o.Repeats, 7), cmp.Or(o.Timing, 40*time.Millisecond)
	h := harness{Options: o, env: work.Env{Threads: o.Threads, OnProgress: o.Progress, OnNote: o.Note}}
	defer func() {
		for _, c := range h.contenders {
			err = errors.Join(err, c.backend.Close())
		}
	}()
	if err := h.open(); err != nil {
		return nil, err
	}

	workloads, solution := o.workloads(), o.wants("solution") && len(o.Peers) == 0
	total := float64(len(workloads))
	if solution {
		total += 15 // it takes about as long as that many workloads
	}
	for i, w := range workloads {
		h.env.Progress(float64(i), total)
		if err := h.measure(ctx, w); err != nil {
			return h.results, fmt.Errorf("%s on %d sites: %w", w.kernel, w.sites, err)
		}
	}
	if solution {
		h.env.Progress(float64(len(workloads)), total)
		err = h.timeToSolution(ctx, curveK)
	}
	return h.results, err
}

// open starts each instruction set on one thread, the widest on all, and each real GPU.
func (h *harness) open() error {
	add := func(choice backends.Choice, hardware string, cores int) error {
		backend, err := choice.Open()
		if err == nil {
			h.contenders = append(h.contenders, contender{choice.Detail, hardware, cores, backend})
		}
		return err
	}
	var err error
	for _, choice := range backends.Processors(1) {
		err = errors.Join(err, add(choice, machine.Processor(), 1))
	}
	if threads := h.env.Workers(); threads > 1 {
		all := backends.Processors(threads)
		err = errors.Join(err, add(all[len(all)-1], machine.Processor(), threads))
	}
	if h.fastestCPU = len(h.contenders) - 1; err != nil || h.Backend == "cpu" {
		return err
	}

	devices, absent := gpu.List(h.Devices...)
	if absent != nil {
		if h.Backend == "cuda" || len(h.Devices) > 0 {
			return absent
		}
		h.env.Notef("GPUs are not measured: %v", absent)
	}
	for _, d := range devices {
		if d.Emulated() {
			h.env.Notef("%v is not measured: an emulator's speed says nothing about a GPU", d)
			continue
		}
		err = errors.Join(err, add(backends.GPUs(d), d.Name, 0))
	}
	return err
}

// measure races every contender and peer on one workload.
func (h *harness) measure(ctx context.Context, w workload) (err error) {
	var f field
	defer func() { err = errors.Join(err, f.close()) }()
	entry := Measurement{Kernel: w.kernel, Sites: w.sites, Batch: w.batch, Unit: w.unit}
	for _, c := range h.contenders {
		entry.Contender, entry.Hardware, entry.cores = c.name, c.hardware, c.cores
		t, err := w.start(c.backend)
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		f.add(t, entry, w.work)
	}
	entry.Hardware, entry.cores = machine.Processor(), 0
	for _, p := range h.Peers {
		if p.Kind != w.peerKind {
			continue
		}
		t, err := p.start(ctx, w)
		if err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
		var amount float64
		entry.Contender = p.Name
		amount, entry.Batch = p.work(w)
		f.add(t, entry, amount)
	}
	if w.kernel == "theta" {
		f.addPeak()
	}
	if err := race(ctx, f.runners, h.Repeats, h.Timing); err != nil {
		return err
	}
	h.results = append(h.results, f.measurements()...)
	return nil
}

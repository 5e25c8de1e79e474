package selftest

import (
	"fmt"

	"membrane/gpu"
	"membrane/internal/backends"
	"membrane/kernels"
)

// Choice narrows a self-test. Its zero value takes every backend that there is.
type Choice struct {
	Backend string // "cpu" or "cuda" for that one alone
	Devices []int  // the GPUs, if not all
}

// subjects also notes in the report what GPUs there are, or why there are none.
func (c Choice) subjects(r *report, threads int) (subjects []backends.Choice, err error) {
	if c.Backend != "cuda" {
		subjects = backends.Processors(threads)
	}
	if c.Backend == "cpu" {
		return subjects, nil
	}
	devices, err := gpu.List(c.Devices...)
	if err != nil {
		if c.Backend == "cuda" || len(c.Devices) > 0 {
			return nil, err
		}
		r.add(kernels.Info{Name: "cuda"}, "", "absent", err.Error())
	}
	for _, d := range devices {
		s := backends.GPUs(d)
		r.add(s.Info, "", "info", fmt.Sprintf("compute capability %d.%d, %d multiprocessors, %d MiB, driver for CUDA %s",
			d.Major, d.Minor, d.Multiprocessors, d.Memory>>20, d.Driver))
		subjects = append(subjects, s)
	}
	if len(devices) > 1 {
		subjects = append(subjects, backends.GPUs(devices...))
	}
	return subjects, nil
}

// Package backends turns the user's choice of backend into an open one.
package backends

import (
	"strings"

	"membrane/cpu"
	"membrane/gpu"
	"membrane/internal/run/work"
	"membrane/internal/support/lists"
	"membrane/kernels"
)

// Open starts the backend of the given name: "auto" (or empty), "cpu" or "cuda".
// Devices is a list of GPUs such as "0,2", or empty for all. Auto takes the GPUs
// if it can, and otherwise the CPU, unless GPUs were named.
func Open(name string, threads int, devices string, note func(string)) (kernels.Backend, error) {
	indices, err := ParseDevices(name, devices)
	if err != nil {
		return nil, err
	}
	auto := name == "" || name == "auto"
	switch {
	case name == "cuda", auto && len(indices) > 0:
		return gpu.Open(gpu.Options{Devices: indices, Note: note})
	case auto && gpu.Built:
		backend, err := gpu.Open(gpu.Options{Note: note})
		if err == nil {
			return backend, nil
		}
		if note != nil {
			note("using the CPU: " + strings.Join(strings.Fields(err.Error()), " "))
		}
	case name != "cpu" && !auto:
		return nil, work.BadInput("unknown backend %q: choose auto, cpu or cuda", name)
	}
	return cpu.New(cpu.Options{Threads: threads}), nil
}

// ParseDevices reads the list of GPU indices that goes with a backend's name.
// An empty list gives none.
func ParseDevices(backend, list string) ([]int, error) {
	if list == "" {
		return nil, nil
	}
	if backend == "cpu" {
		return nil, work.BadInput("{devices} chooses GPUs, so it cannot go with {backend=cpu}")
	}
	values, err := lists.Ints(list)
	if err != nil {
		return nil, work.BadInput("{devices}: %w", err)
	}
	indices, named := make([]int, len(values)), map[int64]bool{}
	for i, value := range values {
		if value < 0 {
			return nil, work.BadInput("{devices}: GPUs are counted from 0, so there is no GPU %d", value)
		}
		if named[value] {
			return nil, work.BadInput("{devices} names GPU %d twice", value)
		}
		indices[i], named[value] = int(value), true
	}
	return indices, nil
}

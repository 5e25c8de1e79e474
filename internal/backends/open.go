// Package backends turns the user's choice of backend into an open one.
package backends

import (
	"errors"
	"strings"

	"membrane/cpu"
	"membrane/gpu"
	"membrane/internal/run"
	"membrane/internal/run/work"
	"membrane/internal/support/lists"
	"membrane/kernels"
)

// Open starts the backend of the given name: "auto" (or empty), "cpu" or "cuda".
// Devices is a list of GPUs such as "0,2", or empty for all. Unless GPUs are named,
// auto takes them only for a demand that they should meet sooner than the CPU.
func Open(name, devices string, demand work.Demand, env work.Env) (run.Backend, error) {
	indices, err := ParseDevices(name, devices)
	if err != nil {
		return run.Backend{}, err
	}
	auto := name == "" || name == "auto"
	switch {
	case name == "cuda", auto && len(indices) > 0:
		backend, err := gpu.Open(gpu.Options{Devices: indices, Note: env.OnNote})
		return run.Backend{Backend: backend}, err
	case name != "cpu" && !auto:
		return run.Backend{}, work.BadInput("unknown backend %q: choose auto, cpu or cuda", name)
	case auto && gpu.Built && cpuSeconds(demand, env.Workers()) > shortJob:
		return openFaster(demand, env), nil
	}
	return run.Backend{Backend: cpu.New(cpu.Options{Threads: env.Threads})}, nil
}

// openFaster chooses for a long job, and says why if that is the CPU.
func openFaster(demand work.Demand, env work.Env) run.Backend {
	useCPU := func(why string) run.Backend {
		env.Notef("using the CPU: %s", strings.Join(strings.Fields(why), " "))
		return run.Backend{Backend: cpu.New(cpu.Options{Threads: env.Threads})}
	}
	if demand.Kernel == work.NoKernel {
		return useCPU("this job has no GPU kernel")
	}
	cards, err := gpu.List()
	if err != nil {
		return useCPU(err.Error())
	}
	if why := slower(cards, demand, env.Shard.Count, cpuSeconds(demand, env.Workers())); why != "" {
		return useCPU(why)
	}
	backend, err := gpu.Open(gpu.Options{Note: env.OnNote})
	if err != nil {
		return useCPU(err.Error())
	}
	return run.Backend{Backend: backend, Spare: func(failure error) kernels.Backend {
		if !errors.Is(failure, gpu.ErrRefused) {
			return nil
		}
		return useCPU(failure.Error()).Backend
	}}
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

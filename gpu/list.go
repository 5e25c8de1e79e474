//go:build cuda

package gpu

import (
	"fmt"

	"gorgonia.org/cu"

	"membrane/gpu/internal/driver"
	"membrane/internal/run/work"
)

// List describes the GPUs of the given indices, or all that are visible. If
// there are none, its error says what is missing.
func List(indices ...int) ([]Device, error) {
	status, err := driver.Start()
	if err != nil {
		return nil, fmt.Errorf("no NVIDIA driver of version 450 or later was found (%w); install one, or run on a GPU node", err)
	}
	if status != 0 {
		return nil, driverError(status)
	}
	count, err := cu.NumDevices()
	if err != nil {
		return nil, explained(err)
	}
	if count == 0 {
		return nil, errNoDevice
	}
	if len(indices) == 0 {
		for index := range count {
			indices = append(indices, index)
		}
	}
	devices := make([]Device, len(indices))
	for i, index := range indices {
		if index < 0 || index >= count {
			return nil, work.BadInput("there is no GPU %d: the visible ones count from 0 to %d (see `membrane devices`)", index, count-1)
		}
		if devices[i], err = describe(index); err != nil {
			return nil, fmt.Errorf("GPU %d: %w", index, explained(err))
		}
	}
	return devices, nil
}

func describe(index int) (Device, error) {
	version := cu.Version()
	d := Device{Index: index, Driver: fmt.Sprintf("%d.%d", version/1000, version%1000/10)}
	handle, err := cu.GetDevice(index)
	if err != nil {
		return d, err
	}
	if d.Name, err = handle.Name(); err != nil {
		return d, err
	}
	if d.Memory, err = handle.TotalMem(); err != nil {
		return d, err
	}
	var watchdog, mode int
	for attribute, value := range map[cu.DeviceAttribute]*int{
		cu.ComputeCapabilityMajor:           &d.Major,
		cu.ComputeCapabilityMinor:           &d.Minor,
		cu.MultiprocessorCount:              &d.Multiprocessors,
		cu.ClockRate:                        &d.ClockKHz,
		cu.SingleToDoublePrecisionPerfRatio: &d.FP64Ratio,
		cu.KernelExecTimeout:                &watchdog,
		cu.ComputeMode:                      &mode,
	} {
		if *value, err = handle.Attribute(attribute); err != nil {
			return d, err
		}
	}
	const prohibited, exclusiveProcess = 2, 3 // CUcomputemode
	d.Watchdog, d.Exclusive, d.Prohibited = watchdog != 0, mode == exclusiveProcess, mode == prohibited
	return d, nil
}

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
	var watchdog int
	for attribute, value := range map[cu.DeviceAttribute]*int{
		cu.ComputeCapabilityMajor:           &d.Major,
		cu.ComputeCapabilityMinor:           &d.Minor,
		cu.MultiprocessorCount:              &d.Multiprocessors,
		cu.ClockRate:                        &d.ClockKHz,
		cu.SingleToDoublePrecisionPerfRatio: &d.FP64Ratio,
		cu.KernelExecTimeout:                &watchdog,
	} {
		if *value, err = handle.Attribute(attribute); err != nil {
			return d, err
		}
	}
	d.Watchdog = watchdog != 0
	return d, nil
}

// fp64Lanes is the number of FP64 instructions that a multiprocessor does in a
// cycle, over all threads: 32 on an A100, 64 on an H100 and 2 on an RTX 4090.
func (d Device) fp64Lanes() int {
	fp32Lanes := 128
	if d.Major == 7 || d.Major <= 8 && d.Minor == 0 {
		fp32Lanes = 64
	}
	return max(1, fp32Lanes/max(1, d.FP64Ratio))
}

// hertz is the clock rate, or a low guess if the driver gives none.
func (d Device) hertz() float64 { return 1e3 * float64(max(d.ClockKHz, 500_000)) }

// fp64Rate is the peak number of FP64 instructions a second, over all threads.
func (d Device) fp64Rate() float64 { return float64(d.Multiprocessors*d.fp64Lanes()) * d.hertz() }

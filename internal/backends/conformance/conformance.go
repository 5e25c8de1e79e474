// Package conformance is the one suite that holds a backend to the bits of the
// portable one. The backends' tests and the selftest command all run it, so its
// cases are small enough for the GPU emulator.
package conformance

import (
	"fmt"
	"slices"

	"membrane/kernels"
)

// Case is a job whose result must not depend on the backend.
type Case struct {
	Kernel, Name string
	// Run returns numbers in any nest of structs, slices, arrays and pointers.
	// It frees what it takes, and may be called from many goroutines at once.
	Run func(kernels.Backend) (any, error)
}

// Cases lists the cases of every kernel.
func Cases() []Case {
	return slices.Concat(
		thetaCases(),
		frontCases(),
		saddleCases(),
		stringCases(),
		populationCases(),
	)
}

// Check returns an error if the case fails on the backend, or if any bit of its
// result differs from the reference's.
func (c Case) Check(backend, reference kernels.Backend) error {
	want, err := c.Run(reference)
	if err != nil {
		return fmt.Errorf("on the reference: %w", err)
	}
	got, err := c.Run(backend)
	if err != nil {
		return err
	}
	return compare(got, want)
}

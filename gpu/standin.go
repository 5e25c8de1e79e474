//go:build !cuda

package gpu

import (
	"errors"

	"membrane/kernels"
)

// Built reports whether this binary has the CUDA backend.
const Built = false

var errNotBuilt = refusal{errors.New("this binary has no CUDA backend: run `make cuda` and use bin/membrane-cuda")}

// Open says how to get the CUDA backend.
func Open(Options) (kernels.Backend, error) { return nil, errNotBuilt }

// List says how to get the CUDA backend.
func List(...int) ([]Device, error) { return nil, errNotBuilt }

//go:build cuda

package gpu

import (
	"sync"
	"testing"

	"membrane/internal/backends/conformance"
)

// This test also runs on a real GPU, if LD_LIBRARY_PATH leaves the emulator out.
func TestConformance(t *testing.T) {
	b, reference := open(t), portable(t)
	for _, c := range conformance.Cases() {
		t.Run(c.Kernel+"/"+c.Name, func(t *testing.T) { must(t, c.Check(b, reference)) })
	}
}

// Kernels are cut differently for a large GPU, and all cases share the devices at once.
func TestConformanceFromManyGoroutinesOnThreeLargeDevices(t *testing.T) {
	emulate(t, map[string]any{"DEVICES": 3, "MULTIPROCESSORS": 108})
	b, reference := open(t), portable(t)
	var running sync.WaitGroup
	for _, c := range conformance.Cases() {
		running.Go(func() {
			if err := c.Check(b, reference); err != nil {
				t.Errorf("%s, %s: %v", c.Kernel, c.Name, err)
			}
		})
	}
	running.Wait()
}

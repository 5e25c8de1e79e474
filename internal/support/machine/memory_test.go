package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestControlGroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"no groups": {nil, math.Inf(1)},
		"version 2, set on a parent": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "4000\n",
		}, 4000},
		"version 1": {map[string]string{
			"proc/self/cgroup": "5:cpu:/other\n4:memory:/job\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "3000\n",
		}, 3000},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := controlGroupLimit(root); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestMappingLimit(t *testing.T) {
	for limits, want := range map[string]float64{
		"Max data size  unlimited  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n":  math.Inf(1),
		"Max data size  unlimited  unlimited  bytes\nMax address space  1324000000  unlimited  bytes\n": codeBytes + 2e8,
		"Max data size  40240000  unlimited  bytes\nMax address space  1324000000  unlimited  bytes\n":  codeBytes + 2e7,
	} {
		root := fstest.MapFS{
			"proc/self/limits": {Data: []byte(limits)},
			"proc/self/status": {Data: []byte("VmSize:\t 1000000 kB\nVmData:\t   10000 kB\n")},
		}
		if got := mappingLimit(root); got != want {
			t.Errorf("%v, want %v, under\n%s", got, want, limits)
		}
	}
}

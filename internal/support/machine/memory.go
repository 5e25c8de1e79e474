// Package machine reads what the computer has.
package machine

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"github.com/pbnjay/memory"
)

const (
	codeBytes = 20e6
	// ProgramBytes is the memory that the program takes beside a job: its code, its
	// threads, and the fonts and canvas of a plot.
	ProgramBytes = 48e6
)

// Memory is the number of bytes that this process may use: the machine's, or less
// under a container's or a Slurm job's limit, or under ulimit -v or -d. Where the
// system does not tell, it is the size of a 47-bit address space.
func Memory() float64 {
	bytes, _ := MemoryLimit()
	return bytes
}

// MemoryLimit is Memory, with the words for what sets it. It is read once.
var MemoryLimit = sync.OnceValues(func() (bytes float64, cause string) {
	bytes, cause = cmp.Or(float64(memory.TotalMemory()), 1<<47), "on this machine"
	root := os.DirFS("/")
	if limit := controlGroupLimit(root); limit < bytes {
		bytes, cause = limit, "to this container or Slurm job"
	}
	if limit := mappingLimit(root); limit < bytes {
		bytes, cause = limit, "within ulimit -v and -d"
	}
	return bytes, cause
})

// HeapLimit is the limit for Go's collector that keeps a process within so many bytes.
func HeapLimit(bytes float64) int64 { return int64(max(0.9*(bytes-codeBytes), codeBytes)) }

// MakeRoom is called before a copy of so many bytes. The collector acts only after an
// allocation, so garbage and one large copy together would pass its limit.
func MakeRoom(bytes int) {
	if bytes > 8<<20 {
		debug.FreeOSMemory()
	}
}

// KeepWithinMemory is for a main function to call first. It has the collector keep
// within Memory, where it would let garbage double the heap.
//
// Under ulimit -v it starts a program that has the C library again, with one arena:
// that library would otherwise map 64 MB for each thread.
func KeepWithinMemory() {
	const arenas = "MALLOC_ARENA_MAX"
	if root := os.DirFS("/"); os.Getenv(arenas) == "" && !math.IsInf(mappingLimit(root), 1) && hasLibc(root) {
		self, _ := os.Executable()
		_ = syscall.Exec(self, os.Args, append([]string{arenas + "=1"}, os.Environ()...)) // it returns only if it fails
	}
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), HeapLimit(Memory())))
}

func hasLibc(root fs.FS) bool {
	maps, _ := fs.ReadFile(root, "proc/self/maps")
	return strings.Contains(string(maps), "/libc")
}

// mappingLimit is the memory that fits within Linux's limits on a process's mappings.
// Go maps about 1 GB at its start and unmaps nothing, so a part of what is left
// goes to the gaps between freed arrays.
func mappingLimit(root fs.FS) float64 {
	const usable, stackBytes = 2.0 / 3, 8 << 20
	limits, _ := fs.ReadFile(root, "proc/self/limits")
	status, _ := fs.ReadFile(root, "proc/self/status")
	left := math.Inf(1)
	for limit, used := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if bytes, set := numberAfter(limits, limit); set {
			kibibytes, _ := numberAfter(status, used)
			left = min(left, bytes-1024*kibibytes)
		}
	}
	if hasLibc(root) {
		left -= stackBytes * float64(runtime.GOMAXPROCS(0))
	}
	return codeBytes + usable*max(0, left)
}

func numberAfter(text []byte, label string) (number float64, found bool) {
	_, rest, _ := strings.Cut(string(text), label)
	_, err := fmt.Sscan(rest, &number)
	return number, err == nil
}

// controlGroupLimit is the least memory limit on Linux's control group of this
// process and on its ancestors, in version 1 or 2.
func controlGroupLimit(root fs.FS) float64 {
	limit := math.Inf(1)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // absent on other systems
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 || (fields[1] != "" && fields[1] != "memory") {
			continue
		}
		file := "memory.max"
		if fields[1] == "memory" {
			file = "memory.limit_in_bytes"
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", fields[1], group, file))
			if bytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				limit = min(limit, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}

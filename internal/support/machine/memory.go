// Package machine reads what the computer has.
package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// Memory is the number of bytes that this process may use: the machine's, or
// less under a container's or a Slurm job's limit. Where the system does not
// tell, it is the size of a 47-bit address space.
func Memory() float64 {
	total := float64(memory.TotalMemory())
	if total == 0 {
		total = 1 << 47
	}
	return min(total, controlGroupLimit(os.DirFS("/")))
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

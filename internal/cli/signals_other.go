//go:build !unix

package cli

import (
	"os"
	"syscall"
)

func otherStopSignals() []os.Signal { return []os.Signal{syscall.SIGTERM} }

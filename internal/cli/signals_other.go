//go:build !unix

package command

import (
	"os"
	"syscall"
)

func otherStopSignals() []os.Signal { return []os.Signal{syscall.SIGTERM} }

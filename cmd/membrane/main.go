// Membrane computes entanglement growth and operator spreading in noisy
// Majorana chains. Run it with --help for the commands.
package main

import (
	"context"
	"io"
	"os"

	"membrane/internal/backends"
	"membrane/internal/cli"
	"membrane/internal/jobs"
	"membrane/internal/support/machine"
)

func program(stdout, stderr io.Writer) cli.Program {
	return cli.Program{Jobs: jobs.All(), Open: backends.Open, Version: jobs.Version(), Stdout: stdout, Stderr: stderr}
}

func main() {
	machine.KeepWithinMemory()
	os.Exit(program(os.Stdout, os.Stderr).Main(context.Background(), os.Args))
}

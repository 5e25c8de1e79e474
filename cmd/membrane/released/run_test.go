package released

import (
	"flag"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var (
	released = flag.String("released", "", "the absolute path of the released program")
	current  = flag.String("current", "", "the absolute path of the program to check")
)

// comparison runs both programs in one folder, and holds them to the allowances of a call.
type comparison struct {
	t         *testing.T
	line, dir string
}

func newComparison(t *testing.T, line string) *comparison {
	if *released == "" || *current == "" {
		t.Skip("make check-released runs this")
	}
	t.Parallel()
	return &comparison{t, line, t.TempDir()}
}

func (c *comparison) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *comparison) path(names ...string) string {
	return filepath.Join(c.dir, filepath.Join(names...))
}

func (c *comparison) command(program, line string) *exec.Cmd {
	cmd := exec.CommandContext(c.t.Context(), program, strings.Fields(line)...)
	cmd.Dir = c.dir
	return cmd
}

type outcome struct {
	t                    *testing.T
	line, stdout, stderr string
	code                 int
}

func (c *comparison) run(program, line string) outcome {
	c.t.Helper()
	var stdout, stderr strings.Builder
	cmd := c.command(program, line)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	c.must(cmd.Start())
	_ = cmd.Wait()
	return outcome{c.t, filepath.Base(program) + " " + line, stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func (o outcome) succeeds() outcome {
	o.t.Helper()
	if o.code != 0 {
		o.t.Fatalf("%s: exit code %d: %s", o.line, o.code, o.stderr)
	}
	return o
}

package bench

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"

	"github.com/BurntSushi/toml"

	"membrane/internal/run/work"
)

// Peer is another program that does a kernel's work. The workload's parameters are
// added to its command. For each line that it reads, a number of steps or a time,
// it does that much and prints its answer, with a standard error if it samples.
type Peer struct {
	Name    string
	Kind    string // "theta" or "strings"
	Command []string
}

// ReadPeers reads a TOML file with a [[peer]] table for each.
func ReadPeers(path string) ([]Peer, error) {
	var file struct{ Peer []Peer }
	found, err := toml.DecodeFile(path, &file)
	switch {
	case err != nil:
		return nil, work.BadInput("cannot read the peers: %w", err)
	case len(found.Undecoded()) > 0:
		return nil, work.BadInput("%s has the unknown key %v", path, found.Undecoded()[0])
	case len(file.Peer) == 0:
		return nil, work.BadInput("%s has no [[peer]] table", path)
	}
	for _, p := range file.Peer {
		if p.Name == "" || len(p.Command) == 0 || (p.Kind != "theta" && p.Kind != "strings") {
			return nil, work.BadInput("%s: peer %q needs a name, a command, and the kind theta or strings", path, p.Name)
		}
	}
	return file.Peer, nil
}

// peerTrial is a running peer.
type peerTrial struct {
	process *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Reader
	errors  strings.Builder
	length  int
	reply   string
}

func (p Peer) start(ctx context.Context, w workload) (trial, error) {
	t := &peerTrial{process: exec.CommandContext(ctx, p.Command[0], p.Command[1:]...), length: w.peerLength}
	for _, arg := range w.peerArgs {
		t.process.Args = append(t.process.Args, fmt.Sprint(arg))
	}
	t.process.Stderr = &t.errors
	input, inputErr := t.process.StdinPipe()
	output, outputErr := t.process.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	t.input, t.output = input, bufio.NewReader(output)
	return t, t.process.Start()
}

// work is what the peer does in one unit: it samples its own number of replicas.
func (p Peer) work(w workload) (work float64, batch int) {
	if p.Kind == "strings" {
		return w.work / float64(w.batch) * peerReplicas, peerReplicas
	}
	return w.work, w.batch
}

func (t *peerTrial) run(units int) (err error) {
	if _, err = fmt.Fprintln(t.input, units*t.length); err == nil {
		t.reply, err = t.output.ReadString('\n')
	}
	if err != nil {
		return errors.New("it ended without an answer")
	}
	return nil
}

// answer allows five combined errors. Our own ensemble is the larger, so its
// error is taken to be no more than the peer's.
func (t *peerTrial) answer() (a answer, _ error) {
	var standardError float64
	if n, _ := fmt.Sscan(t.reply, &a.value, &standardError); n == 0 {
		return a, fmt.Errorf("its answer %q is not a number", t.reply)
	}
	a.tolerance = 7 * standardError
	return a, nil
}

func (t *peerTrial) close() error {
	_ = t.input.Close() // the end of its input ends it
	if err := t.process.Wait(); err != nil {
		return fmt.Errorf("%s: %w\n%s", t.process.Path, err, t.errors.String())
	}
	return nil
}

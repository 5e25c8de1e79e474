package folder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"time"

	"membrane/internal/run/checkpoint"
)

// Job is what a folder is for. Every checkpoint file repeats it.
type Job struct {
	Command    string          `json:"command"`
	Parameters json.RawMessage `json:"parameters"`
	Shard      int             `json:"shard"`
	Shards     int             `json:"shards"`
	SlurmTask  *int            `json:"slurm_task,omitempty"` // the array task that took this shard
}

// The values of Record.Status.
const (
	Running     = "running" // or killed
	Interrupted = "interrupted"
	Failed      = "failed"
	Complete    = "complete"
)

// Record is run.json.
type Record struct {
	FormatVersion int `json:"format_version"`
	Job
	Seed       any               `json:"seed,omitempty"`
	Status     string            `json:"status"`
	Error      string            `json:"error,omitempty"`
	Build      Build             `json:"build"`
	Backend    Backend           `json:"backend"`
	Timings    Timings           `json:"timings"`
	MergedFrom []string          `json:"merged_from,omitempty"`
	Facts      map[string]any    `json:"facts,omitempty"`
	Arrays     any               `json:"arrays,omitempty"` // the axes or columns of each .npy file
	SHA256     map[string]string `json:"sha256,omitempty"` // of each output file
}

// Build identifies the program.
type Build struct {
	Version  string `json:"version"`
	Revision string `json:"revision,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

const release = "1.1.0"

// ThisBuild describes the running program.
func ThisBuild() Build {
	b := Build{Version: release, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				b.Revision = setting.Value
			}
		}
	}
	return b
}

// Backend says where the last start computed.
type Backend struct {
	Name     string `json:"name"`
	Detail   string `json:"detail,omitempty"`
	Emulated bool   `json:"emulated,omitempty"`
	Threads  int    `json:"threads"`
}

// Timings are wall times. Those of a start that was killed are not known.
type Timings struct {
	Started           time.Time `json:"started"`
	Starts            int       `json:"starts"`
	Seconds           float64   `json:"seconds"`       // of the last start
	TotalSeconds      float64   `json:"total_seconds"` // of all starts
	Checkpoints       int       `json:"checkpoints"`
	CheckpointSeconds float64   `json:"checkpoint_seconds"`
}

var errNotARecord = errors.New("it is damaged, or was not written by membrane")

// Peek gives the job in a folder's run.json, even while it runs.
func Peek(path string) (Job, error) {
	r, err := readRecord(filepath.Join(path, recordName))
	if err != nil {
		return Job{}, err
	}
	return r.Job, nil
}

func readRecord(path string) (*Record, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// A newer format may not fit the struct, but its version is still filled in.
	r := new(Record)
	err = json.Unmarshal(data, r)
	switch {
	case r.FormatVersion > checkpoint.Version:
		return nil, fmt.Errorf("%s has format version %d, and this program reads up to %d: %w", path, r.FormatVersion, checkpoint.Version, checkpoint.ErrNewer)
	case err != nil || r.FormatVersion < 1 || r.Command == "":
		return nil, fmt.Errorf("cannot read %s: %w", path, errNotARecord)
	}
	return r, nil
}

func (r Record) write(w io.Writer) error {
	facts := map[string]any{}
	for name, fact := range r.Facts {
		if _, err := json.Marshal(fact); err != nil { // JSON has no NaN or infinity
			fact = fmt.Sprint(fact)
		}
		facts[name] = fact
	}
	r.FormatVersion, r.Facts = checkpoint.Version, facts
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

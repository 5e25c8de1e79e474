package run

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"membrane/internal/run/checkpoint"
	"membrane/internal/run/folder"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// MergeJob declares merging, for the help. Merge makes the call.
func MergeJob() Job {
	return Job{
		Name:    "merge",
		Summary: "join the shards of a job into the result of one unsharded run",
		Description: "Takes the run folders of all N shards, in any order, and only reads them.\n" +
			"It names every shard that is missing, unfinished, repeated or from another job, and then writes nothing.",
		Example: "membrane merge sweep/shard-* --out sweep/merged",
		Params:  commonParams(""),
	}
}

// merge is the parameters and the records of a whole job.
type merge struct {
	paths   []string
	values  param.Values
	records map[string]work.Record
}

// shardFolder is a run folder with its latest job.
type shardFolder struct {
	*folder.Folder
	job      folder.Job
	declared Job
	values   param.Values
}

// Merge gives the call that joins the shards of one of the jobs. It runs that job
// unsharded on the union of the shards' records, so its output comes from the same
// code as that of one long run. It takes the parameters of MergeJob.
func Merge(paths []string, jobs []Job) (Call, error) {
	if len(paths) == 0 {
		return Call{}, work.BadInput("{merge()} needs the shards' folders")
	}
	paths = expandWildcards(paths)
	if err := work.CheckMemory(storedBytes(paths), "{merge()} holds the records of all the shards, so give it more"); err != nil {
		return Call{}, err
	}
	var shards []shardFolder
	var faults []string
	for _, path := range paths {
		if s, err := readShard(path, jobs); err != nil {
			faults = append(faults, err.Error())
		} else {
			shards = append(shards, s)
		}
	}
	if len(shards) > 0 {
		faults = append(faults, checkShards(shards)...)
	}
	if len(faults) > 0 {
		return Call{}, work.BadInput("cannot merge:\n  %s", strings.Join(faults, "\n  "))
	}

	slices.SortFunc(shards, func(a, b shardFolder) int { return a.job.Shard - b.job.Shard })
	m := &merge{values: shards[0].values}
	var contents []*checkpoint.Contents
	for _, s := range shards {
		m.paths, contents = append(m.paths, s.Path), append(contents, s.Checkpoint)
	}
	m.records = checkpoint.Union(contents)
	m.values["backend"], m.values["devices"], m.values["shard"] = "cpu", nil, nil
	return Call{Job: shards[0].declared, merge: m}, nil
}

// storedBytes is the size of the folders' checkpoints. Reading them reports any fault.
func storedBytes(paths []string) (bytes float64) {
	for _, path := range paths {
		run := os.DirFS(path)
		names, _ := fs.Glob(run, "*/*.ckpt")
		for _, name := range names {
			if info, err := fs.Stat(run, name); err == nil {
				bytes += float64(info.Size())
			}
		}
	}
	return bytes
}

// expandWildcards does what Windows' shells leave to the program. A pattern that
// names something as it stands, or matches no folder, is kept.
func expandWildcards(patterns []string) (paths []string) {
	for _, pattern := range patterns {
		var folders []string
		if _, err := os.Lstat(pattern); err != nil {
			clean := filepath.Clean(pattern)
			if folders, _ = filepath.Glob(clean); len(folders) == 0 { // a bracket may be part of a name
				folders, _ = filepath.Glob(strings.ReplaceAll(clean, "[", "[[]"))
			}
			folders = slices.DeleteFunc(folders, func(path string) bool {
				info, err := os.Stat(path)
				return err == nil && !info.IsDir()
			})
		}
		if len(folders) == 0 {
			folders = []string{pattern}
		}
		paths = append(paths, folders...)
	}
	return paths
}

func readShard(path string, jobs []Job) (shardFolder, error) {
	if _, err := os.Lstat(path); err != nil && strings.ContainsAny(path, "*?") {
		return shardFolder{}, fmt.Errorf("missing: no folder matches %s", path)
	}
	f, err := folder.Inspect(path)
	switch {
	case errors.Is(err, folder.ErrInUse):
		return shardFolder{}, fmt.Errorf("unfinished: %w", err)
	case err != nil:
		return shardFolder{}, fmt.Errorf("unreadable: %w", err)
	}
	f.Close()
	if len(f.Jobs) == 0 {
		return shardFolder{}, fmt.Errorf("foreign: %s holds no run", path)
	}
	s := shardFolder{Folder: f, job: f.Jobs[len(f.Jobs)-1]}
	s.declared, _ = Find(jobs, s.job.Command)
	if !s.declared.Resumable || s.job.Shard < 0 || s.job.Shard >= s.job.Shards || s.job.Shards > maxShards {
		return s, fmt.Errorf("foreign: %s is a run of %s that is not a shard", path, s.job.Command)
	}
	if s.values, err = s.declared.valuesOf(s.job); err == nil {
		_, err = s.declared.continues(f, s.job, s.values)
	}
	if err != nil {
		return s, fmt.Errorf("foreign: %s: %w", path, err)
	}
	return s, nil
}

// differencesFrom says why two folders are not shards of one job.
func (s shardFolder) differencesFrom(model shardFolder) []string {
	if s.job.Command != model.job.Command {
		return []string{fmt.Sprintf("it is a run of %s, not of %s", s.job.Command, model.job.Command)}
	}
	found := param.Differences(s.declared.Params, s.values, model.values, false)
	if s.job.Shards != model.job.Shards {
		found = append(found, fmt.Sprintf("it is %s, not one of %d shards", shardName(s.job), model.job.Shards))
	}
	return found
}

// commonest is the first shard of the job that most folders have, so that the
// odd one out gets the blame wherever it stands.
func commonest(shards []shardFolder) shardFolder {
	name := func(s shardFolder) string {
		return fmt.Sprintf("%s %d %s", s.job.Command, s.job.Shards, s.job.Parameters)
	}
	votes := map[string]int{}
	for _, s := range shards {
		votes[name(s)]++
	}
	return slices.MaxFunc(shards, func(a, b shardFolder) int { return votes[name(a)] - votes[name(b)] })
}

func checkShards(shards []shardFolder) (faults []string) {
	model := commonest(shards)
	holder := map[int]string{}
	for _, s := range shards {
		if found := s.differencesFrom(model); len(found) > 0 {
			faults = append(faults, fmt.Sprintf("foreign: %s holds a different job from %s: %s", s.Path, model.Path, strings.Join(found, "; ")))
			continue
		}
		if earlier, repeated := holder[s.job.Shard]; repeated {
			faults = append(faults, fmt.Sprintf("repeated: %s is in both %s and %s", shardName(s.job), earlier, s.Path))
			continue
		}
		holder[s.job.Shard] = s.Path
		if !s.Checkpoint.Complete() {
			fault := fmt.Sprintf("unfinished: %s in %s", shardName(s.job), s.Path)
			faults = append(faults, strings.Join(slices.Concat([]string{fault}, s.Checkpoint.Damage, []string{"run its command again"}), "; "))
		}
	}
	if missing := missingShards(holder, model.job.Shards); missing != "" {
		faults = append(faults, "missing: "+missing)
	}
	return faults
}

// missingShards lists the gaps, a run of three or more by its ends.
func missingShards(holder map[int]string, count int) string {
	var gaps []string
	for first := 0; first < count; first++ {
		if holder[first] != "" {
			continue
		}
		last := first
		for last+1 < count && holder[last+1] == "" {
			last++
		}
		if last-first < 2 {
			gaps = append(gaps, fmt.Sprintf("shard %d/%d", first, count))
		} else {
			gaps, first = append(gaps, fmt.Sprintf("shards %d/%d to %d/%d", first, count, last, count)), last
		}
	}
	return strings.Join(gaps, ", ")
}

// into puts the records in the run's ledger, which is nil without a folder.
func (m *merge) into(env work.Env) work.Ledger {
	ledger := env.Ledger
	if ledger == nil {
		ledger = new(work.MemoryLedger)
	}
	// The shards hold the whole job. What else the folder holds was split another
	// way, and a solver that took it up would do the shards' work again.
	if saved, ok := ledger.(*checkpoint.Ledger); ok {
		saved.Retain(func(key string) bool { _, held := m.records[key]; return held })
	}
	for key, record := range m.records {
		if old, held := ledger.Get(key); !held || !old.Done || record.Done {
			ledger.Put(key, record)
		}
	}
	return &mergedLedger{Ledger: ledger, notef: env.Notef}
}

// mergedLedger tells the user if the shards left something to compute. The
// result is right all the same, as it is for any resumed run.
type mergedLedger struct {
	work.Ledger
	notef func(string, ...any)
	once  sync.Once
}

func (l *mergedLedger) Put(key string, r work.Record) {
	if old, held := l.Get(key); !held || !checkpoint.Equal(old, r) {
		l.once.Do(func() { l.notef("no shard had finished %q, so merge computes it", key) })
	}
	l.Ledger.Put(key, r)
}

package run

import (
	"fmt"
	"strings"

	"membrane/internal/run/folder"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

// valuesOf reads the job's parameters back from a folder.
func (j Job) valuesOf(held folder.Job) (param.Values, error) {
	if held.Command != j.Name {
		return nil, fmt.Errorf("it is a run of %s, not of %s", held.Command, j.Name)
	}
	return param.Decode(j.Params, held.Parameters)
}

// continues checks that every record in the folder is good for the wanted job,
// and reports whether that is just the job which the folder had last.
func (j Job) continues(f *folder.Folder, wanted folder.Job, values param.Values) (same bool, err error) {
	for _, job := range f.Jobs {
		held, err := j.valuesOf(job)
		var found []string
		if err != nil {
			found = append(found, err.Error())
		} else {
			found = param.Differences(j.Params, held, values, true)
		}
		if job.Shard != wanted.Shard || job.Shards != wanted.Shards {
			found = append(found, fmt.Sprintf("it is %s, not %s", shardName(job), shardName(wanted)))
		}
		if len(found) > 0 {
			return false, work.BadInput("%s holds a different job: %s. It is left untouched: choose another folder", f.Path, strings.Join(found, "; "))
		}
		last, err := held.Encode(j.Params)
		same = err == nil && string(last) == string(wanted.Parameters)
	}
	return same, nil
}

func shardName(job folder.Job) string {
	if job.Shards == 1 {
		return "the whole job"
	}
	return fmt.Sprintf("shard %d/%d", job.Shard, job.Shards)
}

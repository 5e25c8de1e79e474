package command

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"membrane/internal/cli/config"
	"membrane/internal/run/folder"
	"membrane/internal/run/work"
)

// job is the part of the values that says what is computed.
func (c Command) job(values Values, shard work.Shard, slurmTask *int) (folder.Job, error) {
	own := map[string]any{}
	for _, p := range c.Params {
		own[p.Name] = values.byName[p.Name]
	}
	parameters, err := json.Marshal(own)
	return folder.Job{Command: c.Name, Parameters: parameters, Shard: shard.Index, Shards: max(1, shard.Count), SlurmTask: slurmTask}, err
}

// valuesOf reads a job of this command back from a folder.
func (c Command) valuesOf(job folder.Job) (Values, error) {
	if job.Command != c.Name {
		return Values{}, fmt.Errorf("it is a run of %s, not of %s", job.Command, c.Name)
	}
	file, err := config.Parse(job.Parameters)
	if err != nil {
		return Values{}, err
	}
	given, err := settings(file, c.Name, c.Params)
	if err != nil {
		return Values{}, err
	}
	return withDefaults(c.allParams(), given)
}

// differences names the parameters of a held job that rule out a wanted one.
func (c Command) differences(held, wanted Values, allowGrowth bool) (found []string) {
	for _, p := range c.Params {
		old, now := held.byName[p.Name], wanted.byName[p.Name]
		if p.Resume == Free || reflect.DeepEqual(old, now) {
			continue
		}
		difference := fmt.Sprintf("--%s is %s there, not %s", p.Name, spell(old), spell(now))
		if allowGrowth && p.Resume != Fixed && old != nil && now != nil {
			fault := p.Resume.fault(old, now)
			if fault == "" {
				continue
			}
			difference += " (" + fault + ")"
		}
		found = append(found, difference)
	}
	return found
}

// fault says why a change is not growth, or is empty if it is.
func (r Resume) fault(old, now any) string {
	rose := false
	switch old := old.(type) {
	case []float64:
		return dropped(old, now.([]float64))
	case []int64:
		return dropped(old, now.([]int64))
	case float64:
		rose = now.(float64) > old
	case int64:
		rose = now.(int64) > old
	}
	switch {
	case r == MayGrow && !rose:
		return "it may rise but not fall"
	case r == MayFall && rose:
		return "it may fall but not rise"
	}
	return ""
}

func dropped[T comparable](old, now []T) string {
	kept := map[T]bool{}
	for _, x := range now {
		kept[x] = true
	}
	for _, x := range old {
		if !kept[x] {
			return fmt.Sprintf("the list may gain values, but must keep %v", x)
		}
	}
	return ""
}

// spell shows a value in a message.
func spell(value any) string {
	const shown = 60
	if value == nil {
		return "unset"
	}
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(value), "[]"), " ", ",")
	if len(text) > shown {
		return text[:max(1, strings.LastIndex(text[:shown], ","))] + ",…"
	}
	return text
}

// continues checks that every record in the folder is good for the wanted job,
// and reports whether that is just the job which the folder had last.
func (c Command) continues(f *folder.Folder, wanted folder.Job, values Values) (same bool, err error) {
	for _, job := range f.Jobs {
		held, err := c.valuesOf(job)
		var found []string
		if err != nil {
			found = append(found, err.Error())
		} else {
			found = c.differences(held, values, true)
		}
		if job.Shard != wanted.Shard || job.Shards != wanted.Shards {
			found = append(found, fmt.Sprintf("it is %s, not %s", shardName(job), shardName(wanted)))
		}
		if len(found) > 0 {
			return false, work.BadInput("%s holds a different job: %s. It is left untouched: choose another folder", f.Path, strings.Join(found, "; "))
		}
		last, err := c.job(held, work.Shard{}, nil)
		same = err == nil && string(last.Parameters) == string(wanted.Parameters)
	}
	return same, nil
}

func shardName(job folder.Job) string {
	if job.Shards == 1 {
		return "the whole job"
	}
	return fmt.Sprintf("shard %d/%d", job.Shard, job.Shards)
}

package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"membrane/internal/jobs"
	"membrane/internal/run"
	"membrane/internal/run/folder"
	"membrane/internal/run/param"
	"membrane/internal/run/work"
)

const pythonHeader = `# Code generated from the jobs' declarations by make generate. DO NOT EDIT.
"""One function for each job."""

from collections.abc import Iterable
from typing import Literal

from ._result import Result
from ._run import run
from ._values import Duration, Numbers, PathLike, Whole, Words

__version__ = %q
__all__ = [
%s]
`

func keyword(name string) string { return strings.ReplaceAll(name, "-", "_") }

// pythonText spells a piece of help as the package's messages are spelled.
func pythonText(text string) string {
	return work.Spelling{
		Job: func(name string) string { return "membrane." + name + "()" },
		Param: func(name, value string) string {
			if _, err := strconv.ParseFloat(value, 64); err != nil && value != "" {
				value = strconv.Quote(value)
			}
			return strings.TrimSuffix(keyword(name)+"="+value, "=")
		},
	}.Spell(strings.NewReplacer("`", "", `\`, `\\`).Replace(text))
}

// wrap fills the lines of each paragraph.
func wrap(text, indent string) string {
	const width = 96
	var out strings.Builder
	for i, paragraph := range strings.Split(text, "\n\n") {
		if i > 0 {
			out.WriteString("\n")
		}
		line := indent
		for word := range strings.FieldsSeq(paragraph) {
			if utf8.RuneCountInString(line+word) > width {
				out.WriteString(strings.TrimRight(line, " ") + "\n")
				line = indent
			}
			line += word + " "
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

func pythonType(p param.Param) string {
	switch p.Kind {
	case param.Bool:
		return "bool = False"
	case param.Choice:
		return `Literal["` + strings.Join(p.Choices, `", "`) + `"] | None = None`
	case param.Path:
		if p.Default != "" {
			return fmt.Sprintf("PathLike = %q", p.Default)
		}
	}
	return [...]string{
		param.Float: "float", param.Int: "Whole", param.Text: "Words", param.Path: "PathLike",
		param.FloatList: "Numbers", param.IntList: "Numbers", param.Duration: "Duration",
	}[p.Kind] + " | None = None"
}

func pythonFunction(job run.Job, params []param.Param, positional, body string) string {
	params = slices.DeleteFunc(slices.Clone(params), func(p param.Param) bool { return p.Name == "format" })
	params = append(params, param.Param{Name: "quiet", Kind: param.Bool, Help: "show no progress and log no notes"})
	var signature, help strings.Builder
	for _, p := range params {
		fmt.Fprintf(&signature, "    %s: %s,\n", keyword(p.Name), pythonType(p))
		if p.Default != "" {
			p.Help += " (default: " + p.Default + ")"
		}
		fmt.Fprintf(&help, "    %s\n%s", keyword(p.Name), wrap(pythonText(p.Help), "        "))
	}
	description := job.Description
	if job.Columns != "" {
		description += "\n\nColumns: " + strings.ReplaceAll(job.Columns, " ", ", ") + "."
	}
	return fmt.Sprintf("\n\ndef %s(\n%s    *,\n%s) -> Result:\n    \"\"\"%s%s.\n\n%s\n    Parameters\n    ----------\n%s    \"\"\"\n%s\n",
		job.Name, positional, &signature, strings.ToUpper(job.Summary[:1]), job.Summary[1:], wrap(pythonText(description), "    "), &help, body)
}

func TestCommandReferenceInPython(t *testing.T) {
	var functions string
	names := []string{"    \"merge\",\n"}
	for _, job := range jobs.All() {
		resumable := map[bool]string{true: "True", false: "False"}[job.Resumable]
		names = append(names, fmt.Sprintf("    %q,\n", job.Name))
		functions += pythonFunction(job, job.AllParams(), "", fmt.Sprintf("    return run(%q, locals(), resumable=%s)", job.Name, resumable))
	}
	merge := run.MergeJob()
	slices.Sort(names)
	functions += pythonFunction(merge, merge.Params, "    shards: PathLike | Iterable[PathLike],\n", `    return run("merge", locals(), resumable=False)`)
	checkGenerated(t, "python/membrane/_jobs.py", fmt.Sprintf(pythonHeader, folder.ThisBuild().Version, strings.Join(names, ""))+functions)
}

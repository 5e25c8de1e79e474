package work

import (
	"regexp"
	"strings"
)

// Messages name a parameter as {tol}, with a value as {method=newton}, and
// another job as {tension()}. Each front end spells these in its own way.
var mention = regexp.MustCompile(`\{([a-z][a-z0-9-]*)(=[^{}]*|\(\))?\}`)

// Spelling writes parameters and jobs as one kind of caller types them.
type Spelling struct {
	Param func(name, value string) string // value is "" where none is named
	Job   func(name string) string
}

// Spell rewrites the parameters and jobs that a message names.
func (s Spelling) Spell(message string) string {
	return mention.ReplaceAllStringFunc(message, func(text string) string {
		parts := mention.FindStringSubmatch(text)
		name, rest := parts[1], parts[2]
		if rest == "()" {
			return s.Job(name)
		}
		return s.Param(name, rest[min(1, len(rest)):])
	})
}

// Flags is the spelling of the command line.
func Flags() Spelling {
	return Spelling{
		Param: func(name, value string) string { return strings.TrimSpace("--" + name + " " + value) },
		Job:   func(name string) string { return "`membrane " + name + "`" },
	}
}

// Respell is Spell for an error, which still matches all that it matched.
func (s Spelling) Respell(err error) error {
	if err == nil || !mention.MatchString(err.Error()) {
		return err
	}
	return respelled{err, s.Spell(err.Error())}
}

type respelled struct {
	cause error
	text  string
}

func (r respelled) Error() string { return r.text }
func (r respelled) Unwrap() error { return r.cause }

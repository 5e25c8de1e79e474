package param

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
)

// Resume says how a parameter may differ when a run folder is continued.
type Resume int

// The ways in which a parameter may differ.
const (
	Fixed   Resume = iota // any change makes a different job
	MayGrow               // a list may gain values, a number may rise
	MayFall               // a number may fall, as a target error does
	Free                  // it has no effect on any record
)

// Differences names the parameters of a held job that rule out a wanted one.
func Differences(params []Param, held, wanted Values, allowGrowth bool) (found []string) {
	for _, p := range params {
		old, now := held[p.Name], wanted[p.Name]
		if p.Usual != "" && cmp.Or(old, any(p.Usual)) == cmp.Or(now, any(p.Usual)) {
			continue
		}
		if p.Resume == Free || reflect.DeepEqual(old, now) {
			continue
		}
		difference := fmt.Sprintf("{%s} is %s there, not %s", p.Name, show(old), show(now))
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
	switch old := old.(type) {
	case []float64:
		return dropped(old, now.([]float64))
	case []int64:
		return dropped(old, now.([]int64))
	}
	switch rose := number(now) > number(old); {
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

// show writes a value for a message.
func show(value any) string {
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

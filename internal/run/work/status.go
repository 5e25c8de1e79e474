package work

import "errors"

// Status says how a member ended. It is the column "status" of a table.
type Status string

// The statuses. The first two come with numbers, and the others are failures.
const (
	Converged Status = "converged"
	Unbound   Status = "unbound" // |v| ≥ v_c, where g = |v|/v_c

	PinnedByBox      Status = "pinned-by-box"      // the end of the box holds the wall
	PinnedByRounding Status = "pinned-by-rounding" // the wall's steps round to nothing
	StepCap          Status = "step-cap"           // out of time steps
	SweepCap         Status = "sweep-cap"          // out of sweeps
	BlowUp           Status = "blow-up"            // a field left its range
	NoWall           Status = "no-wall"            // the equations were not met by a bound state
	TooShort         Status = "too-short"          // too little time for a fit
	PastLimit        Status = "past-limit"         // outside the method's range
	NotConverged     Status = "not-converged"      // the method's own check failed
	Collapsed        Status = "collapsed"          // a few replicas or populations carry all the weight
)

// Failed reports whether the member has no answer.
func (s Status) Failed() bool { return s != Converged && s != Unbound }

// Err is nil for a member with an answer, and otherwise names the failure.
func (s Status) Err() error {
	if !s.Failed() {
		return nil
	}
	return errors.New("no answer: " + string(s))
}

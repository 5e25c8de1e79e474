package work

import "fmt"

// Kernel names the part of a backend that a job spends its time in.
type Kernel string

// The kernels.
const (
	NoKernel         Kernel = "" // the job runs on the processor whatever the backend
	ThetaKernel      Kernel = "theta"
	FrontKernel      Kernel = "front"
	SaddleKernel     Kernel = "saddle"
	ExactKernel      Kernel = "exact"
	BrickworkKernel  Kernel = "brickwork"
	PopulationKernel Kernel = "population"
)

// Demand is what a job asks of the machine, estimated before it starts. It
// serves the memory guard, the warning of a long run and the choice of a
// backend, and never enters a result.
type Demand struct {
	Bytes   float64 // the solver's peak memory, with its results but without records
	Records float64 // the bytes of all its records at their largest
	Rows    float64 // of its tables

	Work float64 // in any unit, such as site updates; its members count in the same
	Rate float64 // the work that one core does in a second

	Kernel Kernel
	Cores  float64 // the most cores that it can keep busy; 0 means any number
	Cards  float64 // likewise GPUs; 0 means as many as Cores
	Width  float64 // the GPU threads that it can keep busy: sites or blocks in flight
	Serial float64 // the share of Work for which a GPU has only as many threads as Cores
	Trips  float64 // the times that a member is loaded onto a GPU and fetched back, if they are many

	Smaller string // advice: how to need less memory
	Faster  string // advice: how to need less time
}

const (
	rowBytes     = 1000 // a row of a table, as cells and as text
	recordCopies = 2    // the ledger's, and the one that replaces it
	longRun      = 180  // seconds
)

// Peak is the most memory that the job holds, with or without checkpoints.
func (d Demand) Peak(checkpoints bool) float64 {
	bytes := d.Bytes + rowBytes*d.Rows
	if checkpoints {
		bytes += recordCopies * d.Records
	}
	return bytes
}

// Check refuses, as bad input, a job that does not fit in memory.
func (d Demand) Check(checkpoints bool) error { return CheckMemory(d.Peak(checkpoints), d.Smaller) }

// Seconds is the job's time on a processor with so many threads.
func (d Demand) Seconds(threads int) float64 {
	if d.Work == 0 {
		return 0
	}
	return d.Work / d.Rate / d.busy(threads)
}

func (d Demand) busy(threads int) float64 {
	if d.Cores == 0 {
		return float64(threads)
	}
	return max(1, min(d.Cores, float64(threads)))
}

// warn tells of a long run.
func (d Demand) warn(env Env) {
	seconds := d.Seconds(env.Workers())
	if seconds <= longRun {
		return
	}
	text := fmt.Sprintf("this run needs roughly %s on %.0f of the CPU's cores", Duration(seconds), d.busy(env.Workers()))
	if d.Faster != "" {
		text += "; " + d.Faster
	}
	if env.Ledger == nil {
		text += "; with {out} it can be stopped and continued"
	}
	env.Notef("%s", text)
}

// Duration writes a rough time for people, as "2.5 hours".
func Duration(seconds float64) string {
	amount, unit := seconds, "seconds"
	for _, larger := range []struct {
		seconds float64
		name    string
	}{{60, "minutes"}, {3600, "hours"}, {86400, "days"}, {365 * 86400, "years"}} {
		if seconds >= 1.6*larger.seconds {
			amount, unit = seconds/larger.seconds, larger.name
		}
	}
	if amount < 9.95 {
		return fmt.Sprintf("%.2g %s", amount, unit)
	}
	return fmt.Sprintf("%.0f %s", amount, unit)
}

package population

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"membrane/internal/solvers/units"
)

// So many of a tilt's stretches are discarded as the start's transient.
const leastDiscarded, mostDiscarded = 2, 5

// reading is what one tilt says of f = Λ/((1 − slope²) s v_c). Λ is even in the slope
// and vanishes at 1, so f is smooth: g at rest, and v_B/(2 v_c) at slope 1.
type reading struct {
	reach     float64 // 1 − slope²
	f         float64
	noise     float64 // the standard error: from the populations, or the stretches if that is larger
	transient float64 // what may be left of the start
	weight    float64 // 1/noise², as the stretches show it: steadier, since they are more
}

func (t tilt) reach() float64 { return t.share() * (2 - t.share()) }

// unit is the fall of ln⟨Z⟩ in one stretch for f = 1.
func (t tilt) unit() float64 {
	return t.stretch() * t.reach() * units.Entropy * units.CriticalSpeed(t.k)
}

// measure discards stretches until the transient is small beside the noise. It takes
// the first stretch's departure, less its own noise, to decay at the slowest rate.
func (t tilt) measure(s Sample) (r reading) {
	first, ratio := s.Growth(-1, 0), math.Exp(-t.relaxation()*t.stretch())
	for discarded := leastDiscarded; discarded <= mostDiscarded; discarded++ {
		kept := float64(stretches - discarded)
		growth, scale := s.Growth(discarded-1, stretches-1), kept*t.unit()
		departure := first.Value - growth.Value/kept
		departure = math.Sqrt(max(0, departure*departure-first.Err*first.Err))
		r = reading{
			reach: t.reach(), f: -growth.Value / scale, noise: growth.Err / scale,
			transient: departure * math.Pow(ratio, float64(discarded)) / (1 - ratio) / scale,
			weight:    scale * scale / kept / stretchVariance(s) * float64(len(s.LnZ)),
		}
		if r.transient <= r.noise/2 {
			break
		}
	}
	// The jackknife of 16 populations is a quarter too low one time in ten.
	r.noise = max(r.noise, 1/math.Sqrt(r.weight))
	return r
}

// stretchVariance is that of one population's ln Z over one stretch.
func stretchVariance(s Sample) (mean float64) {
	for mark := range stretches {
		rises := s.at(mark)
		floats.Sub(rises, s.at(mark-1))
		mean += stat.Variance(rises, nil) / stretches
	}
	return mean
}

// excess leaves out a transient that more populations could not make up for.
func (r reading) excess(target float64) float64 {
	return math.Hypot(r.noise, min(r.transient, r.noise/2)) / target
}

package walls

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"membrane/internal/run/work"
	"membrane/internal/solvers/newton"
	"membrane/internal/solvers/units"
	"membrane/internal/support/machine"
)

// margin is the room between a wall and the end of an automatic box, in units
// of l. The box then shifts g by about exp(−4 margin).
const margin = 8

// point names a member. The wall at −v is the mirror image of the one at v, so
// only speeds are run.
type point struct{ k, speed float64 }

func (p point) String() string { return fmt.Sprintf("K = %g, |v|/v_c = %g", p.k, p.speed) }

func (p point) Key() string { return fmt.Sprintf("k=%g speed=%g", p.k, p.speed) }

func (p point) velocity() float64 { return p.speed * units.CriticalSpeed(p.k) }

func (p point) unbound() bool { return p.speed >= 1 }

// member is a point with all that was chosen for it. The choices depend on the
// point and the job's settings alone, and round alike on every machine.
type member struct {
	point
	half          float64 // a whole number of sites, or 0 if there is nothing to run
	dt, tolerance float64
	expectedSteps float64
	lastStep      int64 // the cap, or the end of a drift
	capped        bool  // lastStep is a cap
	profiles      bool  // its result keeps the fields
	state
}

// members lists the job's distinct points, in order.
func (j Job) members() []*member {
	var members []*member
	seen := map[point]bool{}
	for _, k := range j.K {
		for _, v := range j.V {
			if p := (point{k, math.Abs(v)}); !seen[p] {
				seen[p] = true
				members = append(members, j.plan(p))
			}
		}
	}
	return members
}

func (j Job) plan(p point) *member {
	m := &member{point: p, tolerance: cmp.Or(j.Tolerance, DefaultTolerance), capped: true, profiles: j.Profiles}
	var reach, duration float64 // of a wall from the centre in l, and of the run in τ
	switch gap := 1 - p.speed/newton.CriticalSpeed(p.k); {
	case p.unbound() && j.PastCritical:
		// A free front moves at v_c, less a lag that grows as the logarithm of time.
		duration = cmp.Or(j.Duration, DefaultDuration)
		reach = float64((p.speed-0.98)*units.Speed*duration) + 4 + math.Sqrt(duration)
	case p.unbound() || gap < newton.MinGap:
		m.status, m.advice = m.judge()
		return m
	default:
		// Both laws are fits, with the right limits as the gap closes. The time is
		// for the default tolerance, about 2⁻¹³, and c falls exponentially.
		reach = float64(math.Pi/8*(1/math.Sqrt(gap)-1)) + float64(2.5*(1-gap)*(1-gap))
		_, exponent := math.Frexp(min(max(m.tolerance, 1e-15), 1e-2))
		duration = (0.6 + 0.09/(gap*math.Sqrt(gap))) * float64(3-exponent) / 16
	}

	m.half = max(16, math.Ceil((reach+margin)/p.k))
	if j.HalfWidth > 0 {
		m.half = max(1, math.Round(j.HalfWidth/p.k))
	}
	if j.Method == Newton {
		m.expectedSteps = 1
		return m
	}
	m.dt = cmp.Or(j.Dt, 0.96*stableDt(p.k, p.velocity()))
	m.expectedSteps = math.Ceil(duration * units.Time(p.k) / m.dt)
	if p.unbound() && (j.MaxSteps == 0 || float64(j.MaxSteps) >= m.expectedSteps) {
		m.lastStep, m.capped = wholeNumber(m.expectedSteps), false
	} else {
		m.lastStep = cmp.Or(j.MaxSteps, wholeNumber(float64(20*m.expectedSteps)+10_000))
	}
	m.expectedSteps = min(m.expectedSteps, float64(m.lastStep))
	return m
}

// stableDt bounds dt. The shortest wave decays at rate 16 from diffusion and at
// up to 16 K² from the force, and a step must not overshoot it; central
// differences need dt v² < 8.
func stableDt(k, v float64) float64 {
	return min(1/(8+float64(8*k*k)), 8/(v*v))
}

func (m *member) sites() float64 { return 2*m.half + 1 }

// room is the indices that it takes in a batch, where each array is padded to whole pages.
func (m *member) room() float64 { return m.half + 512 }

func (m *member) byNewton() bool { return m.dt == 0 }

// Cost is the work expected, in site updates.
func (m *member) Cost() int64 { return wholeNumber(m.sites() * m.expectedSteps) }

func wholeNumber(x float64) int64 { return int64(min(x, 1<<62)) }

const (
	memberBytes = 800 // a member, its place in the driver and its result
	smaller     = "use a larger K, a narrower box or fewer rows"
)

func (j Job) count() float64 { return float64(len(j.K)) * float64(len(j.V)) }

// Demand counts work in site updates, or for Newton's method in sites.
func (j Job) Demand() work.Demand { return j.demand(j.members()) }

func (j Job) demand(members []*member) work.Demand {
	const (
		running    = 48   // bytes an index: the start, and the backend's two copies
		kept       = 16   // the folded result, which its record shares
		unfolded   = 32   // θ and φ, for each row of a Go caller's
		filesBytes = 3000 // the names and axes of a row's arrays, and its record's
	)
	d := work.Demand{Bytes: memberBytes * j.count(), Rows: j.count(), Smaller: smaller}
	var total, largest, dearest, room float64
	for _, m := range members {
		updates := m.sites() * m.expectedSteps
		total, largest, d.Work, dearest = total+m.half, max(largest, m.half), d.Work+updates, max(dearest, updates)
		if m.half > 0 {
			room += m.room()
			d.Bytes += filesBytes*j.count()/float64(len(members)) + 2*16*checksPerTau*m.expectedSteps*m.dt/units.Time(m.k)
		}
	}
	if j.Profiles {
		d.Bytes += (kept + unfolded) * total
	}
	if j.Method == Newton {
		each := newton.Bytes(0) * (largest + 1)
		d.Rate, d.Cores = 1e6, max(1, min(float64(min(len(members), runtime.GOMAXPROCS(0))), math.Floor((machine.Memory()/2-d.Bytes)/each)))
		d.Bytes += d.Cores * each
		return d
	}
	d.Kernel, d.Rate, d.Faster = work.ThetaKernel, 1e9, "{method=newton} reaches the same walls in seconds"
	d.Width, d.Cards = max(largest, min(total, mostInFlight)), d.Work/max(1, dearest)
	d.Bytes, d.Records = d.Bytes+running*max(largest, min(room, mostInFlight)), kept*d.Width
	return d
}

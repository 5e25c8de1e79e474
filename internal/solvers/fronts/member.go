package fronts

import (
	"math/bits"
	"slices"

	"membrane/internal/run/work"
)

const (
	mostProfilePoints = 400
	resultBytes       = 4 * 8 * 12 * mostProfilePoints // a member's profiles, in its record and its result
)

// member is a run in progress, or a finished one.
type member struct {
	plan
	step      int
	origin    int       // x of the window's left end; its first site is at origin + ½
	rho       []float64 // the window; nil before the start and after the end
	positions []float64 // one for each sample so far, from t = 0
	profiles  []float64 // for each picture so far, the origin and then ρ at every stride-th site
}

func (m *member) Done() bool    { return m.step == m.steps() }
func (m *member) Left() float64 { return float64((m.steps() - m.step) * m.sites()) }

// begin sets the initial condition. The OTOC's is even in x, so the window's
// mirror at x = 0 stands for the left half.
func (m *member) begin() {
	m.rho = make([]float64, m.sites())
	if m.otoc {
		m.rho[0] = 1
	} else {
		m.origin = -m.behind()
		for i := range m.behind() {
			m.rho[i] = 0.5
		}
	}
	m.sample()
}

func (m *member) stepsToSample() int { return m.stepOf(len(m.positions)) - m.step }

// advanced notes that the window has done more steps, at most stepsToSample.
func (m *member) advanced(steps int) {
	if m.step += steps; m.stepsToSample() == 0 {
		m.sample()
	}
	if m.Done() {
		m.rho = nil
	}
}

// sample takes the front's position, moves the window after it, and takes a
// picture if one is due.
func (m *member) sample() {
	var length float64
	for _, rho := range m.rho {
		length += rho + rho
	}
	sample := len(m.positions)
	m.positions = append(m.positions, float64(m.origin)+length)
	if shift := int(length) - m.behind(); shift > 0 {
		clear(m.rho[copy(m.rho, m.rho[shift:]):])
		m.origin += shift
	}
	if m.pictured(sample) {
		points, stride := m.pictureSize()
		m.profiles = append(m.profiles, float64(m.origin))
		for i := range points {
			m.profiles = append(m.profiles, m.rho[i*stride])
		}
	}
}

// pictured chooses the start, the end, and times that double between them.
func (p plan) pictured(sample int) bool {
	return sample == p.samples() || sample < leastSamples && bits.OnesCount(uint(sample)) <= 1
}

func (p plan) pictureSize() (points, stride int) {
	sites := p.behind() + p.spread(8)
	stride = (sites + mostProfilePoints - 1) / mostProfilePoints
	return sites / stride, stride
}

// record is the member's part of a checkpoint, under the key "k=K t=T". It has the
// integers "place" (step, origin) and the floats "rho", "positions" and "profiles",
// as in member.
func (m *member) record() work.Record {
	return work.Record{
		Ints:   map[string][]int64{"place": {int64(m.step), int64(m.origin)}},
		Floats: map[string][]float64{"rho": slices.Clone(m.rho), "positions": slices.Clip(m.positions), "profiles": slices.Clip(m.profiles)},
	}
}

func (m *member) Restore(r work.Record) error {
	place, samples := r.Ints["place"], len(r.Floats["positions"])
	if len(place) != 2 || samples == 0 || samples > m.samples()+1 {
		return work.ErrMisfit
	}
	m.step, m.origin = int(place[0]), int(place[1])
	m.rho, m.positions, m.profiles = slices.Clone(r.Floats["rho"]), slices.Clip(r.Floats["positions"]), slices.Clip(r.Floats["profiles"])
	points, _ := m.pictureSize()
	if m.step < m.stepOf(samples-1) || m.step > m.steps() || m.stepsToSample() <= 0 ||
		!m.Done() && len(m.rho) != m.sites() || len(m.profiles) != len(m.pictures())*(1+points) {
		return work.ErrMisfit
	}
	return nil
}

// pictures lists the samples so far that have a picture.
func (m *member) pictures() (samples []int) {
	for sample := range m.positions {
		if m.pictured(sample) {
			samples = append(samples, sample)
		}
	}
	return samples
}

// wave is the result of a finished member.
func (m *member) wave() (Wave, error) {
	w := Wave{K: m.k, T: m.reached(), Asked: m.t, Dt: m.dt, Start: Step, Positions: m.positions}
	if m.otoc {
		w.Start = OTOC
	}
	for sample := range m.positions {
		w.Times = append(w.Times, m.timeOf(sample))
	}
	points, stride := m.pictureSize()
	for i, sample := range m.pictures() {
		picture := m.profiles[i*(1+points):][:1+points]
		profile := Profile{Time: m.timeOf(sample), Rho: picture[1:]}
		for point := range points {
			profile.X = append(profile.X, picture[0]+0.5+float64(point*stride))
		}
		w.Profiles = append(w.Profiles, profile)
	}
	err := w.fit(m.plan)
	return w, err
}

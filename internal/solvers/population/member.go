package population

import (
	"slices"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// member is a series in progress. Its populations go through the backend in waves.
type member struct {
	Series
	sample Sample // the populations that have ended
	wanted int
	done   bool

	wave  Sample  // those in flight, so far
	step  int     // that they take next
	steps int     // in the course, once it is known
	saved []int64 // their state, between Restore and Admit
}

func (m *member) Key() string { return m.Name }
func (m *member) Cost() int64 { return int64(min(float64(m.Replicas)*m.Work, 1<<62)) }
func (m *member) Done() bool  { return m.done }

func (m *member) Left() float64 {
	if m.done {
		return 0
	}
	populations := float64(m.wanted)
	if m.wanted == m.Least {
		populations = max(populations, min(m.Expected, MostPopulations))
	}
	populations -= float64(len(m.sample.LnZ)) + float64(len(m.wave.LnZ)*m.step)/float64(max(1, m.steps))
	return max(0, populations) * float64(m.sample.Replicas) * m.Work
}

// record has the integers "place" (replicas, populations ended, the wave's next step)
// and "wave" (each population's dice, levels, places and blocks), and the floats
// "ln_z" and "crowding": those of the populations that have ended, then the wave's.
func (m *member) record(wave []kernels.Population) work.Record {
	var state []int64
	for _, p := range wave {
		state = append(append(append(state, int64(p.Dice)), p.Levels...), p.Places...)
		for _, word := range p.Blocks {
			state = append(state, int64(word))
		}
	}
	return work.Record{
		Ints: map[string][]int64{"place": {int64(m.sample.Replicas), int64(len(m.sample.LnZ)), int64(m.step)}, "wave": state},
		Floats: map[string][]float64{
			"ln_z":     slices.Concat(slices.Concat(m.sample.LnZ, m.wave.LnZ)...),
			"crowding": slices.Concat(m.sample.Crowding, m.wave.Crowding),
		},
	}
}

func (m *member) Restore(r work.Record) error {
	place, lnZ, crowding := r.Ints["place"], slices.Clone(r.Floats["ln_z"]), slices.Clone(r.Floats["crowding"])
	if len(place) != 3 || slices.Min(place) < 0 || place[1] > int64(len(crowding)) || len(lnZ) != m.Marks*len(crowding) ||
		place[0] == 0 || place[0] > kernels.MaxReplicas || place[0]%int64(m.Replicas) != 0 {
		return work.ErrMisfit
	}
	all, ended := Sample{int(place[0]), slices.Collect(slices.Chunk(lnZ, m.Marks)), crowding}, int(place[1])
	m.sample, m.wave = all.first(ended), Sample{all.Replicas, all.LnZ[ended:], crowding[ended:]}
	m.step, m.saved = int(place[2]), r.Ints["wave"]
	m.review()
	return nil
}

// savedWave undoes record's packing of the populations in flight.
func (m *member) savedWave(rule *kernels.PopulationRule) (wave []kernels.Population, _ error) {
	n := rule.Replicas
	length := 1 + 2*n + rule.Blocks*rule.Strings.Words
	if len(m.saved) != length*len(m.wave.LnZ) || m.step >= m.steps {
		return nil, work.ErrMisfit
	}
	for state := range slices.Chunk(m.saved, length) {
		p := kernels.Population{Dice: uint64(state[0]), Levels: state[1:][:n], Places: state[1+n:][:n]}
		for _, word := range state[1+2*n:] {
			p.Blocks = append(p.Blocks, uint64(word))
		}
		wave = append(wave, p)
	}
	m.saved = nil
	return wave, nil
}

// launch starts the account of a wave.
func (m *member) launch(populations int) {
	m.step = 0
	m.wave = Sample{m.sample.Replicas, slices.Collect(slices.Chunk(make([]float64, populations*m.Marks), m.Marks)), make([]float64, populations)}
}

// add takes in the wave's next steps. After the last, its populations join the sample.
func (m *member) add(tallies [][]kernels.PopulationTally) {
	for p, steps := range tallies {
		for i, tally := range steps {
			m.wave.LnZ[p][(m.step+i)*m.Marks/m.steps] += tally.LogMean(m.wave.Replicas)
			m.wave.Crowding[p] += 1 / tally.EffectiveSize() / float64(m.steps)
		}
	}
	if m.step += len(tallies[0]); m.step < m.steps {
		return
	}
	for _, marks := range m.wave.LnZ {
		for i := 1; i < len(marks); i++ {
			marks[i] += marks[i-1]
		}
	}
	m.sample.LnZ, m.sample.Crowding = append(m.sample.LnZ, m.wave.LnZ...), append(m.sample.Crowding, m.wave.Crowding...)
	m.wave, m.step = Sample{}, 0
	m.review()
}

package saddles

import (
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
)

// A member's record has the integers "place" (sweeps done, steps done of the next)
// and the float "residual". A converged member adds the floats "parts"
// (Hamiltonian, Berry, boundary) and the packed "sketch". One that is unfinished,
// or stopped by the limit on sweeps, adds the floats "row" and the packed histories
// of its search. Format 1 kept those of another iteration, with "plain" among
// them; such a member starts again.

func (m *member) record() work.Record {
	r := work.Record{
		Ints:   map[string][]int64{"place": {int64(m.sweeps), int64(m.step)}},
		Floats: map[string][]float64{"residual": {m.residual}},
	}
	if m.converged {
		r.Floats["parts"] = []float64{m.parts.Hamiltonian, m.parts.Berry, m.parts.Boundary}
		r.Ints["sketch"] = pack(m.sketch)
	} else if m.search != nil && !m.blewUp() {
		r.Floats["row"] = slices.Clone(m.row)
		for name, history := range m.histories() {
			r.Ints[name] = pack(history)
		}
	}
	return r
}

// histories names the values that the search needs to go on.
func (m *member) histories() map[string][]float32 {
	pass, step := m.place()
	named := map[string][]float32{"guess": m.guess, "result": m.result[(len(m.intervals)-m.schedule.At(step))*m.band:]}
	if pass == 1 {
		named["back"] = m.back
	}
	for i := range m.past.gaps {
		named[fmt.Sprint("gap", i)], named[fmt.Sprint("move", i)] = m.past.gaps[i], m.past.moves[i]
	}
	return named
}

// Restore reads all of a record but the histories.
func (m *member) Restore(r work.Record) error {
	place, residual, parts := r.Ints["place"], r.Floats["residual"], r.Floats["parts"]
	if len(place) != 2 || len(residual) != 1 || place[0] < 0 || place[1] < 0 {
		return work.ErrMisfit
	}
	m.sweeps, m.step, m.residual, m.converged = int(place[0]), int(place[1]), residual[0], len(parts) > 0
	switch {
	case m.converged:
		m.sketch = make([]float32, m.passes()*pictureTimes*m.picturePoints())
		if len(parts) != 3 || !unpack(r.Ints["sketch"], m.sketch) {
			return work.ErrMisfit
		}
		m.parts = Parts{parts[0], parts[1], parts[2]}
	case m.Done():
	case r.Ints["plain"] != nil:
		m.sweeps, m.step, m.residual = 0, 0, 0
	default:
		m.saved = &r
	}
	return nil
}

// resume takes up the search from the record that Restore saved.
func (m *member) resume() error {
	r := m.saved
	m.saved, m.search = nil, m.newSearch()
	if m.step >= m.passes()*m.schedule.Steps() || len(r.Floats["row"]) != len(m.row) {
		return work.ErrMisfit
	}
	copy(m.row, r.Floats["row"])
	for i := 0; i < depth && r.Ints[fmt.Sprint("gap", i)] != nil; i++ {
		m.past.gaps, m.past.moves = append(m.past.gaps, m.newHistory()), append(m.past.moves, m.newHistory())
	}
	for name, history := range m.histories() {
		if !unpack(r.Ints[name], history) {
			return work.ErrMisfit
		}
	}
	return nil
}

// repeatMark is the high half of a packed word that stands for a run. As a
// float32 it is a NaN, which pack never stores there.
const repeatMark = math.MaxUint32

// pack puts two values in a word, the earlier in the low half. A word whose high
// half is repeatMark repeats the word before it as often as its low half says.
// Far from a wall a field is exactly 0 or 1.
func pack(values []float32) []int64 {
	words := make([]int64, 0, (len(values)+1)/2)
	var previous uint64
	var repeats uint64
	for i := 0; i < len(values); i += 2 {
		high := math.Float32bits(values[min(i+1, len(values)-1)])
		word := uint64(min(high, repeatMark-1))<<32 | uint64(math.Float32bits(values[i]))
		if i == 0 || word != previous || repeats == math.MaxUint32 {
			words, previous, repeats = append(words, int64(word)), word, 0
			continue
		}
		if repeats++; repeats == 1 {
			words = append(words, 0)
		}
		words[len(words)-1] = int64(repeatMark<<32 | repeats)
	}
	if len(words) < cap(words)/2 {
		return slices.Clone(words)
	}
	return words
}

// unpack undoes pack, and reports whether the words fill values exactly.
func unpack(words []int64, values []float32) bool {
	var pair [2]float32
	for _, word := range words {
		low, high, count := uint32(word), uint32(word>>32), uint32(1)
		if high == repeatMark {
			count = low
		} else {
			pair = [2]float32{math.Float32frombits(low), math.Float32frombits(high)}
		}
		for range count {
			if len(values) == 0 {
				return false
			}
			values = values[copy(values, pair[:]):]
		}
	}
	return len(values) == 0
}

package saddles

import (
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/kernels"
)

// A member's record has the key "x=X t=T" of its operator problem: |X|, or for a
// state 0 and twice the time. It has the integers "place" (sweeps done, steps
// done of the next) and the float "residual". A converged member adds the floats
// "parts" (Hamiltonian, Berry, boundary) and the packed "sketch" of w. One that is
// unfinished, or stopped by the limit on sweeps, adds the floats "row" and the packed
// "guess", "plain" and "swept" of kernels.History; the last has only the rows that
// the sweep has reached.

func (m *member) recordHead() work.Record {
	return work.Record{
		Done:   m.done,
		Ints:   map[string][]int64{"place": {int64(m.sweeps), int64(m.step)}},
		Floats: map[string][]float64{"residual": {m.residual}},
	}
}

func (m *member) convergedRecord() work.Record {
	r := m.recordHead()
	r.Floats["parts"] = []float64{m.parts.Hamiltonian, m.parts.Berry, m.parts.Boundary}
	r.Ints["sketch"] = pack(m.sketch)
	return r
}

func (m *member) historyRecord(h kernels.History) work.Record {
	r := m.recordHead()
	r.Floats["row"] = slices.Clone(h.Row)
	r.Ints["guess"], r.Ints["plain"], r.Ints["swept"] = pack(h.Guess), pack(h.Plain), pack(m.sweptSoFar(h))
	return r
}

func (m *member) sweptSoFar(h kernels.History) []float32 {
	return h.Swept[:(m.schedule.At(m.step)+1)*len(h.Row)]
}

// restore reads all of a record but the history.
func (m *member) restore(r work.Record) error {
	place, residual, parts := r.Ints["place"], r.Floats["residual"], r.Floats["parts"]
	if len(place) != 2 || len(residual) != 1 || place[0] < 0 || place[1] < 0 {
		return m.misfit()
	}
	m.done, m.sweeps, m.step, m.residual = r.Done, int(place[0]), int(place[1]), residual[0]
	if m.converged = len(parts) > 0; m.converged {
		m.sketch = make([]float32, pictureTimes*m.picturePoints())
		if len(parts) != 3 || !unpack(r.Ints["sketch"], m.sketch) {
			return m.misfit()
		}
		m.parts = Parts{parts[0], parts[1], parts[2]}
	}
	return nil
}

func (m *member) restoreHistory(r work.Record) (kernels.History, error) {
	h := m.emptyHistory(len(m.schedule) + 1)
	if m.step >= m.schedule.Steps() || len(r.Floats["row"]) != len(h.Row) ||
		!unpack(r.Ints["guess"], h.Guess) || !unpack(r.Ints["plain"], h.Plain) || !unpack(r.Ints["swept"], m.sweptSoFar(h)) {
		return h, m.misfit()
	}
	copy(h.Row, r.Floats["row"])
	return h, nil
}

// repeatMark is the high half of a packed word that stands for a run. As a
// float32 it is a NaN, which pack never stores there.
const repeatMark = math.MaxUint32

// pack puts two values in a word, the earlier in the low half. A word whose high
// half is repeatMark repeats the word before it as often as its low half says.
// Away from the wall a field is exactly 0 or 1, so a checkpoint grows with the
// wall's length and not with the area of the history.
func pack(values []float32) []int64 {
	var words []int64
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

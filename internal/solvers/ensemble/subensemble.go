package ensemble

import (
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/kernels"
)

const subensembleKey = " blocks=%d mod %d"

// subensemble is the blocks first, first+stride, … of a series. They go through the
// backend as many at a time as it has room for, and add up into one tally for each
// time, so memory does not grow with them.
type subensemble struct {
	flight
	series        *series
	first, stride int64

	started  int64 // blocks, with those in flight
	nextTime int   // the index of the first time that those in flight have not reached

	tallied   []int64 // tallied[i] is the number of blocks in packed at the time i
	undrained []int64 // and undrained[i] the number in the backend's tally
	packed    []int64 // the sums of every time, as packTallies gives them
}

func (s *series) subensemble(first, stride int64) *subensemble {
	return &subensemble{
		flight: flight{rule: s.rule}, series: s, first: first, stride: stride,
		tallied: make([]int64, len(s.times)), undrained: make([]int64, len(s.times)),
	}
}

func (s *subensemble) Key() string {
	return s.series.name + fmt.Sprintf(subensembleKey, s.first, s.stride)
}

func (s *subensemble) wanted() int64 { return (s.series.blocks - s.first + s.stride - 1) / s.stride }

func (s *subensemble) Done() bool { return s.started == s.wanted() && s.inFlight == 0 }

func (s *subensemble) Left() float64 {
	return float64(s.wanted()-s.started+int64(s.inFlight))*s.series.blockWork() - s.work(s.epoch+measurementCost*s.nextTime)
}

// cursor is a record's array of that name.
type cursor struct{ started, epoch, nextTime int64 }

func (s *subensemble) record(blocks []uint64) work.Record {
	return work.Record{Ints: map[string][]int64{
		"cursor": viewAs[int64]([]cursor{{s.started, int64(s.epoch), int64(s.nextTime)}}),
		"wave":   viewAs[int64](blocks), "counts": slices.Clone(s.tallied), "sums": s.packed,
	}}
}

func (s *subensemble) Restore(r work.Record) error {
	cursors, times := viewAs[cursor](r.Ints["cursor"]), len(s.series.times)
	if len(cursors) != 1 || len(r.Ints["counts"]) != times || !unpackTallies(r.Ints["sums"], s.series.sumCount(), func(int, int64) {}) {
		return work.ErrMisfit
	}
	switch at := cursors[0]; {
	case at.started < 0 || at.nextTime < 0 || at.nextTime >= int64(times) || !s.restore(at.epoch, r.Ints["wave"]):
		return work.ErrMisfit
	case at.started > s.wanted():
		return work.BadInput("the run folder holds more replicas than are asked for: raise {replicas}, or use another folder")
	default:
		s.started, s.nextTime, s.packed = at.started, int(at.nextTime), r.Ints["sums"]
	}
	copy(s.tallied, r.Ints["counts"])
	return nil
}

func (s *subensemble) advance(batch kernels.StringBatch, budget float64) (float64, error) {
	if s.inFlight == 0 {
		room := min(batch.Room(), 1+int(flightBytes())/(8*s.rule.Words))
		s.inFlight = int(min(int64(room), s.wanted()-s.started))
		if err := batch.Start(s.first+s.stride*s.started, s.stride, s.inFlight); err != nil {
			return 0, err
		}
		s.started += int64(s.inFlight)
	}
	var schedule []kernels.StringLeg
	times, spent := s.series.times, 0
	for allowed := s.epochsFor(budget); spent < allowed && s.nextTime < len(times); {
		t := times[s.nextTime]
		due := int(t/s.rule.Epoch) - s.epoch
		stretch := kernels.StringLeg{Epochs: min(due, allowed-spent)}
		if stretch.Epochs == due {
			stretch.Look, stretch.Slot, stretch.Ahead = true, s.nextTime, math.Mod(t, s.rule.Epoch)
			s.undrained[s.nextTime] += int64(s.inFlight)
			s.nextTime++
			spent += measurementCost
		}
		s.epoch += stretch.Epochs
		spent += stretch.Epochs
		schedule = append(schedule, stretch)
	}
	amount := s.work(spent)
	if err := batch.Run(schedule); err != nil {
		return 0, err
	}
	if s.nextTime == len(times) {
		s.inFlight, s.epoch, s.nextTime = 0, 0, 0
	}
	return amount, nil
}

func (s *subensemble) drain(batch kernels.StringBatch) error {
	if s.packed != nil && slices.Max(s.undrained) == 0 {
		return nil
	}
	sums := make([]int64, s.series.sumCount())
	if err := batch.Drain(sums); err != nil {
		return err
	}
	s.addTo(sums)
	s.packed = packTallies(sums)
	for i, blocks := range s.undrained {
		s.tallied[i] += blocks
	}
	clear(s.undrained)
	return nil
}

func (s *subensemble) addTo(sums []int64) {
	unpackTallies(s.packed, len(sums), func(i int, sum int64) { sums[i] += sum })
}

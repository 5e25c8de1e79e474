package ensemble

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"membrane/internal/run/work"
	"membrane/kernels"
)

const shareKey = " blocks=%d mod %d"

// share is the blocks first, first+stride, … of a survey. They go through the
// backend in waves, and fold into one tally, so memory does not grow with them.
//
// Its record is "NAME blocks=FIRST mod STRIDE", with the integers "cursor" (blocks
// started, and the epoch and the next look of the wave in flight), "wave" (that
// wave's blocks), "counts" (blocks tallied at each time) and "sums" (the packed tallies).
type share struct {
	survey
	first, stride int64

	started     int64
	epoch, next int
	wave        []uint64 // as last saved
	inFlight    int

	counts, sums []int64 // as last drained
	undrained    []int64
}

func (s *share) key() string { return s.name + fmt.Sprintf(shareKey, s.first, s.stride) }

func (s *share) wanted() int64 {
	if s.first >= s.blocks {
		return 0
	}
	return (s.blocks-s.first-1)/s.stride + 1
}

func (s *share) done() bool { return s.started == s.wanted() && s.inFlight == 0 }

func (s *share) recall(env work.Env) error {
	looks := len(s.times)
	s.counts, s.undrained = make([]int64, looks), make([]int64, looks)
	s.sums = make([]int64, looks*s.rule.SlotLength(0))
	record, found := env.Recall(s.key())
	if !found {
		return nil
	}
	cursor, wave := record.Ints["cursor"], record.Ints["wave"]
	if len(cursor) != 3 || slices.Min(cursor) < 0 || cursor[2] >= int64(looks) || len(wave)%s.rule.Words != 0 ||
		len(record.Ints["counts"]) != looks || !unpackTallies(record.Ints["sums"], s.sums) {
		return misfit(s.key())
	}
	s.started, s.epoch, s.next = cursor[0], int(cursor[1]), int(cursor[2])
	s.wave, s.inFlight = viewAs[uint64](wave), len(wave)/s.rule.Words
	copy(s.counts, record.Ints["counts"])
	if s.started > s.wanted() {
		return work.BadInput("the run folder holds more replicas than are asked for: raise --replicas, or use another folder")
	}
	return nil
}

func misfit(key string) error {
	return fmt.Errorf("the checkpoint's record %q does not fit this job", key)
}

func (s *share) finish(ctx context.Context, engine kernels.StringEngine, env work.Env) (err error) {
	if s.done() {
		return nil
	}
	batch, err := engine.NewStringBatch(s.rule.StringChain)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, batch.Close()) }()
	if s.inFlight > 0 {
		if err := batch.Load(s.wave); err != nil {
			return err
		}
	}
	keep := func() error { return s.keep(batch, env) }
	for pace := newPace(s.rule); !s.done(); {
		if err := env.Pause(ctx, keep); err != nil {
			return errors.Join(err, s.drain(batch))
		}
		if err := s.advance(batch, pace); err != nil {
			return err
		}
		inWave := (float64(s.epoch) + float64(lookCost*s.next)) / s.length()
		env.Progress(float64(s.started)-float64(s.inFlight)*(1-inWave), float64(s.wanted()))
	}
	return keep()
}

// newPace counts epochs of one block.
func newPace(rule *kernels.StringRule) *work.Pace {
	return work.NewPace(0.01 / epochWork(rule))
}

// allowance is the number of epochs for the next slice. A young string grows, and
// its cost with it, so a slice never adds much to its age.
func allowance(pace *work.Pace, blocks, age int) int {
	return int(max(1, min(pace.Budget()/float64(blocks), float64(256+age/2))))
}

// advance does one slice of work.
func (s *share) advance(batch kernels.StringBatch, pace *work.Pace) error {
	if s.inFlight == 0 {
		s.inFlight = int(min(int64(batch.Room()), s.wanted()-s.started))
		if err := batch.Start(s.first+s.stride*s.started, s.stride, s.inFlight); err != nil {
			return err
		}
		s.started += int64(s.inFlight)
	}
	var legs []kernels.StringLeg
	spent, allowed := 0, allowance(pace, s.inFlight, s.epoch)
	for spent < allowed && s.next < len(s.times) {
		t := s.times[s.next]
		due := int(t/s.rule.Epoch) - s.epoch
		leg := kernels.StringLeg{Epochs: min(due, allowed-spent)}
		if leg.Epochs == due {
			leg.Look, leg.Slot, leg.Ahead = true, s.next, math.Mod(t, s.rule.Epoch)
			s.undrained[s.next] += int64(s.inFlight)
			s.next++
			spent += lookCost
		}
		s.epoch += leg.Epochs
		spent += leg.Epochs
		legs = append(legs, leg)
	}
	began := time.Now()
	if err := batch.Run(legs); err != nil {
		return err
	}
	pace.Took(float64(spent)*float64(s.inFlight), time.Since(began))
	if s.next == len(s.times) {
		s.inFlight, s.epoch, s.next = 0, 0, 0
	}
	return nil
}

func (s *share) drain(batch kernels.StringBatch) error {
	if err := batch.Drain(s.sums); err != nil {
		return err
	}
	for i, count := range s.undrained {
		s.counts[i] += count
	}
	clear(s.undrained)
	return nil
}

func (s *share) keep(batch kernels.StringBatch, env work.Env) error {
	if err := s.drain(batch); err != nil || env.Ledger == nil {
		return err
	}
	var wave []uint64
	if s.inFlight > 0 {
		var err error
		if wave, err = batch.Save(); err != nil {
			return err
		}
	}
	env.Keep(s.key(), work.Record{Done: s.done(), Ints: map[string][]int64{
		"cursor": {s.started, int64(s.epoch), int64(s.next)}, "wave": viewAs[int64](wave),
		"counts": slices.Clone(s.counts), "sums": packTallies(s.sums),
	}})
	return nil
}

package ensemble

import (
	"context"
	"errors"

	"membrane/internal/run/work"
	"membrane/internal/support/machine"
	"membrane/kernels"
)

// member is blocks that go through the backend in one batch.
type member interface {
	work.Member
	state() *flight
	// advance does about budget of work, and returns the amount.
	advance(batch kernels.StringBatch, budget float64) (float64, error)
	// drain takes in the batch's tallies.
	drain(batch kernels.StringBatch) error
	record(blocks []uint64) work.Record
}

// flight is a member's blocks in the backend.
type flight struct {
	rule     *kernels.StringRule
	inFlight int      // their number
	epoch    int      // their age
	restored []uint64 // their words, from a record, until they are loaded
}

func (f *flight) state() *flight { return f }
func (f *flight) bytes() int     { return 8 * f.inFlight * f.rule.Words }

// Cost is the same for all: a job takes its own share, and its members run in order.
func (*flight) Cost() int64 { return 0 }

func (f *flight) restore(epoch int64, blocks []int64) (fits bool) {
	f.inFlight, f.epoch, f.restored = len(blocks)/f.rule.Words, int(epoch), viewAs[uint64](blocks)
	return epoch >= 0 && len(blocks)%f.rule.Words == 0
}

// work is that of so many epochs of the blocks in flight.
func (f *flight) work(epochs int) float64 {
	return float64(epochs) * float64(f.inFlight) * epochWork(f.rule)
}

// epochsFor is the length of the next slice. A young string grows, and its cost
// with it, so a slice never adds much to its age.
func (f *flight) epochsFor(budget float64) int {
	return int(max(1, min(budget/f.work(1), float64(256+f.epoch/2))))
}

// stepper runs one member at a time, since one fills the backend.
type stepper[M member] struct {
	engine  kernels.StringEngine
	records bool // somebody keeps them

	member M
	batch  kernels.StringBatch // nil between members
	failed bool                // the batch's tallies are not to be trusted
}

func run[M member](ctx context.Context, engine kernels.StringEngine, env work.Env, demand work.Demand, members []M) error {
	_, err := work.Run(ctx, env.Whole(), work.Plan[M]{Demand: demand, Members: members, Room: 1, Open: func() (work.Stepper[M], error) {
		return &stepper[M]{engine: engine, records: env.Ledger != nil}, nil
	}})
	return err
}

func (s *stepper[M]) Admit(m M) error {
	f := m.state()
	batch, err := s.engine.NewStringBatch(f.rule.StringChain)
	if err != nil {
		return err
	}
	if s.member, s.batch = m, batch; f.inFlight > 0 {
		machine.MakeRoom(f.bytes())
		err, f.restored = batch.Load(f.restored), nil
	}
	return err
}

func (s *stepper[M]) Advance(_ []M, budget float64) (float64, error) {
	amount, err := s.member.advance(s.batch, budget)
	s.failed = err != nil
	return amount, err
}

func (s *stepper[M]) Save(m M) (work.Record, error) {
	err := m.drain(s.batch)
	var blocks []uint64
	if err == nil && s.records && m.state().inFlight > 0 {
		machine.MakeRoom(m.state().bytes())
		blocks, err = s.batch.Save()
	}
	s.failed = err != nil
	return m.record(blocks), err
}

func (s *stepper[M]) Retire(m M) (work.Record, error) {
	record, err := s.Save(m)
	return record, errors.Join(err, s.Close())
}

// Close drains the batch first, so that a stopped run shows all that it has measured.
func (s *stepper[M]) Close() (err error) {
	if s.batch == nil {
		return nil
	}
	if !s.failed {
		err = s.member.drain(s.batch)
	}
	err, s.batch = errors.Join(err, s.batch.Close()), nil
	return err
}

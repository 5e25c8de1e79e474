package ensemble

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"membrane/cpu"
	"membrane/internal/run/work"
	"membrane/kernels"
)

// meter has a room of its own, counts the epochs of single blocks, and calls ran after each Run.
type meter struct {
	kernels.StringEngine
	room, epochs int
	ran          func() error
}

type meteredBatch struct {
	kernels.StringBatch
	*meter
	rule   *kernels.StringRule
	blocks int
}

func (m *meter) NewStringBatch(chain kernels.StringChain) (kernels.StringBatch, error) {
	batch, err := m.StringEngine.NewStringBatch(chain)
	return &meteredBatch{StringBatch: batch, meter: m, rule: kernels.NewStringRule(chain)}, err
}

func (b *meteredBatch) Room() int { return b.room }

func (b *meteredBatch) Start(first, stride int64, count int) error {
	b.blocks = count
	return b.StringBatch.Start(first, stride, count)
}

func (b *meteredBatch) Load(blocks []uint64) error {
	b.blocks = len(blocks) / b.rule.Words
	return b.StringBatch.Load(blocks)
}

func (b *meteredBatch) Run(legs []kernels.StringLeg) error {
	for _, leg := range legs {
		b.epochs += b.blocks * leg.Epochs
	}
	if err := b.StringBatch.Run(legs); err != nil || b.ran == nil {
		return err
	}
	return b.ran()
}

// trial is a job of size 1 or 2. It gives its results as text, in which NaN equals NaN.
type trial func(ctx context.Context, engine kernels.StringEngine, size int, env work.Env) (string, error)

func text[R any](results []R, err error) (string, error) { return fmt.Sprint(results), err }

func eachTrial(t *testing.T, test func(*testing.T, trial)) {
	for sampler, c := range map[Sampler]struct {
		replicas int
		end      float64
	}{Exact: {33 * 256, 300.25}, Brickwork: {33 * 4, 2400.25}} {
		sampling := func(size int) Sampling { return Sampling{sampler, int64(size * c.replicas), 5} }
		trials := map[string]trial{
			"strings": func(ctx context.Context, engine kernels.StringEngine, size int, env work.Env) (string, error) {
				return text(Spread(ctx, engine, SpreadJob{sampling(size), []float64{0.1, 0}, 9, nil, []float64{c.end, 0.75}}, env))
			},
			"purity": func(ctx context.Context, engine kernels.StringEngine, size int, env work.Env) (string, error) {
				return text(Purities(ctx, engine, PurityJob{sampling(size), cutAt(6, 2), []float64{0.1}, []int{-1, 2}, []float64{1, c.end}}, env))
			},
			"butterfly": func(ctx context.Context, engine kernels.StringEngine, size int, env work.Env) (string, error) {
				return text(Butterflies(ctx, engine, ButterflyJob{sampling(1), []float64{0.4, 0, 0.6}, 0.006 / float64(size), 4}, env))
			},
		}
		for name, run := range trials {
			t.Run(name+"/"+string(sampler), func(t *testing.T) { test(t, run) })
		}
	}
}

// fresh gives the results of an unbroken run of size 2, and its work.
func (run trial) fresh(t *testing.T) (results string, epochs int) {
	m := &meter{StringEngine: newEngine(t, cpu.Options{Threads: 1}), room: 1000}
	results, err := run(t.Context(), m, 2, work.Env{})
	must(t, err)
	return results, m.epochs
}

func (run trial) mustMatchFresh(t *testing.T, got string, epochs int) {
	t.Helper()
	if want, needed := run.fresh(t); got != want || epochs != needed {
		t.Errorf("%d epochs gave %s\na fresh run's %d give %s", epochs, got, needed, want)
	}
}

func TestARunContinuesAfterEverySliceOnAnotherBackend(t *testing.T) {
	eachTrial(t, func(t *testing.T, run trial) {
		engines := []kernels.StringEngine{newEngine(t, cpu.Options{Threads: 3, Portable: true}), newEngine(t, cpu.Options{Threads: 1})}
		env, m := work.Env{Ledger: new(work.MemoryLedger)}, new(meter)
		for stops := 0; ; stops++ {
			ctx, cancel := context.WithCancel(t.Context())
			m.StringEngine, m.room, m.ran = engines[stops%2], 5+stops%7, func() error { cancel(); return nil }
			got, err := run(ctx, m, 2, env)
			cancel()
			if !errors.Is(err, context.Canceled) {
				must(t, err)
				if run.mustMatchFresh(t, got, m.epochs); stops < 5 {
					t.Errorf("only %d stops", stops)
				}
				return
			}
		}
	})
}

func TestMergedShardsGrowIntoAFreshRun(t *testing.T) {
	eachTrial(t, func(t *testing.T, run trial) {
		for _, count := range []int{1, 3, 40} {
			m, union := &meter{StringEngine: newEngine(t, cpu.Options{Threads: 1}), room: 9}, new(work.MemoryLedger)
			for index := range count {
				own := new(work.MemoryLedger)
				_, err := run(t.Context(), m, 1, work.Env{Ledger: own, Shard: work.Shard{Index: index, Count: count}})
				must(t, err)
				for _, key := range own.Keys() {
					record, _ := own.Get(key)
					union.Put(key, record)
				}
			}
			sharded := m.epochs
			_, err := run(t.Context(), m, 1, work.Env{Ledger: union})
			if must(t, err); m.epochs != sharded {
				t.Errorf("%d shards left %d epochs to the merge", count, m.epochs-sharded)
			}
			got, err := run(t.Context(), m, 2, work.Env{Ledger: union})
			must(t, err)
			run.mustMatchFresh(t, got, m.epochs)
		}
	})
}

func TestAFailedDeviceSpoilsNoRecord(t *testing.T) {
	eachTrial(t, func(t *testing.T, run trial) {
		lost, calls, env := errors.New("device lost"), 0, work.Env{Ledger: new(work.MemoryLedger)}
		m := &meter{StringEngine: newEngine(t, cpu.Options{Threads: 1}), room: 9, ran: func() error {
			if calls++; calls == 4 {
				return lost
			}
			return nil
		}}
		if _, err := run(t.Context(), m, 2, env); !errors.Is(err, lost) {
			t.Fatalf("got the error %v", err)
		}
		got, err := run(t.Context(), m, 2, env)
		must(t, err)
		if want, _ := run.fresh(t); got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	})
}

func TestAResultIgnoresTheRestOfItsList(t *testing.T) {
	for _, sampler := range []Sampler{Exact, Brickwork} {
		job := SpreadJob{Sampling: Sampling{sampler, 1, 1}, K: []float64{0.1}, Start: []int{-3, 200}, Times: []float64{10.5}}
		alone := spread(t, job)[0]
		job.Times = []float64{90, 10.5, 3.25}
		among := spread(t, job)[1]
		among.Sites = among.Sites[alone.Sites[0].Site-among.Sites[0].Site:][:len(alone.Sites)]
		if fmt.Sprint(alone) != fmt.Sprint(among) {
			t.Errorf("%s: other times change a snapshot", sampler)
		}
		one := purities(t, PurityJob{Sampling: job.Sampling, K: []float64{0.05}, X: []int{1}, Times: []float64{3.25}})
		many := purities(t, PurityJob{Sampling: job.Sampling, K: []float64{0.05}, X: []int{-9, 1}, Times: []float64{30, 3.25, 4}})
		if one[0] != many[3] {
			t.Errorf("%s: %+v alone, %+v in a list", sampler, one[0], many[3])
		}
	}
}

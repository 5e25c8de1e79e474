package ensemble

import (
	"fmt"
	"math"
	"slices"

	"membrane/internal/run/work"
	"membrane/internal/solvers/units"
	"membrane/kernels"
)

// The window follows each front once a period. A round is at least about τ, many
// times the memory of the front's shape, and the first rounds are discarded.
const (
	periodsPerRound = 16
	transientRounds = 2
	leastRounds     = 2
)

// roundMoves is a block's part of a kernels.TallyFronts: sums over its replicas, where
// a is a front's move in a round and b its move in the round before.
type roundMoves struct{ a, aa, ab int64 }

// moves adds up a block's measured rounds.
type moves struct {
	a, aa, ab   float64
	first, last float64 // a in the first round, and in the latest
}

// reading is v_B and D after so many measured rounds.
type reading struct {
	rounds           float64
	speed, diffusion Estimate
}

// front is the measurement at one K. It takes a reading after rounds that depend on
// nothing else, and the result is the first that meets the target. So a run that is
// continued to a smaller error gives what a fresh one would.
type front struct {
	flight
	blocks int64
	period int     // in epochs
	target float64 // for the error of v_B/v_c

	moves    []moves // by block
	readings []reading
}

func (j ButterflyJob) front(k float64) *front {
	chain := j.chain(k)
	bare := kernels.NewStringRule(chain)
	period := max(4, int(math.Ceil(units.Time(k)/periodsPerRound/bare.Epoch)))
	chain.Depth = int(j.Depth/k) + 64
	chain.Sites = chain.Depth + reach(k, float64(period)*bare.Epoch, 50)
	chain.FairTo, chain.Ones = chain.Depth, []int{chain.Depth}
	chain.Tally, chain.Looks = kernels.TallyFronts, 1
	return &front{flight: flight{rule: kernels.NewStringRule(chain)}, blocks: j.blocks(bare), period: period, target: j.Error}
}

func (f *front) round() int         { return periodsPerRound * f.period }
func (f *front) roundTime() float64 { return float64(f.round()) * f.rule.Epoch }
func (f *front) replicas() int64    { return f.blocks * int64(f.rule.Replicas) }
func (f *front) Key() string        { return fmt.Sprintf("butterfly k=%v", f.rule.K) }

// blockWork estimates what a block has left to do.
func (f *front) blockWork() float64 {
	wanted := f.target * units.CriticalSpeed(f.rule.K)
	rounds := diffusionBound(f.rule.K) / (wanted * wanted * float64(f.replicas()) * f.roundTime())
	if len(f.readings) > 0 {
		latest := f.readings[len(f.readings)-1]
		rounds = latest.rounds * square(latest.speed.Err/wanted)
	}
	return max(1, (transientRounds+max(leastRounds, rounds))*float64(f.round())-float64(f.epoch)) * epochWork(f.rule)
}

func (f *front) Left() float64 { return float64(f.blocks) * f.blockWork() }

func (f *front) Done() bool {
	_, done := f.result()
	return done
}

func (f *front) result() (Butterfly, bool) {
	critical := units.CriticalSpeed(f.rule.K)
	for _, r := range f.readings {
		if ratio := (Estimate{r.speed.Value / critical, r.speed.Err / critical}); ratio.Err <= f.target {
			r.diffusion.Err *= math.Sqrt(Widen(1, f.blocks, r.diffusion.Err/math.Abs(r.diffusion.Value)))
			return Butterfly{
				K: f.rule.K, Ratio: ratio, Speed: r.speed, Diffusion: r.diffusion,
				Replicas: f.replicas(), Time: r.rounds * f.roundTime(), Transient: transientRounds * f.roundTime(),
			}, true
		}
	}
	return Butterfly{}, false
}

func (f *front) record(blocks []uint64) work.Record {
	return work.Record{
		Ints:   map[string][]int64{"epoch": {int64(f.epoch)}, "wave": viewAs[int64](blocks)},
		Floats: map[string][]float64{"sums": viewAs[float64](slices.Clone(f.moves)), "checks": viewAs[float64](slices.Clone(f.readings))},
	}
}

func (f *front) Restore(r work.Record) error {
	f.moves, f.readings = slices.Clone(viewAs[moves](r.Floats["sums"])), slices.Clone(viewAs[reading](r.Floats["checks"]))
	if epoch := r.Ints["epoch"]; len(epoch) != 1 || !f.restore(epoch[0], r.Ints["wave"]) || f.inFlight != int(f.blocks) || len(f.moves) != f.inFlight {
		return work.ErrMisfit
	}
	return nil
}

// drain has nothing to do, since each round takes its own tally.
func (*front) drain(kernels.StringBatch) error { return nil }

// advance stays within a round.
func (f *front) advance(batch kernels.StringBatch, budget float64) (float64, error) {
	if f.inFlight == 0 {
		f.inFlight, f.moves = int(f.blocks), make([]moves, f.blocks)
		if err := batch.Start(0, 1, f.inFlight); err != nil {
			return 0, err
		}
	}
	epochs := min(f.epochsFor(budget), f.round()-f.epoch%f.round())
	var schedule []kernels.StringLeg
	for end := f.epoch + epochs; f.epoch < end; {
		step := min(end-f.epoch, f.period-f.epoch%f.period)
		f.epoch += step
		schedule = append(schedule, kernels.StringLeg{Epochs: step, Follow: f.epoch%f.period == 0, Look: f.epoch%f.round() == 0})
	}
	if err := batch.Run(schedule); err != nil || f.epoch%f.round() != 0 {
		return f.work(epochs), err
	}
	latest := make([]roundMoves, f.blocks)
	if err := batch.Drain(viewAs[int64](latest)); err != nil {
		return 0, err
	}
	if rounds := f.epoch/f.round() - transientRounds; rounds > 0 {
		f.addRound(latest, float64(rounds))
	}
	return f.work(epochs), nil
}

// addRound takes a reading each time that the rounds have grown by an eighth.
func (f *front) addRound(latest []roundMoves, rounds float64) {
	for block, round := range latest {
		m := &f.moves[block]
		m.a, m.aa, m.last = m.a+float64(round.a), m.aa+float64(round.aa), float64(round.a)
		if rounds == 1 {
			m.first = float64(round.a)
		} else {
			m.ab += float64(round.ab)
		}
	}
	if n := len(f.readings); rounds == leastRounds || n > 0 && rounds >= 1.125*f.readings[n-1].rounds {
		f.readings = append(f.readings, f.read(rounds))
	}
}

// read estimates v_B and D in each block. A string's end jitters about the front,
// which adds as much to a move's variance as it takes from twice its covariance
// with the next move; so 2DT is the sum of the two.
func (f *front) read(rounds float64) reading {
	perBlock, duration := float64(f.rule.Replicas), f.roundTime()
	var speeds, diffusions []float64
	for _, m := range f.moves {
		speeds = append(speeds, m.a/(perBlock*rounds*duration))
	}
	speed := MeanOf(speeds)
	mean := float64(speed.Value * duration)
	centred := func(products, factors, count float64) float64 {
		return (products-float64(mean*factors))/count + float64(mean*mean)
	}
	for _, m := range f.moves {
		variance := centred(m.aa, 2*m.a, perBlock*rounds)
		covariance := centred(m.ab, 2*m.a-m.first-m.last, perBlock*(rounds-1))
		diffusions = append(diffusions, (variance+2*covariance)/(2*duration))
	}
	return reading{rounds, speed, MeanOf(diffusions)}
}

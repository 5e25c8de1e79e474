package ensemble

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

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

// The sums kept for each block, over its replicas and the measured rounds, where a
// is a front's move in a round and b its move in the round before.
const (
	sumMoves    = iota // of a
	sumSquares         // of a²
	sumProducts        // of ab
	firstMoves         // of a in the first round
	lastMoves          // of a in the latest
	sumsPerBlock
)

// checkLength is the number of floats in a check: the rounds measured, then v_B
// and D, each with its error.
const checkLength = 5

// front is the measurement at one K. The error is checked after rounds that
// depend on nothing else, and the result is the first check that meets the target.
// So a run that is continued to a smaller error gives what a fresh one would.
//
// Its record is "butterfly k=K", with the integers "epoch" and "wave" (the blocks),
// and the floats "sums" and "checks".
type front struct {
	rule   *kernels.StringRule
	blocks int64
	period int // in epochs

	epoch        int
	sums, checks []float64
}

func (j ButterflyJob) front(k float64) *front {
	chain := j.chain(k)
	bare := kernels.NewStringRule(chain)
	period := max(4, int(math.Ceil(units.Time(k)/periodsPerRound/bare.Epoch)))
	chain.Depth = int(j.Depth/k) + 64
	chain.Sites = chain.Depth + reach(k, float64(period)*bare.Epoch, 50)
	chain.FairTo, chain.Ones = chain.Depth, []int{chain.Depth}
	chain.Tally, chain.Looks = kernels.TallyFronts, 1
	return &front{rule: kernels.NewStringRule(chain), blocks: j.blocks(bare), period: period}
}

func (f *front) round() int         { return periodsPerRound * f.period }
func (f *front) roundTime() float64 { return float64(f.round()) * f.rule.Epoch }
func (f *front) replicas() int64    { return f.blocks * int64(f.rule.Replicas) }
func (f *front) key() string        { return fmt.Sprintf("butterfly k=%v", f.rule.K) }

// rounds estimates how many rounds in all bring the error to target.
func (f *front) rounds(target float64) float64 {
	k := f.rule.K
	rounds := diffusionBound(k) / math.Pow(target*units.CriticalSpeed(k), 2) / (float64(f.replicas()) * f.roundTime())
	if n := len(f.checks); n > 0 {
		rounds = f.checks[n-checkLength] * math.Pow(f.result(f.checks[n-checkLength:]).Ratio.Err/target, 2)
	}
	return transientRounds + max(leastRounds, rounds)
}

func (f *front) work(target float64) float64 {
	return f.rounds(target) * float64(f.round()) * float64(f.blocks) * epochWork(f.rule)
}

func (f *front) result(check []float64) Butterfly {
	critical := units.CriticalSpeed(f.rule.K)
	return Butterfly{
		K: f.rule.K, Ratio: Estimate{check[1] / critical, check[2] / critical},
		Speed: Estimate{check[1], check[2]}, Diffusion: Estimate{check[3], check[4]},
		Replicas: f.replicas(), Time: check[0] * f.roundTime(), Transient: transientRounds * f.roundTime(),
	}
}

func (f *front) reached(target float64) (Butterfly, bool) {
	for check := range slices.Chunk(f.checks, checkLength) {
		if b := f.result(check); b.Ratio.Err <= target {
			return b, true
		}
	}
	return Butterfly{}, false
}

func (f *front) measure(ctx context.Context, engine kernels.StringEngine, target float64, env work.Env) (b Butterfly, err error) {
	f.sums = make([]float64, sumsPerBlock*f.blocks)
	record, resumed := env.Recall(f.key())
	if resumed {
		f.checks = slices.Clone(record.Floats["checks"])
		if len(record.Ints["epoch"]) != 1 || len(record.Ints["wave"]) != int(f.blocks)*f.rule.Words ||
			len(record.Floats["sums"]) != len(f.sums) || len(f.checks)%checkLength != 0 {
			return b, misfit(f.key())
		}
		f.epoch = int(record.Ints["epoch"][0])
		copy(f.sums, record.Floats["sums"])
	}
	b, done := f.reached(target)
	if done {
		return b, nil
	}

	batch, err := engine.NewStringBatch(f.rule.StringChain)
	if err != nil {
		return b, err
	}
	defer func() { err = errors.Join(err, batch.Close()) }()
	if resumed {
		err = batch.Load(viewAs[uint64](record.Ints["wave"]))
	} else {
		err = batch.Start(0, 1, int(f.blocks))
	}
	keep := func() error { return f.keep(batch, done, env) }
	for pace := newPace(f.rule); err == nil && !done; {
		if err = env.Pause(ctx, keep); err == nil {
			err = f.advance(batch, pace)
		}
		b, done = f.reached(target)
		env.Progress(min(1, float64(f.epoch)/float64(f.round())/f.rounds(target)), 1)
	}
	if err != nil {
		return b, err
	}
	return b, keep()
}

func (f *front) keep(batch kernels.StringBatch, done bool, env work.Env) error {
	if env.Ledger == nil {
		return nil
	}
	wave, err := batch.Save()
	if err == nil {
		env.Keep(f.key(), work.Record{
			Done:   done,
			Ints:   map[string][]int64{"epoch": {int64(f.epoch)}, "wave": viewAs[int64](wave)},
			Floats: map[string][]float64{"sums": slices.Clone(f.sums), "checks": slices.Clone(f.checks)},
		})
	}
	return err
}

// advance does one slice of work, which stays within a round.
func (f *front) advance(batch kernels.StringBatch, pace *work.Pace) error {
	epochs := min(allowance(pace, int(f.blocks), f.epoch), f.round()-f.epoch%f.round())
	var legs []kernels.StringLeg
	for end := f.epoch + epochs; f.epoch < end; {
		step := min(end-f.epoch, f.period-f.epoch%f.period)
		f.epoch += step
		legs = append(legs, kernels.StringLeg{Epochs: step, Follow: f.epoch%f.period == 0, Look: f.epoch%f.round() == 0})
	}
	began := time.Now()
	if err := batch.Run(legs); err != nil {
		return err
	}
	pace.Took(float64(epochs)*float64(f.blocks), time.Since(began))
	if f.epoch%f.round() != 0 {
		return nil
	}
	moves := make([]int64, f.rule.SlotLength(int(f.blocks)))
	if err := batch.Drain(moves); err != nil {
		return err
	}
	if rounds := f.epoch/f.round() - transientRounds; rounds > 0 {
		f.addRound(moves, rounds == 1)
		if n := len(f.checks); rounds == leastRounds || n > 0 && float64(rounds) >= 1.125*f.checks[n-checkLength] {
			f.addCheck(float64(rounds))
		}
	}
	return nil
}

func (f *front) addRound(moves []int64, first bool) {
	for block := range int(f.blocks) {
		sums, round := f.sums[sumsPerBlock*block:], moves[3*block:]
		sums[lastMoves] = float64(round[0])
		sums[sumMoves] += float64(round[0])
		sums[sumSquares] += float64(round[1])
		if first {
			sums[firstMoves] = float64(round[0])
		} else {
			sums[sumProducts] += float64(round[2])
		}
	}
}

// addCheck estimates v_B and D in each block. The last one jitters about the front,
// which adds as much to a move's variance as it takes from twice its covariance
// with the next move; so 2DT is the sum of the two.
func (f *front) addCheck(rounds float64) {
	perBlock, duration := float64(f.rule.Replicas), f.roundTime()
	var speeds, diffusions []float64
	for sums := range slices.Chunk(f.sums, sumsPerBlock) {
		speeds = append(speeds, sums[sumMoves]/(perBlock*rounds*duration))
	}
	speed := meanOf(speeds)
	mean := float64(speed.Value * duration)
	centred := func(products, moves, count float64) float64 {
		return (products-float64(mean*moves))/count + float64(mean*mean)
	}
	for sums := range slices.Chunk(f.sums, sumsPerBlock) {
		variance := centred(sums[sumSquares], 2*sums[sumMoves], perBlock*rounds)
		covariance := centred(sums[sumProducts], 2*sums[sumMoves]-sums[firstMoves]-sums[lastMoves], perBlock*(rounds-1))
		diffusions = append(diffusions, (variance+2*covariance)/(2*duration))
	}
	diffusion := meanOf(diffusions)
	f.checks = append(f.checks, rounds, speed.Value, speed.Err, diffusion.Value, diffusion.Err)
}

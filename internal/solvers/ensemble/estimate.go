package ensemble

import (
	"math"
	"math/big"
	"math/bits"

	"membrane/kernels"
)

// Estimate is a value and its standard error, which is 0 for one not sampled.
type Estimate struct{ Value, Err float64 }

// look is the tally of one time.
type look struct {
	blocks   int64
	perBlock int
	sums     []int64
	certain  bool // no randomness has reached what was counted
}

// add may take over the other's sums.
func (l *look) add(other look) {
	if l.sums == nil {
		*l = other
		return
	}
	l.blocks += other.blocks
	for i, x := range other.sums {
		l.sums[i] += x
	}
}

func (l look) replicas() int64 { return l.blocks * int64(l.perBlock) }

// mean estimates a quantity for one replica from its totals x in the n blocks, given
// Σx and the scatter nΣx² − (Σx)². The error never falls below one count: to see
// none proves nothing.
func (l look) mean(sum int64, scatter float64) Estimate {
	replicas := float64(l.replicas())
	e := Estimate{Value: float64(sum) / replicas}
	if !l.certain {
		e.Err = max(1, math.Sqrt(scatter/float64(l.blocks-1))) / replicas
	}
	return e
}

// fraction reads the pair that starts at index. The scatter's terms nearly cancel,
// so they are subtracted as integers of 128 bits.
func (l look) fraction(index int) Estimate {
	sum := l.sums[index]
	high, low := bits.Mul64(uint64(l.blocks), uint64(l.sums[index+1]))
	squareHigh, squareLow := bits.Mul64(uint64(sum), uint64(sum))
	low, borrow := bits.Sub64(low, squareLow, 0)
	return l.mean(sum, float64(float64(high-squareHigh-borrow)*0x1p64)+float64(low))
}

// size reads the sums that end a kernels.TallyProfile.
func (l look) size() Estimate {
	sums, exact := l.sums[len(l.sums)-4:], new(big.Int)
	for digit := 3; digit > 0; digit-- {
		exact.Lsh(exact, kernels.SizeDigit).Add(exact, big.NewInt(sums[digit]))
	}
	sum := big.NewInt(sums[0])
	scatter, _ := exact.Mul(exact, big.NewInt(l.blocks)).Sub(exact, sum.Mul(sum, sum)).Float64()
	return l.mean(sums[0], scatter)
}

// meanOf treats the values as independent.
func meanOf(values []float64) Estimate {
	n, sum, scatter := float64(len(values)), 0.0, 0.0
	for _, x := range values {
		sum += x
	}
	for _, x := range values {
		scatter += float64((x - sum/n) * (x - sum/n))
	}
	return Estimate{sum / n, math.Sqrt(scatter / (n * (n - 1)))}
}
